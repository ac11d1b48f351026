package table

import (
	"errors"
	"slices"
)

// codeFence closes a table that was pasted from Markdown.
const codeFence = "```"

// cursor is a place in a table, with all that the rows before it have shown.
type cursor struct {
	*file
	scanner scanner
	shown   []conventions // for each of header.columns
	notes   []note
	// guessed says that the place is a guess: see Map.
	guessed bool
}

// conventions are those that the cells of a column share.
type conventions struct {
	decimalMark evidence[byte]
	dayOrder    evidence[dayOrder]
}

// rows yields the rows that are left in the scanner's block. It returns false
// after an error, or when yield does.
func (c *cursor) rows(yield func(Row, error) bool) bool {
	for {
		cells, err := c.scanner.next()
		row := Row{cursor: c, line: c.scanner.recordLine}
		switch {
		case err != nil && errors.Is(err, errEndOfBlock):
			return true
		case err != nil:
			err = c.locate(err)
		case c.scanner.members != nil: // Every object of JSON is a row.
		case blank(cells) || c.header.repeatedBy(cells) || len(cells) == 1 && trim(cells[0]) == codeFence:
			continue
		case c.header.totalledBy(cells):
			row.note(Column{}, "a row of totals was skipped")
			continue
		default:
			err = c.checkWidth(row, cells)
		}
		if !yield(row, err) || err != nil {
			return false
		}
	}
}

func (c *cursor) checkWidth(row Row, cells []string) error {
	have, want := len(cells), len(c.header.cells)
	switch {
	case have > want && !blank(cells[want:]) && c.sheet == nil:
		return row.Errorf(Column{}, "the row has %d fields and the header %d: put quotes around a value that contains %q",
			have, want, c.scanner.separator)
	case have < want && !c.header.layout.ShortRows && !blank(c.header.cells[have:]) && c.sheet == nil:
		return row.Errorf(Column{Name: clean(c.header.cells[have])},
			"the row ends after %d of %d fields: the file is cut short, or this line is not part of the table", have, want)
	}
	return nil
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return trim(cell) != "" })
}

// note is an assumption that was made about some cells of a column.
type note struct {
	column, text string
	line, count  int
}

func (c *cursor) note(added note) {
	i := slices.IndexFunc(c.notes, func(n note) bool { return n.column == added.column && n.text == added.text })
	if i < 0 {
		c.notes = append(c.notes, added)
		return
	}
	c.notes[i].count += added.count
}

// evidence is a convention that the cells of a column share, such as the
// decimal mark. Its zero value means that no cell has shown it.
type evidence[T comparable] struct {
	value    T
	searched bool
}

// settle returns the convention, reading ahead once if no row has shown it.
func (e *evidence[T]) settle(row Row, column Column, shownBy func(text string) T) T {
	var unknown T
	if e.value != unknown || e.searched {
		return e.value
	}
	e.searched = true
	if !row.cursor.guessed { // A guess that changes the evidence is thrown away.
		row.cursor.lookAhead(column, func(text string) bool {
			e.value = shownBy(text)
			return e.value != unknown
		})
	}
	return e.value
}
