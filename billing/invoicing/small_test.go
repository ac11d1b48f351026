package invoicing_test

import (
	"context"
	"testing"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
)

// leaveSmall ends a subscription with a last invoice of 0.30.
func (f *fixture) leaveSmall() invoicing.Invoice {
	f.saveCard()
	f.subscribe(committed("9.30", "0"))
	f.runAt("2026-01-01 12:00")
	f.cancel(subscriptions.Now)
	f.runJobs()
	f.wantTotals("0.30")
	return f.lastInvoice()
}

func (f *fixture) belowMinimum() (numbers []string) {
	for _, inv := range ok(f.Invoices.List(f.ctx, staff, invoicing.Filter{BelowMinimum: true}, page.Request{})).Items {
		numbers = append(numbers, inv.Number)
	}
	return numbers
}

func TestASmallLastInvoiceIsShownToStaffUntilTheWalletPaysIt(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		var overdue []string
		jobs.Subscribe(f.Jobs, func(_ context.Context, e invoicing.InvoiceOverdue) error {
			if e.BelowMinimum {
				overdue = append(overdue, e.Number)
			}
			return nil
		})
		small := f.leaveSmall()
		f.transferToWallet("1")
		payer := f.account
		f.start("2026-01-02 00:00")
		memo := invoicing.OneOff{Account: f.account, Key: "memo", Memo: `"below_minimum":true`, Lines: []invoice.Line{{Description: "Work", Amount: dec("5")}}}
		ok(f.Invoices.Finalize(f.ctx, staff, f.account, ok(f.Invoices.Create(f.ctx, staff, memo)).ID))
		f.wait(40 * day)
		equal(t, overdue, []string{small.Number})
		equal(t, f.belowMinimum(), []string{small.Number})

		paid := ok(f.Invoices.PayFromWallet(f.ctx, owner, invoicing.WalletPayment{Account: payer, Invoice: small.ID, Key: "1"}))
		equal(t, paid.Status, invoice.Paid)
		equal(t, f.belowMinimum(), nil)
	})
}

func TestASmallLastInvoiceGoesWithTheNextOfAnyKind(t *testing.T) {
	for name, next := range map[string]func(*fixture){
		"a one-off": func(f *fixture) { f.issue("10") },
		"an adjustment": func(f *fixture) {
			ok(f.Invoices.Adjust(f.ctx, staff, invoicing.Adjustment{Account: f.account, Key: "1", Amount: dec("10"), Reason: "Support"}))
		},
		"a new subscription": func(f *fixture) { f.subscribe(ten) },
	} {
		for fromWallet, atStripe := range map[bool]string{false: "10.30", true: "0"} {
			f := onSQLite(t, invoicing.Config{PayFromWallet: fromWallet})
			small := f.leaveSmall()
			f.runAt("2026-03-01 00:00")
			f.transferToWallet("20")
			next(f)
			f.runJobs()
			if got := f.get(small); got.Status != invoice.Paid || got.BelowMinimum || !f.atStripe().Equal(dec(atStripe)) {
				t.Errorf("after %s it is %s, and %s was charged", name, got.Status, f.atStripe())
			}
			equal(t, f.books().Receivable, dec("0"))
		}
	}
}
