package voice

import (
	"context"
	"errors"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// pricing is the job that waits for the carrier's price of a completed call.
type pricing struct {
	Account string `json:"account"`
	Call    string `json:"call"`
}

func (pricing) Kind() jobs.Kind { return "voice.price" }

// priceCall makes a call's one correction. It takes the length from the carrier's
// record too, so it does not matter which callback settled the call.
func (s *Service) priceCall(ctx context.Context, job pricing) error {
	c, found, err := s.store.Call(ctx, job.Account, job.Call)
	if err != nil || !found || !c.Provisional {
		return err
	}
	leg, err := s.lookUp(providers.WithCarrierAccount(ctx, c.Account), c.Call)
	if err != nil {
		return err
	}
	if age := s.env.Now().Sub(c.SettledAt); !leg.Rated && age < s.config.PriceWait {
		return jobs.Later(s.config.nextAsk(age) - age)
	}
	cost := decimal.NullDecimal{Decimal: leg.Cost.Amount, Valid: leg.Rated}
	if leg.Cost.Amount.IsPositive() && leg.Cost.Currency != c.Currency {
		s.env.Log.WarnContext(ctx, "voice: the carrier priced a call in another currency, so the estimate stands",
			"account", c.Account, "call", c.ID, "currency", leg.Cost.Currency)
		cost = unknownCost
	}
	return s.change(ctx, c.Account, c.ID, func(tx *Service, c *Stored) (bool, error) {
		if !c.Provisional {
			return false, nil
		}
		if c.Provisional = false; leg.Status == providers.CallCompleted {
			c.LegID, c.Seconds = leg.ID, leg.Seconds
		}
		return true, tx.settle(ctx, c, cost)
	})
}

// lookUp returns the answered leg with the call's price, which for an inbound
// call lies on the parent. What the carrier cannot find is left zero.
func (s *Service) lookUp(ctx context.Context, c Call) (leg providers.Call, err error) {
	if c.legs() == 1 {
		leg, err = s.carrier.Call(ctx, c.LegID)
	} else {
		var legs []providers.Call
		legs, err = s.carrier.ChildCalls(ctx, c.ID)
		leg = billable(legs)
	}
	if err == nil && c.Direction == deck.Inbound {
		var parent providers.Call
		parent, err = s.carrier.Call(ctx, c.ID)
		leg.Cost, leg.Rated = parent.Cost, parent.Rated
	}
	if errors.Is(err, providers.ErrCarrierNotFound) {
		return leg, nil
	}
	return leg, err
}

// nextAsk returns the first age past the given one at which to ask for a price.
func (c Config) nextAsk(age time.Duration) (next time.Duration) {
	for _, next = range c.AskAfter {
		if next > age {
			break
		}
	}
	for next <= age {
		next *= 2
	}
	return min(next, c.PriceWait)
}
