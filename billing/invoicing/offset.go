package invoicing

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
)

// unsettled returns the invoices on which either side owes something.
func (t *txn) unsettled(ctx context.Context) ([]Stored, error) {
	return t.store.Select(ctx, invoicedata.Selection{Account: t.account.ID, Unsettled: true})
}

// offset lets invoices below zero pay the account's open ones, oldest first. Those
// whose lines r reverses come before the rest, or a charge that was never paid would
// come back as credit. Both sides lie in the receivable, so nothing is posted.
func (t *txn) offset(ctx context.Context, r *Stored, others []Stored) error {
	reversed := r.reversedInvoices()
	for _, first := range []bool{true, false} {
		for i := range slices.Backward(others) {
			other := &others[i]
			if other.ID == r.ID || slices.Contains(reversed, other.ID) != first {
				continue
			}
			credit, debt := r, other
			if credit.AmountDue().IsPositive() {
				credit, debt = debt, credit
			}
			amount := decimal.Min(credit.RefundableOn(""), credit.Refundable(), debt.AmountDue())
			if !amount.IsPositive() {
				continue
			}
			refund := invoice.Refund{Reference: own + debt.Number + metAgain(credit, debt), Amount: amount, Method: Offset, At: t.now}
			if err := credit.Refund(refund); err != nil {
				return err
			}
			if err := t.payByOffset(credit, debt, amount); err != nil {
				return err
			}
			if err := t.save(ctx, other); err != nil {
				return err
			}
		}
	}
	return nil
}

// offsetAgain follows a payment that was taken back: credit that was left for it has nothing behind it now.
func (t *txn) offsetAgain(ctx context.Context, r *Stored) error {
	unsettled, err := t.unsettled(ctx)
	if err != nil {
		return err
	}
	return t.offset(ctx, r, unsettled)
}

func (t *txn) payByOffset(credit, debt *Stored, amount decimal.Decimal) error {
	debt.addSource(credit.ID, invoicedata.Offset, amount)
	return t.pay(debt, invoice.Payment{Reference: own + credit.Number + metAgain(credit, debt), Amount: amount, Method: Offset, At: t.now})
}

// metAgain keeps references apart if one invoice pays another twice, as after a chargeback.
func metAgain(credit, debt *Stored) string {
	if slices.ContainsFunc(debt.Payments, withReference(own+credit.Number)) {
		return fmt.Sprint("/", len(debt.Payments)+1)
	}
	return ""
}
