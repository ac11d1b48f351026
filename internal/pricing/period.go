// Package pricing says what one period of a subscription costs, given its plans,
// days and usage. It knows nothing of what was billed: package billed takes the
// difference. docs/pricing.md states the rules.
package pricing

import (
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Period is one billing period of an account, as far as it is known.
type Period struct {
	Window   period.Window
	Zone     *time.Location
	Currency rating.Currency
	// Stints are the plans that were held in it, in order of time.
	Stints []Stint
	// Claims has an entry for each day of the period: the indexes of the stints
	// that may be billed for it, in order. The dearest of them is.
	Claims [][]int
	// Elapsed counts the days that are due in full. Of the others, only the fees
	// of plans paid in advance are.
	Elapsed int
	// Weighted says that included units go by days.
	Weighted bool
	Prepaid  Prepaid
}

// Stint is a stretch of a period on one plan.
type Stint struct {
	Plan quota.Plan
	// Usage is the time whose events fall under the plan.
	Usage period.Window
	// Changed says that a change of plan began it within the period.
	Changed bool
	// Since is when the account last came from a day without a subscription. It
	// tells a fee that is due again from one that is due for the first time.
	Since time.Time
	// Parts divide the period, if the plan bills usage more often than its fee.
	Parts []period.Window
}

// Cost returns all that a period costs: its fees, items, meters and its commitment.
func Cost(p Period, usage Usage) []Charge {
	c := newCosting(p, usage, p.owners(usage))
	var meters []Charge
	for _, s := range p.slices() {
		meters = append(meters, newCosting(s.Period, usage, c.owners[s.first:s.first+s.length()]).meters(s.pricedMeters())...)
	}
	charges := slices.Concat(c.fees(), c.items(), meters)
	if commitment, committed := c.commitment(meters); committed {
		charges = append(charges, commitment)
	}
	for i := range charges {
		charges[i].TooLarge = charges[i].TooLarge || TooLarge(charges[i].Line)
	}
	return charges
}

// costing is a period whose days have been given to its stints.
type costing struct {
	Period
	usage Usage
	// owners holds the stint of each day, or nobody.
	owners []int
	// days counts the elapsed days of each stint.
	days []int
}

const nobody = -1

func newCosting(p Period, usage Usage, owners []int) *costing {
	c := &costing{Period: p, usage: usage, owners: owners, days: make([]int, len(p.Stints))}
	for day, owner := range owners {
		if owner != nobody && day < p.Elapsed {
			c.days[owner]++
		}
	}
	return c
}

// owners returns the stint of each day, or nobody.
func (p Period) owners(usage Usage) []int {
	owners := make([]int, len(p.Claims))
	for day, claims := range p.Claims {
		owners[day] = p.dearest(day, claims, usage)
	}
	return owners
}

func (p Period) dearest(day int, claims []int, usage Usage) int {
	if len(claims) == 1 {
		return claims[0]
	}
	dearest, highest := nobody, decimal.Zero
	for _, claim := range claims {
		prefix := p.prefixOn(p.Stints[claim], day)
		cost := standing(p.Stints[claim].Plan, func(feature quota.Feature, where rating.Properties) decimal.Decimal {
			return usage[meterKey(prefix, feature.Name, where)].reading(claim, feature.Aggregation)
		})
		if cost.GreaterThanOrEqual(highest) {
			dearest, highest = claim, cost
		}
	}
	return dearest
}

// Standing returns what a whole period on a plan costs without usage. It is how plans are compared.
func Standing(plan quota.Plan) decimal.Decimal {
	return standing(plan, func(quota.Feature, rating.Properties) decimal.Decimal { return decimal.Zero })
}

// Yearly returns what a year on a plan costs without usage.
func Yearly(plan quota.Plan) decimal.Decimal { return times(Standing(plan), InYear(plan.Interval)) }

// InYear returns how many periods of an interval a year has.
func InYear(interval period.Interval) int {
	return map[period.Interval]int{period.Weekly: 52, "": 12, period.Monthly: 12, period.Quarterly: 4, period.Yearly: 1}[interval]
}

// standing adds up the charges that go by days, at some readings.
func standing(plan quota.Plan, reading func(quota.Feature, rating.Properties) decimal.Decimal) decimal.Decimal {
	var meters decimal.Decimal
	for _, feature := range plan.AllFeatures() {
		price, priced := invoice.PriceOf(feature)
		if !priced {
			continue
		}
		for _, match := range matchesOf(price) {
			// A reading that is too large to price leaves the comparison to the rest.
			if quote, err := match.Price.Rate(rating.Usage{Quantity: reading(feature, match.Where)}); err == nil {
				meters = meters.Add(quote.Amount)
			}
		}
	}
	if plan.SplitsUsage() {
		meters = times(meters, InYear(plan.UsageInterval)/InYear(plan.Interval))
	}
	return decimal.Max(plan.Fee().Add(meters), plan.Minimum)
}

// Sums are kept as amounts times days, so that they stay exact until the one
// division that rounds them.

func times(amount decimal.Decimal, days int) decimal.Decimal {
	return amount.Mul(decimal.NewFromInt(int64(days)))
}

func (p Period) length() int { return len(p.Claims) }

// rounded turns an amount times days into money.
func (p Period) rounded(amountDays decimal.Decimal) decimal.Decimal {
	return amountDays.DivRound(decimal.NewFromInt(int64(p.length())), p.Currency.MinorUnits())
}

// DatesOf returns the first and the last of some days.
func (p Period) DatesOf(days Days) invoice.Dates {
	first, last := strings.IndexByte(string(days), '1'), strings.LastIndexByte(string(days), '1')
	if first < 0 {
		return invoice.Dates{}
	}
	start := period.DayOf(p.Window.Start, p.Zone)
	return invoice.Dates{First: start.Add(first), Last: start.Add(last)}
}

// dates returns the days that the usage of some stints touches.
func (c *costing) dates(first, last int) invoice.Dates {
	window := period.Window{Start: c.Stints[first].Usage.Start, End: c.Stints[last].Usage.End}
	// The instant of a cancellation at midnight does not begin another day.
	if shorter := window.End.Add(-time.Microsecond); shorter.After(window.Start) {
		window.End = shorter
	}
	return invoice.DatesOf(window, c.Zone)
}
