package invoicing_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

func TestTheSellersRestrictionSuspendsNobody(t *testing.T) {
	f := onSQLite(t, invoicing.Config{Retries: []time.Duration{}, DueOnReceipt: true, SuspendOverdueAfter: day})
	f.saveCard()
	f.subscribe(quota.Plan{Name: "free"})
	f.stripe.Restrict(true)
	inv := f.issue("100")
	for range 4 {
		f.wait(day)
	}
	f.wantStatus(quota.Active)
	f.want(failure(f.Invoices.Collect(f.ctx, owner, "acme", inv.ID)), providers.ErrPaymentRejected)
	f.stripe.Restrict(false)
	f.wait(7 * day)
	equal(t, f.get(inv).Status, invoice.Paid)
	equal(t, f.atStripe(), dec("100"))
}

func TestWhatIsPayableIsChargedAndTheRestCarried(t *testing.T) {
	for _, c := range []struct {
		currency                    rating.Currency
		first, charged, next, total string
	}{
		{"KWD", "12.345", "12.34", "1.005", "13.35"},
		{"JPY", "30", "0", "25", "55"},
		{"USD", "1000000", "999999.99", "5", "1000005"},
		{"USD", "2500000", "2500000", "5", "2500005"},
	} {
		t.Run(c.first, func(t *testing.T) {
			f := onSQLite(t, invoicing.Config{})
			f.open(accounts.Account{ID: "far", Currency: c.currency})
			f.saveCard()
			f.issue(c.first)
			f.runJobs()
			equal(t, f.atStripe(), dec(c.charged))
			f.issue(c.next)
			f.runJobs()
			equal(t, f.books(), ledger.Balances{Cash: dec(c.total), Revenue: dec(c.total).Neg()})
			equal(t, f.atStripe(), dec(c.total))
		})
	}
}

func TestAStolenCardIsChargedOnceAndCalledDeclined(t *testing.T) {
	f := onSQLite(t, invoicing.Config{Retries: []time.Duration{day}})
	f.saveCard()
	f.want(f.stripe.Decline("acme", "stolen_card"), nil)
	inv := f.issue("100")
	f.wantEvents("finalized 100 true", "failed 1 declined true")
	f.wait(day)
	f.wantEvents("failed 2 declined false")
	decline, _ := errors.AsType[*providers.DeclineError](failure(f.Invoices.Collect(f.ctx, owner, "acme", inv.ID)))
	equal(t, decline.Code, "declined")
	equal(t, ok(f.Invoices.Get(f.ctx, owner, "acme", inv.ID)).Charges[0].FailureCode, "declined")
	equal(t, f.get(inv).Charges[0].FailureCode, "stolen_card")
	equal(t, len(f.stripe.Payments()), 1)

	f.want(f.stripe.Decline("acme", ""), nil)
	f.saveCard()
	f.wantEvents("paid")
}

func TestAPartlyWonDisputeLeavesTheRestDue(t *testing.T) {
	for _, c := range []struct{ disputed, returned string }{{"100", "10"}, {"102", "12"}} {
		f := onSQLite(t, invoicing.Config{})
		inv, payment := f.paidByCard()
		ok(f.credit(inv, invoicing.Credit{Amount: some("10"), Refund: true}))
		dispute := ok(f.stripe.Dispute(payment, dec(c.disputed)))
		f.deliver()
		f.want(f.stripe.PartlyWinDispute(dispute, dec(c.returned)), nil)
		f.deliver()
		equal(t, f.get(inv).AmountDue(), dec("90"))
		equal(t, f.books(), ledger.Balances{Receivable: dec("90"), Revenue: dec("-90")})
	}
}

// lagging is a processor whose lists do not show a payment yet.
type lagging struct{ providers.PaymentProvider }

func (lagging) FindPayment(context.Context, providers.PaymentQuery) (providers.Payment, error) {
	return providers.Payment{}, providers.ErrPaymentNotFound
}

func TestAnUnknownOutcomeIsNotChargedUnderANewKey(t *testing.T) {
	db := testdb.SQLite(t)
	f := newFixture(t, db, invoicing.Config{})
	f.saveCard()
	f.config.Payments = lagging{f.stripe.Client()}
	f.Client = db.Client(t, f.config)
	inv := f.issue("100")
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.ResponseLost, Request: stripetest.ChargeRequest})
	equal(t, ok(f.Jobs.RunDue(f.ctx)).Failed, 1)
	ok(f.pay(inv, some("30")))
	f.wait(time.Hour)
	equal(t, len(f.stripe.Payments()), 1)
	equal(t, f.atStripe(), dec("70"))
}

func TestARefundReturnsWhatIsPayableAndTheRestStaysOwed(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.open(accounts.Account{ID: "far", Currency: "KWD"})
	f.saveCard()
	inv := f.issue("20")
	f.runJobs()
	ok(f.credit(inv, invoicing.Credit{Amount: some("5.555"), Refund: true}))
	f.deliver()
	equal(t, f.atStripe(), dec("14.45"))
	equal(t, f.books().Receivable, dec("-0.005"))
}

func TestARestThatWasNotRefundedStaysWithTheCardThatCarriedIt(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.open(accounts.Account{ID: "far", Currency: "KWD"})
	f.saveCard()
	small := f.issue("0.03")
	f.issue("10")
	f.runJobs()
	ok(f.credit(small, invoicing.Credit{Amount: some("0.015"), Refund: true}))
	ok(f.credit(small, invoicing.Credit{Amount: some("0.015")}))
	ok(f.Invoices.Refund(f.ctx, staff, invoicing.Refund{Account: "far", Invoice: small.ID, Key: "rest"}))
	f.deliver()
	equal(t, f.atStripe(), dec("10"))
	equal(t, f.books(), ledger.Balances{Cash: dec("10"), Revenue: dec("-10")})
}

func TestAnOverpaymentGoesBackAsFarAsItIsPayable(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.open(accounts.Account{ID: "far", Currency: "KWD"})
	inv := f.issue("100")
	ok(f.Invoices.StartPayment(f.ctx, owner, invoicing.PaymentPage{Account: "far", Invoice: inv.ID, SuccessURL: "https://example.com"}))
	ok(f.pay(inv, some("40.005")))
	f.completeCheckout()
	f.deliver()
	equal(t, f.atStripe(), dec("60"))
	equal(t, f.books().Receivable, dec("-0.005"))
}

func TestAnInvoiceWaitsAfterAMoveTookItsCard(t *testing.T) {
	db := testdb.SQLite(t)
	f := newFixture(t, db, invoicing.Config{Retries: []time.Duration{}})
	other := ok(stripetest.Start(stripetest.Config{Now: f.clock.Now}))
	t.Cleanup(other.Close)
	f.config.Processors = map[providers.ProcessorName]providers.PaymentProcessor{"other": other.Client()}
	f.Client = db.Client(t, f.config)
	f.saveCard()
	f.subscribe(quota.Plan{Name: "free"})
	f.stripe.Restrict(true)
	inv := f.issue("100")
	f.runJobs()
	ok(f.Accounts.Update(f.ctx, staff, "acme", accounts.Change{Processor: new(providers.ProcessorName("other"))}))
	f.wait(2 * day)
	f.wantStatus(quota.Active)
	equal(t, f.get(inv).NextAttemptAt, time.Time{})

	f.stripe, f.webhook = other, ok(other.Webhook(f.Funding.Receiver("other")))
	f.saveCard()
	equal(t, f.atStripe(), dec("100"))
}

// lending gives the owner a personal card that acme may use, and that the bank calls stolen.
func lending(t *testing.T) *fixture {
	f := onSQLite(t, invoicing.Config{Retries: []time.Duration{day}})
	f.open(accounts.Account{ID: "own", Kind: accounts.KindPersonal})
	f.saveCard()
	f.want(f.Funding.AllowOwnerCard(f.ctx, owner, "acme", true), nil)
	f.want(f.stripe.Decline("own", "stolen_card"), nil)
	f.account = "acme"
	return f
}

func TestALentCardThatIsCalledStolenIsBarredForItsOwnerAtOnce(t *testing.T) {
	f := lending(t)
	lent := f.issue("10")
	f.account = "own"
	own := f.issue("20")
	f.want(failure(f.Invoices.Collect(f.ctx, owner, "acme", lent.ID)), providers.ErrPaymentDeclined)
	f.want(failure(f.Invoices.Collect(f.ctx, owner, "own", own.ID)), providers.ErrPaymentDeclined)
	equal(t, len(f.stripe.Payments()), 1)
}

func TestAnOwnersNewCardPaysWhatTheirStolenOneLeftOpen(t *testing.T) {
	f := lending(t)
	lent := f.issue("10")
	f.wait(day)
	equal(t, f.get(lent).AmountDue(), dec("10"))
	f.want(f.stripe.Decline("own", ""), nil)
	f.account = "own"
	f.saveCard()
	f.account = "acme"
	f.wait(time.Minute)
	equal(t, f.get(lent).AmountDue(), dec("0"))
}

func TestAChargeThatWasOrderedBeforeItsCardWasBarredIsNotSent(t *testing.T) {
	f := lending(t)
	first, second := f.issue("10"), f.issue("20")
	ok(f.Funding.SetAutoTopUp(f.ctx, owner, funding.AutoTopUpChange{Account: "own", Enabled: true}))
	// The first tries do not reach Stripe, so three orders are waiting.
	f.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.ChargeRequest, Times: 3})
	equal(t, ok(f.Jobs.RunDue(f.ctx)).Failed, 3)
	f.wait(time.Hour)
	f.wait(time.Hour)
	equal(t, len(f.stripe.Payments()), 1)
	for _, inv := range []invoicing.Invoice{f.get(first), f.get(second)} {
		equal(t, inv.Charges[0].Status, providers.PaymentFailed)
		equal(t, inv.NextAttemptAt.IsZero(), false) // Dunning goes on.
	}
	equal(t, ok(f.Funding.Overview(f.ctx, owner, "own")).Auto.OffReason, funding.OffFailures)
}
