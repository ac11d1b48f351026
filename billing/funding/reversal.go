package funding

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// topUpBooks is a credited order as payments.Books.
type topUpBooks struct {
	*txn
	o *Order
}

func (topUpBooks) PostsPending() bool { return false }

func (b topUpBooks) Refunds() (known []providers.PaymentRefund) {
	for _, r := range b.o.Refunds {
		known = append(known, providers.PaymentRefund{ID: r.ID, Tag: b.o.refundTag(r.Key), Status: r.Status})
	}
	return known
}

func (b topUpBooks) Dispute(id string) providers.PaymentDispute { return *b.o.dispute(id) }

// dispute returns one in place, after adding it if it is new.
func (t *TopUp) dispute(id string) *providers.PaymentDispute {
	i := slices.IndexFunc(t.Disputes, func(d providers.PaymentDispute) bool { return d.ID == id })
	if i < 0 {
		i, t.Disputes = len(t.Disputes), append(t.Disputes, providers.PaymentDispute{ID: id})
	}
	return &t.Disputes[i]
}

// BookRefund moves the wallet, and tells the customer of an outcome.
func (b topUpBooks) BookRefund(ctx context.Context, step payments.RefundStep) error {
	if step.Index == len(b.o.Refunds) {
		b.o.Refunds = append(b.o.Refunds, Refund{CreatedAt: b.now})
	}
	refund := &b.o.Refunds[step.Index]
	refund.ID, refund.Amount, refund.Status, refund.FailureCode = step.ID, step.Amount, step.Status, step.FailureCode
	pay := wallets.Payment{Kind: wallets.KindPaymentRefund, Key: step.ID, Cash: step.Cash}
	switch step.Status {
	case providers.RefundSucceeded:
		pay.Actor, pay.Memo = refund.Actor, "Refund of "
		return reverse[RefundMade](ctx, b, pay, step.ID, step.Amount)
	case providers.RefundFailed:
		pay.Key, pay.Memo = step.ID+":failed", "Failed refund of "
		return reverse[RefundFailed](ctx, b, pay, step.ID, step.Amount)
	}
	return nil
}

func (b topUpBooks) BookDispute(ctx context.Context, step payments.DisputeStep) error {
	if step.Currency != b.o.Currency {
		return b.o.mismatch(step.ID)
	}
	*b.o.dispute(step.ID) = step.PaymentDispute
	pay := wallets.Payment{Kind: wallets.KindDispute, Key: step.ID, Cash: step.Cash, Memo: "Chargeback of "}
	switch {
	case step.Cash.IsZero():
		return nil
	case step.Cash.IsPositive():
		pay.Key, pay.Memo = step.ID+":reinstated", "Reversed chargeback of "
		return reverse[DisputeReinstated](ctx, b, pay, step.ID, step.Cash)
	}
	// Whoever disputes a payment does not want their card charged again.
	if err := b.switchOff(ctx, OffDispute); err != nil {
		return err
	}
	return reverse[DisputeWithdrawn](ctx, b, pay, step.ID, step.Amount)
}

func (t TopUp) inDispute() bool {
	return slices.ContainsFunc(t.Disputes, func(d providers.PaymentDispute) bool { return !d.Closed })
}

// reversalEvent is an event that is a Reversal.
type reversalEvent interface {
	RefundMade | RefundFailed | DisputeWithdrawn | DisputeReinstated
	queue.Task
}

// reverse posts the cash of a step, if it has any, and raises its event.
func reverse[Event reversalEvent](ctx context.Context, b topUpBooks, pay wallets.Payment, id string, amount decimal.Decimal) error {
	if !pay.Cash.IsZero() {
		if err := b.post(ctx, b.o, pay); err != nil {
			return err
		}
	}
	balance, err := b.wallets.Balance(ctx, b.o.Account)
	b.queue(Event(Reversal{Account: b.o.Account, TopUp: b.o.ID, ID: id, Currency: b.o.Currency, Amount: amount, Balance: balance.Total}))
	return err
}

// post books cash that left a top-up or came back to it, with its share of the
// discount and of the tax. The top-up's receipt number is added to the memo.
func (t *txn) post(ctx context.Context, o *Order, pay wallets.Payment) error {
	before := o.discountLost()
	if pay.Kind == wallets.KindDispute {
		o.Disputed = o.Disputed.Sub(pay.Cash)
	} else {
		o.Refunded = o.Refunded.Sub(pay.Cash)
	}
	pay.Account, pay.Discount, pay.Memo = o.Account, before.Sub(o.discountLost()), pay.Memo+o.ReceiptNumber
	pay.Key = payments.Key(o.Processor, pay.Key)
	// The watch is lifted meanwhile, or a refund would charge the card straight again.
	if err := t.watch(ctx, false); err != nil {
		return err
	}
	err := t.invoice(ctx, o, pay.Cash, func(tax invoicedata.TopUpTax) error {
		_, err := t.wallets.RecordTaxed(ctx, seal.Own{}, pay, tax)
		return err
	})
	if err != nil {
		return err
	}
	return t.watch(ctx, t.profile.Auto.Enabled)
}

// discountLost is the share of the discount that belongs to all cash gone back,
// rounded half up to the minor unit. Since it depends on that sum alone, the
// order of refunds does not matter and their shares add up to the whole.
func (t TopUp) discountLost() decimal.Decimal {
	gone := t.Refunded.Add(t.Disputed)
	if !gone.LessThan(t.Paid) {
		return t.Discount
	}
	return t.Discount.Mul(gone).DivRound(t.Paid, t.Currency.MinorUnits())
}
