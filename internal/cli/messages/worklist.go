package messages

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/shopspring/decimal"
	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/spool"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/reports"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// maxCosts is how many different costs are counted before they go to the tally.
const maxCosts = 4096

// accountMonth is the month of an account that the desk bills.
type accountMonth struct {
	allowance quota.Allowance
	tally     *overage.Tally
}

// Worklist drains the set into a month's worklist, all but its Closed. The plans
// are those of a list: they have whole quotas, and change only between months.
// repeated counts the rows that are usage and repeat another that is.
func (s *Set) Worklist(ctx context.Context, month period.Month, histories map[string]quota.History, plans quota.Config, policy overage.Policy,
) (list overagedesk.Worklist, repeated int64, err error) {
	window := month.Window(plans.Zone)
	if err := cmp.Or(check.Time("Month", window.Start), check.Time("Month", window.End)); err != nil {
		return list, 0, err
	}
	list = overagedesk.Worklist{Month: month, Currency: policy.Currency}
	months := map[string]accountMonth{}
	accounts := slices.Sorted(maps.Keys(histories))
	for _, account := range accounts {
		m := accountMonth{allowance: plans.Allowance(histories[account], infile.Meter, month)}
		if m.tally, err = overage.NewTally(m.allowance, policy); err != nil {
			return list, 0, err
		}
		if months[account] = m; m.allowance.MissingQuota {
			list.Misconfigured = append(list.Misconfigured, overagedesk.Misconfigured{Account: account, Plan: m.allowance.Plan})
		}
	}
	if repeated, err = s.tally(ctx, months); err != nil {
		return list, 0, err
	}
	for _, account := range accounts {
		if statement := months[account].tally.Statement(); statement.Overage.IsPositive() {
			list.Rows = append(list.Rows, overagedesk.Row{Account: account, Statement: statement})
			list.Total = list.Total.Add(statement.Totals)
		}
	}
	return list, repeated, nil
}

func (s *Set) tally(ctx context.Context, months map[string]accountMonth) (repeated int64, err error) {
	var total atomic.Int64
	var work errgroup.Group
	for _, part := range s.parts {
		work.Go(func() error {
			t := tallier{set: s, months: months, byTime: spool.New(runBytes), costs: map[decimals.Fixed]int64{}}
			defer t.byTime.Reset()
			if err := part.Drain(ctx, func(record []byte) error { return t.add(ctx, readRow(record)) }); err != nil {
				return err
			}
			total.Add(t.repeated)
			return t.moveTo(ctx, nil)
		})
	}
	err = work.Wait()
	return total.Load(), err
}

// tallier takes rows in order of key.
type tallier struct {
	set      *Set
	months   map[string]accountMonth
	repeated int64

	// The message at hand: its copies so far, merged.
	key    []byte
	merged row

	// The account at hand. A record of byTime is a message's time, its place in
	// the order of IDs and its cost, so records sort as overage.Event.Compare does.
	month  accountMonth
	byTime *spool.Spool
	record []byte
	costs  map[decimals.Fixed]int64
}

func (t *tallier) add(ctx context.Context, r row) error {
	if !bytes.Equal(r.key, t.key) {
		err := t.moveTo(ctx, r.key)
		t.merged = r
		return err
	}
	if r.counts { // So did the copies before it.
		t.repeated++
	}
	if r.status != t.merged.status || !r.at.Equal(t.merged.at) || r.cost != t.merged.cost {
		merged := rules.Merge(t.merged.report(), r.report())
		t.merged = row{status: merged.Status, counts: Counts(merged.Status), at: merged.At, cost: decimals.NewFixed(merged.Cost)}
	}
	return nil
}

func (r row) report() reports.Report[metering.Status] {
	return reports.Report[metering.Status]{Status: r.status, At: r.at, Cost: r.cost.Decimal()}
}

// moveTo finishes the message at hand, and its account unless the next key is of
// the same. The key after the last is nil.
func (t *tallier) moveTo(ctx context.Context, key []byte) error {
	if t.merged.counts && t.month.allowance.Covers(t.merged.at) {
		t.record = binary.BigEndian.AppendUint64(appendTime(t.record[:0], t.merged.at), uint64(t.byTime.Len()))
		t.record = appendCost(t.record, t.merged.cost)
		if err := t.byTime.Add(t.record); err != nil {
			return err
		}
	}
	sameAccount := key != nil && bytes.HasPrefix(t.key, key[:accountBytes])
	if t.key = append(t.key[:0], key...); sameAccount {
		return nil
	}
	if err := t.finishAccount(ctx); err != nil || key == nil {
		return err
	}
	t.month = t.months[t.set.account(key)]
	return nil
}

// finishAccount gives the tally the messages as Tally.AddGroup asks for them: those
// within the quota as one group, and then the others by cost.
func (t *tallier) finishAccount(ctx context.Context) error {
	defer t.byTime.Reset()
	count := int64(t.byTime.Len())
	if count == 0 {
		return nil
	}
	within := min(count, t.month.allowance.Quota.IntPart())
	if err := t.month.tally.AddGroup(overage.Group{Count: within}); err != nil || within == count {
		return err
	}
	err := t.byTime.Drain(ctx, func(record []byte) error {
		if within--; within >= 0 {
			return nil
		}
		if t.costs[readCost(record[len(record)-costBytes:])]++; len(t.costs) < maxCosts {
			return nil
		}
		return t.addCosts()
	})
	if err != nil {
		return err
	}
	return t.addCosts()
}

func (t *tallier) addCosts() error {
	for cost, count := range t.costs {
		if err := t.month.tally.AddGroup(overage.Group{Count: count, Cost: decimal.NewNullDecimal(cost.Decimal())}); err != nil {
			return err
		}
	}
	clear(t.costs)
	return nil
}
