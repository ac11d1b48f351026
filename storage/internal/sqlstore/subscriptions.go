package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

type subscriptionsStore struct{ workflow[subscriptions.Store] }

// Subscriptions returns the storage of package subscriptions.
func (s *Store) Subscriptions() subscriptions.Store {
	return subscriptionsStore{workflowOn(s, (*Store).Subscriptions)}
}

func (s subscriptionsStore) Schedule(ctx context.Context, account string) (timeline.Schedule, error) {
	schedule, _, err := selectDocument[timeline.Schedule](ctx, s.Store, `SELECT schedule FROM tariffa_subscriptions WHERE account = ?`, account)
	return schedule, err
}

// assignedSince takes an account twice, and then an instant in microseconds twice.
const assignedSince = `FROM tariffa_plan_assignments WHERE account = ? AND from_micros >= coalesce(
	(SELECT max(from_micros) FROM tariffa_plan_assignments WHERE account = ? AND from_micros <= ?), ?)`

type assignedRow struct {
	FromMicros sql.NullInt64  `db:"from_micros"`
	Plan       sql.NullString `db:"plan"`
}

// historyOf decodes each plan once, since an account that often changes comes back to the same few.
func historyOf(rows []assignedRow) (history quota.History, _ error) {
	slices.SortFunc(rows, func(a, b assignedRow) int { return cmp.Compare(a.FromMicros.Int64, b.FromMicros.Int64) })
	known := map[string]document[quota.Plan]{}
	for _, row := range rows {
		plan, found := known[row.Plan.String]
		if !found {
			if err := plan.Scan(row.Plan.String); err != nil {
				return nil, err
			}
			known[row.Plan.String] = plan
		}
		history = append(history, planAssignmentRow{FromMicros: row.FromMicros.Int64, Plan: plan}.assignment())
	}
	return history, nil
}

func (s subscriptionsStore) PlansSince(ctx context.Context, account string, at time.Time) (quota.History, error) {
	rows, err := selectAll[assignedRow](ctx, s.Store, `SELECT from_micros, plan `+assignedSince, account, account, at.UnixMicro(), at.UnixMicro())
	if err != nil {
		return nil, err
	}
	return historyOf(rows)
}

func (s subscriptionsStore) Schedules(ctx context.Context, after string, limit int) ([]timeline.Schedule, error) {
	return selectDocuments[timeline.Schedule](ctx, s.Store, `SELECT schedule FROM tariffa_subscriptions WHERE account > ? ORDER BY account LIMIT ?`, after, limit)
}

func (s subscriptionsStore) SaveSchedule(ctx context.Context, schedule timeline.Schedule) error {
	return s.reviseAfter(ctx, schedule.Account, s.put(ctx, "tariffa_subscriptions", "account", "due_at, schedule", schedule.Account, instant(schedule.DueAt()), asDocument(schedule)))
}

func (s subscriptionsStore) Due(ctx context.Context, until time.Time, after string, limit int) ([]string, error) {
	return selectAll[string](ctx, s.Store, `
		SELECT account FROM tariffa_subscriptions WHERE due_at <= ? AND account > ? ORDER BY account LIMIT ?`, instant(until), after, limit)
}

// Revision takes the highest: a book that was opened after the last one has none, and the rest share it.
func (s subscriptionsStore) Revision(ctx context.Context, account string) (int64, error) {
	revision, _, err := selectOne[int64](ctx, s.Store, `SELECT coalesce(max(revision), 0) FROM tariffa_books WHERE account = ?`, account)
	return revision, err
}

func (s subscriptionsStore) OpenBook(ctx context.Context, book ledger.BookID) error {
	return s.reviseAfter(ctx, book.Account, s.openBooks(ctx, bookKey(book)))
}
