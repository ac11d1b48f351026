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
	if err := t.issue(ctx, &r, contents, tax); err != nil {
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

// overageLines returns the index of the line of each of r.Overage.
func (r *Stored) overageLines() []int {
	var indexes []int
	for i, line := range r.Lines {
		if line.Kind == invoice.Overage {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// followOverage brings the desk's records in line with the invoice that bills them.
// A draft is not followed, since it may yet be composed again.
func (t *txn) followOverage(ctx context.Context, r *Stored) error {
	if r.Status == invoice.Draft {
		return nil
	}
	lines := r.overageLines()
	for i, ref := range r.Overage {
		if err := t.follow(ctx, r, ref, lines[i]); err != nil {
			return err
		}
	}
	return nil
}

func (t *txn) follow(ctx context.Context, r *Stored, ref invoicedata.OverageRef, line int) error {
	records := t.store.OverageRecords()
	record, err := records.Record(ctx, r.Account, ref)
	if err != nil {
		return err
	}
	var issued overage.InvoiceRef
	if r.Number != "" {
		issued = overage.InvoiceRef{ID: r.ID, Number: r.Number}
	}
	if ref.Correction > 0 {
		correction := &record.Corrections[ref.Correction-1]
		correction.Invoice, correction.Voided = issued, r.Status == invoice.Void
		return records.SaveRecord(ctx, record)
	}
	record.Invoice = issued
	// What was waived or voided stays so, whatever becomes of the rest of the invoice.
	step, open := r.standing(line), record.Status == overage.Unpaid || record.Status == overage.Paid
	if open && step.Status != record.Status {
		step.Actor, step.At = t.actor.ID, t.now.UTC()
		record.Status, record.Steps = step.Status, append(record.Steps, step)
		t.raise(t.overageChanged(record))
	}
	return records.SaveRecord(ctx, record)
}

// standing returns the status that an invoice gives the record on one of its lines, and why.
func (r *Stored) standing(line int) overage.Step {
	switch {
	case r.Status == invoice.Void:
		return overage.Step{Status: overage.Voided, Reason: "The invoice was voided"}
	case r.Lines[line].Amount.IsPositive() && r.Uncredited()[line].Amount.IsZero():
		note := r.CreditNotes[len(r.CreditNotes)-1]
		return overage.Step{Status: overage.Waived, Reason: note.Reason, Reference: note.Number}
	case r.Status == invoice.Paid:
		return overage.Step{Status: overage.Paid, Reference: r.Number}
	}
	return overage.Step{Status: overage.Unpaid, Reason: "A payment was taken back"}
}
