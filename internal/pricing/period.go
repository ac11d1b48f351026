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
// metered reports whether it had usage to read.
func Cost(p Period, source Source) (_ []Charge, metered bool, _ error) {
	all := p.slices()
	for _, s := range all {
		read, err := s.measure(source)
		if metered = metered || read; err != nil {
			return nil, false, err
		}
	}
	c := &costing{p, p.owners(all)}
	var meters []Charge
	for _, s := range all {
		s.owners = c.owners[s.first : s.first+s.length()]
		meters = append(meters, s.meterCharges()...)
	}
	charges := slices.Concat(c.fees(), c.items(), meters, c.commitment(meters))
	for i := range charges {
		charges[i].TooLarge = charges[i].TooLarge || TooLarge(charges[i].Line)
	}
	return charges, metered, nil
}

// costing is a period whose days have been given to its stints.
type costing struct {
	Period
	// owners holds the stint of each day, or nobody.
	owners []int
}

const nobody = -1

// owners gives each day to its dearest claim, at the readings of the slices that were measured.
func (p Period) owners(measured []*slice) []int {
	owners := slices.Repeat([]int{nobody}, p.length())
	for day, claims := range p.Claims {
		var highest decimal.Decimal
		for _, claim := range claims {
			var cost decimal.Decimal
			if len(claims) > 1 {
				cost = standing(p.Stints[claim].Plan, tariffsOn(day, claim, measured))
			}
			if cost.GreaterThanOrEqual(highest) {
				owners[day], highest = claim, cost
			}
		}
	}
	return owners
}

// tariffsOn returns those of a stint, by meter, in the slice in which it counts a day's usage.
func tariffsOn(day, stint int, measured []*slice) map[string]*tariff {
	tariffs := map[string]*tariff{}
	for _, s := range measured {
		for _, m := range s.meters {
			if m.of[stint] != nil && s.first <= day && day < s.first+s.length() {
				tariffs[m.name] = m.of[stint]
			}
		}
	}
	return tariffs
}

// Standing returns what a whole period on a plan costs without usage. It is how plans are compared.
func Standing(plan quota.Plan) decimal.Decimal { return standing(plan, nil) }

// Yearly returns what a year on a plan costs without usage.
func Yearly(plan quota.Plan) decimal.Decimal { return times(Standing(plan), InYear(plan.Interval)) }

// InYear returns how many periods of an interval a year has.
func InYear(interval period.Interval) int {
	return map[period.Interval]int{period.Weekly: 52, "": 12, period.Monthly: 12, period.Quarterly: 4, period.Yearly: 1}[interval]
}

// standing adds up the charges that go by days, at the readings of some tariffs.
func standing(plan quota.Plan, measured map[string]*tariff) decimal.Decimal {
	var meters decimal.Decimal
	for _, feature := range plan.AllFeatures() {
		price, priced := invoice.PriceOf(feature)
		if !priced {
			continue
		}
		for _, match := range matchesOf(price) {
			var usage rating.Usage
			if t := measured[feature.Name]; t != nil {
				usage.Quantity = t.tallies[match.Where].reading
			}
			// A reading that is too large to price leaves the comparison to the rest.
			if quote, err := match.Price.Rate(usage); err == nil {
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
