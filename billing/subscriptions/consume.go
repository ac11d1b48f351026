package subscriptions

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

// The kinds of ledger entry that count units. None of them moves money.
const (
	KindUse       ledger.Kind = "quota_use"
	KindReserve   ledger.Kind = "quota_reserve"
	KindReturn    ledger.Kind = "quota_return"
	KindPack      ledger.Kind = "quota_pack"
	KindThreshold ledger.Kind = "quota_threshold"
)

const (
	termMeter       = "meter"
	termQuantity    = "quantity"
	termProperties  = "properties"
	noteAggregation = "aggregation"
)

// Outcome is the answer to a request that is safe to repeat.
type Outcome struct {
	// Replayed is true if the request had been carried out before.
	Replayed bool `json:"replayed"`
}

// Consume records an event if the account is entitled to its meter and a hard
// limit has room for it, and otherwise stores nothing. At is the present if left
// at zero. Too little room is a *quota.LimitError.
//
// Only what goes through Consume or Commit counts against a hard limit.
func (s *Service) Consume(ctx context.Context, event metering.Event) (Outcome, error) {
	event, err := s.complete(event)
	if err != nil {
		return Outcome{}, err
	}
	if s.env.Now().Sub(event.At) <= invoicedata.BackfillAge {
		return s.consume(ctx, event)
	}
	// Only Record tells the next invoice of an event as old as this.
	return seal.Locked(ctx, s.store, s.With, event.Account, func(tx *Service) (Outcome, error) {
		if _, err := tx.usage.Record(ctx, event); err != nil {
			return Outcome{}, err
		}
		return tx.consume(ctx, event)
	})
}

func (s *Service) consume(ctx context.Context, event metering.Event) (Outcome, error) {
	return s.post(ctx, useOf(event), usePosting(event), func(h *holder, g gauge, view *ledger.View, posting *ledger.Posting) error {
		rise := g.rise(view, event.Quantity)
		if err := cmp.Or(h.entitled(event.Meter, event.At, view.Now), g.admit(view, rise)); err != nil {
			return err
		}
		posting.Attachments = append(posting.Attachments, event)
		g.count(view, posting, rise)
		return nil
	})
}

func (s *Service) complete(event metering.Event) (metering.Event, error) {
	if event.At.IsZero() {
		event.At = s.env.Now()
	}
	event.Quantity, event.Charged = event.Units(), decimal.NullDecimal{}
	return event, event.Validate()
}

func useKey(meter, id string) ledger.Key {
	return ledger.Key{Source: "quota.use/" + meter, Reference: id}
}

func usePosting(event metering.Event) ledger.Posting {
	terms := ledger.Details{termQuantity: event.Quantity.String()}
	if event.Properties != "" {
		terms[termProperties] = string(event.Properties)
	}
	return ledger.Posting{Key: useKey(event.Meter, event.ID), Kind: KindUse, Terms: terms}
}

func (s *Service) entry(ctx context.Context, account string, key ledger.Key) (ledger.Entry, bool, error) {
	h, err := s.holder(ctx, account)
	if err != nil {
		return ledger.Entry{}, false, err
	}
	view, err := s.ledger.View(ctx, h.Account.Book(), ledger.Reads{Entries: []ledger.Key{key}})
	if err != nil {
		return ledger.Entry{}, false, err
	}
	entry, found := view.Entry(key)
	return entry, found, nil
}

// Pack is a number of extra units for a hard limit.
type Pack struct {
	Account string `json:"account"`
	// Key makes the request safe to retry.
	Key   string          `json:"key"`
	Meter string          `json:"meter"`
	Units decimal.Decimal `json:"units"`
}

// AddPack raises a hard limit until the running period ends. It is for staff,
// and charges nothing: sell the pack by an invoice or from the wallet.
func (s *Service) AddPack(ctx context.Context, actor accounts.Actor, pack Pack) (Outcome, error) {
	err := cmp.Or(actor.RequireStaff("add a pack"), check.ID("Key", pack.Key), check.ID("Meter", pack.Meter), check.Positive("Units", pack.Units))
	if err != nil {
		return Outcome{}, err
	}
	posting := ledger.Posting{
		Key: ledger.Key{Source: "quota.pack", Reference: pack.Key}, Kind: KindPack, Actor: actor.ID,
		Terms: ledger.Details{termMeter: pack.Meter, termQuantity: pack.Units.String()},
	}
	u := use{account: pack.Account, meter: pack.Meter, at: s.env.Now()}
	return s.post(ctx, u, posting, func(_ *holder, g gauge, _ *ledger.View, posting *ledger.Posting) error {
		if g.feature.Kind != quota.HardLimit {
			return fault.Invalid("Meter", "has no hard limit in the account's plan")
		}
		posting.Counts = []ledger.Count{{Counter: g.packs, Delta: pack.Units}}
		return nil
	})
}
