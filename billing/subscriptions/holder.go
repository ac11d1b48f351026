package subscriptions

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/standing"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// holder is all that a limit depends on outside the ledger. It is immutable,
// and holds for as long as the account's book has its revision.
type holder struct {
	standing.Facts
	rules quota.Config
	// trialStops is Config.TrialStopsAtIncluded.
	trialStops bool
}

// holder returns one that is up to date.
func (s *Service) holder(ctx context.Context, account string) (*holder, error) {
	if h := s.holders.Get(account); h != nil {
		if revision, err := s.store.Revision(ctx, account); err != nil || revision == h.Revision {
			return h, err
		}
	}
	if err := check.ID("Account", account); err != nil {
		return nil, err
	}
	facts, err := s.store.Standing(ctx, account)
	if err != nil {
		return nil, err
	}
	h := &holder{Facts: facts, rules: s.plans.Rules(), trialStops: s.config.TrialStopsAtIncluded}
	if h.Account.ID == "" {
		h.Account = accounts.Account{ID: account, Currency: s.env.Currency, Zone: s.env.Zone.String()}
	}
	// Zero is also the revision of a book that does not exist.
	if h.Revision != 0 {
		s.holders.Put(account, h)
	}
	return h, nil
}

// status is Active without a subscription, and also for an account that was
// assigned a plan after it had cancelled. Without an optional plan, only what is owed counts.
func (h *holder) status(now time.Time) quota.Status {
	now = h.Schedule.Present(now)
	status := h.Schedule.Status(now)
	if status == "" || status == quota.Cancelled && !h.Plans.At(now).IsZero() {
		return quota.Active
	}
	if (status == quota.Cancelled || status == quota.Paused) && h.Schedule.Last(now).Plan.Optional {
		return cmp.Or(h.Schedule.Arrears, quota.Active)
	}
	return status
}

// entitled takes the plan from the time of the use, and the status from now.
func (h *holder) entitled(feature string, at, now time.Time) error {
	if h.Account.Closed() {
		return accounts.ErrClosed
	}
	return h.rules.Entitled(h.Plans.At(at), h.status(now), feature)
}

// window is the span around t to which the limit of a meter applies.
func (h *holder) window(plan quota.Plan, meter string, t time.Time) period.Window {
	if h.rules.Way(plan, meter) == quota.AtDesk {
		return period.MonthOf(t, h.rules.Zone).Window(h.rules.Zone)
	}
	if window := h.Schedule.UsagePeriod(t); !window.IsEmpty() {
		return window
	}
	return period.Cycle{Interval: cmp.Or(plan.UsageInterval, plan.Interval)}.At(t, h.Account.Location())
}

// feature returns a meter's feature with the limit that holds at t.
func (h *holder) feature(plan quota.Plan, meter string, t time.Time) quota.Feature {
	feature, _ := plan.Feature(meter)
	way := h.rules.Way(plan, meter)
	if feature.Limit.Valid && way != quota.AtDesk {
		feature.Limit.Decimal = h.Schedule.Allowance(feature, t)
	}
	if h.trialStops && h.Schedule.At(t).Trial && (way != quota.NotBilled || feature.Kind == quota.HardLimit) {
		if plan.TrialDays == 0 {
			plan = h.Schedule.Phases[0].Plan
		}
		feature.Kind, feature.Limit.Decimal = quota.HardLimit, decimal.Min(feature.Limit.Decimal, trialLimit(plan, meter))
	}
	return feature
}

// trialLimit takes no more of each item than one or its least, since a trial's items are free.
func trialLimit(plan quota.Plan, meter string) decimal.Decimal {
	plan.Items = slices.Clone(plan.Items)
	for i, item := range plan.Items {
		plan.Items[i].Quantity = decimal.Min(item.Quantity, decimal.Max(item.Min, one))
	}
	feature, _ := plan.Feature(meter)
	return feature.Limit.Decimal
}

// decision completes a posting from the counters of a gauge.
type decision func(*holder, gauge, *ledger.View, *ledger.Posting) error

var errStaleHolder = fault.Again("the account changed while its limit was checked")

// post decides on the cached holder, in the ledger's group commit. If that proves
// to be out of date, or the account has no book, it decides under the account's lock.
func (s *Service) post(ctx context.Context, use use, posting ledger.Posting, decide decision) (_ Outcome, err error) {
	h := s.holders.Get(use.account)
	if h == nil {
		if h, err = s.holder(ctx, use.account); err != nil {
			return Outcome{}, err
		}
	}
	if h.Revision != 0 {
		result, err := s.derive(ctx, h, use, posting, func(h *holder, g gauge, view *ledger.View, p *ledger.Posting) error {
			if view.Book.Revision != h.Revision {
				return errStaleHolder
			}
			return decide(h, g, view, p)
		})
		if !errors.Is(err, errStaleHolder) {
			return result, err
		}
	}
	return seal.Locked(ctx, s.store, s.With, use.account, func(tx *Service) (Outcome, error) {
		h, err := tx.holder(ctx, use.account)
		if err == nil && h.Revision == 0 {
			err = tx.store.OpenBook(ctx, h.Account.Book())
		}
		if err != nil {
			return Outcome{}, err
		}
		return tx.derive(ctx, h, use, posting, decide)
	})
}

func (s *Service) derive(ctx context.Context, h *holder, use use, posting ledger.Posting, decide decision) (Outcome, error) {
	g := h.gauge(use)
	posting.Book = h.Account.Book()
	reads := ledger.Reads{Counters: g.counters(), Holds: use.holds}
	result, err := s.ledger.Derive(ctx, posting, reads, func(view *ledger.View, p *ledger.Posting) error { return decide(h, g, view, p) })
	return Outcome{Replayed: result.Replayed}, err
}
