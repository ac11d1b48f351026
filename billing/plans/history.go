package plans

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// MaxBatch is the most assignments that one call of Assign takes.
const MaxBatch = 1000

// ErrBilledTwice refuses a plan that would put on an invoice usage which the
// overage desk has billed or waived, or change how a subscription bills a meter.
var ErrBilledTwice = fault.New(fault.Conflict, "billed_twice", "the plan would bill usage in a second way")

// Assignment puts an account on a plan until its next assignment.
type Assignment struct {
	Account string `json:"account"`
	// The plan takes effect at the instant From, or at the start of Month in the
	// client's zone. With neither, it has always applied.
	From  time.Time    `json:"from,omitzero"`
	Month period.Month `json:"month,omitzero"`
	// Plan is copied, and need not be in the catalogue. The zero Plan takes the
	// account off its plan.
	Plan quota.Plan `json:"plan,omitzero"`
}

func (a Assignment) validate() error {
	if !a.From.IsZero() && !a.Month.IsZero() {
		return fault.Invalid("From", "must not be given together with Month")
	}
	err := cmp.Or(check.ID("Account", a.Account), check.OptionalTime("From", a.From))
	if err != nil || a.Plan.IsZero() && len(a.Plan.Features) == 0 && a.Plan.BaseFee.IsZero() && a.Plan.Minimum.IsZero() {
		return err
	}
	return fault.InField("Plan", a.Plan.Validate())
}

// Assign stores all of the assignments or none. One from the same instant as an
// earlier one replaces it, so a call is safe to repeat. What has already been
// billed stays as it is.
//
// A live subscription invoices the assigned terms from then on. An assignment that
// would change how it bills one of its meters is ErrBilledTwice.
func (s *Service) Assign(ctx context.Context, assignments ...Assignment) error {
	sorted, err := s.prepare(assignments)
	if err != nil {
		return err
	}
	if len(sorted) == 1 {
		return s.assignLocked(ctx, sorted)
	}
	// A transaction can hold only so many locks, and an import makes many calls in
	// one. Only a price or a subscription can lead to billing twice. An account that needs
	// its lock takes it before its first write, as everything else does.
	own, locks := map[string][]Assignment{}, map[string]bool{}
	for _, a := range sorted {
		own[a.Account] = append(own[a.Account], a)
		locks[a.Account] = locks[a.Account] || !a.Plan.Credits.IsZero() || slices.ContainsFunc(a.Plan.Features, func(f quota.Feature) bool { return f.Price != nil })
	}
	return s.store.Transact(ctx, "", func(tx Store) error {
		subscribers, err := tx.Subscribers(ctx, slices.Collect(maps.Keys(locks)))
		if err != nil {
			return err
		}
		for _, account := range subscribers {
			locks[account] = true
		}
		for _, account := range slices.Sorted(maps.Keys(locks)) {
			assign := s.With(tx).assignPlainly
			if locks[account] {
				assign = s.With(tx).assignLocked
			}
			if err := assign(ctx, own[account]); err != nil {
				return err
			}
		}
		return nil
	})
}

// prepare sets each From, and orders the assignments so that batches which
// overlap cannot deadlock. Within an account the latest comes first, as it
// ends the ones before it.
func (s *Service) prepare(assignments []Assignment) ([]Assignment, error) {
	if len(assignments) > MaxBatch {
		return nil, fault.Invalid("Assignments", "must not be more than %d at a time", MaxBatch)
	}
	sorted := slices.Clone(assignments)
	for i, a := range sorted {
		if err := a.validate(); err != nil {
			return nil, fault.InField(fmt.Sprintf("Assignments[%d]", i), err)
		}
		if !a.Month.IsZero() {
			a.From = a.Month.Window(s.rules.Zone).Start
		}
		if a.Plan.IsZero() {
			sorted[i].Plan = quota.Plan{}
		}
		sorted[i].From = a.From.UTC().Truncate(time.Microsecond)
	}
	slices.SortStableFunc(sorted, func(a, b Assignment) int {
		return cmp.Or(cmp.Compare(a.Account, b.Account), b.From.Compare(a.From))
	})
	return sorted, nil
}

func (s *Service) assignPlainly(ctx context.Context, assignments []Assignment) error {
	for _, a := range assignments {
		if err := s.store.Assign(ctx, a.Account, quota.Assignment{From: a.From, Plan: a.Plan}); err != nil {
			return err
		}
	}
	return nil
}

// assignLocked stores and checks the assignments of one account.
func (s *Service) assignLocked(ctx context.Context, assignments []Assignment) error {
	account := assignments[0].Account
	return s.store.Transact(ctx, account, func(tx Store) error {
		if err := s.With(tx).assignChecked(ctx, account, assignments); err != nil {
			return err
		}
		return s.With(tx).applyToSubscription(ctx, account, assignments)
	})
}

// assignChecked stores the assignments of one account, and refuses any whose plan
// invoices a meter at a time that the desk has settled.
func (s *Service) assignChecked(ctx context.Context, account string, assignments []Assignment) error {
	if err := s.assignPlainly(ctx, assignments); err != nil {
		return err
	}
	billed, err := s.store.BilledAtDesk(ctx, account)
	if err != nil || len(billed) == 0 {
		return err
	}
	history, err := s.History(ctx, account)
	for _, a := range assignments {
		next := slices.IndexFunc(history, func(later quota.Assignment) bool { return later.From.After(a.From) })
		overlaps := func(span period.Window) bool {
			return a.From.Before(span.End) && (next < 0 || history[next].From.After(span.Start))
		}
		for _, terms := range billed {
			if err == nil && s.rules.Way(a.Plan, terms.Meter) == quota.OnInvoice && slices.ContainsFunc(terms.Spans, overlaps) {
				return fmt.Errorf("%w: the overage desk has a record of %s for %s in %s", ErrBilledTwice, terms.Meter, account, terms.Month)
			}
		}
	}
	return err
}

// History returns an account's assignments, oldest first. It is empty for an
// account that never had a plan.
func (s *Service) History(ctx context.Context, account string) (quota.History, error) {
	if err := check.ID("Account", account); err != nil {
		return nil, err
	}
	histories, err := s.store.Histories(ctx, account)
	return histories[account], err
}

// Histories returns the history of every account that has one, in one query.
func (s *Service) Histories(ctx context.Context) (map[string]quota.History, error) {
	return s.store.Histories(ctx, "")
}
