package billed

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/invoice"
)

// add makes the lines of a period's differences, and returns those that are yet
// to be discounted. What falls comes first, since it can free a coupon.
func (s *Sheet) add(part Part, role Role) (raised []*entry, err error) {
	lines := make([][]*entry, len(part.Differences))
	var unreturned forgiven
	for i, d := range part.Differences {
		if !d.Line.Amount.IsNegative() {
			continue
		}
		if lines[i], err = s.lower(part.Period, d, role, &unreturned); err != nil {
			return nil, err
		}
	}
	for i, d := range part.Differences {
		if !d.Line.Amount.IsNegative() {
			lines[i] = raise(part.Period, d, role, &unreturned)
			raised = append(raised, lines[i]...)
		}
	}
	s.entries = append(s.entries, slices.Concat(lines...)...)
	return s.discountAgain(raised), nil
}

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

func raise(p *Period, d Difference, role Role, unreturned *forgiven) []*entry {
	charge := p.Charge(d.Key)
	charge.settle(d, d.Line.Amount)
	_, covered := unreturned.of(d.Key)
	if part := decimal.Min(*covered, d.Line.Amount); part.IsPositive() && !d.Key.IsFee() {
		*covered, d.Line.Amount = covered.Sub(part), d.Line.Amount.Sub(part)
		if d.Line.Amount.IsZero() {
			return nil
		}
		d.Line = remarked(d.Line, "Less what was voided or credited")
	}
	return []*entry{{Line: d.Line, period: p, key: d.Key, role: role}}
}

// lower takes a difference back from the charge's lines, the latest first.
func (s *Sheet) lower(p *Period, d Difference, role Role, unreturned *forgiven) ([]*entry, error) {
	charge, wanted := p.Charge(d.Key), d.Line.Amount.Neg()
	origins, err := s.originsOf(p, d.Key)
	if err != nil {
		return nil, err
	}
	var entries []*entry
	rest, kept := wanted, wanted
	for _, o := range origins {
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
		entries, kept, charge.Reversed = append(entries, o.reverse(line, role)), kept.Sub(amount), true
		s.release(o, o.takeBack(amount, s.Currency), !d.Key.IsFee())
	}
	if d.Key.IsFee() {
		// Days that were forgiven stay billed, and so cost nothing if they are due again.
		charge.settle(d, kept.Sub(wanted))
		return entries, nil
	}
	own, _ := unreturned.of(d.Key)
	*own = own.Add(kept)
	charge.settle(d, d.Line.Amount)
	return entries, nil
}

// originsOf returns a charge's lines, the latest first. A line does not know its
// events, so those that were wholly forgiven go before the others: usage that
// nobody paid for must not give back what was paid for other usage.
func (s *Sheet) originsOf(p *Period, key pricing.Key) ([]*origin, error) {
	var spent, others []*origin
	for _, line := range slices.Backward(p.Charge(key).Lines) {
		o, err := s.origin(p, key, line)
		switch {
		case err != nil:
			return nil, err
		case o.left.Amount.IsPositive():
			others = append(others, o)
		default:
			spent = append(spent, o)
		}
	}
	return append(spent, others...), nil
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
