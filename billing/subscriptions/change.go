package subscriptions

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Signup asks for a subscription. Only Account and Plan are required.
type Signup struct {
	Account string `json:"account"`
	// Plan names a plan of the catalogue. Staff may choose an older Version.
	Plan    string `json:"plan"`
	Version int    `json:"version,omitempty"`
	// Periods follow the calendar, unless Anchor is the first day of any one of
	// them, or Anniversary makes the first day after the trial the anchor.
	Anchor      period.Day `json:"anchor,omitzero"`
	Anniversary bool       `json:"anniversary,omitempty"`
	// Start lets staff begin the subscription later, or earlier. Past periods are then billed.
	Start   time.Time `json:"start,omitzero"`
	NoTrial bool      `json:"no_trial,omitempty"`
	// Quantities replace those that the plan's items start with.
	Quantities *quota.Quantities `json:"quantities,omitempty"`
	// Terms let staff agree other prices and limits than the plan's.
	Terms *quota.Terms `json:"terms,omitempty"`
	// PaidUntil lets staff take over a subscription whose fee and items were paid elsewhere.
	// It is the first day that is not paid, and the default Anchor.
	PaidUntil period.Day `json:"paid_until,omitzero"`
}

// Timing says when a change of plan or a cancellation takes effect.
type Timing string

// The timings. The zero Timing is Now.
const (
	Now         Timing = "now"
	AtPeriodEnd Timing = "period_end" // during a trial, at its end
)

func (t Timing) validate() error {
	if t != "" && t != Now && t != AtPeriodEnd {
		return fault.Invalid("When", "%.32q is not %s or %s", string(t), Now, AtPeriodEnd)
	}
	return nil
}

// Change asks for another plan.
type Change struct {
	Account string `json:"account"`
	// Plan and Version are as in Signup.
	Plan    string `json:"plan"`
	Version int    `json:"version,omitempty"`
	When    Timing `json:"when,omitempty"`
	// InvoiceNow bills the change at once, and not on the period's invoice. A
	// change to another interval always is.
	InvoiceNow bool `json:"invoice_now,omitempty"`
	// Quantities replace those that the account brings along from its present plan.
	Quantities *quota.Quantities `json:"quantities,omitempty"`
}

// Subscribe puts an account on a plan. Only its first subscription gets the
// plan's trial. Repeating the call returns the subscription as it stands.
// Like every change here, it takes PermissionManageBilling.
func (s *Service) Subscribe(ctx context.Context, actor accounts.Actor, signup Signup) (Subscription, error) {
	return s.edit(ctx, actor, signup.Account, func(e *edit) error {
		current := e.held()
		plan, err := e.choose(ctx, signup.Plan, signup.Version)
		switch {
		case err != nil || current.Name == plan.Name && current.Version == plan.Version:
			return err
		case !current.IsZero():
			return ErrSubscribed
		case e.Arrears != "" && !actor.Staff:
			return e.Arrears.Allow(quota.Use)
		}
		if signup.Terms != nil {
			plan, err = plan.WithTerms(*signup.Terms)
			if err := cmp.Or(actor.RequireStaff("agree terms"), err); err != nil {
				return err
			}
		}
		if plan, err = withQuantities(plan, signup.Quantities); err != nil {
			return err
		}
		if err := e.startAt(signup.Start); err != nil {
			return err
		}
		return e.begin(signup, plan)
	})
}

// ChangePlan moves a subscription to another plan, and withdraws any change or
// cancellation that was pending. A trial goes on until its end.
func (s *Service) ChangePlan(ctx context.Context, actor accounts.Actor, change Change) (Subscription, error) {
	return s.edit(ctx, actor, change.Account, func(e *edit) error {
		scheduled := e.skipToStart()
		if err := cmp.Or(e.allowRunning(), change.When.validate()); err != nil {
			return err
		}
		plan, err := e.chooseNext(ctx, change)
		if err != nil {
			return err
		}
		if scheduled {
			return e.amend(e.now, func(timeline.Phase) (quota.Plan, error) { return plan, nil })
		}
		e.moveTo(plan, change)
		return nil
	})
}

// Cancel ends a subscription. It is safe to repeat. One that has not started leaves no trace.
func (s *Service) Cancel(ctx context.Context, actor accounts.Actor, account string, when Timing) (Subscription, error) {
	return s.edit(ctx, actor, account, func(e *edit) error {
		e.cancel(e.ending(when))
		return when.validate()
	})
}

// Resume ends a pause, and withdraws a cancellation, pause or change of plan that is still pending.
func (s *Service) Resume(ctx context.Context, actor accounts.Actor, account string) (Subscription, error) {
	return s.edit(ctx, actor, account, func(e *edit) error {
		scheduled := e.skipToStart()
		switch err := e.allow(quota.FixBilling); {
		case err != nil || scheduled:
			return err
		case e.At(e.now).Paused:
			e.Replan(e.now, e.resumed(e.now))
		default:
			e.moveTo(e.At(e.now).Plan, Change{})
		}
		return nil
	})
}

// QuantityChange asks for other numbers of some seats or add-ons.
type QuantityChange struct {
	Account    string           `json:"account"`
	Quantities quota.Quantities `json:"quantities"`
	// When and InvoiceNow are as in Change.
	When       Timing `json:"when,omitempty"`
	InvoiceNow bool   `json:"invoice_now,omitempty"`
}

// SetQuantities changes those of the named items until they are set again. A pending
// cancellation stays, and so does a pending change of plan, which gets the quantities too.
func (s *Service) SetQuantities(ctx context.Context, actor accounts.Actor, change QuantityChange) (Subscription, error) {
	return s.edit(ctx, actor, change.Account, func(e *edit) error {
		scheduled := e.skipToStart()
		if err := cmp.Or(e.allowRunning(), change.When.validate()); err != nil {
			return err
		}
		if len(change.Quantities) == 0 {
			return fault.Invalid("Quantities", "must name an item")
		}
		wanted, err := e.held().WithQuantities(change.Quantities)
		if err != nil {
			return err
		}
		from, changes := e.now, !timeline.SamePlan(wanted, e.held())
		if !scheduled && (change.When == AtPeriodEnd || e.mustWait(wanted)) {
			from, changes = e.Period(e.now).End, false
		}
		wanted.Items = slices.DeleteFunc(wanted.Items, func(it quota.Item) bool { _, named := change.Quantities[it.Name]; return !named })
		err = e.amend(from, func(p timeline.Phase) (quota.Plan, error) { return p.Plan.WithQuantitiesOf(wanted) })
		if err == nil && changes && change.InvoiceNow {
			e.Phases[e.Index(from)].Cuts = true
		}
		return err
	})
}

// EndWithAccount is for billing.New alone. It cancels a closed account's
// subscription as of the instant of closing.
func (s *Service) EndWithAccount(ctx context.Context, _ seal.Own, account accounts.Account, by accounts.Actor) error {
	_, err := s.apply(ctx, by, account, func(e *edit) error {
		e.now = e.Present(account.ClosedAt)
		e.cancel(Now)
		return nil
	})
	return err
}

// cancelClosed is for an account that the first release closed, which left this to a job.
func (s *Service) cancelClosed(ctx context.Context, event accounts.AccountClosed) error {
	return s.store.Transact(ctx, event.Account, func(tx Store) error {
		account, err := s.With(tx).accounts.Get(ctx, event.Account)
		if err != nil || !account.Closed() {
			return err
		}
		return s.With(tx).EndWithAccount(ctx, seal.Own{}, account, event.By)
	})
}
