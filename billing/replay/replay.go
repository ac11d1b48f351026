// Package replay tries a price before it is set. It prices the recorded usage of past
// months twice, under the plans that were held and under a candidate, and stores nothing.
//
// A host calls billing.Client.Simulate. It has no arithmetic of its own: the amounts
// come from the functions that invoices and wallets use, and from the overage desk.
package replay

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Deps is what billing.Client.Simulate passes to Run.
type Deps struct {
	Env      env.Env
	Accounts *accounts.Service
	Invoices *invoicing.Service
	Plans    *plans.Service
	Usage    *metering.Service
	Desk     *overagedesk.Service
}

// run is one replay under way.
type run struct {
	Deps
	Request
	currency rating.Currency
	// accounts are those that held a replaced plan.
	accounts map[string]*account
	held     map[string]quota.History
	windows  map[string]period.Window
}

// Run is for billing.Client.Simulate alone.
func Run(ctx context.Context, deps Deps, request Request) (Result, error) {
	request.To = cmp.Or(request.To, request.From)
	if err := request.validate(deps.Env); err != nil {
		return Result{}, err
	}
	r := &run{Deps: deps, Request: request, currency: cmp.Or(request.Plan.Currency, deps.Env.Currency)}
	r.accounts, r.held, r.windows = map[string]*account{}, map[string]quota.History{}, map[string]period.Window{}
	histories, err := r.Desk.Histories(ctx, seal.Own{})
	if err == nil {
		err = r.checkNames(ctx, histories)
	}
	for id, history := range histories {
		if err == nil && cmp.Or(r.Account, id) == id {
			err = r.addAccount(ctx, id, history)
		}
	}
	for month := r.From; err == nil && !r.To.Before(month); month = month.Add(1) {
		err = r.addOverage(ctx, month)
	}
	if err == nil {
		err = r.Desk.Costs(ctx, seal.Own{}, r.held, r.windows, func(id string, used overage.Totals) {
			r.accounts[id].add(Amounts{Cost: used.RealCost, Uncosted: used.FallbackCount})
		})
	}
	if err != nil {
		return Result{}, err
	}
	return r.result(), nil
}

// checkNames refuses a misspelt name, which would otherwise read as no difference.
func (r *run) checkNames(ctx context.Context, histories map[string]quota.History) error {
	held := r.Replaces == ""
	for _, history := range histories {
		held = held || slices.ContainsFunc(history, func(a quota.Assignment) bool { return r.replaces(a.Plan) })
	}
	if !held {
		if _, err := r.Plans.Get(ctx, r.Replaces, plans.Latest); errors.Is(err, plans.ErrNotFound) {
			return fault.Invalid("Replaces", "no account has had a plan named %q, and the catalogue has none", r.Replaces)
		} else if err != nil {
			return err
		}
	}
	if _, known := histories[r.Account]; known || r.Account == "" {
		return nil
	}
	_, err := r.Accounts.Get(ctx, r.Account)
	if errors.Is(err, accounts.ErrNotFound) {
		return fault.Invalid("Account", "there is no account %q", r.Account)
	}
	return err
}

func (r *run) months(zone *time.Location) period.Window {
	return period.Window{Start: r.From.Window(zone).Start, End: r.To.Window(zone).End}
}

func (r *run) replaces(plan quota.Plan) bool {
	return !plan.IsZero() && cmp.Or(r.Replaces, plan.Name) == plan.Name
}

// addAccount adds an account that held a replaced plan, with all that its wallet and its invoices would bill.
func (r *run) addAccount(ctx context.Context, id string, history quota.History) error {
	details, err := r.Accounts.Get(ctx, id)
	// The desk also bills accounts that were never created.
	if errors.Is(err, accounts.ErrNotFound) {
		details, err = accounts.Account{ID: id, Currency: r.Env.Currency}, nil
	}
	if err != nil {
		return err
	}
	subscribed, err := r.Invoices.Replayable(ctx, seal.Own{}, details)
	if err != nil {
		return err
	}
	zone := r.Env.Zone
	if last := subscribed.Last(r.months(zone).End); !last.Plan.IsZero() {
		zone = last.Location()
	}
	held := slices.Concat(plansIn(historyOf(subscribed.Phases), r.months(zone)), plansIn(history, r.months(r.Env.Zone)))
	if !slices.ContainsFunc(held, r.replaces) {
		return nil
	}
	a := &account{run: r, details: details, window: r.months(zone), history: history, row: Row{Account: id}}
	r.accounts[id], r.held[id], r.windows[id] = a, history, a.window
	for _, plan := range held {
		if !slices.Contains(a.row.Plans, plan.Name) {
			a.row.Plans = append(a.row.Plans, plan.Name)
		}
		a.requireCurrency("its plan "+plan.Name, cmp.Or(plan.Currency, details.Currency))
	}
	for _, assignment := range history {
		a.tried = append(a.tried, quota.Assignment{From: assignment.From, Plan: a.swap(assignment.Plan)})
	}
	if err := a.addMeters(ctx, held); err != nil {
		return err
	}
	assigned := unsubscribed(history, subscribed, details.ClosedAt, zone)
	then, thenErr := a.accrued(r.Invoices.UsageFor(ctx, seal.Own{}, details), subscribed.Phases, assigned)
	now, nowErr := a.accrued(r.Invoices.UsageFor(ctx, seal.Own{}, details, a.leavesWallet...), a.swapAll(subscribed.Phases), a.swapAll(assigned))
	a.add(Amounts{Then: then, Now: now})
	return cmp.Or(thenErr, nowErr)
}

func (r *run) addOverage(ctx context.Context, month period.Month) error {
	tried := map[string]quota.History{}
	for id, a := range r.accounts {
		if slices.ContainsFunc(plansIn(a.history, month.Window(r.Env.Zone)), r.replaces) {
			tried[id] = a.tried
		}
	}
	return r.Desk.Replay(ctx, seal.Own{}, month, r.held, tried, func(id string, then, now overage.Statement) {
		a := r.accounts[id]
		if !then.Amount.IsZero() || !now.Amount.IsZero() {
			a.requireCurrency("its overage", then.Currency)
		}
		a.add(Amounts{Then: then.Amount, Now: now.Amount})
	})
}

func (r *run) result() Result {
	result := Result{From: r.From, To: r.To, Currency: r.currency, Rows: []Row{}, Skipped: []Skipped{}}
	for _, id := range slices.Sorted(maps.Keys(r.accounts)) {
		if a := r.accounts[id]; a.skipped != "" {
			result.Skipped = append(result.Skipped, Skipped{Account: id, Reason: a.skipped})
		} else {
			result.Rows, result.Total = append(result.Rows, a.row), result.Total.plus(a.row.Amounts)
		}
	}
	return result
}
