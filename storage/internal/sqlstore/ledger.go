package sqlstore

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

type ledgerStore struct{ *Store }

// postgresLedger can also write without a transaction or savepoint of its own.
type postgresLedger struct{ ledgerStore }

// Ledger returns the storage of the ledger.
func (s *Store) Ledger() ledger.Store {
	if s.hasBatchFunctions() {
		return postgresLedger{ledgerStore{s}}
	}
	return ledgerStore{s}
}

var selectEntries = `SELECT ` + columnList[entryRow]("") + ` FROM tariffa_entries`

// revise invalidates what processes have cached about an account for charging
// it. Call it in every transaction that changes such a fact.
func (s *Store) revise(ctx context.Context, account string) error {
	// A revision is above zero, and small enough for a counter to hold.
	return s.do(ctx, `UPDATE tariffa_books SET revision = ? WHERE account = ?`, 1+rand.Int64N(1<<59), account)
}

// reviseAfter is revise after a write, unless that has failed.
func (s *Store) reviseAfter(ctx context.Context, account string, written error) error {
	if written != nil {
		return written
	}
	return s.revise(ctx, account)
}

// openBooks creates empty books, which is harmless where they exist.
func (s *Store) openBooks(ctx context.Context, books ...bookKey) error {
	_, err := insert(ctx, s, "tariffa_books", "ON CONFLICT DO NOTHING", books...)
	return err
}

func (s ledgerStore) Lock(ctx context.Context, accounts []string, wait bool, fn func(ledger.Store, []string) error) error {
	err := s.atomically(ctx, func(tx *Store) error {
		busy, err := tx.lock(ctx, accounts, wait)
		if err != nil {
			return err
		}
		return fn(tx.Ledger(), busy)
	})
	if !wait && tiredOfWaiting(err) {
		return ledger.ErrStale
	}
	return err
}

func (s ledgerStore) Books(ctx context.Context, after ledger.BookID, limit int) ([]ledger.Book, error) {
	return selectAs(ctx, s.Store, func(r bookRow) ledger.Book { return r.Book }, `SELECT `+columnList[bookRow]("")+` FROM tariffa_books
		WHERE (account, currency) > (?, ?) ORDER BY account, currency LIMIT ?`, after.Account, after.Currency, limit)
}

func (s ledgerStore) Entries(ctx context.Context, query ledger.EntryQuery) ([]ledger.Entry, error) {
	past, order := "seq > ?", " ORDER BY seq"
	if query.NewestFirst {
		past, order = "seq < ?", " ORDER BY seq DESC"
	}
	var f filter
	f.add("account = ? AND currency = ?", query.Book.Account, query.Book.Currency)
	if query.After > 0 {
		f.add(past, query.After)
	}
	addIn(&f, "kind", query.Kinds)
	return selectAs(ctx, s.Store, func(r entryRow) ledger.Entry { return r.Entry }, selectEntries+f.where()+order+` LIMIT ?`, append(f.args, query.Limit)...)
}

func (s ledgerStore) DueHolds(ctx context.Context, now time.Time, limit int) ([]ledger.OpenHold, error) {
	return selectAs(ctx, s.Store, func(r holdRow) ledger.OpenHold { return r.OpenHold }, `SELECT `+columnList[holdRow]("")+` FROM tariffa_open_holds
		WHERE expires_at <= ? ORDER BY expires_at, account, reference LIMIT ?`, instant(now), limit)
}

type bookKey struct {
	Account  string          `db:"account"`
	Currency rating.Currency `db:"currency"`
}

// name is how tariffa_write refers to the book. A currency has a fixed length.
func (k bookKey) name() string { return k.Account + string(k.Currency) }

type entryKey struct {
	Account   string          `db:"account"`
	Currency  rating.Currency `db:"currency"`
	Source    string          `db:"source"`
	Reference string          `db:"reference"`
}

func newEntryKey(book ledger.BookID, key ledger.Key) entryKey {
	return entryKey{Account: book.Account, Currency: book.Currency, Source: key.Source, Reference: key.Reference}
}

type counterKey struct {
	Account  string          `db:"account"`
	Currency rating.Currency `db:"currency"`
	Name     ledger.Counter  `db:"name"`
}

type bookRow struct{ ledger.Book }

func (r *bookRow) columns() []column {
	return []column{
		{"account", &r.ID.Account}, {"currency", &r.ID.Currency}, {"seq", &r.Seq}, {"hash", &r.Hash},
		{"balances", documentAt(&r.Balances)}, {"held", &r.Held}, {"revision", &r.Revision},
	}
}

type entryRow struct{ ledger.Entry }

func (r *entryRow) columns() []column {
	return []column{
		{"account", &r.Book.Account}, {"currency", &r.Book.Currency}, {"seq", &r.Seq}, {"source", &r.Key.Source}, {"reference", &r.Key.Reference},
		{"kind", &r.Kind}, {"at", (*instant)(&r.At)}, {"content", (*entryContent)(&r.Entry)}, {"hash", &r.Hash},
	}
}

type holdRow struct{ ledger.OpenHold }

func (r *holdRow) columns() []column {
	return []column{
		{"account", &r.Book.Account}, {"currency", &r.Book.Currency}, {"source", &r.Key.Source}, {"reference", &r.Key.Reference},
		{"amount", &r.Amount}, {"expires_at", (*instant)(&r.ExpiresAt)}, {"content", (*holdContent)(&r.OpenHold)},
	}
}

type counterRow struct {
	Account  string          `db:"account"`
	Currency rating.Currency `db:"currency"`
	Name     ledger.Counter  `db:"name"`
	Value    decimal.Decimal `db:"value"`
}
