package paging_test

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
)

func FuzzACursorIsRefusedOrRoundTrips(f *testing.F) {
	for _, cursor := range []string{"YQpi", "YQpiCmM", "AAph", "not a cursor"} {
		f.Add(cursor)
	}
	f.Fuzz(func(t *testing.T, cursor string) {
		// start returns the key that a cursor holds, and the cursor of a page that ends with that key.
		start := func(cursor page.Cursor) (key [2]string, next page.Cursor, err error) {
			fields := func(k *[2]string) paging.Key { return paging.Key{paging.Text(&k[0]), paging.Text(&k[1])} }
			found, err := paging.Read(page.Request{After: cursor, Limit: 1}, fields, func(after [2]string, _ int) ([][2]string, error) {
				key = after
				return [][2]string{after, after}, nil
			})
			return key, found.Next, err
		}
		key, next, err := start(page.Cursor(cursor))
		if cursor == "" || errors.Is(err, page.ErrCursor) {
			return
		}
		again, _, err := start(next)
		if diff := cmp.Diff(key, again); err != nil || next == "" || diff != "" {
			t.Errorf("%q holds %q: %v\n%s", cursor, key, err, diff)
		}
	})
}
