// Package sms sends and receives text messages through a carrier, and bills them.
//
// A send reserves its price, calls the carrier, and is charged once accepted. It
// never goes twice under one key, and a lost answer is made good from the
// carrier's callbacks and its log. Those may come in any order and any number
// of times, and end in the same balance.
package sms

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env           env.Env
	Carrier       providers.Carrier // nil if the host set none
	Ledger        *ledger.Ledger
	Plans         *plans.Service
	Usage         *metering.Service
	Accounts      *accounts.Service
	Wallets       *wallets.Service
	Subscriptions *subscriptions.Service
	PriceLists    *pricelists.Service
	Numbers       *numbers.Service
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store         Store
	inTransaction bool
	config        Config
	env           env.Env
	carrier       providers.Carrier
	plans         *plans.Service
	usage         *metering.Service
	accounts      *accounts.Service
	wallets       *wallets.Service
	subscriptions *subscriptions.Service
	prices        *pricelists.Service
	numbers       *numbers.Service
}

var _ providers.MessageReceiver = (*Service)(nil)

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, env: deps.Env, carrier: deps.Carrier,
		plans: deps.Plans, usage: deps.Usage, accounts: deps.Accounts, wallets: deps.Wallets,
		subscriptions: deps.Subscriptions, prices: deps.PriceLists, numbers: deps.Numbers,
	}
	queue.Handle(deps.Env.Jobs, s.erase)
	queue.Handle(deps.Env.Jobs, s.sendAutoReply)
	if s.carrier != nil {
		deps.Env.Jobs.Every(time.Minute, "sms.check", s.checkDue)
		deps.Env.Jobs.Every(5*time.Minute, "sms.sync", s.syncDue)
	}
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction. It
// refuses Send and Sync, which call the carrier, with providers.ErrInTransaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store, bound.inTransaction = tx, true
	bound.plans = s.plans.With(tx.Plans())
	bound.usage = s.usage.With(tx.Usage())
	bound.accounts = s.accounts.With(tx.Accounts())
	bound.wallets = s.wallets.With(tx.Wallets())
	bound.subscriptions = s.subscriptions.With(tx.Subscriptions())
	bound.prices = s.prices.With(tx.PriceLists())
	bound.numbers = s.numbers.With(tx.Numbers())
	return &bound
}

// locked runs fn alone with the account, in one transaction.
func (s *Service) locked(ctx context.Context, account string, fn func(tx *Service) error) error {
	return s.store.Transact(ctx, account, func(tx Store) error { return fn(s.With(tx)) })
}

// change runs fn on a message as it stands under the account's lock, and
// returns it as fn left it. Saving is up to fn.
func (s *Service) change(ctx context.Context, account, id string, fn func(tx *Service, m *Stored) error) (m Stored, err error) {
	err = s.locked(ctx, account, func(tx *Service) error {
		var found bool
		if m, found, err = tx.store.Message(ctx, account, id); err != nil || !found {
			return cmp.Or(err, ErrNotFound)
		}
		return fn(tx, &m)
	})
	return m, err
}

func (s *Service) online() error { return carriers.Online(s.carrier, s.inTransaction) }

func (s *Service) enqueue(ctx context.Context, account string, task queue.Task) error {
	return s.store.Jobs().Enqueue(ctx, queue.Job{Account: account, Task: task})
}

func (s *Service) erase(ctx context.Context, e accounts.AccountErased) error {
	return s.locked(ctx, e.Account, func(tx *Service) error { return tx.store.Erase(ctx, e.Account) })
}

// The refusals of this package. It also passes on those of packages accounts,
// numbers, pricelists, quota, ledger, deck and providers.
var (
	ErrNotFound     = fault.New(fault.NotFound, "message_not_found", "there is no such message")
	ErrDestination  = fault.New(fault.Forbidden, "destination_not_allowed", "messages to this country are not allowed")
	ErrNotOverdrawn = fault.New(fault.Conflict, "wallet_not_overdrawn", "the wallet is not below zero")
	ErrReminded     = fault.New(fault.Conflict, "reminded_recently", "the account was reminded a short while ago")
)

// refused reports whether err is an answer, and not a fault that a retry may mend.
func refused(err error) bool {
	class, _ := fault.Classify(err)
	return class != fault.Internal && class != fault.Unavailable
}
