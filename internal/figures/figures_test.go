package figures_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/figures"
	"github.com/tariffa-go/tariffa/rating"
)

func TestFiguresFollowTheLocaleAndAreNeverRounded(t *testing.T) {
	for _, c := range []struct{ locale, currency, amount, money, number string }{
		{"en-US", "USD", "-1234.5", "-$1,234.50", "-1,234.5"},
		{"en-US", "USD", "-0.000000000125", "-$0.000000000125", "-0.000000000125"},
		{"en-US", "JPY", "1201", "¥1,201", "1,201"},
		{"en-IN", "INR", "1234567.891", "₹12,34,567.891", "12,34,567.891"},
		{"de-DE-u-co-phonebk", "EUR", "1234.01", "1.234,01\u00a0€", "1.234,01"},
		{"mr", "INR", "12.9051", "₹१२.९०५१", "१२.९०५१"},
	} {
		style, amount := figures.For(c.locale), decimal.RequireFromString(c.amount)
		if money, number := style.Money(rating.Currency(c.currency), amount), style.Number(amount); money != c.money || number != c.number {
			t.Errorf("%+v: got %q and %q", c, money, number)
		}
	}
}
