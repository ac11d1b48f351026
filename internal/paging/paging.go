// Package paging reads and writes the cursors of package page.
package paging

import (
	"cmp"
	"encoding/base64"
	"strconv"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// separator cannot occur in a sort key, since IDs hold no control character.
const separator = "\n"

// Parse returns the page size and the sort key after which the page starts:
// nil for the first page, and otherwise as many strings as parts.
func Parse(r page.Request, parts int) (limit int, after []string, err error) {
	if r.Limit < 0 || r.Limit > page.MaxLimit {
		return 0, nil, fault.Invalid("Limit", "must lie between 1 and %d", page.MaxLimit)
	}
	limit = cmp.Or(r.Limit, page.DefaultLimit)
	if r.After == "" {
		return limit, nil, nil
	}
	key, err := base64.RawURLEncoding.DecodeString(string(r.After))
	after = strings.Split(string(key), separator)
	if err != nil || len(after) != parts || check.Text("After", string(key)) != nil {
		return 0, nil, page.ErrCursor
	}
	return limit, after, nil
}

// Cut makes a page from up to limit+1 items: the extra one shows that another
// page follows. sortKey returns what Parse will give back for that page.
func Cut[T any](items []T, limit int, sortKey func(T) []string) page.Of[T] {
	if len(items) <= limit {
		return page.Of[T]{Items: items}
	}
	key := strings.Join(sortKey(items[limit-1]), separator)
	return page.Of[T]{Items: items[:limit], Next: page.Cursor(base64.RawURLEncoding.EncodeToString([]byte(key)))}
}

// Field is a field of an item, as a part of a cursor.
type Field struct {
	Text string
	// Set gives the field the value that a cursor holds, and reports whether that is valid.
	Set func(text string) bool
}

// Key holds the fields of an item by which its list is sorted.
type Key []Field

// Read returns one page of a list. read is given an item that has only its key, or the
// zero item for the first page, and returns up to limit of those that follow it.
func Read[T any](r page.Request, key func(*T) Key, read func(after T, limit int) ([]T, error)) (page.Of[T], error) {
	var after T
	fields := key(&after)
	limit, parts, err := Parse(r, len(fields))
	if err != nil {
		return page.Of[T]{}, err
	}
	for i, part := range parts {
		if !fields[i].Set(part) {
			return page.Of[T]{}, page.ErrCursor
		}
	}
	items, err := read(after, limit+1)
	if err != nil {
		return page.Of[T]{}, err
	}
	return Cut(items, limit, func(last T) (parts []string) {
		for _, field := range key(&last) {
			parts = append(parts, field.Text)
		}
		return parts
	}), nil
}

// Text is a Field that may hold any text.
func Text[S ~string](field *S) Field {
	return Field{string(*field), func(text string) bool {
		*field = S(text)
		return true
	}}
}

// Time is a Field that holds a time which can be stored.
func Time(field *time.Time) Field {
	return Field{field.Format(time.RFC3339Nano), func(text string) bool {
		return field.UnmarshalText([]byte(text)) == nil && check.Time("After", *field) == nil
	}}
}

// Serial is a Field that counts from 1.
func Serial[N int | int64](field *N) Field {
	return Field{strconv.FormatInt(int64(*field), 10), func(text string) bool {
		n, err := strconv.ParseInt(text, 10, 64)
		*field = N(n)
		return err == nil && *field >= 1
	}}
}
