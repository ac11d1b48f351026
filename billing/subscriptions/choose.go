package subscriptions

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/quota"
)

// choose returns a plan of the catalogue that the actor may give the account.
func (e *edit) choose(ctx context.Context, name string, version int) (quota.Plan, error) {
	if err := check.ID("Plan", name); err != nil {
		return quota.Plan{}, err
	}
	if version != plans.Latest {
		if err := e.actor.RequireStaff("choose the version of a plan"); err != nil {
			return quota.Plan{}, err
		}
	}
	plan, err := e.plans.Get(ctx, name, plans.Latest)
	switch held := e.held(); {
	case err != nil:
		return quota.Plan{}, err
	case plan.Visibility == "":
	case held.Name == name && !e.actor.Staff:
		// The account keeps its version, since a later one may be meant for someone else.
		return held, nil
	case !e.actor.Staff:
		return e.plans.GetOffered(ctx, name, version)
	case plan.Visibility == quota.Retired && held.Name != name:
		return quota.Plan{}, fmt.Errorf("%w: %q", ErrRetired, name)
	}
	if version != plans.Latest {
		plan, err = e.plans.Get(ctx, name, version)
	}
	return plan, cmp.Or(err, e.checkCurrency(plan))
}

func (e *edit) checkCurrency(plan quota.Plan) error {
	if plan.Currency != "" && plan.Currency != e.account.Currency {
		return fault.Invalid("Plan", "is in %s, but the account is in %s", plan.Currency, e.account.Currency)
	}
	return nil
}

// chooseNext returns the plan of a change, with what the account brings along.
func (e *edit) chooseNext(ctx context.Context, change Change) (quota.Plan, error) {
	plan, err := e.choose(ctx, change.Plan, change.Version)
	if err != nil {
		return quota.Plan{}, err
	}
	if plan, err = plan.Carrying(e.held()); err != nil {
		return quota.Plan{}, fault.Invalid("Plan", "cannot take what the account brings along: %v", err)
	}
	return withQuantities(plan, change.Quantities)
}

func withQuantities(plan quota.Plan, quantities *quota.Quantities) (quota.Plan, error) {
	if quantities == nil {
		return plan, nil
	}
	return plan.WithQuantities(*quantities)
}
