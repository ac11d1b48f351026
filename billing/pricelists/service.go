// Package pricelists keeps the versions of a carrier's price lists: one for SMS,
// one for outbound calls, one for inbound calls, and one of what numbers pay to receive.
//
// A version comes from a CSV file or from the carrier's API. Its retail prices
// are fixed when it is stored and it never changes, so a past message or call
// can always be rated by the list of its day.
package pricelists

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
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

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue

	AddVersion(ctx context.Context, version Version, content []byte) error
	// InForce returns the version with the latest Effective that is not after
	// at, and among several the one with the highest Number.
	InForce(ctx context.Context, kind Kind, at time.Time) (version Version, found bool, err error)
	// Versions lists by falling Number, starting below before unless that is zero.
	Versions(ctx context.Context, kind Kind, before, limit int) ([]Version, error)
	// Content returns exactly the bytes that were added with a version.
	Content(ctx context.Context, kind Kind, number int) ([]byte, error)
}
