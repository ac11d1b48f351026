// Quickstart records a month of messages, prints who is above their quota, invoices
// them, records a payment and shows the ledger. It runs on a throw-away SQLite file
// and needs no credentials.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

var july = period.NewMonth(2026, time.July)

func main() {
	ctx := context.Background()
	store := must(sqlite.Open(ctx, ":memory:"))
	defer func() { _ = store.Close() }()

	// Only a closed month can be billed, so this clock stands in August.
	client := must(billing.New(store, billing.Config{
		Now:     func() time.Time { return time.Date(2026, time.August, 3, 9, 0, 0, 0, time.UTC) },
		Overage: overagedesk.Config{Via: overage.ViaInvoice},
		Invoices: invoicing.Config{
			Issuer: invoice.Party{Name: "Sample Texting Co."},
			Tax:    invoice.Tax{Rates: []invoice.TaxRate{{Name: "VAT", Percent: decimal.NewFromInt(22)}}},
		},
	}))
	for _, step := range []func(context.Context, *billing.Client){recordUsage, showWorklist, billAndCollect, showLedger, showInvoices} {
		step(ctx, client)
	}
}

func recordUsage(ctx context.Context, client *billing.Client) {
	starter := quota.Plan{Name: "starter", Features: []quota.Feature{quota.Soft("sms", 100)}}
	var events []metering.Event
	for account, sent := range map[string]int{"acme": 104, "bolt": 130, "cora": 80} {
		must(client.Accounts.Create(ctx, accounts.Account{ID: account, Owner: account + "-owner"}))
		check(client.Plans.Assign(ctx, plans.Assignment{Account: account, Month: july, Plan: starter}))
		for i := range sent {
			event := metering.Event{
				Account: account, Meter: "sms", ID: fmt.Sprint("SM", i),
				At: time.Date(2026, time.July, 1, 4*i, 0, 0, 0, time.UTC),
			}
			// The carrier has not priced the last message yet.
			if i < sent-1 {
				event.Cost = decimal.RequireFromString("0.35")
			}
			events = append(events, event)
		}
	}
	recorded := must(client.Usage.Record(ctx, events...))
	fmt.Printf("Recorded %d messages of 3 accounts.\n", recorded.New)
}

func showWorklist(ctx context.Context, client *billing.Client) {
	list := must(client.Overage.Worklist(ctx, july))
	const columns = "%-8v %5v %6v %8v %9v %6v %7v %6v\n"
	money := list.Currency.Format
	fmt.Printf("\nWorklist for %s, in %s\n", list.Month, list.Currency)
	fmt.Printf(columns, "account", "sent", "quota", "overage", "fallback", "cost", "margin", "due")
	for _, r := range list.Rows {
		fmt.Printf(columns, r.Account, r.Used, r.Quota, r.Overage, r.FallbackCount, money(r.RealCost), money(r.Margin), money(r.Amount))
	}
}

func billAndCollect(ctx context.Context, client *billing.Client) {
	fmt.Println()
	for _, attempt := range []string{"The first run", "A second run"} {
		report := must(client.Overage.BillAll(ctx, overagedesk.Run{Month: july, Actor: "ada"}))
		fmt.Printf("%s invoices %d accounts, for %s %s before tax.\n", attempt, len(report.Billed), report.Currency.Format(report.Total), report.Currency)
	}
	// With a payment provider and a saved card, the invoice would be collected by itself.
	must(client.Overage.MarkPaid(ctx, overagedesk.Action{Account: "acme", Month: july, Actor: "bo", Reference: "wire-1042"}))
}

func showLedger(ctx context.Context, client *billing.Client) {
	book := ledger.BookID{Account: "acme", Currency: rating.USD}
	fmt.Println("\nLedger of acme")
	for entry, err := range client.Ledger.Entries(ctx, ledger.EntryQuery{Book: book}) {
		check(err)
		fmt.Printf("%d %s by %s\n", entry.Seq, entry.Kind, entry.Actor)
		for _, leg := range entry.Legs {
			fmt.Printf("    %-10s %6s\n", leg.Bucket, book.Currency.Format(leg.Amount))
		}
	}
	verified := must(client.Ledger.Verify(ctx, book))
	fmt.Printf("The book verifies, and acme owes %s.\n", book.Currency.Format(verified.Balances.Receivable))
}

func showInvoices(ctx context.Context, client *billing.Client) {
	list := must(client.Invoices.List(ctx, accounts.Staff("ada"), invoicing.Filter{}, page.Request{}))
	fmt.Println("\nInvoices, the latest first")
	for _, inv := range list.Items {
		fmt.Printf("%s to %s: %s with tax, %s\n", inv.Number, inv.Account, inv.Currency.Format(inv.Total), inv.Status)
	}
}

// must ends the story at its first error, where a server would handle it.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}
