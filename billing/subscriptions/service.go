// Package subscriptions puts accounts on plans, and says what each may use.
//
// An account has at most one subscription at a time. Package invoicing bills it.
// Features and limits follow the account's plan history, so they also apply to
// an account that was given its plan by plans.Service.Assign alone.
//
// A method that takes an Actor decides whether that actor may call it. One that
// takes none trusts its caller.
package subscriptions

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/memo"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/standing"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

// The refusals of this package. Those of access and limits are package quota's.
var (
	ErrNotFound   = fault.New(fault.NotFound, "subscription_not_found", "the account has no subscription")
	ErrSubscribed = fault.New(fault.Conflict, "already_subscribed", "the account already has a subscription; change its plan instead")
	ErrRetired    = fault.New(fault.Conflict, "plan_retired", "the plan is retired, and takes no new subscribers")
	ErrNoTrial    = fault.New(fault.Conflict, "not_on_trial", "the subscription is not on trial")
)

// Config holds the settings of this workflow. The zero value works.
type Config struct {
	// ReserveFor is how long a reservation lasts. The default is 15 minutes.
	ReserveFor time.Duration
	// WatchEvery is how often usage that was recorded without Consume is compared
	// with its soft limit, to raise ThresholdReached. The default is an hour.
	WatchEvery time.Duration

	// DowngradeAtPeriodEnd makes a customer's change to cheaper terms wait for the period's end.
	DowngradeAtPeriodEnd bool
	// CancelAtPeriodEnd does the same for a customer's cancellation or pause.
	CancelAtPeriodEnd bool
	// WeighLimits takes included units and hard limits by days in a period that is not
	// spent on one plan throughout, and keeps a customer from starting them anew.
	WeighLimits bool
	// TrialStopsAtIncluded makes the included units a hard limit during a trial.
	TrialStopsAtIncluded bool
}

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Ledger   *ledger.Ledger
	Plans    *plans.Service
	Usage    *metering.Service
	Accounts *accounts.Service
	// InvoiceNow issues what a change of plan has made due at once.
	InvoiceNow func(ctx context.Context, account string)
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store    Store
	config   Config
	env      env.Env
	ledger   *ledger.Ledger
	plans    *plans.Service
	usage    *metering.Service
	accounts *accounts.Service
	holders  *memo.Cache[string, holder]
	// invoiceNow is nil inside a transaction, where a job does its work afterwards.
	invoiceNow func(ctx context.Context, account string)
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	err := cmp.Or(check.Default("ReserveFor", &config.ReserveFor, 15*time.Minute), check.Default("WatchEvery", &config.WatchEvery, time.Hour))
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, env: deps.Env, ledger: deps.Ledger, plans: deps.Plans, usage: deps.Usage,
		accounts: deps.Accounts, holders: &memo.Cache[string, holder]{}, invoiceNow: deps.InvoiceNow,
	}
	queue.Handle(s.env.Jobs, s.cancelClosed)
	s.env.Jobs.Every(config.WatchEvery, "subscriptions.watch_limits", s.watchLimits)
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store, bound.invoiceNow = tx, nil
	bound.ledger = s.ledger.With(tx.Ledger())
	bound.plans = s.plans.With(tx.Plans())
	bound.usage = s.usage.With(tx.Usage())
	bound.accounts = s.accounts.With(tx.Accounts())
	return &bound
}

// permitReading admits staff and every active member.
func (s *Service) permitReading(ctx context.Context, actor accounts.Actor, account string) error {
	if actor.Staff {
		return cmp.Or(check.ID("Actor", actor.ID), check.ID("Account", account))
	}
	_, err := s.accounts.VisibleUsage(ctx, actor, account, "")
	return err
}

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Ledger() ledger.Store
	Plans() plans.Store
	Usage() metering.Store
	Accounts() accounts.Store

	// Schedule returns the zero Schedule for an account that never subscribed.
	Schedule(ctx context.Context, account string) (timeline.Schedule, error)
	// PlansSince returns the account's history, from the assignment on that is in force at an instant.
	PlansSince(ctx context.Context, account string, at time.Time) (quota.History, error)
	// Schedules lists by account, after the given one.
	Schedules(ctx context.Context, after string, limit int) ([]timeline.Schedule, error)
	// SaveSchedule also gives the account's books a new revision.
	SaveSchedule(ctx context.Context, schedule timeline.Schedule) error
	// Due lists the accounts whose Schedule.DueAt is set and not after until, in order.
	Due(ctx context.Context, until time.Time, after string, limit int) ([]string, error)

	// Revision returns that of the account's books, or zero if it has none.
	Revision(ctx context.Context, account string) (int64, error)
	Standing(ctx context.Context, account string) (standing.Facts, error)
	// OpenBook creates a book if it is missing, and gives it a new revision.
	OpenBook(ctx context.Context, book ledger.BookID) error
}
