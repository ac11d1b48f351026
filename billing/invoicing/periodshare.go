package invoicing

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// periodShare leaves out the lines for time ahead, such as the next period's fee,
// and what the wallet has paid before and not got back.
func (t *txn) periodShare(ctx context.Context, r *Stored) (invoicedata.PeriodShare, error) {
	end, lastDay, err := t.closes(ctx, r)
	if err != nil || end.IsZero() {
		return invoicedata.PeriodShare{}, err
	}
	amount := decimal.Zero
	for _, line := range r.Uncredited() {
		if line.Period.Last.Compare(lastDay) <= 0 {
			amount = amount.Add(line.Total())
		}
	}
	for _, payment := range r.Payments {
		if payment.Method == invoice.Wallet {
			amount = amount.Sub(payment.Amount)
		}
	}
	for _, refund := range r.Refunds {
		if refund.Method == invoice.Wallet {
			amount = amount.Add(refund.Amount)
		}
	}
	return invoicedata.PeriodShare{End: end, Amount: amount}, nil
}

// closes returns the end of the time that an invoice closes, if any. For overage alone that is its month.
func (t *txn) closes(ctx context.Context, r *Stored) (end time.Time, lastDay period.Day, _ error) {
	switch {
	case r.Bill == 0 && len(r.Overage) > 0:
		record, err := t.store.OverageRecords().Record(ctx, r.Account, r.Overage[0])
		return record.Window.End, r.Period.Last, err
	case r.Covers.IsEmpty():
		return end, lastDay, nil
	}
	schedule, err := t.schedule(ctx)
	return r.Covers.End, invoice.DatesOf(r.Covers, schedule.At(r.Covers.Start).Location()).Last, err
}
