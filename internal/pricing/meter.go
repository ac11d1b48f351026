package pricing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// meterCharges returns one for each priced meter and match, whatever the number of plans.
func (s *slice) meterCharges() (charges []Charge) {
	days := make([]int, len(s.Stints))
	for day, owner := range s.owners {
		if owner != nobody && day < s.Elapsed {
			days[owner]++
		}
	}
	for _, m := range s.meters {
		for _, where := range m.matches {
			if parts := s.partsOf(m, where, days); len(parts) > 0 {
				charges = append(charges, s.meterCharge(m, where, parts))
			}
		}
	}
	return charges
}

// part is what one tariff adds to a charge.
type part struct {
	*tally
	// first and last are stints, and days counts the elapsed days of all.
	first, last, days int
	// cost is an amount times days, before the bounds of a sum or a count.
	cost  decimal.Decimal
	steps steps
	// used is the period's usage when the tariff last applied, and charged the
	// number of its own units that were not included.
	used, charged decimal.Decimal
}

// partsOf leaves out the stints that have not begun, which add nothing.
func (s *slice) partsOf(m *meter, where rating.Properties, days []int) (parts []part) {
	for _, t := range m.tariffs {
		p := part{tally: t.tallies[where], first: len(s.Stints), last: nobody}
		for _, stint := range t.stints {
			if days[stint] > 0 || !s.Stints[stint].Usage.IsEmpty() {
				p.first, p.last, p.days = min(p.first, stint), stint, p.days+days[stint]
			}
		}
		if p.tally != nil && p.last != nobody {
			parts = append(parts, p)
		}
	}
	return parts
}

func (s *slice) meterCharge(m *meter, where rating.Properties, parts []part) Charge {
	// The key puts what it adds before the name, which can hold any character.
	key, line := Key(s.prefix)+MeterKey(m.name), invoice.Line{Kind: invoice.Metered, Description: m.titles[where]}
	if where != "" {
		key, line.Description = "match/"+Key(where)+"/"+key, line.Description+" ("+where.String()+")"
	} else if m.hasMatches() {
		line.Description += " (other)"
	}
	line.Period = s.dates(slices.MinFunc(parts, func(a, b part) int { return a.first - b.first }).first, latest(parts).last)
	fits := s.rate(m, where, parts, &line) == nil
	return Charge{Key: key, Line: line, Until: s.Window.End, Quiet: fits && m.hasMatches() && line.Usage.Used.IsZero(), TooLarge: !fits}
}

func latest(parts []part) part {
	return slices.MaxFunc(parts, func(a, b part) int { return a.last - b.last })
}

// rate fills in a meter's line. It fails only on usage beyond the range of amounts.
func (c *costing) rate(m *meter, where rating.Properties, parts []part, line *invoice.Line) error {
	for i := range parts {
		price := c.priceReading
		if parts[i].aggregation.Additive() {
			price = c.priceRuns
		}
		if err := price(&parts[i]); err != nil {
			return err
		}
	}
	explanation := c.explain(parts)
	cost := c.bounded(parts, &explanation)
	line.Amount, line.Explanation = c.rounded(cost), explanation
	describe(line, parts, cost.Equal(times(parts[0].charged.Mul(parts[0].price.Unit), c.length())))
	free := decimals.Sum(parts, func(p part) decimal.Decimal { return p.free })
	*line.Usage = invoice.Usage{Feature: m.name, Where: where, Used: line.Usage.Used.Add(free), Included: line.Usage.Included.Add(free)}
	return cmp.Or(rating.CheckAmount(line.Quantity.Decimal), rating.CheckAmount(line.Usage.Used))
}

// priceReading prices the period's one reading, for the tariff's days.
func (c *costing) priceReading(p *part) error {
	p.used = p.reading
	quote, err := p.price.Rate(rating.Usage{Quantity: p.used})
	p.cost, p.steps = times(quote.Amount, p.days), quote.Lines
	p.charged = decimal.Max(p.used.Sub(p.price.Included), decimal.Zero)
	c.prorate(&p.steps, quote.Amount, p.days)
	return err
}

// priceRuns adds price(after) - price(before) of each stint to what is due at no
// usage, which goes by days.
func (c *costing) priceRuns(p *part) error {
	// The bounds apply to the period's total, and not to one plan's part of it.
	price := p.price
	price.Minimum, price.Maximum = decimal.NullDecimal{}, decimal.NullDecimal{}
	standing, err := price.Rate(rating.Usage{})
	if err := cmp.Or(err, p.outOfRange); err != nil {
		return err
	}
	p.cost = times(standing.Amount, p.days)
	p.steps.add(standing.Lines, 1)
	for _, r := range p.runs {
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
			if p.last > lastCapped {
				lastMaximum, lastCapped = maximum, p.last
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

// bound rounds a minimum or maximum as the price would round an amount that it
// had moved there.
func (p part) bound(amount decimal.NullDecimal) decimal.Decimal {
	if p.price.Model == rating.ModelCostPlus && !p.price.RoundTotal {
		return amount.Decimal
	}
	return p.price.Rounding.Round(amount.Decimal, p.price.Places)
}

// describe shows the usage as the period's last tariff sees it. plain says that
// the amount is the first tariff's units times its price of a unit.
func describe(line *invoice.Line, parts []part, plain bool) {
	last := latest(parts)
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
