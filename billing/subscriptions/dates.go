package subscriptions

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Pause asks to interrupt a subscription.
type Pause struct {
	Account string `json:"account"`
	When    Timing `json:"when,omitempty"`
	// Until is when it resumes by itself. Left at zero, it waits for Resume.
	Until time.Time `json:"until,omitzero"`
}

// Pause stops billing and access as a cancellation would, but keeps the plan, its terms
// and the days on which periods begin. It withdraws whatever was pending.
func (s *Service) Pause(ctx context.Context, actor accounts.Actor, pause Pause) (Subscription, error) {
	return s.edit(ctx, actor, pause.Account, func(e *edit) error {
		if e.skipToStart() {
			return quota.ErrNotRunning
		}
		if err := cmp.Or(e.allow(quota.FixBilling), pause.When.validate()); err != nil {
			return err
		}
		from := e.now
		var phases []timeline.Phase
		switch current := e.At(e.now); {
		case current.Paused:
		case e.ending(pause.When) == AtPeriodEnd:
			from = e.Period(e.now).End
			phases = append(phases, timeline.Phase{From: from, Paused: true})
		case current.Trial:
			return fault.Invalid("When", "must be %s during a trial; staff can extend the trial instead", AtPeriodEnd)
		default:
			phases = append(phases, timeline.Phase{From: from, Paused: true, Cuts: true})
		}
		if !pause.Until.IsZero() {
			until, err := e.near("Until", pause.Until)
			if err != nil || !until.After(from) {
				return cmp.Or(err, fault.Invalid("Until", "must lie after the start of the pause"))
			}
			phases = append(phases, e.resumed(until))
		}
		e.Replan(e.now, phases...)
		return nil
	})
}

// resumed returns the phase that ends a pause.
func (e *edit) resumed(at time.Time) timeline.Phase {
	phase := e.Last(e.now)
	phase.From, phase.Trial, phase.Cuts = at, false, false
	return phase
}

// SetTrialEnd moves the end of a running trial, and with it whatever was to happen then.
// The zero time ends it now, which is all that a customer may do.
func (s *Service) SetTrialEnd(ctx context.Context, actor accounts.Actor, account string, end time.Time) (Subscription, error) {
	return s.edit(ctx, actor, account, func(e *edit) error {
		if err := e.allow(quota.FixBilling); err != nil {
			return err
		}
		switch was := e.Trial().End; {
		case e.At(e.now).Trial:
		case !was.IsZero() && (end.IsZero() || end.Equal(was)):
			return nil
		default:
			return ErrNoTrial
		}
		if end.IsZero() {
			return e.moveTrialEnd(ctx, e.now)
		}
		end, err := e.near("End", end)
		if err := cmp.Or(e.actor.RequireStaff("choose the end of a trial"), err); err != nil || end.Before(e.now) {
			return cmp.Or(err, fault.Invalid("End", "must not lie in the past"))
		}
		return e.moveTrialEnd(ctx, end)
	})
}

func (e *edit) moveTrialEnd(ctx context.Context, end time.Time) (err error) {
	was, zone := e.Trial().End, e.At(e.now).Location()
	first := e.Index(was)
	// What was to come before the later of the two ends now comes with the new one.
	following := e.At(slices.MaxFunc([]time.Time{was, end}, time.Time.Compare))
	// But terms that were agreed from a date keep it, and their orders bring them back then.
	if held := e.At(end).Plan; end.Before(was) && following.Plan.Name == held.Name {
		plan, err := e.withTerms(ctx, following.Plan, held.Agreed)
		if err == nil {
			following.Plan, err = e.requantify(ctx, plan, held, following.Plan, e.Last(was.Add(-time.Nanosecond)).Plan)
		}
		if err != nil {
			return err
		}
	}
	rest := e.Phases[max(first, e.Index(end))+1:]
	following.From = end
	e.Phases = slices.Concat(e.Phases[:min(first, e.Index(end)+1)], []timeline.Phase{following}, rest)
	for i, phase := range e.Phases {
		if phase.Cycle.Anchor == period.DayOf(was, zone) {
			e.Phases[i].Cycle.Anchor = period.DayOf(end, zone)
		}
	}
	e.Orders = slices.Clone(e.Orders)
	for i, order := range e.Orders {
		if order.From.Equal(was) {
			e.Orders[i].From = end
		}
	}
	e.sortOrders()
	return nil
}
