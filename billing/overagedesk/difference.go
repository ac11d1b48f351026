package overagedesk

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// Correction asks for the difference of a paid month to be billed or credited.
type Correction struct {
	Account string
	Month   period.Month
	// Key is as in Bill.
	Key   string
	Actor string
	// Confirmed, if set, is the Amount of the Difference that staff saw. Any other
	// is refused with an *overage.AmountChangedError.
	Confirmed decimal.NullDecimal
	// Refund also returns a credit the way that its payment came. Without it the
	// customer is left owed the money.
	Refund bool
}

// Correct settles the difference of a paid month, at the stored costs. More gets an
// invoice of its own, and less a credit note. Until the month changes again, a
// second call is overage.ErrNoDifference.
func (s *Service) Correct(ctx context.Context, c Correction) (overage.Record, error) {
	key, err := s.key(c.Account, c.Month)
	err = cmp.Or(err, check.OptionalID("Key", c.Key), check.ID("Actor", c.Actor), check.Amount("Confirmed", c.Confirmed.Decimal))
	if err != nil {
		return overage.Record{}, err
	}
	r := request{Action: Action{Account: c.Account, Month: c.Month, Key: c.Key, Actor: c.Actor}, confirmed: c.Confirmed, way: "credit"}
	if c.Refund {
		r.way = "refund"
	}
	return s.once(ctx, key, r, func(s *Service, records []overage.Record) (overage.Record, error) {
		live, billed := liveRecord(records)
		if !billed {
			return overage.Record{}, notFound(key, 0)
		}
		now, err := s.walk(ctx, live.Account, termsOf(live.Statement), nil)
		if err != nil {
			return overage.Record{}, err
		}
		corrected, err := live.Correct(now.Totals, c.Actor, s.env.Now())
		now.Totals, _ = live.Difference(now.Totals)
		if err := cmp.Or(err, now.Confirm(c.Confirmed)); err != nil {
			return overage.Record{}, err
		}
		if err := s.store.SaveRecord(ctx, corrected); err != nil {
			return overage.Record{}, err
		}
		if err := s.invoicer.Correct(ctx, corrected, c.Refund); err != nil {
			return overage.Record{}, err
		}
		return s.reread(ctx, corrected)
	})
}
