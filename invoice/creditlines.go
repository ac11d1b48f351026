package invoice

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/rating"
)

// Uncredited returns the invoice's lines, each less what credit notes and later
// invoices have taken back of its amount, discount and taxes.
func (inv Invoice) Uncredited() []Line {
	lines := slices.Clone(inv.Lines)
	takeOff := func(credited CreditedLine) {
		if credited.Index >= 0 && credited.Index < len(lines) {
			lines[credited.Index] = lines[credited.Index].withoutWorkings().less(credited.Line)
		}
	}
	for _, note := range inv.CreditNotes {
		for _, credited := range note.Lines {
			takeOff(credited)
		}
	}
	for _, taken := range inv.TakenBack {
		takeOff(taken.CreditedLine)
	}
	return lines
}

func (l Line) less(credited Line) Line {
	l.Amount, l.Discount = l.Amount.Sub(credited.Amount), l.Discount.Sub(credited.Discount)
	l.Taxes = slices.Clone(l.Taxes)
	for i := range min(len(l.Taxes), len(credited.Taxes)) {
		l.Taxes[i].Amount = l.Taxes[i].Amount.Sub(credited.Taxes[i].Amount)
	}
	return l
}

// linesToCredit works out a note's lines, given the total left to credit.
func (inv Invoice) linesToCredit(c Credit, left decimal.Decimal) ([]CreditedLine, error) {
	switch {
	case len(c.Lines) > 0 && c.Amount.Valid:
		return nil, fault.Invalid("Amount", "set either it or Lines")
	case len(c.Lines) > 0:
		return inv.creditChosen(c.Lines)
	case !c.Amount.Valid:
		return inv.creditEvenly(left, left), nil
	}
	if err := checkPayable("Amount", c.Amount.Decimal, inv.Currency); err != nil {
		return nil, err
	}
	if err := inv.checkWithin(c.Amount.Decimal, left, ErrExceedsInvoice); err != nil {
		return nil, err
	}
	return inv.creditEvenly(c.Amount.Decimal, left), nil
}

func (inv Invoice) creditEvenly(amount, left decimal.Decimal) []CreditedLine {
	var credited []CreditedLine
	spread, onlyCharges := shares{currency: inv.Currency}, !inv.totalLeft().IsPositive()
	for i, line := range inv.Uncredited() {
		if onlyCharges && line.Reverses != nil {
			continue
		}
		share := spread.next(line.Total(), amount, left)
		// A line that was discounted to nothing goes with the last credit.
		if !share.IsZero() || amount.Equal(left) && !line.isSpent() {
			credited = append(credited, CreditedLine{Index: i, Line: line.part(share, line.Total(), inv.Currency)})
		}
	}
	return credited
}

// Scaled is for Tariffa's own packages. It lowers a draft without coupons to a total, tax included.
func (inv Invoice) Scaled(_ seal.Own, total decimal.Decimal) Invoice {
	inv.Lines = plainLines(inv.creditEvenly(total, inv.Total))
	inv.Totals = totalsOf(inv.Lines)
	return inv
}

func (l Line) isSpent() bool {
	return l.Amount.IsZero() && l.Discount.IsZero() &&
		!slices.ContainsFunc(l.Taxes, func(share TaxShare) bool { return !share.Amount.IsZero() })
}

func (inv Invoice) creditChosen(chosen []LineCredit) ([]CreditedLine, error) {
	var credited []CreditedLine
	lines, seen := inv.Uncredited(), map[int]bool{}
	err := fault.InEach("Lines", chosen, func(c LineCredit) error {
		if c.Index < 0 || c.Index >= len(lines) || seen[c.Index] {
			return fault.Invalid("Index", "line %d is not on the invoice, or is given twice", c.Index)
		}
		seen[c.Index] = true
		if !c.Amount.Valid {
			return nil
		}
		if err := checkMinorUnits("Amount", c.Amount.Decimal, inv.Currency); err != nil {
			return err
		}
		if c.Amount.Decimal.IsZero() || c.Amount.Decimal.IsNegative() != inv.Lines[c.Index].Amount.IsNegative() {
			return fault.Invalid("Amount", "must have the sign of the line's amount")
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, c := range chosen {
		line := lines[c.Index]
		amount := line.Amount
		if c.Amount.Valid {
			amount = c.Amount.Decimal
		} else if line.isSpent() && !inv.Lines[c.Index].isSpent() {
			amount = inv.Lines[c.Index].Amount // asked for again in full, and so refused below
		}
		if err := inv.checkWithin(amount.Abs(), line.Amount.Abs(), ErrExceedsInvoice); err != nil {
			return nil, err
		}
		credited = append(credited, CreditedLine{Index: c.Index, Line: line.part(amount, line.Amount, inv.Currency)})
	}
	return credited, nil
}

// part scales a line by numerator / denominator. It rounds running sums that
// pass through the discounted amount and end on the total, so that the part's
// Amount and Total are each the line's own, scaled and rounded once.
func (l Line) part(numerator, denominator decimal.Decimal, currency rating.Currency) Line {
	if numerator.Equal(denominator) {
		return l
	}
	part := l.withoutWorkings()
	part.Taxes = slices.Clone(l.Taxes)
	running := shares{currency: currency}
	scaleTaxes := func(inclusive bool) {
		for i, share := range l.Taxes {
			if share.Rate.Inclusive == inclusive {
				part.Taxes[i].Amount = running.next(share.Amount, numerator, denominator)
			}
		}
	}
	running.next(l.Net(), numerator, denominator)
	scaleTaxes(true)
	part.Amount = l.Amount.Mul(numerator).DivRound(denominator, currency.MinorUnits())
	part.Discount = part.Amount.Sub(running.total)
	scaleTaxes(false)
	return part
}
