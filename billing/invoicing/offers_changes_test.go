package invoicing_test

import (
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

var largeModel = rating.PropertiesOf(map[string]string{"model": "large"})

func withLarge(fallback, large rating.Price) rating.Price {
	fallback.Matches = []rating.Match{{Where: largeModel, Price: large}}
	return fallback
}

func TestEachPlanSortsThePeriodsEventsIntoItsOwnMatches(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	tiers := twoTiers(rating.ModelGraduated, "1", "0.1")
	for _, c := range []struct {
		first, second  quota.Plan
		quantity, want string
	}{
		// Half a month of 50 at 5, and half at 8.
		{calling(quota.Max, 0, unitPrice("5")), calling(quota.Max, 0, withLarge(unitPrice("5"), unitPrice("8"))), "50", "325.00"},
		// The first plan includes 10 of the 50.
		{calling(quota.Max, 10, unitPrice("5")), calling(quota.Max, 0, withLarge(unitPrice("5"), unitPrice("8"))), "50", "300.00"},
		// The second thousand lies in the second tier.
		{calling(quota.Sum, 0, tiers), calling(quota.Sum, 0, withLarge(unitPrice("3"), tiers)), "1000", "1100.00"},
	} {
		f.start("2026-04-01 00:00")
		f.subscribe(c.first)
		f.clock.Set(at("2026-04-16 00:00"))
		f.change(named("matched", c.second), subscriptions.Change{})
		for _, when := range []string{"2026-04-05 00:00", "2026-04-16 00:00"} {
			f.record([]metering.Event{{Meter: "calls", ID: f.key(), At: at(when), Quantity: dec(c.quantity), Properties: largeModel}})
		}
		f.closeAt("2026-05-01 00:05")
		f.wantTotals(c.want)
	}
}

func TestMatchesAndMonthlyUsageMakeAPlanDearer(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	flat := func(fee string) rating.Price { return rating.Price{Model: rating.ModelFlat, Fee: dec(fee)} }
	monthly := calling(quota.Sum, 0, flat("60"))
	monthly.Interval, monthly.UsageInterval = period.Quarterly, period.Monthly
	for _, c := range []struct {
		cheap, dear quota.Plan
		until, want string
	}{
		{quota.Plan{BaseFee: dec("30")}, calling(quota.Sum, 0, withLarge(unitPrice("1"), flat("60"))), "2026-05-01 00:05", "31"}, // 29 + 2
		{quota.Plan{BaseFee: dec("91"), Interval: period.Quarterly}, monthly, "2026-07-01 00:05", "92"},                          // 90 + 2
	} {
		f.start("2026-04-01 00:00")
		f.subscribe(named("cheap", c.cheap))
		f.clock.Set(at("2026-04-10 08:00"))
		f.change(c.dear, subscriptions.Change{})
		f.clock.Set(at("2026-04-10 20:00"))
		f.change(named("cheap", c.cheap), subscriptions.Change{})
		f.closeAt(c.until)
		equal(t, f.billed(), dec(c.want))
	}
}

func TestWhatWasPaidElsewhereCountsByItsOwnDays(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	paidUntil := subscriptions.Signup{PaidUntil: period.DayOf(at("2026-06-01 00:00"), period.DefaultZone())}
	f.start("2026-04-20 00:00")
	f.signUp(quota.Plan{Name: "monthly", BaseFee: dec("31")}, paidUntil)
	f.clock.Set(at("2026-05-04 00:00"))
	f.change(quota.Plan{Name: "weekly", BaseFee: dec("21"), Interval: period.Weekly}, subscriptions.Change{})
	f.closeAt("2026-05-11 00:05")
	f.wantTotals("14.00") // A day of May was paid with 1.00.

	f.start("2026-04-20 00:00")
	f.signUp(perSeat(true), paidUntil)
	f.clock.Set(at("2026-05-04 00:00"))
	f.change(named("in arrears", perSeat(false)), subscriptions.Change{})
	f.closeAt("2026-06-01 00:05")
	f.wantTotals()
}

func TestLateUsageDoesNotWaitForTheEndOfAPause(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(committed("0", "0"))
	f.runAt("2026-01-10 12:00")
	ok(f.Subscriptions.Pause(f.ctx, owner, subscriptions.Pause{Account: f.account, Until: at("2027-01-01 00:00")}))
	f.runJobs()
	f.use("2026-01-05 00:00", "20")
	f.wait(8 * day)
	f.wantTotals("0.00", "20.00")
}

func TestAssignedTermsOutlastWhatIsNoChangeOfPlan(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	assigned, may := named("assigned", perSeat(false)), at("2026-05-01 00:00")
	assigned.BaseFee = dec("7")
	agree := func(from subscriptions.Override) {
		from.Account = f.account
		ok(f.Subscriptions.Override(f.ctx, staff, from))
	}
	for _, c := range []struct {
		before, after func()
		want          string
	}{
		{before: func() {
			change := subscriptions.QuantityChange{Account: f.account, Quantities: quota.Quantities{"seats": dec("4")}, When: subscriptions.AtPeriodEnd}
			ok(f.Subscriptions.SetQuantities(f.ctx, owner, change))
		}, want: "27"},
		{before: func() { agree(subscriptions.Override{Terms: quota.Terms{BaseFee: some("100")}, From: may}) }, want: "57"},
		{before: func() {
			pause := subscriptions.Pause{Account: f.account, When: subscriptions.AtPeriodEnd, Until: at("2026-05-01 08:00")}
			ok(f.Subscriptions.Pause(f.ctx, owner, pause))
		}, want: "57"},
		{after: func() {
			agree(subscriptions.Override{Terms: quota.Terms{BaseFee: some("100")}, From: at("2026-04-02 00:00")})
			agree(subscriptions.Override{From: may})
		}, want: "57"},
	} {
		f.start("2026-04-01 00:00")
		f.subscribe(perSeat(false))
		for _, step := range []func(){c.before, func() {
			f.want(f.Plans.Assign(f.ctx, plans.Assignment{Account: f.account, From: f.clock.Now(), Plan: assigned}), nil)
		}, c.after} {
			if f.clock.Advance(day); step != nil {
				step()
			}
		}
		f.closeAt("2026-06-01 00:05")
		equal(t, f.lastInvoice().Total, dec(c.want))
	}
}

func TestFailedUsageGivesItsCouponBackAndNotToEarlierLines(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	plan := prepaying("900")
	plan.Interval, plan.UsageInterval = period.Quarterly, period.Monthly
	f.subscribe(plan)
	f.use("2026-01-05 00:00", "10")
	f.closeAt("2026-02-01 00:05")
	f.apply(off("50", invoice.Once))
	fail := f.failing("2026-02-01 00:01", "50")
	f.closeAt("2026-03-01 00:05")
	fail()
	f.change(named("twin", plan), subscriptions.Change{InvoiceNow: true})
	f.wantTotals("900.00", "10.00", "0.00", "0.00")
	equal(t, f.uses(), []int{0})
}

func TestEndingATrialEarlyLeavesAgreedTermsTheirDate(t *testing.T) {
	t.Parallel()
	f := onSQLite(t, invoicing.Config{})
	f.start("2026-04-01 00:00")
	f.subscribe(quota.Plan{Name: "tried", BaseFee: dec("30"), TrialDays: 25})
	ok(f.Subscriptions.Override(f.ctx, staff, subscriptions.Override{Account: f.account, Terms: quota.Terms{BaseFee: some("60")}, From: at("2026-04-21 00:00")}))
	f.clock.Set(at("2026-04-11 00:00"))
	ok(f.Subscriptions.SetTrialEnd(f.ctx, owner, f.account, time.Time{}))
	f.closeAt("2026-05-01 00:05")
	f.wantTotals("30.00") // ten days at 1.00, and ten at 2.00
}

func TestAChangeOfUsageIntervalSplitsTheAllowanceByDays(t *testing.T) {
	t.Parallel()
	f := protected(t, subscriptions.Config{WeighLimits: true})
	monthly, yearly := calling(quota.Sum, 31, unitPrice("1")), named("yearly", calling(quota.Sum, 365, unitPrice("1")))
	monthly.Interval, monthly.UsageInterval, yearly.Interval = period.Yearly, period.Monthly, period.Yearly
	f.subscribe(monthly)
	f.use("2026-01-01 00:00", "31")
	f.clock.Set(at("2026-01-11 00:00"))
	f.change(yearly, subscriptions.Change{})
	f.use("2026-01-11 00:00", "365")
	equal(t, ok(f.Subscriptions.Entitlements(f.ctx, owner, f.account)).Features[0].Limit, some("355"))
	f.closeAt("2026-02-01 00:05")
	f.wantLines(f.lastInvoice(), "metered 10.00", "metered 21.00") // Each day includes one call: 355 of the year's, and 10 of January's.
}

func TestAnItemThatIsTakenBackWholeKeepsItsTitle(t *testing.T) {
	t.Parallel()
	f, plan := onSQLite(t, invoicing.Config{}), perSeat(true)
	plan.Items[0].Title = "Editors"
	f.subscribe(plan)
	f.hold("2026-01-10 08:00", "seats", "12", true)
	f.hold("2026-01-10 08:00", "seats", "10", true)
	equal(t, f.lastInvoice().Lines[0].Description, "Unused time on Editors")
}
