package sqlstore

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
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
func (s *Store) openBooks(ctx context.Context, books ...ledger.BookID) error {
	values := valuesOf(books, func(id ledger.BookID) []any { return []any{id.Account, id.Currency} })
	_, err := s.insert(ctx, bookTable.name, bookTable.key, "ON CONFLICT DO NOTHING", values...)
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
	return bookTable.all(ctx, s.Store, `WHERE (account, currency) > (?, ?) ORDER BY account, currency LIMIT ?`, after.Account, after.Currency, limit)
}

func (s ledgerStore) Entries(ctx context.Context, query ledger.EntryQuery) ([]ledger.Entry, error) {
	past, order := "seq > ?", " ORDER BY seq"
	if query.NewestFirst {
		past, order = "seq < ?", " ORDER BY seq DESC"
	}
	var f filter
	f.add("account = ? AND currency = ?", query.Book.Account, query.Book.Currency)
	f.addIf(query.After > 0, past, query.After)
	addIn(&f, "kind", query.Kinds)
	return entryTable.all(ctx, s.Store, f.where()+order+` LIMIT ?`, append(f.args, query.Limit)...)
}

func (s ledgerStore) DueHolds(ctx context.Context, now time.Time, limit int) ([]ledger.OpenHold, error) {
	return holdTable.all(ctx, s.Store, `WHERE expires_at <= ? ORDER BY expires_at, account, reference LIMIT ?`, instant(now), limit)
}

// bookName is how tariffa_write refers to a book. A currency has a fixed length.
func bookName(id ledger.BookID) string { return id.Account + string(id.Currency) }

// entryKey is also that of the hold which the entry opens.
func entryKey(book ledger.BookID, k ledger.Key) key {
	return key{book.Account, string(book.Currency), k.Source, k.Reference}
}

var bookTable = newTable("tariffa_books", "account, currency", func(r *ledger.Book) []column {
	return []column{
		{"account", &r.ID.Account}, {"currency", &r.ID.Currency}, {"seq", &r.Seq}, {"hash", &r.Hash},
		{"balances", documentAt(&r.Balances)}, {"held", &r.Held}, {"revision", &r.Revision},
	}
})

var entryTable = newTable("tariffa_entries", "account, currency, source, reference", func(r *ledger.Entry) []column {
	return []column{
		{"account", &r.Book.Account}, {"currency", &r.Book.Currency}, {"seq", &r.Seq}, {"source", &r.Key.Source}, {"reference", &r.Key.Reference},
		{"kind", &r.Kind}, {"at", (*instant)(&r.At)}, {"content", (*entryContent)(r)}, {"hash", &r.Hash},
	}
})

var holdTable = newTable("tariffa_open_holds", entryTable.key, func(r *ledger.OpenHold) []column {
	return []column{
		{"account", &r.Book.Account}, {"currency", &r.Book.Currency}, {"source", &r.Key.Source}, {"reference", &r.Key.Reference},
		{"amount", &r.Amount}, {"expires_at", (*instant)(&r.ExpiresAt)}, {"content", (*holdContent)(r)},
	}
})

type counterRow struct {
	book  ledger.BookID
	name  ledger.Counter
	value decimal.Decimal
}

var counterTable = newTable("tariffa_counters", "account, currency, name", func(r *counterRow) []column {
	return []column{{"account", &r.book.Account}, {"currency", &r.book.Currency}, {"name", &r.name}, {"value", &r.value}}
})
