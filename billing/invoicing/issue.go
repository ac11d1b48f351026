package invoicing

import (
	"context"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// issue finalizes a draft and starts to collect it. The caller saves it.
func (t *txn) issue(ctx context.Context, r *Stored) error {
	unsettled, err := t.unsettled(ctx)
	if err != nil {
		return err
	}
	return t.issueBeside(ctx, r, unsettled)
}

// issueBeside is issue for a caller who has read the unsettled invoices.
func (t *txn) issueBeside(ctx context.Context, r *Stored, unsettled []Stored) error {
	// All issuing waits for the holder of a number, so what can be read is read first.
	hasCard, err := t.hasCard(ctx)
	if err != nil {
		return err
	}
	number, err := t.nextNumber(ctx, t.config.Prefix)
	if err != nil {
		return err
	}
	if err := r.Finalize(invoice.Issue{Number: number, At: t.now, DueAt: t.now.AddDate(0, 0, t.config.DueDays)}); err != nil {
		return err
	}
	if err := t.post(ctx, r, KindInvoice, number, r.Reason, charged(r.Totals, 1)); err != nil {
		return err
	}
	if err := t.settleCredits(ctx, r, nil); err != nil {
		return err
	}
	if err := t.offset(ctx, r, unsettled); err != nil {
		return err
	}
	if err := t.noteReversals(ctx, r); err != nil {
		return err
	}
	r.noteGoodwill()
	if t.config.PayFromWallet {
		if err := t.drawCarrying(ctx, r, unsettled); err != nil {
			return err
		}
	}
	_, chargeable := t.chargeableBeside(r, unsettled)
	r.BelowMinimum = t.belowMinimum(r)
	t.raise(InvoiceFinalized{Notice: r.notice(), ByCard: hasCard && chargeable})
	if r.Status == invoice.Finalized {
		t.queue(r.DueAt, reminderDue{r.Account, r.ID})
	}
	if hasCard && chargeable {
		t.scheduleCharge(r, t.now)
	}
	return nil
}

func (t *txn) hasCard(ctx context.Context) (bool, error) {
	if t.processors[t.account.Processor] == nil {
		return false, nil
	}
	_, err := t.funding.Card(ctx, t.account.ID)
	if errors.Is(err, funding.ErrNoCard) {
		return false, nil
	}
	return err == nil, err
}

// charged returns the legs that bill some totals or, with a sign of -1, take them back.
func charged(totals invoice.Totals, sign int64) []ledger.Leg {
	by := decimal.NewFromInt(sign)
	return []ledger.Leg{
		{Bucket: ledger.Receivable, Amount: totals.Total.Mul(by)},
		{Bucket: ledger.Revenue, Amount: totals.Net.Mul(by).Neg()},
		{Bucket: ledger.Tax, Amount: totals.Tax.Mul(by).Neg()},
	}
}
