package invoicing

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// tooSmall reports whether less is due than a card can be charged.
func (t *txn) tooSmall(r *Stored) bool { return !t.worthCharging(r.AmountDue()) }

func (t *txn) belowMinimum(r *Stored) bool {
	return r.Status == invoice.Finalized && t.processors[t.account.Processor] != nil && t.tooSmall(r)
}

func (t *txn) worthCharging(amount decimal.Decimal) bool {
	minimum, set := t.config.MinimumByCurrency[t.account.Currency]
	if !set {
		minimum = t.config.MinimumCharge.Decimal
	}
	return t.payable(amount).IsPositive() && !amount.LessThan(minimum)
}

// payable returns the most of an amount that the account's processor takes at once.
func (t *txn) payable(amount decimal.Decimal) decimal.Decimal {
	return t.processors.Payable(t.account.Processor, t.account.Currency, amount)
}

// chargeUnasked orders a charge of the card for an invoice, if it is chargeable.
func (t *txn) chargeUnasked(ctx context.Context, r *Stored, scheduled bool) (ordered bool, _ error) {
	open, err := t.unsettled(ctx)
	carries, chargeable := t.chargeable(r, open)
	if err != nil || !chargeable {
		return false, err
	}
	err = t.orderCharge(ctx, r, Charge{Scheduled: scheduled, Carries: carries}, 0)
	return err == nil, err
}

// chargeable reports whether a card can be charged for an invoice unasked, together with
// the amounts that others were too small to charge. Those must include all that are open.
func (t *txn) chargeable(r *Stored, others []Stored) (carries []Share, _ bool) {
	for _, small := range t.leftOver(r, others) {
		carries = append(carries, Share{Invoice: small.ID, Amount: small.AmountDue()})
	}
	return carries, r.Status == invoice.Finalized && !r.carriedBy(others) && t.worthCharging(r.AmountDue().Add(sumOf(carries)))
}

// leftOver returns, oldest first, the open invoices that are too small to charge and so go with r.
func (t *txn) leftOver(r *Stored, others []Stored) (small []*Stored) {
	for i, other := range slices.Backward(others) {
		if other.ID != r.ID && other.Status == invoice.Finalized && t.tooSmall(&other) && !other.carriedBy(others) && other.underWay() < 0 && !other.chargedBack() {
			small = append(small, &others[i])
		}
	}
	return small
}

// carriedBy reports whether a charge that is under way for an open invoice also pays r.
func (r *Stored) carriedBy(others []Stored) bool {
	return slices.ContainsFunc(others, func(other Stored) bool {
		i := other.underWay()
		return i >= 0 && other.AmountDue().IsPositive() && slices.ContainsFunc(other.Charges[i].Carries, func(s Share) bool { return s.Invoice == r.ID })
	})
}

// drawCarrying has the wallet pay a new invoice, and then those that go with it.
func (t *txn) drawCarrying(ctx context.Context, r *Stored, others []Stored) error {
	draw := func(r *Stored) error { return t.drawWallet(ctx, r, decimal.NullDecimal{}) }
	err := draw(r)
	for _, small := range t.leftOver(r, others) {
		if err == nil {
			*small, err = t.edit(ctx, system, small.ID, draw) // Issuing r may have changed it since it was read.
		}
	}
	return err
}

// payCarried gives the invoices that a payment carries what is still due of their
// shares, and returns the rest of the payment.
func (t *txn) payCarried(ctx context.Context, r *Stored, c *Charge) (_ decimal.Decimal, err error) {
	rest := c.Amount
	for i, share := range c.Carries {
		share.Amount = decimal.Min(share.Amount, rest) // The payment was rounded down to what is payable.
		if c.Carries[i].Amount, err = t.moveCarried(ctx, r, share, KindPayment, c.key(c.PaymentID)); err != nil {
			return decimal.Zero, err
		}
		rest = rest.Sub(c.Carries[i].Amount)
	}
	return rest, nil
}

// disputeCarried passes on to the carried invoices their part of an amount that a
// dispute has just moved, and returns the rest. The charged invoice's part is disputed first.
func (t *txn) disputeCarried(ctx context.Context, r *Stored, c *Charge, reference string, amount decimal.Decimal) (decimal.Decimal, error) {
	// Both count from where the next share begins in the payment.
	after := c.disputed().Sub(c.Amount).Add(sumOf(c.Carries))
	before := after.Add(amount)
	for _, share := range c.Carries {
		lost := func(disputed decimal.Decimal) decimal.Decimal {
			return decimal.Min(decimal.Max(disputed, decimal.Zero), share.Amount)
		}
		moved, err := t.moveCarried(ctx, r, Share{Invoice: share.Invoice, Amount: lost(before).Sub(lost(after))}, KindDispute, reference)
		if err != nil {
			return decimal.Zero, err
		}
		amount, before, after = amount.Sub(moved), before.Sub(share.Amount), after.Sub(share.Amount)
	}
	return amount, nil
}

// moveCarried books a share of r's card money on a carried invoice, which takes no
// more than is due. It returns how much that was.
func (t *txn) moveCarried(ctx context.Context, r *Stored, share Share, kind ledger.Kind, reference string) (decimal.Decimal, error) {
	other, err := t.find(ctx, system, r.Account, share.Invoice)
	amount := decimal.Min(share.Amount, other.AmountDue())
	if err != nil || amount.IsZero() {
		return decimal.Zero, err
	}
	other.addSource(r.ID, invoicedata.Card, amount)
	if err := t.moveCash(ctx, &other, kind, reference, amount); err != nil {
		return decimal.Zero, err
	}
	return amount, t.save(ctx, &other)
}
