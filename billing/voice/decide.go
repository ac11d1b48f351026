package voice

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// decision is the one answer to whether a call may go ahead, which previews and
// admissions share. Service.decide fills it in as far as it gets.
type decision struct {
	Stored
	account    accounts.Account
	member     accounts.Member // zero for an inbound call, and in a preview by staff
	headroom   decimal.Decimal // what is left of the member's cap, if there is one
	route      deck.Route
	lowBalance bool
}

func (s *Service) newDecision(account accounts.Account, c Call) *decision {
	c.Account, c.Currency, c.At = account.ID, account.Currency, s.env.Now()
	d := &decision{account: account, Stored: Stored{Call: c, Meter: s.config.Meter}}
	if c.Direction == deck.Inbound {
		d.Meter = s.config.InboundMeter
	}
	return d
}

// decideOutbound returns the refusal of a call from a dialer, if any. It stores nothing.
func (s *Service) decideOutbound(ctx context.Context, d *decision, to, callerID string) (err error) {
	var numberErr error
	d.To, numberErr = carriers.Number("To", to)
	if d.Member != "" {
		d.member, err = s.accounts.Authorize(ctx, d.Account, d.Member, accounts.PermissionSend)
	}
	if err := cmp.Or(err, numberErr); err != nil {
		return err
	}
	if d.From, err = s.numbers.CallerID(ctx, d.Account, callerID); err != nil {
		return err
	}
	return s.decide(ctx, d)
}

func (s *Service) decideInbound(ctx context.Context, d *decision) error {
	switch {
	case d.account.Closed():
		return accounts.ErrClosed
	case len(d.Rung) == 0:
		return errNobodyToRing
	}
	return s.decide(ctx, d)
}

func (s *Service) decide(ctx context.Context, d *decision) error {
	if err := s.subscriptions.Allow(ctx, d.Account, quota.Use); err != nil {
		return err
	}
	if err := s.rate(ctx, d); err != nil {
		return err
	}
	payer, err := s.subscriptions.Payer(ctx, d.Account, d.Meter, d.At)
	if err != nil {
		return err
	}
	if d.Payer = payer; d.Payer == quota.ByWallet {
		return s.limitByFunds(ctx, d)
	}
	return s.limitByPlan(ctx, d)
}

func (s *Service) rate(ctx context.Context, d *decision) error {
	d.Country = phone.Country(d.To[1:])
	match, err := s.matcher(ctx, d)
	if err != nil {
		return err
	}
	caller := d.From
	if _, err := phone.Caller(caller); err != nil {
		caller = "" // a garbled caller is rated as a withheld one, and still gets through
	}
	d.route, err = match(caller, d.To)
	d.Rate, d.Country = d.route.Rate, cmp.Or(d.Country, d.route.ISO)
	return err
}

// matcher returns the look-up of the list in force. Without a list of inbound
// calls, the list of number prices rates them.
func (s *Service) matcher(ctx context.Context, d *decision) (func(from, to string) (deck.Route, error), error) {
	lookUp := s.prices.OutboundCalls
	if d.Direction == deck.Inbound {
		lookUp = s.prices.InboundCalls
	}
	list, err := lookUp(ctx, d.At, d.Currency)
	if d.Direction == deck.Inbound && errors.Is(err, deck.ErrNoList) {
		receiving, err := s.prices.Numbers(ctx, d.At, d.Currency)
		return receiving.Call, err
	}
	return list.Match, err
}

func (s *Service) limitByFunds(ctx context.Context, d *decision) error {
	balance, err := s.wallets.Balance(ctx, d.Account)
	if err != nil {
		return err
	}
	topUp, err := s.funding.LastTopUp(ctx, d.Account)
	if err != nil {
		return err
	}
	d.lowBalance = topUp.IsZero() || balance.Total.LessThanOrEqual(topUp.Mul(s.config.LowBalanceShare.Decimal))
	if err := s.checkTrial(d, topUp.IsZero()); err != nil {
		return err
	}
	minute, err := d.Rate.Charge(60)
	if err != nil {
		return err
	}
	if err := s.checkCap(ctx, d, minute.Amount); err != nil {
		return err
	}
	if !s.config.covers(balance.Available, minute.Amount) {
		return &ledger.FundsError{Book: d.account.Book(), Needed: minute.Amount, Available: balance.Available}
	}
	if !s.config.Optimistic {
		d.TimeLimit, d.Held, err = s.config.reservedLimit(d, balance.Available)
		return err
	}
	affordable, err := d.Rate.AffordableSeconds(d.withinCap(balance.Available), rating.Leeway{Minimum: seconds(s.config.Steps[0])})
	d.TimeLimit = s.config.shorten(affordable, d.lowBalance)
	return err
}

// checkCap notes the member's headroom, and refuses one who cannot start a call
// whose first minute costs so much.
func (s *Service) checkCap(ctx context.Context, d *decision, minute decimal.Decimal) error {
	if !d.member.Cap.Valid {
		if d.member.Role == accounts.RoleMember {
			return quota.ErrCapNotConfigured
		}
		return nil
	}
	spent, err := s.wallets.Spent(ctx, d.Account, d.Member, period.Month{})
	d.headroom = decimal.Max(d.member.Cap.Decimal.Sub(spent), decimal.Zero)
	if err == nil && (d.headroom.IsZero() || !s.config.covers(d.headroom, minute)) {
		return &quota.CapError{Cap: d.member.Cap.Decimal, Left: d.headroom, Needed: minute}
	}
	return err
}

func (s *Service) checkTrial(d *decision, onTrial bool) error {
	ceiling := s.config.TrialRateBelow
	if onTrial && ceiling.Valid && d.Direction == deck.Outbound && d.Rate.Retail.GreaterThanOrEqual(ceiling.Decimal) {
		return ErrTrialRate
	}
	return nil
}

func (s *Service) limitByPlan(ctx context.Context, d *decision) error {
	if err := s.subscriptions.Entitled(ctx, d.Account, d.Meter); err != nil {
		return err
	}
	plan, err := s.subscriptions.Entitlements(ctx, accounts.Staff("voice"), d.Account)
	if err != nil {
		return err
	}
	err = s.checkCap(ctx, d, decimal.Zero)
	if err := cmp.Or(s.checkTrial(d, plan.Status == quota.Trialing), err); err != nil {
		return err
	}
	limit := seconds(s.config.MaxDuration)
	i := slices.IndexFunc(plan.Features, func(e subscriptions.Entitlement) bool { return e.Feature == d.Meter })
	if d.Payer == quota.ByQuota && i >= 0 {
		minutes := plan.Features[i]
		if minutes.Left.Decimal.LessThan(one) {
			return &quota.LimitError{Feature: d.Meter, Limit: minutes.Limit.Decimal, Left: minutes.Left.Decimal, Requested: one}
		}
		share := decimal.Min(minutes.Left.Decimal.Mul(s.config.HoldShare), decimal.NewFromInt(wholeMinutes(limit)))
		limit = min(limit, 60*max(share.IntPart(), 1))
	}
	d.TimeLimit = limit
	return nil
}

func (d *decision) withinCap(amount decimal.Decimal) decimal.Decimal {
	if d.member.Cap.Valid {
		return decimal.Min(amount, d.headroom)
	}
	return amount
}

// covers reports whether an amount admits a call whose first minute costs so much.
func (c Config) covers(amount, minute decimal.Decimal) bool {
	if c.Optimistic {
		return amount.IsPositive()
	}
	return amount.GreaterThanOrEqual(minute)
}

// reservedLimit counts in whole minutes whatever the list's increments, because
// the carrier does, and its price is the one that stands.
func (c Config) reservedLimit(d *decision, funds decimal.Decimal) (limit int64, hold decimal.Decimal, err error) {
	if !d.lowBalance {
		funds = funds.Mul(c.HoldShare).Truncate(rating.MaxDecimals)
	}
	affordable, err := d.Rate.AffordableIncrements(d.withinCap(funds))
	if err != nil {
		return 0, hold, err
	}
	affordable = 60 * max(affordable/60, 1)
	limit = min(affordable, c.shorten(affordable, d.lowBalance))
	dearest, err := d.Rate.Charge(60 * wholeMinutes(limit))
	return limit, dearest.Amount, err
}

// shorten applies the steps of low-balance mode and the carrier's own limit.
func (c Config) shorten(limit int64, lowBalance bool) int64 {
	if lowBalance {
		steps := make([]int64, len(c.Steps))
		for i, step := range c.Steps {
			steps[i] = seconds(step)
		}
		limit = rating.PickStep(limit, steps...)
	}
	return min(limit, seconds(c.MaxDuration))
}

// wholeMinutes rounds up.
func wholeMinutes(seconds int64) int64 { return (seconds + 59) / 60 }
