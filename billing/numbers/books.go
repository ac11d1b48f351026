package numbers

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// The kinds of ledger entry for a number's money.
const (
	KindPayment ledger.Kind = "number_payment" // the first payment, and each renewal
	KindRefund  ledger.Kind = "number_refund"  // also the reversal of one that failed
	KindDispute ledger.Kind = "number_dispute" // also the return of disputed funds
)

const (
	// paymentsLinger is how long after a number's end money is still looked for: a
	// bank debit may be under way, and an open invoice can still be paid.
	paymentsLinger = 30 * day
	// rereadEvery is how often payments are read again, in case a webhook was lost.
	rereadEvery = 7 * day
	// rereadPayments is how many monthly payments outlast the time for disputing one.
	rereadPayments = 7
)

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

// reread looks for refunds and disputes of the latest payments, if that is due or the last chance.
func (s *Service) reread(ctx context.Context, r Stored, paid []providers.SubscriptionPayment, last bool) error {
	if now := s.env.Now(); !last && now.Sub(cmp.Or(r.RereadAt, r.CreatedAt)) < rereadEvery {
		return nil
	}
	for _, payment := range paid[max(0, len(paid)-rereadPayments):] {
		if err := s.readReversals(ctx, r, payment.PaymentID); err != nil {
			return err
		}
	}
	return s.update(ctx, r, func(t *txn) error {
		t.RereadAt = t.now
		return nil
	})
}

// readReversals books those refunds and disputes of a payment that the ledger lacks.
func (s *Service) readReversals(ctx context.Context, r Stored, paymentID string) error {
	if paymentID == "" {
		return nil
	}
	payment, err := s.processors.At(r.Processor).Payment(ctx, paymentID)
	if err != nil || len(payment.Refunds)+len(payment.Disputes) == 0 {
		return err
	}
	return s.update(ctx, r, func(t *txn) error { return payments.Book(ctx, rentBooks{t, payment.Currency}, payment) })
}

// rentBooks is a number's payments as payments.Books. Their refunds are made at the provider.
type rentBooks struct {
	t        *txn
	currency rating.Currency
}

func (rentBooks) PostsPending() bool { return false }

func (b rentBooks) Refunds() (known []providers.PaymentRefund) {
	for id, status := range b.t.Refunds {
		known = append(known, providers.PaymentRefund{ID: id, Status: status})
	}
	return known
}

func (b rentBooks) Dispute(id string) providers.PaymentDispute { return b.t.Disputes[id] }

func (b rentBooks) BookRefund(ctx context.Context, step payments.RefundStep) error {
	b.t.Refunds = with(b.t.Refunds, step.ID, step.Status)
	return b.t.book(ctx, KindRefund, ledger.Key{Source: string(KindRefund), Reference: step.Reference()}, step.Cash, b.currency)
}

func (b rentBooks) BookDispute(ctx context.Context, step payments.DisputeStep) error {
	b.t.Disputes = with(b.t.Disputes, step.ID, step.PaymentDispute)
	return b.t.book(ctx, KindDispute, ledger.Key{Source: string(KindDispute), Reference: step.Reference()}, step.Cash, step.Currency)
}

func with[T any](byID map[string]T, id string, value T) map[string]T {
	if byID == nil {
		byID = map[string]T{}
	}
	byID[id] = value
	return byID
}
