// Command prepaid follows one wallet through a top-up, a charge, an auto top-up
// and a refund. It runs offline: stripe-go talks to a stand-in on loopback.
package main

import (
	"context"
	"fmt"
	"log"
	"net/http"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

const account = "acme"

var owner = accounts.User("ada")

func main() {
	ctx := context.Background()
	store := must(sqlite.Open(ctx, ":memory:"))
	defer func() { _ = store.Close() }()
	stripe := must(stripetest.Start(stripetest.Config{}))
	defer stripe.Close()

	// In production, Payments comes from stripe.New and the webhook from its Webhook method.
	client := must(billing.New(store, billing.Config{Payments: stripe.Client()}))
	webhook := must(stripe.Webhook(client.Funding))
	must(client.Accounts.Create(ctx, accounts.Account{ID: account, Owner: owner.ID}))
	play(ctx, client, stripe, webhook)
}

func play(ctx context.Context, client *billing.Client, stripe *stripetest.Server, webhook http.Handler) {
	tell := func(what string) {
		check(stripe.DeliverAll(webhook))
		balance := must(client.Wallets.Balance(ctx, account))
		fmt.Printf("%-42s balance %6s %s\n", what, balance.Currency.Format(balance.Total), balance.Currency)
	}
	topUp := must(client.Funding.StartTopUp(ctx, owner, funding.TopUpRequest{
		Account: account, Amount: decimal.NewFromInt(20), SuccessURL: "https://example.com/billing",
	}))
	// A real customer would be sent to topUp.URL, and pay there.
	must(stripe.CompleteCheckout(stripe.Checkouts()[0].ID, stripetest.Completion{}))
	tell("Top up 20.00 through Checkout")

	must(client.Wallets.Charge(ctx, wallets.Charge{Account: account, Key: "sms-1", Amount: decimal.RequireFromString("0.009")}))
	tell("Charge one SMS at 0.009")

	must(client.Funding.SetAutoTopUp(ctx, owner, funding.AutoTopUpChange{Account: account, Enabled: true}))
	must(client.Jobs.RunDue(ctx)) // A server leaves this to client.Run.
	tell("Switch on auto top-up: 50.00 below 10.00")

	must(client.Wallets.Charge(ctx, wallets.Charge{Account: account, Key: "campaign-1", Amount: decimal.NewFromInt(12)}))
	tell("Charge a campaign at 12.00")

	must(client.Jobs.RunDue(ctx))
	tell("Auto top-up charges the saved card")

	must(client.Funding.Refund(ctx, accounts.Staff("support"), funding.RefundRequest{
		Account: account, TopUp: topUp.ID, Key: "ticket-1", Amount: decimal.NewNullDecimal(decimal.NewFromInt(5)), Reason: "Bought too much",
	}))
	tell("Refund 5.00 of the first top-up")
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
