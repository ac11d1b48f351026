package invoicing

import (
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/rating"
)

func refOf(record overage.Record, correction int) invoicedata.OverageRef {
	return invoicedata.OverageRef{Meter: record.Meter, Month: record.Month, Revision: record.Revision, Correction: correction}
}

// chargeOf writes the line of a record, or of one of its corrections. It shows no
// cost and no markup.
func chargeOf(record overage.Record, correction int) invoicedata.OverageCharge {
	line := invoice.Line{
		Kind: invoice.Overage, Description: "Usage above the quota: " + record.Meter, Period: invoice.DatesOf(record.Month.Window(time.UTC), time.UTC),
	}
	if correction == 0 {
		line.Usage = &invoice.Usage{Feature: record.Meter, Used: record.Used, Included: record.Quota}
		line.Quantity, line.Amount = decimal.NewNullDecimal(record.Overage), rating.HalfUp.Round(record.Amount, record.Currency.MinorUnits())
	} else {
		line.Note, line.Amount = "The change since this month was billed", record.Corrections[correction-1].Charged
	}
	return invoicedata.OverageCharge{OverageRef: refOf(record, correction), Line: line}
}

// takeOverage moves the charges that wait onto the lines of a bill. They come after
// its coupons, so that overage costs the same on any invoice.
func (c *cursor) takeOverage(lines []invoice.Line) ([]invoice.Line, []invoicedata.OverageRef) {
	var refs []invoicedata.OverageRef
	for _, charge := range c.Profile.Overage {
		lines, refs = append(lines, charge.Line), append(refs, charge.OverageRef)
	}
	c.Profile.Overage = nil
	return lines, refs
}

// issueOverage gives a charge an invoice of its own, with the account's tax unless
// it is given one. Like any one-off invoice it takes no coupon.
func (t *txn) issueOverage(ctx context.Context, charge invoicedata.OverageCharge, tax *invoice.Tax) (Stored, error) {
	if t.account.Erased() {
		return Stored{}, accounts.ErrErased
	}
	r := Stored{Overage: []invoicedata.OverageRef{charge.OverageRef}, Invoice: Invoice{
		ID: invoiceID(t.account.ID, "overage", charge.String()), Account: t.account.ID, CreatedAt: t.now.UTC(),
	}}
	contents := invoice.Contents{Period: charge.Line.Period, Lines: []invoice.Line{charge.Line}}
	if err := t.draft(ctx, &r, contents, tax); err != nil {
		return Stored{}, err
	}
	if err := t.issue(ctx, &r); err != nil {
		return Stored{}, err
	}
	// A total below zero is no goodwill here: it returns what was paid at the desk.
	r.PaidAtDesk, r.Goodwill = r.Goodwill, decimal.Zero
	return r, t.save(ctx, &r)
}

// billedOn returns the invoice of a record and then those of its corrections. Some may be zero.
func billedOn(record overage.Record) []overage.InvoiceRef {
	invoices := []overage.InvoiceRef{record.Invoice}
	for _, c := range record.Corrections {
		invoices = append(invoices, c.Invoice)
	}
	return invoices
}

// charges returns what stands of a record's own amount and of each of its corrections,
// once a number of those are made. One below zero comes off the latest charges first.
func charges(record overage.Record, made int) []decimal.Decimal {
	left := make([]decimal.Decimal, len(record.Corrections)+1)
	left[0] = chargeOf(record, 0).Line.Amount
	for n, c := range record.Corrections[:made] {
		if c.Voided {
			continue
		}
		left[n+1] = c.Charged
		for i := n + 1; i > 0 && left[i].IsNegative(); i-- {
			left[i-1], left[i] = left[i-1].Add(left[i]), decimal.Zero
		}
	}
	return left
}

// creditOverage takes an amount off each of the lines that billed a record, with its
// own tax. What other credit notes have given back of a line is not given back again,
// neither there nor on another line.
func (t *txn) creditOverage(ctx context.Context, record overage.Record, amounts []decimal.Decimal, credit Credit) error {
	for correction, ref := range slices.Backward(billedOn(record)) {
		if ref.ID == "" {
			continue
		}
		r, err := t.find(ctx, t.actor, record.Account, ref.ID)
		if err != nil {
			return err
		}
		index := r.overageLines()[slices.Index(r.Overage, refOf(record, correction))]
		part := decimal.Min(amounts[correction], r.Uncredited()[index].Amount)
		if r.Status == invoice.Void || !part.IsPositive() {
			continue
		}
		credit.Account, credit.Invoice, credit.Lines = r.Account, r.ID, []invoice.LineCredit{{Index: index, Amount: decimal.NewNullDecimal(part)}}
		if _, err := t.Credit(ctx, t.actor, credit); err != nil {
			return err
		}
	}
	return nil
}
