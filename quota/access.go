package quota

import (
	"fmt"
	"slices"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// Status is the state of a subscription.
type Status string

// The statuses of a subscription.
const (
	Trialing      Status = "trialing"
	Active        Status = "active"
	PastDue       Status = "past_due"
	PaymentFailed Status = "payment_failed"
	Suspended     Status = "suspended"
	Cancelled     Status = "cancelled"
	Paused        Status = "paused"
	Scheduled     Status = "scheduled" // it starts in the future
)

// Action is something that a customer asks to do.
type Action string

// The actions, from the one that is lost first to the one that never is.
const (
	Use        Action = "use"         // consume a feature or change data
	Read       Action = "read"        // look at data
	FixBilling Action = "fix_billing" // change the card, the plan or billing details
	Pay        Action = "pay"         // pay what is owed
)

// The refusals of access.
var (
	ErrPastDue         = fault.New(fault.Forbidden, "subscription_past_due", "the subscription is past due")
	ErrPaymentFailed   = fault.New(fault.Forbidden, "subscription_payment_failed", "the subscription's payment failed")
	ErrSuspended       = fault.New(fault.Forbidden, "subscription_suspended", "the subscription is suspended")
	ErrCancelled       = fault.New(fault.Forbidden, "subscription_cancelled", "the subscription is cancelled")
	ErrNotRunning      = fault.New(fault.Forbidden, "subscription_not_running", "the subscription is paused, or has not started")
	ErrPremiumRequired = fault.New(fault.Forbidden, "paid_plan_required", "the feature needs a paid plan")
	ErrNotInPlan       = fault.New(fault.Forbidden, "feature_not_in_plan", "the plan does not include the feature")
)

// restrictions has the statuses that take something away: the first action that each still allows, and its refusal.
var restrictions = map[Status]struct {
	first   Action
	refusal error
}{
	PastDue: {Read, ErrPastDue}, PaymentFailed: {Read, ErrPaymentFailed}, Paused: {Read, ErrNotRunning}, Scheduled: {Read, ErrNotRunning},
	Suspended: {Pay, ErrSuspended}, Cancelled: {Pay, ErrCancelled},
}

// Allow returns nil if a subscription in status s may do action, and otherwise
// the error that names the status.
func (s Status) Allow(action Action) error {
	actions := []Action{Use, Read, FixBilling, Pay}
	switch restriction, restricted := restrictions[s]; {
	case !slices.Contains(actions, action):
		return fault.Invalid("Action", "%.32q is not use, read, fix_billing or pay", string(action))
	case !restricted && s != Trialing && s != Active:
		return fault.Invalid("Status", "%.32q is not a status of a subscription", string(s))
	case slices.Index(actions, action) < slices.Index(actions, restriction.first):
		return restriction.refusal
	}
	return nil
}

// Entitled returns nil if a subscription to plan may use a feature. The status
// must allow it, a premium feature needs a paid plan (a trial of one will do),
// and the plan must have the feature switched on.
func (c Config) Entitled(plan Plan, status Status, feature string) error {
	if err := status.Allow(Use); err != nil {
		return err
	}
	if slices.Contains(c.Premium, feature) && !plan.IsPaid() {
		return fmt.Errorf("%w: %s", ErrPremiumRequired, feature)
	}
	if _, on := plan.Feature(feature); !on {
		return fmt.Errorf("%w: %.255s", ErrNotInPlan, feature)
	}
	return nil
}
