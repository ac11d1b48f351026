package stripe

import (
	"cmp"
	"strings"

	"github.com/shopspring/decimal"
	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// maxUnits keeps an amount well inside an int64. Stripe's own maximum is lower
// and depends on the currency and the means of payment, so Stripe checks it.
const maxUnits = 999_999_999_999

// decimals returns how many decimals Stripe's integers have in a currency, and
// how many of those can be charged. Neither always follows ISO 4217.
func decimals(currency rating.Currency) (sent, payable int32) {
	switch currency {
	case "BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF", "XOF", "XPF":
		return 0, 0
	case "ISK", "UGX":
		return 2, 0
	case "BHD", "JOD", "KWD", "OMR", "TND":
		return 3, 2
	}
	return 2, 2
}

// maxCardUnits is the most that Stripe charges to a card at once.
const maxCardUnits = 99_999_999

// minimumUnits are the smallest charges. In other currencies Stripe goes by the
// exchange rate into the seller's own.
var minimumUnits = map[rating.Currency]int64{"USD": 50, "EUR": 50, "CAD": 50, "AUD": 50, "GBP": 30, "JPY": 50}

// PaymentLimits implements providers.PaymentLimiter.
func (*Client) PaymentLimits(currency rating.Currency) providers.PaymentLimits {
	_, payable := decimals(currency)
	return providers.PaymentLimits{
		Minimum: fromUnits(minimumUnits[currency], currency), Maximum: fromUnits(maxCardUnits, currency), Step: decimal.New(1, -payable),
	}
}

// toUnits converts an amount to Stripe's integer. It refuses to round.
func toUnits(field string, amount decimal.Decimal, currency rating.Currency) (int64, error) {
	if err := cmp.Or(check.Positive(field, amount), fault.InField("Currency", currency.Validate())); err != nil {
		return 0, err
	}
	sent, payable := decimals(currency)
	if !amount.Equal(amount.Truncate(payable)) {
		return 0, fault.Invalid(field, "is %s, but Stripe takes %s in steps of %s", amount, currency, decimal.New(1, -payable))
	}
	units := amount.Shift(sent)
	if units.GreaterThan(decimal.NewFromInt(maxUnits)) {
		return 0, fault.Invalid(field, "is more than Stripe can charge")
	}
	return units.IntPart(), nil
}

func fromUnits(units int64, currency rating.Currency) decimal.Decimal {
	sent, _ := decimals(currency)
	return decimal.New(units, -sent)
}

func toCurrency(currency rating.Currency) *string {
	return optional(strings.ToLower(string(currency)))
}

func fromCurrency(currency sdk.Currency) rating.Currency {
	return rating.Currency(strings.ToUpper(string(currency)))
}
