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
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/group"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/reports"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/period"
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

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Plans() plans.Store

	// Insert adds, in the given order, the events whose keys are new, and returns
	// how many. Like Lock and Update it is given distinct keys, sorted.
	Insert(ctx context.Context, events []Event) (int, error)
	// InsertAtOnce is Insert for a transaction that many callers share. It says which of the
	// events are new, and has the transaction fail rather than wait long for a row.
	InsertAtOnce(ctx context.Context, events []Event) (added []bool, err error)
	// Lock returns the stored events with the same keys, in the same order, and
	// keeps others from changing them until the transaction ends.
	Lock(ctx context.Context, events []Event) ([]Event, error)
	// Update overwrites stored events, all but their Charged.
	Update(ctx context.Context, events []Event) error
	// SaveCorrection updates an event, and adds its correction.
	SaveCorrection(ctx context.Context, event Event, corrected Corrected) error
	// Corrections returns those of some events, each one's in order.
	Corrections(ctx context.Context, events []Event) ([]Corrected, error)
	// AddBackfills tells the next invoices of some accounts where to look for late usage.
	AddBackfills(ctx context.Context, backfills []invoicedata.Backfill) error
	// SetCharged changes what a wallet paid for an event, after a refund. It does
	// nothing if there is no such event, or no wallet paid for it.
	SetCharged(ctx context.Context, account, meter, id string, charged decimal.Decimal) error
	// NumberSubjects replaces each different subject of an account, other than the
	// empty one, by the prefix and a number from 1 that says nothing about it.
	NumberSubjects(ctx context.Context, account, prefix string) error

	Event(ctx context.Context, account, meter, id string) (event Event, found bool, err error)
	// Events lists events by time and then ID, after one unless that is zero.
	Events(ctx context.Context, selection Selection, after Event, limit int) ([]Event, error)
	// Last returns the last event in that order, or a zero one.
	Last(ctx context.Context, selection Selection) (Event, error)
	// Subjects counts the different subjects, other than the empty one and those of
	// events of zero.
	Subjects(ctx context.Context, selection Selection) (int64, error)
	// Groups calls fn for each set of events that are alike. by may be empty. For
	// ByDay, cuts are the rising instants at which one day gives way to the next.
	Groups(ctx context.Context, selection Selection, by Grouping, cuts []time.Time, fn func(Group)) error
}

// Selection tells a Store which events of an account to read.
type Selection struct {
	Account string
	Window  period.Window
	// Meter and Member match any if they are empty.
	Meter, Member string
	// Except leaves out the events in these statuses.
	Except []Status
	// Uncharged leaves out the events that a wallet paid for.
	Uncharged bool
}

// Group is a number of events that a Store found alike in all of these fields.
type Group struct {
	// Key is the member, meter, status or whole set of properties. Day is the number of cuts passed.
	Key string
	Day int

	Status            Status
	Quantity, Charged decimal.Decimal
	Count             int64
}

// Uses is the number of the events that a count takes: none if they are of zero.
func (g Group) Uses() int64 {
	if g.Quantity.IsZero() {
		return 0
	}
	return g.Count
}
