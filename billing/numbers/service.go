// Package numbers sells phone numbers and verifies caller IDs. It also answers
// whose a number is, and what an account may send from and call with.
//
// A number is paid for by a monthly subscription at the payment provider, and
// bought from the carrier only once that is paid. Every step is stored before a
// provider is asked to take it, so that recurring work can finish what a crash
// or a lost webhook left undone.
package numbers

import (
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Payments providers.PaymentProvider // not read, since Env has all processors
	Carrier  providers.Carrier         // nil if the host set none
	Ledger   *ledger.Ledger
	Accounts *accounts.Service
	Funding  *funding.Service
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store    Store
	config   Config
	env      env.Env
	ledger   *ledger.Ledger
	accounts *accounts.Service
	funding  *funding.Service
	// The providers may be called only if online returns nil.
	processors    payments.Processors
	carrier       providers.Carrier
	verifier      providers.CallerIDVerifier // nil if the carrier is none
	inTransaction bool
}

// recurring returns what follows the subscriptions at a processor.
func (s *Service) recurring(name providers.ProcessorName) (providers.PaymentSubscriptions, error) {
	return payments.As[providers.PaymentSubscriptions](s.processors, name)
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, env: deps.Env, ledger: deps.Ledger, accounts: deps.Accounts, funding: deps.Funding,
		carrier: deps.Carrier, processors: deps.Env.Processors,
	}
	s.verifier, _ = deps.Carrier.(providers.CallerIDVerifier)
	s.register(deps.Env.Jobs)
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction. It
// refuses with providers.ErrInTransaction whatever would have to call a provider.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.ledger = s.ledger.With(tx.Ledger())
	bound.accounts = s.accounts.With(tx.Accounts())
	bound.funding = s.funding.With(tx.Funding())
	bound.inTransaction = true
	return &bound
}

// online reports why the carrier cannot be called, if it cannot.
func (s *Service) online() error { return carriers.Online(s.carrier, s.inTransaction) }
