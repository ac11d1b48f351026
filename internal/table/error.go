package table

import (
	"errors"
	"fmt"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// Error says where a table is wrong. It wraps its cause and fault.ErrInvalid.
type Error struct {
	File   string
	Line   int    // counted from 1; 0 if the whole file is at fault
	Column string // as the header spells it; "" if the whole row is at fault
	Err    error

	field  int // the column's position from 1, where its name is not yet known
	record int // the position from 1 in a JSON array, which may be all on one line
}

func (e *Error) Unwrap() []error { return []error{e.Err, fault.ErrInvalid} }

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += fmt.Sprintf(", line %d", e.Line)
	}
	if e.record > 0 {
		place += fmt.Sprintf(", object %d", e.record)
	}
	if e.Column != "" {
		place += fmt.Sprintf(", column %.64s", e.Column)
	}
	return place + ": " + e.Err.Error()
}

// locate adds the names of the file and the column to an error from a layer
// that does not know them.
func (f *file) locate(err error) error {
	found, ok := errors.AsType[*Error](err)
	if !ok {
		return fmt.Errorf("reading %s: %w", f.name, err)
	}
	located := *found
	located.File = f.name
	if 0 < located.field && located.field <= len(f.header.cells) {
		located.Column = clean(f.header.cells[located.field-1])
	}
	return &located
}
