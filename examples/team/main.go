// Team bills a plan with seats, an add-on and a negotiated price, on a clock of its own.
package main

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

var (
	staff, owner = accounts.Staff("example"), accounts.User("owner-1")
	number       = decimal.RequireFromString

	team = quota.Plan{
		Name: "team", Title: "Team",
		Features: []quota.Feature{quota.Priced("builds", 100, each("1"))},
		Items: []quota.Item{
			{Name: "seats", Title: "Seats", Price: each("5"), InAdvance: true, Quantity: number("10"), Min: number("1")},
			{Name: "pack", Title: "Build pack", Price: each("20"), InAdvance: true, Raises: quota.Quantities{"builds": number("500")}},
		},
	}
	negotiated = quota.Terms{Features: []quota.Feature{quota.Priced("builds", 100, each("0.60"))}}
)

func each(unit string) rating.Price {
	return rating.Price{Model: rating.ModelPerUnit, Unit: number(unit)}
}

func main() {
	ctx, now := context.Background(), time.Date(2026, time.April, 1, 12, 0, 0, 0, time.UTC)
	store := must(sqlite.Open(ctx, ":memory:"))
	defer func() { _ = store.Close() }()
	client := must(billing.New(store, billing.Config{Now: func() time.Time { return now }, Zone: time.UTC, Logger: slog.New(slog.DiscardHandler)}))

	must(client.Plans.Define(ctx, team))
	must(client.Accounts.Create(ctx, accounts.Account{ID: "acme", Owner: owner.ID}))
	must(client.Subscriptions.Subscribe(ctx, staff, subscriptions.Signup{Account: "acme", Plan: "team", Terms: &negotiated}))
	must(client.Invoices.CloseDue(ctx)) // A server leaves this to client.Run.

	now = now.AddDate(0, 0, 15)
	more := quota.Quantities{"seats": number("15"), "pack": number("1")}
	must(client.Subscriptions.SetQuantities(ctx, owner, subscriptions.QuantityChange{Account: "acme", Quantities: more, InvoiceNow: true}))
	must(client.Subscriptions.Consume(ctx, metering.Event{Account: "acme", Meter: "builds", ID: "batch-1", Quantity: number("700"), Exact: true}))

	now = now.AddDate(0, 0, 15)
	must(client.Invoices.CloseDue(ctx))
	for _, inv := range slices.Backward(must(client.Invoices.List(ctx, staff, invoicing.Filter{}, page.Request{})).Items) {
		fmt.Println(inv.Number, inv.Currency.Format(inv.Total), inv.Currency)
		for _, line := range inv.Lines {
			fmt.Printf("  %-10s  %s to %s  %3s  %5s\n", line.Description, line.Period.First, line.Period.Last, line.Quantity.Decimal, inv.Currency.Format(line.Amount))
		}
	}
}

// must ends the story at its first error, where a server would handle it.
func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
