package timeline

import (
	"cmp"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Next returns the phase that follows p with a plan. An anchored cycle that gets
// another interval starts anew on that day.
func (p Phase) Next(plan quota.Plan, from time.Time) Phase {
	p.Cuts = cmp.Or(plan.Interval, period.Monthly) != cmp.Or(p.Cycle.Interval, period.Monthly)
	if p.Cuts && !p.Cycle.Anchor.IsZero() && !p.Trial {
		p.Cycle.Anchor = period.DayOf(from, p.Location())
	}
	p.From, p.Plan, p.Cycle.Interval = from, plan, plan.Interval
	return p
}

func (p Phase) sameCycle(other Phase) bool {
	return p.Cycle.Anchor == other.Cycle.Anchor && cmp.Or(p.Cycle.Interval, period.Monthly) == cmp.Or(other.Cycle.Interval, period.Monthly)
}

// Follow gives the time that is yet to be billed the plans of the account's
// history, which is the one truth about them. The schedule keeps what only it
// knows: trials, cycles and cancellations. It reports whether anything changed.
func (s *Schedule) Follow(history quota.History, currency rating.Currency) (changed bool) {
	if len(s.Phases) == 0 {
		return false
	}
	unbilled := period.Window{Start: later(s.Billed.From, s.Phases[0].From), End: endOfTime}
	for _, at := range ChangesIn(history, unbilled) {
		i := s.Index(at)
		if s.Phases[i].Plan.IsZero() {
			continue
		}
		if plan := invoiceable(history.At(at), s.Phases[i].Plan, currency); !SamePlan(plan, s.Phases[i].Plan) {
			s.Assign(plan, at)
			changed = true
		}
	}
	return changed
}

// ChangesIn returns a window's start, and the later instants in it at which the plan can change.
func ChangesIn(history quota.History, window period.Window) []time.Time {
	instants := []time.Time{window.Start}
	for _, assignment := range history {
		if assignment.From.After(window.Start) && assignment.From.Before(window.End) {
			instants = append(instants, assignment.From)
		}
	}
	slices.SortFunc(instants, time.Time.Compare)
	return slices.CompactFunc(instants, time.Time.Equal)
}

// Assign changes the plan from an instant until the next phase.
func (s *Schedule) Assign(plan quota.Plan, at time.Time) {
	i := s.Index(at)
	s.Phases = slices.Clone(s.Phases)
	phase := s.Phases[i].Next(plan, at)
	if billed := s.Billed.Opened && i <= s.Billed.Phase; billed || s.Phases[i].From.Before(at) {
		i++
		s.Phases = slices.Insert(s.Phases, i, phase)
	} else {
		phase.Cuts = phase.Cuts || s.Phases[i].Cuts
		s.Phases[i], s.HadCredits = phase, s.HadCredits || !s.Phases[i].Plan.Credits.IsZero()
	}
	// One bill closes one period.
	if next := i + 1; next < len(s.Phases) && s.Phases[next].billable() && !phase.sameCycle(s.Phases[next]) {
		s.Phases[next].Cuts = true
	}
}

// Continuing returns the later phases that go on with the plan of an instant: after its
// trial or a pause, with other quantities, or with other agreed terms.
func (s Schedule) Continuing(at time.Time) (phases []Phase) {
	held := s.At(at).Plan
	for _, phase := range s.Phases[s.Index(at)+1:] {
		if phase.Paused {
			continue
		}
		alike, err := phase.Plan.WithQuantitiesOf(held)
		if held.IsZero() || alike.Name != held.Name || alike.Version != held.Version || err != nil || sameAgreed(alike, held) && !SamePlan(alike, held) {
			break
		}
		phases, held = append(phases, phase), phase.Plan
	}
	return phases
}

// Requantified returns a plan with only the items that were set to other quantities since it was another.
func Requantified(was, plan quota.Plan) quota.Plan {
	before, agreed := was.Quantities(), !sameAgreed(was, plan)
	plan.Items = slices.DeleteFunc(slices.Clone(plan.Items), func(it quota.Item) bool { return agreed || it.Quantity.Equal(before[it.Name]) })
	return plan
}

func sameAgreed(a, b quota.Plan) bool {
	return SamePlan(quota.Plan{Agreed: a.Agreed}, quota.Plan{Agreed: b.Agreed})
}

// invoiceable returns an assigned plan, if a subscription can bill it. The first
// release also accepted no plan, or one in another currency. Under those the
// subscribed terms go on, less the meters that were sent to the desk.
func invoiceable(assigned, subscribed quota.Plan, currency rating.Currency) quota.Plan {
	if !assigned.IsZero() && cmp.Or(assigned.Currency, currency) == currency {
		return assigned
	}
	subscribed.Features = slices.Clone(subscribed.Features)
	for i, feature := range subscribed.Features {
		if other, _ := assigned.Feature(feature.Name); pricing.GoesToDesk(assigned, feature.Name) {
			subscribed.Features[i] = other
		}
	}
	return subscribed
}
