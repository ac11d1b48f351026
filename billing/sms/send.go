package sms

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// sendTimeout bounds the call to the carrier, so that a later search knows when
// the message can have been created.
const sendTimeout = time.Minute

// Send sends a message for an actor who may spend the account's funds. It takes
// two transactions, one on either side of the call to the carrier.
//
// Repeating a key returns that message as it now stands, or its rejection, and
// never sends it twice. A refusal is not remembered, and nor is
// providers.ErrCarrierUnavailable: the same key then tries again.
//
// If the carrier's answer is lost there is no error. The message stays
// StatusSending, with its funds held, until a callback or a search settles it.
func (s *Service) Send(ctx context.Context, actor accounts.Actor, order Order) (Message, error) {
	if err := cmp.Or(s.online(), check.ID("Account", order.Account), check.ID("Key", order.Key)); err != nil {
		return Message{}, err
	}
	// The ID shows in the ledger and in the carrier's logs, and a key may hold anything.
	digest := sha256.Sum256([]byte(order.Key))
	return s.send(ctx, actor, order, Message{ID: "out_" + hex.EncodeToString(digest[:16])})
}

// send takes a draft that has the message's ID, and says if it is an auto-reply.
func (s *Service) send(ctx context.Context, actor accounts.Actor, order Order, draft Message) (Message, error) {
	var m Stored
	var fresh bool
	err := s.locked(ctx, order.Account, func(tx *Service) (err error) {
		m, fresh, err = tx.intend(ctx, actor, order, draft)
		return err
	})
	switch {
	case err != nil:
		s.wallets.NoteRefusal(ctx, err)
		return Message{}, err
	case fresh:
		return s.handOver(ctx, m)
	case m.Status == StatusRejected:
		return Message{}, &providers.CarrierError{Kind: providers.ErrCarrierRejected, Reason: providers.CarrierReason(m.Reason), Code: m.ErrorCode}
	}
	return m.Message, nil
}

// intend stores a message with its reservation. Only the caller for whom it is
// fresh may call the carrier. Its CheckAt repairs a crash of that caller.
func (s *Service) intend(ctx context.Context, actor accounts.Actor, order Order, draft Message) (m Stored, fresh bool, err error) {
	account, draft, err := s.compose(ctx, actor, order, draft)
	if err != nil {
		return m, false, err
	}
	earlier, found, err := s.store.Message(ctx, draft.Account, draft.ID)
	if err != nil {
		return m, false, err
	}
	if found && earlier.Status != StatusNotSent {
		return earlier, false, sameOrder(order.Key, earlier.Message, draft)
	}
	if draft.AutoReply {
		if answered, err := s.store.AutoReplied(ctx, draft.Account, draft.From, draft.To); err != nil || answered {
			return m, false, cmp.Or(err, errAnswered)
		}
	}
	m = Stored{Message: draft, Attempt: earlier.Attempt + 1, CheckAt: draft.At.Add(searchEvery)}
	if err := s.admit(ctx, account, &m); err != nil {
		return m, false, err
	}
	if err := s.reserve(ctx, m, order.Hold); err != nil {
		return m, false, err
	}
	return m, true, s.store.SaveMessage(ctx, m)
}

func sameOrder(key string, earlier, again Message) error {
	conflict := &ledger.ConflictError{Key: ledger.Key{Source: "sms", Reference: key}}
	switch {
	case earlier.Member != again.Member:
		conflict.Field = "Actor"
	case again.From != "" && earlier.From != again.From:
		conflict.Field = "From"
	case earlier.To != again.To:
		conflict.Field = "To"
	case earlier.Body != again.Body:
		conflict.Field = "Body"
	default:
		return nil
	}
	return conflict
}

// handOver calls the carrier and commits its answer, even if the caller has left.
func (s *Service) handOver(ctx context.Context, intent Stored) (Message, error) {
	calling, cancel := context.WithTimeout(ctx, sendTimeout)
	accepted, failure := s.carrier.SendMessage(calling, intent.order())
	cancel()
	if errors.Is(failure, providers.ErrCarrierOutcomeUnknown) {
		s.env.Log.WarnContext(ctx, "sms: the carrier's answer was lost", "account", intent.Account, "message", intent.ID, "error", failure)
		return intent.Message, nil
	}
	ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), sendTimeout)
	defer cancel()
	m, err := s.change(ctx, intent.Account, intent.ID, func(tx *Service, m *Stored) error {
		if failure == nil {
			return tx.learn(ctx, m, accepted, false)
		}
		if m.Status != StatusSending {
			return nil
		}
		if rejection, ok := errors.AsType[*providers.CarrierError](failure); ok && errors.Is(failure, providers.ErrCarrierRejected) {
			m.ErrorCode, m.Reason = oneLine(rejection.Code), string(rejection.Reason)
			return tx.withdraw(ctx, m, StatusRejected)
		}
		return tx.withdraw(ctx, m, StatusNotSent)
	})
	if err := cmp.Or(err, failure); err != nil {
		return Message{}, err
	}
	return m.Message, nil
}

// withdraw ends a message that the carrier does not have.
func (s *Service) withdraw(ctx context.Context, m *Stored, status Status) error {
	m.Status, m.CheckAt = status, time.Time{}
	if err := s.release(ctx, m); err != nil {
		return err
	}
	return s.store.SaveMessage(ctx, *m)
}
