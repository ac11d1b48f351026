package subscriptions

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/standing"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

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
