package sqlstore

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"time"
)

// instant is a {{time}} column: UTC to the microsecond, and NULL for the zero
// time. Pass every time through it. Its text has a fixed width, so that SQLite
// orders it correctly.
type instant time.Time

const instantLayout = "2006-01-02T15:04:05.000000Z"

func (t instant) time() time.Time { return time.Time(t) }

func (t instant) Value() (driver.Value, error) {
	if t.time().IsZero() {
		return nil, nil
	}
	return t.time().UTC().Format(instantLayout), nil
}

// MarshalText is for statements that take their rows as JSON.
func (t instant) MarshalText() ([]byte, error) {
	return t.time().UTC().AppendFormat(nil, instantLayout), nil
}

func (t *instant) Scan(value any) error {
	switch value := value.(type) {
	case nil:
		*t = instant{}
	case time.Time:
		*t = instant(value.UTC())
	case string:
		parsed, err := time.Parse(time.RFC3339Nano, value)
		*t = instant(parsed)
		return err
	default:
		return fmt.Errorf("a %T is not a time", value)
	}
	return nil
}

// document is a {{json}} column that holds a T. Use it for what no query
// filters on. T's JSON form is then stored data, and must stay readable.
type document[T any] struct{ value *T }

func asDocument[T any](value T) document[T] { return documentAt(&value) }

func documentAt[T any](field *T) document[T] { return document[T]{field} }

func (d document[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(*d.value)
	return string(text), err
}

func (d document[T]) Scan(value any) error {
	*d.value = *new(T)
	return decode(value, d.value)
}

// decode sets the fields that a {{json}} column has, and leaves the others.
func decode[T any](value any, into *T) error {
	switch value := value.(type) {
	case nil:
		return nil
	case string:
		return json.Unmarshal([]byte(value), into)
	case []byte:
		return json.Unmarshal(value, into)
	}
	return fmt.Errorf("a %T is not JSON", value)
}

func appendDecoded[T any](list *[]T, text string) error {
	*list = append(*list, *new(T))
	return decode(text, &(*list)[len(*list)-1])
}
