// Package storagetest is the suite that any store must pass. Run it to check a
// database, driver or proxy that Tariffa was not tested with.
package storagetest

import (
	"database/sql"
	"errors"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
)

// Store is a billing.Store that can join a transaction of its host.
type Store interface {
	billing.Store
	DB() *sql.DB
	Tx(tx *sql.Tx) billing.Store
}

// Opener returns a store on a new, empty database that lasts until t ends.
type Opener func(t *testing.T) Store

// Run runs the whole suite.
func Run(t *testing.T, open Opener) {
	topics := []struct {
		name string
		run  func(*testing.T, Opener)
	}{
		{"Ledger", testLedger},
		{"Jobs", testJobs},
		{"Settings", testSettings},
		{"Plans", testPlans},
		{"Usage", testUsage},
		{"Overage", testOverage},
		{"Accounts", testAccounts},
		{"Wallets", testWallets},
		{"Funding", testFunding},
		{"Subscriptions", testSubscriptions},
		{"Invoices", testInvoices},
		{"PriceLists", testPriceLists},
		{"Numbers", testNumbers},
		{"SMS", testSMS},
		{"Voice", testVoice},
	}
	for _, topic := range topics {
		t.Run(topic.name, func(t *testing.T) { topic.run(t, open) })
	}
}

func newClient(t *testing.T, store billing.Store, config billing.Config) *billing.Client {
	t.Helper()
	client, err := billing.New(store, config)
	must(t, err)
	return client
}

// begin starts a transaction of the host, which is rolled back if the test leaves it open.
func begin(t *testing.T, store Store) *sql.Tx {
	t.Helper()
	tx, err := store.DB().BeginTx(t.Context(), nil)
	must(t, err)
	t.Cleanup(func() { _ = tx.Rollback() })
	return tx
}

// together calls fn from n goroutines at once, and returns their errors in order.
func together(n int, fn func(i int) error) []error {
	errs := make([]error, n)
	start := make(chan struct{})
	var callers sync.WaitGroup
	for i := range n {
		callers.Go(func() {
			<-start
			errs[i] = fn(i)
		})
	}
	close(start)
	callers.Wait()
	return errs
}

// successes counts the nil errors, and fails the test on any other than refusal.
func successes(t *testing.T, errs []error, refusal error) int {
	t.Helper()
	n := 0
	for _, err := range errs {
		if err == nil {
			n++
		} else if !errors.Is(err, refusal) {
			t.Fatalf("got %v, want success or %v", err, refusal)
		}
	}
	return n
}

func amount(text string) decimal.Decimal { return decimal.RequireFromString(text) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// outcome is what a call returned.
type outcome[T any] struct {
	value T
	err   error
}

func try[T any](value T, err error) outcome[T] { return outcome[T]{value, err} }

// must returns the value, or fails the test with the error.
func (o outcome[T]) must(t *testing.T) T {
	t.Helper()
	must(t, o.err)
	return o.value
}

// lookUp is try for a call that may find nothing, which gives nil.
func lookUp[T any](value T, found bool, err error) outcome[*T] {
	if !found {
		return outcome[*T]{nil, err}
	}
	return outcome[*T]{&value, err}
}

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func equal[T any](t *testing.T, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, append(options, cmpopts.EquateEmpty())...); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}
