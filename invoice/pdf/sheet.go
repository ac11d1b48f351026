package pdf

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"github.com/rivo/uniseg"
)

// Lengths are in points.
const (
	margin       = 42.0
	footerHeight = 62.0
	fontFamily   = "text"
)

var (
	ink      = color{26, 31, 54}
	grey     = color{96, 105, 122}
	hairline = color{224, 228, 234}
)

// style is how a line of text looks. Leading is the line's height.
type style struct {
	size, leading float64
	bold          bool
	color         color
}

var (
	titleStyle    = style{22, 28, true, ink}
	headlineStyle = style{14, 20, true, ink}
	brandStyle    = style{13, 17, true, grey}
	body          = style{9, 13.5, false, ink}
	strong        = style{9, 13.5, true, ink}
	quiet         = style{9, 13.5, false, grey}
	small         = style{8, 12, false, grey}
)

// sheet is a document being drawn, from the top down.
type sheet struct {
	format
	pdf     *fpdf.Fpdf
	chars   charset
	missing rune
	accent  color
	current style
	// y is the top of the next line; right and bottom bound the content.
	y, right, bottom float64
}

// draw frames the content with the heading, the closing text and page footers.
func (r *Renderer) draw(h heading, content func(*sheet)) (file []byte, err error) {
	// fpdf indexes into a host's font file without checking its bounds.
	defer func() {
		if fault := recover(); fault != nil {
			file, err = nil, fmt.Errorf("drawing the PDF: %v", fault)
		}
	}()
	s := r.newSheet(h)
	s.masthead(h, r.logo)
	content(s)
	s.paragraph(small, 22, r.config.Footer)
	s.pageFooters(h)
	if r.config.RefuseMissingGlyphs && s.missing != 0 {
		return nil, fmt.Errorf("%w: %#U", ErrMissingGlyph, s.missing)
	}
	var out bytes.Buffer
	if err := s.pdf.Output(&out); err != nil {
		return nil, fmt.Errorf("drawing the PDF: %w", err)
	}
	return out.Bytes(), nil
}

func (r *Renderer) newSheet(h heading) *sheet {
	doc := fpdf.New("P", "pt", string(r.config.Paper), "")
	// fpdf would otherwise read the clock and walk its maps in any order.
	date := h.date
	if date.IsZero() {
		date = time.Unix(0, 0)
	}
	doc.SetCreationDate(date.UTC())
	doc.SetModificationDate(date.UTC())
	doc.SetCatalogSort(true)
	// fpdf replaces its page-count alias wherever it occurs, so pick one that
	// printable text cannot hold.
	doc.AliasNbPages("\x01\x01")
	doc.SetAutoPageBreak(false, 0)
	// It also writes into the font's bytes while it subsets them.
	doc.AddUTF8FontFromBytes(fontFamily, "", bytes.Clone(r.typeface.regular.file))
	doc.AddUTF8FontFromBytes(fontFamily, "B", bytes.Clone(r.typeface.bold.file))

	chars := charset{typeface: r.typeface, known: map[rune]bool{}}
	width, height := doc.GetPageSize()
	s := &sheet{
		format: newFormat(cmp.Or(h.customer.Locale, r.config.Locale), h.currency, chars),
		pdf:    doc, chars: chars, accent: r.accent, right: width - margin, bottom: height - footerHeight,
	}
	doc.SetTitle(s.printable(join(" ", h.title, h.number)), true)
	doc.SetAuthor(s.printable(h.issuer.Name), true)
	s.newPage()
	return s
}

func (s *sheet) newPage() {
	s.pdf.AddPage()
	s.fill(s.accent)
	s.pdf.Rect(0, 0, s.right+margin, 6, "F")
	s.y = margin
}

// fits reports whether the page has room for the given height.
func (s *sheet) fits(height float64) bool { return s.y+height <= s.bottom }

func (s *sheet) fill(c color) { s.pdf.SetFillColor(c.r, c.g, c.b) }

func (s *sheet) rule(from float64, c color) {
	s.fill(c)
	s.pdf.Rect(from, s.y, s.right-from, 0.6, "F")
}

func (s *sheet) use(st style) {
	if st == s.current {
		return
	}
	weight := ""
	if st.bold {
		weight = "B"
	}
	s.pdf.SetFont(fontFamily, weight, st.size)
	s.current = st
}

func (s *sheet) printable(text string) string {
	fitted, missing := s.chars.printable(text)
	s.missing = cmp.Or(s.missing, missing)
	return fitted
}

// width measures a printable line.
func (s *sheet) width(st style, line string) float64 {
	s.use(st)
	return s.pdf.GetStringWidth(line)
}

// put draws a printable line whose top left is (x, top).
func (s *sheet) put(st style, x, top float64, line string) {
	const halfCapHeight = 0.36
	s.use(st)
	s.pdf.SetTextColor(st.color.r, st.color.g, st.color.b)
	s.pdf.Text(x, top+st.leading/2+st.size*halfCapHeight, line)
}

// wrap breaks any text into printable lines no wider than width. It breaks
// where Unicode allows, and inside a word that is too long for a line.
func (s *sheet) wrap(st style, width float64, text string) []string {
	if text == "" {
		return nil
	}
	var lines []string
	for rest := range strings.SplitSeq(strings.TrimSpace(s.printable(text)), "\n") {
		if s.width(st, rest) <= width {
			lines = append(lines, rest)
			continue
		}
		line := ""
		add := func(piece string) {
			if line != "" && s.width(st, strings.TrimRight(line+piece, " ")) > width {
				lines, line = append(lines, strings.TrimRight(line, " ")), ""
			}
			line += piece
		}
		for state := -1; rest != ""; {
			var word string
			word, rest, _, state = uniseg.FirstLineSegmentInString(rest, state)
			if s.width(st, word) <= width {
				add(word)
				continue
			}
			for _, letter := range word {
				add(string(letter))
			}
		}
		lines = append(lines, line)
	}
	return lines
}
