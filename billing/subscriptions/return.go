package subscriptions

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

// Return gives back the units of an event that was consumed or committed and
// then failed, to the period that they were taken from. It is safe to repeat, and
// does nothing for any other event, or where the meter is not a sum or a count.
// To keep the event off the bill too, record its failed status.
func (s *Service) Return(ctx context.Context, account, meter, id string) error {
	if err := cmp.Or(check.ID("Meter", meter), check.ID("ID", id)); err != nil {
		return err
	}
	return s.giveBack(ctx, metering.Event{Account: account, Meter: meter, ID: id})
}

// ReturnCorrected is for package billing: it gives back what a correction took off an event.
func (s *Service) ReturnCorrected(ctx context.Context, _ seal.Own, event metering.Event) error {
	h, err := s.holder(ctx, event.Account)
	if err != nil {
		return err
	}
	switch g := h.gauge(useOf(event)); {
	case !g.feature.Aggregation.Additive():
		return s.lowerReading(ctx, g, event)
	case g.feature.Aggregation == quota.Count && event.Quantity.IsPositive():
		return nil
	}
	return s.giveBack(ctx, event)
}

// lowerReading takes a gauge that does not add up down to what the events now say.
func (s *Service) lowerReading(ctx context.Context, g gauge, event metering.Event) error {
	taken, found, err := s.entry(ctx, event.Account, useKey(event.Meter, event.ID))
	if err != nil || !found {
		return err
	}
	reading, err := s.usage.Aggregate(ctx, event.Account, event.Meter, g.window, g.feature.Aggregation)
	if err != nil {
		return err
	}
	posting := ledger.Posting{Key: correctionKey(taken, event), Kind: KindReturn}
	_, err = s.post(ctx, useOf(event), posting, func(_ *holder, g gauge, view *ledger.View, p *ledger.Posting) error {
		fall := decimal.Min(reading.Sub(view.Counter(g.used)), decimal.Zero)
		p.Counts = []ledger.Count{{Counter: g.used, Delta: fall}}
		if g.seen != "" && fall.IsNegative() {
			p.Counts = append(p.Counts, ledger.Count{Counter: g.seen, Delta: view.Counter(g.seen).Neg()})
		}
		return nil
	})
	return err
}

func correctionKey(taken ledger.Entry, kept metering.Event) ledger.Key {
	return ledger.Key{Source: "quota.correct", Reference: strconv.FormatInt(taken.Seq, 10) + "/" + kept.Quantity.String()}
}

// giveBack leaves no more of an event counted than its Quantity, which may be zero.
func (s *Service) giveBack(ctx context.Context, kept metering.Event) error {
	taken, found, err := s.entry(ctx, kept.Account, useKey(kept.Meter, kept.ID))
	i := slices.IndexFunc(taken.Counts, func(c ledger.Count) bool { return strings.HasPrefix(string(c.Counter), usedPrefix) })
	if err != nil || !found || i < 0 || taken.Notes[noteAggregation] != "" {
		return err
	}
	whole := ledger.Key{Source: "quota.back/" + kept.Meter, Reference: kept.ID}
	returned := ledger.Counter("quota.returned/" + strconv.FormatInt(taken.Seq, 10))
	// Once all units are back, this entry says so. Until then the counter holds those that are.
	if _, done, err := s.entry(ctx, kept.Account, whole); err != nil || done {
		return err
	}
	posting := ledger.Posting{Book: taken.Book, Key: whole, Kind: KindReturn}
	if kept.Quantity.IsPositive() {
		posting.Key = correctionKey(taken, kept)
	}
	used := taken.Counts[i]
	_, err = s.ledger.Derive(ctx, posting, ledger.Reads{Counters: []ledger.Counter{used.Counter, returned}}, func(view *ledger.View, p *ledger.Posting) error {
		units := decimal.Max(used.Delta.Sub(view.Counter(returned)).Sub(kept.Quantity), decimal.Zero)
		p.Counts = []ledger.Count{{Counter: used.Counter, Delta: units.Neg()}}
		if kept.Quantity.IsPositive() {
			p.Counts = append(p.Counts, ledger.Count{Counter: returned, Delta: units})
		}
		return nil
	})
	return err
}
