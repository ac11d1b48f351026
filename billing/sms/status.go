package sms

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
)

// queueLimit is past the ten hours for which Twilio keeps a message in its queue.
const queueLimit = 12 * time.Hour

// MessageUpdated takes a status callback. One about a message that was not sent
// through Send is ignored.
func (s *Service) MessageUpdated(ctx context.Context, update providers.MessageUpdate) error {
	tag := update.Tag
	if err := cmp.Or(check.ID("ID", update.ID), check.OptionalID("Tag.Account", tag.Account), check.OptionalID("Tag.ID", tag.ID)); err != nil {
		return err
	}
	// The SID goes before the tag: a search may have given it to an equal message.
	known, err := s.store.MessagesBySID(ctx, update.ID)
	if err != nil {
		return err
	}
	if owner, found := known[update.ID]; found {
		tag = providers.CarrierTag{Account: owner.Account, ID: owner.ID}
	}
	if tag.Account == "" || !carriers.VouchedFor(ctx, tag.Account) {
		return nil
	}
	_, err = s.change(ctx, tag.Account, tag.ID, func(tx *Service, m *Stored) error {
		return tx.learn(ctx, m, providers.Message{ID: update.ID, Status: update.Status, ErrorCode: update.ErrorCode, Reason: update.Reason}, false)
	})
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

// learn is the one place where the carrier's word changes a message and its
// money. The caller holds the account's lock.
// asked says that the message was looked up because its CheckAt had come.
func (s *Service) learn(ctx context.Context, m *Stored, seen providers.Message, asked bool) error {
	accepted := m.SID == ""
	if accepted {
		if claimed, err := s.store.ClaimSID(ctx, seen.ID, m.Account, m.ID); err != nil || !claimed {
			return err
		}
		m.SID, m.Status = seen.ID, StatusQueued
	}
	hadFailed, wasUnregistered := m.Status.failed(), m.unregistered()
	if m.SID != seen.ID || !m.merge(seen) && !accepted && !asked {
		return nil
	}
	book := s.recordUsage
	if accepted {
		book = s.capture
	}
	if err := book(ctx, m); err != nil {
		return err
	}
	if err := s.settle(ctx, m, asked); err != nil {
		return err
	}
	if m.Status.failed() && !hadFailed {
		if err := s.noteFailure(ctx, *m); err != nil {
			return err
		}
	}
	if m.unregistered() && !wasUnregistered {
		if err := s.numbers.NoteFailure(ctx, m.Account, m.From, numbers.SendFailure{Country: m.Country, Code: m.ErrorCode, SentAt: m.At}); err != nil {
			return err
		}
	}
	return s.store.SaveMessage(ctx, *m)
}

func (m *Stored) unregistered() bool { return m.Reason == string(providers.CarrierUnregistered) }

func (s *Service) noteFailure(ctx context.Context, m Stored) error {
	if m.Billing == BillingQuota && m.SID != "" {
		if err := s.subscriptions.Return(ctx, m.Account, m.Meter, m.SID); err != nil {
			return err
		}
	}
	return s.enqueue(ctx, m.Account, MessageFailed{Account: m.Account, Message: m.ID, Status: m.Status})
}

// merge takes what is new in a report, and says whether there was any.
func (m *Stored) merge(seen providers.Message) (changed bool) {
	status := Status(seen.Status)
	if m.Status != StatusReceived && status.rank() > m.Status.rank() {
		m.Status, changed = status, true
	}
	if status.failed() && m.Status == status && m.ErrorCode == "" && seen.ErrorCode != "" {
		m.ErrorCode, m.Reason, changed = oneLine(seen.ErrorCode), oneLine(string(seen.Reason)), true
	}
	// Carrier fees are added to a price later, so the highest is the latest.
	if priced(seen.Cost) && seen.Cost.Amount.GreaterThan(m.Cost.Amount) {
		m.Cost, changed = seen.Cost, true
	}
	return changed
}

func priced(cost providers.Cost) bool { return check.Positive("Cost", cost.Amount) == nil }

// settle refunds a failed message if that is due, and says when the carrier
// must be asked about one of which nothing more may be heard.
func (s *Service) settle(ctx context.Context, m *Stored, asked bool) error {
	kept := s.config.KeepCarrierCharged && priced(m.Cost)
	refundable := m.Status.failed() && m.Billing == BillingCharged && !kept
	switch {
	case refundable && s.config.KeepCarrierCharged:
		m.CheckAt = m.At.Add(s.config.PriceWait)
	case m.Status == StatusQueued:
		m.CheckAt = m.At.Add(queueLimit)
	default:
		m.CheckAt = time.Time{}
	}
	if asked && !s.env.Now().Before(m.CheckAt) {
		m.CheckAt = time.Time{}
	}
	if refundable && m.CheckAt.IsZero() {
		return s.refund(ctx, m)
	}
	return nil
}
