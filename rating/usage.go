package rating

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Event is one use of a meter.
type Event struct {
	// Quantity is the units used. Under cost_plus, zero stands for one.
	Quantity decimal.Decimal `json:"quantity"`
	// Exact makes a Quantity of zero no use at all: it pays no fee and no cost.
	Exact bool `json:"exact,omitzero"`
	// Cost is what the event cost the reseller, or zero if that is unknown.
	// Only cost_plus reads it.
	Cost decimal.Decimal `json:"cost"`
	// Properties choose among the Matches of a price; see Price.For.
	Properties Properties `json:"properties,omitempty"`
}

// Usage holds the running sums of a period: all that a Price needs to know of
// its events. The zero Usage is an empty period. Unless the price is PerEvent,
// Usage{Quantity: total} is enough; otherwise build it with Price.Add. Every
// figure in it passes CheckAmount, and it round-trips as JSON.
type Usage struct {
	Quantity decimal.Decimal `json:"quantity"`
	Events   int64           `json:"events"`
	Sums     EventSums       `json:"sums,omitzero"`
}

// EventSums sorts the events above the included units by how a PerEvent price
// charged them. It stays zero under the other models.
type EventSums struct {
	// Plain counts the events charged by the percentage or the markup, and
	// Base adds up their quantities or their costs.
	Plain int64           `json:"plain,omitzero"`
	Base  decimal.Decimal `json:"base,omitzero"`
	// Charges adds up the plain events' charges where each one is rounded.
	Charges decimal.Decimal `json:"charges,omitzero"`
	// These count the events charged PerEventMin, PerEventMax and Fallback.
	AtMin     int64 `json:"at_min,omitzero"`
	AtMax     int64 `json:"at_max,omitzero"`
	Fallbacks int64 `json:"fallbacks,omitzero"`
}

func (u Usage) validate() error {
	if min(u.Events, u.Sums.Plain, u.Sums.AtMin, u.Sums.AtMax, u.Sums.Fallbacks) < 0 {
		return fault.Invalid("events", "must not be negative")
	}
	return cmp.Or(check.NotNegative("quantity", u.Quantity), check.NotNegative("sums.base", u.Sums.Base), check.NotNegative("sums.charges", u.Sums.Charges))
}

// Add returns the usage with more events. Their order matters only to which of
// them a PerEvent price includes.
func (p Price) Add(usage Usage, events ...Event) (Usage, error) {
	if err := cmp.Or(p.Validate(), usage.validate()); err != nil {
		return Usage{}, err
	}
	for _, event := range events {
		if err := cmp.Or(check.NotNegative("quantity", event.Quantity), check.NotNegative("cost", event.Cost)); err != nil {
			return Usage{}, err
		}
		if event.Exact && event.Quantity.IsZero() {
			continue
		}
		if p.Model == ModelCostPlus && event.Quantity.IsZero() {
			event.Quantity = one
		}
		usage.Quantity = usage.Quantity.Add(event.Quantity)
		usage.Events++
		if p.PerEvent() {
			p.addEvent(&usage, event)
		}
	}
	if err := usage.validate(); err != nil {
		return Usage{}, fault.InField("total", err)
	}
	return usage, nil
}

// addEvent charges the part of an event that lies above the included units.
// An event wholly within them pays no fee and no minimum either.
func (p Price) addEvent(usage *Usage, event Event) {
	above := decimal.Min(event.Quantity, usage.Quantity.Sub(p.Included))
	switch {
	case p.Included.IsPositive() && usage.Quantity.LessThanOrEqual(p.Included):
	case p.Model == ModelPercentage:
		p.addPercentage(&usage.Sums, above)
	case above.Equal(event.Quantity):
		p.addCostPlus(&usage.Sums, event.Cost)
	default:
		// The share errs against the price's own rounding, or a billionth would become a whole cent.
		// A known cost must not become zero, which would pass for unknown.
		share := Down.quotient(event.Cost.Mul(above), event.Quantity, MaxDecimals)
		if p.Rounding != Up || share.IsZero() {
			share = Up.quotient(event.Cost.Mul(above), event.Quantity, MaxDecimals)
		}
		p.addCostPlus(&usage.Sums, share)
	}
}

func (p Price) addPercentage(sums *EventSums, quantity decimal.Decimal) {
	switch charge := quantity.Mul(p.Percent.Shift(-2)).Add(p.FixedPerEvent); {
	case p.PerEventMin.Valid && charge.LessThan(p.PerEventMin.Decimal):
		sums.AtMin++
	case p.PerEventMax.Valid && charge.GreaterThan(p.PerEventMax.Decimal):
		sums.AtMax++
	default:
		sums.Plain++
		sums.Base = sums.Base.Add(quantity)
	}
}

func (p Price) addCostPlus(sums *EventSums, cost decimal.Decimal) {
	if cost.IsZero() {
		sums.Fallbacks++
		return
	}
	sums.Plain++
	sums.Base = sums.Base.Add(cost)
	if p.roundsEachEvent() {
		sums.Charges = sums.Charges.Add(CostPlus{Markup: p.Markup, Rounding: p.Rounding, Places: p.Places}.Charge(cost))
	}
}

func (p Price) roundsEachEvent() bool {
	return p.Model == ModelCostPlus && p.Rounding != "" && !p.RoundTotal
}
