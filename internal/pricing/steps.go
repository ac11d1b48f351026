package pricing

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// steps explain an amount, and add up to it before it is rounded.
type steps []rating.Line

// add adds the steps of a quote or, with a sign of -1, takes them away.
func (s *steps) add(lines []rating.Line, sign int) {
	for _, line := range lines {
		i := slices.IndexFunc(*s, func(step rating.Line) bool { return step.Description == line.Description && step.Rate.Equal(line.Rate) })
		if i < 0 {
			i, *s = len(*s), append(*s, rating.Line{Description: line.Description, Rate: line.Rate})
		}
		step := &(*s)[i]
		step.Quantity, step.Amount = step.Quantity.Add(times(line.Quantity, sign)), step.Amount.Add(times(line.Amount, sign))
		if sign < 0 && step.Quantity.IsZero() {
			*s = slices.Delete(*s, i, i+1)
		}
	}
}

func (s *steps) adjust(description string, by decimal.Decimal) {
	*s = append(*s, rating.Line{Description: description, Quantity: decimal.NewFromInt(1), Rate: by, Amount: by})
}

// exact turns an amount times days into an amount with all the decimals that are kept.
func (c *costing) exact(amountDays decimal.Decimal) decimal.Decimal {
	return amountDays.DivRound(decimal.NewFromInt(int64(c.length())), rating.MaxDecimals)
}

// prorate adds the step that takes an amount for the whole period to that for some days.
func (c *costing) prorate(s *steps, whole decimal.Decimal, days int) {
	if share := (period.Fraction{Days: days, Total: c.length()}); !whole.IsZero() && !share.IsWhole() {
		s.adjust("prorated to "+share.String(), c.exact(times(whole, days-c.length())))
	}
}

// explainedTariffs is how many prices of a meter are shown step by step.
const explainedTariffs = 4

// explain names the plan of each step, where a meter had more than one price.
func (c *costing) explain(parts []part) steps {
	if len(parts) == 1 {
		return parts[0].steps
	}
	var all steps
	if earlier := len(parts) - explainedTariffs; earlier > 0 {
		cost := decimals.Sum(parts[:earlier], func(p part) decimal.Decimal { return p.cost })
		all.adjust("earlier plans", c.exact(cost))
		parts = parts[earlier:]
	}
	for _, p := range parts {
		for _, step := range p.steps {
			if step.Description = titleOf(c.Stints[p.first].Plan) + ": " + step.Description; !step.Quantity.IsZero() {
				all = append(all, step)
			}
		}
	}
	return all
}
