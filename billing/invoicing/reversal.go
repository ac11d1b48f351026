package invoicing

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
)

// reversedInvoices returns the IDs of those that an invoice's lines take back from.
func (r *Stored) reversedInvoices() (ids []string) {
	for _, line := range r.Lines {
		if line.Reverses != nil && !slices.Contains(ids, line.Reverses.InvoiceID) {
			ids = append(ids, line.Reverses.InvoiceID)
		}
	}
	return ids
}

// noteReversals writes on the invoices that r takes back from how much that is now.
// Voiding or crediting r undoes its reversals with the rest of it.
func (t *txn) noteReversals(ctx context.Context, r *Stored) error {
	for _, id := range r.reversedInvoices() {
		if _, err := t.edit(ctx, system, id, r.noteOn); err != nil {
			return err
		}
	}
	return nil
}

func (r *Stored) noteOn(origin *Stored) error {
	before := takenBackBy(r.Number, origin.TakenBack)
	origin.TakenBack = slices.DeleteFunc(origin.TakenBack, func(taken invoice.TakenBack) bool { return taken.By == r.Number })
	for _, line := range r.Uncredited() {
		if r.Status != invoice.Void && line.Reverses != nil && line.Reverses.InvoiceID == origin.ID && (!line.Amount.IsZero() || !line.Total().IsZero()) {
			origin.TakenBack = append(origin.TakenBack, takenBack(r.Number, line))
		}
	}
	// If refunds have drawn on a reversal that is undone, r holds the money in place of that.
	if source := r.addSource(origin.ID, invoicedata.Reversal, takenBackBy(r.Number, origin.TakenBack).Sub(before)); source.Left.IsNegative() {
		origin.addSource(r.ID, invoicedata.Offset, source.Left.Neg())
		source.Left = decimal.Zero
	}
	return nil
}

// takenBack turns a reversing line into a part of the line that it reverses.
func takenBack(by string, reversal invoice.Line) invoice.TakenBack {
	part := invoice.Line{
		Kind: reversal.Kind, Description: reversal.Description, Period: reversal.Period,
		Amount: reversal.Amount.Neg(), Discount: reversal.Discount.Neg(),
	}
	for _, share := range reversal.Taxes {
		part.Taxes = append(part.Taxes, invoice.TaxShare{Rate: share.Rate, Amount: share.Amount.Neg()})
	}
	return invoice.TakenBack{By: by, CreditedLine: invoice.CreditedLine{Index: reversal.Reverses.Index, Line: part}}
}

func takenBackBy(number string, all []invoice.TakenBack) decimal.Decimal {
	return decimals.SumIf(all, func(taken invoice.TakenBack) (decimal.Decimal, bool) { return taken.Total(), taken.By == number })
}
