package voice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// maxRung is the most dialers that a providers.CallConnection rings.
const maxRung = 10

// AdmitOutboundCall implements providers.CallReceiver. A repeated request gets
// the first one's answer while the call lasts, and reserves nothing more.
func (s *Service) AdmitOutboundCall(ctx context.Context, call providers.OutboundCall) (providers.CallAnswer, error) {
	if err := cmp.Or(s.mayAdmit(call.ID), check.ID("Account", call.Caller.Account), check.ID("User", call.Caller.User)); err != nil {
		return providers.CallAnswer{}, err
	}
	if !carriers.VouchedFor(ctx, call.Caller.Account) {
		return providers.CallAnswer{}, nil
	}
	c := Call{Account: call.Caller.Account, ID: call.ID, Direction: deck.Outbound, Member: call.Caller.User}
	return s.admit(ctx, c, func(tx *Service, d *decision) error { return tx.decideOutbound(ctx, d, call.To, call.CallerID) })
}

// AdmitInboundCall implements providers.CallReceiver, as AdmitOutboundCall does.
// A call to a number of no account is declined without picking up, which is free.
func (s *Service) AdmitInboundCall(ctx context.Context, call providers.InboundCall) (providers.CallAnswer, error) {
	if err := s.mayAdmit(call.ID); err != nil {
		return providers.CallAnswer{}, err
	}
	number, err := s.numbers.Owner(ctx, call.To)
	if errors.Is(err, numbers.ErrNotFound) || err == nil && !carriers.VouchedFor(ctx, number.Account) {
		return providers.CallAnswer{}, nil
	} else if err != nil {
		return providers.CallAnswer{}, err
	}
	c := Call{Account: number.Account, ID: call.ID, Direction: deck.Inbound, To: number.Phone}
	if check.OptionalID("From", call.From) == nil {
		c.From = call.From
	}
	// The host's function may use the database, so it runs before the transaction.
	if c.Rung, err = s.whomToRing(ctx, number, c.From); err != nil {
		return providers.CallAnswer{}, fmt.Errorf("find whom to ring: %w", err)
	}
	return s.admit(ctx, c, func(tx *Service, d *decision) error { return tx.decideInbound(ctx, d) })
}

// maxCallID leaves room for the prefix of a key.
const maxCallID = check.MaxID - len("call/")

func (s *Service) mayAdmit(id string) error {
	switch {
	case s.carrier == nil:
		return providers.ErrNoCarrier
	case len(id) > maxCallID:
		return fault.Invalid("ID", "is longer than %d bytes", maxCallID)
	}
	return check.ID("ID", id)
}

func (s *Service) whomToRing(ctx context.Context, number numbers.Number, from string) ([]string, error) {
	if s.config.Ring == nil {
		account, err := s.accounts.Get(ctx, number.Account)
		return []string{account.Owner}, err
	}
	users, err := s.config.Ring(ctx, number, from)
	users = users[:min(len(users), maxRung)]
	for _, user := range users {
		err = cmp.Or(err, check.ID("User", user))
	}
	return users, err
}

// admit decides and reserves under the account's lock, so that simultaneous
// calls each see what the others hold.
func (s *Service) admit(ctx context.Context, c Call, decide func(*Service, *decision) error) (providers.CallAnswer, error) {
	err := s.store.Transact(ctx, c.Account, func(store Store) error {
		tx := s.With(store)
		if known, found, err := store.Call(ctx, c.Account, c.ID); err != nil || found {
			c = known.Call
			return err
		}
		account, err := tx.accounts.Get(ctx, c.Account)
		if errors.Is(err, accounts.ErrNotFound) || account.Erased() {
			c.Status, c.Reason = StatusRefused, ReasonNotAllowed // and nothing is kept
			return nil
		} else if err != nil {
			return err
		}
		d := tx.newDecision(account, c)
		switch err = decide(tx, d); {
		case err == nil:
			err = tx.open(ctx, &d.Stored)
		case reasonFor(err) != "":
			d.Status, d.Reason = StatusRefused, reasonFor(err)
			tx.wallets.NoteRefusal(ctx, err)
			err = tx.noteMissed(ctx, d.Call)
		}
		if c = d.Call; err != nil {
			return err
		}
		return store.InsertCall(ctx, d.Stored)
	})
	if err != nil {
		return providers.CallAnswer{}, err
	}
	return s.answer(c), nil
}

// open reserves what a call can use, and queues the job that ends it if no callback does.
func (s *Service) open(ctx context.Context, c *Stored) (err error) {
	c.Status = StatusInProgress
	lasts := s.longest(c.Call) + s.config.HoldGrace
	switch {
	case c.Held.IsPositive():
		_, err = s.wallets.Hold(ctx, wallets.Hold{Account: c.Account, Key: c.key(), Member: c.Member, Amount: c.Held, Meter: c.Meter, For: lasts, Memo: c.memo()})
	case c.Payer == quota.ByQuota:
		_, err = s.subscriptions.Reserve(ctx, subscriptions.Reservation{
			Account: c.Account, Key: c.key(), Meter: c.Meter, Quantity: decimal.NewFromInt(wholeMinutes(c.TimeLimit)), For: lasts,
		})
	}
	if err != nil {
		return err
	}
	return s.enqueue(ctx, c.Call, recovery{c.Account, c.ID}, c.At.Add(s.config.RecoverEvery))
}

// longest is how long after its admission a call can end.
func (s *Service) longest(c Call) time.Duration {
	return s.config.RingFor + time.Duration(c.TimeLimit)*time.Second
}

func (s *Service) noteMissed(ctx context.Context, c Call) error {
	if c.Direction != deck.Inbound {
		return nil
	}
	return s.enqueue(ctx, c, MissedCall{Account: c.Account, Call: c.ID, Reason: c.Reason}, time.Time{})
}

// answer declines a call that is over: nothing is reserved for it any longer.
func (s *Service) answer(c Call) providers.CallAnswer {
	if c.Status == StatusRefused {
		heard := s.config.Announcements[c.Reason]
		if c.Direction == deck.Inbound {
			heard = s.config.Announcements[ReasonUnavailable]
		}
		return providers.CallAnswer{AudioURL: heard.AudioURL, Say: heard.Say, Language: heard.Language}
	}
	if c.Status != StatusInProgress {
		return providers.CallAnswer{}
	}
	connect := &providers.CallConnection{
		Tag:       providers.CarrierTag{Account: c.Account, ID: c.ID},
		TimeLimit: time.Duration(c.TimeLimit) * time.Second, RingFor: s.config.RingFor,
	}
	if c.Direction == deck.Outbound {
		connect.Number, connect.CallerID = c.To, c.From
	}
	for _, user := range c.Rung {
		connect.Users = append(connect.Users, providers.DialerUser{Account: c.Account, User: user})
	}
	return providers.CallAnswer{Connect: connect}
}
