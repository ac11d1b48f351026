package postgres_test

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/ledger"
)

var disturbedFor = flag.Duration("citus.load", 0, "keep up the load for so long and allow errors, while you stop, add or rebalance workers")

// request is a charge of 1, a hold of 2 with its capture of 1, an event, or an invoice of 1.
type request struct {
	kind         int
	account, key string
	acknowledged bool
}

const (
	aCharge = iota
	aCapture
	anEvent
	anInvoice
	requestKinds
)

var eventTime = time.Now()

// send reports whether the request had been stored before.
func (r request) send(ctx context.Context, c *billing.Client) (known bool, err error) {
	one := decimal.New(1, 0)
	switch r.kind {
	case aCharge:
		receipt, err := c.Wallets.Charge(ctx, wallets.Charge{Account: r.account, Key: r.key, Amount: one})
		return receipt.Replayed, err
	case aCapture:
		if _, err := c.Wallets.Hold(ctx, wallets.Hold{Account: r.account, Key: r.key, Amount: decimal.New(2, 0), For: time.Hour}); err != nil {
			return false, err
		}
		receipt, err := c.Wallets.Capture(ctx, wallets.Charge{Account: r.account, Key: r.key, Hold: r.key, Amount: one})
		return receipt.Replayed, err
	case anEvent:
		recorded, err := c.Usage.Record(ctx, metering.Event{Account: r.account, Meter: "sms", ID: r.key, At: eventTime})
		return recorded.Repeated == 1, err
	}
	asked := time.Now().Truncate(time.Microsecond)
	issued, err := c.Invoices.Adjust(ctx, staff, invoicing.Adjustment{Account: r.account, Key: r.key, Amount: one, Reason: "Postage"})
	return issued.CreatedAt.Before(asked), err
}

// loadUntil sends requests from eight callers on two clients.
func loadUntil(t *testing.T, address string, names []string, disturb func()) []request {
	running, stop := context.WithCancel(t.Context())
	defer stop()
	clients := []*billing.Client{testdb.Open(t, address).Client(t, billing.Config{}), testdb.Open(t, address).Client(t, billing.Config{})}
	sent := make([][]request, 8)
	var callers sync.WaitGroup
	for caller := range sent {
		callers.Go(func() {
			for n := 0; n < requestKinds || running.Err() == nil; n++ {
				r := request{kind: n % requestKinds, account: names[(n*5+caller)%len(names)], key: fmt.Sprint(caller, "-", n)}
				_, err := r.send(t.Context(), clients[caller%len(clients)])
				if err != nil && *disturbedFor == 0 {
					t.Error(err)
				}
				if r.acknowledged = err == nil; err != nil {
					time.Sleep(100 * time.Millisecond)
				}
				sent[caller] = append(sent[caller], r)
			}
		})
	}
	disturb()
	stop()
	callers.Wait()
	return slices.Concat(sent...)
}

// By default this moves a shard under the load, which must fail no request.
func TestCitusLosesNothingThatItAcknowledged(t *testing.T) {
	db, ctx := testdb.Citus(t), t.Context()
	names := fund(t, db.Client(t, billing.Config{}), 13)
	requests := loadUntil(t, db.Address, names, func() {
		t.Log("the load has begun")
		if time.Sleep(*disturbedFor); *disturbedFor == 0 {
			if err := moveShard(ctx, db.DB(), names[0]); err != nil {
				t.Error(err)
			}
		}
	})

	// Whatever failed is sent again, so in the end each request has happened once.
	db = testdb.Open(t, db.Address)
	client := db.Client(t, billing.Config{})
	spent, invoiced := map[string]int64{}, map[string]int64{}
	var failures, events, invoices int
	for _, r := range requests {
		known, err := r.send(ctx, client)
		must(t, err)
		if !r.acknowledged {
			failures++
		} else if !known {
			t.Errorf("%+v was lost", r)
		}
		switch r.kind {
		case anEvent:
			events++
		case anInvoice:
			invoiced[r.account]++
			invoices++
		default:
			spent[r.account]++
		}
	}
	for _, name := range names {
		book, err := client.Ledger.Verify(ctx, ledger.BookID{Account: name, Currency: "USD"})
		must(t, err)
		if got, want := fmt.Sprint(book.Available(), book.Balances.Receivable), fmt.Sprint(1_000_000-spent[name], invoiced[name]); got != want {
			t.Errorf("%s has and owes %s, want %s", name, got, want)
		}
	}
	got := column(t, db.DB(), `SELECT concat_ws(' ', (SELECT count(*) FROM tariffa_usage),
		(SELECT count(DISTINCT number) FROM tariffa_invoices), (SELECT sum(taken) FROM tariffa_document_numbers))`)[0]
	if want := fmt.Sprint(events, invoices, invoices); got != want {
		t.Errorf("events, invoices and numbers taken are %s, want %s", got, want)
	}
	wantAppendOnly(t, db.DB())
	t.Logf("%d requests were acknowledged, and %d failed", len(requests)-failures, failures)
}
