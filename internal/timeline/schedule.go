// Package timeline holds what is stored of an account's subscriptions, and cuts
// it into bills. Package subscriptions writes it, and package invoicing bills it.
package timeline

import (
	"cmp"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Schedule is all that is stored of an account's subscriptions, past and
// present. Statuses and periods follow from it and the time, so a trial ends and
// a cancellation takes effect on the instant, without waiting for a job.
type Schedule struct {
	Account string `json:"account"`
	// Phases are in order of time. Those that have been billed never change.
	Phases []Phase `json:"phases"`
	// Arrears is empty, or the status that an unpaid invoice has brought about.
	Arrears quota.Status `json:"arrears,omitempty"`
	Billed  Progress     `json:"billed"`
	// ChangedAt is when Phases were last changed.
	ChangedAt time.Time `json:"changed_at"`
	// Prepaid is set if the first subscription was taken over from elsewhere.
	Prepaid *Prepaid `json:"prepaid,omitempty"`
	// Assigned is a plan of no catalogue, as it was before other terms were agreed.
	Assigned quota.Plan `json:"assigned,omitzero"`
	// HadCredits says that a phase with credits has since got another plan.
	HadCredits bool `json:"had_credits,omitempty"`
	// Orders are what staff have set for later, in order of time. A customer cannot withdraw them.
	Orders []Order `json:"orders,omitempty"`
}

// Prepaid is a time for which a plan's fees were paid elsewhere.
type Prepaid struct {
	period.Window
	Plan quota.Plan `json:"plan"`
}

// Order gives a subscription to a plan other agreed terms, or else another version.
type Order struct {
	From  time.Time    `json:"from"`
	Plan  string       `json:"plan"`
	Terms *quota.Terms `json:"terms,omitempty"`
	// Version takes the place of the one that it Replaces.
	Version  int `json:"version,omitempty"`
	Replaces int `json:"replaces,omitempty"`
}

// Phase is a stretch of a Schedule, which lasts until the next one.
type Phase struct {
	From time.Time `json:"from"`
	// Plan is zero after a cancellation.
	Plan  quota.Plan   `json:"plan,omitzero"`
	Cycle period.Cycle `json:"cycle"`
	// Zone is the account's at the time of subscribing. Following a later change
	// would leave a gap between two periods, or bill a day twice.
	Zone  string `json:"zone"`
	Trial bool   `json:"trial,omitempty"`
	// Cuts says that an invoice falls due when the phase begins.
	Cuts bool `json:"cuts,omitempty"`
	// Paused says that a phase without a plan only interrupts the subscription.
	Paused bool `json:"paused,omitempty"`
	// Weighted says that the limits of the period in which it begins go by days.
	Weighted bool `json:"weighted,omitempty"`
}

func (p Phase) billable() bool { return !p.Plan.IsZero() && !p.Trial }

// Location returns the phase's zone.
func (p Phase) Location() *time.Location {
	zone, err := period.LoadZone(p.Zone)
	if err != nil {
		return time.UTC
	}
	return zone
}

// Index returns that of the phase in force at t, or -1.
func (s Schedule) Index(t time.Time) int {
	i := len(s.Phases) - 1
	for i >= 0 && s.Phases[i].From.After(t) {
		i--
	}
	return i
}

// At returns the phase in force at t, or else the zero Phase.
func (s Schedule) At(t time.Time) Phase {
	if i := s.Index(t); i >= 0 {
		return s.Phases[i]
	}
	return Phase{}
}

// Status returns the status at t, which is empty before the first subscription.
func (s Schedule) Status(t time.Time) quota.Status {
	switch phase := s.At(t); {
	case phase.From.IsZero():
		return ""
	case phase.Paused:
		return cmp.Or(s.Arrears, quota.Paused)
	case phase.Plan.IsZero():
		return quota.Cancelled
	case phase.Trial:
		return cmp.Or(s.Arrears, quota.Trialing)
	}
	return cmp.Or(s.Arrears, quota.Active)
}

// Period returns the billing period or trial around t, or else the zero Window.
func (s Schedule) Period(t time.Time) period.Window {
	phase := s.At(t)
	switch {
	case phase.Plan.IsZero():
		return period.Window{}
	case phase.Trial:
		return s.Trial()
	}
	return phase.periodAt(t)
}

// UsagePeriod is Period, or the part of it in which a plan's limits and credits last.
func (s Schedule) UsagePeriod(t time.Time) period.Window {
	if phase := s.At(t); phase.billable() {
		return phase.usagePeriodAt(t)
	}
	return s.Period(t)
}

// Last returns the latest phase up to t that has a plan, or else the zero Phase.
func (s Schedule) Last(t time.Time) Phase {
	for _, phase := range slices.Backward(s.Phases[:s.Index(t)+1]) {
		if !phase.Plan.IsZero() {
			return phase
		}
	}
	return Phase{}
}

// Start returns when a subscription begins that has not begun at t, or else zero.
func (s Schedule) Start(t time.Time) time.Time {
	if next := s.Index(t) + 1; next < len(s.Phases) && s.At(t).Plan.IsZero() && !s.At(t).Paused {
		return s.Phases[next].From
	}
	return time.Time{}
}

// Trial can only be at the very start, since an account gets no second one.
func (s Schedule) Trial() period.Window {
	end := slices.IndexFunc(s.Phases, func(p Phase) bool { return !p.Trial })
	if end <= 0 {
		return period.Window{}
	}
	return period.Window{Start: s.Phases[0].From, End: s.Phases[end].From}
}

// Present keeps a process whose clock is behind from changing what another has
// already begun or billed.
func (s Schedule) Present(now time.Time) time.Time {
	return later(later(s.Billed.From, s.ChangedAt), now)
}

// Replan replaces whatever was to begin after now.
func (s *Schedule) Replan(now time.Time, phases ...Phase) {
	s.Phases = slices.Concat(s.Phases[:s.Index(now)+1], phases)
}

// usageIndex is Index for an event. One at the very instant of a cancellation
// belongs to the phase that was cancelled.
func (s Schedule) usageIndex(t time.Time) int {
	if i := slices.IndexFunc(s.Phases, func(p Phase) bool { return p.Plan.IsZero() && p.Cuts && p.From.Equal(t) }); i >= 0 {
		return i - 1
	}
	return s.Index(t)
}

// InvoicedUnder returns the plan under which the usage at t has been invoiced, or
// else the zero Plan.
func (s Schedule) InvoicedUnder(t time.Time) quota.Plan {
	i := s.usageIndex(t)
	if closed := t.Before(s.Billed.From) || t.Equal(s.Billed.From) && i < s.Billed.Phase; i < 0 || !closed || !s.Phases[i].billable() {
		return quota.Plan{}
	}
	return s.Phases[i].Plan
}
