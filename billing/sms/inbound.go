package sms

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

const inboundPrefix = "in_"

// MessageReceived takes an inbound message, once for each ID. It keeps the
// message even if it cannot be charged. One to a number of no account is
// dropped without an error, since another delivery would fare no better.
func (s *Service) MessageReceived(ctx context.Context, message providers.Message) error {
	_, err := s.receive(ctx, message, false)
	return err
}

func (s *Service) receive(ctx context.Context, seen providers.Message, recovered bool) (kept bool, err error) {
	at := cmp.Or(seen.SentAt, seen.CreatedAt, s.env.Now()).UTC().Truncate(time.Microsecond)
	if err := cmp.Or(check.ID("ID", seen.ID), check.ID("ID", inboundPrefix+seen.ID), check.Time("SentAt", at)); err != nil {
		return false, err
	}
	if Status(seen.Status).failed() {
		return false, nil // The carrier withheld it, as it does a passcode or a loop between machines.
	}
	number, err := s.numbers.Owner(ctx, seen.To)
	switch {
	case errors.Is(err, numbers.ErrNotFound):
		s.env.Log.DebugContext(ctx, "sms: dropped a message to a number of no account", "sid", seen.ID)
		return false, nil
	case err != nil:
		return false, err
	case !carriers.VouchedFor(ctx, number.Account):
		s.env.Log.WarnContext(ctx, "sms: dropped a message that came through another account's subaccount", "sid", seen.ID)
		return false, nil
	case recovered && at.Before(number.ActiveAt.Truncate(time.Second)):
		return false, nil // It was meant for the number's earlier holder.
	}
	m := Stored{Message: Message{
		Account: number.Account, ID: inboundPrefix + seen.ID, SID: seen.ID, Direction: deck.Inbound, Status: StatusReceived,
		From: oneLine(seen.From), To: oneLine(seen.To), Body: carriers.Storable(seen.Body), Media: seen.Media, At: at, Meter: s.config.InboundMeter,
	}}
	m.merge(seen)
	if digits, _ := phone.Sender(m.From); phone.IsSubscriber(digits) {
		m.Country = phone.Country(digits)
	}
	err = s.locked(ctx, m.Account, func(tx *Service) (err error) {
		if kept, err = tx.store.ClaimSID(ctx, m.SID, m.Account, m.ID); err != nil || !kept {
			return err
		}
		if err := tx.keep(ctx, &m, min(seen.Segments, deck.MaxSegments)); err != nil {
			return err
		}
		return tx.enqueue(ctx, m.Account, MessageReceived{Account: m.Account, Message: m.ID, Recovered: recovered})
	})
	return kept && err == nil, err
}

func (s *Service) keep(ctx context.Context, m *Stored, segments int) error {
	account, err := s.accounts.Get(ctx, m.Account)
	if err != nil {
		return err
	}
	if err := s.billInbound(ctx, account, m, segments); refused(err) {
		m.Billing, m.Reason = BillingSkipped, fault.Code(err)
	} else if err != nil {
		return err
	}
	if account.Erased() {
		m.From, m.To, m.Body = "", "", ""
	}
	if err := s.store.SaveMessage(ctx, *m); err != nil {
		return err
	}
	return s.queueAutoReply(ctx, m.Message)
}

func (s *Service) billInbound(ctx context.Context, account accounts.Account, m *Stored, segments int) (err error) {
	var plan quota.Plan
	if m.Billing, plan, err = s.terms(ctx, *m); err != nil {
		return err
	}
	if err := s.price(ctx, account, plan, m, rating.Message{Body: m.Body, CarrierSegments: segments}); err != nil {
		return err
	}
	switch m.Billing {
	case BillingPlan:
		err = s.recordUsage(ctx, m)
	case BillingQuota:
		_, err = s.subscriptions.Commit(ctx, "", s.event(*m))
	default:
		charge := s.charge(*m, plan)
		charge.Overdraft = s.config.InboundOverdraft.Decimal
		err = m.paid(s.wallets.Charge(ctx, charge))
	}
	return err
}

// oneLine makes a carrier's field fit where an ID does.
func oneLine(text string) string {
	text = strings.Join(strings.FieldsFunc(carriers.Storable(text), unicode.IsControl), " ")
	return strings.ToValidUTF8(text[:min(len(text), check.MaxID)], "")
}
