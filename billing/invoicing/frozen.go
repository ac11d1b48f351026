package invoicing

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// The first release rated each plan's part of a period on its own. A period that it
// invoiced is never priced again, so only its own rule can say what late usage adds.

// addFrozen bills the late usage of such periods, and stops watching the old ones.
func (k composer) addFrozen(ctx context.Context) error {
	byPeriod := map[*billed.Period][]int{}
	for i, term := range k.cursor.Frozen {
		p, err := k.period(ctx, k.cursor, term.Period)
		if err != nil {
			return err
		}
		if k.cursor.Frozen[i].Watched = false; p.Frozen {
			byPeriod[p] = append(byPeriod[p], i)
		}
	}
	for _, p := range k.cursor.Periods {
		if err := k.addFrozenPeriod(ctx, p, byPeriod[p]); err != nil {
			return err
		}
	}
	return nil
}

// addFrozenPeriod is given the indexes of the period's terms.
func (k composer) addFrozenPeriod(ctx context.Context, p *billed.Period, indexes []int) error {
	var before, after []invoicedata.ClosedTerm
	part := billed.Part{Period: p}
	for _, i := range indexes {
		term := k.cursor.Frozen[i]
		lines, usage, err := k.lateLines(ctx, term, leftOf(term.Plan, before), leftOf(term.Plan, after))
		if err != nil {
			return err
		}
		part.Differences = mergeLines(part.Differences, lines)
		before = append(before, term)
		term.Billed = usage
		after = append(after, term)
	}
	fits := k.sheet.HasRoom(part)
	for n, i := range indexes {
		if fits {
			k.cursor.Frozen[i] = after[n]
		}
		k.cursor.Frozen[i].Watched = !fits || k.isRecent(p.Window)
	}
	if fits && len(part.Differences) > 0 {
		k.sheet.AddLate(part)
	}
	return nil
}

// lateLines prices what has changed in a term, which had the included units of one
// plan when it was billed and has those of another now. It returns all of its usage.
func (k composer) lateLines(ctx context.Context, term invoicedata.ClosedTerm, then, now quota.Plan) ([]invoice.Line, map[string]rating.Usage, error) {
	zone, err := period.LoadZone(term.Zone)
	if err != nil {
		return nil, nil, err
	}
	usage, err := pricing.MeasureAlone(now, term.Events, recorded{ctx, k.txn})
	var lines []invoice.Line
	if err == nil {
		lines, err = invoice.Term{
			Plan: now, Currency: k.account.Currency, Zone: zone, Period: term.Period,
			From: term.Term.Start, Until: term.Term.End, Cancelled: term.Cancelled,
		}.Late(samePrice(term.Billed, then, now), usage)
	}
	if errors.Is(err, fault.ErrInvalid) || slices.ContainsFunc(lines, pricing.TooLarge) {
		k.env.Log.ErrorContext(ctx, "late usage is too large to bill", "account", k.account.ID, "period", term.Period.String())
		return nil, term.Billed, nil
	}
	return lines, usage, err
}

// mergeLines keeps to one difference for each charge.
func mergeLines(differences []billed.Difference, lines []invoice.Line) []billed.Difference {
	for _, line := range lines {
		key := usageKey(line)
		i := slices.IndexFunc(differences, func(d billed.Difference) bool { return d.Key == key })
		if i < 0 {
			differences = append(differences, billed.Difference{Key: key, Line: line})
			continue
		}
		merged := &differences[i].Line
		merged.Amount, merged.Period.Last = merged.Amount.Add(line.Amount), line.Period.Last
		merged.Quantity.Decimal, merged.Explanation = merged.Quantity.Decimal.Add(line.Quantity.Decimal), slices.Concat(merged.Explanation, line.Explanation)
	}
	return differences
}

// usageKey names the charge of a line that is not for a fee.
func usageKey(line invoice.Line) pricing.Key {
	if line.Usage == nil {
		return pricing.CommitmentKey
	}
	return pricing.MeterKey(line.Usage.Feature)
}

// leftOf returns a plan, less the included units that the earlier terms of its period took.
func leftOf(plan quota.Plan, earlier []invoicedata.ClosedTerm) quota.Plan {
	plan.Features = slices.Clone(plan.Features)
	for i, feature := range plan.Features {
		if feature.Price == nil || !feature.Aggregation.Additive() {
			continue
		}
		taken := decimal.Zero
		for _, term := range earlier {
			had, _ := term.Plan.Feature(feature.Name)
			taken = decimal.Max(taken, decimal.Min(taken.Add(term.Billed[feature.Name].Quantity), had.Limit.Decimal))
		}
		plan.Features[i].Limit.Decimal = decimal.Max(feature.Limit.Decimal.Sub(taken), decimal.Zero)
	}
	return plan
}

// samePrice returns the usage that costs under one allowance what some cost
// under another. They differ once late usage of an earlier term has taken
// included units from this one.
func samePrice(used map[string]rating.Usage, from, to quota.Plan) map[string]rating.Usage {
	usage := maps.Clone(used)
	for i, feature := range to.Features {
		// A price per event has what it charged in the usage's sums.
		if price, priced := invoice.PriceOf(feature); priced && !price.PerEvent() {
			meter, lost := usage[feature.Name], from.Features[i].Limit.Decimal.Sub(feature.Limit.Decimal)
			meter.Quantity = decimal.Max(meter.Quantity.Sub(lost), decimal.Zero)
			usage[feature.Name] = meter
		}
	}
	return usage
}
