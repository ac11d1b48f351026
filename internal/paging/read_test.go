package paging_test

import (
	"encoding/base64"
	"errors"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
)

type item struct {
	At         time.Time
	Name, Note string
	Number     int
}

func keyOf(i *item) paging.Key {
	return paging.Key{paging.Time(&i.At), paging.Text(&i.Name), paging.Serial(&i.Number)}
}

func cursor(key string) page.Cursor {
	return page.Cursor(base64.RawURLEncoding.EncodeToString([]byte(key)))
}

func TestAPageStartsAfterTheKeyOfTheOneBefore(t *testing.T) {
	at := time.Date(2026, 7, 1, 0, 0, 0, 1000, time.UTC)
	var starts []item
	read := func(after item, limit int) ([]item, error) {
		starts = append(starts, after)
		return []item{{at, "a", "no part of the key", 7}, {at, "b", "", 8}, {at, "c", "", 9}}[:limit], nil
	}
	first, err := paging.Read(page.Request{Limit: 1}, keyOf, read)
	if want := cursor("2026-07-01T00:00:00.000001Z\na\n7"); err != nil || len(first.Items) != 1 || first.Next != want {
		t.Fatalf("got %v and %v, want one item and the cursor %s", first, err, want)
	}
	if _, err := paging.Read(page.Request{Limit: 1, After: first.Next}, keyOf, read); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]item{{}, {At: at, Name: "a", Number: 7}}, starts); diff != "" {
		t.Error(diff)
	}
}

func TestACursorThatNoItemCouldHaveIsRefused(t *testing.T) {
	for _, key := range []string{"soon\na\n1", "1899-12-31T00:00:00Z\na\n1", "2026-07-01T00:00:00Z\na\n0", "2026-07-01T00:00:00Z\na\nx", "a\n1"} {
		_, err := paging.Read(page.Request{After: cursor(key)}, keyOf, func(item, int) ([]item, error) { return nil, nil })
		if !errors.Is(err, page.ErrCursor) {
			t.Errorf("%q: got %v", key, err)
		}
	}
}

func TestASortedListIsReadToItsEnd(t *testing.T) {
	items := []item{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "d"}, {Name: "e"}}
	var pages [][]string
	all, err := paging.All(func(r page.Request) (page.Of[string], error) {
		r.Limit = 2
		part, err := paging.Sorted(r, items, func(i *item) *string { return &i.Name })
		names := paging.Map(part, func(i item) string { return i.Name })
		pages = append(pages, names.Items)
		return names, err
	})
	if diff := cmp.Diff([][]string{{"a", "b"}, {"c", "d"}, {"e"}, {"a", "b", "c", "d", "e"}}, append(pages, all)); diff != "" || err != nil {
		t.Error(diff, err)
	}
}
