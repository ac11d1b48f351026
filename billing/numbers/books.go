package numbers

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// KindPayment labels the ledger entry of a number's first payment, and of each renewal.
const KindPayment ledger.Kind = "number_payment"

// paymentsLinger is how long after a number's end money is still looked for: a
// bank debit may be under way, and an open invoice can still be paid.
const paymentsLinger = 30 * day

func (t *txn) book(ctx context.Context, kind ledger.Kind, key ledger.Key, amount decimal.Decimal, currency rating.Currency) error {
	if amount.IsZero() {
		return nil
	}
	key.Reference = payments.Key(t.Processor, key.Reference)
	_, err := t.ledger.Post(ctx, ledger.Posting{
		Book: ledger.BookID{Account: t.Account, Currency: currency}, Key: key,
		Kind: kind, Terms: ledger.Details{"order": t.ID},
		Legs: ledger.Transfer(ledger.Cash, ledger.Revenue, amount),
	})
	return err
}

// readPayments books the renewals that the ledger lacks, whatever the number's status.
func (s *Service) readPayments(ctx context.Context, r Stored) error {
	if r.SubscriptionID == "" {
		return nil
	}
	last := r.SubscriptionOver && s.env.Now().Sub(r.EndedAt) >= paymentsLinger
	recurring, err := s.recurring(r.Processor)
	if err != nil {
		return err
	}
	payments, err := recurring.SubscriptionPayments(ctx, r.SubscriptionID)
	if err != nil {
		return err
	}
	if err := s.reread(ctx, r, payments, last); err != nil || len(payments) <= r.Payments && !last {
		return err
	}
	return s.update(ctx, r, func(t *txn) error {
		t.PaymentsOver = t.PaymentsOver || last
		// The list only grows, so one that is no longer holds nothing new.
		if len(payments) <= t.Payments {
			return nil
		}
		t.Payments = len(payments)
		for _, payment := range payments {
			if payment.ViaCheckout {
				// A checkout that was given up is read again, and books its own payment.
				t.CheckoutOver = !t.PaidAt.IsZero()
				continue
			}
			key := ledger.Key{Source: "number_renewal", Reference: payment.ID}
			if err := t.book(ctx, KindPayment, key, payment.Amount, payment.Currency); err != nil {
				return err
			}
		}
		return nil
	})
}
