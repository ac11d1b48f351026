package invoicing_test

import (
	"fmt"
	"testing"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/quota"
)

func (f *fixture) wantRefunds(inv invoicing.Invoice, want ...string) {
	f.t.Helper()
	var got []string
	for _, refund := range f.get(inv).Refunds {
		got = append(got, fmt.Sprint(refund.Method, " ", refund.Amount))
	}
	equal(f.t, got, want)
}

func (f *fixture) wantDue(want ...string) {
	f.t.Helper()
	var got []string
	for _, inv := range f.invoices() {
		got = append(got, inv.AmountDue().String())
	}
	equal(f.t, got, want)
}

func TestARefundByAnotherMethodLeavesAnOverpaymentToItsCard(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.stripe.DelayCharges(true)
	f.saveCard()
	inv := f.issue("100")
	f.runJobs()
	ok(f.pay(inv, some("40")))
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.RefundRequest, Times: 1000})
	f.want(f.stripe.Clear(f.get(inv).Charges[0].PaymentID), nil)
	f.want(f.stripe.DeliverAll(f.webhook), nil)
	ok(f.Jobs.RunDue(f.ctx))
	equal(t, f.get(inv).Overpaid, dec("40"))

	ok(f.credit(inv, invoicing.Credit{Amount: some("25")}))
	ok(f.refund(inv, "cheque"))
	f.stripe.Heal()
	f.wait(day)
	f.wantRefunds(inv, "cheque 25")
	equal(t, f.atStripe(), dec("60"))
	equal(t, f.books(), ledger.Balances{Cash: dec("75"), Revenue: dec("-75")})
}

func TestWhatWasNeverPaidComesBackAsLessToPay(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(prepaying("310"))
	f.use("2026-01-05 00:00", "250")
	f.runAt("2026-01-10 12:00")
	f.cancel(subscriptions.Now)
	f.runJobs()
	last := ok(f.pay(f.lastInvoice(), all)) // 250 less 21 days of 10
	ok(f.credit(last, invoicing.Credit{Lines: []invoice.LineCredit{{Index: 1}}, Refund: true}))
	f.wantRefunds(last, "offset 210", "bank_transfer 40")
	f.wantDue("100", "0")
	equal(t, f.books(), ledger.Balances{Receivable: dec("100"), Revenue: dec("-100")})
}

func TestWhatWasChargedBackComesBackAsLessToPay(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.saveCard()
	year, _ := f.cancelYear(nothing)
	other := f.issue("1167.12")
	ok(f.stripe.Dispute(year.Charges[0].PaymentID, dec("1200")))
	f.deliver()
	ok(f.credit(other, invoicing.Credit{Refund: true}))
	f.wantDue("32.88", "0", "0")
	equal(t, f.books(), ledger.Balances{Receivable: dec("32.88"), Revenue: dec("-32.88")})
}

// carried returns an invoice of 0.30, and the payment of 100.30 that also paid it.
func (f *fixture) carried() (small invoicing.Invoice, payment string) {
	f.saveCard()
	small = f.issue("0.30")
	large := f.issue("100")
	f.runJobs()
	return small, f.get(large).Charges[0].PaymentID
}

func TestAChargebackReopensTheInvoicesThatItsPaymentCarried(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	for disputed, due := range map[string][]string{"100.3": {"0.3", "100"}, "100.1": {"0.1", "100"}, "60": {"0", "60"}} {
		f.start("2026-01-01 00:00")
		_, payment := f.carried()
		dispute := ok(f.stripe.Dispute(payment, dec(disputed)))
		f.deliver()
		f.wantDue(due...)
		f.want(f.stripe.WinDispute(dispute), nil)
		f.deliver()
		f.wantDue("0", "0")
		equal(t, f.books(), ledger.Balances{Cash: dec("100.3"), Revenue: dec("-100.3")})
	}
}

func TestARefusedRefundFollowsWhatPaidAfterAChargeback(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	for _, fromWallet := range []bool{false, true} {
		f.start("2026-01-01 00:00")
		f.saveCard()
		year, credit := f.cancelYear(nothing)
		ok(f.stripe.Dispute(year.Charges[0].PaymentID, dec("1200")))
		f.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.RefundRequest, Times: 1000})
		ok(f.refund(credit, ""))
		f.want(f.stripe.DeliverAll(f.webhook), nil)
		ok(f.Jobs.RunDue(f.ctx))
		f.stripe.Heal()
		f.wait(day)
		f.wantDue("1200", "0")

		want := ledger.Balances{Cash: dec("32.88"), Revenue: dec("-32.88")}
		if fromWallet {
			f.transferToWallet("1200")
			ok(f.Invoices.PayFromWallet(f.ctx, owner, invoicing.WalletPayment{Account: f.account, Invoice: year.ID, Key: "again"}))
			want.Cash, want.Wallet = dec("1200"), dec("-1167.12")
		} else {
			ok(f.pay(year, all))
		}
		ok(f.refund(credit, ""))
		equal(t, f.books(), want)
	}
}

func TestAnUndoneReversalLeadsARefundToTheMoneyThatReplacedIt(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.start("2026-04-01 00:00")
	ok(f.Invoices.Adjust(f.ctx, staff, invoicing.Adjustment{Account: f.account, Key: "sorry", Amount: dec("-30"), Reason: "Goodwill"}))
	f.subscribe(quota.Plan{Name: "thirty", BaseFee: dec("30"), InAdvance: true})
	f.closeAt("2026-04-16 09:00")
	f.change(quota.Plan{Name: "sixty", BaseFee: dec("60"), InAdvance: true}, subscriptions.Change{InvoiceNow: true})
	ok(f.pay(f.invoices()[2], all))
	f.clock.Set(at("2026-04-25 09:00"))
	f.cancel(subscriptions.Now)
	f.closeAt("2026-04-25 09:00")
	f.wantTotals("-30.00", "30.00", "15.00", "-10.00")
	// This draws 10 of the goodwill by way of the third invoice, whose reversal is then undone.
	ok(f.refund(f.invoices()[3], ""))
	ok(f.credit(f.invoices()[2], invoicing.Credit{Refund: true}))
	ok(f.credit(f.invoices()[1], invoicing.Credit{Refund: true}))
	equal(t, f.books().Cash, dec("0"))
	f.wantWallet("0", "30")
}

func TestARefundThatAChargebackOvertookHoldsNoMoneyBack(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.saveCard()
	f.subscribe(quota.Plan{Name: "daily", BaseFee: dec("31"), InAdvance: true})
	f.runJobs()
	f.deliver()
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.RefundRequest})
	ok(f.credit(f.invoices()[0], invoicing.Credit{Amount: some("5"), Refund: true}))
	ok(f.stripe.Dispute(f.stripe.Payments()[0].ID, dec("5")))
	f.want(f.stripe.DeliverAll(f.webhook), nil)
	f.clock.Set(at("2026-01-02 00:00"))
	f.cancel(subscriptions.Now)
	f.closeAt("2026-01-02 01:00")

	// The card has 26.00 left, and all of it goes back as money.
	ok(f.Invoices.Refund(f.ctx, staff, invoicing.Refund{Account: f.account, Invoice: f.invoices()[1].ID, Key: "k", Method: "cheque"}))
	f.wantBooks("[]")
}
