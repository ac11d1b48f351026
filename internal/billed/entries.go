package billed

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/invoice"
)

// section is the work of a sheet on one period.
type section struct {
	*Sheet
	*Period
	role Role
	// closing is the period that the invoice closes, whose uses may cover this one's fees.
	closing *Period
	lines   []*entry
}

// add makes the lines of a period's differences, which have no discount yet.
func (s *Sheet) add(part Part, role Role, closing *Period) {
	s.load(part.Period)
	c := &section{Sheet: s, Period: part.Period, role: role, closing: closing}
	lines := make([][]*entry, len(part.Differences))
	// What falls comes first, since what it cannot give back lessens what rises.
	var unreturned forgiven
	for i, d := range part.Differences {
		if d.Line.Amount.IsNegative() {
			lines[i] = c.lower(d, &unreturned)
		}
	}
	for i, d := range part.Differences {
		if !d.Line.Amount.IsNegative() {
			lines[i] = c.raise(d, &unreturned)
		}
	}
	c.lines = slices.Concat(lines...)
	s.entries = append(s.entries, c.lines...)
	c.group()
}

// finish discounts the lines, and gives those that take back their taxes.
func (s *Sheet) finish() {
	var firsts Periods
	for _, e := range s.entries {
		firsts.Add(e.period.pool[0])
	}
	for _, first := range firsts {
		s.poolOf(first).discount()
	}
	for _, e := range s.entries {
		if e.origin != nil {
			e.origin.finish(e, s.Currency)
		}
	}
	s.entries = slices.DeleteFunc(s.entries, func(e *entry) bool { return !e.isShown() })
}

// isShown is false for the reversal of a line that was never issued: it comes to
// nothing, and has nothing to name.
func (e *entry) isShown() bool { return e.origin == nil || !e.origin.line.Waived.Valid }

// forgiven is what the meters and the commitment could not give back, because it
// was voided or credited. The other of the two rises by as much, and does not bill it.
type forgiven struct{ meters, commitment decimal.Decimal }

func (f *forgiven) of(key pricing.Key) (own, other *decimal.Decimal) {
	switch key {
	case pricing.CommitmentKey:
		return &f.commitment, &f.meters
	case pricing.CreditsKey: // They make up for neither.
		return new(decimal.Decimal), new(decimal.Decimal)
	}
	return &f.meters, &f.commitment
}

func (c *section) raise(d Difference, unreturned *forgiven) []*entry {
	charge := c.Charge(d.Key)
	charge.settle(d, d.Line.Amount)
	_, covered := unreturned.of(d.Key)
	if part := decimal.Min(*covered, d.Line.Amount); part.IsPositive() && !d.Key.IsFee() {
		*covered, d.Line.Amount = covered.Sub(part), d.Line.Amount.Sub(part)
		if d.Line.Amount.IsZero() {
			return nil
		}
		d.Line = remarked(d.Line, "Less what was voided or credited")
	}
	return []*entry{{Line: d.Line, place: place{period: c.Period}, charge: charge, role: c.role, inAdvance: d.Key.InAdvance(), opens: d.Opens}}
}

// lower takes a difference back from the charge's lines, the latest first.
func (c *section) lower(d Difference, unreturned *forgiven) (entries []*entry) {
	charge, wanted := c.Charge(d.Key), d.Line.Amount.Neg()
	rest, kept := wanted, wanted
	for _, o := range c.originsOf(charge) {
		amount := decimal.Max(decimal.Min(rest, o.left.Amount), decimal.Zero)
		if rest = rest.Sub(amount); !d.Key.IsFee() {
			rest = rest.Sub(o.setOff(rest))
		}
		if amount.IsZero() {
			continue
		}
		line := d.Line
		if !amount.Equal(wanted) {
			line = remarked(line, "As far as the reversed line goes")
		}
		entries, kept, charge.Reversed = append(entries, c.reverse(o, line, amount)), kept.Sub(amount), true
	}
	if d.Key.IsFee() {
		// Days that were forgiven stay billed, and so cost nothing if they are due again.
		charge.settle(d, kept.Sub(wanted))
		return entries
	}
	own, _ := unreturned.of(d.Key)
	*own = own.Add(kept)
	charge.settle(d, d.Line.Amount)
	return entries
}

// originsOf returns a charge's lines, the latest first. A line does not know its
// events, so those that were wholly forgiven go before the others: usage that
// nobody paid for must not give back what was paid for other usage.
func (s *Sheet) originsOf(charge *Charge) []*origin {
	var spent, others []*origin
	for _, line := range slices.Backward(charge.Lines) {
		if o := s.origin(line); o.left.Amount.IsPositive() {
			others = append(others, o)
		} else {
			spent = append(spent, o)
		}
	}
	return append(spent, others...)
}

func (c *Charge) settle(d Difference, amount decimal.Decimal) {
	c.Amount, c.Days = c.Amount.Add(amount), d.Days
	if d.Line.Usage != nil {
		c.Used = d.Line.Usage.Used
	}
}

// remarked is for a line that holds less than its workings show.
func remarked(line invoice.Line, remark string) invoice.Line {
	line.Quantity, line.UnitPrice, line.Explanation = decimal.NullDecimal{}, decimal.NullDecimal{}, nil
	if line.Note != "" {
		remark = line.Note + ". " + remark
	}
	line.Note = remark
	return line
}
