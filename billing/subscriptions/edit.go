package subscriptions

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// edit is a schedule while it is changed under its account's lock.
type edit struct {
	timeline.Schedule
	config  Config
	plans   *plans.Service
	actor   accounts.Actor
	account accounts.Account
	// now is the instant from which the edit changes anything.
	now time.Time
	// present stays the real time where now is moved.
	present time.Time
}

func (s *Service) edit(ctx context.Context, actor accounts.Actor, id string, fn func(*edit) error) (Subscription, error) {
	after, err := seal.Locked(ctx, s.store, s.With, id, func(tx *Service) (edited, error) {
		account, err := tx.accounts.Permit(ctx, actor, id, accounts.PermissionManageBilling)
		if err != nil {
			return edited{}, err
		}
		return tx.apply(ctx, actor, account, fn)
	})
	if err != nil || after.Status == "" {
		return Subscription{}, cmp.Or(err, ErrNotFound)
	}
	if s.invoiceNow != nil && after.due {
		s.invoiceNow(ctx, id)
	}
	return after.Subscription, nil
}

// Followed is for package invoicing alone. It returns an account's schedule, with the plans that its history
// gives the time that is yet to be billed.
func Followed(ctx context.Context, _ seal.Own, store Store, account accounts.Account) (timeline.Schedule, error) {
	schedule, err := store.Schedule(ctx, account.ID)
	if err != nil || len(schedule.Phases) == 0 {
		return schedule, err
	}
	history, err := store.PlansSince(ctx, account.ID, schedule.Billed.From)
	schedule.Follow(history, account.Currency)
	return schedule, err
}

func (s *Service) openEdit(ctx context.Context, actor accounts.Actor, account accounts.Account) (edit, error) {
	schedule, err := Followed(ctx, seal.Own{}, s.store, account)
	e := edit{Schedule: schedule, config: s.config, plans: s.plans, actor: actor, account: account, now: schedule.Present(s.env.Now())}
	if e.present = e.now; !e.At(e.now).Paused {
		e.dropOrders(func(order timeline.Order) bool { return !order.From.After(e.now) })
	}
	return e, err
}

type edited struct {
	Subscription
	due bool // it has a change to invoice at once
}

// apply stores an edit.
func (s *Service) apply(ctx context.Context, actor accounts.Actor, account accounts.Account, fn func(*edit) error) (edited, error) {
	before, err := s.openEdit(ctx, actor, account)
	if err != nil {
		return edited{}, err
	}
	e := before
	if err := fn(&e); err != nil {
		return edited{}, err
	}
	// Any edit may have withdrawn what staff ordered.
	for _, order := range e.Orders {
		if err := e.impose(ctx, order); err != nil {
			return edited{}, err
		}
	}
	if slices.EqualFunc(e.Phases, before.Phases, samePhase) && reflect.DeepEqual(e.Orders, before.Orders) {
		return edited{subscriptionOf(before.Schedule, before.now), before.ChangeIsDue()}, nil
	}
	e.markWeighted()
	e.Account, e.ChangedAt = account.ID, before.now
	if err := s.store.SaveSchedule(ctx, e.Schedule); err != nil {
		return edited{}, err
	}
	if err := s.plans.FollowSchedule(ctx, seal.Own{}, e.Schedule, e.now); err != nil {
		return edited{}, err
	}
	sub := subscriptionOf(e.Schedule, before.now)
	if sub.Status == "" {
		sub = subscriptionOf(before.Schedule, before.now)
		sub.Status, sub.Period, sub.EndsAt = quota.Cancelled, period.Window{}, before.now
	}
	return edited{sub, e.ChangeIsDue()}, s.store.Jobs().Enqueue(ctx, queue.Job{Account: account.ID, Task: SubscriptionChanged{
		Account: account.ID, Plan: sub.Plan.Name, Status: sub.Status, NextPlan: sub.NextPlan.Name, EndsAt: sub.EndsAt, PausedAt: sub.PausedAt, By: actor,
	}})
}

func samePhase(a, b timeline.Phase) bool {
	return a.From.Equal(b.From) && a.Paused == b.Paused && a.Trial == b.Trial && timeline.SamePlan(a.Plan, b.Plan)
}

// markWeighted keeps the setting with the new phases, so that turning it on or off
// never prices a past period anew.
func (e *edit) markWeighted() {
	e.Phases = slices.Clone(e.Phases)
	for i, phase := range e.Phases {
		if !phase.From.Before(e.now) && (i > e.Billed.Phase || e.Billed.Bills == 0) {
			e.Phases[i].Weighted = e.config.WeighLimits
		}
	}
}

// skipToStart has the edit act at the start of a subscription that has yet to begin.
func (e *edit) skipToStart() (scheduled bool) {
	start := e.Start(e.now)
	e.now = cmp.Or(start, e.now)
	return !start.IsZero()
}

// held returns the plan of a subscription that is running, paused or yet to begin.
func (e *edit) held() quota.Plan {
	if e.At(e.now).Paused {
		return e.Last(e.now).Plan
	}
	return e.At(cmp.Or(e.Start(e.now), e.now)).Plan
}

// allow lets staff change a suspended subscription, and nobody a cancelled one.
func (e *edit) allow(action quota.Action) error {
	switch status := e.Status(e.now); {
	case status == "":
		return ErrNotFound
	case e.actor.Staff && status != quota.Cancelled:
		return nil
	default:
		return status.Allow(action)
	}
}

// allowRunning is for the changes that need a plan in force.
func (e *edit) allowRunning() error {
	if e.At(e.now).Paused {
		return fmt.Errorf("%w: resume it first", quota.ErrNotRunning)
	}
	return e.allow(quota.FixBilling)
}

// amend rewrites the plans from an instant on, and withdraws nothing that is pending.
func (e *edit) amend(from time.Time, rewrite func(timeline.Phase) (quota.Plan, error)) error {
	instants := []time.Time{from}
	for _, phase := range e.Phases[e.Index(from)+1:] {
		instants = append(instants, phase.From)
	}
	for _, at := range slices.CompactFunc(instants, time.Time.Equal) {
		old := e.At(at).Plan
		if old.IsZero() {
			continue
		}
		plan, err := rewrite(timeline.Phase{From: at, Plan: old})
		if err != nil {
			return err
		}
		if !timeline.SamePlan(plan, old) {
			e.Assign(plan, at)
		}
	}
	return nil
}
