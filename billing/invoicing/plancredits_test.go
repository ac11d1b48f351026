package invoicing_test

import (
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// withCredits costs 31 a month, and 1 a call.
func withCredits(name, amount, rollover string) quota.Plan {
	return quota.Plan{
		Name: name, BaseFee: dec("31"), Credits: quota.Credits{Amount: dec(amount), Rollover: dec(rollover)},
		Features: []quota.Feature{quota.Priced("calls", 0, rating.Price{Model: rating.ModelPerUnit, Unit: dec("1")})},
	}
}

func inAdvance(plan quota.Plan) quota.Plan {
	plan.InAdvance = true
	return plan
}

func (f *fixture) spend(amount string) (wallets.Movement, error) {
	return f.Wallets.Charge(f.ctx, wallets.Charge{Account: f.account, Key: f.key(), Amount: dec(amount)})
}

// reopen starts again on 1 January with another account.
func (f *fixture) reopen() {
	f.clock.Set(at("2026-01-01 00:00"))
	f.open(accounts.Account{ID: f.key()})
}

func TestCreditsComeOnceAndRollOverWheneverJobsRun(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		for _, meanwhile := range []func(){
			func() { f.clock.Set(at("2026-02-01 00:00")) },
			func() { f.runAt("2026-02-01 00:00"); f.runAt("2026-02-01 00:10"); f.runAt("2026-02-20 00:00") },
		} {
			f.reopen()
			f.subscribe(withCredits("pro", "62", "20"))
			equal(t, f.books().Grants, dec("-62"))
			ok(f.spend("30.5"))
			meanwhile()
			equal(t, ok(f.spend("77")).After, dec("5")) // 62, and 20 of the 31.50 that were left
			f.want(failure(f.spend("5.01")), ledger.ErrInsufficientFunds)

			f.clock.Set(at("2026-03-31 23:59"))
			f.wantWallet("0", "67")
			f.runAt("2026-07-15 00:00")
			equal(t, f.books().Grants, dec("-82"))
		}
	})
}

func TestChargesThatRaceForANewPeriodGetItsCreditsOnce(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		f.subscribe(withCredits("pro", "6", "2"))
		f.clock.Set(at("2026-02-01 00:00"))
		var all sync.WaitGroup
		results := make([]error, 12)
		for i := range results {
			all.Go(func() {
				_, results[i] = f.Wallets.Charge(f.ctx, wallets.Charge{Account: f.account, Key: fmt.Sprint(i), Amount: dec("1")})
			})
		}
		all.Go(func() { ok(f.Jobs.RunDue(f.ctx)) })
		all.Wait()
		for _, err := range results {
			if err != nil {
				f.want(err, ledger.ErrInsufficientFunds)
			}
		}
		f.wantWallet("0", "0")
		equal(t, f.books().Promotions, dec("8"))
	})
}

func TestCreditsGoByDays(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		f.clock.Set(at("2026-01-11 09:00"))
		f.subscribe(withCredits("small", "62", "0"))
		f.wantWallet("0", "42") // 21 days at 2
		ok(f.spend("40"))

		f.clock.Set(at("2026-01-15 09:00"))
		f.change(withCredits("twin", "62", "0"), subscriptions.Change{When: subscriptions.Now})
		f.wantWallet("0", "2")
		f.cancel(subscriptions.Now)
		f.wantWallet("0", "0")
		f.wantLines(ok(f.Invoices.Preview(f.ctx, owner, f.account)), "base_fee 5.00", "metered 0.00", "spent_credits 30.00") // 40, less 5 days at 2
		f.subscribe(withCredits("small", "62", "0"))
		f.wantWallet("0", "2")

		f.clock.Set(at("2026-01-22 09:00"))
		f.change(withCredits("large", "310", "0"), subscriptions.Change{When: subscriptions.Now})
		f.wantWallet("0", "82") // 11 days at 2 and 10 at 10, less 40
		ok(f.spend("80"))

		f.clock.Set(at("2026-01-27 09:00"))
		f.change(withCredits("small", "62", "0"), subscriptions.Change{When: subscriptions.Now})
		f.wantWallet("0", "0")
		equal(t, f.books().Promotions, dec("82")) // 16 days at 2 and 5 at 10
		f.closeAt("2026-02-01 00:05")
		equal(t, f.books().Receivable, dec("59")) // 21 days at 1, and 120 less 82
		f.wantWallet("0", "62")
	})
}

func TestADowngradeTakesRolledOverCreditsBeforeItBillsAny(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.clock.Set(at("2026-01-11 09:00"))
	f.subscribe(withCredits("pro", "62", "20"))
	ok(f.spend("10"))
	f.clock.Set(at("2026-02-15 09:00"))
	f.change(withCredits("max", "118", "0"), subscriptions.Change{When: subscriptions.Now})
	f.wantWallet("0", "110")
	ok(f.spend("100"))
	f.clock.Set(at("2026-02-22 09:00"))
	f.change(withCredits("pro", "62", "20"), subscriptions.Change{When: subscriptions.Now})
	f.wantWallet("0", "0")
	f.closeAt("2026-03-01 00:05")
	f.wantLines(f.lastInvoice(), "base_fee 31.00", "metered 0.00", "spent_credits 4.00")
}

func TestTheHistoryExplainsCredits(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(withCredits("pro", "62", "20"))
	f.runAt("2026-02-01 00:00")
	var got []string
	for _, m := range ok(f.Wallets.History(f.ctx, wallets.Filter{Account: f.account}, page.Request{})).Items {
		got = append(got, fmt.Sprintf("%s %s|%s|%s", m.Kind, m.Amount, m.Memo, m.Explanation))
	}
	equal(t, got, []string{
		"grant_expiry -42||",
		"grant_expiry -20|Credits of pro, 2026-01-01 to 2026-01-31|20.00 rolled over",
		"grant 82|Credits of pro, 2026-02-01 to 2026-02-28|62.00 granted; 20.00 from the last period",
		"grant 62|Credits of pro, 2026-01-01 to 2026-01-31|62.00 granted",
	})
}

func TestCreditsBeginAfterATrialAndEndWithTheSubscription(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	plan := withCredits("pro", "62", "20")
	plan.TrialDays = 10
	f.subscribe(plan)
	f.wantWallet("0", "0")
	f.clock.Set(at("2026-01-11 00:00"))
	f.want(f.Wallets.Check(f.ctx, wallets.Hold{Account: f.account, Amount: dec("42")}), nil)
	f.cancel(subscriptions.AtPeriodEnd)
	f.wantWallet("0", "42")
	f.clock.Set(at("2026-02-01 00:00"))
	f.wantWallet("0", "0")

	f.clock.Set(at("2026-02-15 00:00"))
	f.subscribe(plan)
	f.wantWallet("0", "31") // half of February, and nothing of January
	f.clock.Set(at("2026-02-21 12:00"))
	ok(f.Accounts.Close(f.ctx, owner, f.account))
	f.wantWallet("0", "15.5")
	f.runAt("2026-04-01 00:00")
	equal(t, f.books().Grants, dec("0"))
}

func TestAChangeOfIntervalSetsSpentCreditsAgainstTheNewOnes(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(withCredits("monthly", "62", "0"))
	ok(f.spend("62"))
	f.clock.Set(at("2026-01-11 09:00"))
	yearly := withCredits("yearly", "365", "0")
	yearly.Interval = period.Yearly
	f.change(yearly, subscriptions.Change{When: subscriptions.Now})
	f.wantWallet("0", "313") // 10 days at 2 and 355 at 1, less 62
}

func TestAssignedTermsChangeTheCreditsOfASubscription(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	terms := plans.Assignment{Account: f.account, From: at("2026-01-22 00:00"), Plan: withCredits("pro", "310", "0")}
	f.want(f.Plans.Assign(f.ctx, terms), fault.ErrInvalid)
	f.subscribe(withCredits("pro", "0", "0"))
	f.want(f.Plans.Assign(f.ctx, terms), nil)
	f.wantWallet("0", "0")
	f.clock.Set(terms.From)
	f.wantWallet("0", "100")
}

func TestRefundsAndHoldsStayWithinTheRollover(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(withCredits("pro", "62", "20"))
	charge := ok(f.spend("50"))
	f.clock.Set(at("2026-01-31 23:00"))
	ok(f.Wallets.Hold(f.ctx, wallets.Hold{Account: f.account, Key: "hold", Amount: dec("7")}))
	f.runAt("2026-02-01 01:00")
	ok(f.Wallets.Capture(f.ctx, wallets.Charge{Account: f.account, Hold: "hold", Amount: dec("7")}))
	f.wantWallet("0", "67")
	ok(f.Wallets.Refund(f.ctx, wallets.Refund{Account: f.account, Key: "back", Charge: charge.Key}))
	f.wantWallet("0", "75") // 12 had rolled over, so 8 more can
	f.books()
}

func TestACorrectedChargeReturnsCreditsAsCredits(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	plan := withCredits("pro", "62", "20")
	plan.Features = []quota.Feature{quota.Prepaid("calls", rating.Price{Model: rating.ModelPerUnit, Unit: dec("1")})}
	f.subscribe(plan)
	f.transferToWallet("10")
	ok(f.Wallets.Charge(f.ctx, wallets.Charge{Account: f.account, Key: "all", Usage: wallets.Usage{Meter: "calls", Quantity: dec("70")}}))
	f.clock.Set(at("2026-02-02 00:00"))
	ok(f.Usage.Correct(f.ctx, staff, metering.Correction{Account: f.account, Meter: "calls", ID: "all", Quantity: some("50"), Reason: "Miscounted"}))
	f.wantWallet("10", "74") // January leaves 12 after all
	f.books()
}

func TestCreditsWaitWhileTheSubscriptionIsUnpaid(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{DueDays: 1, SuspendOverdueAfter: day})
	f.subscribe(inAdvance(withCredits("pro", "62", "20")))
	for _, when := range []string{"2026-01-01 00:05", "2026-01-03 00:00", "2026-01-05 00:00", "2026-02-01 00:00"} {
		f.runAt(when)
	}
	f.want(failure(f.spend("1")), quota.ErrSuspended)
	f.want(failure(f.Wallets.Hold(f.ctx, wallets.Hold{Account: f.account, Key: "hold", Amount: dec("1")})), quota.ErrSuspended)
	ok(f.Wallets.Charge(f.ctx, wallets.Charge{Account: f.account, Key: "call", Amount: dec("2"), Incurred: true}))
	ok(f.pay(f.invoices()[0], decimal.NullDecimal{}))
	equal(t, ok(f.spend("1")).After, dec("79"))
}

func TestCreditsPayTheUsageOfTheirPeriodHoweverLateItIsInvoiced(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db, invoicing.Config{})
		for _, c := range []struct{ closed, calls, due, left string }{
			{"2026-02-01 00:05", "30", "31", "82"},
			{"2026-02-01 00:05", "50", "31", "74"},
			{"2026-02-25 00:00", "50", "31", "74"},
			{"2026-02-01 00:05", "70", "39", "62"},
		} {
			f.reopen()
			f.subscribe(withCredits("pro", "62", "20"))
			f.transferToWallet("5")
			f.use("2026-01-01 00:00", c.calls)
			f.closeAt(c.closed)
			equal(t, f.lastInvoice().AmountDue(), dec(c.due))
			f.wantWallet("5", c.left)
			f.books()
		}
	})
}

func TestLateUsageIsPaidByTheCreditsOfItsOwnPeriod(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{Tax: vat})
	f.subscribe(withCredits("pro", "62", "0"))
	ok(f.spend("0.004"))
	f.use("2026-01-01 00:00", "40")
	f.closeAt("2026-02-01 00:05")
	equal(t, f.lastInvoice().AmountDue(), dec("37.2"))
	f.use("2026-01-20 00:00", "20")
	f.closeAt("2026-03-01 00:05")
	equal(t, f.lastInvoice().AmountDue(), dec("47.21")) // 37.20 + 24.00 - 13.99
	f.books()
}

func TestCreditsPayNoFeeAndNoOtherDebt(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{PayFromWallet: true})
	f.transferToWallet("4")
	f.subscribe(inAdvance(withCredits("pro", "62", "0")))
	f.closeAt("2026-01-01 00:05")
	first := f.lastInvoice()
	equal(t, first.AmountDue(), dec("27"))
	f.want(failure(f.payFromWallet(first, "1")), ledger.ErrInsufficientFunds)
	f.want(failure(f.Wallets.Charge(f.ctx, wallets.Charge{Account: f.account, Key: "debt", Amount: dec("1"), PaysDebt: true})), ledger.ErrInsufficientFunds)
	equal(t, f.issue("5").AmountDue(), dec("5"))
	f.wantWallet("0", "62")

	f.cancel(subscriptions.AtPeriodEnd)
	f.reopen()
	f.subscribe(withCredits("arrears", "62", "0"))
	f.closeAt("2026-02-01 00:05")
	equal(t, f.lastInvoice().AmountDue(), dec("31"))
}

// paidInPart has an invoice of 31 ahead and 80 of usage. Credits paid 62, and a transfer 49.
func paidInPart(t *testing.T, db testdb.DB) (*fixture, invoicing.Invoice) {
	f := newFixture(t, db, invoicing.Config{})
	f.subscribe(inAdvance(withCredits("pro", "62", "20")))
	f.closeAt("2026-01-01 00:05")
	ok(f.pay(f.lastInvoice(), decimal.NullDecimal{}))
	ok(f.Usage.Record(f.ctx, metering.Event{Account: f.account, Meter: "calls", ID: "all", At: at("2026-01-01 00:05"), Quantity: dec("80")}))
	f.closeAt("2026-02-01 00:05")
	return f, ok(f.pay(f.lastInvoice(), some("49")))
}

func TestACreditNoteReturnsCreditsAsCreditsAndMoneyAsMoney(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f, inv := paidInPart(t, db)
		f.wantLines(inv, "metered 80.00", "base_fee 31.00")
		ok(f.credit(inv, invoicing.Credit{Lines: []invoice.LineCredit{{Index: 0, Amount: some("25")}}, Refund: true}))
		equal(t, f.books().Cash, dec("62")) // 31 + 49 - 18
		f.wantWallet("0", "69")
		ok(f.credit(inv, invoicing.Credit{Refund: true}))
		equal(t, f.books().Cash, dec("31"))
		f.wantWallet("0", "82")
	})
}

func TestUnusedTimeGoesBackAsMoneyBesideCredits(t *testing.T) {
	t.Parallel()
	f, _ := paidInPart(t, testdb.SQLite(t))
	f.clock.Set(at("2026-02-14 12:00"))
	f.cancel(subscriptions.Now)
	f.closeAt("2026-02-14 12:05")
	ok(f.Invoices.Refund(f.ctx, staff, invoicing.Refund{Account: f.account, Invoice: f.lastInvoice().ID, Key: "back"}))
	equal(t, f.books().Cash, dec("64.5")) // 31 + 49 - 15.50
	f.wantWallet("0", "31")
}

func TestFailedUsageThatCreditsPaidLowersNoFee(t *testing.T) {
	t.Parallel()
	f, _ := paidInPart(t, testdb.SQLite(t))
	ok(f.Usage.Record(f.ctx, metering.Event{Account: f.account, Meter: "calls", ID: "all", At: at("2026-01-01 00:05"), Quantity: dec("80"), Status: "failed"}))
	f.closeAt("2026-03-01 00:05")
	equal(t, f.lastInvoice().AmountDue(), dec("13")) // 31, less the 18 that the transfer paid
	f.want(failure(f.Invoices.Void(f.ctx, staff, f.account, f.lastInvoice().ID, "Wrong")), invoice.ErrPartlyPaid)
	f.books()
}

func TestNoSequenceGetsMoreCreditsThanItsDays(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	// Each plan grants twice its fee, so the fees that are billed say what was earned.
	var offers []quota.Plan
	for _, fee := range []int64{31, 93, 310} {
		plan := quota.Plan{Name: fmt.Sprint("plan-", fee), BaseFee: decimal.NewFromInt(fee), Credits: quota.Credits{Amount: decimal.NewFromInt(2 * fee)}}
		offers = append(offers, ok(f.Plans.Define(f.ctx, plan)))
	}
	properties := testenv.Properties(15)
	properties.Property("what was given is twice the fees, and what was spent beyond that is billed", prop.ForAll(func(acts []int) string {
		f.reopen()
		f.subscribe(offers[0])
		var spent decimal.Decimal
		for _, n := range acts {
			f.clock.Advance(time.Duration(n/5%3) * 20 * time.Hour)
			switch n % 5 {
			case 0:
				m, err := f.spend(fmt.Sprint(n))
				if spent = spent.Sub(m.Amount); err != nil && !errors.Is(err, ledger.ErrInsufficientFunds) {
					return err.Error()
				}
			case 1:
				f.cancel(subscriptions.Now)
				f.clock.Advance(time.Duration(n/15%3) * 15 * time.Hour)
				f.subscribe(offers[n%3])
			default:
				f.change(offers[n%3], subscriptions.Change{When: subscriptions.Now})
			}
		}
		given := f.books()
		f.closeAt("2026-02-01 00:05")
		fees := f.books().Receivable.Sub(decimal.Max(spent.Sub(given.Promotions), decimal.Zero))
		if !given.Promotions.Equal(fees.Add(fees)) || !given.Wallet.IsZero() {
			return fmt.Sprintf("%+v for fees of %s", given, fees)
		}
		return ""
	}, gen.SliceOfN(10, gen.IntRange(1, 300))))
	properties.TestingRun(t)
}
