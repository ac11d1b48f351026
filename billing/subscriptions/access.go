package subscriptions

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Allow returns nil if the status of the account's subscription allows an
// action, and otherwise an error such as quota.ErrSuspended. An account without
// a subscription, such as a prepaid one, may do anything.
func (s *Service) Allow(ctx context.Context, account string, action quota.Action) error {
	h, err := s.holder(ctx, account)
	if err != nil {
		return err
	}
	return h.status(s.env.Now()).Allow(action)
}

// Entitled returns nil if the account may use a feature: its status allows it,
// its plan has the feature, and the plan is a paid one if the feature is premium.
// Whether a hard limit has room is for Consume to say.
func (s *Service) Entitled(ctx context.Context, account, feature string) error {
	h, err := s.holder(ctx, account)
	if err != nil {
		return err
	}
	now := s.env.Now()
	return h.entitled(feature, now, now)
}

// Payer returns what covers a use of a meter at some time. It goes by the plan, and
// by Config.TrialStopsAtIncluded.
func (s *Service) Payer(ctx context.Context, account, meter string, at time.Time) (quota.Payer, error) {
	payer, _, err := s.PayerAndPlan(ctx, seal.Own{}, account, meter, at)
	return payer, err
}

// PayerAndPlan is Payer for Tariffa's own workflows, with the plan that is then in force.
func (s *Service) PayerAndPlan(ctx context.Context, _ seal.Own, account, meter string, at time.Time) (quota.Payer, quota.Plan, error) {
	h, err := s.holder(ctx, account)
	if err != nil {
		return "", quota.Plan{}, err
	}
	plan := h.Plans.At(at)
	if h.trialStops && h.feature(plan, meter, at).Kind == quota.HardLimit {
		return quota.ByQuota, plan, nil
	}
	return h.rules.PayerAt(h.Plans, meter, at), plan, nil
}

// Entitlements is what an account may use at present.
type Entitlements struct {
	Account string `json:"account"`
	// Plan is empty for an account without one.
	Plan string `json:"plan,omitempty"`
	// Status is active for an account without a subscription.
	Status   quota.Status  `json:"status"`
	Features []Entitlement `json:"features"`
}

// Entitlement is one feature of a plan, with its usage if it has a meter.
type Entitlement struct {
	Feature string     `json:"feature"`
	Kind    quota.Kind `json:"kind"`
	// Allowed is false if the feature cannot be used now. Refusal then holds the
	// stable code of the reason.
	Allowed bool   `json:"allowed"`
	Refusal string `json:"refusal,omitempty"`

	Period period.Window `json:"period,omitzero"`
	// Limit includes Packs. Left is what Used and Reserved leave of it.
	Limit    decimal.NullDecimal `json:"limit"`
	Packs    decimal.Decimal     `json:"packs"`
	Used     decimal.Decimal     `json:"used"`
	Reserved decimal.Decimal     `json:"reserved"`
	Left     decimal.NullDecimal `json:"left"`
}

// Entitlements lists the features of an account's plan, to any member.
func (s *Service) Entitlements(ctx context.Context, actor accounts.Actor, account string) (Entitlements, error) {
	if err := s.permitReading(ctx, actor, account); err != nil {
		return Entitlements{}, err
	}
	h, err := s.holder(ctx, account)
	if err != nil {
		return Entitlements{}, err
	}
	now := s.env.Now()
	plan := h.Plans.At(now)
	all := Entitlements{Account: account, Plan: plan.Name, Status: h.status(now), Features: []Entitlement{}}
	for _, feature := range plan.AllFeatures() {
		e, refusal := Entitlement{Feature: feature.Name, Kind: feature.Kind}, h.entitled(feature.Name, now, now)
		if feature.Kind != quota.OnOff && !feature.Off {
			g := h.gauge(use{account: account, meter: feature.Name, at: now})
			view, used, err := s.read(ctx, h, g)
			if err != nil {
				return Entitlements{}, err
			}
			e.measure(g, view, used)
		}
		if refusal == nil && e.Kind == quota.HardLimit && e.Left.Decimal.IsZero() {
			refusal = quota.ErrLimitReached
		}
		if e.Allowed = refusal == nil; !e.Allowed {
			e.Refusal = fault.Code(refusal)
		}
		all.Features = append(all.Features, e)
	}
	return all, nil
}

func (e *Entitlement) measure(g gauge, view *ledger.View, used decimal.Decimal) {
	e.Kind, e.Period, e.Used, e.Reserved = g.feature.Kind, g.window, used, view.Counter(g.reserved)
	if g.feature.Limit.Valid {
		limit := g.limit(view)
		e.Limit, e.Packs = decimal.NewNullDecimal(limit), limit.Sub(g.feature.Limit.Decimal)
		e.Left = decimal.NewNullDecimal(decimal.Max(limit.Sub(used).Sub(e.Reserved), decimal.Zero))
	}
}

// read takes the usage of a soft limit from its events, as its bill will.
func (s *Service) read(ctx context.Context, h *holder, g gauge) (*ledger.View, decimal.Decimal, error) {
	view, err := s.ledger.View(ctx, h.Account.Book(), ledger.Reads{Counters: g.counters()})
	if err != nil {
		return nil, decimal.Zero, err
	}
	if g.feature.Kind == quota.HardLimit {
		return view, view.Counter(g.used), nil
	}
	used, err := s.usage.Aggregate(ctx, g.account, g.feature.Name, g.window, g.feature.Aggregation)
	return view, used, err
}

// watchLimits reports the thresholds that usage reached without Consume.
func (s *Service) watchLimits(ctx context.Context) error {
	histories, err := s.plans.Histories(ctx)
	for account, history := range histories {
		for _, feature := range history.At(s.env.Now()).AllFeatures() {
			if ctx.Err() == nil && feature.Kind == quota.SoftLimit && !feature.Off && feature.Limit.Decimal.IsPositive() {
				err = errors.Join(err, s.watchLimit(ctx, use{account: account, meter: feature.Name, at: s.env.Now()}))
			}
		}
	}
	return errors.Join(err, ctx.Err())
}

func (s *Service) watchLimit(ctx context.Context, u use) error {
	h, err := s.holder(ctx, u.account)
	if err != nil {
		return err
	}
	g := h.gauge(u)
	view, used, err := s.read(ctx, h, g)
	if err != nil {
		return err
	}
	reached := g.unreported(view, used)
	if len(reached) == 0 {
		return nil
	}
	key := ledger.Key{Source: fmt.Sprintf("quota.threshold/%d/%d", g.window.Start.Unix(), slices.Max(reached)), Reference: u.meter}
	_, err = s.derive(ctx, h, u, ledger.Posting{Key: key, Kind: KindThreshold}, func(_ *holder, g gauge, view *ledger.View, posting *ledger.Posting) error {
		g.notify(view, posting, used)
		return nil
	})
	return err
}
