// Package figures writes amounts, quantities and dates for people, in mail, in
// documents and on pages. It never rounds: 19.991 is not 19.99.
package figures

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"
	"golang.org/x/text/language"

	"github.com/tariffa-go/tariffa/rating"
)

// maxWholeDigits keeps within the 39 digits to which the currency package works.
const maxWholeDigits = 36

// Style is how a locale writes them. It is safe for concurrent use.
type Style struct {
	formatter currency.Formatter
	// MonthFirst puts the month before the day, and Codes writes EUR in place of €.
	MonthFirst, Codes bool
}

// For returns the style of a locale such as "de-CH".
func For(locale string) Style {
	// The currency package would misread a tag's extensions.
	base, script, stated := language.Make(locale).Raw()
	plain, _ := language.Compose(base, script, stated)
	region, _ := plain.Region()
	return Style{formatter: *currency.NewFormatter(currency.NewLocale(plain.String())), MonthFirst: region.String() == "US"}
}

// Money writes an amount with at least its currency's decimals: $1,200.00 or $0.0083.
func (s Style) Money(in rating.Currency, amount decimal.Decimal) string {
	return s.Figure(in, in.Format(amount))
}

// Number writes a quantity.
func (s Style) Number(n decimal.Decimal) string {
	s.formatter.CurrencyDisplay, s.Codes = currency.DisplayNone, false
	return strings.TrimSpace(s.Figure(rating.USD, n.String()))
}

// Figure is Money for an amount that is already written with the decimals to show.
// The currency package garbles very small and very long ones, so it formats a single
// decimal, which the real ones replace in the locale's digits.
func (s Style) Figure(in rating.Currency, figure string) string {
	whole, decimals, hasDecimals := strings.Cut(figure, ".")
	s.formatter.MinDigits, s.formatter.MaxDigits = 0, 0
	if hasDecimals {
		whole, s.formatter.MaxDigits = whole+".1", 1
	}
	if s.Codes {
		s.formatter.CurrencyDisplay = currency.DisplayCode
	}
	amount, err := currency.NewAmount(whole, string(in))
	if err != nil || len(whole) > maxWholeDigits {
		return figure
	}
	text := s.formatter.Format(amount)
	if !hasDecimals {
		return text
	}
	at := strings.LastIndexFunc(text, unicode.IsDigit)
	one, size := utf8.DecodeRuneInString(text[at:])
	return text[:at] + strings.Map(func(digit rune) rune { return one + digit - '1' }, decimals) + text[at+size:]
}

// Date writes "2 August 2026" or "August 2, 2026".
func (s Style) Date(t time.Time) string {
	if s.MonthFirst {
		return t.Format("January 2, 2006")
	}
	return t.Format("2 January 2006")
}
