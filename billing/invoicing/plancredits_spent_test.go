package invoicing_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/quota"
)

// spendAndCancel pays 31 ahead, spends all 62 of the credits and cancels on 10 January.
// So 21 of the fee is unused, and 42 of the credits were not earned.
func spendAndCancel(t *testing.T, db testdb.DB) (*fixture, quota.Plan, wallets.Movement) {
	f, plan := newFixture(t, db, invoicing.Config{}), inAdvance(withCredits("pro", "62", "0"))
	plan.Features = nil
	f.subscribe(plan)
	f.closeAt("2026-01-01 00:05")
	ok(f.pay(f.lastInvoice(), decimal.NullDecimal{}))
	charge := ok(f.spend("62"))
	f.clock.Set(at("2026-01-10 12:00"))
	f.cancel(subscriptions.Now)
	preview := ok(f.Invoices.Preview(f.ctx, owner, f.account))
	f.closeAt("2026-01-10 12:05")
	equal(t, f.lastInvoice().Lines, preview.Lines)
	return f, plan, charge
}

func TestTheLastInvoiceBillsCreditsThatWereNotEarned(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f, plan, _ := spendAndCancel(t, db)
		f.wantLines(f.lastInvoice(), "unused_time -21.00", "spent_credits 42.00")
		equal(t, f.lastInvoice().AmountDue(), dec("21"))
		f.wantWallet("0", "0")
		equal(t, f.books().Promotions, dec("20"))
		equal(t, f.books().Revenue, dec("-72")) // 10 days, and 62 of charges

		f.subscribe(plan)
		f.closeAt("2026-01-10 12:10")
		f.closeAt("2026-01-31 00:00")
		f.wantTotals("31.00", "21.00", "-21.00")
		equal(t, f.books().Receivable, dec("0"))
		f.wantWallet("0", "0")
	})
}

func TestARefundLowersTheCreditsThatWereBilledHoweverLate(t *testing.T) {
	t.Parallel()
	f, _, charge := spendAndCancel(t, testdb.SQLite(t))
	for _, when := range []string{"2026-02-01 00:00", "2026-06-01 00:00", "2026-07-01 00:00"} {
		f.runAt(when)
	}
	ok(f.Wallets.Refund(f.ctx, wallets.Refund{Account: f.account, Key: "back", Charge: charge.Key, Amount: some("50")}))
	f.runAt("2026-07-03 00:00")
	f.wantTotals("31.00", "21.00", "-42.00")
	equal(t, f.books().Receivable, dec("-21"))
	f.wantWallet("0", "0")
}

func TestForgivenCreditsComeBackAsNothing(t *testing.T) {
	t.Parallel()
	f, plan, _ := spendAndCancel(t, testdb.SQLite(t))
	ok(f.credit(f.lastInvoice(), invoicing.Credit{Lines: []invoice.LineCredit{{Index: 1}}}))
	f.subscribe(plan)
	f.closeAt("2026-01-10 12:10")
	f.wantTotals("31.00", "21.00", "21.00")
	equal(t, f.books().Receivable, dec("0"))
	f.wantWallet("0", "0")
}

func TestUsageThatUnearnedCreditsPaidIsDueAgainAndTaxedOnce(t *testing.T) {
	t.Parallel()
	for fee, due := range map[string]string{"31": "52", "0": "40"} {
		config := earlyAt("10")
		config.Tax, config.SkipZeroInvoices = vat, true
		f, plan := onSQLite(t, config), withCredits("pro", "62", "0")
		plan.BaseFee = dec(fee)
		f.subscribe(plan)
		f.useAs("calls", "all", "50")
		f.runAt("2026-01-02 00:00")
		f.wantWallet("0", "2")
		f.clock.Set(at("2026-01-10 12:00"))
		f.cancel(subscriptions.Now)
		f.closeAt("2026-01-10 12:05")
		// 10 days earn 20 towards 60 of usage with its tax, and cost 12 if there is a fee.
		equal(t, f.lastInvoice().AmountDue(), dec(due))
		equal(t, f.books().Receivable, dec(due))
		f.wantWallet("0", "0")
	}
}
