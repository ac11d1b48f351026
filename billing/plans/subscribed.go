package plans

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// FollowSchedule is for package subscriptions, which holds the account's lock. It
// makes the plan history agree with a schedule from an instant on.
func (s *Service) FollowSchedule(ctx context.Context, _ seal.Own, schedule timeline.Schedule, from time.Time) error {
	var assignments []Assignment
	for _, phase := range schedule.Phases {
		if !phase.From.Before(from) {
			assignments = append(assignments, Assignment{Account: schedule.Account, From: phase.From, Plan: phase.Plan})
		}
	}
	sorted, err := s.prepare(assignments)
	if err != nil {
		return err
	}
	if err := s.store.Unassign(ctx, schedule.Account, from); err != nil {
		return err
	}
	if err := s.assignChecked(ctx, schedule.Account, sorted); err != nil || !schedule.HasCredits() {
		return err
	}
	return s.onSchedule(ctx, s.store, schedule.Account)
}

// applyToSubscription gives an account's subscription the terms of assignments that
// were just stored, or refuses them.
func (s *Service) applyToSubscription(ctx context.Context, account string, assignments []Assignment) error {
	schedule, currency, err := s.store.Subscription(ctx, account)
	for _, a := range assignments {
		err = cmp.Or(err, s.checkFits(a, schedule, currency))
	}
	if err != nil || len(schedule.Phases) == 0 {
		return err
	}
	if err := s.outlast(ctx, schedule, assignments); err != nil {
		return err
	}
	history, err := s.History(ctx, account)
	if err != nil || !schedule.Follow(history, currency) {
		return err
	}
	if err := s.store.SaveSchedule(ctx, schedule); err != nil {
		return err
	}
	return s.onSchedule(ctx, s.store, account)
}

// checkFits refuses terms that could not take the place of a subscription's. Each
// phase begins with an assignment of its own, so no other phase is affected.
func (s *Service) checkFits(a Assignment, schedule timeline.Schedule, currency rating.Currency) error {
	subscribed, next := schedule.At(a.From).Plan, schedule.Index(a.From)+1
	// What was invoiced stays as it is, so there only a second way of billing matters.
	invoiced := next < len(schedule.Phases) && next <= schedule.Billed.Phase
	for _, feature := range subscribed.Features {
		from, to := s.rules.Way(subscribed, feature.Name), s.rules.Way(a.Plan, feature.Name)
		if from != to && from != quota.NotBilled && (to != quota.NotBilled || !invoiced) {
			return fmt.Errorf("%w: the subscription of %s bills %s by %s; change its plan instead", ErrBilledTwice, a.Account, feature.Name, from)
		}
	}
	switch {
	case subscribed.IsZero() && !a.Plan.Credits.IsZero():
		return fault.Invalid("Plan.Credits", "need a subscription, and %s has none at that time", a.Account)
	case subscribed.IsZero() || invoiced:
	case a.Plan.IsZero():
		return fault.Invalid("Plan", "is required while %s has a subscription; cancel that instead", a.Account)
	case cmp.Or(a.Plan.Currency, currency) != currency:
		return fault.Invalid("Plan", "is in %s, but the subscription of %s is in %s", a.Plan.Currency, a.Account, currency)
	}
	return nil
}

// outlast carries assigned terms past the phases that are no change of plan, where the
// replaced plan would otherwise return. The assignments are latest first.
func (s *Service) outlast(ctx context.Context, schedule timeline.Schedule, assignments []Assignment) error {
	for i, a := range assignments {
		plan, replaced := a.Plan, schedule.At(a.From).Plan
		for _, phase := range schedule.Continuing(a.From) {
			if i > 0 && !phase.From.Before(assignments[i-1].From) {
				break
			}
			var err error
			if plan, err = plan.WithQuantitiesOf(timeline.Requantified(replaced, phase.Plan)); err != nil {
				return err
			}
			if err := s.store.Assign(ctx, a.Account, quota.Assignment{From: phase.From, Plan: plan}); err != nil {
				return err
			}
			replaced = phase.Plan
		}
	}
	return nil
}
