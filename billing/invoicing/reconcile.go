package invoicing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// codeWithdrawn is the failure code of a charge that was called off, and not found at the provider.
const codeWithdrawn = "withdrawn"

// reconcile books whatever a reading of a payment shows and the invoice lacks.
// Every state only moves forward, so readings may come twice and in any order.
func (t *txn) reconcile(ctx context.Context, r *Stored, c *Charge, payment providers.Payment) error {
	if c.PaymentID = cmp.Or(c.PaymentID, payment.ID); payment.Status != providers.PaymentSucceeded {
		if payment.Status == providers.PaymentFailed && c.Status == providers.PaymentProcessing {
			return t.failCharge(ctx, r, c, payment)
		}
		return nil
	}
	if payment.ID != c.PaymentID || payment.Currency != r.Currency || !payment.Amount.Equal(c.Amount) {
		return fmt.Errorf("%w: payment %s of invoice %s", funding.ErrMismatch, payment.ID, r.Number)
	}
	if c.Status != providers.PaymentSucceeded {
		if err := t.bookPayment(ctx, r, c); err != nil {
			return err
		}
	}
	reversals := len(r.Reversals)
	if err := payments.Book(ctx, chargeBooks{t, r, c}, payment); err != nil {
		return err
	}
	if t.returnOverpaid(r); len(r.Reversals) == reversals {
		return nil
	}
	return t.offsetAgain(ctx, r)
}

// bookPayment also goes on with an invoice that is too large for one charge.
func (t *txn) bookPayment(ctx context.Context, r *Stored, c *Charge) error {
	c.Status, c.FailureCode, c.FailureMessage = providers.PaymentSucceeded, "", ""
	rest, err := t.payCarried(ctx, r, c)
	if err != nil || rest.IsZero() {
		return err
	}
	if err := t.moveCash(ctx, r, KindPayment, c.key(c.PaymentID), rest); err != nil {
		return err
	}
	if r.Status == invoice.Finalized && !c.Hosted && !r.chargedBack() && !t.tooSmall(r) {
		t.scheduleCharge(r, t.now)
	}
	return nil
}

// returnOverpaid leaves the money to staff once a card has refused a refund.
func (t *txn) returnOverpaid(r *Stored) {
	owed := r.Overpaid
	for _, c := range r.Charges {
		if slices.ContainsFunc(c.Refunds, func(refund CardRefund) bool { return refund.Status == providers.RefundFailed }) {
			return
		}
		owed = owed.Sub(c.ordered())
	}
	t.orderRefunds(r, r, owed)
}

// chargeBooks is a charge that succeeded as payments.Books.
type chargeBooks struct {
	*txn
	r *Stored
	c *Charge
}

func (chargeBooks) PostsPending() bool { return true }

func (b chargeBooks) Refunds() (known []providers.PaymentRefund) {
	for _, refund := range b.c.Refunds {
		known = append(known, providers.PaymentRefund{ID: refund.ID, Tag: b.r.tag(refund.Reference), Status: refund.Status})
	}
	return known
}

func (b chargeBooks) Dispute(id string) providers.PaymentDispute {
	for _, d := range b.c.Disputes {
		if d.ID == id {
			return providers.PaymentDispute{ID: id, Amount: d.Amount, Currency: b.r.Currency, Withdrawn: true, Reinstated: d.Reinstated}
		}
	}
	return providers.PaymentDispute{}
}

func (b chargeBooks) BookRefund(ctx context.Context, step payments.RefundStep) error {
	if step.Index == len(b.c.Refunds) {
		b.c.Refunds = append(b.c.Refunds, CardRefund{Amount: step.Amount})
	}
	known, failed := b.c.Refunds[step.Index], step.Status == providers.RefundFailed
	if b.c.Refunds[step.Index].ID, b.c.Refunds[step.Index].Status = step.ID, step.Status; step.Cash.IsZero() && !failed {
		return nil
	}
	return b.onRefunded(ctx, b.r, known, func(owed *Stored) (err error) {
		switch {
		case failed:
			owed.leaveWithCard(b.r, step.Amount)
			b.raise(RefundFailed{Notice: owed.notice(), Amount: step.Amount})
		case known.Reference == "" && b.r.Status != invoice.Void:
			err = b.creditRefunded(ctx, b.r, b.c, step.Amount)
		}
		if err != nil || step.Cash.IsZero() {
			return err
		}
		return b.moveCash(ctx, owed, KindRefund, b.c.key(step.Reference()), step.Cash)
	})
}

// creditRefunded issues the credit note for money that staff returned in the
// provider's dashboard, as far as it was not owed: on this invoice, or on one that
// takes back from it.
func (t *txn) creditRefunded(ctx context.Context, r *Stored, c *Charge, amount decimal.Decimal) error {
	unsettled, err := t.unsettled(ctx)
	if err != nil {
		return err
	}
	uncovered := amount.Sub(r.Refundable())
	if c.unrefunded().IsNegative() {
		// Our own refund will be refused, so this one pays what that was for.
		uncovered = decimal.Min(amount, amount.Add(r.Balance()))
	}
	for _, other := range unsettled {
		if other.AmountPaid().GreaterThan(other.Total) {
			uncovered = uncovered.Sub(decimal.Min(other.Refundable(), takenBackBy(other.Number, r.TakenBack)))
		}
	}
	if uncovered = decimal.Min(uncovered, r.Creditable()); !uncovered.IsPositive() {
		return nil
	}
	return t.creditMoney(ctx, r, "Refunded to the card", uncovered)
}

// BookDispute keeps no inquiry, since that moves nothing.
func (b chargeBooks) BookDispute(ctx context.Context, step payments.DisputeStep) error {
	switch {
	case step.Cash.IsZero():
		return nil
	case step.Currency != b.r.Currency:
		return fmt.Errorf("%w: dispute %s is in %s", funding.ErrMismatch, step.ID, step.Currency)
	}
	before := b.c.disputed()
	i := slices.IndexFunc(b.c.Disputes, func(known Dispute) bool { return known.ID == step.ID })
	if i < 0 {
		i, b.c.Disputes = len(b.c.Disputes), append(b.c.Disputes, Dispute{})
	}
	b.c.Disputes[i] = Dispute{ID: step.ID, Amount: step.Amount, Reinstated: step.Reinstated, Forfeited: step.Forfeited}
	err := b.moveDisputed(ctx, b.r, b.c, b.c.key(step.Reference()), step.Cash, before.Sub(b.c.disputed()))
	if step.Cash.IsNegative() {
		b.raise(PaymentDisputed{Notice: b.r.notice(), Amount: step.Amount})
	}
	return err
}

// moveDisputed books the amount that a dispute has moved, of which a part is within the
// payment. What a bank takes beyond that, as it may after a change in exchange rates, is
// set against revenue: the customer does not owe it.
func (t *txn) moveDisputed(ctx context.Context, r *Stored, c *Charge, reference string, amount, within decimal.Decimal) error {
	if beyond := amount.Sub(within); !beyond.IsZero() {
		if err := t.post(ctx, r, KindDispute, reference+"/beyond", "", ledger.Transfer(ledger.Cash, ledger.Revenue, beyond)); err != nil {
			return err
		}
	}
	rest, err := t.disputeCarried(ctx, r, c, reference, within)
	if err != nil || rest.IsZero() {
		return err
	}
	return t.moveCash(ctx, r, KindDispute, reference, rest)
}

// moveCash books card money that has come in or, if negative, gone out. It has
// happened, so it is never refused: what the document cannot take is Overpaid.
func (t *txn) moveCash(ctx context.Context, r *Stored, kind ledger.Kind, reference string, amount decimal.Decimal) error {
	reference = own + reference
	if err := t.post(ctx, r, kind, reference, "", ledger.Transfer(ledger.Cash, ledger.Receivable, amount)); err != nil {
		return err
	}
	if r.Status == invoice.Void {
		r.Overpaid = r.Overpaid.Add(amount)
		return nil
	}
	if amount.IsPositive() {
		paid := decimal.Min(amount, r.AmountDue())
		if r.Overpaid = r.Overpaid.Add(amount.Sub(paid)); paid.IsZero() {
			return nil
		}
		return t.pay(r, invoice.Payment{Reference: reference, Amount: paid, Method: invoice.Card, At: t.now})
	}
	left := r.takeOverpaid(amount.Neg())
	refunded := decimal.Min(left, r.Invoice.Invoice.Refundable())
	if err := t.payOut(r, refunded, invoice.Card); err != nil || refunded.Equal(left) {
		return err
	}
	return t.reopen(r, invoice.Payment{Reference: reference, Amount: left.Sub(refunded), Method: invoice.Card})
}

// reopen takes a payment back now, and lets the invoice fall overdue again.
func (t *txn) reopen(r *Stored, payment invoice.Payment) error {
	r.RemindedAt, payment.At = time.Time{}, t.now
	t.queue(r.DueAt, reminderDue{r.Account, r.ID})
	return r.Reverse(payment)
}
