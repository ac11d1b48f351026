package subscriptions

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
)

// Override asks for prices and limits that one account has agreed.
type Override struct {
	Account string `json:"account"`
	// Terms replace any that were agreed before. The zero Terms restore the plan's own.
	Terms quota.Terms `json:"terms"`
	// From is now if left at zero. It can lie ahead, or back in time that is not yet invoiced.
	From time.Time `json:"from,omitzero"`
}

// Override gives a subscription agreed terms. They last while it stays on any version
// of its plan. It is for staff.
func (s *Service) Override(ctx context.Context, actor accounts.Actor, override Override) (Subscription, error) {
	if err := actor.RequireStaff("agree terms"); err != nil {
		return Subscription{}, err
	}
	return s.edit(ctx, actor, override.Account, func(e *edit) (err error) {
		e.skipToStart()
		from, held := e.now, e.held()
		if !override.From.IsZero() {
			from, err = e.near("From", override.From)
		}
		if err := cmp.Or(err, e.allow(quota.FixBilling)); err != nil {
			return err
		}
		if from.Before(e.Billed.From) || from.Before(subscriptionOf(e.Schedule, e.now).StartedAt) {
			return fault.Invalid("From", "must lie within the subscription, in time that is not yet invoiced")
		}
		e.dropOrders(func(other timeline.Order) bool { return other.Terms != nil && !other.From.Before(from) })
		order := timeline.Order{From: from, Plan: held.Name, Terms: &override.Terms}
		if from.After(e.now) || e.At(e.now).Paused {
			e.Orders = append(e.Orders, order)
			e.sortOrders()
		}
		// The terms are checked even if no phase is there to take them yet.
		if _, err := e.withTerms(ctx, held, override.Terms); err != nil {
			return err
		}
		e.now = slices.MinFunc([]time.Time{e.now, from}, time.Time.Compare)
		return e.impose(ctx, order)
	})
}

// withTerms returns a plan with other agreed terms, and the same quantities.
func (e *edit) withTerms(ctx context.Context, plan quota.Plan, terms quota.Terms) (_ quota.Plan, err error) {
	listed := plan
	switch {
	case plan.Version == plans.Latest && plan.Agreed.IsZero():
		e.Assigned = plan
	case plan.Version == plans.Latest && plan.Name == e.Assigned.Name:
		listed = e.Assigned
	case plan.Version != plans.Latest && !plan.Agreed.IsZero():
		if listed, err = e.plans.Get(ctx, plan.Name, plan.Version); err != nil {
			return quota.Plan{}, err
		}
	}
	plan.Agreed = terms
	return listed.Carrying(plan)
}

func (e *edit) dropOrders(drops func(timeline.Order) bool) {
	if e.Orders = slices.DeleteFunc(slices.Clone(e.Orders), drops); len(e.Orders) == 0 {
		e.Orders = nil
	}
}

func (e *edit) sortOrders() {
	slices.SortStableFunc(e.Orders, func(a, b timeline.Order) int { return a.From.Compare(b.From) })
}

func (e *edit) impose(ctx context.Context, order timeline.Order) error {
	return e.reissue(ctx, slices.MaxFunc([]time.Time{e.now, order.From}, time.Time.Compare), order.Plan, func(plan quota.Plan) (quota.Plan, error) {
		switch {
		case order.Terms != nil:
			return e.withTerms(ctx, plan, *order.Terms)
		case plan.Version == order.Replaces:
			version, err := e.plans.Get(ctx, order.Plan, order.Version)
			if err != nil {
				return quota.Plan{}, err
			}
			return version.Carrying(plan)
		}
		return plan, nil
	})
}

// reissue is amend for other terms or another version of one plan. A phase that has yet to begin
// takes its quantities anew from the one before, unless they were set for it. Otherwise the bounds
// of terms that never took effect would stay on them.
func (e *edit) reissue(ctx context.Context, from time.Time, name string, rewrite func(quota.Plan) (quota.Plan, error)) error {
	was := e.Schedule
	return e.amend(from, func(old timeline.Phase) (quota.Plan, error) {
		if old.Plan.Name != name {
			return old.Plan, nil
		}
		plan, err := rewrite(old.Plan)
		before := old.From.Add(-time.Nanosecond)
		if err != nil || !old.From.After(e.present) || was.Last(before).Plan.Name != name {
			return plan, err
		}
		return e.requantify(ctx, plan, e.Last(before).Plan, old.Plan, was.Last(before).Plan)
	})
}

// requantify gives a plan the quantities of the one before it, except those that were set
// for the old plan in its place, which followed oldBefore.
func (e *edit) requantify(ctx context.Context, plan, before, old, oldBefore quota.Plan) (quota.Plan, error) {
	carried, err := e.inherit(ctx, old, oldBefore.Items)
	if err != nil {
		return plan, err
	}
	return e.inherit(ctx, plan, slices.Concat(timeline.Requantified(carried, old).Items, before.Items))
}

// inherit gives a plan the quantities of some items. Its other items get those of its agreed terms, or else of the catalogue.
func (e *edit) inherit(ctx context.Context, plan quota.Plan, items []quota.Item) (_ quota.Plan, err error) {
	var listed quota.Plan
	if plan.Version != plans.Latest {
		listed, err = e.plans.Get(ctx, plan.Name, plan.Version)
	}
	if err != nil && !errors.Is(err, plans.ErrNotFound) { // Assigned terms may name any version.
		return quota.Plan{}, err
	}
	return plan.WithQuantitiesOf(quota.Plan{Items: slices.Concat(items, plan.Agreed.Items, listed.Items)})
}
