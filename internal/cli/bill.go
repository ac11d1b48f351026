package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/overage"
)

// biller is a task that bills a run, or with an account one row of it.
type biller struct {
	*task
	run                       overagedesk.Run
	all, invoice, nextInvoice bool
}

func (p Process) billCommand() *cobra.Command {
	b := &biller{task: p.stepTask("bill --db DB --period YYYY-MM (--account ID | --all) [--invoice] --actor NAME",
		"Bill a closed month to one account or to all, once")}
	b.command.Long = "Bill a closed month to one account or to all, once. With TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN set,\n" +
		"it first asks Twilio for the costs that are missing."
	option.Amount.Flag(b.command, &b.run.Confirmed, "confirm", "refuse to bill any amount but this one; with --all, the worklist's total")
	flags := b.command.Flags()
	flags.BoolVar(&b.all, "all", false, "bill every account on the worklist")
	flags.BoolVar(&b.invoice, "invoice", false, "issue a numbered, taxed invoice")
	flags.BoolVar(&b.nextInvoice, "next-invoice", false, "put the amount on the subscription's next invoice, if one is to come")
	flags.BoolVar(&b.run.HoldFallback, "hold-fallback", false, "with --all, hold back the accounts that have fallback charges")
	flags.BoolVar(&b.run.HoldNegativeMargin, "hold-negative-margin", false, "with --all, hold back the accounts that would be billed below cost")
	return b.runs(b.resolve, b.useCarrier, b.openExisting, b.adoptSettings, b.checkPlans, b.bill)
}

func (b *biller) resolve(context.Context) error {
	b.run.Month, b.run.Actor = b.Month, b.Actor
	switch {
	case b.all == (b.Account != ""):
		return usagef("give either --account or --all")
	case !b.all && (b.run.HoldFallback || b.run.HoldNegativeMargin):
		return usagef("only --all can hold accounts back")
	case b.invoice && b.nextInvoice:
		return usagef("give either --invoice or --next-invoice")
	case b.invoice:
		b.run.Via = overage.ViaInvoice
	case b.nextInvoice:
		b.run.Via = overage.ViaNextInvoice
	}
	if b.Reason != "" || b.Reference != "" {
		b.warn("a bill keeps no --reason or --ref; paid, waive and void do")
	}
	return nil
}

func (b *biller) bill(ctx context.Context) error {
	if b.run.Via.Invoiced() && b.config.Invoices.Issuer.Name == "" {
		b.warn("no issuer is stored, so invoices do not name your company: see 'tariffa settings'")
	}
	if b.all {
		return b.billAll(ctx)
	}
	billed, err := b.db.Overage.Bill(ctx, overagedesk.Bill{Account: b.Account, Month: b.Month, Actor: b.Actor, Confirmed: b.run.Confirmed, Via: b.run.Via})
	if err != nil {
		return err
	}
	b.reportLookups(billed.Lookups, billed.FallbackCount)
	b.warnOfLosses([]overagedesk.Row{{Account: billed.Account, Statement: billed.Statement}})
	if err := b.printRecord(billed.Record); err != nil {
		return err
	}
	return b.db.Settings.NoteZone(ctx)
}

func (b *biller) billAll(ctx context.Context) error {
	bar := b.progress("Billing")
	b.run.Progress = bar.show
	report, stopped := b.db.Overage.BillAll(ctx, b.run)
	bar.finish()
	if stopped != nil && len(report.Billed) == 0 {
		return stopped
	}
	if err := errors.Join(stopped, b.printRun(report)); err != nil {
		return err
	}
	if err := b.db.Settings.NoteZone(ctx); err != nil || len(report.Failed) == 0 {
		return err
	}
	return fmt.Errorf("%s could not be billed: mend the cause and repeat the command, which bills nothing twice", count(len(report.Failed), "account"))
}

var holdReasons = map[overagedesk.HoldReason]string{
	overagedesk.HeldFallback:       "it has fallback charges",
	overagedesk.HeldNegativeMargin: "its margin is negative",
	overagedesk.HeldLookupFailed:   "Twilio did not answer for some of its costs",
}

func (b *biller) printRun(report overagedesk.RunReport) error {
	rows, billed, fallbacks := make([]recordRow, len(report.Billed)), make([]overagedesk.Row, len(report.Billed)), int64(0)
	for i, record := range report.Billed {
		rows[i], billed[i] = newRecordRow(record), overagedesk.Row{Account: record.Account, Statement: record.Statement}
		fallbacks += record.FallbackCount
	}
	err := output.List(b.Stdout, b.format, columnsFor(b.run.Via), rows)
	b.reportLookups(overagedesk.Lookups{Skipped: b.config.Overage.Carrier == nil && fallbacks > 0}, fallbacks)
	b.warnOfLosses(billed)
	for _, held := range report.Held {
		b.warn("account %s is held back with %s %s: %s", held.Account, report.Currency.Format(held.Amount), report.Currency, holdReasons[held.Reason])
	}
	for _, failure := range report.Failed {
		b.say("account %s failed: %s", failure.Account, failure.Message)
	}
	b.say("Billed %s to %s, before any tax.", report.Currency.Format(report.Total)+" "+string(report.Currency), count(len(billed), "account"))
	return err
}

// correctionRow is the change that was billed or credited.
type correctionRow struct {
	Account  string `json:"account" column:"text"`
	Period   string `json:"period" column:"text"`
	Amount   string `json:"amount" column:"numeric"`
	Currency string `json:"currency" column:"text"`
	Invoice  string `json:"invoice,omitzero" column:"text"`
}

func (p Process) correctCommand() *cobra.Command {
	t := p.accountTask("correct --db DB --period YYYY-MM --account ID --actor NAME", "Invoice or credit what has changed since a month was paid")
	var c overagedesk.Correction
	t.addActorFlag()
	t.require("account")
	option.Signed.Flag(t.command, &c.Confirmed, "confirm", "refuse any difference but this one")
	t.command.Flags().BoolVar(&c.Refund, "refund", false, "also record that a credit was paid back")
	return t.runs(t.openExisting, t.adoptSettings, func(ctx context.Context) error {
		c.Account, c.Month, c.Actor = t.Account, t.Month, t.Actor
		record, err := t.db.Overage.Correct(ctx, c)
		if err != nil {
			return err
		}
		last := record.Corrections[len(record.Corrections)-1]
		return output.One(t.Stdout, t.format, output.Columns[correctionRow](),
			correctionRow{record.Account, record.Month.String(), record.Currency.Format(last.Charged), string(record.Currency), last.Invoice.Number})
	})
}
