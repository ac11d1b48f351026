package main

import (
	"context"
	"database/sql"
	"math/rand/v2"
	"strconv"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

var (
	smsPrice    = decimal.New(9, -3)
	walletFunds = decimal.New(1, 6)
	// smsTiers has one price in both tiers, so that the balances are easy to check.
	smsTiers = rating.Price{Model: rating.ModelGraduated, Tiers: []rating.Tier{
		{UpTo: decimal.NewNullDecimal(decimal.New(1000, 0)), Unit: smsPrice}, {Unit: smsPrice},
	}}
	limited = quota.Plan{Name: "limited", Features: []quota.Feature{quota.Hard("api", 1e9)}}
)

// work is what one call does.
type work int

const (
	plainCharge work = iota
	usageCharge      // a member's, with an event, a tier counter and a spend counter
	hostTxCharge
	holdAndCapture
	consume
	record
	readBalance
)

func (w work) do(ctx context.Context, s store, client *billing.Client, account, key string) {
	charge := wallets.Charge{Account: account, Key: key, Amount: smsPrice}
	event := metering.Event{Account: account, Meter: "api", ID: key, At: time.Now()}
	switch w {
	case plainCharge:
		abort.Must(client.Wallets.Charge(ctx, charge))
	case usageCharge:
		abort.Must(client.Wallets.Charge(ctx, wallets.Charge{Account: account, Key: key, Member: "owner", Price: &smsTiers, Usage: wallets.Usage{Meter: "sms"}}))
	case hostTxCharge:
		transact(ctx, s, func(tx *sql.Tx) { abort.Must(client.With(s.Tx(tx)).Wallets.Charge(ctx, charge)) })
	case holdAndCapture:
		abort.Must(client.Wallets.Hold(ctx, wallets.Hold{Account: account, Key: key, Amount: smsPrice}))
		abort.Must(client.Wallets.Capture(ctx, wallets.Charge{Account: account, Hold: key, Amount: smsPrice}))
	case consume:
		abort.Must(client.Subscriptions.Consume(ctx, event))
	case readBalance:
		abort.Must(client.Wallets.Balance(ctx, account))
	case record:
		abort.Must(client.Usage.Record(ctx, event))
	}
}

// charging compares calls on random accounts with one bare INSERT per commit.
type charging struct {
	Work             work
	Callers, Wallets int
	// Clients have pools and caches of their own. They share the callers, each in a process
	// of its own, unless there is only one caller, who then takes any of them.
	Clients int
}

func accountName(n int) string { return "account-" + strconv.Itoa(n) }

func (c charging) on(e engine) measurement {
	return func(ctx context.Context, r *rig) result {
		c.Wallets, c.Clients = r.sized(c.Wallets), max(c.Clients, 1)
		s, client := r.funded(ctx, e, billing.Config{}, c.Wallets)
		for n := 0; c.Work == consume && n < c.Wallets; n++ {
			abort.If(client.Plans.Assign(ctx, plans.Assignment{Account: accountName(n), Plan: limited}))
		}
		var next round
		if c.Clients > 1 && c.Callers > 1 {
			next = r.fleet(ctx, c)
		} else {
			next = c.inProcess(ctx, r, "order-")
		}
		var calls int64
		ours := func(ctx context.Context) result {
			measured := next(ctx)
			calls += measured.calls
			return measured
		}
		bare := bareInserts(ctx, s, c.Callers, c.Wallets)
		// Each side first opens its connections, and meets the wallets if they are few.
		for calls < int64(3*c.Clients*min(c.Wallets, verifiedBooks)) {
			ours(ctx)
		}
		bare.lasting(r.round)(ctx)
		measured := compare(ctx, ours, bare.lasting(r.round))
		c.verify(ctx, s, client, calls)
		wantRows(ctx, s, "bare", bare.calls.Load())
		return measured
	}
}

// inProcess returns a round on the rig's latest database, whose keys begin with prefix.
func (c charging) inProcess(ctx context.Context, r *rig, prefix string) round {
	stores, clients := make([]store, c.Clients), make([]*billing.Client, c.Clients)
	for i := range stores {
		stores[i] = r.open(ctx, r.address)
		clients[i] = abort.Must(billing.New(stores[i], billing.Config{}))
	}
	callers := &load{callers: c.Callers, op: func(ctx context.Context, n int) {
		i := rand.IntN(len(clients))
		c.Work.do(ctx, stores[i], clients[i], accountName(rand.IntN(c.Wallets)), prefix+strconv.Itoa(n))
	}}
	return callers.lasting(r.round)
}

// verifiedBooks bounds the time that a case takes to check itself. The sum is of all books.
const verifiedBooks = 1000

func (c charging) verify(ctx context.Context, s store, client *billing.Client, calls int64) {
	if c.Work == usageCharge || c.Work >= consume {
		wantRows(ctx, s, "tariffa_usage", calls)
	}
	if c.Work >= consume {
		calls = 0
	}
	spent, books := decimal.Zero, 0
	for book, err := range client.Ledger.Books(ctx) {
		if books++; books <= verifiedBooks {
			abort.Must(client.Ledger.Verify(ctx, book.ID))
		}
		spent = spent.Add(walletFunds.Sub(abort.Must(book, err).Available()))
	}
	if want := smsPrice.Mul(decimal.NewFromInt(calls)); !spent.Equal(want) {
		abort.With("the wallets paid %s, want %s", spent, want)
	}
	wantRows(ctx, s, "tariffa_entries WHERE kind = 'charge'", calls)
}

// funded is fresh, with accounts that each have walletFunds.
func (r *rig) funded(ctx context.Context, on engine, config billing.Config, count int) (store, *billing.Client) {
	s, client := r.fresh(ctx, on, config)
	create := &load{callers: 32, op: func(ctx context.Context, n int) {
		abort.Must(client.Accounts.Create(ctx, accounts.Account{ID: accountName(n), Owner: "owner"}))
		abort.Must(client.Wallets.RecordPayment(ctx, wallets.Payment{Account: accountName(n), Key: "1", Kind: wallets.KindTopUp, Cash: walletFunds}))
	}}
	create.times(count)(ctx)
	return s, client
}

func bareInserts(ctx context.Context, s store, callers, wallets int) *load {
	abort.Must(s.DB().ExecContext(ctx, `CREATE TABLE bare (id BIGINT PRIMARY KEY, account TEXT, amount NUMERIC)`))
	var writer sync.Mutex
	return &load{callers: callers, op: func(ctx context.Context, n int) {
		if isSQLite(s) { // taking turns is quicker than SQLite's own polling for its lock
			writer.Lock()
			defer writer.Unlock()
		}
		abort.Must(s.DB().ExecContext(ctx, `INSERT INTO bare VALUES ($1, $2, $3)`, n, accountName(n%wallets), "0.009"))
	}}
}
