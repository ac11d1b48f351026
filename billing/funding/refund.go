package funding

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// RefundRequest asks for money of a top-up to go back to where it came from.
type RefundRequest struct {
	Account string
	TopUp   string
	// Key names the refund among those of the top-up.
	Key string
	// Amount is cash, not credit. Unset, it is all that is left.
	Amount decimal.NullDecimal
	Reason string
}

// Refund returns part or all of a top-up's payment. It is for staff alone. The
// wallet moves when the provider says that the refund succeeded, even below zero.
//
// Repeating the key returns the same refund as it now stands. After
// providers.ErrPaymentOutcomeUnknown the refund may be stored and is then finished by a
// job, so repeat it under the same key only.
func (s *Service) Refund(ctx context.Context, actor accounts.Actor, r RefundRequest) (Refund, error) {
	if err := cmp.Or(actor.RequireStaff("refund a payment"), check.ID("Key", r.Key), check.Text("Reason", r.Reason), s.online()); err != nil {
		return Refund{}, err
	}
	order, err := s.topUp(ctx, r.Account, r.TopUp)
	if err == nil && r.Amount.Valid {
		err = checkPayable(r.Amount.Decimal, order.Currency, decimal.New(1, -order.Currency.MinorUnits()))
	}
	if err != nil || order.Status != StatusSucceeded {
		return Refund{}, cmp.Or(err, ErrNotPaid)
	}
	// What is left depends on refunds and disputes whose webhooks may be on their way.
	if order.PaymentID != "" && order.refundWith(r.Key) == nil {
		present, err := s.readPayment(ctx, order, order.PaymentID)
		if err != nil {
			return Refund{}, err
		}
		if _, err := s.record(ctx, order, present); err != nil {
			return Refund{}, err
		}
	}
	order, err = s.update(ctx, order, func(t *txn, o *Order) error { return t.reserveRefund(o, actor, r) })
	if err != nil {
		return Refund{}, err
	}
	if order, err = s.sendRefunds(ctx, order, *order.refundWith(r.Key)); err != nil {
		return Refund{}, err
	}
	if refund := order.refundWith(r.Key); refund.ID != "" {
		return *refund, nil
	}
	return Refund{}, providers.ErrPaymentRejected
}

// Refundable returns the cash that can still be refunded: what was paid, less
// disputes and the refunds that have not failed.
func (t TopUp) Refundable() decimal.Decimal {
	left := t.Paid.Sub(t.Disputed)
	for _, refund := range t.Refunds {
		if refund.Status != providers.RefundFailed {
			left = left.Sub(refund.Amount)
		}
	}
	return decimal.Max(left, decimal.Zero)
}

func (t *txn) reserveRefund(o *Order, actor accounts.Actor, r RefundRequest) error {
	if earlier := o.refundWith(r.Key); earlier != nil {
		if !decimals.Or(r.Amount, earlier.Amount).Equal(earlier.Amount) {
			return ledger.ErrConflict
		}
		return nil
	}
	left := o.Refundable()
	amount := decimals.Or(r.Amount, left)
	if left.IsZero() || amount.GreaterThan(left) {
		return fmt.Errorf("%w: %s %s is left", ErrRefundTooLarge, o.Currency.Format(left), o.Currency)
	}
	o.Refunds = append(o.Refunds, Refund{
		Status: providers.RefundPending, Amount: amount, Key: r.Key, Actor: actor.ID, Reason: r.Reason, CreatedAt: t.now,
	})
	return nil
}

// sendRefunds sends those of some refunds that have had no answer, and books the answers.
func (s *Service) sendRefunds(ctx context.Context, order Order, refunds ...Refund) (Order, error) {
	var unsent []providers.RefundOrder
	for _, r := range refunds {
		if r.ID == "" && r.Status == providers.RefundPending {
			unsent = append(unsent, providers.RefundOrder{
				Tag: order.refundTag(r.Key), PaymentID: order.PaymentID, Amount: r.Amount, Currency: order.Currency, Reason: r.Reason,
			})
		}
	}
	answers, err := s.processors.SendRefunds(ctx, s.env.Log, order.Processor, unsent)
	if len(answers) == 0 {
		return order, err
	}
	return s.update(ctx, order, func(t *txn, o *Order) error {
		return payments.Book(ctx, topUpBooks{t, o}, providers.Payment{Refunds: answers})
	})
}

func (t TopUp) refundTag(key string) providers.PaymentTag {
	return providers.PaymentTag{Account: t.Account, Purpose: purposeRefund, Reference: digest(t.ID, key)}
}

// refundWith returns a refund in place, or nil.
func (t TopUp) refundWith(key string) *Refund {
	if i := slices.IndexFunc(t.Refunds, func(r Refund) bool { return r.Key == key }); i >= 0 {
		return &t.Refunds[i]
	}
	return nil
}
