package decimals

import "github.com/shopspring/decimal"

// Sum adds up an amount of each item.
func Sum[T any](items []T, amount func(T) decimal.Decimal) decimal.Decimal {
	return SumIf(items, func(item T) (decimal.Decimal, bool) { return amount(item), true })
}

// SumIf is Sum for the items that count.
func SumIf[T any](items []T, amount func(T) (_ decimal.Decimal, counts bool)) decimal.Decimal {
	total := decimal.Zero
	for _, item := range items {
		if part, counts := amount(item); counts {
			total = total.Add(part)
		}
	}
	return total
}
