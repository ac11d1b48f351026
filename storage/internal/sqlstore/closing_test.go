package sqlstore_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

var staff = accounts.Staff("grace")

// restart empties the caches of a process.
func (s shop) restart(p process, clock *testenv.Clock) process {
	var err error
	p.Client, err = billing.New(p.store, billing.Config{Now: clock.Now})
	s.must(err)
	return p
}

// subscribers returns a process whose accounts have been on a fee and a meter for a day.
func (s shop) subscribers(names ...string) (process, *testenv.Clock) {
	clock, ctx := testenv.NewClock(time.Date(2026, time.January, 2, 0, 0, 0, 0, time.UTC)), s.t.Context()
	p := s.restart(s.process(), clock)
	calls := quota.Priced("calls", 0, rating.Price{Model: rating.ModelPerUnit, Unit: decimal.New(1, 0)})
	_, err := p.Plans.Define(ctx, quota.Plan{Name: "pro", BaseFee: decimal.New(99, 0), Features: []quota.Feature{calls}})
	s.must(err)
	for _, name := range names {
		s.fund(name, 1)
		_, err = p.Subscriptions.Subscribe(ctx, staff, subscriptions.Signup{Account: name, Plan: "pro"})
		s.must(err)
	}
	clock.Advance(24 * time.Hour)
	_, err = p.Invoices.CloseDue(ctx)
	s.must(err)
	return p, clock
}

func TestRoundTripsOfAClose(t *testing.T) {
	s := newShop(t)
	p, clock := s.subscribers("a")
	var got []int64
	for range 6 {
		clock.Advance(31 * 24 * time.Hour)
		p = s.restart(p, clock)
		before := p.wire.writes.Load()
		report, err := p.Invoices.CloseDue(t.Context())
		if s.must(err); report.Issued != 1 {
			t.Fatalf("the run reports %+v", report)
		}
		const ofTheRun = 2 // a page of due accounts, and an empty one
		got = append(got, p.wire.writes.Load()-before-ofTheRun)
	}
	// BEGIN and COMMIT are among them. Each period of the last 90 days adds one, which looks for late usage.
	if want := "[15 16 17 18 19 18]"; fmt.Sprint(got) != want {
		t.Errorf("the closes took %v round trips, want %s", got, want)
	}
}

func TestTheRunClosesOthersWhileOneAccountIsLocked(t *testing.T) {
	s, ctx := newShop(t), t.Context()
	p, clock := s.subscribers("a", "b", "c", "d", "e", "f")
	tx, err := p.store.DB().BeginTx(ctx, nil)
	s.must(err)
	defer func() { _ = tx.Rollback() }()
	s.must(p.With(p.store.Tx(tx)).Invoices.SetTax(ctx, staff, "a", nil))
	clock.Advance(31 * 24 * time.Hour)
	done := make(chan invoicing.RunReport, 1)
	go func() {
		report, _ := p.Invoices.CloseDue(ctx)
		done <- report
	}()
	for issued := 0; issued < 5; time.Sleep(10 * time.Millisecond) {
		invoices, err := p.Invoices.List(ctx, staff, invoicing.Filter{}, page.Request{})
		s.must(err)
		issued = len(invoices.Items)
	}
	s.must(tx.Commit())
	if report := <-done; report.Issued != 6 {
		t.Errorf("the run reports %+v", report)
	}
}
