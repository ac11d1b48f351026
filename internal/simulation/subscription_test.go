package simulation_test

// What happens to a subscription: its start, its changes and its end. Each step first audits.

import (
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// edit reports whether a change was made. Only what is unpaid may keep a customer from it.
func (w *world) edit(by accounts.Actor, request func(*subscriptions.Service) (subscriptions.Subscription, error)) bool {
	w.t.Helper()
	var refusals []error
	if !by.Staff {
		refusals = []error{quota.ErrSuspended}
	}
	_, _, refusal := insist(w, func(p *process) (subscriptions.Subscription, error) { return request(p.Subscriptions) }, refusals...)
	return refusal == nil
}

// changePlans makes one change, or several within hours.
func (w *world) changePlans(c *customer) {
	for w.changePlan(c); w.oneIn(2); w.changePlan(c) {
		w.pass(w.upTo(pick(w, time.Minute, 2*time.Hour)))
	}
}

// changePlan subscribes, moves to another plan, resumes or cancels.
func (w *world) changePlan(c *customer) {
	w.audit(c)
	switch paused := c.phaseAt(w.now()).paused; {
	case c.planAt(c.start(w.now())) == nil && !paused:
		w.subscribe(c)
	case w.oneIn(5):
		w.cancel(c)
	case paused:
		w.resume(c)
	default:
		w.switchPlan(c)
	}
}

func (w *world) subscribe(c *customer) {
	next := phase{from: w.now(), plan: w.nextPlan(c)}
	signup, first := subscriptions.Signup{Account: c.id, Plan: next.plan.name}, len(c.phases) == 0
	if first && w.oneIn(2) {
		signup.Start = w.now().Add(-w.upTo(20 * day))
	} else if w.oneIn(5) {
		signup.Start = w.now().Add(w.upTo(pick(w, time.Hour, 10*day)))
		w.saw("start in the future")
	}
	if !signup.Start.IsZero() {
		next.from = signup.Start
	}
	if agreed := w.makeAgreement(); w.oneIn(6) && agreed != nil && c.kind != onCredits {
		// The account has no quantities to keep yet.
		next.plan, signup.Terms = next.plan.agreeing(agreed).holding((&terms{items: agreed.items}).quantities()), new(agreed.forTariffa())
	}
	quantities := w.someQuantities(next.plan)
	next.plan, signup.Quantities = next.plan.holding(quantities), new(quantitiesFor(quantities))
	takesOver := first && w.oneIn(3) && c.kind != onCredits
	if next.plan.anchor = c.keptAnchor(next); takesOver {
		next.plan.anchor = dateOf(next.from) + 1 + date(w.random.IntN(45))
		signup.PaidUntil = period.DayOf(next.plan.anchor.start(), rome)
	}
	w.note("%s subscribes to %v from %v; paid until %v; agreed: %t", c.id, next.plan, next.from.In(rome), signup.PaidUntil, next.plan.agreed != nil)
	w.edit(staff, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.Subscribe(w.ctx, staff, signup)
	})
	c.change(w.now(), next)
	if c.wishes = nil; takesOver {
		c.takenOver, c.paidUntil = next.plan, next.plan.anchor
	}
}

// nextPlan mostly keeps the interval, and now and then goes back to a recent plan.
func (w *world) nextPlan(c *customer) *plan {
	recent := those(c.phases[max(len(c.phases)-2, 0):], func(p phase) bool { return p.plan != nil && !p.plan.private })
	switch {
	case len(recent) == 0 || w.oneIn(5):
		return pick(w, w.catalogue...)
	case w.oneIn(4):
		return those(w.catalogue, func(p *plan) bool { return p.name == recent[0].plan.name })[0]
	}
	return pick(w, those(w.catalogue, func(p *plan) bool { return p.interval == recent[0].plan.interval })...)
}

func (w *world) someQuantities(p *plan) map[string]int {
	quantities := map[string]int{}
	for _, h := range p.items {
		if w.oneIn(2) {
			quantities[h.name] = h.least + w.random.IntN(h.most-h.least+1)
		}
	}
	return quantities
}

// timing picks one, and returns when it takes effect. Before the start, all is from the start.
func (w *world) timing(c *customer) (subscriptions.Timing, time.Time) {
	if c.planAt(w.now()) != nil && w.oneIn(4) {
		return subscriptions.AtPeriodEnd, c.periodEnd(w.now())
	}
	return subscriptions.Now, c.start(w.now())
}

// heldBack returns when a change takes effect, which a setting may put off for a customer.
func (w *world) heldBack(c *customer, by accounts.Actor, to *plan, from time.Time) time.Time {
	if !w.protects || by.Staff || c.planAt(w.now()) == nil || !c.mustWait(w.now(), to) {
		return from
	}
	w.saw("change held back")
	return c.periodEnd(w.now())
}

func (w *world) switchPlan(c *customer) {
	when, from := w.timing(c)
	w.switchTo(c, pick(w, staff, c.owner), w.nextPlan(c), from, subscriptions.Change{When: when, InvoiceNow: w.oneIn(3)})
}

// switchNow has staff do so, if the account's subscription is running.
func (w *world) switchNow(c *customer, listed *plan, invoiceNow bool) {
	if w.audit(c); c.planAt(w.now()) != nil {
		w.switchTo(c, staff, listed, w.now(), subscriptions.Change{InvoiceNow: invoiceNow})
	}
}

// changeUsageInterval takes a subscriber to a long plan, and later to one that differs in nothing else.
func (w *world) changeUsageInterval(c *customer) {
	if w.audit(c); c.planAt(w.now()) == nil {
		return
	}
	first := pick(w, those(w.catalogue, func(p *plan) bool { return monthsIn[p.interval] > 1 })...)
	alike := *first.terms
	alike.usageInterval = w.otherUsageInterval(&alike)
	second := &plan{name: w.key("alike"), terms: &alike}
	w.define(second)
	w.catalogue = append(w.catalogue, second)
	for _, next := range []*plan{first, second} {
		w.switchNow(c, next, false)
		w.pass(w.upTo(pick(w, time.Hour, 2*day)))
		w.use(c)
	}
}

func (w *world) switchTo(c *customer, by accounts.Actor, listed *plan, from time.Time, change subscriptions.Change) {
	held := c.planAt(c.start(w.now()))
	change.Account, change.Plan = c.id, listed.name
	from = w.heldBack(c, by, listed.after(held, from), from)
	next := phase{from: from, plan: listed.after(held, from), invoiceNow: change.InvoiceNow && from.Equal(w.now())}
	w.note("%s moves to %v from %v, by %s; invoice now: %t", c.id, next.plan, from.In(rome), by.ID, change.InvoiceNow)
	if !w.edit(by, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.ChangePlan(w.ctx, by, change)
	}) {
		return
	}
	if c.planAt(w.now()) == nil {
		c.amend(from, false, func(*plan) *plan { return next.plan })
	} else if c.change(w.now(), next); by.Staff {
		c.wishes = nil
	}
}

func (w *world) cancel(c *customer) {
	when, from := w.timing(c)
	by, from := w.ending(c, from)
	w.note("%s cancels from %v, by %s", c.id, from.In(rome), by.ID)
	cancel := func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.Cancel(w.ctx, by, c.id, when)
	}
	if w.edit(by, cancel) {
		c.change(w.now(), phase{from: from})
	}
}

// ending picks who cancels or pauses, and returns when that takes effect. A setting puts it off for a customer.
func (w *world) ending(c *customer, from time.Time) (accounts.Actor, time.Time) {
	switch {
	case c.planAt(w.now()) == nil || !w.oneIn(3):
		return staff, from
	case w.protects && !c.onTrial(w.now()):
		return c.owner, c.periodEnd(w.now())
	}
	return c.owner, from
}

func (w *world) setQuantities(c *customer) {
	w.audit(c)
	held := c.planAt(c.start(w.now()))
	if held == nil {
		return
	}
	when, from := w.timing(c)
	by, wanted := pick(w, staff, c.owner), wish{quantities: w.someQuantities(held)}
	if len(wanted.quantities) == 0 {
		return
	}
	change := subscriptions.QuantityChange{Account: c.id, Quantities: quantitiesFor(wanted.quantities), When: when, InvoiceNow: w.oneIn(3)}
	wanted.from = w.heldBack(c, by, wanted.apply(held), from)
	w.note("%s sets %v from %v, by %s; invoice now: %t", c.id, wanted.quantities, wanted.from.In(rome), by.ID, change.InvoiceNow)
	if w.edit(by, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.SetQuantities(w.ctx, by, change)
	}) {
		c.wish(w.now(), wanted, change.InvoiceNow && wanted.from.Equal(w.now()))
	}
}

// agreeTerms does so from now, from a later time, or from an earlier one that is not yet invoiced.
func (w *world) agreeTerms(c *customer) {
	w.audit(c)
	held := c.planAt(c.start(w.now()))
	if held == nil {
		return
	}
	wanted := wish{from: c.start(w.now()), of: held.name, agreed: w.makeAgreement()}
	override := subscriptions.Override{Account: c.id, Terms: wanted.agreed.forTariffa()}
	if c.planAt(w.now()) != nil && w.oneIn(2) {
		override.From = w.now().Add(w.upTo(5 * day))
		if back := w.now().Add(-w.upTo(pick(w, time.Hour, 3*day))); w.oneIn(2) && c.uninvoiced(back, w.now()) {
			override.From = back
		}
		wanted.from = override.From
	}
	w.notePlan(wanted.apply(held))
	w.note("%s agrees terms from %v: %t", c.id, wanted.from.In(rome), wanted.agreed != nil)
	w.edit(staff, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.Override(w.ctx, staff, override)
	})
	c.wish(w.now(), wanted, false)
}

// uninvoiced says that the subscription has run since some time, without an invoice falling due.
func (l timeline) uninvoiced(since, now time.Time) bool {
	interrupted := slices.ContainsFunc(l.knownAt(now).phases, func(p phase) bool { return p.plan == nil && p.from.After(since) })
	return l.planAt(since) != nil && !interrupted && !slices.ContainsFunc(l.occasions(now), func(o occasion) bool { return !o.at.Before(since) })
}

func (w *world) pause(c *customer) {
	w.audit(c)
	held := c.planAt(w.now())
	if held == nil {
		return
	}
	when, from := w.timing(c)
	if c.onTrial(w.now()) {
		when, from = subscriptions.AtPeriodEnd, c.trialEnd
	}
	by, from := w.ending(c, from)
	pause := subscriptions.Pause{Account: c.id, When: when}
	if w.oneIn(2) {
		pause.Until = from.Add(w.upTo(pick(w, time.Hour, 3*day, 50*day)))
	}
	w.note("%s pauses from %v until %v", c.id, from.In(rome), pause.Until.In(rome))
	if !w.edit(by, func(s *subscriptions.Service) (subscriptions.Subscription, error) { return s.Pause(w.ctx, by, pause) }) {
		return
	}
	if c.change(w.now(), phase{from: from, paused: true}); !pause.Until.IsZero() {
		c.phases = append(c.phases, phase{from: pause.Until, plan: held, resumes: true})
	}
}

func (w *world) resume(c *customer) {
	w.note("%s resumes", c.id)
	w.edit(staff, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.Resume(w.ctx, staff, c.id)
	})
	c.change(w.now(), phase{from: w.now(), plan: c.lastPlan(w.now()), resumes: true})
}

// endTrial works on any subscriber that has one, since trials are few.
func (w *world) endTrial(*customer) {
	trying := those(w.customers, func(c *customer) bool { return c.onTrial(w.now()) })
	if len(trying) == 0 {
		return
	}
	c, asked := pick(w, trying...), pick(w, time.Time{}, w.now().Add(w.upTo(8*day)))
	w.audit(c)
	end := slices.MaxFunc([]time.Time{asked, w.now()}, time.Time.Compare)
	w.note("the trial of %s ends at %v", c.id, end.In(rome))
	w.edit(staff, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.SetTrialEnd(w.ctx, staff, c.id, asked)
	})
	c.moveTrialEnd(end)
	w.saw("end of a trial moved")
}

// cancelNow has staff do so, and reports whether a subscription was running.
func (w *world) cancelNow(c *customer) bool {
	if w.audit(c); c.planAt(w.now()) == nil {
		return false
	}
	w.note("%s cancels", c.id)
	w.edit(staff, func(s *subscriptions.Service) (subscriptions.Subscription, error) {
		return s.Cancel(w.ctx, staff, c.id, subscriptions.Now)
	})
	c.change(w.now(), phase{from: w.now()})
	return true
}

// leaveLateUsage has a subscriber leave with usage that is not yet reported, before weeks go by.
func (w *world) leaveLateUsage(m mix) {
	if !slices.Contains(m.kinds, onAccount) {
		return
	}
	w.pass(time.Minute)
	c := w.customer(subscribed...)
	if !w.cancelNow(c) {
		return
	}
	for range 4 {
		w.pass(time.Minute)
		w.runJobs()
		w.use(c)
	}
}
