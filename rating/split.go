package rating

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Split shares an amount in proportion to the weights, in parts that have the
// given number of decimals and add up to it exactly. Units left over go to the
// parts that lost most by being rounded down, the earlier of equals first. A
// negative amount is split as its mirror image.
func Split(amount decimal.Decimal, weights []decimal.Decimal, places int32) ([]decimal.Decimal, error) {
	if err := cmp.Or(check.Amount("amount", amount), check.Between("places", 0, MaxDecimals, places)); err != nil {
		return nil, err
	}
	if !amount.Equal(amount.Truncate(places)) {
		return nil, fault.Invalid("amount", "has more than %d decimals: round it first", places)
	}
	var whole decimal.Decimal
	for i, weight := range weights {
		if err := check.NotNegative(fmt.Sprintf("weights[%d]", i), weight); err != nil {
			return nil, err
		}
		whole = whole.Add(weight)
	}
	if whole.IsZero() {
		return nil, fault.Invalid("weights", "need one that is above zero")
	}

	parts, lost := make([]decimal.Decimal, len(weights)), make([]decimal.Decimal, len(weights))
	order := make([]int, len(weights))
	left := amount
	for i, weight := range weights {
		parts[i], lost[i] = amount.Mul(weight).QuoRem(whole, places)
		left, order[i] = left.Sub(parts[i]), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return lost[b].Abs().Cmp(lost[a].Abs()) })
	unit := decimal.New(int64(amount.Sign()), -places)
	for _, i := range order[:left.Abs().Shift(places).IntPart()] {
		parts[i] = parts[i].Add(unit)
	}
	return parts, nil
}
