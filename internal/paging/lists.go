package paging

import (
	"context"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/ledger"
)

// All reads a list to its end.
func All[T any](list func(page.Request) (page.Of[T], error)) ([]T, error) {
	var items []T
	for request := (page.Request{Limit: page.MaxLimit}); ; {
		part, err := list(request)
		if err != nil {
			return nil, err
		}
		items = append(items, part.Items...)
		if request.After = part.Next; part.Next == "" {
			return items, nil
		}
	}
}

// Map converts the items of a page. Those of the result are never nil.
func Map[T, U any](found page.Of[T], convert func(T) U) page.Of[U] {
	converted := page.Of[U]{Items: make([]U, len(found.Items)), Next: found.Next}
	for i, item := range found.Items {
		converted.Items[i] = convert(item)
	}
	return converted
}

// Sorted returns one page of items that are all at hand, in the order of a text that each has.
func Sorted[T any](r page.Request, items []T, key func(*T) *string) (page.Of[T], error) {
	return Read(r, func(item *T) Key { return Key{Text(key(item))} }, func(after T, _ int) ([]T, error) {
		for len(items) > 0 && *key(&items[0]) <= *key(&after) {
			items = items[1:]
		}
		return items, nil
	})
}

// Entries returns one page of a book's entries, the newest first.
func Entries(ctx context.Context, l *ledger.Ledger, query ledger.EntryQuery, r page.Request) (page.Of[ledger.Entry], error) {
	return Read(r, func(e *ledger.Entry) Key { return Key{Serial(&e.Seq)} }, func(after ledger.Entry, limit int) (entries []ledger.Entry, _ error) {
		query.NewestFirst, query.After, query.Limit = true, after.Seq, limit
		for entry, err := range l.Entries(ctx, query) {
			if entries = append(entries, entry); err != nil || len(entries) == limit {
				return entries, err
			}
		}
		return entries, nil
	})
}
