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

type bookRow struct {
	Account  string                    `db:"account"`
	Currency rating.Currency           `db:"currency"`
	Seq      int64                     `db:"seq"`
	Hash     ledger.Hash               `db:"hash"`
	Balances document[ledger.Balances] `db:"balances"`
	Held     decimal.Decimal           `db:"held"`
	Revision int64                     `db:"revision"`
}

func newBookRow(b ledger.Book) bookRow {
	return bookRow{
		Account: b.ID.Account, Currency: b.ID.Currency, Seq: b.Seq, Hash: b.Hash,
		Balances: document[ledger.Balances]{b.Balances}, Held: b.Held, Revision: b.Revision,
	}
}

func (r bookRow) book() ledger.Book {
	return ledger.Book{
		ID: ledger.BookID{Account: r.Account, Currency: r.Currency}, Seq: r.Seq, Hash: r.Hash,
		Balances: r.Balances.value, Held: r.Held, Revision: r.Revision,
	}
}

type entryRow struct {
	Account   string                 `db:"account"`
	Currency  rating.Currency        `db:"currency"`
	Seq       int64                  `db:"seq"`
	Source    string                 `db:"source"`
	Reference string                 `db:"reference"`
	Kind      ledger.Kind            `db:"kind"`
	At        instant                `db:"at"`
	Content   document[entryContent] `db:"content"`
	Hash      ledger.Hash            `db:"hash"`
}

func newEntryRow(e ledger.Entry) entryRow {
	return entryRow{
		Account: e.Book.Account, Currency: e.Book.Currency, Seq: e.Seq,
		Source: e.Key.Source, Reference: e.Key.Reference, Kind: e.Kind, At: instant(e.At), Hash: e.Hash,
		Content: document[entryContent]{entryContent{
			Legs: e.Legs, Balances: e.Balances, Held: e.Held, Actor: e.Actor, Memo: e.Memo,
			Terms: e.Terms, Notes: e.Notes, Counts: e.Counts, Opens: e.Opens, Closes: e.Closes, Reopens: e.Reopens,
		}},
	}
}

func (r entryRow) entry() ledger.Entry {
	c := r.Content.value
	return ledger.Entry{
		Book: ledger.BookID{Account: r.Account, Currency: r.Currency}, Seq: r.Seq,
		Key: ledger.Key{Source: r.Source, Reference: r.Reference}, Kind: r.Kind, At: r.At.time(), Hash: r.Hash,
		Legs: c.Legs, Balances: c.Balances, Held: c.Held, Actor: c.Actor, Memo: c.Memo,
		Terms: c.Terms, Notes: c.Notes, Counts: c.Counts, Opens: c.Opens, Closes: c.Closes, Reopens: c.Reopens,
	}
}

type holdRow struct {
	Account   string                `db:"account"`
	Currency  rating.Currency       `db:"currency"`
	Source    string                `db:"source"`
	Reference string                `db:"reference"`
	Amount    decimal.Decimal       `db:"amount"`
	ExpiresAt instant               `db:"expires_at"`
	Content   document[holdContent] `db:"content"`
}

type holdContent struct {
	Terms  ledger.Details `json:"terms,omitempty"`
	Counts []ledger.Count `json:"counts,omitempty"`
}

func newHoldRow(h *ledger.OpenHold) holdRow {
	return holdRow{
		Account: h.Book.Account, Currency: h.Book.Currency, Source: h.Key.Source, Reference: h.Key.Reference,
		Amount: h.Amount, ExpiresAt: instant(h.ExpiresAt), Content: document[holdContent]{holdContent{h.Terms, h.Counts}},
	}
}

func (r holdRow) hold() ledger.OpenHold {
	return ledger.OpenHold{
		Book: ledger.BookID{Account: r.Account, Currency: r.Currency}, Key: ledger.Key{Source: r.Source, Reference: r.Reference},
		Amount: r.Amount, ExpiresAt: r.ExpiresAt.time(), Terms: r.Content.value.Terms, Counts: r.Content.value.Counts,
	}
}

type counterRow struct {
	Account  string          `db:"account"`
	Currency rating.Currency `db:"currency"`
	Name     ledger.Counter  `db:"name"`
	Value    decimal.Decimal `db:"value"`
}
