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
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/ledger"
)

// Store is a billing.Store that can join a transaction of its host.
type Store interface {
	billing.Store
	DB() *sql.DB
	Tx(tx *sql.Tx) billing.Store
}

// Opener returns a store on a new, empty database that lasts until t ends.
type Opener func(t *testing.T) Store

// run runs a case on a database of its own.
func (open Opener) run(t *testing.T, name string, test func(*testing.T, Store)) {
	t.Run(name, func(t *testing.T) { test(t, open(t)) })
}

var staff = accounts.Staff("support")

// Run runs the whole suite.
func Run(t *testing.T, open Opener) {
	t.Run("Ledger", open.testLedger)
	t.Run("Jobs", open.testJobs)
	t.Run("Settings", open.testSettings)
	t.Run("Plans", open.testPlans)
	t.Run("Usage", open.testUsage)
	t.Run("Overage", open.testOverage)
	t.Run("Accounts", open.testAccounts)
	t.Run("Wallets", open.testWallets)
	t.Run("Funding", open.testFunding)
	t.Run("Subscriptions", open.testSubscriptions)
	t.Run("Invoices", open.testInvoices)
	t.Run("PriceLists", open.testPriceLists)
	t.Run("Numbers", open.testNumbers)
	t.Run("SMS", open.testSMS)
	t.Run("Voice", open.testVoice)
}

func newClient(t *testing.T, store billing.Store, config billing.Config) *billing.Client {
	t.Helper()
	return try(billing.New(store, config)).must(t)
}

// begin starts a transaction of the host, which is rolled back if the test leaves it open.
func begin(t *testing.T, store Store) *sql.Tx {
	t.Helper()
	tx := try(store.DB().BeginTx(t.Context(), nil)).must(t)
	t.Cleanup(func() { _ = tx.Rollback() })
	return tx
}

// race calls fn from n goroutines at once, and returns the results of those that succeed.
// It fails the test on any other error than refusal, which may be nil.
func race[T any](t *testing.T, n int, refusal error, fn func(i int) (T, error)) (won []T) {
	t.Helper()
	outcomes, start := make([]outcome[T], n), make(chan struct{})
	var callers sync.WaitGroup
	for i := range n {
		callers.Go(func() {
			<-start
			outcomes[i] = try(fn(i))
		})
	}
	close(start)
	callers.Wait()
	for _, o := range outcomes {
		if o.err == nil || !errors.Is(o.err, refusal) {
			won = append(won, o.must(t))
		}
	}
	return won
}

// tally counts how often each value occurs.
func tally[T comparable](values []T) map[T]int {
	counts := map[T]int{}
	for _, value := range values {
		counts[value]++
	}
	return counts
}

// wantRevised returns a check that the book has a new revision each time that it is made.
func wantRevised(t *testing.T, store Store, id ledger.BookID) func() int64 {
	seen := map[int64]bool{try(newLedger(store).Book(t.Context(), id)).must(t).Revision: true}
	return func() int64 {
		t.Helper()
		revision := try(newLedger(store).Book(t.Context(), id)).must(t).Revision
		if seen[revision] {
			t.Fatalf("the book is at revision %d again", revision)
		}
		seen[revision] = true
		return revision
	}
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
