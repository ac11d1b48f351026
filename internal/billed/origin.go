package billed

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// origin is an earlier line, while the sheet takes something back from it.
type origin struct {
	line *Line
	name invoice.Origin
	// left is what voids, credit notes and earlier invoices have left of the line.
	left invoice.Line
	// forgiven is the amount that a void or credit notes took off it.
	forgiven decimal.Decimal
}

// issued is an earlier invoice, and what is left of its lines.
type issued struct {
	invoice.Invoice
	left []invoice.Line
}

func (s *Sheet) origin(line *Line) *origin {
	if amount := line.Waived.Decimal; line.Waived.Valid {
		return &origin{line: line, left: invoice.Line{Amount: amount, Discount: amount}}
	}
	inv, known := s.invoices[line.Invoice]
	if !known {
		read, err := s.Issued(line.Invoice)
		inv.Invoice, s.Err = read, cmp.Or(s.Err, err)
		if inv.Number != "" && inv.Status != invoice.Void {
			inv.left = inv.Uncredited()
		}
		if s.invoices == nil {
			s.invoices = map[string]issued{}
		}
		s.invoices[line.Invoice] = inv
	}
	o := &origin{line: line, name: invoice.Origin{Invoice: inv.Number, InvoiceID: line.Invoice, Index: line.Index, Exemption: inv.Exemption}}
	if line.Index < len(inv.left) {
		o.left = inv.left[line.Index]
	}
	if line.Index < len(inv.Lines) {
		o.forgiven = inv.Lines[line.Index].Amount.Sub(o.left.Amount)
	}
	for _, taken := range inv.TakenBack {
		if taken.Index == line.Index {
			o.forgiven = o.forgiven.Sub(taken.Amount)
		}
	}
	return o
}

// setOff sets up to most of a fall against what was forgiven of the line, and returns how much.
func (o *origin) setOff(most decimal.Decimal) decimal.Decimal {
	amount := decimal.Max(decimal.Min(most, o.forgiven.Sub(o.line.SetOff)), decimal.Zero)
	o.line.SetOff = o.line.SetOff.Add(amount)
	return amount
}

// reverse returns the line that takes an amount back from an origin, with its share of the discount.
func (c *section) reverse(o *origin, line invoice.Line, amount decimal.Decimal) *entry {
	line.Reverses, line.Amount = &o.name, amount.Neg()
	line.Discount = scale(o.left.Discounted(), amount, o.left.Amount, c.Currency).Sub(amount)
	return &entry{Line: line, role: c.role, place: place{c.Period, o.line.Group}, origin: o}
}

// finish gives a reversing line whose discount is settled the taxes that were charged on it.
func (o *origin) finish(e *entry, currency rating.Currency) {
	e.Taxes = slices.Clone(o.left.Taxes)
	for i, share := range e.Taxes {
		e.Taxes[i].Amount = scale(share.Amount, e.Discounted(), o.left.Discounted(), currency)
	}
	if o.line.Waived.Valid {
		o.line.Waived.Decimal = o.left.Amount.Add(e.Amount)
	}
}

// scale returns amount x part / whole as money.
func scale(amount, part, whole decimal.Decimal, currency rating.Currency) decimal.Decimal {
	if whole.IsZero() {
		return decimal.Zero
	}
	return amount.Mul(part).DivRound(whole, currency.MinorUnits())
}

// split shares an amount in proportion to some weights, or gives it to the first if they have none.
func split(amount decimal.Decimal, weights []decimal.Decimal, currency rating.Currency) []decimal.Decimal {
	parts, unweighted := rating.Split(amount, weights, currency.MinorUnits())
	if unweighted != nil && len(weights) > 0 {
		return append([]decimal.Decimal{amount}, make([]decimal.Decimal, len(weights)-1)...)
	}
	return parts
}
