package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/replay"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
)

func (p Process) simulateCommand() *cobra.Command {
	t := p.databaseTask("simulate --db DB --plan plan.json --period YYYY-MM [--to YYYY-MM]", "Price past months' usage under a candidate plan, storing nothing")
	var request replay.Request
	var path string
	t.addDeskFlags()
	option.Path("FILE").Flag(t.command, &path, "plan", "the candidate plan, as JSON")
	option.Month.Flag(t.command, &request.To, "to", "the last month, if there are several from --period on")
	option.Text("NAME").Flag(t.command, &request.Replaces, "replaces", "the one plan whose place the candidate takes (default all)")
	option.Text("ID").Flag(t.command, &request.Account, "account", "the one account to replay (default all)")
	t.require("plan")
	return t.runs(func(ctx context.Context) (err error) {
		request.From = t.Month
		request.Plan, err = infile.Read(ctx, path, infile.ReadPlan)
		return err
	}, t.openExisting, t.adoptSettings, func(ctx context.Context) error {
		result, err := t.db.Simulate(ctx, request)
		if err != nil {
			return err
		}
		return t.printReplay(result, t.format)
	})
}

type replayRow struct {
	Account    string   `json:"account" column:"text"`
	Plans      nameList `json:"plans" column:"text"`
	Then       string   `json:"amount_then" column:"numeric"`
	Now        string   `json:"amount_now" column:"numeric"`
	Difference string   `json:"difference" column:"numeric"`
	Cost       string   `json:"cost" column:"numeric"`
	MarginThen string   `json:"margin_then" column:"numeric"`
	MarginNow  string   `json:"margin_now" column:"numeric"`
	Uncosted   int64    `json:"uncosted" column:"numeric"`
	Currency   string   `json:"currency" column:"text"`
}

// nameList is an array in JSON, and one cell elsewhere.
type nameList []string

func (n nameList) String() string { return strings.Join(n, ", ") }

func (p Process) printReplay(result replay.Result, format output.Format) error {
	for _, skipped := range result.Skipped {
		p.warn("account %s is left out: %s", skipped.Account, skipped.Reason)
	}
	if len(result.Rows)+len(result.Skipped) == 0 {
		p.warn("no account held a plan to replace in that time: check --period, --replaces and --account")
	}
	money, rows := result.Currency.Format, make([]replayRow, len(result.Rows))
	for i, r := range result.Rows {
		if len(r.Missing) > 0 {
			p.warn("account %s was billed for %s, which the candidate lacks", r.Account, strings.Join(r.Missing, ", "))
		}
		rows[i] = replayRow{
			Account: r.Account, Plans: r.Plans, Then: money(r.Then), Now: money(r.Now), Difference: money(r.Difference), Cost: money(r.Cost),
			MarginThen: money(r.MarginThen), MarginNow: money(r.MarginNow), Uncosted: r.Uncosted, Currency: string(result.Currency),
		}
	}
	if err := output.List(p.Stdout, format, output.Columns[replayRow](), rows); err != nil {
		return err
	}
	total := result.Total
	p.say("From %s: %s %s then and %s now, before coupons, credits and tax. The margin goes from %s to %s.", count(len(rows), "account"),
		money(total.Then), result.Currency, money(total.Now), money(total.MarginThen), money(total.MarginNow))
	return nil
}
