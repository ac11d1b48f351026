package overagedesk

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Histories is for package replay alone. It returns the plans that the desk goes by, with
// an entry for every account that has had one, in the client's tables or the host's.
func (s *Service) Histories(ctx context.Context, _ seal.Own) (map[string]quota.History, error) {
	histories, err := s.plans.Histories(ctx)
	if err != nil || s.config.Plans == nil {
		return histories, err
	}
	all := map[string]quota.History{}
	for account := range histories {
		all[account] = nil
	}
	histories, err = s.config.Plans.Histories(ctx)
	maps.Copy(all, histories)
	return all, err
}

// Replay is for package replay alone. For each meter it gives add an account's month as the
// desk bills it, and under the history in tried if that has one. A month that was billed keeps
// its window and policy for both.
func (s *Service) Replay(ctx context.Context, _ seal.Own, month period.Month, held, tried map[string]quota.History,
	add func(account string, then, now overage.Statement),
) error {
	for _, meter := range s.metersOfAll(held, tried) {
		then, now, err := s.ForMeter(meter).replay(ctx, month, held, tried)
		if err != nil {
			return err
		}
		for account := range held {
			add(account, then[account].Statement(), cmp.Or(now[account], then[account]).Statement())
		}
	}
	return nil
}

func (s *Service) replay(ctx context.Context, month period.Month, held, tried map[string]quota.History) (then, now map[string]*overage.Tally, _ error) {
	windowOf, err := s.windows(ctx, "", month)
	if err != nil {
		return nil, nil, err
	}
	live, err := s.liveRecords(ctx, "", month)
	if err != nil {
		return nil, nil, err
	}
	heldTerms, triedTerms := map[string]terms{}, map[string]terms{}
	for account, history := range held {
		window := windowOf(account)
		heldTerms[account] = terms{s.allowance(history, month, window), s.policy()}
		if record := live[account]; record != nil {
			heldTerms[account], window = termsOf(record.Statement), record.Window
		}
		if candidate, changes := tried[account]; changes {
			triedTerms[account] = terms{s.allowance(candidate, month, window), heldTerms[account].policy}
		}
	}
	if then, err = s.tallyAll(ctx, heldTerms); err == nil {
		now, err = s.tallyAll(ctx, triedTerms)
	}
	return then, now, err
}

// Costs is for package replay alone. For each meter it gives add the totals of all of an
// account's billable usage in its window, which is the overage above a quota of zero.
func (s *Service) Costs(ctx context.Context, _ seal.Own, held map[string]quota.History, windows map[string]period.Window,
	add func(account string, used overage.Totals),
) error {
	desks, everything := map[string]*Service{}, map[string]terms{}
	for account, window := range windows {
		everything[account] = terms{allowance: quota.Allowance{Window: window, Spans: []period.Window{window}}}
		report, err := s.usage.Report(ctx, metering.ReportQuery{Account: account, By: metering.ByMeter, Window: window})
		if err != nil {
			return err
		}
		for _, meter := range report.Rows {
			desks[meter.Key] = s.ForMeter(meter.Key)
			desks[meter.Key].config.Events = nil
		}
	}
	// A host's own table has the events of the desk's meters, and of no others.
	for _, meter := range s.metersOfAll(held) {
		desks[meter] = s.ForMeter(meter)
	}
	for _, desk := range desks {
		tallies, err := desk.tallyAll(ctx, everything)
		if err != nil {
			return err
		}
		for account, tally := range tallies {
			add(account, tally.Statement().Totals)
		}
	}
	return nil
}

// metersOfAll returns the desk's own meter, and those that any of the plans sends to it.
func (s *Service) metersOfAll(sets ...map[string]quota.History) []string {
	meters := []string{s.meter}
	for _, histories := range sets {
		for _, history := range histories {
			meters = append(meters, s.metersOf(history)...)
		}
	}
	slices.Sort(meters)
	return slices.Compact(meters)
}
