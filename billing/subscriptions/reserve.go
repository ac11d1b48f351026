package subscriptions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

// Reservation asks for units to be set aside while their use is uncertain, as
// it is while a carrier is called.
type Reservation struct {
	Account string
	// Key names one attempt. Repeating it reserves nothing more, even after a release.
	Key   string
	Meter string
	// Quantity is 1 if left at zero.
	Quantity decimal.Decimal
	// For is how long it lasts. The default is Config.ReserveFor.
	For time.Duration
}

func reservationKey(key string) ledger.Key {
	return ledger.Key{Source: "quota.reserve", Reference: key}
}

// Reserve refuses as Consume does. Otherwise it holds the units until Commit,
// Release or the end of their time, so that a crash cannot leak them.
func (s *Service) Reserve(ctx context.Context, r Reservation) (Outcome, error) {
	err := check.Default("For", &r.For, s.config.ReserveFor)
	if err := cmp.Or(err, check.ID("Key", r.Key), check.ID("Meter", r.Meter), check.NotNegative("Quantity", r.Quantity)); err != nil {
		return Outcome{}, err
	}
	if r.Quantity.IsZero() {
		r.Quantity = one
	}
	posting := ledger.Posting{
		Key: reservationKey(r.Key), Kind: KindReserve, Terms: ledger.Details{termMeter: r.Meter, termQuantity: r.Quantity.String()},
	}
	u := use{account: r.Account, meter: r.Meter, at: s.env.Now()}
	return s.post(ctx, u, posting, func(h *holder, g gauge, view *ledger.View, posting *ledger.Posting) error {
		rise := g.rise(view, r.Quantity)
		if err := cmp.Or(h.entitled(r.Meter, u.at, view.Now), g.admit(view, rise)); err != nil {
			return err
		}
		posting.Opens = &ledger.Hold{For: r.For}
		if g.feature.Aggregation.Additive() {
			posting.Opens.Counts = []ledger.Count{{Counter: g.reserved, Delta: rise}}
		} else if g.feature.Kind == quota.HardLimit {
			return fault.Invalid("Meter", "must be a sum or a count to be reserved; use Consume")
		}
		return nil
	})
}

// Commit records an event that has happened, and counts it in place of the
// reservation under key, in that reservation's period. It checks no status and
// no limit, and counts the event even if the reservation has lapsed. An empty
// key counts an event that had none, such as an inbound message.
func (s *Service) Commit(ctx context.Context, key string, event metering.Event) (Outcome, error) {
	event, err := s.complete(event)
	if err := cmp.Or(err, check.OptionalID("Key", key)); err != nil {
		return Outcome{}, err
	}
	return seal.Locked(ctx, s.store, s.With, event.Account, func(tx *Service) (Outcome, error) {
		u, err := tx.reservedUse(ctx, key, event)
		if err != nil {
			return Outcome{}, err
		}
		if _, err := tx.usage.Record(ctx, event); err != nil {
			return Outcome{}, err
		}
		outcome, err := tx.post(ctx, u, usePosting(event), func(_ *holder, g gauge, view *ledger.View, posting *ledger.Posting) error {
			if hold, err := view.Hold(reservationKey(key)); err == nil {
				posting.Closes, posting.Floor = hold.Key, ledger.NoFloor()
			}
			g.count(view, posting, g.rise(view, event.Quantity))
			return nil
		})
		if err != nil || !outcome.Replayed || key == "" {
			return outcome, err
		}
		// The event may have been counted without this reservation.
		return outcome, tx.Release(ctx, event.Account, key)
	})
}

func (s *Service) reservedUse(ctx context.Context, key string, event metering.Event) (use, error) {
	u := useOf(event)
	if key == "" {
		return u, nil
	}
	switch entry, found, err := s.entry(ctx, event.Account, reservationKey(key)); {
	case err != nil:
		return use{}, err
	case !found:
		return use{}, fmt.Errorf("%w: %q", ledger.ErrHoldNotFound, key)
	case entry.Terms[termMeter] != event.Meter:
		return use{}, fault.Invalid("Meter", "is not that of the reservation")
	default:
		u.at, u.holds = entry.At, []ledger.Key{entry.Key}
		return u, nil
	}
}

// Release frees a reservation. It does nothing to one that was committed or
// released, or has lapsed.
func (s *Service) Release(ctx context.Context, account, key string) error {
	h, err := s.holder(ctx, account)
	if err := cmp.Or(err, check.ID("Key", key)); err != nil {
		return err
	}
	if _, err := s.ledger.Release(ctx, h.Account.Book(), reservationKey(key)); !errors.Is(err, ledger.ErrHoldClosed) {
		return err
	}
	return nil
}
