package ledger

import (
	"cmp"
	"context"
	"iter"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/keyset"
)

// pageSize is how many rows are read from the store at a time.
const pageSize = 1000

// Book returns where a book stands. One with no entries stands at zero.
func (l *Ledger) Book(ctx context.Context, id BookID) (Book, error) {
	view, err := l.View(ctx, id, Reads{})
	if err != nil {
		return Book{}, err
	}
	return view.Book, nil
}

// View reads a book with some of its entries and counters. It takes no lock,
// so postings made meanwhile may show in one part and not in another.
func (l *Ledger) View(ctx context.Context, id BookID, reads Reads) (*View, error) {
	if err := cmp.Or(id.validate(), reads.validate()); err != nil {
		return nil, err
	}
	views, err := load(ctx, l.store, []Read{{Book: id, Reads: reads}})
	if err != nil {
		return nil, err
	}
	views[id].Now = l.now()
	return views[id], nil
}

// Books yields every book, by account and then currency.
func (l *Ledger) Books(ctx context.Context) iter.Seq2[Book, error] {
	return keyset.All(pageSize, func(last Book) ([]Book, error) { return l.store.Books(ctx, last.ID, pageSize) })
}

// Entries yields the entries that a query selects, reading Limit at a time.
func (l *Ledger) Entries(ctx context.Context, query EntryQuery) iter.Seq2[Entry, error] {
	query.Limit = cmp.Or(query.Limit, pageSize)
	return keyset.All(query.Limit, func(last Entry) ([]Entry, error) {
		next := query
		next.After = cmp.Or(last.Seq, query.After)
		if err := next.validate(); err != nil {
			return nil, err
		}
		return l.store.Entries(ctx, next)
	})
}

func (q EntryQuery) validate() error {
	if q.Limit < 0 || q.After < 0 {
		return fault.Invalid("EntryQuery", "Limit and After must not be negative")
	}
	for _, kind := range q.Kinds {
		if err := check.ID("Kinds", string(kind)); err != nil {
			return err
		}
	}
	return q.Book.validate()
}
