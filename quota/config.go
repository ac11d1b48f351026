package quota

import (
	"cmp"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
)

// DefaultFreePlan is the name of the free plan, unless Config gives another.
const DefaultFreePlan = "default"

// Config holds the rules that apply to all plans. The zero Config works.
type Config struct {
	// Zone is that of the overage desk's months. The default is Europe/Rome.
	Zone *time.Location
	// GoLive is the first month that the desk bills. The default is none.
	GoLive period.Month
	// FreePlan names the plan that the desk never bills.
	FreePlan string
	// Premium names the features that need a paid plan.
	Premium []string
	// Thresholds are the percentages of a limit that Crossed reports, in
	// rising order. Nil means 80 and 100; an empty list means none.
	Thresholds []int
	// CapZone is that of the spend caps' months. The default is UTC.
	CapZone *time.Location
}

// Validate names the first field that is wrong.
func (c Config) Validate() error {
	for i, name := range c.Premium {
		if err := check.ID(fmt.Sprintf("Premium[%d]", i), name); err != nil {
			return err
		}
	}
	previous := 0
	for _, percent := range c.Thresholds {
		if percent <= previous {
			return fault.Invalid("Thresholds", "must be above zero and rising")
		}
		previous = percent
	}
	return check.OptionalID("FreePlan", c.FreePlan)
}

// Crossed returns the thresholds of limit that usage reached in going from
// before to after, so that rising usage reports each of them once. The first
// use of a limit of zero reaches them all.
func (c Config) Crossed(before, after, limit decimal.Decimal) []int {
	thresholds := c.Thresholds
	if thresholds == nil {
		thresholds = []int{80, 100}
	}
	var crossed []int
	for _, percent := range thresholds {
		mark := limit.Mul(decimal.New(int64(percent), -2))
		reached := func(used decimal.Decimal) bool { return used.IsPositive() && used.GreaterThanOrEqual(mark) }
		if reached(after) && !reached(before) {
			crossed = append(crossed, percent)
		}
	}
	return crossed
}

// CapMonth returns the month against whose spend cap a charge at t counts. A
// refund returns to the month of its charge, not of the refund.
func (c Config) CapMonth(t time.Time) period.Month {
	return period.MonthOf(t, cmp.Or(c.CapZone, time.UTC))
}
