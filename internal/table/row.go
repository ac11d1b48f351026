package table

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// Row is one row of data. A column that the file lacks reads as blank.
type Row struct {
	cursor *cursor
	line   int
}

// Line returns the line of the file on which the row starts, counted from 1.
func (r Row) Line() int { return r.line }

// Has is Reader.Has.
func (r Row) Has(column Column) bool {
	i := r.cursor.header.find(column.Name)
	return i >= 0 && !r.cursor.header.columns[i].unseen
}

// Raw returns a cell exactly as written, in UTF-8. Use it for a message body.
func (r Row) Raw(column Column) string {
	cell := r.cell(column.Name)
	if utf8.ValidString(cell) {
		return cell
	}
	r.note(column, "text that is not UTF-8 was read as Windows-1252; if it is in another code page, save the file as UTF-8")
	return toUTF8(cell)
}

// Text returns a cell without the space around it and with accents composed,
// so that names which look the same are the same. It reads null as blank, and
// removes the marks by which a spreadsheet keeps text from becoming a number.
func (r Row) Text(column Column) string { return r.text(column.Name) }

// text takes the name alone, which fits in registers where a Column does not.
func (r Row) text(name string) string {
	text := r.cell(name)
	if !isASCII(text) {
		text = norm.NFC.String(r.Raw(Column{Name: name}))
	}
	switch text = trim(text); {
	case text == "null", text == "NULL":
		return ""
	case len(text) > 2 && text[0] == '=' && text[1] == '"' && text[len(text)-1] == '"':
		return trim(strings.ReplaceAll(text[2:len(text)-1], `""`, `"`))
	case len(text) > 1 && text[0] == '\'' && strings.Contains("=+-@", text[1:2]):
		return text[1:]
	}
	return text
}

// Keyword returns a cell as Text does, in lower case and with full-width
// letters and digits made plain.
func (r Row) Keyword(column Column) string { return strings.ToLower(plain(r.text(column.Name))) }

// Bool reads true or false, yes or no, on or off, 1 or 0, or the words that
// spreadsheets write for them in other languages. A blank cell is an error.
func (r Row) Bool(column Column) (bool, error) {
	switch r.Keyword(column) {
	case "true", "t", "yes", "y", "on", "1", "vero", "wahr", "vrai", "verdadero", "verdadeiro", "waar":
		return true, nil
	case "false", "f", "no", "n", "off", "0", "falso", "falsch", "faux", "onwaar":
		return false, nil
	}
	return false, r.Invalid(column, "is neither true nor false")
}

// Errorf returns an *Error at a cell, or with the zero Column at the row. It
// formats as fmt.Errorf does.
func (r Row) Errorf(column Column, format string, args ...any) error {
	c := r.cursor
	return &Error{File: c.name, Line: r.line, record: c.scanner.records, Column: r.heading(column), Err: fmt.Errorf(format, args...)}
}

// Invalid returns an *Error that quotes a cell, followed by its problem.
func (r Row) Invalid(column Column, problem string) error {
	return r.Errorf(column, "%.64q %s", r.Text(column), problem)
}

// InCell places an error, if there is one, at a cell. That of a check then names
// the cell in place of a field.
func (r Row) InCell(column Column, err error) error {
	if err == nil {
		return nil
	}
	if invalid, ok := errors.AsType[*fault.FieldError](err); ok {
		return r.Errorf(column, "the value %s", invalid.Problem)
	}
	return r.Errorf(column, "%w", err)
}

func (r Row) note(column Column, text string) {
	r.cursor.note(note{column: r.heading(column), text: text, line: r.line, count: 1})
}

func (r Row) cell(name string) string {
	h, cells := &r.cursor.header, r.cursor.scanner.cells
	if i := h.find(name); i >= 0 && h.columns[i].index < len(cells) {
		return cells[h.columns[i].index]
	}
	return ""
}

// about returns what is known of a column that the file has.
func (r Row) about(column Column) (*conventions, unit) {
	i := r.cursor.header.find(column.Name)
	return &r.cursor.shown[i], r.cursor.header.columns[i].unit
}

func (r Row) heading(column Column) string {
	h := &r.cursor.header
	if i := h.find(column.Name); i >= 0 {
		return clean(h.cells[h.columns[i].index])
	}
	return column.Name
}

func clean(cell string) string { return norm.NFC.String(trim(toUTF8(cell))) }

// plain makes full-width letters and digits, and unusual spaces, the usual ones.
func plain(text string) string {
	if isASCII(text) {
		return text
	}
	return norm.NFKC.String(text)
}

// isASCII spares most cells the tables of Unicode. It tests eight bytes at a time.
func isASCII(text string) bool {
	var bits uint64
	for ; len(text) >= 8; text = text[8:] {
		bits |= binary.LittleEndian.Uint64([]byte(text[:8]))
	}
	for i := range len(text) {
		bits |= uint64(text[i])
	}
	return bits&0x8080808080808080 == 0
}

// trim also removes what copying and joining files leaves unseen at the edges.
func trim(cell string) string {
	if cell == "" || visible(cell[0]) && visible(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' })
}

func visible(b byte) bool { return ' ' < b && b < utf8.RuneSelf }

func toUTF8(cell string) string {
	if utf8.ValidString(cell) {
		return cell
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(cell) // Every byte has a character.
	return decoded
}

var (
	totalsLabel = regexp.MustCompile(`(?i)^(grand |sub-?)?(totals?|totale|totaal|sum|summe|somma|gesamt\pL*)` +
		`\PL*(rows?|records?|messages?|calls?|cost|price)?\PL*$`)
	// figure is a number, perhaps with its currency, a currency alone, or a formula.
	figure = regexp.MustCompile(`^(\PL*(\p{Lu}{2,3}|\d[eE])?\PL*|=\p{Lu}+\(.*\))$`)
)

// totalledBy reports whether a row holds totals: too little to pass for a row of
// data, and nothing but figures, with a label or without.
func (h *header) totalledBy(cells []string) bool {
	if hasWords(cells) {
		return false
	}
	first := slices.IndexFunc(cells, func(cell string) bool { return trim(cell) != "" })
	var required, blanks int
	var keyless, keyFirst bool
	for i := range h.columns {
		column := &h.columns[i]
		absent := column.index >= len(cells) || trim(cells[column.index]) == ""
		if column.key {
			keyless, keyFirst = absent, column.index == first
		}
		if column.required {
			required++
		}
		if column.required && absent {
			blanks++
		}
	}
	if blanks == 0 && !keyFirst {
		return false
	}
	label := slices.IndexFunc(cells, func(cell string) bool { return totalsLabel.MatchString(clean(cell)) })
	if !allFigures(cells[:max(label, 0)]) || !allFigures(cells[label+1:]) {
		return false
	}
	// A short row that no label leads is more likely the end of a file that was cut.
	return label == first || keyless && 2*blanks > required && len(cells) >= len(h.cells)
}

func allFigures(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !figure.MatchString(clean(cell)) })
}

// hasWords is a quick test that most rows of data pass: two cells start with a
// letter and a small one.
func hasWords(cells []string) bool {
	words := 0
	for _, cell := range cells {
		if len(cell) > 1 && 'A' <= cell[0] && cell[0] <= 'z' && 'a' <= cell[1] && cell[1] <= 'z' {
			if words++; words > 1 {
				return true
			}
		}
	}
	return false
}
