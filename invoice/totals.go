package invoice

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Totals are the sums of a document's lines. Total is Net + Tax, and also
// Subtotal - Discount + the exclusive taxes.
type Totals struct {
	Subtotal decimal.Decimal `json:"subtotal"`
	Discount decimal.Decimal `json:"discount"`
	// Net is the revenue: the total without any tax.
	Net decimal.Decimal `json:"net"`
	// Tax is all tax, inclusive and exclusive; Taxes has it by rate.
	Tax   decimal.Decimal `json:"tax"`
	Taxes []TaxTotal      `json:"taxes,omitempty"`
	Total decimal.Decimal `json:"total"`
}

func totalsOf(lines []Line) Totals {
	var t Totals
	rows := map[rateKey]int{}
	for _, line := range lines {
		t.Subtotal = t.Subtotal.Add(line.Amount)
		t.Discount = t.Discount.Add(line.Discount)
		t.Net = t.Net.Add(line.Net())
		t.Total = t.Total.Add(line.Total())
		for _, share := range line.Taxes {
			key := share.Rate.key()
			if _, listed := rows[key]; !listed {
				rows[key] = len(t.Taxes)
				t.Taxes = append(t.Taxes, TaxTotal{Rate: share.Rate})
			}
			row := &t.Taxes[rows[key]]
			row.Base, row.Amount = row.Base.Add(line.Net()), row.Amount.Add(share.Amount)
		}
	}
	t.Tax = t.Total.Sub(t.Net)
	return t
}

// validate refuses sums too large to store, which storable lines can reach.
func (t Totals) validate() error {
	return cmp.Or(
		check.Amount("Subtotal", t.Subtotal),
		check.Amount("Discount", t.Discount),
		check.Amount("Net", t.Net),
		check.Amount("Tax", t.Tax),
		check.Amount("Total", t.Total),
		fault.InEach("Taxes", t.Taxes, func(row TaxTotal) error {
			return cmp.Or(fault.InField("Rate", row.Rate.Validate()), check.Amount("Base", row.Base), check.Amount("Amount", row.Amount))
		}),
	)
}

// validateAgainst also refuses totals that are not those of the lines.
func (t Totals) validateAgainst(lines []Line) error {
	if err := cmp.Or(fault.InEach("Lines", lines, Line.validate), t.validate()); err != nil {
		return err
	}
	if want := totalsOf(lines); !t.Total.Equal(want.Total) || !t.Subtotal.Equal(want.Subtotal) || !t.Tax.Equal(want.Tax) {
		return fault.Invalid("Totals", "are not the sums of the lines")
	}
	return nil
}
