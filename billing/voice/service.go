// Package voice admits calls and bills them.
//
// Admission grants a call a time limit and holds what that can cost. The first
// report of its end settles it at the list's price, and the carrier's own record
// then corrects that once. Reports may come in any order, twice or never, and
// the balance ends the same.
package voice

import (
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env           env.Env
	Carrier       providers.Carrier // nil if the host set none
	Plans         *plans.Service
	Usage         *metering.Service
	Accounts      *accounts.Service
	Wallets       *wallets.Service
	Funding       *funding.Service
	Subscriptions *subscriptions.Service
	PriceLists    *pricelists.Service
	Numbers       *numbers.Service
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store         Store
	config        Config
	env           env.Env
	carrier       providers.CallCarrier
	usage         *metering.Service
	accounts      *accounts.Service
	wallets       *wallets.Service
	funding       *funding.Service
	subscriptions *subscriptions.Service
	prices        *pricelists.Service
	numbers       *numbers.Service
}

var _ providers.CallReceiver = (*Service)(nil)

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, env: deps.Env,
		usage: deps.Usage, accounts: deps.Accounts, wallets: deps.Wallets, funding: deps.Funding,
		subscriptions: deps.Subscriptions, prices: deps.PriceLists, numbers: deps.Numbers,
	}
	s.carrier, _ = deps.Carrier.(providers.CallCarrier)
	queue.Handle(deps.Env.Jobs, s.erase)
	if s.carrier != nil {
		queue.Handle(deps.Env.Jobs, s.recoverCall)
		queue.Handle(deps.Env.Jobs, s.priceCall)
	}
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.usage = s.usage.With(tx.Usage())
	bound.accounts = s.accounts.With(tx.Accounts())
	bound.wallets = s.wallets.With(tx.Wallets())
	bound.funding = s.funding.With(tx.Funding())
	bound.subscriptions = s.subscriptions.With(tx.Subscriptions())
	bound.prices = s.prices.With(tx.PriceLists())
	bound.numbers = s.numbers.With(tx.Numbers())
	return &bound
}

// DialerToken returns the token with which a member's dialer places and takes
// an account's calls. It takes accounts.PermissionSend, which each call checks
// again. Staff have no dialer.
func (s *Service) DialerToken(ctx context.Context, actor accounts.Actor, account string) (string, error) {
	if actor.Staff {
		return "", fmt.Errorf("%w: only a member can have a dialer", accounts.ErrForbidden)
	}
	if _, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionSend); err != nil {
		return "", err
	}
	if s.carrier == nil {
		return "", providers.ErrNoCarrier
	}
	return s.carrier.DialerToken(providers.DialerUser{Account: account, User: actor.ID}, s.config.TokenLifetime)
}

// change calls fn with a call as it stands under the account's lock, and stores
// it if fn reports a change.
func (s *Service) change(ctx context.Context, account, id string, fn func(tx *Service, c *Stored) (changed bool, err error)) error {
	return s.store.Transact(ctx, account, func(tx Store) error {
		c, found, err := tx.Call(ctx, account, id)
		if err != nil || !found {
			return err
		}
		if changed, err := fn(s.With(tx), &c); err != nil || !changed {
			return err
		}
		return tx.UpdateCall(ctx, c)
	})
}

func (s *Service) enqueue(ctx context.Context, c Call, task queue.Task, at time.Time) error {
	return s.store.Jobs().Enqueue(ctx, queue.Job{Account: c.Account, Task: task, RunAt: at})
}

func (s *Service) erase(ctx context.Context, e accounts.AccountErased) error {
	return s.store.Transact(ctx, e.Account, func(tx Store) error { return tx.EraseCalls(ctx, e.Account) })
}

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Plans() plans.Store
	Usage() metering.Store
	Accounts() accounts.Store
	Wallets() wallets.Store
	Funding() funding.Store
	Subscriptions() subscriptions.Store
	PriceLists() pricelists.Store
	Numbers() numbers.Store

	// InsertCall stores a new call. Its ID must be new among all accounts.
	InsertCall(ctx context.Context, call Stored) error
	UpdateCall(ctx context.Context, call Stored) error
	Call(ctx context.Context, account, id string) (call Stored, found bool, err error)
	// AccountOfCall says whose call has an ID.
	AccountOfCall(ctx context.Context, id string) (account string, found bool, err error)
	// Calls lists calls by At and ID, descending, after one unless that is zero.
	Calls(ctx context.Context, filter Filter, after Call, limit int) ([]Call, error)
	// CallGroups covers the completed calls that wallets paid for. It returns all
	// groups of the first limit keys past after, in order of account, country and currency.
	CallGroups(ctx context.Context, query MarginFilter, after MarginKey, limit int) ([]Group, error)
	// EraseCalls empties From, To and Rung of an account's calls.
	EraseCalls(ctx context.Context, account string) error
}

// Stored is a call with what settling it takes.
type Stored struct {
	Call
	Meter string
	// Rate is the one that admitted the call, whatever the list says by now.
	Rate      rating.CallRate
	SettledAt time.Time
	// Booked is set once the call has its usage event, and a wallet its charge.
	Booked bool
}

// Group counts calls that have the same amount and cost, so that no store adds amounts.
type Group struct {
	MarginKey
	Amount, Cost   decimal.Decimal
	CostSource     PriceSource
	Calls, Seconds int64
}
