package metering

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/period"
)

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
