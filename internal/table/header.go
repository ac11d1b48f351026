package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// headerWindow is how far into a file the header must end.
const headerWindow = 64 << 10

var separators = []byte{',', ';', '\t', '|'}

// header is a line of a file, read as the header of a layout.
type header struct {
	layout  Layout
	line    int
	cells   []string
	columns []place
	missing []Column
	twice   string // a wanted column that the line names twice
}

// place is where a wanted column lies.
type place struct {
	name     string // as in Column
	index    int
	unit     unit
	key      bool // the first of its layout
	required bool
	unseen   bool // not in the first objects of JSON
}

// headerless is the cause of an error that says that no line fits a layout.
type headerless struct{ error }

// ErrEmpty is wrapped by the error for a file that holds nothing but space.
var ErrEmpty = errors.New("the file is empty")

// findHeader returns the first line that fits a layout, and a scanner below it.
func findHeader(first block, layouts []Layout) (header, scanner, error) {
	window := first.text[:min(len(first.text), headerWindow)]
	switch {
	case first.err != nil:
		return header{}, scanner{}, first.err
	case first.last && trim(first.text) == "":
		return header{}, scanner{}, &Error{Err: ErrEmpty}
	case jsonStart.MatchString(window):
		return jsonHeader(first, layouts)
	}
	var best header
	var below scanner
	var jsonLine int
	for line, rest := 1, window; line <= MaxTitleLines+1 && rest != ""; line, rest = line+1, afterLine(rest) {
		if jsonLine == 0 && jsonStart.MatchString(rest) {
			jsonLine = line
		}
		for _, separator := range separators {
			s := scanner{syntax: syntax{separator: separator}, line: line}
			s.load(block{text: rest, last: true})
			cells, err := s.next()
			if err != nil {
				continue // A title need not be valid CSV.
			}
			for _, layout := range layouts {
				if candidate := match(layout, cells); candidate.betterThan(best) {
					best, best.line, below = candidate, line, scanner{syntax: s.syntax, line: line}
				}
			}
		}
		if best.complete() {
			first.text, below.padded = first.text[len(window)-len(rest):], best.padded()
			below.load(first)
			if _, err := below.next(); err != nil {
				return header{}, below, &Error{Line: line, Err: fmt.Errorf("the header is longer than the limit of %d KiB", headerWindow>>10)}
			}
			return best, below, best.checkDistinct()
		}
	}
	if jsonLine > 0 {
		return header{}, below, &Error{Line: jsonLine, Err: errors.New("JSON starts here, and takes no title or comment: remove the lines above")}
	}
	return header{}, below, noHeader(best, layouts)
}

func afterLine(text string) string {
	end := strings.IndexAny(text, "\r\n")
	switch {
	case end < 0:
		return ""
	case strings.HasPrefix(text[end:], "\r\n"):
		return text[end+2:]
	}
	return text[end+1:]
}

func match(layout Layout, cells []string) header {
	h := header{layout: layout, cells: slices.Clone(cells)}
	headings := make([]heading, len(cells))
	for i, cell := range cells {
		headings[i] = readHeading(cell)
	}
	for i, column := range layout.Columns {
		found := column.among(headings)
		if len(found) > 1 {
			h.twice = clean(cells[found[0]])
		}
		switch {
		case len(found) == 0 && !column.Optional:
			h.missing = append(h.missing, column)
		case len(found) > 0 && h.find(column.Name) < 0:
			h.columns = append(h.columns, place{
				name: column.Name, index: found[0], unit: headings[found[0]].unit, key: i == 0, required: !column.Optional,
			})
		}
	}
	return h
}

// find returns a column's position in h.columns, or -1. For so few, a loop is
// quicker than a map.
func (h *header) find(name string) int {
	for i := range h.columns {
		if h.columns[i].name == name {
			return i
		}
	}
	return -1
}

func (h *header) complete() bool { return len(h.columns) > 0 && len(h.missing) == 0 }

func (h *header) betterThan(other header) bool {
	if h.complete() != other.complete() {
		return h.complete()
	}
	return len(h.columns) > len(other.columns)
}

func (h *header) checkDistinct() error {
	if h.twice != "" {
		return &Error{Line: h.line, Column: h.twice, Err: errors.New("the header has this column twice")}
	}
	return nil
}

// padded reports whether the file's writer put a space after each separator.
func (h *header) padded() bool {
	return len(h.cells) > 1 && !slices.ContainsFunc(h.cells[1:], func(cell string) bool { return !strings.HasPrefix(cell, " ") })
}

func (h *header) repeatedBy(cells []string) bool {
	return slices.EqualFunc(h.cells, cells, func(a, b string) bool { return strings.EqualFold(trim(a), trim(b)) })
}

func (h *header) missingNames() string {
	names := make([]string, len(h.missing))
	for i, column := range h.missing {
		names[i] = column.Name
	}
	return strings.Join(names, ", ")
}

func noHeader(closest header, layouts []Layout) error {
	if len(closest.columns) > 0 {
		return &Error{Line: closest.line, Err: headerless{fmt.Errorf("not %s: the header has no column %s", closest.layout.Name, closest.missingNames())}}
	}
	return &Error{Err: headerless{fmt.Errorf("none of the first %d lines is the header of %s", MaxTitleLines+1, describe(layouts))}}
}

func noMembers(closest header, layouts []Layout, names []string) error {
	if len(closest.columns) > 0 {
		return &Error{Err: fmt.Errorf("not %s: the objects have no member %s", closest.layout.Name, closest.missingNames())}
	}
	return &Error{Err: fmt.Errorf("the objects have the members %.80s, and not those of %s: give an array of such objects, or one on each line",
		strings.Join(names, ", "), describe(layouts))}
}

func describe(layouts []Layout) string {
	var wanted []string
	for _, layout := range layouts {
		empty := match(layout, nil)
		if described := fmt.Sprintf("%s (%s)", layout.Name, empty.missingNames()); !slices.Contains(wanted, described) {
			wanted = append(wanted, described)
		}
	}
	return strings.Join(wanted, " or ")
}
