package pricing

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// meters returns one charge for each priced meter, whatever the number of plans.
func (c *costing) meters(byFeature [][]*meter) (charges []Charge) {
	for _, m := range slices.Concat(byFeature...) {
		// A stint that has not begun adds nothing.
		maps.DeleteFunc(m.of, func(stint int, _ *tariff) bool { return c.days[stint] == 0 && c.Stints[stint].Usage.IsEmpty() })
		for _, t := range m.tariffs {
			t.stints = slices.DeleteFunc(t.stints, func(stint int) bool { return m.of[stint] == nil })
		}
		if m.tariffs = slices.DeleteFunc(m.tariffs, func(t *tariff) bool { return len(t.stints) == 0 }); len(m.tariffs) == 0 {
			continue
		}
		stints := slices.Sorted(maps.Keys(m.of))
		line := invoice.Line{Kind: invoice.Metered, Description: m.description(), Period: c.dates(stints[0], stints[len(stints)-1])}
		fits := !c.usage[m.key].tooLarge && c.rate(m, &line) == nil
		quiet := fits && m.prices != nil && line.Usage.Used.IsZero()
		charges = append(charges, Charge{Key: m.key, Line: line, Until: c.Window.End, Quiet: quiet, TooLarge: !fits})
	}
	return charges
}

func (m *meter) description() string {
	switch {
	case m.where != "":
		return m.title + " (" + m.where.String() + ")"
	case m.prices != nil:
		return m.title + " (other)"
	}
	return m.title
}

// part is what one tariff adds to a meter.
type part struct {
	*tariff
	days int
	// cost is an amount times days, before the bounds of a sum or a count.
	cost  decimal.Decimal
	steps steps
	// used is the period's usage when the tariff last applied, and charged the
	// number of its own units that were not included.
	used, charged decimal.Decimal
}

// rate fills in a meter's line. It fails only on usage beyond the range of amounts.
func (c *costing) rate(m *meter, line *invoice.Line) error {
	parts := make([]part, len(m.tariffs))
	for i, t := range m.tariffs {
		parts[i].tariff = t
		for _, stint := range t.stints {
			parts[i].days += c.days[stint]
		}
		price := c.priceReading
		if t.aggregation.Additive() {
			price = c.priceRuns
		}
		if err := price(&parts[i], c.usage[m.key]); err != nil {
			return err
		}
	}
	explanation := c.explain(parts)
	cost := c.bounded(parts, &explanation)
	line.Amount, line.Explanation = c.rounded(cost), explanation
	describe(line, parts, cost.Equal(times(parts[0].charged.Mul(parts[0].price.Unit), c.length())))
	free := c.usage[m.key].free
	*line.Usage = invoice.Usage{Feature: m.name, Where: m.where, Used: line.Usage.Used.Add(free), Included: line.Usage.Included.Add(free)}
	return cmp.Or(rating.CheckAmount(line.Quantity.Decimal), rating.CheckAmount(line.Usage.Used))
}

// priceReading prices the period's one reading, for the tariff's days.
func (c *costing) priceReading(p *part, usage measured) error {
	p.used = usage.reading(p.stints[0], p.aggregation)
	quote, err := p.price.Rate(rating.Usage{Quantity: p.used})
	p.cost, p.steps = times(quote.Amount, p.days), quote.Lines
	p.charged = decimal.Max(p.used.Sub(p.price.Included), decimal.Zero)
	c.prorate(&p.steps, quote.Amount, p.days)
	return err
}

// priceRuns adds price(after) - price(before) of each stint to what is due at no
// usage, which goes by days.
func (c *costing) priceRuns(p *part, usage measured) error {
	// The bounds apply to the period's total, and not to one plan's part of it.
	price := p.price
	price.Minimum, price.Maximum = decimal.NullDecimal{}, decimal.NullDecimal{}
	standing, err := price.Rate(rating.Usage{})
	if err != nil {
		return err
	}
	p.cost = times(standing.Amount, p.days)
	p.steps.add(standing.Lines, 1)
	for _, stint := range p.stints {
		r, used := usage.runs[stint]
		if !used {
			continue
		}
		before, beforeErr := price.Rate(r.before)
		after, afterErr := price.Rate(r.after)
		if err := cmp.Or(beforeErr, afterErr); err != nil {
			return err
		}
		p.cost = p.cost.Add(times(after.Amount.Sub(before.Amount), c.length()))
		p.steps.add(before.Lines, -1)
		p.steps.add(after.Lines, 1)
		p.count(r)
	}
	c.prorate(&p.steps, standing.Amount, p.days)
	return nil
}

func (p *part) count(r run) {
	before, after := r.before.Quantity, r.after.Quantity
	if p.price.Model == rating.ModelCostPlus {
		before, after = decimal.NewFromInt(r.before.Events), decimal.NewFromInt(r.after.Events)
	}
	above := func(used decimal.Decimal) decimal.Decimal {
		return decimal.Max(used.Sub(p.price.Included), decimal.Zero)
	}
	p.used, p.charged = after, p.charged.Add(above(after).Sub(above(before)))
}

// bounded adds up the parts, and holds those of sums and counts to the period's
// cap and minimum.
func (c *costing) bounded(parts []part, explanation *steps) decimal.Decimal {
	var readings, free, capped, limit, minimum, lastMaximum decimal.Decimal
	cappedDays, lastCapped := 0, nobody
	for _, p := range parts {
		switch {
		case !p.aggregation.Additive():
			readings = readings.Add(p.cost)
			continue
		case p.price.Maximum.Valid:
			maximum := p.bound(p.price.Maximum)
			capped, limit, cappedDays = capped.Add(p.cost), limit.Add(times(maximum, p.days)), cappedDays+p.days
			if last := slices.Max(p.stints); last > lastCapped {
				lastMaximum, lastCapped = maximum, last
			}
		default:
			free = free.Add(p.cost)
		}
		minimum = minimum.Add(times(p.bound(p.price.Minimum), p.days))
	}
	if cappedDays == 0 {
		limit = lastMaximum // One day's share, or the usage would be free.
	}
	if lastCapped != nobody && capped.GreaterThan(limit) {
		explanation.adjust("cut to the maximum of "+c.exact(limit).String(), c.exact(limit.Sub(capped)))
		capped = limit
	}
	cost := capped.Add(free)
	if cost.LessThan(minimum) {
		explanation.adjust("raised to the minimum of "+c.exact(minimum).String(), c.exact(minimum.Sub(cost)))
		cost = minimum
	}
	return cost.Add(readings)
}

// describe shows the usage as the period's last tariff sees it. plain says that
// the amount is the first tariff's units times its price of a unit.
func describe(line *invoice.Line, parts []part, plain bool) {
	last := slices.MaxFunc(parts, func(a, b part) int { return slices.Max(a.stints) - slices.Max(b.stints) })
	used, charged := last.used, last.charged
	if last.aggregation.Additive() {
		charged = decimal.Zero
		for _, p := range parts {
			if p.aggregation == last.aggregation {
				used, charged = decimal.Max(used, p.used), charged.Add(p.charged)
			}
		}
	}
	line.Usage = &invoice.Usage{Used: used, Included: last.price.Included}
	line.Quantity = decimal.NewNullDecimal(charged)
	if plain && len(parts) == 1 && last.price.Model == rating.ModelPerUnit {
		line.UnitPrice = decimal.NewNullDecimal(last.price.Unit)
	}
}
