package sms

import (
	"context"
	"errors"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// terms say how an account pays for a message, and under which plan. BillingHeld stands for its wallet.
func (s *Service) terms(ctx context.Context, m Stored) (Billing, quota.Plan, error) {
	payer, plan, err := s.subscriptions.PayerAndPlan(ctx, seal.Own{}, m.Account, m.Meter, m.At)
	switch payer {
	case quota.ByPlan:
		return BillingPlan, plan, err
	case quota.ByQuota:
		return BillingQuota, plan, err
	}
	return BillingHeld, plan, err
}

func (m Stored) holdKey() string { return "sms/" + m.ID + "/" + strconv.Itoa(m.Attempt) }

func (m Stored) hold(campaign string) wallets.Hold {
	// The message that reaches a cheaper volume tier costs less than nothing.
	return wallets.Hold{Account: m.Account, Key: m.holdKey(), Member: m.Member, Amount: decimal.Max(m.Amount, decimal.Zero), Meter: m.Meter, From: campaign}
}

func (s *Service) reserve(ctx context.Context, m Stored, campaign string) (err error) {
	switch m.Billing {
	case BillingHeld:
		_, err = s.wallets.Hold(ctx, m.hold(campaign))
	case BillingQuota:
		_, err = s.subscriptions.Reserve(ctx, subscriptions.Reservation{
			Account: m.Account, Key: m.holdKey(), Meter: m.Meter, Quantity: s.event(m).Quantity, For: day,
		})
	}
	return err
}

func (s *Service) release(ctx context.Context, m *Stored) error {
	switch m.Billing {
	case BillingHeld:
		m.Billing = BillingReleased
		if _, err := s.wallets.Release(ctx, m.Account, m.holdKey()); !errors.Is(err, ledger.ErrHoldClosed) {
			return err
		}
	case BillingQuota:
		return s.subscriptions.Release(ctx, m.Account, m.holdKey())
	}
	return nil
}

// capture books a message that the carrier has accepted. It has left, so it is
// booked even if its reservation has lapsed or was given up.
func (s *Service) capture(ctx context.Context, m *Stored) (err error) {
	switch m.Billing {
	case BillingQuota:
		_, err = s.subscriptions.Commit(ctx, m.holdKey(), s.event(*m))
	case BillingPlan:
		err = s.recordUsage(ctx, m)
	default:
		var plan quota.Plan
		if _, plan, err = s.terms(ctx, *m); err != nil {
			return err
		}
		charge := s.charge(*m, plan)
		charge.Hold, charge.Incurred = m.holdKey(), true
		if err = m.paid(s.wallets.Capture(ctx, charge)); errors.Is(err, wallets.ErrBilledByPlan) {
			return s.leaveToPlan(ctx, m)
		}
	}
	return err
}

// paid notes what a wallet was charged, unless that failed.
func (m *Stored) paid(charged wallets.Movement, err error) error {
	if err == nil {
		m.Billing, m.Amount, m.Explanation = BillingCharged, charged.Amount.Neg(), charged.Explanation
	}
	return err
}

// leaveToPlan frees the hold of a message that the overage desk billed while its
// answer was missing, from an event that the host had recorded.
func (s *Service) leaveToPlan(ctx context.Context, m *Stored) error {
	m.Billing = BillingHeld
	if err := s.release(ctx, m); err != nil {
		return err
	}
	m.Billing, m.Amount, m.Explanation = BillingPlan, decimal.Zero, underPlan(m.Meter)
	return s.recordUsage(ctx, m)
}

func underPlan(meter string) string {
	return "counts as usage of " + meter + " under the account's plan"
}

// charge leaves a plan's price for the wallet to work out anew, since other messages may
// have moved the month's tiers since this one was held.
func (s *Service) charge(m Stored, plan quota.Plan) wallets.Charge {
	e, memo := s.event(m), "SMS sent"
	if m.Direction == deck.Inbound {
		memo = "SMS received"
	}
	charge := wallets.Charge{
		Account: m.Account, Key: m.SID, Member: m.Member, Amount: m.Amount, ExactAmount: true, Memo: memo, Explanation: m.Explanation,
		Usage: wallets.Usage{Meter: e.Meter, At: e.At, Quantity: e.Quantity, Cost: e.Cost, Status: e.Status, Subject: e.Subject, Properties: e.Properties},
	}
	if price, _ := plan.WalletPrice(m.Meter, m.Currency); price != nil { // One that cannot be used leaves the amount as it was held.
		charge.Amount, charge.ExactAmount = decimal.Zero, false
	}
	return charge
}

func (s *Service) refund(ctx context.Context, m *Stored) error {
	m.Billing = BillingRefunded
	_, err := s.wallets.Refund(ctx, wallets.Refund{Account: m.Account, Key: "sms/" + m.SID, Charge: m.SID, Meter: m.Meter, Memo: "SMS " + string(m.Status)})
	// Staff may have refunded it already.
	if errors.Is(err, wallets.ErrRefundTooLarge) {
		return nil
	}
	return err
}

// recordUsage brings a message's event up to date. A skipped charge has none,
// since a plan assigned later would bill it.
func (s *Service) recordUsage(ctx context.Context, m *Stored) error {
	if m.Billing == BillingSkipped {
		return nil
	}
	_, err := s.usage.Record(ctx, s.event(*m))
	return err
}

func (s *Service) event(m Stored) metering.Event {
	e := metering.Event{
		Account: m.Account, Meter: m.Meter, ID: m.SID, At: m.At, Quantity: decimal.New(1, 0), Cost: s.usageCost(m.Cost),
		Status: metering.Status(m.Status), Member: m.Member,
	}
	if m.Direction == deck.Outbound {
		e.Subject = m.To
	}
	if m.Country != "" {
		e.Properties = rating.PropertiesOf(map[string]string{"country": m.Country})
	}
	if s.config.MeterSegments {
		e.Quantity = decimal.NewFromInt(int64(m.Segments))
	}
	return e
}

// usageCost is zero for a cost in another currency than the overage desk's.
func (s *Service) usageCost(cost providers.Cost) decimal.Decimal {
	if !priced(cost) || cost.Currency != s.env.Currency {
		return decimal.Zero
	}
	return cost.Amount
}
