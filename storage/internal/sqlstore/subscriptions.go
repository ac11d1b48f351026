package sqlstore

import (
	"cmp"
	"context"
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

// selectAssigned takes an account twice, and then an instant in microseconds twice.
const selectAssigned = `SELECT 'plan', from_micros, plan FROM tariffa_plan_assignments WHERE account = ? AND from_micros >= coalesce(
	(SELECT max(from_micros) FROM tariffa_plan_assignments WHERE account = ? AND from_micros <= ?), ?)`

// stateRow is a row of selectAssigned, or of another table that is read with it.
type stateRow struct {
	kind, text string
	fromMicros int64
}

func (r *stateRow) fields() []any { return []any{&r.kind, &r.fromMicros, &r.text} }

// historyOf decodes each plan once, since an account that often changes comes back to the same few.
func historyOf(rows []stateRow) (history quota.History, _ error) {
	rows = slices.DeleteFunc(rows, func(r stateRow) bool { return r.kind != "plan" })
	slices.SortFunc(rows, func(a, b stateRow) int { return cmp.Compare(a.fromMicros, b.fromMicros) })
	known := map[string]quota.Plan{}
	for _, row := range rows {
		plan, found := known[row.text]
		if !found {
			if err := decode(row.text, &plan); err != nil {
				return nil, err
			}
			known[row.text] = plan
		}
		history = append(history, assignmentRow{FromMicros: row.fromMicros, Plan: plan}.assignment())
	}
	return history, nil
}

func (s subscriptionsStore) PlansSince(ctx context.Context, account string, at time.Time) (quota.History, error) {
	rows, err := selectRows(ctx, s.Store, (*stateRow).fields, selectAssigned, account, account, at.UnixMicro(), at.UnixMicro())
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
	return s.reviseAfter(ctx, book.Account, s.openBooks(ctx, book))
}
