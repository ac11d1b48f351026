package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/providers/twilio"
)

// recordRow is a record after a step. Its amount stays the frozen one.
type recordRow struct {
	dueRow
	Revision int `json:"revision" column:"numeric"`
	overage.Step
	// Invoice is the number of the record's invoice, if it has one.
	Invoice string `json:"invoice,omitzero"`
}

func newRecordRow(record overage.Record) recordRow {
	return recordRow{newDueRow(record.Account, record.Statement), record.Revision, record.Steps[len(record.Steps)-1], record.Invoice.Number}
}

var recordColumns = append(output.Columns[recordRow](), []output.Column[recordRow]{
	{Name: "status", Value: func(r *recordRow) string { return string(r.Status) }},
	{Name: "actor", Value: func(r *recordRow) string { return r.Actor }},
	{Name: "at", Value: func(r *recordRow) string { return r.At.Format(time.RFC3339) }},
}...)

// columnsFor adds the invoice's number, where a record may have one.
func columnsFor(via overage.Via) []output.Column[recordRow] {
	if !via.Invoiced() {
		return recordColumns
	}
	return append(slices.Clip(recordColumns), output.Column[recordRow]{Name: "invoice", Value: func(r *recordRow) string { return r.Invoice }})
}

func (t *task) printRecord(record overage.Record) error {
	return output.One(t.Stdout, t.format, columnsFor(record.Via), newRecordRow(record))
}

type settlement func(*overagedesk.Service, context.Context, overagedesk.Action) (overage.Record, error)

func (p Process) stepCommands() []*cobra.Command {
	return []*cobra.Command{
		p.stepCommand("paid", "[--ref TEXT]", "Record that a bill, or the correction of a paid one, was paid", (*overagedesk.Service).MarkPaid),
		p.stepCommand("waive", "--reason TEXT", "Forgive a bill, or a closed month that is not billed", (*overagedesk.Service).Waive),
		p.stepCommand("void", "--reason TEXT", "Withdraw a bill or waiver, so that the month can be billed afresh", (*overagedesk.Service).Void),
	}
}

func (p Process) stepCommand(name, extra, short string, settle settlement) *cobra.Command {
	t := p.stepTask(name+" --db DB --period YYYY-MM --account ID --actor NAME "+extra, short)
	t.require("account")
	if name != "paid" {
		t.require("reason")
	}
	steps := []step{t.openExisting, t.adoptSettings}
	// Only a waiver can freeze a month, which the other steps find frozen.
	if name == "waive" {
		steps = append(steps, t.checkPlans)
	}
	return t.runs(append(steps, func(ctx context.Context) error {
		record, err := settle(t.db.Overage, ctx, t.Action)
		if err != nil {
			return err
		}
		if err := t.printRecord(record); err != nil || len(record.Steps) > 1 {
			return err
		}
		return t.db.Settings.NoteZone(ctx)
	})...)
}

func (p Process) reconcileCommand() *cobra.Command {
	t := p.accountTask("reconcile --db DB --period YYYY-MM --account ID", "Ask Twilio for an account's missing costs, without billing")
	t.require("account")
	return t.runs(t.useCarrier, t.openExisting, t.adoptSettings, t.checkPlans, func(ctx context.Context) error {
		month, err := t.db.Overage.Reconcile(ctx, t.Account, t.Month)
		switch {
		case err != nil:
			return err
		case month.Lookups.Skipped:
			return errors.New("set TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN to ask Twilio for costs")
		case !month.Billable():
			return fmt.Errorf("%w: %s", overage.ErrNotBillable, month.Reason)
		}
		t.reportLookups(month.Lookups, month.FallbackCount)
		return cmp.Or(output.One(t.Stdout, t.format, output.Columns[dueRow](), newDueRow(month.Account, month.Statement)), month.Lookups.Failure)
	})
}

// useCarrier sets none without credentials. Half of them is a mistake, which
// would put the fallback charge on a bill that was meant to have real costs.
func (t *task) useCarrier(context.Context) error {
	sid, token := t.Getenv("TWILIO_ACCOUNT_SID"), t.Getenv("TWILIO_AUTH_TOKEN")
	key := twilio.APIKey{SID: t.Getenv("TWILIO_API_KEY_SID"), Secret: t.Getenv("TWILIO_API_KEY_SECRET")}
	if token != "" {
		key = twilio.APIKey{} // It may be the dialers', and unlike the token it reads no subaccount.
	}
	if sid == "" && token == "" {
		return nil
	}
	client, err := twilio.New(twilio.Config{AccountSID: sid, AuthToken: token, APIKey: key, BaseURL: t.TwilioURL})
	if err != nil {
		return fmt.Errorf("TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN: %w", err)
	}
	t.config.Overage.Carrier = client
	return nil
}

func (p Process) reportLookups(lookups overagedesk.Lookups, missing int64) {
	switch {
	case lookups.Skipped:
		p.say("No Twilio credentials (TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN) are set, so the stored costs were used.")
	case lookups.Asked > 0:
		p.say("Asked Twilio for %s and got %d.", count(lookups.Asked, "missing cost"), lookups.Found)
	}
	if lookups.Failed > 0 {
		p.warn("%s failed, the first with: %v", count(lookups.Failed, "look-up"), lookups.Failure)
	}
	if missing > 0 {
		p.warn("the fallback is charged for %s of unknown cost", count(missing, "message"))
	}
}
