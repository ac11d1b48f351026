package sqlstore

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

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
