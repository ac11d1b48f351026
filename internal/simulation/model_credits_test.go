package simulation_test

// This file follows "Credits with a plan" in docs/wallets.md, for plans of one interval.

import (
	"slices"
	"time"
)

// pot is the credits of one period.
type pot struct {
	cycle
	before, next *pot
	earned       num
	// spent went to wallet charges, less their refunds. paid went to invoices, and rolled to the next period.
	spent, paid, rolled num
}

// left is below zero if more has gone than the days have earned.
func (p *pot) left() num {
	left := p.earned.minus(p.spent).minus(p.paid).minus(p.rolled)
	if p.before != nil {
		return left.plus(p.before.rolled)
	}
	return left
}

func (p *pot) owed() num { return p.left().negated().atLeast(num{}) }

// dueAgain is the part of what is owed that paid invoices.
func (p *pot) dueAgain() num { return p.owed().atMost(p.paid) }

// find returns how much of an amount the period has, after recalling what it must of its rollover.
func (p *pot) find(wanted num) num {
	own := wanted.atMost(p.left()).atLeast(num{})
	if lacking := wanted.minus(own).atMost(p.rolled); lacking.positive() {
		recalled := p.next.find(lacking)
		p.rolled, own = p.rolled.minus(recalled), own.plus(recalled)
	}
	return own
}

// credits has a pot for every period since the first with credits.
type credits struct {
	pots []*pot
	// asOf is the time to which they have been brought.
	asOf time.Time
}

// creditsAt brings the pots up to a time, and returns the present one. That is empty before the first.
func (r *receivables) creditsAt(now time.Time) *pot {
	if len(r.phases) == 0 || !r.phases[0].plan.credits.positive() {
		return &pot{}
	}
	p := pricingAt(now, r.timeline, nil)
	if len(p.stints) == 0 || p.stints[0].from.After(now) {
		return &pot{}
	}
	if r.pots == nil {
		r.pots = []*pot{{cycle: p.stints[0].cycleAt(p.stints[0].from)}}
	}
	for held := r.pots[0]; ; held = held.next {
		end := held.end.start()
		if end.After(r.asOf) {
			held.earned = sum(p.daysOf(held.cycle), func(d billedDay) num { return d.credits.over(whole(held.days())) }).cents()
		}
		if now.Before(end) {
			r.asOf = now
			return held
		}
		if held.next == nil {
			held.next = &pot{cycle: p.stints[0].cycleAt(end), before: held}
			r.pots = append(r.pots, held.next)
		}
		if next := r.planAt(end); next != nil && r.planAt(end.Add(-time.Nanosecond)) != nil {
			held.rolled = held.rolled.plus(held.left().atLeast(num{})).atMost(next.rollover)
		}
	}
}

// unearned is the charge for the credits that a period's wallet charges took, and its days did not earn.
func (r *receivables) unearned(c cycle) cost {
	charge := cost{item: item{cycle: c, unearned: true}, features: []string{"credits billed that were not earned"}}
	if i := slices.IndexFunc(r.pots, func(p *pot) bool { return p.cycle == c }); i >= 0 {
		charge.amount = r.pots[i].owed().minus(r.pots[i].dueAgain())
	}
	return charge
}

// invoicedUsage is what stands of a period's lines of usage, with their tax.
func (r *receivables) invoicedUsage(c cycle) num {
	return sum(r.documents, func(d *document) num {
		return sum(those(d.rising(), func(l *line) bool { return l.meter != "" && l.cycle == c }), func(l *line) num { return l.left.total })
	})
}

// payByCredits follows an invoice or a credit note: each period's credits pay the lesser of what they have and of its usage.
func (r *receivables) payByCredits(now time.Time, byInvoice bool) (features []string) {
	r.creditsAt(now)
	for _, p := range r.pots {
		if back := p.paid.minus(r.invoicedUsage(p.cycle)); back.positive() {
			p.paid, features = p.paid.minus(back), append(features, "usage returned to the credits")
		}
		if back := p.dueAgain(); byInvoice && back.positive() {
			p.paid, features = p.paid.minus(back), append(features, "usage due again, since its credits were not earned")
		}
	}
	r.creditsAt(now)
	for _, p := range r.pots {
		rolled := p.rolled
		if found := p.find(r.invoicedUsage(p.cycle).minus(p.paid)); found.positive() {
			p.paid, features = p.paid.plus(found), append(features, "usage paid by credits")
		}
		if p.rolled.below(rolled) {
			features = append(features, "usage paid by credits that had rolled over")
		}
	}
	return features
}
