// Package metering records usage, once per ID, and adds it up.
//
// An event may be recorded any number of times, as its status moves on and its
// cost becomes known. What is stored does not depend on the order of those
// reports: see [Service.Record].
package metering

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/group"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/reports"
)

// maxStatuses bounds each list in Config, which queries take as arguments.
const maxStatuses = 32

// Config says which events do not count. The zero value works: a nil list means
// the default, and an empty one means none.
type Config struct {
	// Pending are the statuses of an event that has not happened yet. Any other
	// status replaces them, and brings its own time. The default is "scheduled".
	Pending []Status
	// Failed are the statuses of an event that will never count. They are final.
	// The default is "failed", "undelivered" and "canceled".
	Failed []Status
}

func (c Config) resolve() (Config, error) {
	defaults := reports.Defaults[Status]()
	if c.Pending = slices.Clone(c.Pending); c.Pending == nil {
		c.Pending = defaults.Pending
	}
	if c.Failed = slices.Clone(c.Failed); c.Failed == nil {
		c.Failed = defaults.Failed
	}
	return c, cmp.Or(validateStatuses("Pending", c.Pending, nil), validateStatuses("Failed", c.Failed, c.Pending))
}

func validateStatuses(field string, statuses, pending []Status) error {
	if len(statuses) > maxStatuses {
		return fault.Invalid(field, "must not be more than %d", maxStatuses)
	}
	for i, status := range statuses {
		if err := check.ID(fmt.Sprintf("%s[%d]", field, i), string(status)); err != nil {
			return err
		}
		if slices.Contains(pending, status) {
			return fault.Invalid(field, "%q is also in Pending", status)
		}
	}
	return nil
}

// Deps is what billing.New passes to New.
type Deps struct {
	Env env.Env
	// OnCorrect is given a corrected event, in the correction's transaction.
	OnCorrect func(ctx context.Context, tx Store, before, after Event, made Corrected) error
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store     Store
	config    Config
	env       env.Env
	onCorrect func(ctx context.Context, tx Store, before, after Event, made Corrected) error
	// charged are the meters whose events are billable even if a wallet has paid for them.
	charged []string
	// singles shares commits among the calls that record one event. It is nil inside a transaction.
	singles *group.Queue[Event, Recorded]
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.resolve()
	if err != nil {
		return nil, err
	}
	s := &Service{store: store, config: config, env: deps.Env, onCorrect: deps.OnCorrect, singles: &group.Queue[Event, Recorded]{}}
	queue.Handle(deps.Env.Jobs, s.erase)
	return s, nil
}

// erasedPrefix sorts after digits and Latin letters, so that merging a late
// report does not bring a subject back.
const erasedPrefix = "~erased-"

// erase numbers the subjects instead of emptying them, or a unique count that
// is yet to be billed would fall to zero.
func (s *Service) erase(ctx context.Context, e accounts.AccountErased) error {
	return s.store.Transact(ctx, e.Account, func(tx Store) error { return tx.NumberSubjects(ctx, e.Account, erasedPrefix) })
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store, bound.singles = tx, nil
	return &bound
}

// Uncounted returns the statuses in which an event does not count.
func (s *Service) Uncounted() []Status { return slices.Concat(s.config.Pending, s.config.Failed) }

// Billable reports whether the overage desk or an invoice may bill an event: its
// status counts, its quantity is not zero, and no wallet has paid for it.
func (s *Service) Billable(e Event) bool {
	return (!e.Charged.Valid || slices.Contains(s.charged, e.Meter)) && !e.Units().IsZero() && s.config.rules().Counts(e.Status)
}
