package invoicing_test

import (
	"testing"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

func (f *fixture) apply(coupons ...invoice.Coupon) {
	for _, coupon := range coupons {
		f.want(f.Invoices.ApplyCoupon(f.ctx, staff, f.account, coupon), nil)
	}
}

func off(amount string, duration invoice.Duration) invoice.Coupon {
	return invoice.Coupon{Code: amount + " off", Amount: dec(amount), Duration: duration}
}

var half = invoice.Coupon{Code: "half", Percent: dec("50"), Duration: invoice.Forever}

// prepaying has a fee in advance, and calls at 1.00.
func prepaying(fee string) quota.Plan {
	plan := named("prepaying "+fee, committed(fee, "0"))
	plan.InAdvance = true
	return plan
}

func TestACouponThatTookNothingSharesNoUse(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(prepaying("10"))
	f.runJobs()
	f.apply(off("10", invoice.Forever), invoice.Coupon{Code: "twice", Amount: dec("20"), Duration: invoice.Repeating, Invoices: 2})
	for _, month := range []string{"02", "03", "04"} {
		f.use("2026-"+month+"-05 00:00", "100")
	}
	f.closeAt("2026-05-01 00:05")
	f.wantTotals("10.00", "0.00", "80.00", "80.00", "100.00")
}

func TestVoidingGivesBackASharedUse(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(prepaying("100"))
	f.runJobs()
	f.apply(off("50", invoice.Forever))
	f.closeAt("2026-02-01 00:05")
	ok(f.Invoices.Void(f.ctx, staff, f.account, f.lastInvoice().ID, ""))
	f.use("2026-02-05 00:00", "100")
	f.closeAt("2026-03-01 00:05")
	f.wantTotals("100.00", "50.00", "100.00")
}

func TestAFeeThatWasNeverTakenBackGetsALaterCoupon(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(prepaying("31"))
	f.runAt("2026-01-10 00:00")
	f.change(prepaying("62"), subscriptions.Change{})
	f.runAt("2026-01-12 00:00")
	f.change(prepaying("0"), subscriptions.Change{InvoiceNow: true})
	f.runAt("2026-01-13 00:00")
	f.change(prepaying("62"), subscriptions.Change{})
	f.apply(half)
	f.closeAt("2026-02-01 00:05")
	f.wantTotals("31.00", "-18.00", "50.00") // half of 19 days of January, and of February
}

func TestWhatAFeeFreesReachesUsageThatWasInvoicedEarlier(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.apply(off("40", invoice.Forever))
	f.subscribe(prepaying("31"))
	f.use("2026-01-05 00:00", "100")
	f.runAt("2026-01-12 12:00")
	f.cancel(subscriptions.Now)
	f.runJobs()
	f.subscribe(prepaying("0"))
	f.runJobs()
	f.wantTotals("0.00", "72.00", "-1.00") // 11 days + 100 - 40
}

func TestRemovedCouponsKeepTheirOrder(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.apply(half)
	f.subscribe(committed("0", "0"))
	f.use("2026-01-05 00:00", "100")
	f.runAt("2026-01-10 00:00")
	f.change(named("twin", committed("0", "0")), subscriptions.Change{InvoiceNow: true})
	f.apply(off("10", invoice.Once))
	event := metering.Event{Meter: "calls", ID: "e", At: at("2026-01-20 00:00"), Quantity: dec("40")}
	f.record([]metering.Event{event})
	f.closeAt("2026-02-01 00:05")
	for _, code := range []string{half.Code, "10 off"} {
		f.want(f.Invoices.RemoveCoupon(f.ctx, staff, f.account, code), nil)
	}
	event.Status = "failed"
	f.record([]metering.Event{event})
	late := metering.Event{Meter: "calls", ID: "late", At: event.At, Quantity: dec("30")}
	f.record([]metering.Event{late})
	f.closeAt("2026-03-01 00:05")
	f.wantTotals("50.00", "10.00", "-5.00") // 100 / 2 + 30 / 2 - 10 in the end
}

// failing records calls, and returns the step that reports them failed.
func (f *fixture) failing(when, quantity string) func() {
	event := metering.Event{Meter: "calls", ID: f.key(), At: at(when), Quantity: dec(quantity)}
	f.record([]metering.Event{event})
	return func() {
		event.Status = "failed"
		f.record([]metering.Event{event})
	}
}

func TestACouponThatAnotherDisplacesStaysInUse(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(committed("0", "0"))
	fail := f.failing("2026-01-05 00:00", "210")
	f.runAt("2026-01-12 00:00")
	f.change(prepaying("31"), subscriptions.Change{})
	f.runAt("2026-01-22 00:00")
	f.change(prepaying("620"), subscriptions.Change{})
	f.cancel(subscriptions.AtPeriodEnd)
	f.apply(off("42", invoice.Once), off("84", invoice.Once))
	f.closeAt("2026-02-01 00:05")
	fail()
	f.wait(8 * day)
	f.wantTotals("294.00", "-210.00") // 10 + 200 - 42 - 84 in the end
}

func TestAFeeThatRisesAgainHasItsCouponsInOrder(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.apply(off("20", invoice.Once))
	f.subscribe(committed("0", "0"))
	fail := f.failing("2026-01-05 00:00", "20")
	f.runAt("2026-01-12 00:00")
	f.change(named("twin", committed("0", "0")), subscriptions.Change{InvoiceNow: true})
	f.apply(half)
	f.change(prepaying("310"), subscriptions.Change{InvoiceNow: true})
	fail()
	f.change(named("alike", prepaying("310")), subscriptions.Change{InvoiceNow: true})
	f.runAt("2026-01-21 12:00")
	f.cancel(subscriptions.Now)
	f.runJobs()
	f.subscribe(prepaying("310"))
	f.runJobs()
	equal(t, f.billed(), dec("90")) // (200 - 20) / 2
}

func TestLateUsageGetsNoCouponThatWasGoneWhenItsPeriodClosed(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.apply(off("15", invoice.Forever), off("20", invoice.Forever))
	f.subscribe(prepaying("10"))
	f.runJobs()
	for _, code := range []string{"15 off", "20 off"} {
		f.want(f.Invoices.RemoveCoupon(f.ctx, staff, f.account, code), nil)
	}
	f.closeAt("2026-02-01 00:05")
	f.use("2026-01-05 00:00", "100")
	f.closeAt("2026-03-01 00:05")
	f.wantTotals("0.00", "10.00", "110.00")
}

func TestAPeriodThatCostsNothingLeavesALastUseToTheNext(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.subscribe(committed("0", "0"))
	f.apply(off("50", invoice.Once))
	f.change(prepaying("10"), subscriptions.Change{When: subscriptions.AtPeriodEnd})
	f.closeAt("2026-02-01 00:05")
	f.use("2026-02-05 00:00", "100")
	f.cancel(subscriptions.AtPeriodEnd)
	f.closeAt("2026-03-01 00:05")
	f.wantTotals("0.00", "60.00") // 10 + 100 - 50
}

func (f *fixture) uses() (uses []int) {
	for _, coupon := range ok(f.Invoices.Settings(f.ctx, staff, f.account)).Coupons {
		uses = append(uses, coupon.Uses)
	}
	return uses
}

var halfOnce = invoice.Coupon{Code: "half once", Percent: dec("50"), Duration: invoice.Once}

func TestAnAmountReturnsToAFeeThatIsDueAgain(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.start("2026-04-01 00:00")
	f.apply(off("20", invoice.Once), halfOnce)
	f.subscribe(prepaying("60"))
	f.use("2026-04-02 00:00", "30")
	f.runAt("2026-04-03 12:00")
	f.cancel(subscriptions.Now)
	f.runJobs()
	f.subscribe(prepaying("60"))
	f.runJobs()
	// 27 days go back at a third of their price, and the 18.00 that they free are off the usage.
	f.wantTotals("20.00", "-6.00", "36.00") // (60 - 20) / 2 + 30 in the end
}

func TestUsageThatTheCommitmentReplacesFreesNoCoupon(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.start("2026-04-01 00:00")
	plan := prepaying("60")
	plan.Minimum = dec("80")
	f.apply(off("45", invoice.Forever))
	f.subscribe(plan)
	fail := f.failing("2026-04-02 00:00", "5")
	f.runAt("2026-04-16 00:00")
	f.cancel(subscriptions.Now)
	f.runJobs()
	fail()
	f.wait(8 * day)
	f.wantTotals("15.00", "-7.50", "0.00")
}

func TestAnExtraInvoiceTakesNoUseOfAPercentage(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.start("2026-04-01 00:00")
	f.subscribe(committed("0", "0"))
	f.apply(halfOnce)
	f.runAt("2026-04-11 00:00")
	f.change(prepaying("30"), subscriptions.Change{})
	f.runAt("2026-04-15 00:00")
	f.change(named("twin", prepaying("30")), subscriptions.Change{InvoiceNow: true})
	f.runAt("2026-04-21 00:00")
	f.change(prepaying("60"), subscriptions.Change{})
	f.closeAt("2026-05-01 00:05")
	equal(t, f.billed(), dec("45")) // half of 10 + 20, and of May's 60
}

func TestAChangeOfIntervalAndBackTakesAnAmountOnce(t *testing.T) {
	for _, anniversary := range []bool{false, true} {
		f := onSQLite(t, invoicing.Config{})
		monthly := committed("0", "0")
		yearly := named("yearly", monthly)
		yearly.Interval = period.Yearly
		f.apply(off("50", invoice.Forever))
		ok(f.Plans.Define(f.ctx, monthly))
		ok(f.Subscriptions.Subscribe(f.ctx, owner, subscriptions.Signup{Account: f.account, Plan: monthly.Name, Anniversary: anniversary}))
		f.use("2026-01-05 00:00", "30")
		f.use("2026-01-11 00:00", "15")
		f.use("2026-01-20 00:00", "40")
		f.use("2026-02-20 00:00", "70")
		f.runAt("2026-01-10 00:00")
		f.change(yearly, subscriptions.Change{})
		f.runAt("2026-01-12 00:00")
		f.change(monthly, subscriptions.Change{})
		f.closeAt("2026-03-13 00:00")
		f.wantTotals("0.00", "0.00", "35.00", "20.00")
		equal(t, f.uses(), []int{2})
	}
}

func TestVoidingLeavesAUseOnWhichALaterInvoiceDrew(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.apply(halfOnce)
	f.subscribe(committed("0", "0"))
	f.use("2026-01-05 00:00", "100")
	f.use("2026-01-20 00:00", "40")
	f.use("2026-02-05 00:00", "100")
	f.runAt("2026-01-10 00:00")
	f.change(named("twin", committed("0", "0")), subscriptions.Change{InvoiceNow: true})
	f.closeAt("2026-02-01 00:05")
	ok(f.Invoices.Void(f.ctx, staff, f.account, f.invoices()[0].ID, ""))
	f.closeAt("2026-03-01 00:05")
	f.wantTotals("50.00", "20.00", "100.00")
	equal(t, f.uses(), []int{1})
	ok(f.Invoices.Void(f.ctx, staff, f.account, f.invoices()[1].ID, ""))
	equal(t, f.uses(), []int{0})
}

// The ways in which usage can come to be known, none of which may change what a history costs.
var arrivals = map[string]func(f *fixture, when, quantity string) (later func()){
	"timely": func(f *fixture, when, quantity string) func() {
		f.use(when, quantity)
		return func() {}
	},
	"late": func(f *fixture, when, quantity string) func() {
		return func() { f.use(when, quantity) }
	},
	"beside usage that fails": func(f *fixture, when, quantity string) func() {
		f.use(when, quantity)
		return f.failing(when, "35")
	},
}

func TestASharedAmountDoesNotDependOnWhenUsageIsKnown(t *testing.T) {
	yearly := named("yearly", prepaying("365"))
	yearly.Interval = period.Yearly
	for name, c := range map[string]struct {
		plan        quota.Plan
		usage, want string
		cancelled   bool
		between     func(*fixture)
	}{
		// 100 + 40 + 100 - 50, whichever lines show it.
		"with the next fee": {prepaying("100"), "40", "190", false, func(*fixture) {}},
		// April's fee, and 5 days of May at 2.00 less 5/31 of 50. What the other days free covers the usage.
		"with a fee that falls": {prepaying("62"), "40", "63.94", true, func(f *fixture) {
			f.runAt("2026-05-05 12:00")
			f.cancel(subscriptions.Now)
		}},
		// The fee of 30 takes 30, and 20 is left for the 45 of usage.
		"with a small fee": {prepaying("30"), "45", "55", false, func(*fixture) {}},
		// 15 days at 1.00, 40 of usage and the year's last 260 days at 1.00, less 50.
		"with another interval": {committed("30", "0"), "40", "265", false, func(f *fixture) {
			f.runAt("2026-04-16 00:00")
			f.change(yearly, subscriptions.Change{})
		}},
	} {
		for how, arrive := range arrivals {
			t.Run(name+"/"+how, func(t *testing.T) {
				f := onSQLite(t, invoicing.Config{})
				f.start("2026-04-01 00:00")
				f.subscribe(c.plan)
				f.runAt("2026-04-05 00:00")
				f.apply(off("50", invoice.Once))
				later := arrive(f, "2026-04-05 00:00", c.usage)
				c.between(f)
				f.runAt("2026-05-20 00:00")
				later()
				if !c.cancelled {
					f.cancel(subscriptions.AtPeriodEnd)
				}
				f.runAt("2027-01-02 00:00")
				f.wait(8 * day)
				equal(t, f.billed(), dec(c.want))
				equal(t, f.uses(), []int{1})
			})
		}
	}
}

func TestALastUseThatWentOnDoesNotReturnForLateUsage(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.apply(off("20", invoice.Once))
	f.subscribe(committed("0", "0"))
	f.use("2026-02-05 00:00", "100")
	f.closeAt("2026-03-01 00:05")
	f.use("2026-01-05 00:00", "10")
	f.closeAt("2026-04-01 00:05")
	equal(t, f.billed(), dec("90")) // In time, January would have taken the use and 10.00 of it.
}

func TestFailedUsageLeavesASharedAmountToTheNextFee(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	f.start("2026-04-01 00:00")
	f.subscribe(prepaying("100"))
	f.runAt("2026-04-05 00:00")
	f.apply(off("50", invoice.Once))
	f.use("2026-04-05 00:00", "10")
	f.runAt("2026-04-10 00:00")
	fail := f.failing("2026-04-05 00:00", "30")
	f.change(named("twin", prepaying("100")), subscriptions.Change{InvoiceNow: true})
	f.closeAt("2026-05-01 00:05")
	fail()
	f.closeAt("2026-06-01 00:05")
	f.wantTotals("100.00", "0.00", "90.00", "70.00") // The 30.00 is a further discount on May's fee.
}

func TestAnAmountIsSharedWithAPeriodThatIsLongPast(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	yearly := named("yearly", committed("0", "0"))
	yearly.Interval = period.Yearly
	f.apply(off("50", invoice.Once))
	f.subscribe(committed("31", "0"))
	f.runAt("2026-01-11 00:00")
	f.change(yearly, subscriptions.Change{})
	f.runAt("2026-11-01 00:00")
	f.use("2026-11-01 00:00", "70")
	f.closeAt("2028-01-01 00:05")
	equal(t, f.billed(), dec("30")) // 10 + 70 - 50
}
