package numbers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/providers"
)

// A purchase has no idempotency key. Whoever makes one gives up after buyTimeout,
// and everyone else waits out buyLease, by when the carrier shows what came of it.
const (
	buyTimeout = 2 * time.Minute
	buyLease   = 5 * time.Minute
)

// carrierTag is the same for all attempts, so that a look-up finds any purchase
// that was ever made for the order.
func (r Stored) carrierTag() providers.CarrierTag {
	return providers.CarrierTag{Account: r.Account, ID: r.ID}
}

// startAttempt claims the number, so that no other order buys it at the same time.
func (t *txn) startAttempt(ctx context.Context, phone string) error {
	t.Phone, t.Status = phone, StatusProvisioning
	t.Attempts = append(t.Attempts, Attempt{Phone: phone, At: t.now, Outcome: OutcomePending})
	claimed, err := t.store.Claim(ctx, phone, t.Account, t.ID)
	if err != nil || claimed {
		return err
	}
	return t.refused(ctx, &providers.CarrierError{Reason: providers.CarrierNumberTaken})
}

func (t *txn) closeAttempt(outcome Outcome) *Attempt {
	t.BuyingUntil = time.Time{}
	last := &t.Attempts[len(t.Attempts)-1]
	last.Outcome = outcome
	return last
}

func (t *txn) refused(ctx context.Context, refusal error) error {
	attempt := t.closeAttempt(OutcomeRefused)
	if details, ok := errors.AsType[*providers.CarrierError](refusal); ok {
		attempt.Reason, attempt.Code = details.Reason, details.Code
	}
	if !t.ended() {
		t.Status = StatusFailed
		t.queue(PurchaseFailed{t.ref()})
	}
	return t.store.Unclaim(ctx, t.Account, t.ID)
}

func (t *txn) bought(ctx context.Context, number providers.CarrierNumber) error {
	t.CarrierID = number.ID
	t.closeAttempt(OutcomeBought).Phone = number.Number
	if t.ended() || t.Status == StatusActive {
		return nil
	}
	// The number need not be the one claimed, if an earlier attempt bought it.
	if err := t.store.Unclaim(ctx, t.Account, t.ID); err != nil {
		return err
	}
	if claimed, err := t.store.Claim(ctx, number.Number, t.Account, t.ID); err != nil || !claimed {
		return cmp.Or(err, ErrTaken)
	}
	t.Status, t.ActiveAt = StatusActive, t.now
	t.Phone, t.SMS, t.Voice = number.Number, number.SMS, number.Voice
	t.queue(NumberActivated{t.ref()})
	return t.queueRegistration(ctx, t.Stored)
}

func (s *Service) provision(ctx context.Context, r Stored) error {
	if r.Status != StatusProvisioning {
		return nil
	}
	limited, cancel := context.WithTimeout(ctx, buyTimeout)
	defer cancel()
	leased := false
	r, err := s.change(ctx, r.ref(), func(t *txn) error {
		if leased = t.Status == StatusProvisioning && !t.BuyingUntil.After(t.now); leased {
			t.BuyingUntil = t.now.Add(buyLease)
		}
		return nil
	})
	if err != nil || !leased {
		return err
	}
	number, failure := s.buy(limited, r)
	rejected := errors.Is(failure, providers.ErrCarrierRejected)
	err = s.update(ctx, r, func(t *txn) error {
		switch {
		case failure == nil:
			return t.bought(ctx, number)
		case !t.BuyingUntil.Equal(r.BuyingUntil), errors.Is(failure, providers.ErrCarrierOutcomeUnknown):
		case rejected:
			return t.refused(ctx, failure)
		default:
			t.BuyingUntil = time.Time{}
		}
		return nil
	})
	if rejected {
		return err
	}
	return errors.Join(failure, err)
}

// buy returns the order's number, which it buys only if the carrier shows none.
func (s *Service) buy(ctx context.Context, r Stored) (providers.CarrierNumber, error) {
	number, err := s.carrier.BoughtNumber(ctx, r.carrierTag())
	if err == nil {
		return number, nil
	}
	if !errors.Is(err, providers.ErrCarrierNotFound) {
		// Not wrapped, or a refused look-up would pass for a refused purchase.
		return number, fmt.Errorf("look for an earlier purchase: %s", err.Error())
	}
	number, err = s.carrier.BuyNumber(ctx, r.carrierTag(), r.Phone)
	// A number that is "taken" may have been taken by our own earlier request.
	if errors.Is(err, providers.ErrCarrierOutcomeUnknown) || errors.Is(err, providers.ErrCarrierRejected) {
		if found, lookUpErr := s.carrier.BoughtNumber(ctx, r.carrierTag()); lookUpErr == nil {
			return found, nil
		}
	}
	return number, err
}

// release also gives back a number whose purchase was never confirmed.
func (s *Service) release(ctx context.Context, r Stored) error {
	if !r.ended() || !r.atCarrier() || r.BuyingUntil.After(s.env.Now()) {
		return nil
	}
	id := r.CarrierID
	if id == "" {
		found, err := s.carrier.BoughtNumber(ctx, r.carrierTag())
		if err != nil && !errors.Is(err, providers.ErrCarrierNotFound) {
			return err
		}
		id = found.ID
	}
	if id != "" {
		if err := s.carrier.ReleaseNumber(providers.WithCarrierAccount(ctx, r.Account), id); err != nil {
			return err
		}
	}
	return s.update(ctx, r, func(t *txn) error {
		if t.CarrierID == id {
			t.CarrierID = ""
		}
		if t.buying() {
			t.closeAttempt(OutcomeAbandoned)
		}
		return nil
	})
}
