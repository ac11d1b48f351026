package invoicing_test

import (
	"errors"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/quota"
)

// atStripe returns the money that the stand-in holds of the account.
func (f *fixture) atStripe() decimal.Decimal {
	sum := decimal.Zero
	for _, p := range f.stripe.Payments() {
		if p.Tag.Account == f.account && p.Status == providers.PaymentSucceeded {
			sum = sum.Add(p.Amount).Sub(p.Refunded).Sub(p.Disputed)
		}
	}
	return sum
}

// paidByCard returns an invoice of 100.00 and its payment's ID.
func (f *fixture) paidByCard() (invoicing.Invoice, string) {
	f.saveCard()
	inv := f.issue("100")
	f.wantEvents("finalized 100 true", "paid")
	return inv, f.get(inv).Charges[0].PaymentID
}

func TestDunning(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		f.saveCard()
		f.subscribe(starter)
		f.want(f.stripe.Decline("acme", "insufficient_funds"), nil)
		f.runAt("2026-02-01 00:05")
		f.wantEvents("finalized 29 true", "failed 1 insufficient_funds true")
		f.wantStatus(quota.PaymentFailed)

		inv := f.invoices()[0]
		f.want(failure(f.Invoices.Collect(f.ctx, owner, "acme", inv.ID)), providers.ErrPaymentDeclined)
		f.deliver()
		f.wait(3*day - time.Minute)
		f.wantEvents()
		f.wait(time.Minute)
		f.wantStatus(quota.PastDue)
		f.wait(5 * day)
		f.wait(7 * day)
		f.wantEvents("failed 2 insufficient_funds true", "failed 3 insufficient_funds true", "failed 4 insufficient_funds false", "suspended")
		f.want(f.Subscriptions.Allow(f.ctx, "acme", quota.Read), quota.ErrSuspended)

		f.want(f.stripe.Decline("acme", ""), nil)
		for range 2 {
			equal(t, ok(f.Invoices.Collect(f.ctx, owner, "acme", inv.ID)).Status, invoice.Paid)
		}
		f.deliver()
		f.wantEvents("paid", "restored")
		f.wantStatus(quota.Active)
		equal(t, f.books(), ledger.Balances{Cash: f.atStripe(), Revenue: dec("-29")})
	})
}

func TestOverdueInvoicesSuspendUntilAllArePaid(t *testing.T) {
	f := onSQLite(t, invoicing.Config{SuspendOverdueAfter: 10 * day})
	f.subscribe(quota.Plan{Name: "free"})
	first, second := f.issue("1"), f.issue("2")
	f.want(failure(f.Invoices.Collect(f.ctx, owner, "acme", first.ID)), funding.ErrNoCard)
	f.wait(30 * day)
	f.wantStatus(quota.PastDue)
	f.wait(10 * day)
	ok(f.pay(first, all))
	f.wantStatus(quota.Suspended)
	ok(f.Invoices.Void(f.ctx, staff, "acme", second.ID, ""))
	f.wantEvents("finalized 1 false", "finalized 2 false", "overdue", "overdue", "suspended", "paid", "restored")
}

func TestRemovedCardFailsAndANewOneIsTried(t *testing.T) {
	f := onSQLite(t, invoicing.Config{Retries: []time.Duration{}})
	f.saveCard()
	f.subscribe(starter)
	f.issue("5")
	f.want(f.Funding.RemoveCards(f.ctx, owner, "acme"), nil)
	f.wantEvents("finalized 5 true", "failed 1 no_card false", "suspended")
	f.saveCard()
	f.wantEvents("paid", "restored")
}

func TestTinyAmountIsNotChargedAndSuspendsNobody(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.saveCard()
	f.issue("0.49")
	f.wantEvents("finalized 0.49 false")
	equal(t, len(f.stripe.Payments()), 0)
}

func TestNoFaultChargesTwice(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	for kind := stripetest.Unavailable; kind <= stripetest.KeyInUse; kind++ {
		f.open(accounts.Account{ID: f.key()})
		f.saveCard()
		inv := f.issue("100")
		f.stripe.Fail(stripetest.Fault{Kind: kind, Request: stripetest.ChargeRequest, Times: 3})
		for range 5 {
			ok(f.Jobs.RunDue(f.ctx))
			if _, err := f.Invoices.Collect(f.ctx, owner, f.account, inv.ID); !errors.Is(err, providers.ErrPaymentOutcomeUnknown) {
				f.want(err, nil)
			}
			f.stripe.PruneIdempotencyKeys()
			f.clock.Advance(time.Hour)
		}
		f.stripe.Heal()
		f.deliver()
		equal(t, f.atStripe(), dec("100"))
		equal(t, len(f.get(inv).Charges), 1)
		equal(t, f.books(), ledger.Balances{Cash: dec("100"), Revenue: dec("-100")})
	}
}

func TestPaymentThatLandsTooLateGoesBack(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.stripe.DelayCharges(true)
	for kept, meanwhile := range map[string]func(invoicing.Invoice){
		"0":  func(inv invoicing.Invoice) { ok(f.Invoices.Void(f.ctx, staff, f.account, inv.ID, "")) },
		"60": func(inv invoicing.Invoice) { ok(f.pay(inv, some("40"))) },
	} {
		f.open(accounts.Account{ID: f.key()})
		f.saveCard()
		inv := f.issue("100")
		f.runJobs()
		meanwhile(inv)
		f.want(f.stripe.Clear(f.get(inv).Charges[0].PaymentID), nil)
		f.deliver()
		equal(t, f.atStripe(), dec(kept))
		equal(t, f.books().Receivable, dec("0"))
	}
}

func TestChargeIsWithdrawnOnceLessIsDue(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.saveCard()
	inv := f.issue("100")
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.ChargeRequest})
	equal(t, ok(f.Jobs.RunDue(f.ctx)).Failed, 1)
	ok(f.pay(inv, some("30")))
	f.wait(time.Hour)
	equal(t, len(f.stripe.Payments()), 1)
	equal(t, f.atStripe(), dec("70"))
	equal(t, f.get(inv).Status, invoice.Paid)
}

func TestRefundToTheCard(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	inv, _ := f.paidByCard()
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.ResponseLost, Request: stripetest.RefundRequest})
	ok(f.credit(inv, invoicing.Credit{Amount: some("40"), Refund: true}))
	again := invoicing.Refund{Account: "acme", Invoice: inv.ID, Key: "again"}
	f.want(failure(f.Invoices.Refund(f.ctx, staff, again)), invoice.ErrExceedsRefundable)
	f.runJobs()
	equal(t, f.atStripe(), dec("60"))
	equal(t, f.books(), ledger.Balances{Cash: dec("60"), Revenue: dec("-60")})

	f.want(f.stripe.Bounce(f.get(inv).Charges[0].Refunds[0].ID), nil)
	f.deliver()
	f.wantEvents("refund failed")
	equal(t, f.books(), ledger.Balances{Cash: dec("100"), Revenue: dec("-60"), Receivable: dec("-40")})
	again.Method = invoice.BankTransfer
	ok(f.Invoices.Refund(f.ctx, staff, again))
	equal(t, f.books(), ledger.Balances{Cash: dec("60"), Revenue: dec("-60")})
}

func TestRefundInTheDashboardGetsACreditNoteWithoutAWebhook(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	inv, payment := f.paidByCard()
	ok(f.credit(inv, invoicing.Credit{Amount: some("10")}))
	ok(f.stripe.Refund(payment, dec("25")))
	f.wait(day)
	equal(t, f.get(inv).CreditNotes[1].Total, dec("15"))
	f.deliver()
	equal(t, f.books(), ledger.Balances{Cash: dec("75"), Revenue: dec("-75")})
}

func TestAnUnheardRefundInTheDashboardIsNotTakenForOurOwn(t *testing.T) {
	// With 80, our refund no longer fits: the 30 pay a part of what it was for, and 50 stay owed.
	for credited, want := range map[string]ledger.Balances{
		"20": {Cash: dec("50"), Revenue: dec("-50")},
		"80": {Cash: dec("70"), Receivable: dec("-50"), Revenue: dec("-20")},
	} {
		f := onSQLite(t, invoicing.Config{})
		inv, payment := f.paidByCard()
		ok(f.stripe.Refund(payment, dec("30")))
		ok(f.credit(inv, invoicing.Credit{Amount: some(credited), Refund: true}))
		f.deliver()
		f.wait(day)
		equal(t, f.books(), want)
	}
}

func TestDisputeReopensTheInvoice(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	inv, payment := f.paidByCard()
	dispute := ok(f.stripe.Dispute(payment, dec("102")))
	f.deliver()
	f.wantEvents("disputed")
	equal(t, f.get(inv).Status, invoice.Finalized)
	equal(t, f.books(), ledger.Balances{Cash: f.atStripe(), Receivable: dec("100"), Revenue: dec("-98")})
	ok(f.Invoices.PDF(f.ctx, owner, "acme", inv.ID))

	f.want(f.stripe.WinDispute(dispute), nil)
	f.deliver()
	equal(t, f.get(inv).Status, invoice.Paid)
	equal(t, f.books(), ledger.Balances{Cash: dec("100"), Revenue: dec("-100")})
}
