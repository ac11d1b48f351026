package pdf

import "strings"

// row is one line of a table: a text that wraps, then figures set to the right.
type row struct {
	style  style
	indent float64
	cells  []string
}

// item is rows that stay on one page if they can, such as a charge and its notes.
type item []row

// table draws items under a header that repeats on each page. A column that is
// empty throughout is left out. The totals, if any, follow on the same page as
// the last item.
func (s *sheet) table(header []string, padding float64, items []item, totals ...entry) {
	widths := s.columnWidths(header, items)
	head := s.layOut(widths, item{{style: small, cells: header}})
	drawHead := func() {
		s.flow(s.newPage, head...)
		s.y += 4
		s.rule(margin, ink)
	}
	turnPage := func() {
		s.newPage()
		drawHead()
	}
	// An item of more than half a page is split rather than moved.
	longest := (s.bottom - margin) / 2
	sums := s.layOutTotals(totals)
	sumsHeight := heightOf(sums...) + 2*totalsPadding*float64(len(sums))
	s.y += 22
	for i, rows := range items {
		bands := s.layOut(widths, rows)
		height := heightOf(bands...) + 2*padding
		if height > longest {
			height = 3 * body.leading
		}
		if i == len(items)-1 && sumsHeight <= longest {
			height += sumsHeight
		}
		if i == 0 {
			if !s.fits(heightOf(head...) + 4 + height) {
				s.newPage()
			}
			drawHead()
		} else if !s.fits(height) {
			turnPage()
		}
		s.y += padding
		s.flow(func() { turnPage(); s.y += padding }, bands...)
		s.y += padding
		s.rule(margin, hairline)
	}
	s.totals(sums)
}

const totalsPadding = 3.5

// layOutTotals sets sums in the right half of the page.
func (s *sheet) layOutTotals(entries []entry) []band {
	const narrowestLabel = 40
	width := s.right - s.middle()
	rows := make([]band, len(entries))
	for i, e := range entries {
		labelWidth := max(width-s.width(e.style(), s.printable(e.value))-gutter, narrowestLabel)
		rows[i] = band{s.leftCell(e.style(), s.middle(), labelWidth, e.label), s.rightCell(e.style(), s.right, width, e.value)}
	}
	return rows
}

func (s *sheet) totals(rows []band) {
	for i, b := range rows {
		if i > 0 {
			s.rule(s.middle(), hairline)
		}
		s.y += totalsPadding
		s.flow(s.newPage, b)
		s.y += totalsPadding
	}
}

// columnWidths gives each column of figures what it needs, gutter included, and
// the first column the rest, which is at least a fifth of the page.
func (s *sheet) columnWidths(header []string, items []item) []float64 {
	const narrowest = 60
	widths := make([]float64, len(header))
	for _, rows := range items {
		for _, r := range rows {
			for column, text := range r.cells[1:] {
				for line := range strings.Lines(s.printable(text)) {
					widths[column+1] = max(widths[column+1], s.width(r.style, strings.TrimSpace(line)))
				}
			}
		}
	}
	needed := 0.0
	for column, width := range widths {
		if width > 0 {
			// The extra point keeps a figure from wrapping on a rounding error.
			widths[column] = max(width+gutter, s.width(small, s.printable(header[column]))+gutter, narrowest) + 1
			needed += widths[column]
		}
	}
	squeeze := min(1, (s.right-margin)*0.8/needed)
	for column := range widths {
		widths[column] *= squeeze
	}
	widths[0] = s.right - margin - needed*squeeze
	return widths
}

func (s *sheet) layOut(widths []float64, rows item) []band {
	bands := make([]band, len(rows))
	for i, r := range rows {
		bands[i] = band{s.leftCell(r.style, margin+r.indent, widths[0]-r.indent, r.cells[0])}
		end := margin + widths[0]
		for column, text := range r.cells[1:] {
			if width := widths[column+1]; width > 0 {
				end += width
				bands[i] = append(bands[i], s.rightCell(r.style, end, width-gutter, text))
			}
		}
	}
	return bands
}
