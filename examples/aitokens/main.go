// Aitokens prices tokens by model and direction, and pays for them from a plan's
// monthly credits. It runs on a throw-away SQLite file and needs no credentials.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

func perMillion(price int64, matches ...rating.Match) rating.Price {
	return rating.Price{Model: rating.ModelPerUnit, Unit: decimal.New(price, -6), Matches: matches}
}

// The match that names most of an event's properties wins, and the default is 1.
var pro = quota.Plan{
	Name: "pro", BaseFee: decimal.NewFromInt(20),
	Credits: quota.Credits{Amount: decimal.NewFromInt(25), Rollover: decimal.NewFromInt(5)},
	Features: []quota.Feature{quota.Prepaid("tokens", perMillion(1,
		rating.Match{Where: rating.PropertiesOf(map[string]string{"model": "small", "direction": "output"}), Price: perMillion(4)},
		rating.Match{Where: rating.PropertiesOf(map[string]string{"model": "large"}), Price: perMillion(5)},
		rating.Match{Where: rating.PropertiesOf(map[string]string{"model": "large", "direction": "output"}), Price: perMillion(25)},
	))},
}

func main() {
	ctx, now := context.Background(), time.Date(2026, time.March, 1, 9, 0, 0, 0, time.UTC)
	store := must(sqlite.Open(ctx, ":memory:"))
	defer func() { _ = store.Close() }()
	client := must(billing.New(store, billing.Config{Now: func() time.Time { return now }}))

	must(client.Plans.Define(ctx, pro))
	must(client.Accounts.Create(ctx, accounts.Account{ID: "acme", Owner: "ada"}))
	must(client.Subscriptions.Subscribe(ctx, accounts.User("ada"), subscriptions.Signup{Account: "acme", Plan: "pro"}))
	fmt.Println("March begins with", must(client.Wallets.Balance(ctx, "acme")).Available.StringFixed(2))
	charge(ctx, client, "request-1", "small", "input", 2_000_000)
	charge(ctx, client, "request-2", "small", "output", 500_000)
	charge(ctx, client, "request-3", "large", "input", 1_000_000)
	charge(ctx, client, "request-4", "large", "output", 300_000)

	now = now.AddDate(0, 1, 0) // The new credits wait for no job.
	fmt.Println("April begins with", must(client.Wallets.Balance(ctx, "acme")).Available.StringFixed(2))
	charge(ctx, client, "request-5", "large", "output", 1_000_000)
	charge(ctx, client, "request-6", "large", "output", 400_000)
}

// charge names no amount, so the account's plan prices the tokens.
func charge(ctx context.Context, client *billing.Client, request, model, direction string, tokens int64) {
	m, err := client.Wallets.Charge(ctx, wallets.Charge{Account: "acme", Key: request, RequirePrice: true, Usage: wallets.Usage{
		Meter: "tokens", Quantity: decimal.NewFromInt(tokens), Exact: true,
		Properties: rating.PropertiesOf(map[string]string{"model": model, "direction": direction}),
	}})
	fmt.Printf("%9d %s %-6s ", tokens, model, direction)
	if short, refused := errors.AsType[*ledger.FundsError](err); refused {
		fmt.Printf("are refused: they cost %s, and %s is left\n", short.Needed.StringFixed(2), short.Available.StringFixed(2))
		return
	}
	fmt.Printf("cost %5s, and leave %5s\n", must(m, err).Amount.Neg().StringFixed(2), m.After.StringFixed(2))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
