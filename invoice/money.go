package invoice

import (
	"cmp"
	"math/big"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

var hundred = decimal.NewFromInt(100)

// shares rounds a series of exact amounts so that the results always add up
// to the rounded sum of the series. Each result is the step that the rounded
// running sum takes, so it lies within one minor unit of its exact amount.
type shares struct {
	currency rating.Currency
	exact    big.Rat
	total    decimal.Decimal
}

// next returns the rounded share for amount x numerator / denominator.
func (s *shares) next(amount, numerator, denominator decimal.Decimal) decimal.Decimal {
	s.exact.Add(&s.exact, new(big.Rat).Quo(amount.Mul(numerator).Rat(), denominator.Rat()))
	before := s.total
	s.total = decimal.NewFromBigRat(&s.exact, s.currency.MinorUnits())
	return s.total.Sub(before)
}

// checkPayable accepts an amount above zero that can change hands.
func checkPayable(field string, amount decimal.Decimal, currency rating.Currency) error {
	return cmp.Or(check.Positive(field, amount), checkMinorUnits(field, amount, currency))
}

func checkMinorUnits(field string, amount decimal.Decimal, currency rating.Currency) error {
	if err := check.Amount(field, amount); err != nil {
		return err
	}
	if places := currency.MinorUnits(); !amount.Equal(amount.Truncate(places)) {
		return fault.Invalid(field, "%s has more than the %d decimals of %s", amount, places, currency)
	}
	return nil
}

func checkPercent(field string, percent decimal.Decimal) error {
	if err := check.NotNegative(field, percent); err != nil {
		return err
	}
	if percent.GreaterThan(hundred) {
		return fault.Invalid(field, "%s is above 100", percent)
	}
	return nil
}
