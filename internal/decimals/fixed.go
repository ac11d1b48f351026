package decimals

import (
	"strings"

	"github.com/shopspring/decimal"
)

const fixedPlaces = 9

// Fixed holds any amount that Tariffa stores, exactly and without a pointer.
// Equal amounts are ==. Both parts have the amount's sign.
type Fixed struct {
	Whole      int64
	Billionths int32
}

// NewFixed converts an amount that has passed rating.CheckAmount.
func NewFixed(d decimal.Decimal) Fixed {
	if d.IsZero() {
		return Fixed{}
	}
	whole := d.Truncate(0)
	return Fixed{Whole: whole.IntPart(), Billionths: int32(d.Sub(whole).Shift(fixedPlaces).IntPart())}
}

// ParseFixed reads up to 18 digits, with a minus sign or not, and up to 9
// decimals after a point or a comma. It leaves any other spelling to its caller.
func ParseFixed(text string) (f Fixed, ok bool) {
	text, negative := strings.CutPrefix(text, "-")
	whole, count := leadingDigits(text)
	if count == 0 || count > 18 {
		return Fixed{}, false
	}
	var fraction int64
	if count < len(text) {
		mark, places := text[count], 0
		fraction, places = leadingDigits(text[count+1:])
		if mark != '.' && mark != ',' || places > fixedPlaces || count+1+places < len(text) {
			return Fixed{}, false
		}
		for range fixedPlaces - places {
			fraction *= 10
		}
	}
	if f = (Fixed{Whole: whole, Billionths: int32(fraction)}); negative {
		return f.Neg(), true
	}
	return f, true
}

func leadingDigits(text string) (value int64, count int) {
	for ; count < len(text) && '0' <= text[count] && text[count] <= '9'; count++ {
		value = 10*value + int64(text[count]-'0')
	}
	return value, count
}

// Neg returns the amount with the other sign.
func (f Fixed) Neg() Fixed { return Fixed{Whole: -f.Whole, Billionths: -f.Billionths} }

// IsPositive reports whether the amount is above zero.
func (f Fixed) IsPositive() bool { return f.Whole > 0 || f.Billionths > 0 }

// Decimal returns the same amount.
func (f Fixed) Decimal() decimal.Decimal {
	fraction := decimal.New(int64(f.Billionths), -fixedPlaces)
	if f.Whole == 0 {
		return fraction
	}
	return fraction.Add(decimal.NewFromInt(f.Whole))
}

// Or returns a value that is set, and otherwise the fallback.
func Or(value decimal.NullDecimal, fallback decimal.Decimal) decimal.Decimal {
	if value.Valid {
		return value.Decimal
	}
	return fallback
}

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
