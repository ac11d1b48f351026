package pdf

import (
	"bytes"
	"cmp"
	_ "embed" // for the fonts
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"

	"github.com/tariffa-go/tariffa/internal/fault"
)

var (
	//go:embed fonts/Inter-Regular.ttf
	interRegular []byte
	//go:embed fonts/Inter-SemiBold.ttf
	interSemiBold []byte
)

// ErrMissingGlyph reports, under Config.RefuseMissingGlyphs, a character that
// the font lacks.
var ErrMissingGlyph = fault.New(fault.BadInput, "missing_glyph", "the font lacks a character")

// Font holds the contents of TrueType (.ttf) files. Bold defaults to Regular.
type Font struct {
	Regular, Bold []byte
}

type face struct {
	file   []byte
	glyphs *sfnt.Font
}

type typeface struct{ regular, bold face }

func loadTypeface(font Font) (typeface, error) {
	switch {
	case len(font.Regular) == 0 && len(font.Bold) == 0:
		font = Font{Regular: interRegular, Bold: interSemiBold}
	case len(font.Bold) == 0:
		font.Bold = font.Regular
	}
	regular, regularErr := loadFace("Font.Regular", font.Regular)
	bold, boldErr := loadFace("Font.Bold", font.Bold)
	return typeface{regular, bold}, cmp.Or(regularErr, boldErr)
}

func loadFace(field string, file []byte) (face, error) {
	if !bytes.HasPrefix(file, []byte{0, 1, 0, 0}) && !bytes.HasPrefix(file, []byte("true")) {
		return face{}, fault.Invalid(field, "is not a TrueType (.ttf) file; .otf, .ttc and .woff files cannot be embedded")
	}
	file = bytes.Clone(file)
	glyphs, err := sfnt.Parse(file)
	if err != nil {
		return face{}, fault.Invalid(field, "is damaged: %v", err)
	}
	return face{file, glyphs}, nil
}

// charset fits the text of one document to a typeface.
type charset struct {
	typeface typeface
	known    map[rune]bool
}

// has reports whether both weights can print r. fpdf reaches only the first
// 65,536 code points.
func (c charset) has(r rune) bool {
	has, known := c.known[r]
	if !known {
		has = r < 0xFFFF && c.typeface.regular.has(r) && c.typeface.bold.has(r)
		c.known[r] = has
	}
	return has
}

func (f face) has(r rune) bool {
	glyph, err := f.glyphs.GlyphIndex(nil, r)
	return err == nil && glyph != 0
}

// printable returns text in characters that the font has, and the first one, if
// any, for which it had to put a box. Line breaks are kept.
func (c charset) printable(text string) (fitted string, missing rune) {
	var out strings.Builder
	for _, r := range norm.NFC.String(strings.ReplaceAll(text, "\r\n", "\n")) {
		switch {
		case r == '\n' || r == '\r':
			out.WriteByte('\n')
		case unicode.IsSpace(r) && (unicode.IsControl(r) || !c.has(r)):
			out.WriteByte(' ')
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector):
		case c.has(r):
			out.WriteRune(r)
		default:
			plain, found := c.standIn(r)
			if !found {
				missing = cmp.Or(missing, r)
			}
			out.WriteString(plain)
		}
	}
	return out.String(), missing
}

// standIn finds the plain form of a ligature or a full-width letter, or else
// returns a box.
func (c charset) standIn(r rune) (string, bool) {
	plain := norm.NFKC.String(string(r))
	switch {
	case !strings.ContainsFunc(plain, func(r rune) bool { return !c.has(r) }):
		return plain, true
	case c.has('□'):
		return "□", false
	}
	return "?", false
}
