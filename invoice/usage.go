package invoice

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// PriceOf returns the price by which an invoice bills all usage of a feature:
// the feature's own, with its limit among the included units. It reports false
// for a feature that invoices do not bill. Where the price is PerEvent, build
// the usage for a Term with its Add method.
func PriceOf(feature quota.Feature) (rating.Price, bool) {
	if feature.Off || feature.Price == nil {
		return rating.Price{}, false
	}
	price := *feature.Price
	price.Included = price.Included.Add(feature.Limit.Decimal)
	return price, true
}

// metered returns a line for each priced feature, in the plan's order.
func (t Term) metered(usage map[string]rating.Usage) ([]Line, error) {
	var lines []Line
	for _, feature := range t.Plan.Features {
		price, priced := PriceOf(feature)
		if !priced {
			continue
		}
		used := usage[feature.Name]
		quote, err := price.Rate(used)
		if err != nil {
			return nil, fault.InField(fmt.Sprintf("Usage[%s]", feature.Name), err)
		}
		if price.Model == rating.ModelCostPlus {
			used.Quantity = decimal.NewFromInt(used.Events)
		}
		above := decimal.Max(used.Quantity.Sub(price.Included), decimal.Zero)
		line := Line{
			Kind: Metered, Description: feature.Name, Period: DatesOf(t.window(), t.Zone),
			Usage:       &Usage{Feature: feature.Name, Used: used.Quantity, Included: price.Included},
			Explanation: quote.Lines,
			Quantity:    decimal.NewNullDecimal(above),
			Amount:      rating.HalfUp.Round(quote.Amount, t.Currency.MinorUnits()),
		}
		if price.Model == rating.ModelPerUnit && quote.Amount.Equal(above.Mul(price.Unit)) {
			line.UnitPrice = decimal.NewNullDecimal(price.Unit)
		}
		lines = append(lines, line)
	}
	return lines, nil
}

// Late returns the lines that put usage which arrived after the term was billed
// on a later invoice. They total the term's price with all of its usage less
// its price with the usage billed so far, which can be negative under volume
// pricing. Where a minimum commitment had already covered the usage, a line
// says so and takes it off again.
func (t Term) Late(billed, all map[string]rating.Usage) ([]Line, error) {
	t, err := t.resolve()
	if err != nil {
		return nil, err
	}
	before, err := t.metered(billed)
	if err != nil {
		return nil, err
	}
	after, err := t.metered(all)
	if err != nil {
		return nil, err
	}
	var lines []Line
	for i, line := range after {
		if !line.Amount.Equal(before[i].Amount) {
			lines = append(lines, lateLine(before[i], line))
		}
	}
	if change := t.shortfall(after).Sub(t.shortfall(before)); !change.IsZero() {
		lines = append(lines, t.trueUp("Minimum commitment, adjusted for late usage", change))
	}
	return lines, nil
}

func lateLine(before, after Line) Line {
	late := after.withoutWorkings()
	late.Kind, late.Description = LateUsage, "Late usage: "+after.Description
	late.Amount = after.Amount.Sub(before.Amount)
	late.Quantity = decimal.NewNullDecimal(after.Usage.Used.Sub(before.Usage.Used))
	if cmp.Or(late.Quantity.Decimal.Sign(), late.Amount.Sign()) < 0 {
		late.Description = "Correction: " + after.Description
	}
	late.Explanation = append(after.Explanation, rating.Line{
		Description: "already billed", Quantity: decimal.NewFromInt(1), Rate: before.Amount.Neg(), Amount: before.Amount.Neg(),
	})
	return late
}
