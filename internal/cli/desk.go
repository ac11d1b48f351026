package cli

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/quota"
)

// checkPlans compares the flags with how the plans of the account, or without one
// of all accounts, were imported.
func (t *task) checkPlans(ctx context.Context) (err error) {
	histories := map[string]quota.History{}
	if t.Account == "" {
		histories, err = t.db.Plans.Histories(ctx)
	} else {
		histories[t.Account], err = t.db.Plans.History(ctx, t.Account)
	}
	if err != nil {
		return err
	}
	return t.checkHistories(histories)
}

func (t *task) checkHistories(histories map[string]quota.History) error {
	if len(histories) == 0 {
		t.warn("no account has a plan, so nothing is billable: see --plans")
	}
	t.warnOfSplitMonths(histories)
	return checkCurrency(histories, t.config.Currency)
}

// dueRow is an account's month as the commands print it.
type dueRow struct {
	Account   string      `json:"account" column:"text"`
	Period    string      `json:"period" column:"text"`
	Sent      json.Number `json:"sent" column:"numeric"`
	Quota     json.Number `json:"quota" column:"numeric"`
	Overage   json.Number `json:"overage" column:"numeric"`
	Fallback  int64       `json:"fallback" column:"numeric"`
	Cost      string      `json:"cost" column:"numeric"`
	AmountDue string      `json:"amount_due" column:"numeric"`
	Currency  string      `json:"currency" column:"text"`
	Margin    string      `json:"margin" column:"numeric"`
}

func newDueRow(account string, s overage.Statement) dueRow {
	return dueRow{
		Account: account, Period: s.Month.String(),
		Sent: json.Number(s.Used.String()), Quota: json.Number(s.Quota.String()), Overage: json.Number(s.Overage.String()),
		Fallback: s.FallbackCount, Cost: s.Currency.Format(s.RealCost), AmountDue: s.Currency.Format(s.Amount),
		Currency: string(s.Currency), Margin: s.Currency.Format(s.Margin),
	}
}

func (t *task) printWorklist(list overagedesk.Worklist) error {
	switch goLive := t.config.Plans.GoLive; {
	case list.Month.Before(goLive):
		t.warn("%s is before the go-live month, %s, so nothing is billable", list.Month, goLive)
	case !list.Closed:
		t.warn("%s is not over in %s, so it cannot be billed yet", list.Month, t.config.Zone)
	}
	for _, m := range list.Misconfigured {
		if m.Reason != "" {
			t.warn("account %s has usage that is not billed. %s", m.Account, m.Advice)
			continue
		}
		t.warn("account %s is not billed: its plan %s has SMS on but a missing quota", m.Account, m.Plan)
	}
	for _, late := range list.Differences {
		t.warn("account %s has changed since its month was frozen (it is %s): sent by %s, cost by %s, amount by %s %s",
			late.Account, late.Status, late.Used, late.Currency.Format(late.RealCost), late.Currency.Format(late.Amount), late.Currency)
	}
	t.warnOfLosses(list.Rows)
	rows := make([]dueRow, len(list.Rows))
	for i, row := range list.Rows {
		rows[i] = newDueRow(row.Account, row.Statement)
	}
	if err := output.List(t.Stdout, t.format, output.Columns[dueRow](), rows); err != nil {
		return err
	}
	t.say("Due from %s: %s %s, with a margin of %s and %s at the fallback charge.", count(len(rows), "account"),
		list.Currency.Format(list.Total.Amount), list.Currency, list.Currency.Format(list.Total.Margin), count(list.Total.FallbackCount, "message"))
	return nil
}

var cures = map[overage.LossCause]string{
	overage.LowMarkup:    "the markup is below 1, so raise --markup",
	overage.EachRounded:  `each message is rounded by itself, so round the total instead with --round-total, or store "round_total": true`,
	overage.TotalRounded: `the total is rounded down, so store "rounding": "up"`,
}

// warnOfLosses gives one warning for rows that share their terms, and so their cure.
func (p Process) warnOfLosses(rows []overagedesk.Row) {
	losing := slices.DeleteFunc(slices.Clone(rows), func(row overagedesk.Row) bool { return row.LossCause() == "" })
	if len(losing) == 0 {
		return
	}
	first := losing[0]
	p.warn("negative margin for %s, such as %s, whose overage cost %s and is billed %s %s: %s", count(len(losing), "account"),
		first.Account, first.Currency.Format(first.RealCost), first.Currency.Format(first.Amount), first.Currency, cures[first.LossCause()])
}
