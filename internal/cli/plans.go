package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

func (r *reading) readPlans(ctx context.Context) ([]plans.Assignment, error) {
	return infile.Read(ctx, r.plans, func(name string, source io.Reader) (rows []plans.Assignment, err error) {
		rows, r.warnings, err = infile.ReadPlans(name, source)
		return rows, err
	})
}

// storePlans adds the list of plans, if there is one, to the stored histories.
func (r *reading) storePlans(ctx context.Context) error {
	if r.plans == "" {
		return nil
	}
	assignments, err := r.readPlans(ctx)
	if err != nil {
		return err
	}
	stored, err := r.db.Plans.Histories(ctx)
	if err != nil {
		return err
	}
	var replaced []string
	for i, a := range assignments {
		if replaces(a, stored[a.Account], r.config.Zone) {
			replaced = append(replaced, a.Account)
		}
		if !a.Plan.IsZero() {
			assignments[i].Plan.Currency = r.config.Currency // for checkCurrency
		}
	}
	if len(replaced) > 0 {
		r.warnings = append(r.warnings, fmt.Sprintf("%s: replaced %s with the same start_month, such as that of %s; "+
			"to leave past months as they were, give a change its own start_month", r.plans, count(len(replaced), "stored plan"), replaced[0]))
	}
	for batch := range slices.Chunk(assignments, plans.MaxBatch) {
		if err := r.db.Plans.Assign(ctx, batch...); err != nil {
			return err
		}
	}
	r.Plans = int64(len(assignments))
	return nil
}

// replaces reports whether a rewrites the terms of a stored assignment.
func replaces(a plans.Assignment, history quota.History, zone *time.Location) bool {
	from := a.Month.Window(zone).Start
	return slices.ContainsFunc(history, func(old quota.Assignment) bool {
		before, wasOn := old.Plan.Feature(infile.Meter)
		after, isOn := a.Plan.Feature(infile.Meter)
		same := old.Plan.Name == a.Plan.Name && wasOn == isOn &&
			before.Limit.Valid == after.Limit.Valid && before.Limit.Decimal.Equal(after.Limit.Decimal)
		return old.From.Equal(from) && !same
	})
}

// checkCurrency keeps costs that were imported in euros from being billed as
// dollars for want of a flag. A stored cost has no currency, so import notes it
// on the plans. A host's plan that has fees or a version may differ by design.
func checkCurrency(histories map[string]quota.History, currency rating.Currency) error {
	for _, account := range slices.Sorted(maps.Keys(histories)) {
		for _, a := range histories[account] {
			fromList := a.Plan.Version == 0 && !a.Plan.IsPaid() && quota.Config{}.Way(a.Plan, infile.Meter) == quota.AtDesk
			if fromList && a.Plan.Currency != "" && a.Plan.Currency != currency {
				return fmt.Errorf("account %s was imported in %s, not %s: give --currency %[2]s", account, a.Plan.Currency, currency)
			}
		}
	}
	return nil
}

// warnOfSplitMonths points out plans that change within a month. A list of plans
// cannot say that, unless it was imported in another zone.
func (t *task) warnOfSplitMonths(histories map[string]quota.History) {
	window := t.Month.Window(t.config.Zone)
	var accounts []string
	for account, history := range histories {
		if slices.ContainsFunc(history, func(a quota.Assignment) bool { return a.From.After(window.Start) && a.From.Before(window.End) }) {
			accounts = append(accounts, account)
		}
	}
	if len(accounts) > 0 {
		t.warn("the plan of %s, such as %s, changes in the middle of %s in %s: if the import had another --zone, give that one",
			count(len(accounts), "account"), slices.Min(accounts), t.Month, t.config.Zone)
	}
}
