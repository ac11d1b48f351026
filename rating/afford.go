package rating

import (
	"cmp"
	"slices"
	"sort"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
)

// Leeway adjusts the seconds that a balance affords. The zero value leaves
// them as they are.
type Leeway struct {
	// Buffer is a number of seconds held back for safety.
	Buffer int64
	// Minimum is granted to any balance above zero, even one that cannot pay for it.
	Minimum int64
}

// AffordableSeconds returns floor(balance / Retail x 60), after setting aside
// the connect fee. It takes no notice of increments, so a call of that length
// can cost more than the balance: see AffordableIncrements.
func (r CallRate) AffordableSeconds(balance decimal.Decimal, leeway Leeway) (int64, error) {
	err := cmp.Or(
		r.validate(),
		check.Amount("balance", balance),
		validSeconds("Buffer", leeway.Buffer),
		validSeconds("Minimum", leeway.Minimum),
	)
	if err != nil {
		return 0, err
	}
	seconds := decimal.NewFromInt(MaxCallSeconds)
	switch spendable := decimal.Max(balance, decimal.Zero).Sub(r.Terms.ConnectFee); {
	case spendable.IsNegative():
		seconds = decimal.Zero
	case r.Retail.IsPositive():
		seconds = decimal.Min(seconds, Down.quotient(spendable.Mul(secondsPerMinute), r.Retail, 0))
	}
	if !balance.IsPositive() {
		leeway.Minimum = 0
	}
	return max(seconds.IntPart()-leeway.Buffer, leeway.Minimum), nil
}

// AffordableIncrements returns the seconds of the longest call, in whole
// billing increments, whose Charge the balance covers. It is zero if the
// balance does not cover the first increment.
func (r CallRate) AffordableIncrements(balance decimal.Decimal) (int64, error) {
	if err := cmp.Or(r.validate(), check.Amount("balance", balance)); err != nil {
		return 0, err
	}
	terms, funds := r.Terms.withDefaults(), decimal.Max(balance, decimal.Zero)
	length := func(increments int) int64 { return terms.First + int64(increments)*terms.Increment }
	// Searching with the charge itself, not its inverse, is right under any rounding.
	tooMany := sort.Search(int((MaxCallSeconds-terms.First)/terms.Increment)+1, func(increments int) bool {
		return terms.amount(r.Retail, terms.ConnectFee, length(increments)).GreaterThan(funds)
	})
	if tooMany == 0 {
		return 0, nil
	}
	return length(tooMany - 1), nil
}

// PickStep returns the largest of the steps that fits in the seconds, or else
// the smallest. With no steps it returns the seconds.
func PickStep(seconds int64, steps ...int64) int64 {
	if len(steps) == 0 {
		return seconds
	}
	picked := slices.Min(steps)
	for _, step := range steps {
		if step <= seconds {
			picked = max(picked, step)
		}
	}
	return picked
}
