package sqlstore

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/ledger"
)

type fundingStore struct{ workflow[funding.Store] }

// Funding returns the storage of package funding.
func (s *Store) Funding() funding.Store { return fundingStore{workflowOn(s, (*Store).Funding)} }

// fundingPage lists the documents of a table, newest first by a column of times.
func fundingPage[T any](ctx context.Context, s fundingStore, table, column string, f filter, after funding.Position, limit int) ([]T, error) {
	f.addTime("("+column+", account, id) < (?, ?, ?)", after.At, after.Account, after.ID)
	query := `SELECT content FROM ` + table + f.where() + ` ORDER BY ` + column + ` DESC, account DESC, id DESC LIMIT ?`
	return selectDocuments[T](ctx, s.Store, query, append(f.args, limit)...)
}

// LastEntry goes by the index of keys. Adding zero keeps a planner from walking
// the whole book backwards instead.
func (s fundingStore) LastEntry(ctx context.Context, book ledger.BookID, source string) (ledger.Entry, error) {
	entry, _, err := first(entryTable.all(ctx, s.Store, `
		WHERE account = ? AND currency = ? AND source = ? ORDER BY seq + 0 DESC LIMIT 1`, book.Account, book.Currency, source))
	return entry, err
}

func (s fundingStore) Profile(ctx context.Context, account string) (funding.Profile, error) {
	profile, _, err := selectDocument[funding.Profile](ctx, s.Store, `SELECT profile FROM tariffa_funding_profiles WHERE account = ?`, account)
	return profile, err
}

func (s fundingStore) SaveProfile(ctx context.Context, account string, profile funding.Profile) error {
	return s.put(ctx, "tariffa_funding_profiles", "account", "profile", account, asDocument(profile))
}

func (s fundingStore) BarCard(ctx context.Context, card string) error {
	return s.do(ctx, `INSERT INTO tariffa_barred_cards (card) VALUES (?) ON CONFLICT DO NOTHING`, card)
}

func (s fundingStore) CardBarred(ctx context.Context, card string) (bool, error) {
	_, found, err := selectOne[string](ctx, s.Store, `SELECT card FROM tariffa_barred_cards WHERE card = ?`, card)
	return found, err
}

func (s fundingStore) Order(ctx context.Context, account, id string) (funding.Order, bool, error) {
	return selectDocument[funding.Order](ctx, s.Store,
		`SELECT content FROM tariffa_funding_orders WHERE account = ? AND id = ?`, account, id)
}

func (s fundingStore) SaveOrder(ctx context.Context, o funding.Order) error {
	return s.put(ctx, "tariffa_funding_orders", "account, id", "source, status, created_at, check_at, content",
		o.Account, o.ID, string(o.Source), string(o.Status), instant(o.CreatedAt), instant(o.CheckAt), asDocument(o))
}

func (s fundingStore) Orders(ctx context.Context, q funding.Selection) ([]funding.Order, error) {
	var f filter
	f.addEqual("account", q.Account)
	addIn(&f, "source", q.Sources)
	addIn(&f, "status", q.Statuses)
	return fundingPage[funding.Order](ctx, s, "tariffa_funding_orders", "created_at", f, q.After, q.Limit)
}

func (s fundingStore) DueOrders(ctx context.Context, now time.Time, limit int) ([]funding.Order, error) {
	return selectDocuments[funding.Order](ctx, s.Store,
		`SELECT content FROM tariffa_funding_orders WHERE check_at <= ? ORDER BY check_at, account, id LIMIT ?`, instant(now), limit)
}

func (s fundingStore) Event(ctx context.Context, account, id string) (funding.InboxEvent, bool, error) {
	return selectDocument[funding.InboxEvent](ctx, s.Store,
		`SELECT content FROM tariffa_payment_events WHERE account = ? AND id = ?`, account, id)
}

func (s fundingStore) SaveEvent(ctx context.Context, e funding.InboxEvent) error {
	return s.put(ctx, "tariffa_payment_events", "account, id", "received_at, applied_at, content",
		e.Tag.Account, e.ID, instant(e.ReceivedAt), instant(e.AppliedAt), asDocument(e))
}

func (s fundingStore) UnappliedEvents(ctx context.Context, after funding.Position, limit int) ([]funding.InboxEvent, error) {
	var f filter
	f.add("applied_at IS NULL")
	return fundingPage[funding.InboxEvent](ctx, s, "tariffa_payment_events", "received_at", f, after, limit)
}

func (s fundingStore) DeleteEventsAppliedBefore(ctx context.Context, before time.Time) error {
	return s.do(ctx, `DELETE FROM tariffa_payment_events WHERE applied_at < ?`, instant(before))
}
