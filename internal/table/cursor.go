package table

import (
	"errors"
	"io"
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

// each shows visit the rows that are left in the scanner's block, until either fails.
func (c *cursor) each(visit func(Row) error) error {
	for {
		cells, err := c.scanner.next()
		row := Row{cursor: c, line: c.scanner.recordLine}
		switch {
		case err != nil && errors.Is(err, errEndOfBlock):
			return nil
		case err != nil:
			return c.locate(err)
		case c.scanner.members != nil: // Every object of JSON is a row.
		case blank(cells) || c.header.repeatedBy(cells) || len(cells) == 1 && trim(cells[0]) == codeFence:
			continue
		case c.header.totalledBy(cells):
			row.note(Column{}, "a row of totals was skipped")
			continue
		default:
			if err := c.checkWidth(row, cells); err != nil {
				return err
			}
		}
		if err := visit(row); err != nil {
			return err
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

// settle returns the convention. If no row has shown it, it reads the column once
// from the top, where the source can be read a second time.
func (e *evidence[T]) settle(row Row, column Column, shownBy func(text string) T) T {
	var unknown T
	if e.value != unknown || e.searched {
		return e.value
	}
	e.searched = true
	c := row.cursor
	if c.guessed || c.reopen == nil { // A guess that changes the evidence is thrown away.
		return unknown
	}
	if again, err := c.open(c.reopen(), []Layout{c.header.layout}); err == nil {
		// A bad row is reported when its turn comes.
		_ = again.Each(func(row Row) error {
			if e.value = shownBy(row.Text(column)); e.value != unknown {
				return io.EOF
			}
			return nil
		})
	}
	return e.value
}
