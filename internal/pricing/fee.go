package pricing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// fees returns a charge for each fee of the period, also one that has no day left.
func (c *costing) fees() []Charge {
	keys := make([]Key, len(c.Stints))
	for i, stint := range c.Stints {
		keys[i] = FeeKey(stint.Plan, stint.Since)
	}
	var charges []Charge
	for i, stint := range c.Stints {
		if stint.Plan.BaseFee.IsZero() || slices.Index(keys, keys[i]) < i {
			continue
		}
		line, cost := invoice.Line{UnitPrice: decimal.NewNullDecimal(stint.Plan.BaseFee)}, decimal.Zero
		days := DaysWhere(c.length(), func(day int) bool {
			if c.owners[day] == nobody || keys[c.owners[day]] != keys[i] || day >= c.Elapsed && !stint.Plan.InAdvance {
				return false
			}
			due := c.unpaid(stint.Plan.BaseFee, c.Prepaid.Plan.BaseFee, day)
			if cost = cost.Add(due); due.IsPositive() && !due.Equal(stint.Plan.BaseFee) {
				line.UnitPrice, line.Note = decimal.NullDecimal{}, "Less what was "+paidElsewhere
			}
			return due.IsPositive()
		})
		line.Amount = c.rounded(cost)
		charges = append(charges, Charge{Key: keys[i], Days: days, Line: line})
	}
	return charges
}

// Opens reports whether a key is that of an opening fee: of any fee in advance if the account has just
// entered the period, and else of a base fee in advance that it has just taken up for the first time.
func (p Period) Opens(key Key) bool {
	last, earlier := p.Stints[len(p.Stints)-1], p.Stints[:len(p.Stints)-1]
	if !key.InAdvance() || !last.Usage.IsEmpty() {
		return false
	}
	hasFee := func(stint Stint) bool { return FeeKey(stint.Plan, stint.Since) == key }
	entered := !slices.ContainsFunc(earlier, func(stint Stint) bool { return stint.Since.Equal(last.Since) })
	return entered || hasFee(last) && !slices.ContainsFunc(earlier, hasFee)
}

// Fee returns what some number of days cost at the fee with a key.
func (p Period) Fee(key Key, days int) decimal.Decimal {
	i := slices.IndexFunc(p.Stints, func(stint Stint) bool { return FeeKey(stint.Plan, stint.Since) == key })
	if i < 0 {
		return decimal.Zero
	}
	return p.rounded(times(p.Stints[i].Plan.BaseFee, days))
}

// FeeLine describes a change in a fee since some of its days were billed. The
// line has no amount.
func (p Period) FeeLine(fee Charge, billed Days, rises bool) invoice.Line {
	line := invoice.Line{Quantity: decimal.NewNullDecimal(decimal.NewFromInt(1)), UnitPrice: fee.Line.UnitPrice}
	days := fee.Days.Without(billed)
	if !rises {
		days = billed.Without(fee.Days)
	}
	line.Period = p.DatesOf(days)
	share := period.Fraction{Days: max(fee.Days.Count(), billed.Count()) - min(fee.Days.Count(), billed.Count()), Total: len(p.Claims)}
	if share.Days > 0 && !share.IsWhole() {
		line.Proration, line.Note = share, "Prorated: "+share.String()
	}
	line.Note = cmp.Or(fee.Line.Note, line.Note)
	switch stints := p.stintsOf(fee.Key, days); {
	case !rises:
		line.Kind, line.Description = invoice.UnusedTime, "Unused time on "+planNames(stints)
		line.UnitPrice.Decimal = line.UnitPrice.Decimal.Neg()
	case stints[0].Changed:
		line.Kind, line.Description = invoice.PlanChange, "Remaining time on "+planNames(stints)
	default:
		line.Kind, line.Description = invoice.BaseFee, planNames(stints)
	}
	return line
}

// stintsOf returns those with a fee that claim some days or, if none does, the
// last with that fee.
func (p Period) stintsOf(key Key, days Days) []Stint {
	claiming := map[int]bool{}
	for day, claims := range p.Claims {
		for _, claim := range claims {
			claiming[claim] = claiming[claim] || days.Has(day)
		}
	}
	var found, last []Stint
	for i, stint := range p.Stints {
		if FeeKey(stint.Plan, stint.Since) != key {
			continue
		}
		if last = []Stint{stint}; claiming[i] {
			found = append(found, stint)
		}
	}
	if len(found) == 0 {
		return last
	}
	return found
}

func titleOf(plan quota.Plan) string { return cmp.Or(plan.Title, plan.Name) }

func planNames(stints []Stint) string {
	const most = 3
	var names []string
	for _, stint := range stints {
		if name := titleOf(stint.Plan); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " and others"
	}
	return cmp.Or(strings.Join(names, ", "), "the earlier terms")
}

const paidElsewhere = "paid before the take-over"

// Prepaid is what was paid for some of a period's days before the subscription was
// taken over. No line billed it, so none of it is ever given back.
type Prepaid struct {
	Plan quota.Plan
	// Lengths has an entry for each paid day, from the period's first on: how many days
	// the plan's own period had then.
	Lengths []int
}

func (p Prepaid) has(day int) bool { return day < len(p.Lengths) }

// unpaid returns what a day still owes of a fee, where another was prepaid. Both are
// amounts for a whole period.
func (p Period) unpaid(fee, paid decimal.Decimal, day int) decimal.Decimal {
	if !p.Prepaid.has(day) {
		return fee
	}
	paid = times(paid, p.length()).DivRound(decimal.NewFromInt(int64(p.Prepaid.Lengths[day])), rating.MaxDecimals)
	return decimal.Max(fee.Sub(paid), decimal.Zero)
}

// Credits returns what the plans grant that count their usage over a window, which is
// the period or a part of it. A day goes to the plan whose fee it bears.
func (p Period) Credits(window period.Window) decimal.Decimal {
	owners := p.owners(nil)[p.dayOf(window.Start):p.dayOf(window.End)]
	sum, places := decimal.Zero, p.Currency.MinorUnits()
	for _, owner := range owners {
		if owner != nobody && p.countsOver(p.Stints[owner], window) {
			// A wallet holds fractions of a cent, so a whole period gives the exact amount.
			amount := p.Stints[owner].Plan.Credits.Amount
			sum, places = sum.Add(amount), max(places, -amount.Exponent())
		}
	}
	return sum.DivRound(decimal.NewFromInt(int64(len(owners))), places)
}

// commitment returns what the meters lack of what the commitments ask. A plan's
// fee counts towards its own commitment only, or a dear plan would pay off another's.
func (c *costing) commitment(meters []Charge) []Charge {
	// Stints that differ only in their items are taken together, so more seats make up for fewer.
	terms := func(plan quota.Plan) string { return plan.Minimum.String() + "/" + plan.BaseFee.String() }
	open := map[string]decimal.Decimal{}
	for i, stint := range c.Stints {
		if plan := stint.Plan; plan.Minimum.GreaterThan(plan.BaseFee) {
			open[terms(plan)] = open[terms(plan)].Add(times(plan.Minimum.Sub(plan.Fee()), c.committedDays(i)))
		}
	}
	var floor, fees decimal.Decimal
	first, last, days := len(c.Stints), nobody, 0
	for i, stint := range c.Stints {
		if short, committed := open[terms(stint.Plan)]; committed && !short.IsNegative() {
			due := c.committedDays(i)
			first, last, days = min(first, i), i, days+due
			floor, fees = floor.Add(times(stint.Plan.Minimum, due)), fees.Add(times(stint.Plan.Fee(), due))
		}
	}
	if last == nobody {
		return nil
	}
	missing := c.rounded(floor).Sub(c.rounded(fees))
	for _, meter := range meters {
		if missing = missing.Sub(meter.Line.Amount); meter.TooLarge {
			missing = decimal.Zero
		}
	}
	note := "Brings the charges up to " + c.Currency.Format(c.rounded(floor)) + " " + string(c.Currency)
	if share := (period.Fraction{Days: days, Total: c.length()}); !share.IsWhole() {
		note += ", prorated: " + share.String()
	}
	return []Charge{{Key: CommitmentKey, Line: invoice.Line{
		Kind: invoice.TrueUp, Description: "Minimum commitment", Note: note, Period: c.dates(first, last), Amount: decimal.Max(missing, decimal.Zero),
	}}}
}

// committedDays leaves out a prepaid time, whose usage is not all known.
func (c *costing) committedDays(stint int) int {
	return DaysWhere(c.Elapsed, func(day int) bool { return c.owners[day] == stint && !c.Prepaid.has(day) }).Count()
}
