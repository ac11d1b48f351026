package rating

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// CostPlus resells events at a multiple of what each one cost.
type CostPlus struct {
	// Markup multiplies the cost: 1.5 adds half.
	Markup decimal.Decimal `json:"markup"`
	// Fallback is charged as it is for an event whose cost is unknown.
	Fallback decimal.Decimal `json:"fallback"`
	// Rounding and Places say how each marked-up cost is rounded.
	Rounding Rounding `json:"rounding"`
	Places   int32    `json:"places"`
	// RoundTotal rounds once, on the total, and leaves single charges exact.
	RoundTotal bool `json:"round_total"`
}

// Validate names the first field that is wrong.
func (c CostPlus) Validate() error {
	return cmp.Or(
		check.Positive("Markup", c.Markup),
		check.NotNegative("Fallback", c.Fallback),
		fault.InField("Rounding", c.Rounding.Validate()),
		check.Between("Places", 0, MaxDecimals, c.Places),
	)
}

// Charge returns what one event adds to the total. A cost that is not above
// zero is unknown, and is charged the Fallback. Under RoundTotal the charge is
// exact, so it has as many decimals as the cost and the markup together.
func (c CostPlus) Charge(cost decimal.Decimal) decimal.Decimal {
	switch {
	case !cost.IsPositive():
		return c.Fallback
	case c.RoundTotal:
		return cost.Mul(c.Markup)
	}
	return c.Rounding.Round(cost.Mul(c.Markup), c.Places)
}

// CostTotal is what a number of events come to under a CostPlus.
type CostTotal struct {
	// Amount is the sum of the charges.
	Amount decimal.Decimal `json:"amount"`
	// RealCost is the sum of the known costs.
	RealCost decimal.Decimal `json:"real_cost"`
	// Count is the number of events, and FallbackCount that of the events
	// among them whose cost was unknown.
	Count         int64 `json:"count"`
	FallbackCount int64 `json:"fallback_count"`
}

// Margin is the amount less the known costs.
func (t CostTotal) Margin() decimal.Decimal { return t.Amount.Sub(t.RealCost) }

// Tally totals charges. Its results equal those of adding up Charge, but it
// works in machine integers and allocates nothing for as long as they can hold
// the figures exactly. It is not safe for concurrent use.
type Tally struct {
	rule             CostPlus
	count, fallbacks int64

	// A cost in billionths times markup, passed through divider, is a charge in
	// units of the last place kept. The markup is zero if no integer holds it.
	markup  uint64
	divider divider
	// The running sums: costs in billionths, charges in units of the last place.
	costs, charges uint64
	// What did not fit those sums.
	spilledCosts, spilledCharges decimal.Decimal
}

// Tally starts a total at zero. The rule should have passed Validate.
func (c CostPlus) Tally() *Tally {
	t := &Tally{rule: c}
	if c.Validate() != nil {
		return t
	}
	scale := min(max(-c.Markup.Exponent(), 0), MaxDecimals)
	if markup := c.Markup.Shift(scale).BigInt(); markup.IsUint64() {
		t.markup, t.divider = markup.Uint64(), c.Rounding.divider(powersOfTen[MaxDecimals+scale-c.Places])
	}
	return t
}

// Add counts one event. A cost that is not above zero is unknown.
func (t *Tally) Add(cost decimal.Decimal) { t.AddN(cost, 1) }

// AddN counts n events of the same cost, and none if n is not above zero.
func (t *Tally) AddN(cost decimal.Decimal, n int64) {
	if n <= 0 {
		return
	}
	t.count += n
	if cost.Sign() <= 0 {
		t.fallbacks += n
		return
	}
	places := uint32(-cost.Exponent())
	if places > MaxDecimals || t.markup == 0 || cost.Cmp(smallLimits[places]) >= 0 {
		t.addLarge(cost, n)
		return
	}
	billionths := uint64(cost.CoefficientInt64()) * powersOfTen[MaxDecimals-places]
	productOver, product := bits.Mul64(billionths, t.markup)
	costsOver, costs := bits.Mul64(billionths, uint64(n))
	chargesOver, charges := bits.Mul64(t.divider.divide(product), uint64(n))
	if productOver|costsOver|chargesOver != 0 {
		t.addLarge(cost, n)
		return
	}
	if t.costs+costs < costs || t.charges+charges < charges {
		// Empty the integer sums before they overflow.
		t.spilledCosts, t.spilledCharges = t.sums()
		t.costs, t.charges = 0, 0
	}
	t.costs += costs
	t.charges += charges
}

// addLarge adds events whose figures the integers cannot hold.
func (t *Tally) addLarge(cost decimal.Decimal, n int64) {
	times := decimal.NewFromInt(n)
	t.spilledCosts = t.spilledCosts.Add(cost.Mul(times))
	t.spilledCharges = t.spilledCharges.Add(t.rule.Charge(cost).Mul(times))
}

// sums joins the integer sums with what has spilled from them.
func (t *Tally) sums() (costs, charges decimal.Decimal) {
	return t.spilledCosts.Add(scaled(t.costs, MaxDecimals)), t.spilledCharges.Add(scaled(t.charges, t.rule.Places))
}

// Total returns the total so far. More events may be added afterwards.
func (t *Tally) Total() CostTotal {
	costs, charges := t.sums()
	fallbacks := t.rule.Fallback.Mul(decimal.NewFromInt(t.fallbacks))
	amount := charges.Add(fallbacks)
	if t.rule.RoundTotal {
		amount = t.rule.Rounding.Round(costs.Mul(t.rule.Markup).Add(fallbacks), t.rule.Places)
	}
	return CostTotal{Amount: amount, RealCost: costs, Count: t.count, FallbackCount: t.fallbacks}
}

var powersOfTen = [...]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9,
	1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

// smallLimits holds 10^9, the bound on a cost that is added as an integer, with
// each number of decimals: comparing is quick only where exponents are equal.
var smallLimits = func() (limits [MaxDecimals + 1]decimal.Decimal) {
	for places := range limits {
		limits[places] = scaled(powersOfTen[9+places], int32(places))
	}
	return limits
}()

func scaled(units uint64, places int32) decimal.Decimal {
	return decimal.NewFromBigInt(new(big.Int).SetUint64(units), -places)
}
