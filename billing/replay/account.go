package replay

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// account is one that is replayed, and what it has come to so far.
type account struct {
	*run
	details accounts.Account
	window  period.Window
	// history and tried are what the desk and the wallet go by, without and with the candidate.
	history, tried quota.History
	// leavesWallet are the meters that a wallet paid for, and that the candidate invoices.
	leavesWallet []string

	row Row
	// skipped is the first reason for which the row is of no use.
	skipped string
}

func (a *account) add(more Amounts) { a.row.Amounts = a.row.plus(more) }

func (a *account) skip(format string, args ...any) {
	a.skipped = cmp.Or(a.skipped, fmt.Sprintf(format, args...))
}

func (a *account) requireCurrency(subject string, currency rating.Currency) {
	if currency != a.currency {
		a.skip("%s is in %s, not %s", subject, currency, a.currency)
	}
}

// swap puts the candidate in a plan's place as a change of plan does, so the account keeps its seats.
func (a *account) swap(plan quota.Plan) quota.Plan {
	if !a.replaces(plan) {
		return plan
	}
	plan, err := a.Plan.Carrying(plan)
	if err != nil {
		a.skip("its seats or agreed terms do not fit the candidate: %v", err)
	}
	return plan
}

func (a *account) swapAll(phases []timeline.Phase) []timeline.Phase {
	phases = slices.Clone(phases)
	for i, phase := range phases {
		if a.replaces(phase.Plan) {
			phases[i].Plan, phases[i].Cycle.Interval = a.swap(phase.Plan), a.Plan.Interval
		}
	}
	return phases
}

// accrued returns by how much the cost of the account's periods grew within its window.
// So periods of any length and anchor compare, and the months add up to the periods.
// A subscription is priced by itself, as its invoices are, and keeps the days that it touches.
func (a *account) accrued(usage pricing.Source, subscribed, assigned []timeline.Phase) (decimal.Decimal, error) {
	costUntil := func(at time.Time) (decimal.Decimal, error) {
		invoiced, err := a.costUntil(at, usage, timeline.Schedule{Phases: subscribed}, nil)
		rest, restErr := a.costUntil(at, usage, timeline.Schedule{Phases: assigned}, historyOf(subscribed))
		return invoiced.Add(rest), cmp.Or(err, restErr)
	}
	before, beforeErr := costUntil(a.window.Start)
	after, afterErr := costUntil(a.window.End)
	return after.Sub(before), cmp.Or(beforeErr, afterErr)
}

// costUntil prices the periods that reach into the window, as far as they had come at an
// instant. It leaves out the days ahead, even of a fee in advance, and those that have a plan in taken.
func (a *account) costUntil(at time.Time, source pricing.Source, schedule timeline.Schedule, taken quota.History) (sum decimal.Decimal, _ error) {
	past := schedule.Past(timeline.Progress{Phase: schedule.Index(at.Add(-time.Microsecond))}, at)
	for _, window := range periodsSince(past, a.window.Start) {
		priced := past.Period(window, a.currency)
		first := period.DayOf(window.Start, priced.Zone)
		for n := range priced.Claims {
			if n >= priced.Elapsed || len(taken) > 0 && len(plansIn(taken, first.Add(n).Window(priced.Zone))) > 0 {
				priced.Claims[n] = nil
			}
		}
		cost, _, err := pricing.Cost(priced, source)
		if err != nil {
			return sum, err
		}
		for _, charge := range cost {
			if sum = sum.Add(charge.Line.Amount); charge.TooLarge {
				a.skip("the charge %s is too large to bill", charge.Key)
			}
		}
	}
	return sum, nil
}

// unsubscribed returns the times in which an open account had a plan but no subscription,
// as if it had had one that follows the calendar.
func unsubscribed(history quota.History, subscribed timeline.Schedule, closed time.Time, zone *time.Location) (phases []timeline.Phase) {
	always := period.Window{Start: time.Unix(0, 0), End: time.Date(10_000, time.January, 1, 0, 0, 0, 0, time.UTC)}
	var last quota.Plan
	for _, at := range timeline.ChangesIn(slices.Concat(history, historyOf(subscribed.Phases), quota.History{{From: closed}}), always) {
		plan := history.At(at)
		if !subscribed.At(at).Plan.IsZero() || !closed.IsZero() && !at.Before(closed) {
			plan = quota.Plan{}
		}
		if !timeline.SamePlan(plan, last) {
			last, phases = plan, append(phases, timeline.Phase{From: at, Plan: plan, Cycle: period.Cycle{Interval: plan.Interval}, Zone: zone.String()})
		}
	}
	return phases
}

func historyOf(phases []timeline.Phase) (history quota.History) {
	for _, phase := range phases {
		history = append(history, quota.Assignment{From: phase.From, Plan: phase.Plan})
	}
	return history
}

// plansIn returns the plans that were in force within a window, in order.
func plansIn(history quota.History, window period.Window) (plans []quota.Plan) {
	for _, at := range timeline.ChangesIn(history, window) {
		plans = append(plans, history.At(at))
	}
	return slices.DeleteFunc(plans, quota.Plan.IsZero)
}

// periodsSince returns the billing periods of a past that end after an instant.
func periodsSince(past timeline.Past, since time.Time) (windows []period.Window) {
	for _, span := range past.Spans {
		zone := span.Location()
		for w := span.Cycle.At(slices.MaxFunc([]time.Time{span.From, since}, time.Time.Compare), zone); !w.Start.After(span.Until); w = span.Cycle.At(w.End, zone) {
			if !slices.Contains(windows, w) {
				windows = append(windows, w)
			}
		}
	}
	return windows
}
