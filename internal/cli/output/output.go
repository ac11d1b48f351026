// Package output writes a command's results as an aligned table, CSV or JSON.
// In none of them can users' text reach a terminal as control characters.
package output

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/csvsafe"
)

// Format is the value of a --format flag.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

// Flag adds --format to a command, with Table as the default unless format has one.
func Flag(command *cobra.Command, format *Format) {
	*format = cmp.Or(*format, Table)
	command.Flags().Var(format, "format", "how to write the result")
}

func (f *Format) String() string { return string(*f) }

// Type names the flag's values in the help text.
func (f *Format) Type() string { return "table|csv|json" }

// Set reads the flag's value.
func (f *Format) Set(text string) error {
	switch format := Format(strings.ToLower(text)); format {
	case Table, CSV, JSON:
		*f = format
		return nil
	}
	return errors.New("want table, csv or json")
}

// Column is one column of a table or CSV. JSON is the row's own encoding.
type Column[Row any] struct {
	Name string
	// Value takes a pointer, or reflection would copy the row for each cell.
	Value func(*Row) string
	// Numeric aligns the column to the right in a table.
	Numeric bool
}

// Columns returns a column for each field of Row that is tagged column:"text" or
// column:"numeric", under the name that the field has in JSON.
func Columns[Row any]() []Column[Row] {
	var columns []Column[Row]
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Row]()) {
		if kind, shown := field.Tag.Lookup("column"); shown {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			value := func(row *Row) string { return text(reflect.ValueOf(row).Elem().FieldByIndex(field.Index)) }
			columns = append(columns, Column[Row]{Name: name, Value: value, Numeric: kind == "numeric"})
		}
	}
	return columns
}

func text(field reflect.Value) string {
	if field.Kind() == reflect.String {
		return field.String()
	}
	return fmt.Sprint(field)
}

// Source gives write each of its rows, and stops at the first error.
type Source[Row any] func(write func(Row) error) error

// Stream writes rows as they come, so memory does not grow with their number. JSON
// is an array of them. After an error the result is incomplete.
func Stream[Row any](w io.Writer, format Format, columns []Column[Row], rows Source[Row]) error {
	switch format {
	case JSON:
		return writeJSON(bufio.NewWriter(w), rows)
	case CSV:
		return writeCSV(csvsafe.NewWriter(w), columns, rows)
	}
	return writeTable(bufio.NewWriter(w), columns, rows)
}

// List writes rows that are already in memory.
func List[Row any](w io.Writer, format Format, columns []Column[Row], rows []Row) error {
	return Stream(w, format, columns, func(write func(Row) error) error {
		for _, row := range rows {
			if err := write(row); err != nil {
				return err
			}
		}
		return nil
	})
}

// One writes a single result, which in JSON is an object and not an array.
func One[Row any](w io.Writer, format Format, columns []Column[Row], row Row) error {
	if format != JSON {
		return List(w, format, columns, []Row{row})
	}
	encoded, err := encodeJSON(row, "")
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, encoded+"\n")
	return err
}

// Printable spells out control characters, as in \x1b, and so keeps text on
// one line and out of the terminal's control.
func Printable(text string) string {
	return escape(text, "", goEscape)
}

func goEscape(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") }

// escape respells the characters that steer a terminal, but for those in keep.
func escape(text, keep string, spell func(rune) string) string {
	var escaped strings.Builder
	escaped.Grow(len(text))
	for _, r := range text {
		steers := unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
		if steers && !strings.ContainsRune(keep, r) {
			escaped.WriteString(spell(r))
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
