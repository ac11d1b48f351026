package subscriptions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Move asks to take all subscribers of a plan to one version of it.
type Move struct {
	Plan string `json:"plan"`
	// Version is the latest if left at zero.
	Version int `json:"version,omitempty"`
	// Preview returns the same answer, and changes nothing.
	Preview bool `json:"preview,omitempty"`
}

// Moved is what a Move does to one subscriber.
type Moved struct {
	Account string `json:"account"`
	// Version is the one that the account has now.
	Version int `json:"version"`
	// At is when it moves. It is zero for a subscriber who is left alone, and Skipped says why.
	At      time.Time  `json:"at,omitzero"`
	Skipped SkipReason `json:"skipped,omitempty"`
	// Fee and NewFee are the base fee and the items for an interval, before and after.
	Currency rating.Currency `json:"currency"`
	Fee      decimal.Decimal `json:"fee"`
	NewFee   decimal.Decimal `json:"new_fee"`
}

// SkipReason says why a Move leaves a subscriber alone.
type SkipReason string

// The reasons.
const (
	Cancelling    SkipReason = "cancelling"
	ChangingPlan  SkipReason = "changing_plan"
	AssignedTerms SkipReason = "assigned_terms" // Plans.Assign gave it terms that the catalogue lacks
	DoesNotFit    SkipReason = "does_not_fit"   // the version cannot take its currency or its agreed terms
)

// MoveSubscribers takes each subscriber of another version to the given one at the end of
// its period, with its quantities and agreed terms. A customer cannot withdraw that.
// One failure stops no other, and the call is safe to repeat. It is for staff.
func (s *Service) MoveSubscribers(ctx context.Context, actor accounts.Actor, move Move) (all []Moved, failed error) {
	if err := cmp.Or(actor.RequireStaff("move subscribers"), check.ID("Plan", move.Plan)); err != nil {
		return nil, err
	}
	target, err := s.plans.Get(ctx, move.Plan, move.Version)
	if err != nil {
		return nil, err
	}
	for request := (page.Request{Limit: page.MaxLimit}); ; {
		subs, err := s.List(ctx, actor, request)
		for _, sub := range subs.Items {
			if sub.Status == quota.Cancelled || sub.Plan.Name != target.Name || sub.Plan.Version == target.Version {
				continue
			}
			if moved, err := s.moveOne(ctx, actor, sub.Account, target, move.Preview); err != nil {
				failed = errors.Join(failed, fmt.Errorf("%s: %w", sub.Account, err))
			} else {
				all = append(all, moved)
			}
		}
		if request.After = subs.Next; err != nil || request.After == "" {
			return all, errors.Join(failed, err)
		}
	}
}

func (s *Service) moveOne(ctx context.Context, actor accounts.Actor, id string, target quota.Plan, preview bool) (moved Moved, _ error) {
	order := func(e *edit) (err error) {
		moved, err = e.orderMove(ctx, target)
		return err
	}
	if !preview {
		_, err := s.edit(ctx, actor, id, order)
		return moved, err
	}
	account, err := s.accounts.Get(ctx, id)
	if err != nil {
		return moved, err
	}
	e, err := s.openEdit(ctx, actor, account)
	if err == nil {
		err = order(&e)
	}
	return moved, err
}

func (e *edit) orderMove(ctx context.Context, target quota.Plan) (Moved, error) {
	sub := subscriptionOf(e.Schedule, e.now)
	moved := Moved{Account: e.account.ID, Version: sub.Plan.Version, Currency: e.account.Currency, Fee: sub.Plan.Fee(), NewFee: sub.Plan.Fee()}
	listed, err := e.plans.Get(ctx, sub.Plan.Name, sub.Plan.Version)
	if err != nil && !errors.Is(err, plans.ErrNotFound) {
		return moved, err
	}
	listed, _ = listed.Carrying(sub.Plan) // What cannot carry them differs too.
	at := cmp.Or(e.Start(e.now), sub.Period.End, sub.ResumesAt, e.now)
	coming := e.Last(at).Plan
	// An earlier move gives way to this one.
	isMove := func(order timeline.Order) bool { return order.Terms == nil }
	ordered := slices.ContainsFunc(e.Orders, isMove)
	next, misfit := target.Carrying(coming)
	moving := *e
	misfit = cmp.Or(misfit, e.checkCurrency(target), moving.reissue(ctx, at, target.Name, target.Carrying))
	if plan := moving.At(at).Plan; !plan.IsZero() {
		next = plan
	}
	switch {
	case !sub.EndsAt.IsZero():
		moved.Skipped = Cancelling
	case coming.Name != target.Name || sub.Plan.Name != target.Name || coming.Version != sub.Plan.Version && !ordered:
		moved.Skipped = ChangingPlan
	case !timeline.SamePlan(listed, sub.Plan):
		moved.Skipped = AssignedTerms
	case misfit != nil:
		moved.Skipped = DoesNotFit
	default:
		moved.At, moved.NewFee, e.Phases = at, next.Fee(), moving.Phases
		if e.dropOrders(isMove); e.At(e.now).Paused {
			at = e.now // It may resume sooner.
		}
		e.Orders = append(e.Orders, timeline.Order{From: at, Plan: target.Name, Version: target.Version, Replaces: sub.Plan.Version})
		e.sortOrders()
	}
	return moved, nil
}
