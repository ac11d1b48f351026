package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/rating"
)

var (
	// currencySign matches $, US$, € or USD, with the space around it.
	currencySign = regexp.MustCompile(` *([A-Z]{0,2}\p{Sc}|[A-Z]{3}) *`)
	// wholeCents matches an amount with no more than two decimals.
	wholeCents = regexp.MustCompile(`^\D*\d+([.,]\d\d?)?\D*$`)
)

// Money reads an amount that may carry its currency, as in -$0.35 or 0,35 EUR.
// Any other currency than the given one, there or in the heading, is an error.
// A blank cell is null.
func (r Row) Money(column Column, code rating.Currency) (decimal.NullDecimal, error) {
	text := plain(r.Text(column))
	if text == "" {
		return decimal.NullDecimal{}, nil
	}
	bare := withoutCurrency(text)
	_, heading := r.about(column)
	sign := ""
	if bare != text {
		sign = strings.TrimSpace(currencySign.FindString(text))
	}
	for _, stated := range []string{sign, heading.currency} {
		if !standsFor(stated, code) {
			return decimal.NullDecimal{}, r.Invalid(column, fmt.Sprintf("is in %s, but the currency is %s", stated, code))
		}
	}
	if sign != "" && wholeCents.MatchString(bare) {
		r.note(column, "an amount with a currency sign may have been rounded to the cent by a spreadsheet: if so, export it again")
	}
	return r.decimal(column, bare)
}

// Fixed is Money for a file of millions of rows: it allocates nothing for a
// plain number. A blank cell is zero.
func (r Row) Fixed(column Column, code rating.Currency) (decimals.Fixed, error) {
	text := r.Text(column)
	if amount, ok := decimals.ParseFixed(text); ok && twoWayMark(text) == 0 {
		shown, heading := r.about(column)
		teachesNothing := shown.decimalMark.value != 0 || !strings.ContainsAny(text, ".,")
		if teachesNothing && standsFor(heading.currency, code) {
			return amount, nil
		}
	}
	amount, err := r.Money(column, code)
	return decimals.NewFixed(amount.Decimal), err
}

// withoutCurrency removes one sign or code from either end of a number. The
// accounting format writes zero as a dash.
func withoutCurrency(text string) string {
	text = plain(text)
	at := currencySign.FindStringIndex(text)
	if at == nil {
		return text
	}
	before, after := text[:at[0]], text[at[1]:]
	_, isNumber := ungroup(numberText(before + after))
	switch figures := "0123456789"; {
	case before+after == "-":
		return "0"
	case strings.ContainsAny(before, figures) == strings.ContainsAny(after, figures), !isNumber:
		return text
	}
	return before + after
}

// standsFor reports whether a code or sign, if there is one, can mean a currency:
// $ stands for any dollar, and US$ for one of them.
func standsFor(sign string, code rating.Currency) bool {
	if sign == "" || sign == string(code) {
		return true
	}
	symbol, _ := currency.GetSymbol(string(code), currency.NewLocale("en"))
	return strings.HasSuffix(symbol, sign) || sign == string(code[:2])+symbol
}
