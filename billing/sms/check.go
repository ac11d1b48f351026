package sms

import (
	"context"
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/internal/sweep"
	"github.com/tariffa-go/tariffa/providers"
)

const (
	// createdWithin is how long after an attempt the carrier can have dated its
	// message: the longest call, and a minute between the two clocks.
	createdWithin = sendTimeout + time.Minute
	// searchEvery is long enough for every other send that created a message
	// within that time to have stored its SID.
	searchEvery = 5 * time.Minute
	// abandonAfter is when an empty search is taken for proof.
	abandonAfter = 30 * time.Minute
)

// checkDue asks the carrier about the messages whose CheckAt has come.
func (s *Service) checkDue(ctx context.Context) error {
	return sweep.Run(ctx, s.env.Now(), s.store.DueMessages, s.claim, func(ctx context.Context, m Stored) error {
		ask := s.lookUp
		if m.Status == StatusSending {
			ask = s.search
		}
		return sweep.Named(ask(ctx, m), "message", m.Account, m.ID)
	})
}

func (s *Service) claim(ctx context.Context, stale Stored) (m Stored, claimed bool, err error) {
	m, err = s.change(ctx, stale.Account, stale.ID, func(tx *Service, m *Stored) error {
		if claimed = sweep.Due(m.CheckAt, s.env.Now()); !claimed {
			return nil
		}
		m.CheckAt = s.env.Now().Add(searchEvery)
		return tx.store.SaveMessage(ctx, *m)
	})
	return m, claimed, err
}

func (s *Service) lookUp(ctx context.Context, m Stored) error {
	seen, err := s.carrier.Message(providers.WithCarrierAccount(ctx, m.Account), m.SID)
	if err != nil && !errors.Is(err, providers.ErrCarrierNotFound) {
		return err
	}
	seen.ID = m.SID
	_, err = s.change(ctx, m.Account, m.ID, func(tx *Service, m *Stored) error {
		return tx.learn(ctx, m, seen, true)
	})
	return err
}

// search settles a send whose answer was lost. It takes the oldest equal message
// that nobody has claimed. Two equal sends may so get each other's SID, but each
// message that left is charged once, and none that did not.
func (s *Service) search(ctx context.Context, intent Stored) (err error) {
	asked := s.env.Now()
	var candidates []providers.Message
	if erased := intent.To == ""; !erased {
		if candidates, err = s.carrier.FindMessages(ctx, intent.order(), intent.At); err != nil {
			return err
		}
	}
	_, err = s.change(ctx, intent.Account, intent.ID, func(tx *Service, m *Stored) error {
		if m.Status != StatusSending || m.Attempt != intent.Attempt {
			return nil
		}
		for _, candidate := range candidates {
			if candidate.CreatedAt.After(m.At.Add(createdWithin)) {
				break
			}
			if err := tx.learn(ctx, m, candidate, false); err != nil || m.SID != "" {
				return err
			}
		}
		if asked.Before(m.At.Add(abandonAfter)) {
			return nil
		}
		if err := tx.withdraw(ctx, m, StatusAbandoned); err != nil {
			return err
		}
		return tx.noteFailure(ctx, *m)
	})
	return err
}
