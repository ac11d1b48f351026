package funding

import (
	"context"
	"errors"

	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// charge sends an auto top-up that has no payment yet, and books the answer.
// The provider charges once for an order, however often this is repeated.
func (s *Service) charge(ctx context.Context, order Order) error {
	account, profile, err := s.load(ctx, order.Account)
	if err != nil {
		return err
	}
	card, err := s.cardOf(ctx, account, profile)
	if err != nil && !errors.Is(err, ErrNoCard) {
		return err
	}
	barred, err := s.CardBarred(ctx, seal.Own{}, order.Processor, order.Card.ID)
	if err != nil {
		return err
	}
	// Another card does not call it off. This order may have been charged, and its successor would be too.
	samePayer := card.Processor == order.Processor && card.CustomerID == order.CustomerID
	return s.sendCharge(ctx, order, account.Email, profile.Auto.Enabled && !account.Closed() && samePayer && !barred)
}

// sendCharge ends an auto top-up that is no longer wanted, unless it was charged already.
func (s *Service) sendCharge(ctx context.Context, order Order, receiptEmail string, wanted bool) error {
	payment, err := s.processors.Charge(ctx, order.Processor, providers.CardCharge{
		Tag: order.tag(), CustomerID: order.CustomerID, CardID: order.Card.ID, Amount: order.price(), Currency: order.Currency,
		Description: s.config.Description, ReceiptEmail: receiptEmail, OrderedAt: order.CreatedAt,
	}, wanted)
	switch {
	case err == nil:
		_, err = s.record(ctx, order, reading{payment: payment})
	case !wanted && errors.Is(err, providers.ErrPaymentNotFound):
		err = s.expire(ctx, order)
	}
	return err
}

// onChargeRejected tells the log, and looks whether the card is still there: if it
// is not, the next attempt finds that out, and counts.
func (s *Service) onChargeRejected(ctx context.Context, e ChargeRejected) error {
	s.env.Log.ErrorContext(ctx, "the payment provider rejected a charge", "account", e.Account, "processor", e.Processor, "reason", e.Reason)
	return s.store.Jobs().Enqueue(ctx, queue.Job{Account: e.Account, Task: cardCheck{e.Account}})
}

// expire ends an order of which the provider knows nothing. A young one is left,
// since another process may be sending it just now.
func (s *Service) expire(ctx context.Context, order Order) error {
	_, err := s.update(ctx, order, func(t *txn, o *Order) error {
		if o.Status == StatusPending && o.CheckoutID == "" && t.now.Sub(o.CreatedAt) >= t.config.ReconcileAfter {
			o.Status = StatusExpired
			t.endFlight(o.ID)
		}
		return nil
	})
	return err
}

func (t *txn) bookCharge(ctx context.Context, o *Order, payment providers.Payment) error {
	switch {
	case o.Status == StatusSucceeded:
		return nil
	case payment.Status == providers.PaymentSucceeded:
		// Money that has arrived is credited even if the order was called off.
		if payment.Currency != o.Currency || !payment.Amount.Equal(o.price()) {
			return o.mismatch(payment.ID)
		}
		o.PaymentID, t.profile.Auto.Failures = payment.ID, 0
		err := t.credit(ctx, o, payment.ID, payment.Amount)
		t.endFlight(o.ID)
		return err
	case !o.undecided():
		return nil
	case payment.Status == providers.PaymentFailed:
		o.PaymentID = payment.ID
		return t.fail(ctx, o, payment.FailureCode, payment.FailureMessage)
	}
	o.PaymentID, o.Status = payment.ID, StatusProcessing
	return nil
}
