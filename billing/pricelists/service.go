// Package pricelists keeps the versions of a carrier's price lists: one for SMS,
// one for outbound calls, one for inbound calls, and one of what numbers pay to receive.
//
// A version comes from a CSV file or from the carrier's API. Its retail prices
// are fixed when it is stored and it never changes, so a past message or call
// can always be rated by the list of its day.
package pricelists

import (
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// The refusals of this package. A list that is missing is deck.ErrNoList.
var (
	ErrCurrency    = fault.New(fault.Conflict, "price_list_currency", "the price list is in another currency")
	ErrImplausible = fault.New(fault.Unavailable, "price_list_implausible", "the carrier's prices are implausible")
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env     env.Env
	Carrier providers.Carrier // nil if the host set none
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store         Store
	config        Config
	env           env.Env
	parsed        *cache
	carrier       providers.CarrierPriceSource
	inTransaction bool
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{store: store, config: config, env: deps.Env, parsed: &cache{}}
	s.carrier, _ = deps.Carrier.(providers.CarrierPriceSource)
	if config.AutoRefresh && s.carrier != nil {
		deps.Env.Jobs.Every(config.RefreshEvery, "pricelists.refresh", s.refreshOnSchedule)
	}
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction. It
// refuses Refresh with providers.ErrInTransaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store, bound.inTransaction = tx, true
	return &bound
}
