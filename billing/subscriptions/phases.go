package subscriptions

import (
	"cmp"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// maxYears keeps a mistyped year from issuing hundreds of invoices, or none ever.
const maxYears = 10

// near returns an instant as it is stored, unless it lies too far from now.
func (e *edit) near(field string, t time.Time) (time.Time, error) {
	switch err := check.Time(field, t); {
	case err != nil:
		return t, err
	case t.Before(e.now.AddDate(-maxYears, 0, 0)):
		return t, fault.Invalid(field, "must not lie more than %d years back", maxYears)
	case t.After(e.now.AddDate(maxYears, 0, 0)):
		return t, fault.Invalid(field, "must not lie more than %d years ahead", maxYears)
	}
	return t.UTC().Truncate(time.Microsecond), nil
}

func (e *edit) startAt(start time.Time) error {
	if start.IsZero() {
		return nil
	}
	start, err := e.near("Start", start)
	if err := cmp.Or(e.actor.RequireStaff("choose when a subscription starts"), err); err != nil {
		return err
	}
	if start.Before(e.At(e.now).From) {
		return fault.Invalid("Start", "must not lie before the end of the last subscription")
	}
	e.now = start
	return nil
}

func (e *edit) begin(signup Signup, plan quota.Plan) error {
	if signup.Anniversary && !signup.Anchor.IsZero() {
		return fault.Invalid("Anchor", "must not be given together with Anniversary")
	}
	if err := e.takeOver(signup.PaidUntil, plan); err != nil {
		return err
	}
	zone := e.account.Location()
	cycle := period.Cycle{Interval: plan.Interval, Anchor: cmp.Or(signup.Anchor, signup.PaidUntil)}
	paid := timeline.Phase{From: e.now, Plan: plan, Zone: e.account.Zone, Cycle: cycle}
	hasTrial := plan.TrialDays > 0 && !signup.NoTrial && len(e.Phases) == 0 && e.Prepaid == nil
	if hasTrial {
		paid.From = period.DayOf(e.now, zone).Add(plan.TrialDays).Start(zone)
	}
	if signup.Anniversary && signup.PaidUntil.IsZero() {
		paid.Cycle.Anchor = period.DayOf(paid.From, zone)
	}
	switch {
	case !e.cutsShortLastPeriod(paid):
	case !paid.Cycle.Anchor.IsZero():
		if err := e.actor.RequireStaff("move the start of periods while the last subscription's period is running"); err != nil {
			return err
		}
	case e.config.WeighLimits:
		last := e.Last(e.now)
		paid.Cycle.Anchor, paid.Zone = last.Cycle.Anchor, last.Zone
	}
	if e.Orders = nil; hasTrial {
		e.Replan(e.now, timeline.Phase{From: e.now, Plan: plan, Zone: paid.Zone, Cycle: paid.Cycle, Trial: true}, paid)
	} else {
		e.Replan(e.now, paid)
	}
	return nil
}

func (e *edit) takeOver(paidUntil period.Day, plan quota.Plan) error {
	if paidUntil.IsZero() {
		return nil
	}
	end, err := e.near("PaidUntil", paidUntil.Start(e.account.Location()))
	switch err := cmp.Or(e.actor.RequireStaff("take over a subscription"), err); {
	case err != nil:
		return err
	case len(e.Phases) > 0:
		return fault.Invalid("PaidUntil", "is only for an account's first subscription")
	case !end.After(e.now):
		return fault.Invalid("PaidUntil", "must lie after the day on which the subscription starts")
	}
	e.Prepaid = &timeline.Prepaid{Window: period.Window{Start: e.now, End: end}, Plan: plan}
	return nil
}

// cutsShortLastPeriod reports whether a new subscription starts another period
// while the one that was cancelled would still be running. Limits start anew with
// each period, so a customer could get a whole allowance for each day's fee.
func (e *edit) cutsShortLastPeriod(next timeline.Phase) bool {
	i := e.Index(e.now)
	for i > 0 && e.Phases[i-1].Paused {
		i--
	}
	if i < 1 || !e.Phases[i].Cuts || e.Phases[i-1].Trial {
		return false
	}
	last := e.Phases[i-1]
	running := last.Cycle.At(e.Phases[i].From, last.Location())
	return running.Contains(e.now) && !next.Cycle.At(e.now, next.Location()).Start.Equal(running.Start)
}

func (e *edit) moveTo(plan quota.Plan, change Change) {
	current, end := e.At(e.now), e.Period(e.now).End
	var phases []timeline.Phase
	changes, waits := !timeline.SamePlan(current.Plan, plan), change.When == AtPeriodEnd || e.mustWait(plan)
	if e.actor.Staff {
		e.Orders = nil
	}
	if changes && !waits {
		phase := current.Next(plan, e.now)
		phase.Cuts = phase.Cuts || change.InvoiceNow
		phases = append(phases, phase)
	}
	if current.Trial || changes && waits {
		phase := current.Next(plan, end)
		phase.Trial = false
		phases = append(phases, phase)
	}
	e.Replan(e.now, phases...)
}

// mustWait reports whether a setting holds a customer's change back until the period ends.
func (e *edit) mustWait(plan quota.Plan) bool {
	current := e.At(e.now)
	if e.actor.Staff || current.Trial {
		return false
	}
	cheaper := pricing.Yearly(plan).LessThan(pricing.Yearly(current.Plan))
	// An anchored cycle starts anew with each interval, so there and back would renew the limits.
	renews := !current.Cycle.Anchor.IsZero() && pricing.InYear(plan.Interval) > pricing.InYear(current.Plan.Interval)
	return e.config.DowngradeAtPeriodEnd && cheaper || e.config.WeighLimits && renews
}

// ending returns when a cancellation or a pause takes effect.
func (e *edit) ending(asked Timing) Timing {
	if e.config.CancelAtPeriodEnd && !e.actor.Staff && !e.At(e.now).Trial {
		return AtPeriodEnd
	}
	return asked
}

func (e *edit) cancel(when Timing) {
	switch {
	case e.skipToStart():
		e.now, e.Orders = e.now.Add(-time.Microsecond), nil
		if e.Replan(e.now); len(e.Phases) == 0 {
			e.Prepaid = nil
		}
	case e.At(e.now).Paused:
		e.Replan(e.now, timeline.Phase{From: e.now})
	case e.At(e.now).Plan.IsZero():
	case when == AtPeriodEnd:
		e.Replan(e.now, timeline.Phase{From: e.Period(e.now).End})
	default:
		e.Replan(e.now, timeline.Phase{From: e.now, Cuts: true})
	}
}
