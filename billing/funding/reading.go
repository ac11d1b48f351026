package funding

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// reading is what the provider said about an order. Either part may be zero. It
// may be stale by the time it is booked, so booking only ever moves an order on.
type reading struct {
	checkout providers.Checkout
	payment  providers.Payment
}

func (s *Service) readCheckout(ctx context.Context, order Order, id string) (r reading, err error) {
	processor := s.processors.At(order.Processor)
	if r.checkout, err = processor.Checkout(ctx, id); err == nil && r.checkout.PaymentID != "" {
		r.payment, err = processor.Payment(ctx, r.checkout.PaymentID)
	}
	return r, err
}

func (s *Service) readPayment(ctx context.Context, order Order, id string) (reading, error) {
	payment, err := s.processors.At(order.Processor).Payment(ctx, id)
	if err != nil {
		return reading{}, err
	}
	// Money cannot be taken back before it is credited, and only the checkout credits.
	if payment.ViaCheckout && order.Status != StatusSucceeded && len(payment.Refunds)+len(payment.Disputes) > 0 {
		if order.CheckoutID == "" {
			return reading{}, fmt.Errorf("%w: the checkout of payment %s is not known yet", ErrMismatch, id)
		}
		return s.readCheckout(ctx, order, order.CheckoutID)
	}
	return reading{payment: payment}, nil
}

// applyOwn books an event about one of this package's orders, and marks the
// event as applied in the same transaction.
func (s *Service) applyOwn(ctx context.Context, event providers.PaymentEvent) error {
	order, err := s.order(ctx, event.Tag.Account, event.Tag.Reference)
	var r reading
	switch {
	case err != nil:
	case event.Processor != order.Processor: // Its IDs mean something else there.
		err = fmt.Errorf("%w: top-up %s is at processor %q, not %q", ErrMismatch, order.ID, order.Processor, event.Processor)
	case event.Subject == providers.SubjectCheckout:
		r, err = s.readCheckout(ctx, order, event.SubjectID)
	default:
		r, err = s.readPayment(ctx, order, event.SubjectID)
	}
	if err != nil {
		return err
	}
	_, err = s.update(ctx, order, func(t *txn, o *Order) error {
		if err := t.book(ctx, o, r); err != nil {
			return err
		}
		return t.markApplied(ctx, event)
	})
	return err
}

// record books a reading that no event asked for.
func (s *Service) record(ctx context.Context, order Order, r reading) (Order, error) {
	return s.update(ctx, order, func(t *txn, o *Order) error { return t.book(ctx, o, r) })
}

func (t *txn) book(ctx context.Context, o *Order, r reading) (err error) {
	switch {
	case r.checkout.ID != "":
		err = t.bookCheckout(ctx, o, r)
	case o.Source == SourceAuto && !r.payment.ViaCheckout:
		err = t.bookCharge(ctx, o, r.payment)
	}
	if err != nil || o.Status != StatusSucceeded || o.PaymentID != r.payment.ID {
		return err
	}
	if len(r.payment.Refunds) > 0 && r.payment.Currency != o.Currency {
		return o.mismatch(r.payment.ID)
	}
	return payments.Book(ctx, topUpBooks{t, o}, r.payment)
}

func (t *txn) bookCheckout(ctx context.Context, o *Order, r reading) error {
	c := r.checkout
	if c.ID != o.CheckoutID {
		// The answer that named this page was lost. That matters only if it was used.
		if c.Status == providers.CheckoutOpen || c.Status == providers.CheckoutExpired {
			return nil
		}
		if o.CheckoutID != "" {
			return fmt.Errorf("%w: checkout %s is a second one for top-up %s", ErrMismatch, c.ID, o.ID)
		}
		o.CheckoutID, o.Status = c.ID, StatusPending
	}
	if !o.undecided() || c.Status == providers.CheckoutOpen {
		return nil
	}
	o.URL, o.PaymentID = "", c.PaymentID
	switch c.Status {
	case providers.CheckoutComplete:
		return t.completeCheckout(ctx, o, c)
	case providers.CheckoutFailed:
		return t.fail(ctx, o, r.payment.FailureCode, r.payment.FailureMessage)
	case providers.CheckoutExpired:
		o.Status = StatusExpired
	default:
		o.Status = StatusProcessing
	}
	return nil
}

func (t *txn) completeCheckout(ctx context.Context, o *Order, c providers.Checkout) error {
	if c.Card.ID != "" && !t.account.Erased() {
		if o.Card = c.Card; !o.CreatedAt.Before(t.profile.CardAsOf) && o.Processor == t.profile.Processor {
			t.setCard(c.Card, o.CreatedAt)
		}
	}
	if o.Source == sourceCardSetup {
		o.Status = StatusSucceeded
		return nil
	}
	if c.Currency != o.Currency || !c.Amount.Equal(o.price()) || c.Total.GreaterThan(c.Amount) {
		return o.mismatch(c.ID)
	}
	if err := t.trackReward(ctx, o.Processor, c); err != nil {
		return err
	}
	return t.credit(ctx, o, c.ID, c.Total)
}

func (t TopUp) mismatch(id string) error {
	return fmt.Errorf("%w: %s does not fit top-up %s of %s %s", ErrMismatch, id, t.ID, t.Currency.Format(t.Amount), t.Currency)
}

// credit gives the wallet the order's own amount, whatever part of it was paid.
func (t *txn) credit(ctx context.Context, o *Order, key string, paid decimal.Decimal) error {
	o.Status, o.PaidAt, o.Paid, o.Uninvoiced = StatusSucceeded, t.now, paid, paid
	return t.invoice(ctx, o, paid, func(tax invoicedata.TopUpTax) error { return t.creditTaxed(ctx, o, key, tax) })
}

func (t *txn) creditTaxed(ctx context.Context, o *Order, key string, tax invoicedata.TopUpTax) error {
	o.Tax, o.Discount = tax.Added, o.Amount.Add(tax.Added).Sub(o.Paid)
	o.FailureCode, o.FailureMessage, o.ReceiptNumber = "", "", o.receipt().Number()
	moved, err := t.wallets.RecordTaxed(ctx, seal.Own{}, wallets.Payment{
		Account: o.Account, Key: payments.Key(o.Processor, key), Kind: wallets.KindTopUp, Cash: o.Paid, Discount: o.Discount, Memo: "Top-up " + o.ReceiptNumber,
	}, tax)
	if err != nil {
		return err
	}
	t.queue(TopUpSucceeded{
		Account: o.Account, TopUp: o.ID, Source: o.Source, ReceiptNumber: o.ReceiptNumber,
		Currency: o.Currency, Amount: o.Amount, Paid: o.Paid, Balance: moved.After,
	})
	return nil
}

func (t *txn) fail(ctx context.Context, o *Order, code, message string) error {
	if !o.undecided() {
		return nil
	}
	o.Status, o.FailureCode, o.FailureMessage = StatusFailed, code, message
	failed := TopUpFailed{Account: o.Account, TopUp: o.ID, Source: o.Source, Currency: o.Currency, Amount: o.Amount}
	failed.Code, failed.Message = payments.ForCustomer(code, message)
	if o.Source == SourceAuto && payments.BarsCard(code) {
		if err := t.BarCard(ctx, seal.Own{}, o.Processor, o.Card.ID); err != nil {
			return err
		}
	}
	switch {
	case o.Source == sourceCardSetup:
	case o.Source != SourceAuto:
		t.queue(failed)
	case o.Processor != t.account.Processor:
		// It says nothing about a card at the processor that the account has moved to.
		t.endFlight(o.ID)
	case code == payments.CodeRejected:
		t.queue(ChargeRejected{Account: o.Account, TopUp: o.ID, Processor: o.Processor, Reason: message})
		t.profile.Auto.RetryAt = t.now.Add(t.config.Auto.RetryAfter)
		t.endFlight(o.ID)
	default:
		return t.autoFailed(ctx, failed)
	}
	return nil
}
