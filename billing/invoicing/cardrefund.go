package invoicing

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/providers"
)

// cardRoom is what cards paid for an invoice, and have not got back in any way.
func (r *Stored) cardRoom() decimal.Decimal {
	// A chargeback may have paid what an unsent refund was for, and then that counts only once.
	overtaken := decimal.Max(decimals.Sum(r.Charges, Charge.ordered).Add(decimal.Min(r.Balance(), decimal.Zero)), decimal.Zero)
	room := r.SentBack[""].Neg()
	for _, c := range r.Charges {
		if c.Status == providers.PaymentSucceeded {
			part := decimal.Min(overtaken, c.ordered())
			room, overtaken = room.Add(decimal.Max(c.unrefunded().Add(part).Sub(c.disputed()), decimal.Zero)), overtaken.Sub(part)
		}
	}
	return decimal.Max(room, decimal.Zero)
}

// orderRefunds stores the intent to send money back to the cards that paid for one
// invoice, the latest first. It pays what is owed on that invoice or another. What is
// less than a step of the processor stays owed.
func (t *txn) orderRefunds(paid, owed *Stored, amount decimal.Decimal) {
	for i := range slices.Backward(paid.Charges) {
		c := &paid.Charges[i]
		part := payments.RoundDown(decimal.Min(amount, c.room()), t.processors.Limits(c.Processor, paid.Currency).Step)
		if !part.IsPositive() {
			continue
		}
		refund := CardRefund{Reference: fmt.Sprintf("%s/refund-%d", c.Reference, len(c.Refunds)+1), Amount: part, Status: providers.RefundPending}
		if owed != paid {
			refund.For, owed.Refunding = owed.ID, append(owed.Refunding, Share{Invoice: paid.ID, Amount: part})
		}
		c.Refunds, amount = append(c.Refunds, refund), amount.Sub(part)
		t.queue(t.now, chargeDue{Account: paid.Account, Invoice: paid.ID, Charge: i})
	}
	owed.leaveWithCard(paid, amount)
}

// onRefunded changes the invoice that one of paid's refunds is for.
func (t *txn) onRefunded(ctx context.Context, paid *Stored, refund CardRefund, fn func(owed *Stored) error) error {
	if refund.For == "" {
		return fn(paid)
	}
	_, err := t.edit(ctx, system, refund.For, func(owed *Stored) error {
		waiting := slices.IndexFunc(owed.Refunding, func(s Share) bool { return s.Invoice == paid.ID && s.Amount.Equal(refund.Amount) })
		if refund.unconfirmed() && waiting >= 0 {
			owed.Refunding = slices.Delete(owed.Refunding, waiting, waiting+1)
		}
		return fn(owed)
	})
	return err
}

// leaveWithCard notes that money which stays owed is still with the card that paid it.
func (r *Stored) leaveWithCard(paid *Stored, amount decimal.Decimal) {
	if r != paid && amount.IsPositive() {
		r.addSource(paid.ID, invoicedata.Card, amount)
	}
}

// hurryRefunds sends what was just ordered for an invoice. If it cannot, their jobs will.
func (s *Service) hurryRefunds(ctx context.Context, inv Invoice) Invoice {
	if s.processors.Online(s.inTransaction) != nil {
		return inv
	}
	ids := []string{inv.ID}
	for _, share := range inv.Refunding {
		ids = append(ids, share.Invoice)
	}
	for _, id := range ids {
		if err := s.syncRefunds(ctx, inv.Account, id); err != nil {
			s.env.Log.WarnContext(ctx, "a refund is left to its job", "account", inv.Account, "invoice", inv.Number, "error", err)
			break
		}
	}
	if r, err := s.find(ctx, system, inv.Account, inv.ID); err == nil {
		return r.Invoice
	}
	return inv
}

func (s *Service) syncRefunds(ctx context.Context, account, id string) error {
	r, err := s.find(ctx, system, account, id)
	for i, charge := range r.Charges {
		if err == nil && slices.ContainsFunc(charge.Refunds, CardRefund.unconfirmed) {
			_, err = s.sync(ctx, r.Invoice, i)
		}
	}
	return err
}
