// Subscriptions bills two customers through 2026 on a clock of its own, and
// writes the first invoice as a PDF.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

var (
	staff = accounts.Staff("example")

	pro = quota.Plan{Name: "Pro", BaseFee: decimal.NewFromInt(99), Features: []quota.Feature{
		quota.Priced("API calls", 50_000, rating.Price{Model: rating.ModelPerUnit, Unit: decimal.RequireFromString("0.001")}),
	}}
	starter = quota.Plan{Name: "Starter", BaseFee: decimal.NewFromInt(29)}
)

func main() {
	path := flag.String("pdf", "", "where to write the PDF (default: in a new temporary folder)")
	flag.Parse()
	run(context.Background(), os.Stdout, *path)
}

type shop struct {
	*billing.Client
	now time.Time
	out io.Writer
}

func run(ctx context.Context, out io.Writer, pdfPath string) {
	store := must(sqlite.Open(ctx, ":memory:"))
	defer func() { _ = store.Close() }()

	s := &shop{out: out}
	s.Client = must(billing.New(store, billing.Config{
		Now: func() time.Time { return s.now }, Zone: time.UTC, Logger: slog.New(slog.DiscardHandler),
		Invoices: invoicing.Config{Issuer: invoice.Party{Name: "Example Cloud", Email: "billing@example.com"}},
	}))
	for s.now = time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC); s.now.Year() == 2026; s.now = s.now.AddDate(0, 0, 1) {
		s.liveThroughDay(ctx)
		// A server leaves this to client.Run.
		if report := must(s.Invoices.CloseDue(ctx)); report.Failed > 0 {
			log.Panic("the billing run failed: ", report.Failures)
		}
	}
	s.report(ctx, pdfPath)
}

func (s *shop) liveThroughDay(ctx context.Context) {
	switch s.now.Format("January 2") {
	case "January 1":
		s.subscribe(ctx, accounts.Account{ID: "acme", Name: "Acme Ltd", Owner: "owner-1"}, pro)
	case "January 20":
		must(s.Subscriptions.Consume(ctx, metering.Event{Account: "acme", Meter: "API calls", ID: "batch-1", Quantity: decimal.NewFromInt(55_000), Exact: true}))
	case "March 1":
		s.subscribe(ctx, accounts.Account{ID: "bolt", Name: "Bolt GmbH", Owner: "owner-2"}, starter)
	case "March 7":
		must(s.Subscriptions.Cancel(ctx, staff, "bolt", subscriptions.Now))
	}
}

func (s *shop) subscribe(ctx context.Context, account accounts.Account, plan quota.Plan) {
	must(s.Plans.Define(ctx, plan))
	must(s.Accounts.Create(ctx, account))
	must(s.Subscriptions.Subscribe(ctx, accounts.User(account.Owner), subscriptions.Signup{Account: account.ID, Plan: plan.Name}))
}

func (s *shop) report(ctx context.Context, pdfPath string) {
	all := must(s.Invoices.List(ctx, staff, invoicing.Filter{}, page.Request{})).Items
	var text strings.Builder
	for _, inv := range slices.Backward(all) {
		fmt.Fprintf(&text, "%s  %-9s  %s to %s  %6s %s\n", inv.Number, inv.Customer.Name, inv.Period.First, inv.Period.Last, inv.Currency.Format(inv.Total), inv.Currency)
		if !inv.Total.Equal(pro.BaseFee) {
			text.WriteString(itemize(inv))
		}
	}
	must(fmt.Fprintf(s.out, "%s\nWrote %s\n", &text, must(s.writePDF(ctx, all[len(all)-1], pdfPath))))
}

func itemize(inv invoicing.Invoice) (text string) {
	for _, line := range inv.Lines {
		if line.Usage != nil {
			line.Note = fmt.Sprintf("%s used, %s included", line.Usage.Used, line.Usage.Included)
		}
		text += fmt.Sprintf("    %-9s  %-35s  %6s\n", line.Description, line.Note, inv.Currency.Format(line.Amount))
	}
	return text
}

func (s *shop) writePDF(ctx context.Context, inv invoicing.Invoice, path string) (string, error) {
	if path == "" {
		path = filepath.Join(must(os.MkdirTemp("", "tariffa-invoice-")), inv.Number+".pdf")
	}
	return path, os.WriteFile(path, must(s.Invoices.PDF(ctx, staff, inv.Account, inv.ID)), 0o600)
}

// must ends the story at its first error, where a server would handle it.
func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
