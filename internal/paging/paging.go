// Package paging reads and writes the cursors of package page.
package paging

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// separator cannot occur in a sort key, since IDs hold no control character.
const separator = "\n"

// Field is a field of an item, as a part of a cursor.
type Field struct {
	Text string
	// Set gives the field the value that a cursor holds, and reports whether that is valid.
	Set func(text string) bool
}

// Key holds the fields of an item by which its list is sorted.
type Key []Field

func (k Key) cursor() page.Cursor {
	parts := make([]string, len(k))
	for i, field := range k {
		parts[i] = field.Text
	}
	return page.Cursor(base64.RawURLEncoding.EncodeToString([]byte(strings.Join(parts, separator))))
}

// set gives the fields the values that a cursor holds, and reports whether that is valid.
func (k Key) set(cursor page.Cursor) bool {
	text, err := base64.RawURLEncoding.DecodeString(string(cursor))
	return err == nil && check.Text("After", string(text)) == nil && slices.EqualFunc(k, strings.Split(string(text), separator), func(f Field, part string) bool { return f.Set(part) })
}

// Read returns one page of a list. read is given an item that has only its key, or the
// zero item for the first page, and returns up to limit of those that follow it.
func Read[T any](r page.Request, key func(*T) Key, read func(after T, limit int) ([]T, error)) (page.Of[T], error) {
	if r.Limit < 0 || r.Limit > page.MaxLimit {
		return page.Of[T]{}, fault.Invalid("Limit", "must lie between 1 and %d", page.MaxLimit)
	}
	var after T
	if r.After != "" && !key(&after).set(r.After) {
		return page.Of[T]{}, page.ErrCursor
	}
	// One more item shows that another page follows.
	limit := cmp.Or(r.Limit, page.DefaultLimit)
	items, err := read(after, limit+1)
	switch {
	case err != nil:
		return page.Of[T]{}, err
	case len(items) <= limit:
		return page.Of[T]{Items: items}, nil
	}
	return page.Of[T]{Items: items[:limit], Next: key(&items[limit-1]).cursor()}, nil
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
