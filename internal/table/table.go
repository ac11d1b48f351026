// Package table streams the rows of a file as people, spreadsheets and Twilio's
// tools save it: delimited text or JSON, plain or in gzip, or a workbook. It
// finds the format and the header by itself, and reports a bad value with its
// file, line and column.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

// The limits of a table. The longest field of a real price list has 28 KB, and
// a log of a million messages about 200 MB.
const (
	MaxFieldBytes = 1 << 20
	MaxRowBytes   = 4 << 20
	MaxColumns    = 1024
	// MaxFileBytes counts a compressed file as it is when unpacked.
	MaxFileBytes = 8 << 30
	// MaxTitleLines is how many lines may stand above the header.
	MaxTitleLines = 50
)

// Column is a column that a caller wants. A header cell matches its Name or
// else an alias, whatever the case, spacing and punctuation. Failing that, it
// may add words that leave the meaning as it is: "Message SID", "Price (USD)".
type Column struct {
	Name     string
	Aliases  []string
	Optional bool
	// Sparse makes a column optional in JSON, whose writer omits blank values.
	Sparse bool
}

// Layout is one kind of table. Columns that it does not list are ignored.
type Layout struct {
	// Name completes "not ..." in an error: "a Twilio message log".
	Name string
	// Columns starts with the one that identifies a row.
	Columns []Column
	// MaxBytes replaces MaxFileBytes, for a table that is kept in memory.
	MaxBytes int64
	// ShortRows lets a row leave out its last cells, as typed files do. In an
	// export a short row means that the file was cut, and is an error.
	ShortRows bool
}

func (l Layout) maxBytes() int64 { return cmp.Or(l.MaxBytes, MaxFileBytes) }

// Reader reads one table. It is not safe for concurrent use.
type Reader struct {
	blocks *blocks
	cursor *cursor
}

// file is what is known of a table once its header is read. It never changes.
type file struct {
	name   string
	header header
	sheet  *Sheet // nil unless the table is one
	// reopen returns the content from its start. It is nil if it cannot.
	reopen func() io.Reader
}

// Open reads up to the header, which must hold the required columns of one of
// the layouts. The name stands for the file in errors. If source is also an
// io.ReaderAt, as files are, a value such as 02/07/2026 can be settled by the
// rows below it. If it is a Workbook, it may hold one.
func Open(name string, source io.Reader, layouts ...Layout) (*Reader, error) {
	f := file{name: name}
	if at, ok := source.(io.ReaderAt); ok {
		f.reopen = func() io.Reader { return io.NewSectionReader(at, 0, math.MaxInt64) }
	}
	return f.open(source, layouts)
}

func (f file) open(source io.Reader, layouts []Layout) (*Reader, error) {
	content, err := unpack(source)
	if err != nil {
		return nil, f.locate(err)
	}
	if book, ok := source.(Workbook); ok && content.isZip() {
		return f.openWorkbook(book, content, layouts)
	}
	text, err := content.decode()
	if err != nil {
		return nil, f.locate(err)
	}
	r := &Reader{blocks: &blocks{text: text, buffer: make([]byte, 0, blockBytes)}}
	var start scanner
	if f.header, start, err = findHeader(r.blocks.next(), layouts); err != nil {
		return nil, f.locate(err)
	}
	if err := content.limitTo(f.header.layout.maxBytes()); err != nil {
		return nil, f.locate(err)
	}
	start.oneLineRows = f.sheet != nil
	r.blocks.json = start.members != nil
	r.cursor = &cursor{file: &f, scanner: start, shown: make([]conventions, len(f.header.columns))}
	return r, nil
}

// Layout returns the layout that the header matched. Of several it is the one
// with the most columns present, and of those the first.
func (r *Reader) Layout() Layout { return r.cursor.header.layout }

// Has reports whether the file has a column, which matters for optional ones.
// JSON has those that one of its first objects names.
func (r *Reader) Has(column Column) bool { return Row{cursor: r.cursor}.Has(column) }

// Each shows visit each row of data, until either fails. It skips blank rows,
// rows of totals and repeats of the header, which joined files have. A Row is
// valid only during its call. The strings that it returns stay valid, but each
// keeps a block of the file in memory: clone those that outlive a large file.
func (r *Reader) Each(visit func(Row) error) error {
	for {
		if err := r.cursor.each(visit); err != nil || r.blocks.done {
			return err
		}
		r.cursor.scanner.load(r.blocks.next())
	}
}

// Warnings describes what had to be assumed about the values read so far, once
// for each assumption and column.
func (r *Reader) Warnings() []string {
	var warnings []string
	for _, n := range r.cursor.notes {
		warning := (&Error{File: r.cursor.name, Line: n.line, Column: n.column, Err: errors.New(n.text)}).Error()
		if n.count > 1 {
			warning += fmt.Sprintf(" (and %d more)", n.count-1)
		}
		warnings = append(warnings, warning)
	}
	return warnings
}

// errEndOfBlock says that the text holds no further whole record.
var errEndOfBlock = errors.New("end of block")

// A workbook is held in memory, and its sheets are XML of several times the size
// of their CSV.
const (
	maxWorkbookBytes         = 128 << 20
	maxUnpackedWorkbookBytes = 1 << 30
)

// Workbook is a source that can take an .xlsx file apart. The caller brings it,
// so that a host which reads price lists links no library for workbooks.
type Workbook interface {
	// Sheets returns the visible sheets of content, which may unpack to limit bytes.
	Sheets(content io.Reader, limit int64) ([]Sheet, error)
}

// Sheet is one sheet of a Workbook.
type Sheet struct {
	Name string
	// Epoch is the day whose serial number is 0.
	Epoch time.Time
	// CSV returns the stored values, not the formatted ones, with a record for
	// each row from the first. It may be called more than once.
	CSV func() io.Reader
}

// openWorkbook opens the one sheet that has the header. It refuses two, as the
// second might be either a copy or the rest.
func (f file) openWorkbook(book Workbook, c *content, layouts []Layout) (*Reader, error) {
	limit := min(layouts[0].maxBytes(), maxUnpackedWorkbookBytes)
	if err := c.limitTo(min(limit, maxWorkbookBytes)); err != nil {
		return nil, f.locate(err)
	}
	sheets, err := book.Sheets(c, limit)
	if _, ours := errors.AsType[*Error](err); err != nil && !ours {
		err = &Error{Err: err}
	}
	if err != nil {
		return nil, f.locate(err)
	}
	var found *Reader
	var failures []error
	for _, sheet := range sheets {
		r, err := file{name: f.name + ", sheet " + sheet.Name, sheet: &sheet, reopen: sheet.CSV}.open(sheet.CSV(), layouts)
		switch {
		case errors.Is(err, ErrEmpty):
		case err != nil && !errors.As(err, new(headerless)):
			return nil, err
		case err != nil:
			failures = append(failures, err)
		case found != nil:
			return nil, &Error{File: f.name, Err: fmt.Errorf("the sheets %q and %q are both %s: save each as a file of its own",
				found.cursor.sheet.Name, sheet.Name, r.Layout().Name)}
		default:
			found = r
		}
	}
	if found == nil {
		return nil, cmp.Or(errors.Join(failures...), f.locate(&Error{Err: ErrEmpty}))
	}
	return found, nil
}
