package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// invoiceRow is an issued invoice as the command prints it.
type invoiceRow struct {
	Number  string `json:"number" column:"text"`
	Account string `json:"account" column:"text"`
	Net     string `json:"net" column:"numeric"`
	Tax     string `json:"tax" column:"numeric"`
	Total   string `json:"total" column:"numeric"`
	// Due is the amount that is left to pay.
	Due string `json:"due" column:"numeric"`
	// Credited is what credit notes took back, and Refundable what is to be paid back.
	Credited   string `json:"credited,omitzero" column:"numeric"`
	Refundable string `json:"refundable,omitzero" column:"numeric"`
	// Void and WrittenOff keep a reader of the JSON from adding up what does not count.
	Void       bool `json:"void,omitzero"`
	WrittenOff bool `json:"written_off,omitzero"`

	id, currency    string
	status          invoice.Status
	issuedAt, dueAt time.Time
}

func newInvoiceRow(inv invoicing.Invoice) invoiceRow {
	money := inv.Currency.Format
	ifAny := func(amount decimal.Decimal) string {
		if amount.IsZero() {
			return ""
		}
		return money(amount)
	}
	return invoiceRow{
		Number: inv.Number, Account: inv.Account, Net: money(inv.Net), Tax: money(inv.Tax), Total: money(inv.Total), Due: money(inv.AmountDue()),
		Credited: ifAny(inv.AmountCredited()), Refundable: ifAny(inv.Refundable()),
		Void: inv.Status == invoice.Void, WrittenOff: inv.Status == invoice.WrittenOff,
		id: inv.ID, currency: string(inv.Currency), status: inv.Status, issuedAt: inv.IssuedAt, dueAt: inv.DueAt,
	}
}

var invoiceColumns = append(output.Columns[invoiceRow](), []output.Column[invoiceRow]{
	{Name: "currency", Value: func(r *invoiceRow) string { return r.currency }},
	{Name: "status", Value: func(r *invoiceRow) string { return string(r.status) }},
	{Name: "due_date", Value: func(r *invoiceRow) string { return r.dueAt.Format(time.DateOnly) }},
}...)

func (p Process) invoicesCommand() *cobra.Command {
	t := p.databaseTask("invoices --db DB [--period YYYY-MM] [--out DIR --as pdf]", "List the issued invoices, and write each as a file")
	var folder string
	var filter invoicing.Filter
	var from, to period.Day
	option.Day.Flag(t.command, &from, "from", "only the invoices issued on or after this day")
	option.Day.Flag(t.command, &to, "to", "only the invoices issued on or before this day")
	t.command.Flags().BoolVar(&filter.Overdue, "overdue", false, "only the open invoices that are past their due date")
	t.command.Flags().BoolVar(&filter.BelowMinimum, "below-minimum", false, "only those on which less is due than a card is charged")
	option.Month.Flag(t.command, &t.Month, "period", "only the invoices that bill some of this month")
	option.Path("DIR").Flag(t.command, &folder, "out", "the folder to write a file for each invoice to")
	option.Kind[string]{Name: "pdf", Parse: parseFileKind}.Flag(t.command, new(string), "as", "the kind of those files (default pdf)")
	t.format = output.JSON
	output.Flag(t.command, &t.format)
	return t.runs(func(context.Context) error {
		if t.given("as") && folder == "" {
			return usagef("--as needs --out, the folder to write to")
		}
		if !to.IsZero() && to.Compare(from) < 0 {
			return usagef("--to lies before --from")
		}
		return nil
	}, t.openExisting, t.adoptSettings, func(ctx context.Context) error {
		zone := t.db.Plans.Rules().Zone
		filter.Window = period.Window{Start: from.Start(zone), End: to.Add(1).Start(zone)}
		rows, err := t.listInvoices(ctx, filter)
		if err == nil && folder != "" {
			err = t.writeInvoices(ctx, rows, folder)
		}
		if err != nil {
			return err
		}
		return output.List(t.Stdout, t.format, invoiceColumns, rows)
	})
}

func parseFileKind(text string) (string, error) {
	if !strings.EqualFold(text, "pdf") {
		return "", errors.New("want pdf")
	}
	return "pdf", nil
}

// listInvoices returns those of the filter and of the month, if one is given, in the order of issue.
func (t *task) listInvoices(ctx context.Context, filter invoicing.Filter) ([]invoiceRow, error) {
	unwanted := func(inv invoicing.Invoice) bool { return inv.Number == "" || !t.Month.IsZero() && !isFor(inv, t.Month) }
	rows, err := paging.All(func(request page.Request) (page.Of[invoiceRow], error) {
		part, err := t.db.Invoices.List(ctx, operator, filter, request)
		part.Items = slices.DeleteFunc(part.Items, unwanted)
		return paging.Map(part, newInvoiceRow), err
	})
	slices.SortFunc(rows, func(a, b invoiceRow) int {
		return cmp.Or(a.issuedAt.Compare(b.issuedAt), cmp.Compare(len(a.Number), len(b.Number)), cmp.Compare(a.Number, b.Number))
	})
	return rows, err
}

// isFor reports whether an invoice bills a day of a month. One that names no
// period is for the month of its date.
func isFor(inv invoicing.Invoice, month period.Month) bool {
	touches := func(d invoice.Dates) bool {
		return !d.First.IsZero() && !month.Before(d.First.Month()) && !d.Last.Month().Before(month)
	}
	if inv.Period.First.IsZero() && period.MonthOf(inv.IssuedAt, inv.IssuedAt.Location()) == month {
		return true
	}
	return touches(inv.Period) || slices.ContainsFunc(inv.Lines, func(line invoice.Line) bool { return line.Kind == invoice.Overage && touches(line.Period) })
}

func (t *task) writeInvoices(ctx context.Context, rows []invoiceRow, folder string) error {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	bar := t.progress("Writing")
	defer bar.finish()
	taken := map[string]bool{}
	for i, row := range rows {
		// A number may hold a slash, and issuers that share a database may share a number.
		name := url.QueryEscape(row.Number)
		if taken[name] {
			name += "-" + row.id
		}
		taken[name] = true
		document, err := t.db.Invoices.PDF(ctx, operator, row.Account, row.id)
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name+".pdf"), document, 0o600)
		}
		if err != nil {
			return fmt.Errorf("invoice %s: %w", row.Number, err)
		}
		bar.show(i+1, len(rows))
	}
	bar.finish()
	t.say("Wrote %s to %s.", count(len(rows), "PDF"), folder)
	return nil
}
