// Package funding fills wallets through a payment provider: top-ups on its
// hosted page, auto top-up from a saved card, refunds and disputes. It is also
// the one inbox of the provider's webhook, and keeps each account's customer and
// card for the workflows that charge them.
//
// A wallet moves only on the provider's word. An event says no more than what to
// look at: the service reads the present state and posts what the books lack, so
// the order and number of events do not matter.
package funding

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Payments providers.PaymentProvider // not read, since Env has all processors
	Ledger   *ledger.Ledger
	Accounts *accounts.Service
	Wallets  *wallets.Service
	// Quote and Invoice reach package invoicing, which builds on this one.
	Quote   func(context.Context, accounts.Account, decimal.Decimal) (*invoice.Invoice, error)
	Invoice func(context.Context, Store, *Order, decimal.Decimal, func(invoicedata.TopUpTax) error) error
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store    Store
	config   Config
	deps     Deps
	env      env.Env
	accounts *accounts.Service
	wallets  *wallets.Service
	routes   *sync.Map // what Route was given, by purpose
	// processors may be called only if online returns nil.
	processors    payments.Processors
	inTransaction bool
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, deps: deps, env: deps.Env,
		accounts: deps.Accounts, wallets: deps.Wallets, routes: &sync.Map{}, processors: deps.Env.Processors,
	}
	if len(s.processors) == 0 {
		return s, nil
	}
	if !payments.AnyHas[providers.PaymentPromotions](s.processors) && config.Reward.isSet() {
		return nil, fault.Invalid("Reward", "needs a payment provider that has promotions")
	}
	r := deps.Env.Jobs
	queue.Handle(r, s.retryKept)
	queue.Handle(r, s.finishCustomer)
	queue.Handle(r, s.onCardCheck)
	queue.Handle(r, s.welcomeLentCard)
	queue.Handle(r, s.onChargeRejected)
	queue.Handle(r, s.onRefillDue)
	queue.Handle(r, s.onRewardDue)
	queue.Handle(r, s.onAccountUpdated)
	queue.Handle(r, s.onAccountClosed)
	queue.Handle(r, s.onAccountErased)
	r.Every(time.Minute, "funding.reconcile", s.reconcileDue)
	r.Every(day, "funding.forget_events", s.forgetOldEvents)
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction. It
// refuses with providers.ErrInTransaction whatever would have to call the provider.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.accounts = s.accounts.With(tx.Accounts())
	bound.wallets = s.wallets.With(tx.Wallets())
	bound.inTransaction = true
	return &bound
}

// online reports why the provider cannot be called, if it cannot.
func (s *Service) online() error { return s.processors.Online(s.inTransaction) }

// permitOnline admits an actor to an operation that manages billing at the provider.
func (s *Service) permitOnline(ctx context.Context, actor accounts.Actor, account string) (accounts.Account, error) {
	found, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling)
	return found, cmp.Or(err, s.online())
}

// txn is the work on one account under its lock. What is changed in profile,
// and the jobs that are queued, are written when it ends.
type txn struct {
	*Service
	account accounts.Account
	profile Profile
	now     time.Time
	queued  []queue.Job
}

func (s *Service) transact(ctx context.Context, account string, fn func(t *txn) error) error {
	return s.store.Transact(ctx, account, func(tx Store) (err error) {
		t := &txn{Service: s.With(tx), now: s.env.Now()}
		if t.account, err = t.accounts.Get(ctx, account); err != nil {
			return err
		}
		if t.profile, err = tx.Profile(ctx, account); err != nil {
			return err
		}
		if t.profile.Processor != t.account.Processor { // Staff have moved the account.
			t.profile = t.profile.at(t.account.Processor)
			if err := t.stopWithoutCard(ctx); err != nil {
				return err
			}
		}
		if err := fn(t); err != nil {
			return err
		}
		if err := tx.SaveProfile(ctx, account, t.profile); err != nil || len(t.queued) == 0 {
			return err
		}
		return tx.Jobs().Enqueue(ctx, t.queued...)
	})
}

// manage is transact for an actor who must have PermissionManageBilling.
func (s *Service) manage(ctx context.Context, actor accounts.Actor, account string, fn func(t *txn) error) error {
	if _, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling); err != nil {
		return err
	}
	return s.transact(ctx, account, fn)
}

func (t *txn) queue(task queue.Task) {
	t.queued = append(t.queued, queue.Job{Account: t.account.ID, Task: task})
}
