package rating

import (
	"fmt"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
)

// The limits of an amount or quantity that Tariffa accepts and stores.
const (
	// MaxDecimals is the most digits after the decimal point: nine.
	MaxDecimals = check.MaxDecimals
	// MaxWholeDigits is the most digits before it: amounts lie below 10^18.
	MaxWholeDigits = check.MaxWholeDigits
)

// ParseAmount reads a decimal such as "-0.0083" and applies CheckAmount.
func ParseAmount(text string) (decimal.Decimal, error) {
	if len(text) > check.MaxAmountLength {
		return decimal.Zero, fmt.Errorf("a number of %d characters is too long", len(text))
	}
	amount, err := decimal.NewFromString(text)
	if err != nil {
		return decimal.Zero, fmt.Errorf("%q is not a number", text)
	}
	if err := CheckAmount(amount); err != nil {
		return decimal.Zero, fmt.Errorf("%q %w", text, err)
	}
	return amount, nil
}

// CheckAmount refuses an amount that could not be stored exactly: one with
// more than MaxDecimals decimals or MaxWholeDigits whole digits. It is quick
// whatever the exponent, so call it before any arithmetic on outside input.
func CheckAmount(amount decimal.Decimal) error { return check.Storable(amount) }

// Currency is an ISO 4217 code in upper case.
type Currency string

// USD is the default currency throughout Tariffa.
const USD Currency = "USD"

// ParseCurrency reads a currency code in any case.
func ParseCurrency(code string) (Currency, error) {
	upper := []byte(code)
	for i, b := range upper {
		if 'a' <= b && b <= 'z' {
			upper[i] = b - 'a' + 'A'
		}
	}
	parsed := Currency(upper)
	if err := parsed.Validate(); err != nil {
		return "", err
	}
	return parsed, nil
}

// Validate reports whether c is a known code.
func (c Currency) Validate() error {
	if c == "" || !currency.IsValid(string(c)) {
		return fmt.Errorf("%.16q is not an ISO 4217 currency code", string(c))
	}
	return nil
}

// MinorUnits returns the number of decimals in which c is paid: 2 for USD,
// 0 for JPY, 3 for KWD.
func (c Currency) MinorUnits() int32 {
	digits, _ := currency.GetDigits(string(c))
	return int32(digits)
}

// Format writes an amount with at least c's minor units and never rounds:
// "20.00" and "19.991" in USD.
func (c Currency) Format(amount decimal.Decimal) string {
	if places := c.MinorUnits(); amount.Equal(amount.Truncate(places)) {
		return amount.StringFixed(places)
	}
	return amount.String()
}
