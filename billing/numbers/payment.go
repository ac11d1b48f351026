package numbers

import (
	"cmp"
	"context"
	"errors"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

func (s *Service) onPaymentEvent(ctx context.Context, event providers.PaymentEvent) error {
	ref := Ref{Account: event.Tag.Account, ID: event.Tag.Reference}
	r, err := s.change(ctx, ref, func(t *txn) error {
		// Money can still arrive for a checkout that was given up, or whose ID was lost.
		if event.Subject == providers.SubjectCheckout && event.Processor == t.Processor && t.PaidAt.IsZero() {
			t.CheckoutID, t.CheckoutOver = cmp.Or(t.CheckoutID, event.SubjectID), false
		}
		return nil
	})
	if errors.Is(err, ErrNotFound) {
		s.env.Log.WarnContext(ctx, "payment event ignored: there is no such number order", "event", event.ID)
		return nil
	}
	if err != nil {
		return err
	}
	if err = s.reconcile(ctx, ref); event.Subject == providers.SubjectPayment && event.Processor == r.Processor {
		err = errors.Join(err, s.readReversals(ctx, r, event.SubjectID))
	}
	return err
}

func (s *Service) readCheckout(ctx context.Context, r Stored) (err error) {
	checkout := providers.Checkout{Status: providers.CheckoutExpired}
	switch {
	case r.CheckoutOver:
		return nil
	case r.CheckoutID != "":
		read := s.processors.At(r.Processor).Checkout
		if r.ended() {
			read = s.processors.At(r.Processor).ExpireCheckout
		}
		if checkout, err = read(ctx, r.CheckoutID); err != nil {
			return err
		}
	case s.env.Now().Before(r.CreatedAt.Add(s.config.CheckoutLifetime)):
		return nil
	}
	return s.update(ctx, r, func(t *txn) error { return t.applyCheckout(ctx, checkout) })
}

func (t *txn) applyCheckout(ctx context.Context, checkout providers.Checkout) error {
	if !t.PaidAt.IsZero() {
		return nil
	}
	t.SubscriptionID = cmp.Or(t.SubscriptionID, checkout.SubscriptionID)
	switch checkout.Status {
	case providers.CheckoutOpen:
	case providers.CheckoutProcessing:
		t.CheckoutURL = ""
	case providers.CheckoutFailed, providers.CheckoutExpired:
		t.CheckoutOver = true
		if t.Status == StatusUnpaid {
			t.Status, t.EndReason, t.EndedAt = StatusExpired, EndUnpaid, t.now
		}
	case providers.CheckoutComplete:
		t.CheckoutOver, t.PaidAt = true, t.now
		key := ledger.Key{Source: "number_checkout", Reference: checkout.ID}
		if err := t.book(ctx, KindPayment, key, checkout.Total, checkout.Currency); err != nil || t.ended() {
			return err
		}
		return t.startAttempt(ctx, t.Phone)
	}
	return nil
}

func (s *Service) readSubscription(ctx context.Context, r Stored) error {
	if !r.subscribed() || r.PaidAt.IsZero() || r.ended() {
		return nil
	}
	recurring, err := s.recurring(r.Processor)
	if err != nil {
		return err
	}
	subscription, err := recurring.Subscription(ctx, r.SubscriptionID)
	if err != nil {
		return err
	}
	return s.update(ctx, r, func(t *txn) error {
		switch {
		case subscription.Status == providers.RecurringEnded:
			t.SubscriptionOver = true
			t.end(EndSubscriptionEnded)
		case t.ended():
		case t.Readings != r.Readings:
			// Another reading was stored meanwhile, and either may be the newer one.
			if t.PastDue != (subscription.Status == providers.RecurringPastDue) {
				t.queue(due{t.ref()})
			}
		default:
			t.applyStanding(subscription)
		}
		return nil
	})
}

func (t *txn) applyStanding(subscription providers.PaymentSubscription) {
	t.Readings++
	if subscription.NeedsCard {
		t.queue(cardGone{t.ref()})
	}
	t.PeriodEnd, t.EndsAtPeriodEnd = subscription.PeriodEnd, subscription.EndsAtPeriodEnd
	switch {
	case subscription.Status == providers.RecurringPastDue && !t.PastDue:
		t.PastDue = true
		t.queue(NumberPastDue{t.ref()})
	case subscription.Status == providers.RecurringActive && t.PastDue:
		t.PastDue = false
		t.queue(NumberRestored{t.ref()})
	}
}

func (s *Service) cancelSubscription(ctx context.Context, r Stored) error {
	if !r.ended() || !r.subscribed() {
		return nil
	}
	recurring, err := s.recurring(r.Processor)
	if err != nil {
		return err
	}
	if err := recurring.CancelSubscription(ctx, r.SubscriptionID); err != nil {
		return err
	}
	return s.update(ctx, r, func(t *txn) error {
		t.SubscriptionOver = true
		return nil
	})
}

// cardGone asks for a card for a subscription that has lost its own.
type cardGone struct{ Ref }

func (cardGone) Kind() jobs.Kind { return "numbers.card_gone" }

func (s *Service) onCardGone(ctx context.Context, task cardGone) error {
	if _, err := s.funding.CheckCard(ctx, seal.Own{}, task.Account); err != nil && !errors.Is(err, funding.ErrNoCard) {
		return err
	}
	return s.followCard(ctx, task.Ref)
}

func (s *Service) onCardSaved(ctx context.Context, event funding.CardSaved) error {
	return s.each(ctx, event.Account, func(r Stored) error { return s.followCard(ctx, r.ref()) })
}

// followCard has the account's card pay for a number's subscription. A bank debit
// is left alone for as long as it pays.
func (s *Service) followCard(ctx context.Context, ref Ref) error {
	r, err := s.record(ctx, ref)
	if err != nil || !r.subscribed() || r.ended() {
		return err
	}
	processor, able := s.processors[r.Processor].(interface {
		providers.PaymentSubscriptions
		providers.SubscriptionCards
	})
	if !able {
		return nil
	}
	paying, err := processor.Subscription(ctx, r.SubscriptionID)
	byDebit := paying.CardID == "" && !paying.NeedsCard && paying.Status != providers.RecurringPastDue
	if err != nil || byDebit || paying.Status == providers.RecurringEnded {
		return err
	}
	switch card, err := s.funding.Card(ctx, r.Account); {
	case errors.Is(err, funding.ErrNoCard), card.Barred:
		return nil
	case err != nil:
		return err
	case card.Processor != r.Processor || card.CustomerID != paying.CustomerID || card.ID == paying.CardID:
		return nil // An owner's card is another customer's, and cannot pay for it.
	default:
		return processor.SetSubscriptionCard(ctx, r.SubscriptionID, card.ID)
	}
}
