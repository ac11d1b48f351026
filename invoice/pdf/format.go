package pdf

import (
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"github.com/tariffa-go/tariffa/internal/figures"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// format writes figures and dates for one reader.
type format struct {
	currency rating.Currency
	figures  figures.Style
}

// newFormat follows the locale as far as the font can: a currency sign that it
// lacks becomes the ISO code, and a locale with digits other than 0 to 9, or
// with separators that the font lacks, gives way to English.
func newFormat(locale string, code rating.Currency, chars charset) format {
	f := format{currency: code, figures: figures.For(locale)}
	printable := func(text string) bool {
		_, missing := chars.printable(text)
		return missing == 0
	}
	if trial := f.number(decimal.New(-12345678, -1)); !printable(trial) || !strings.Contains(trial, "567") {
		english := figures.For("en")
		english.MonthFirst = f.figures.MonthFirst
		f.figures = english
	}
	f.figures.Codes = !printable(f.money(decimal.Zero))
	return f
}

func (f format) money(amount decimal.Decimal) string { return f.figures.Money(f.currency, amount) }

func (f format) number(n decimal.Decimal) string { return f.figures.Number(n) }

func (f format) percent(p decimal.Decimal) string { return f.number(p) + "%" }

func (f format) date(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return f.figures.Date(t)
}

// dates writes "Mar 1 – Mar 31, 2026" or "1 Mar – 31 Mar 2026".
func (f format) dates(d invoice.Dates) string {
	if d.First.IsZero() {
		return ""
	}
	short, long := "2 Jan", "2 Jan 2006"
	if f.figures.MonthFirst {
		short, long = "Jan 2", "Jan 2, 2006"
	}
	first, last := d.First.Start(time.UTC), d.Last.Start(time.UTC)
	switch {
	case d.First == d.Last:
		return last.Format(long)
	case first.Year() != last.Year():
		short = long
	}
	return first.Format(short) + " – " + last.Format(long)
}

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// details returns what stands under a party's name.
func details(p invoice.Party) string {
	a := p.Address
	country, place := a.Country, join(" ", a.PostalCode, a.City, a.Region)
	if region, err := language.ParseRegion(a.Country); err == nil && region.IsCountry() {
		country = display.English.Regions().Name(region)
		if slices.Contains([]string{"US", "CA", "AU", "NZ", "GB", "IE", "IN", "JP"}, region.String()) {
			place = join(" ", join(", ", a.City, a.Region), a.PostalCode)
		}
	}
	lines := []string{a.Line1, a.Line2, place, country, p.Email}
	for _, id := range p.TaxIDs {
		lines = append(lines, join(" ", id.Label, id.Value))
	}
	return join("\n", lines...)
}
