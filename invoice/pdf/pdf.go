// Package pdf draws invoices, credit notes, top-up receipts and overage
// statements. It does no I/O and reads no clock, so the same input always gives
// the same bytes.
//
// The embedded font, Inter, covers Latin, Greek and Cyrillic. Amounts follow
// the customer's locale; labels are in English.
package pdf

import (
	"cmp"
	"encoding/hex"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// Paper is a page size.
type Paper string

// The page sizes.
const (
	A4     Paper = "A4"
	Letter Paper = "Letter"
)

// Config is the issuer's look. The zero Config works.
type Config struct {
	// Logo is a PNG or JPEG file. Without one, the issuer's name takes its place.
	Logo []byte
	// Color is that of the band atop each page, as "#RRGGBB" or "#RGB". The
	// default is a dark slate.
	Color string
	// Paper defaults to A4.
	Paper Paper
	// Footer closes every document: a legal notice, say.
	Footer string
	// HowToPay, such as bank details, stands under the amount while it is due.
	HowToPay string
	// Locale serves customers who have none. The default is "en-US".
	Locale string
	// Font replaces the embedded font.
	Font Font
	// RefuseMissingGlyphs makes a character that the font lacks an
	// ErrMissingGlyph. By default it prints as an empty box, so that one name
	// cannot keep an invoice from going out.
	RefuseMissingGlyphs bool
}

// Renderer draws documents. It is safe for concurrent use.
type Renderer struct {
	config   Config // without what is parsed below
	logo     logo
	accent   color
	typeface typeface
}

// New checks the configuration, with its logo and font, and returns a Renderer.
func New(c Config) (*Renderer, error) {
	r := &Renderer{config: Config{Paper: cmp.Or(c.Paper, A4), Footer: c.Footer, HowToPay: c.HowToPay, Locale: cmp.Or(c.Locale, "en-US")}}
	if r.config.Paper != A4 && r.config.Paper != Letter {
		return nil, fault.Invalid("Paper", "%.40q is not A4 or Letter", c.Paper)
	}
	var colorErr, logoErr, fontErr error
	r.accent, colorErr = parseColor(cmp.Or(c.Color, "#27324A"))
	r.logo, logoErr = loadLogo(c.Logo)
	r.typeface, fontErr = loadTypeface(c.Font)
	localeErr := invoice.Party{Name: "default", Locale: r.config.Locale}.Validate()
	if err := cmp.Or(colorErr, logoErr, fontErr, localeErr, check.Text("Footer", c.Footer), check.Text("HowToPay", c.HowToPay)); err != nil {
		return nil, err
	}
	// Some faults of a font show only when it is embedded.
	if len(c.Font.Regular) > 0 {
		if _, err := r.draw(heading{title: "Trial", currency: rating.USD}, func(*sheet) {}); err != nil {
			return nil, fault.Invalid("Font", "cannot be embedded: %v", err)
		}
	}
	r.config.RefuseMissingGlyphs = c.RefuseMissingGlyphs
	return r, nil
}

type color struct{ r, g, b int }

func parseColor(text string) (color, error) {
	digits := strings.TrimPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := hex.DecodeString(digits)
	if err != nil || len(rgb) != 3 {
		return color{}, fault.Invalid("Color", "%.40q is not written #RRGGBB", text)
	}
	return color{int(rgb[0]), int(rgb[1]), int(rgb[2])}, nil
}

// heading is what every kind of document has.
type heading struct {
	title, number    string
	date             time.Time
	issuer, customer invoice.Party
	currency         rating.Currency
	badge            badge
}

// badge is a status shown beside the title and in every page's footer.
type badge struct {
	text      string
	ink, fill color
}

var (
	draftBadge  = badge{"Draft", color{84, 90, 105}, color{235, 238, 241}}
	paidBadge   = badge{"Paid", color{0, 105, 8}, color{215, 247, 194}}
	voidBadge   = badge{"Void", color{179, 9, 60}, color{255, 231, 242}}
	waivedBadge = badge{"Waived", draftBadge.ink, draftBadge.fill}
)

func validateParties(issuer, customer invoice.Party) error {
	return cmp.Or(fault.InField("Issuer", issuer.Validate()), fault.InField("Customer", customer.Validate()))
}
