package wallets

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

const spendPrefix = "wallet.spend/"

// spendCounter holds what a member has spent and reserved in a month.
func spendCounter(month period.Month, member string) ledger.Counter {
	return ledger.Counter(spendPrefix + month.String() + "/" + member)
}

// spending is the part that charges and holds share: who may spend, within
// which cap, and out of which hold.
type spending struct {
	rules      quota.Config
	requireCap bool
	member     string
	counter    ledger.Counter // the member's for the present month, if there is a member
	hold       string
	captures   bool // closes the hold instead of leaving its rest open
	incurred   bool
}

func (s *Service) newSpending(member, hold string) spending {
	sp := spending{rules: s.rules, requireCap: s.config.RequireCap, member: member, hold: hold}
	if member != "" {
		sp.counter = spendCounter(sp.rules.CapMonth(s.env.Now()), member)
	}
	return sp
}

func holdKey(key string) ledger.Key { return ledger.Key{Source: sourceHold, Reference: key} }

func (sp spending) reads() (reads ledger.Reads) {
	if sp.member != "" {
		reads.Counters = []ledger.Counter{sp.counter}
	}
	if sp.hold != "" {
		reads.Holds = []ledger.Key{holdKey(sp.hold)}
	}
	return reads
}

// mayCharge keeps a meter to one way of billing.
func (sp spending) mayCharge(p *payer, meter string, at time.Time) error {
	if sp.rules.WayAt(p.plans, meter, at) != quota.NotBilled {
		return fmt.Errorf("%w: %q", ErrBilledByPlan, meter)
	}
	return nil
}

// claimed is the outcome of spending.claim.
type claimed struct {
	member  string
	covered decimal.Decimal // by the hold
	capped  decimal.Decimal // the part of covered for which the hold has reserved room in the member's cap
	counts  []ledger.Count  // the member's spend, for the caller to book or reserve
}

// claim checks that amount may be spent, and takes what it can from the hold.
// The ledger's floor checks the funds.
func (sp spending) claim(p *payer, view *ledger.View, posting *ledger.Posting, amount decimal.Decimal) (claimed, error) {
	c := claimed{member: sp.member}
	if sp.hold != "" {
		switch hold, err := view.Hold(holdKey(sp.hold)); {
		case errors.Is(err, ledger.ErrHoldClosed) && sp.incurred:
			opened, _ := view.Entry(holdKey(sp.hold))
			if holder := opened.Terms[termMember]; c.member == "" && holder != "" {
				return c, sp.needsMember(holder)
			}
		case errors.Is(err, ledger.ErrHoldNotFound) && sp.incurred:
		case err != nil:
			return c, err
		default:
			if c, err = sp.draw(view, hold, posting, amount); err != nil {
				return c, err
			}
			// Spending counts in the month that reserved it.
			if len(hold.Counts) > 0 {
				sp.counter = hold.Counts[0].Counter
			} else if c.member != sp.member {
				return c, sp.needsMember(c.member)
			}
		}
	}
	if sp.counter != "" {
		// A volume rebate is earned by the whole account, and gives no member room.
		c.counts = []ledger.Count{{Counter: sp.counter, Delta: decimal.Max(amount, decimal.Zero)}}
	}
	if sp.captures || sp.incurred {
		return c, nil
	}
	if err := p.maySpend(); err != nil {
		return c, err
	}
	// The fee buys the credits of a plan, so they wait while it is unpaid.
	if arrears := p.schedule.Arrears; arrears != "" && destination(posting.Terms) != ledger.Receivable && p.planCredits(view).IsPositive() {
		return c, arrears.Allow(quota.Use)
	}
	return c, sp.checkCap(p.member, view.Counter(sp.counter), amount.Sub(c.capped))
}

// holderError has a capture start again for the member of its hold, whose counter
// was not read with the hold because that reserves nothing.
type holderError struct{ member string }

func (holderError) Error() string { return "the capture must name the member of its hold" }

func (sp spending) needsMember(holder string) error {
	if sp.captures {
		return holderError{holder}
	}
	return fault.Invalid("Member", "must be %q, as on the hold", holder)
}

func (sp spending) draw(view *ledger.View, hold ledger.OpenHold, posting *ledger.Posting, amount decimal.Decimal) (claimed, error) {
	c := claimed{member: hold.Terms[termMember], covered: decimal.Min(hold.Amount, decimal.Max(amount, decimal.Zero))}
	c.capped = c.covered
	switch {
	case c.member == "" && !sp.captures:
		// A hold of no member is the whole account's, and each draws on it within their own cap.
		c.member, c.capped = sp.member, decimal.Zero
	case sp.member == "" && sp.captures:
		posting.Notes = with(posting.Notes, termMember, c.member)
	case sp.member != c.member:
		return c, fault.Invalid("Member", "must be %q, as on the hold", c.member)
	}
	if !sp.incurred && !view.Now.Before(hold.ExpiresAt) {
		return c, fmt.Errorf("%w: %q", ledger.ErrHoldExpired, sp.hold)
	}
	posting.Closes = hold.Key
	if !sp.captures {
		posting.Reopens = &ledger.Hold{Amount: hold.Amount.Sub(c.covered)}
		for _, count := range hold.Counts {
			posting.Reopens.Counts = append(posting.Reopens.Counts, ledger.Count{Counter: count.Counter, Delta: posting.Reopens.Amount})
		}
	}
	return c, nil
}

// checkCap checks the part of an amount that no hold has reserved.
func (sp spending) checkCap(member accounts.Member, spent, more decimal.Decimal) error {
	mustHaveCap := sp.requireCap && member.Role == accounts.RoleMember
	if !member.Cap.Valid && !mustHaveCap {
		return nil
	}
	return quota.CheckSpend(member.Cap, spent, decimal.Max(more, decimal.Zero))
}

// everBilled reports whether any event of a meter could be billed in another way
// than from the wallet.
func (sp spending) everBilled(p *payer, meter string) bool {
	return slices.ContainsFunc(p.plans, func(a quota.Assignment) bool { return sp.rules.Way(a.Plan, meter) != quota.NotBilled }) ||
		slices.ContainsFunc(p.schedule.Phases, func(phase timeline.Phase) bool { return sp.rules.Way(phase.Plan, meter) == quota.OnInvoice }) ||
		slices.ContainsFunc(p.billed, func(a quota.Allowance) bool { return a.Meter == meter })
}

// vetRecorded refuses to charge for an event that was recorded earlier and is
// billed in another way. It goes by the stored time, which the charge may not
// repeat. The payer must have been read under the account's lock.
func (c *charging) vetRecorded(ctx context.Context, tx Store, p *payer) error {
	meter := c.Usage.Meter
	event, found, err := tx.Usage().Event(ctx, c.Account, meter, c.Key)
	if err != nil || !found || event.Charged.Valid {
		return err
	}
	for _, terms := range p.billed {
		if terms.Meter == meter && terms.Covers(event.At) {
			return fmt.Errorf("%w: the overage desk has a record of %q in %s", ErrBilledByPlan, meter, terms.Month)
		}
	}
	if c.sp.rules.Way(p.schedule.InvoicedUnder(event.At), meter) == quota.OnInvoice {
		return fmt.Errorf("%w: the subscription has invoiced the time of event %q", ErrBilledByPlan, c.Key)
	}
	if c.sp.captures || c.sp.incurred {
		return nil
	}
	return c.sp.mayCharge(p, meter, event.At)
}
