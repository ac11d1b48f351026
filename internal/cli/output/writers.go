package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/tariffa-go/tariffa/internal/csvsafe"
)

func writeJSON[Row any](out *bufio.Writer, rows Source[Row]) error {
	before, end := "[\n  ", "[]\n"
	err := rows(func(row Row) error {
		encoded, err := encodeJSON(row, "  ")
		if err == nil {
			_, err = out.WriteString(before + encoded)
		}
		before, end = ",\n  ", "\n]\n"
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString(end) // Flush reports a failure.
	return out.Flush()
}

func encodeJSON[Row any](row Row, prefix string) (string, error) {
	encoded, err := json.MarshalIndent(row, prefix, "  ")
	// encoding/json escapes the controls below the space only.
	return escape(string(encoded), "\n", func(r rune) string { return fmt.Sprintf(`\u%04x`, r) }), err
}

// cells returns the text of each column.
func cells[Row any](columns []Column[Row], text func(Column[Row]) string) []string {
	texts := make([]string, len(columns))
	for i, column := range columns {
		texts[i] = text(column)
	}
	return texts
}

func writeCSV[Row any](out *csvsafe.Writer, columns []Column[Row], rows Source[Row]) error {
	_ = out.Write(cells(columns, func(c Column[Row]) string { return c.Name })...) // Flush reports a failure.
	err := rows(func(row Row) error {
		return out.Write(cells(columns, func(c Column[Row]) string { return escape(c.Value(&row), "\n\t", goEscape) })...)
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

const (
	// alignedRows is how many rows of a table are held back to size its columns.
	alignedRows = 1000
	// maxPadding keeps one very long cell from widening every row.
	maxPadding = 80
)

func writeTable[Row any](out *bufio.Writer, columns []Column[Row], rows Source[Row]) error {
	widths := make([]int, len(columns))
	held := [][]string{cells(columns, func(c Column[Row]) string { return strings.ToUpper(strings.ReplaceAll(c.Name, "_", " ")) })}
	err := rows(func(row Row) (err error) {
		if held = append(held, cells(columns, func(c Column[Row]) string { return Printable(c.Value(&row)) })); len(held) > alignedRows {
			held, err = held[:0], writeAligned(out, columns, widths, held)
		}
		return err
	})
	if err != nil {
		return err
	}
	return writeAligned(out, columns, widths, held)
}

// writeAligned first raises the widths to what the lines need.
func writeAligned[Row any](out *bufio.Writer, columns []Column[Row], widths []int, lines [][]string) error {
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], min(uniseg.StringWidth(cell), maxPadding))
		}
	}
	for _, line := range lines {
		for i, cell := range line {
			padding := strings.Repeat(" ", max(0, widths[i]-uniseg.StringWidth(cell)))
			if line[i] = cell + padding; columns[i].Numeric {
				line[i] = padding + cell
			}
		}
		_, _ = out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n") // Flush reports a failure.
	}
	return out.Flush()
}
