package overagedesk

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Worklist is what staff have to do for a month. Its lists are by account.
type Worklist struct {
	Month period.Month `json:"month"`
	// Closed is false while the month is running, and cannot be billed yet.
	Closed bool `json:"closed"`
	// Rows are the accounts above their quota that have no live record.
	Rows []Row `json:"rows"`
	// Total adds up the Rows, in Currency.
	Total    overage.Totals  `json:"total"`
	Currency rating.Currency `json:"currency"`
	// Misconfigured are the accounts whose plan has the feature on but no quota,
	// and those with priced usage of any meter that no subscription will invoice.
	Misconfigured []Misconfigured `json:"misconfigured"`
	// Differences are the live records whose usage has changed since they were raised.
	Differences []Difference `json:"differences"`
}

// Row is what one account would be billed, at the stored costs.
type Row struct {
	Account string `json:"account"`
	overage.Statement
}

// Misconfigured is an account whose usage goes unbilled for want of a quota, or of
// a subscription.
type Misconfigured struct {
	Account string `json:"account"`
	Plan    string `json:"plan"`
	// Meter, Reason and Advice are empty for a missing quota. Otherwise Reason is
	// quota.NoSubscription, and Advice tells staff in words what to do.
	Meter  string       `json:"meter,omitempty"`
	Reason quota.Reason `json:"reason,omitempty"`
	Advice string       `json:"advice,omitempty"`
}

// Difference is what a record's month comes to now, on the record's own terms,
// less what the record froze and its corrections settled.
type Difference struct {
	Account string         `json:"account"`
	Status  overage.Status `json:"status"`
	overage.Totals
	Currency rating.Currency `json:"currency"`
}

// Worklist computes a month over all accounts. It asks no carrier and makes no
// query per account. Its memory grows with the accounts, but not with the events.
func (s *Service) Worklist(ctx context.Context, month period.Month) (Worklist, error) {
	if err := s.checkMonth(month); err != nil {
		return Worklist{}, err
	}
	list := Worklist{
		Month: month, Closed: month.Closed(s.env.Now(), s.env.Zone), Currency: s.policy().Currency,
		Rows: []Row{}, Misconfigured: []Misconfigured{}, Differences: []Difference{},
	}
	accounts, err := s.termsOfAll(ctx, &list)
	if err != nil {
		return Worklist{}, err
	}
	live, err := s.liveRecords(ctx, "", month)
	if err != nil {
		return Worklist{}, err
	}
	for account, record := range live {
		accounts[account] = termsOf(record.Statement)
	}
	tallies, err := s.tallyAll(ctx, accounts)
	if err != nil {
		return Worklist{}, err
	}
	for _, account := range slices.Sorted(maps.Keys(tallies)) {
		switch now := tallies[account].Statement(); {
		case live[account] != nil:
			if difference, changed := differenceOf(*live[account], now); changed {
				list.Differences = append(list.Differences, difference)
			}
		case now.Overage.IsPositive():
			list.Rows = append(list.Rows, Row{Account: account, Statement: now})
			list.Total = list.Total.Add(now.Totals)
		}
	}
	return list, nil
}

// termsOfAll returns the terms of the billable accounts, and notes the
// misconfigured ones on the list.
func (s *Service) termsOfAll(ctx context.Context, list *Worklist) (map[string]terms, error) {
	histories, err := s.planSource().Histories(ctx)
	if err != nil {
		return nil, fmt.Errorf("read the plans: %w", err)
	}
	windowOf, err := s.windows(ctx, "", list.Month)
	if err != nil {
		return nil, err
	}
	billable := map[string]terms{}
	for _, account := range slices.Sorted(maps.Keys(histories)) {
		allowance := s.allowance(histories[account], list.Month, windowOf(account))
		if allowance.MissingQuota {
			list.Misconfigured = append(list.Misconfigured, Misconfigured{Account: account, Plan: planWithoutQuota(histories[account], allowance)})
		}
		if allowance.Billable() {
			billable[account] = terms{allowance, s.policy()}
		}
	}
	uninvoiced, err := s.uninvoiced(ctx, histories, list.Month)
	list.Misconfigured = append(list.Misconfigured, uninvoiced...)
	slices.SortStableFunc(list.Misconfigured, func(a, b Misconfigured) int { return cmp.Compare(a.Account, b.Account) })
	return billable, err
}

// planWithoutQuota names the plan at fault, which after a change in the middle
// of the month may not be the one that the allowance names.
func planWithoutQuota(history quota.History, a quota.Allowance) string {
	if a.Reason == quota.NoQuota {
		return a.Plan
	}
	inForce := []quota.Plan{history.At(a.Window.Start)}
	for _, assignment := range history {
		if a.Window.Contains(assignment.From) {
			inForce = append(inForce, history.At(assignment.From))
		}
	}
	for _, plan := range inForce {
		if feature, on := plan.Feature(a.Meter); on && !feature.Limit.Valid {
			return plan.Name
		}
	}
	return a.Plan
}

func (s *Service) tallyAll(ctx context.Context, accounts map[string]terms) (map[string]*overage.Tally, error) {
	tallies := make(map[string]*overage.Tally, len(accounts))
	allowances := make(map[string]quota.Allowance, len(accounts))
	for account, t := range accounts {
		tally, err := overage.NewTally(t.allowance, t.policy)
		if err != nil {
			return nil, fmt.Errorf("the plan of %s: %w", account, err)
		}
		tallies[account], allowances[account] = tally, t.allowance
	}
	switch {
	case len(accounts) == 0:
		return nil, nil
	case s.config.Events != nil:
		return tallies, s.feed(ctx, "", hull(allowances), tallies, nil)
	}
	return tallies, s.store.Groups(ctx, s.meter, allowances, s.usage.Uncounted(), func(account string, group overage.Group) error {
		return tallies[account].AddGroup(group)
	})
}

// hull covers every allowance's window. They differ only if the zone has changed
// since a record was raised.
func hull(allowances map[string]quota.Allowance) period.Window {
	var hull period.Window
	for _, a := range allowances {
		if hull.IsEmpty() || a.Window.Start.Before(hull.Start) {
			hull.Start = a.Window.Start
		}
		if a.Window.End.After(hull.End) {
			hull.End = a.Window.End
		}
	}
	return hull
}

func differenceOf(record overage.Record, now overage.Statement) (difference Difference, changed bool) {
	d, changed := record.Difference(now.Totals)
	return Difference{Account: record.Account, Status: record.Status, Totals: d, Currency: record.Currency}, changed
}

// uninvoiced lists the priced usage of a month that no subscription covers: once
// for each account and meter.
func (s *Service) uninvoiced(ctx context.Context, histories map[string]quota.History, month period.Month) ([]Misconfigured, error) {
	schedules, err := s.schedules(ctx)
	if err != nil {
		return nil, err
	}
	var gaps []timeline.Gap
	for _, account := range slices.Sorted(maps.Keys(histories)) {
		schedule := schedules[account]
		schedule.Account = account
		gaps = append(gaps, schedule.Gaps(histories[account], month.Window(s.env.Zone))...)
	}
	used, err := s.store.GapsWithUsage(ctx, gaps, s.usage.Uncounted())
	var found []Misconfigured
	listed := map[Key]bool{}
	for _, gap := range used {
		if key := (Key{Account: gap.Account, Meter: gap.Meter}); !listed[key] {
			listed[key] = true
			found = append(found, Misconfigured{
				Account: gap.Account, Plan: gap.Plan, Meter: gap.Meter, Reason: quota.NoSubscription,
				Advice: fmt.Sprintf("The plan %s prices %s, but no subscription covers some of that usage. "+
					"Subscribe the account with a start in the past, or bill the usage on a one-off invoice.", gap.Plan, gap.Meter),
			})
		}
	}
	return found, err
}

func (s *Service) schedules(ctx context.Context) (map[string]timeline.Schedule, error) {
	const batch = 10_000
	all := map[string]timeline.Schedule{}
	for after := ""; ; {
		schedules, err := s.store.Subscriptions().Schedules(ctx, after, batch)
		for _, schedule := range schedules {
			all[schedule.Account], after = schedule, schedule.Account
		}
		if len(schedules) < batch {
			return all, err
		}
	}
}
