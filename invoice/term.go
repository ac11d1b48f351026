package invoice

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Term is the time that a subscription spends on one plan within one billing
// period. Bill Opening when it starts and Closing when it ends, whether the
// plan is paid in advance or in arrears. A plan change ends one term and starts
// another at the same instant, and that day belongs to the new plan.
//
// The base fee and the minimum commitment are prorated by days. Usage, and the
// units that a plan includes, never are.
//
// A Term knows only its own plan, and rates its usage as that of a whole period.
// Package invoicing prices all plans of a period together, and uses a Term only for
// late usage in the periods that the first release invoiced. So it refuses a plan with
// items, a UsageInterval or prices by property.
type Term struct {
	Plan quota.Plan
	// Currency defaults to the plan's. If both are set they must agree.
	Currency rating.Currency
	// Zone is the account's; nil means period.DefaultZone.
	Zone *time.Location
	// Period is the whole billing period.
	Period period.Window
	// From and Until bound the term. They default to the ends of Period.
	From, Until time.Time
	// Changed says that the term begins with a change of plan.
	Changed bool
	// Cancelled says that no term follows, so that the day in which Until
	// falls is billed once it has begun.
	Cancelled bool
}

// Opening returns the lines due when the term starts: for a plan paid in
// advance, the base fee up to the end of the period. It does not read Until.
func (t Term) Opening() ([]Line, error) {
	t.Until, t.Cancelled = time.Time{}, false
	t, err := t.resolve()
	if err != nil || !t.Plan.InAdvance {
		return nil, err
	}
	return t.fee(), nil
}

// Closing returns the lines due when the term ends: the base fee of a plan paid
// in arrears or the unused days of one paid in advance, a line for each priced
// feature, and what is missing to the minimum commitment. Usage is by feature;
// a feature that it omits was not used.
func (t Term) Closing(usage map[string]rating.Usage) ([]Line, error) {
	t, err := t.resolve()
	if err != nil {
		return nil, err
	}
	metered, err := t.metered(usage)
	if err != nil {
		return nil, err
	}
	lines := t.fee()
	if t.Plan.InAdvance {
		lines = t.unusedTime()
	}
	lines = append(lines, metered...)
	if missing := t.shortfall(metered); missing.IsPositive() {
		lines = append(lines, t.trueUp("Minimum commitment", missing))
	}
	return lines, nil
}

// resolve checks the term and fills in its defaults.
func (t Term) resolve() (Term, error) {
	t.Currency = cmp.Or(t.Currency, t.Plan.Currency)
	if t.From.IsZero() {
		t.From = t.Period.Start
	}
	if t.Until.IsZero() {
		t.Until = t.Period.End
	}
	err := cmp.Or(
		fault.InField("Plan", t.Plan.Validate()),
		fault.InField("Currency", t.Currency.Validate()),
		check.Time("Period.Start", t.Period.Start),
		check.Time("Period.End", t.Period.End),
	)
	switch {
	case err != nil:
	case t.Plan.Currency != "" && t.Plan.Currency != t.Currency:
		err = fault.Invalid("Currency", "is %s, but the plan is in %s", t.Currency, t.Plan.Currency)
	case len(t.Plan.Items) > 0 || t.Plan.SplitsUsage() || slices.ContainsFunc(t.Plan.Features, quota.Feature.PricesByProperty):
		err = fault.Invalid("Plan", "has items, a usage interval or prices by property, which only package invoicing bills")
	case t.Period.IsEmpty():
		err = fault.Invalid("Period", "is empty")
	case t.From.Before(t.Period.Start) || t.From.After(t.Period.End):
		err = fault.Invalid("From", "lies outside the period %s", t.Period)
	case t.Until.Before(t.From) || t.Until.After(t.Period.End):
		err = fault.Invalid("Until", "must lie between From and the end of the period")
	}
	return t, err
}

func (t Term) window() period.Window { return period.Window{Start: t.From, End: t.Until} }

// share returns the days of the period that the term is charged for.
func (t Term) share() period.Fraction {
	if t.Cancelled {
		return period.ProrateFinal(t.window(), t.Period, t.Zone)
	}
	return period.Prorate(t.window(), t.Period, t.Zone)
}

func (t Term) prorated(amount decimal.Decimal) decimal.Decimal {
	return t.share().Of(amount, t.Currency.MinorUnits())
}

func (t Term) fee() []Line {
	kind, description := BaseFee, t.Plan.Name
	if t.Changed {
		kind, description = PlanChange, "Remaining time on "+t.Plan.Name
	}
	return t.feeLine(kind, description, t.Plan.BaseFee, period.DayOf(t.From, t.Zone), t.share())
}

// unusedTime gives back the days that Opening billed and the term did not use.
func (t Term) unusedTime() []Line {
	used := t.share()
	unused := period.Prorate(period.Window{Start: t.From, End: t.Period.End}, t.Period, t.Zone)
	unused.Days -= used.Days
	first := period.DayOf(t.From, t.Zone).Add(used.Days)
	return t.feeLine(UnusedTime, "Unused time on "+t.Plan.Name, t.Plan.BaseFee.Neg(), first, unused)
}

// feeLine returns one line, or none where there is no fee or no day.
func (t Term) feeLine(kind LineKind, description string, fee decimal.Decimal, first period.Day, share period.Fraction) []Line {
	if share.Days <= 0 || fee.IsZero() {
		return nil
	}
	line := Line{
		Kind: kind, Description: description,
		Period:    Dates{First: first, Last: first.Add(share.Days - 1)},
		Quantity:  decimal.NewNullDecimal(decimal.NewFromInt(1)),
		UnitPrice: decimal.NewNullDecimal(fee),
		Amount:    share.Of(fee, t.Currency.MinorUnits()),
	}
	if !share.IsWhole() {
		line.Proration, line.Note = share, "Prorated: "+share.String()
	}
	return []Line{line}
}

// shortfall is the minimum commitment less the base fee and usage, before
// discounts, or zero if those reach it.
func (t Term) shortfall(metered []Line) decimal.Decimal {
	spent := t.prorated(t.Plan.BaseFee).Add(decimals.Sum(metered, Line.Discounted))
	return decimal.Max(t.prorated(t.Plan.Minimum).Sub(spent), decimal.Zero)
}

func (t Term) trueUp(description string, amount decimal.Decimal) Line {
	note := "Brings the charges up to " + t.Currency.Format(t.prorated(t.Plan.Minimum)) + " " + string(t.Currency)
	if share := t.share(); !share.IsWhole() {
		note += ", prorated: " + share.String()
	}
	return Line{Kind: TrueUp, Description: description, Note: note, Period: DatesOf(t.window(), t.Zone), Amount: amount}
}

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
