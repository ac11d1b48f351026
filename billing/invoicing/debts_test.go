package invoicing_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/quota"
)

func (f *fixture) writeOff(inv invoicing.Invoice) invoicing.Invoice {
	return ok(f.Invoices.WriteOff(f.ctx, staff, inv.Account, inv.ID, "Insolvent"))
}

func (f *fixture) reverse(inv invoicing.Invoice, reference string) (invoicing.Invoice, error) {
	return f.Invoices.ReversePayment(f.ctx, staff, invoicing.PaymentReversal{Account: inv.Account, Invoice: inv.ID, Reference: reference, Reason: "Wrong customer"})
}

func (f *fixture) transfer(inv invoicing.Invoice, reference, amount string) (invoicing.Invoice, error) {
	return f.Invoices.Pay(f.ctx, staff, invoicing.Payment{Account: inv.Account, Invoice: inv.ID, Reference: reference, Amount: some(amount)})
}

// wantBooks takes the balances that are not zero, with the ledger's signs.
func (f *fixture) wantBooks(want string) {
	f.t.Helper()
	equal(f.t, fmt.Sprint(f.books().Legs()), want)
}

// wantState takes an invoice's status, what is due and the steps of its loss.
func (f *fixture) wantState(inv invoicing.Invoice, want string) {
	f.t.Helper()
	inv = f.get(inv)
	got := fmt.Sprint(inv.Status, " ", inv.AmountDue())
	for _, loss := range inv.WriteOffs {
		got += fmt.Sprint(", ", loss.Amount)
	}
	equal(f.t, got, want)
}

func TestAWriteOffIsALossUntilTheMoneyComes(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{Tax: vat})
		inv := f.issue("100")
		ok(f.pay(inv, some("20")))
		f.want(failure(f.Invoices.WriteOff(f.ctx, owner, f.account, inv.ID, "Mine")), accounts.ErrForbidden)
		f.want(failure(f.Invoices.WriteOff(f.ctx, staff, f.account, f.draft("1").ID, "A draft")), invoice.ErrStatus)
		f.writeOff(inv)
		f.writeOff(inv)
		f.wantState(inv, "written_off 100, 100")
		f.wantBooks("[{tax -20} {cash 20}]")
		f.want(failure(f.Invoices.Void(f.ctx, staff, f.account, inv.ID, "")), invoice.ErrStatus)
		ok(f.Invoices.PDF(f.ctx, owner, f.account, inv.ID))

		f.wait(40 * day)
		f.wantEvents("finalized 120 false")
		ok(f.transfer(inv, "late", "30"))
		f.wantBooks("[{revenue -30} {tax -20} {cash 50}]")
		f.want(failure(f.pay(inv, some("70.01"))), invoice.ErrExceedsDue)

		// A note of 60.00 has 10.00 of tax, which is no longer lost.
		equal(t, ok(f.credit(inv, invoicing.Credit{Amount: some("60"), Refund: true})).Refundable, dec("0"))
		f.wantBooks("[{revenue -40} {tax -10} {cash 50}]")
		f.saveCard()
		f.wantState(inv, "written_off 10, 100, -30, -60")
		ok(f.Invoices.Collect(f.ctx, owner, f.account, inv.ID))
		f.wantState(inv, "paid 0, 100, -30, -60, -10")
		f.wantBooks("[{revenue -50} {tax -10} {cash 60}]")

		ok(f.reverse(inv, "late"))
		f.wait(40 * day)
		f.wantState(inv, "written_off 30, 100, -30, -60, -10, 30")
		f.wantBooks("[{revenue -20} {tax -10} {cash 30}]")
		ok(f.stripe.Dispute(f.stripe.Payments()[0].ID, dec("10")))
		f.deliver()
		f.wantBooks("[{revenue -10} {tax -10} {cash 20}]")
	})
}

func TestAWriteOffEndsDunningAndKeepsASuspension(t *testing.T) {
	f := onSQLite(t, invoicing.Config{Retries: []time.Duration{day, day}})
	f.saveCard()
	f.want(f.stripe.Decline(f.account, "insufficient_funds"), nil)
	f.subscribe(ten)
	f.runJobs()
	f.wantStatus(quota.PaymentFailed)
	inv := f.writeOff(f.invoices()[0])
	f.wait(5 * day)
	f.want(f.stripe.Decline(f.account, ""), nil)
	f.saveCard()
	equal(t, len(f.get(inv).Charges), 1)
	f.wantStatus(quota.PaymentFailed)

	// Paying another invoice does not lift it, and paying this one does.
	ok(f.pay(f.issue("5"), decimal.NullDecimal{}))
	f.wantStatus(quota.PaymentFailed)
	ok(f.Wallets.RecordPayment(f.ctx, wallets.Payment{Account: f.account, Key: "transfer", Kind: wallets.KindTopUp, Cash: dec("10")}))
	ok(f.Invoices.PayFromWallet(f.ctx, owner, invoicing.WalletPayment{Account: f.account, Invoice: inv.ID, Key: "k"}))
	f.wantStatus(quota.Active)
	f.wantBooks("[{revenue -15} {cash 15}]")
}

func TestUnusedTimeOfAWrittenOffInvoiceIsNoCreditAndTheAccountCanBeErased(t *testing.T) {
	f := onSQLite(t, invoicing.Config{Tax: vat})
	f.subscribe(quota.Plan{Name: "daily", BaseFee: dec("31"), InAdvance: true})
	f.runJobs()
	inv := f.invoices()[0]
	f.clock.Set(at("2026-01-11 00:00"))
	f.want(failure(f.Accounts.Close(f.ctx, owner, f.account)), accounts.ErrUnsettled)
	f.writeOff(inv)
	f.cancel(subscriptions.Now)
	f.wait(time.Hour)

	// 21 days come back with their tax, and 10 stay lost with theirs.
	f.wantTotals("37.20", "-25.20")
	equal(t, f.invoices()[1].Refundable(), dec("0"))
	f.wantState(inv, "written_off 12, 37.2, -25.2")
	f.wantBooks("[{revenue 2} {tax -2}]")
	ok(f.Accounts.Close(f.ctx, owner, f.account))
	ok(f.Accounts.Erase(f.ctx, owner, f.account))
	ok(f.pay(inv, decimal.NullDecimal{}))
	f.wantBooks("[{revenue -10} {tax -2} {cash 12}]")
}

func TestAPageThatIsPaidAfterAWriteOffRecoversIt(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	inv := f.issue("100")
	ok(f.Invoices.StartPayment(f.ctx, owner, invoicing.PaymentPage{Account: f.account, Invoice: inv.ID, SuccessURL: "https://example.com/"}))
	f.writeOff(inv)
	f.runJobs()
	f.completeCheckout()
	f.wantState(inv, "paid 0, 100, -100")
	f.wantBooks("[{revenue -100} {cash 100}]")
}

func TestAReversedPaymentIsCollectedAgain(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		inv := f.issue("100")
		ok(f.transfer(inv, "wrong", "100"))
		f.saveCard()
		f.runAt("2026-02-10 00:00")
		f.wantEvents("finalized 100 false", "paid")

		for _, reference := range []string{"unknown", ""} {
			equal(t, failure(f.reverse(inv, reference)) != nil, true)
		}
		ok(f.reverse(inv, "wrong"))
		ok(f.reverse(inv, "wrong"))
		f.wantBooks("[{receivable 100} {revenue -100}]")
		f.wantEvents("overdue")
		f.want(failure(f.transfer(inv, "wrong", "100")), invoice.ErrDuplicate)

		// The card waits a day, and takes what the right payment has left.
		ok(f.transfer(inv, "right", "10"))
		f.wait(day)
		f.wantState(inv, "paid 0")
		card := f.get(inv).Payments[2]
		equal(t, card.Amount, dec("90"))
		equal(t, failure(f.reverse(inv, card.Reference)) != nil, true)

		// Nothing goes back by the payment that never came.
		ok(f.credit(inv, invoicing.Credit{Refund: true}))
		f.wantRefunds(inv, "bank_transfer 10", "card 90")
		f.wantBooks("[]")
	})
}

func TestReversingAPaymentTakesAwayTheCreditThatItLeft(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(quota.Plan{Name: "daily", BaseFee: dec("31"), InAdvance: true})
	f.runJobs()
	inv := ok(f.transfer(f.invoices()[0], "wrong", "31"))
	f.clock.Set(at("2026-01-11 00:00"))
	f.cancel(subscriptions.Now)
	f.wait(time.Hour)
	equal(t, f.invoices()[1].Refundable(), dec("21"))
	ok(f.reverse(inv, "wrong"))
	equal(t, f.invoices()[1].Refundable(), dec("0"))
	f.wantState(inv, "finalized 10")

	// What was already paid back is owed too.
	other := ok(f.transfer(f.issue("50"), "wrong", "50"))
	ok(f.credit(other, invoicing.Credit{Amount: some("20"), Refund: true}))
	ok(f.reverse(other, "wrong"))
	f.wantState(other, "finalized 50")
	f.wantBooks("[{receivable 60} {revenue -40} {cash -20}]")
}

func TestInvoicesAreFilteredByDateAndByBeingOverdue(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{DueDays: 10})
		late := f.draft("4")
		f.issue("1")
		f.writeOff(f.issue("2"))
		f.clock.Set(at("2026-01-31 23:59"))
		ok(f.pay(f.issue("3"), decimal.NullDecimal{}))
		f.clock.Set(at("2026-02-01 00:00"))
		ok(f.Invoices.Finalize(f.ctx, staff, f.account, late.ID))
		f.draft("5")
		f.issue("0.06")
		sum := func(filter invoicing.Filter) (total decimal.Decimal) {
			for request := (page.Request{Limit: 1}); ; {
				found := ok(f.Invoices.List(f.ctx, staff, filter, request))
				for _, inv := range found.Items {
					total = total.Add(inv.Total)
				}
				if request.After = found.Next; found.Next == "" {
					return total
				}
			}
		}
		february := at("2026-02-01 00:00")
		equal(t, sum(invoicing.Filter{Window: period.Window{End: february}}), dec("6"))
		equal(t, sum(invoicing.Filter{Window: period.Window{Start: february}}), dec("4.06"))
		equal(t, sum(invoicing.Filter{Status: invoice.WrittenOff}), dec("2"))
		f.clock.Set(at("2026-02-11 00:00"))
		equal(t, sum(invoicing.Filter{Overdue: true}), dec("1"))
		f.clock.Advance(time.Second)
		equal(t, sum(invoicing.Filter{Overdue: true}), dec("5.06"))
		equal(t, sum(invoicing.Filter{Overdue: true, BelowMinimum: true}), dec("0.06"))
		equal(t, sum(invoicing.Filter{Overdue: true, Status: invoice.Paid}), dec("0"))
		backwards := invoicing.Filter{Window: period.Window{Start: february, End: february.Add(-day)}}
		equal(t, failure(f.Invoices.List(f.ctx, staff, backwards, page.Request{})) != nil, true)
	})
}

func TestAnOverageRecordFollowsAWriteOffAndAReversal(t *testing.T) {
	f := onSQLite(t, withIVA).overQuota()
	ok(f.billOverage(overage.ViaInvoice))
	status := func() overage.Status {
		return ok(f.Overage.Records(f.ctx, overagedesk.RecordFilter{Account: f.account}, page.Request{})).Items[0].Status
	}
	inv := f.writeOff(f.invoices()[0])
	equal(t, status(), overage.Unpaid)
	ok(f.Overage.MarkPaid(f.ctx, f.step()))
	equal(t, status(), overage.Paid)
	f.wantBooks("[{revenue -150} {tax -33} {cash 183}]")
	ok(f.reverse(inv, f.get(inv).Payments[0].Reference))
	equal(t, status(), overage.Unpaid)
	ok(f.Overage.Waive(f.ctx, f.step()))
	equal(t, status(), overage.Waived)
	f.wantBooks("[]")
}

func TestAMistakenPaymentOfAWrittenOffInvoiceLiftsNoSuspensionForGood(t *testing.T) {
	f := onSQLite(t, invoicing.Config{SuspendOverdueAfter: day, DueDays: 1})
	f.subscribe(ten)
	for range 3 {
		f.wait(2 * day)
	}
	f.wantStatus(quota.Suspended)
	inv := f.writeOff(f.invoices()[0])
	ok(f.transfer(inv, "wrong", "10"))
	f.wantStatus(quota.Active)
	ok(f.reverse(inv, "wrong"))
	f.wantStatus(quota.Suspended)
}

func TestAChargeWithoutAnAnswerIsNotRepeatedAfterAWriteOff(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.saveCard()
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.ChargeRequest, Times: 1000})
	f.subscribe(ten)
	ok(f.Invoices.CloseDue(f.ctx))
	equal(t, ok(f.Jobs.RunDue(f.ctx)).Failed, 1)
	inv := f.writeOff(f.invoices()[0])
	equal(t, len(inv.Charges), 1)
	f.stripe.Heal()
	f.wait(day)
	f.wait(day)
	equal(t, f.get(inv).Status, invoice.WrittenOff)
	equal(t, len(f.stripe.Payments()), 0)
}
