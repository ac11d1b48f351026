package simulation_test

// This file says which plan was held when, and when an invoice is due. It follows
// "Subscriptions" in docs/subscriptions.md and "When it is billed" in docs/pricing.md,
// and "Dates" in docs/offers.md.

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// date counts the days since 1970 in Rome.
type date int

func dateOf(t time.Time) date {
	year, month, dayOfMonth := t.In(rome).Date()
	return date(time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC).Unix() / 86400)
}

func (d date) start() time.Time { return time.Date(1970, time.January, 1+int(d), 0, 0, 0, 0, rome) }
func (d date) String() string   { return d.start().Format(time.DateOnly) }

// cycle is one billing period. It does not include its end.
type cycle struct{ first, end date }

func (c cycle) days() int      { return int(c.end - c.first) }
func (c cycle) String() string { return fmt.Sprint(c.first, "..", c.end-1) }

// phase lasts until the next one. It has no plan after a cancellation, or in a pause.
type phase struct {
	from       time.Time
	plan       *plan
	invoiceNow bool
	// resumes says that it ends a pause.
	paused, resumes bool
}

// wish is an amendment that has yet to begin, of whichever plan is held by then.
type wish struct {
	from       time.Time
	quantities map[string]int
	// agreed is for the plan named of, and nil restores that plan's own terms.
	of     string
	agreed *agreement
	// version is set in place of that for a move.
	version *plan
}

func (w wish) apply(p *plan) *plan {
	switch {
	case p.name != w.of:
		return p.holding(w.quantities)
	case w.version == nil:
		return p.agreeing(w.agreed)
	case p.version >= w.version.version:
		return p
	}
	moved := w.version.carrying(p)
	moved.moved = true
	return moved
}

func (w wish) isMove() bool { return w.version != nil }

type timeline struct {
	phases   []phase
	wishes   []wish
	trialEnd time.Time
	// takenOver was paid elsewhere for the days before paidUntil.
	takenOver *plan
	paidUntil date
	// weighs says that limits go by days.
	weighs bool
	// early are the instants at which usage was invoiced because of its amount.
	early []time.Time
}

func (l timeline) phaseAt(t time.Time) (current phase) {
	for _, p := range l.phases {
		if !p.from.After(t) {
			current = p
		}
	}
	return current
}

func (l timeline) planAt(t time.Time) *plan { return l.phaseAt(t).plan }

// lastPlan is the one that was held most recently, or nil.
func (l timeline) lastPlan(now time.Time) (last *plan) {
	for _, p := range l.knownAt(now).phases {
		last = cmp.Or(p.plan, last)
	}
	return last
}

// start is that of a subscription which is scheduled, and otherwise now.
func (l timeline) start(now time.Time) time.Time {
	if known := len(l.knownAt(now).phases); known < len(l.phases) && l.planAt(now) == nil && !l.phaseAt(now).paused {
		return l.phases[known].from
	}
	return now
}

// subscribedTo is the plan of a subscription that is running, paused or scheduled, or nil.
func (l timeline) subscribedTo(now time.Time) *plan {
	if l.phaseAt(now).paused {
		return l.lastPlan(now)
	}
	return l.planAt(l.start(now))
}

// knownAt leaves out the changes after an instant.
func (l timeline) knownAt(t time.Time) timeline {
	l.phases = those(l.phases, func(p phase) bool { return !p.from.After(t) })
	return l
}

func (l timeline) onTrial(now time.Time) bool { return l.planAt(now) != nil && now.Before(l.trialEnd) }

// trialLimit is that of the sum. Items raise it as if they were at their least, or one,
// and a plan without a trial gives no more than the first.
func (l timeline) trialLimit(now time.Time) int {
	held := l.planAt(now)
	raising, few := held, map[string]int{}
	if held.trialDays == 0 {
		raising = l.phases[0].plan
	}
	for _, h := range raising.items {
		few[h.name] = min(h.quantity, 1)
	}
	return min(held.rate("sum").included, raising.holding(few).rate("sum").included)
}

// periodEnd is when a change takes effect that waits for it.
func (l timeline) periodEnd(now time.Time) time.Time {
	if l.onTrial(now) {
		return l.trialEnd
	}
	return l.planAt(now).cycleAt(now).end.start()
}

// withdraw drops whatever was pending, but for terms that were agreed for later.
func (l *timeline) withdraw(now time.Time) {
	*l = l.knownAt(now)
	if l.wishes = those(l.wishes, func(w wish) bool { return w.of != "" }); len(l.phases) == 0 {
		*l = timeline{weighs: l.weighs}
	}
}

// change withdraws whatever was pending, and adds a phase unless it changes nothing.
func (l *timeline) change(now time.Time, next phase) {
	l.withdraw(now)
	switch current := l.phaseAt(now); {
	case samePlan(next.plan, current.plan) && next.paused == current.paused:
		return
	case len(l.phases) == 0 && next.plan.trialDays > 0 && next.plan.anchor == 0:
		l.trialEnd = (dateOf(next.from) + date(next.plan.trialDays)).start()
	case current.plan == nil && now.Before(l.trialEnd):
		l.trialEnd = l.phases[len(l.phases)-1].from
	}
	l.phases = append(l.phases, next)
}

// assign leaves in place what is pending. A pause will end on the assigned terms.
func (l *timeline) assign(now time.Time, private *plan) {
	moves := those(l.wishes, wish.isMove)
	for _, w := range moves {
		l.amend(w.from, false, w.apply)
	}
	l.phases = slices.Insert(l.phases, len(l.knownAt(now).phases), phase{from: now, plan: private})
	if last := &l.phases[len(l.phases)-1]; last.resumes && last.from.After(now) && last.plan.version == l.planAt(now.Add(-time.Nanosecond)).version {
		last.plan = private
	}
}

// amend rewrites the plan that is held at some time, and those that follow it.
func (l *timeline) amend(from time.Time, invoiceNow bool, rewrite func(*plan) *plan) {
	known := len(l.knownAt(from).phases)
	for i, later := range l.phases[known:] {
		if later.plan != nil {
			l.phases[known+i].plan = rewrite(later.plan)
		}
	}
	if held := l.planAt(from); held != nil && !samePlan(held, rewrite(held)) {
		l.phases = slices.Insert(l.phases, known, phase{from: from, plan: rewrite(held), invoiceNow: invoiceNow})
	}
}

// wish replaces what was wished of the same for the same time or later. Up to the start it holds at once.
func (l *timeline) wish(now time.Time, w wish, invoiceNow bool) {
	l.wishes = those(l.wishes, func(earlier wish) bool {
		if earlier.from.Before(w.from) {
			return true
		}
		for name := range w.quantities {
			delete(earlier.quantities, name)
		}
		return earlier.of == "" || w.of == "" || earlier.isMove()
	})
	if w.from.After(l.start(now)) {
		l.wishes = append(l.wishes, w)
	} else {
		l.amend(w.from, invoiceNow, w.apply)
	}
}

// orderMove takes a subscriber to a version at the end of the period or trial, at the start or on
// resuming, and says when that is expected. Or else it says why the subscriber is left alone.
func (l *timeline) orderMove(now time.Time, to *plan) (at time.Time, skipped string) {
	held, pending, w := l.subscribedTo(now), l.phases[len(l.knownAt(now).phases):], wish{from: l.start(now), of: to.name, version: to}
	if l.planAt(now) != nil {
		w.from = l.periodEnd(now)
	}
	if at = w.from; l.phaseAt(now).paused && len(pending) > 0 {
		at = pending[0].from
	}
	switch coming := cmp.Or(l.planAt(at), held); {
	case slices.ContainsFunc(pending, func(p phase) bool { return p.plan == nil && !p.paused }):
		return time.Time{}, "cancelling"
	case coming.name != held.name || coming.version != held.version && !slices.ContainsFunc(l.wishes, wish.isMove):
		return time.Time{}, "changing_plan"
	case l.start(now).After(now):
		l.amend(w.from, false, w.apply)
	default:
		l.wishes = append(slices.DeleteFunc(l.wishes, wish.isMove), w)
	}
	return at, ""
}

// comingAt is the plan that the account will have by some time, if it does nothing more.
func (l timeline) comingAt(at time.Time) *plan {
	l.phases, l.wishes = slices.Clone(l.phases), slices.Clone(l.wishes)
	l.catchUp(at)
	return l.subscribedTo(at)
}

// mustWait says that a customer's change is to what costs less a year, or would start another anchored period.
func (l timeline) mustWait(now time.Time, to *plan) bool {
	inYear := func(p *plan) num {
		return whole(map[string]int{"weekly": 52, "monthly": 12, "quarterly": 4, "yearly": 1}[p.interval])
	}
	yearly, held := func(p *plan) num { return p.standing(now, nil).times(inYear(p)) }, l.planAt(now)
	return !l.onTrial(now) && (yearly(to).below(yearly(held)) || held.anchor != 0 && inYear(held).below(inYear(to)))
}

// keptAnchor is that of the last subscription, if limits go by days and its last period would still be running.
func (l timeline) keptAnchor(next phase) date {
	stints := l.stints()
	if !l.weighs || len(stints) == 0 {
		return 0
	}
	last := stints[len(stints)-1]
	if running := last.cycleAt(last.until.Add(-time.Nanosecond)); next.from.Before(running.end.start()) && next.plan.cycleAt(next.from).first != running.first {
		return last.anchor
	}
	return 0
}

// catchUp carries out the wishes whose time has come. Those that a pause holds up wait for its end.
func (l *timeline) catchUp(now time.Time) {
	slices.SortStableFunc(l.wishes, func(a, b wish) int { return a.from.Compare(b.from) })
	for len(l.wishes) > 0 && !l.wishes[0].from.After(now) {
		w := l.wishes[0]
		if l.phaseAt(now).paused && l.planAt(w.from) == nil && w.of != "" {
			return
		}
		l.amend(w.from, false, w.apply)
		l.wishes = l.wishes[1:]
	}
}

// moveTrialEnd takes along what was to happen at the old end, or before the new one.
func (l *timeline) moveTrialEnd(end time.Time) {
	for i, p := range l.phases {
		if p.from.Equal(l.trialEnd) || within(p.from, l.trialEnd, end) {
			l.phases[i].from = end
		}
	}
	for i, w := range l.wishes {
		if w.from.Equal(l.trialEnd) {
			l.wishes[i].from = end
		}
	}
	l.trialEnd = end
}

// stint is a time for which one plan was held outside a trial.
type stint struct {
	*plan
	from, until time.Time
	cancelled   bool
}

func (s stint) lastPart() cycle { return s.partAt(s.until.Add(-time.Nanosecond)) }

var never = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)

func (l timeline) stints() (stints []stint) {
	for i, p := range l.phases {
		s := stint{plan: p.plan, from: p.from, until: never}
		if i+1 < len(l.phases) {
			s.until, s.cancelled = l.phases[i+1].from, l.phases[i+1].plan == nil
		}
		if s.from.Before(l.trialEnd) {
			s.from = l.trialEnd
		}
		if s.plan != nil && s.from.Before(s.until) {
			stints = append(stints, s)
		}
	}
	return stints
}

// occasion is an instant at which an invoice is due, if it has a line.
type occasion struct {
	at     time.Time
	reason string
	// closes is the period that ran until then, if any did.
	closes cycle
	// interim says that it leaves the fees in arrears and the commitment to a later one.
	interim bool
}

const (
	forEarlyUsage = "for usage that has reached an amount"
	forLateUsage  = "for late usage after a cancellation"
	atPartEnd     = "at the end of a month or quarter of usage"
)

// occasions lists those up to a time, in order.
func (l timeline) occasions(by time.Time) (due []occasion) {
	stints := l.knownAt(by).stints()
	var left []stint
	for i, s := range stints {
		if i == 0 || stints[i-1].until.Before(s.from) {
			due = append(due, occasion{at: s.from, reason: l.whyItBegan(s, i)})
		}
		part := s.partAt(s.from)
		for ; part.end.start().Before(s.until) && !part.end.start().After(by); part = s.partAt(part.end.start()) {
			o := occasion{at: part.end.start(), reason: "at a period's end", closes: s.cycleAt(part.first.start())}
			if o.interim = o.closes.end != part.end; o.interim {
				o.reason = atPartEnd
			}
			due = append(due, o)
		}
		for _, at := range those(l.early, func(at time.Time) bool { return within(at, s.from, s.until) }) {
			due = append(due, occasion{at, forEarlyUsage, s.cycleAt(at), true})
		}
		if s.until.After(by) {
			break
		}
		if running := s.cycleAt(part.first.start()); l.whyItEnded(s, running) != "" {
			due = append(due, occasion{at: s.until, reason: l.whyItEnded(s, running), closes: running})
		} else if part != running {
			left = append(left, s)
		}
	}
	// A month or quarter whose plan was left still ends with an invoice, unless another has come since.
	slices.SortStableFunc(left, func(a, b stint) int { return cmp.Compare(a.lastPart().end, b.lastPart().end) })
	for _, s := range left {
		last := s.until.Add(-time.Nanosecond)
		end := s.lastPart().end.start()
		billed := slices.ContainsFunc(due, func(o occasion) bool { return !o.at.Before(s.until) && !o.at.After(end) })
		if !billed && end.Before(s.cycleAt(last).end.start()) && !end.After(by) {
			due = append(due, occasion{end, atPartEnd, s.cycleAt(last), true})
		}
	}
	slices.SortStableFunc(due, func(a, b occasion) int { return a.at.Compare(b.at) })
	// An invoice for early usage also has that of its own instant.
	return those(due, func(o occasion) bool { return !o.at.After(by.Add(time.Microsecond)) })
}

func (l timeline) whyItBegan(s stint, earlier int) string {
	switch {
	case l.phaseAt(s.from).resumes:
		return "on resuming"
	case earlier > 0:
		return "on subscribing again"
	case s.from.Equal(l.trialEnd):
		return "at a trial's end"
	}
	return "on subscribing"
}

// whyItEnded is empty if the end of a stint waits for the period's invoice.
func (l timeline) whyItEnded(s stint, running cycle) string {
	switch next := l.planAt(s.until); {
	case l.phaseAt(s.until).paused:
		return "on pausing"
	case next == nil:
		return "on cancelling"
	case next.interval != s.interval:
		return "on a change of interval"
	case s.until.Equal(running.end.start()):
		return "at a period's end"
	case slices.ContainsFunc(l.phases, func(p phase) bool { return p.invoiceNow && p.from.Equal(s.until) }):
		return "on a change invoiced at once"
	}
	return ""
}
