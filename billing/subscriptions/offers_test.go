package subscriptions_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

func number(n int64) decimal.Decimal { return decimal.New(n, 0) }

func each(amount int64) rating.Price {
	return rating.Price{Model: rating.ModelPerUnit, Unit: number(amount)}
}

func team(seat int64) quota.Plan {
	sso := quota.On("sso")
	sso.Off = true
	return quota.Plan{Name: "team", Features: []quota.Feature{quota.Hard("sms", 10), sso}, Items: []quota.Item{
		{Name: "seats", Price: each(seat), Quantity: number(2), Min: number(1), Raises: quota.Quantities{"sms": number(5)}},
		{Name: "security", Price: each(20), Max: decimal.NewNullDecimal(number(1)), Enables: []string{"sso"}},
	}}
}

// newTeam is a fixture with some settings, whose account is on the team plan at 5 a seat.
func newTeam(t *testing.T, config subscriptions.Config) *fixture {
	t.Helper()
	t.Parallel()
	f := withSettings(t, config)
	ok(f.client.Plans.Define(f.ctx, team(5)))
	f.subscribe("team")
	return f
}

func withSettings(t *testing.T, config subscriptions.Config) *fixture {
	t.Helper()
	db := testdb.SQLite(t)
	f := newFixture(t, db)
	f.Service = db.Client(t, billing.Config{Now: f.clock.Now, Subscriptions: config}).Subscriptions
	return f
}

func (f *fixture) hold(item string, quantity int64) error {
	return failure(f.SetQuantities(f.ctx, owner, subscriptions.QuantityChange{Account: "acme", Quantities: quota.Quantities{item: number(quantity)}}))
}

func (f *fixture) wantFeeOn(day string, want int64) {
	f.t.Helper()
	equal(f.t, ok(f.client.Plans.History(f.ctx, "acme")).At(on(day)).Fee(), number(want))
}

func TestItemsRaiseLimitsAndSwitchOnFeatures(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	f.wantUnits(0, 0, 20)
	f.want(f.Entitled(f.ctx, "acme", "sso"), quota.ErrNotInPlan)
	ok(f.Cancel(f.ctx, owner, "acme", subscriptions.AtPeriodEnd))
	f.want(f.hold("security", 1), nil)
	f.want(f.hold("seats", 4), nil)
	f.want(f.Entitled(f.ctx, "acme", "sso"), nil)
	f.wantUnits(0, 0, 30)
	equal(t, ok(f.Get(f.ctx, owner, "acme")).EndsAt, on("2026-02-01"))
	f.want(f.hold("seats", 2e13), billing.ErrInvalid)
	for item, quantity := range map[string]int64{"seats": 0, "security": 2, "desks": 1} {
		if err := f.hold(item, quantity); !errors.Is(err, billing.ErrInvalid) || !strings.Contains(err.Error(), item) {
			t.Errorf("%d of %s: %v", quantity, item, err)
		}
	}
}

func TestUnlistedAndRetiredPlans(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	retired := team(5)
	retired.Visibility = quota.Retired
	for _, plan := range []quota.Plan{retired, {Name: "a", Visibility: quota.Unlisted}, {Name: "b", Visibility: quota.Unlisted}} {
		ok(f.client.Plans.Define(f.ctx, plan))
	}
	first := ok(f.client.Plans.ListOffered(f.ctx, page.Request{Limit: 1}))
	second := ok(f.client.Plans.ListOffered(f.ctx, page.Request{Limit: 1, After: first.Next}))
	equal(t, []string{first.Items[0].Name, second.Items[0].Name, string(second.Next)}, []string{"free", "paid", ""})
	f.want(failure(f.client.Plans.GetOffered(f.ctx, "team", 1)), plans.ErrNotFound)

	change := func(actor accounts.Actor, plan string) error {
		return failure(f.ChangePlan(f.ctx, actor, subscriptions.Change{Account: "acme", Plan: plan}))
	}
	f.want(f.hold("seats", 3), nil)
	f.want(change(owner, "team"), nil)
	f.want(change(owner, "a"), plans.ErrNotFound)
	f.want(change(staff, "a"), nil)
	f.want(change(staff, "team"), subscriptions.ErrRetired)
}

func TestAgreedTermsReplaceEachOtherAndOutlastTheCustomersChanges(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	cheap := subscriptions.Override{Account: "acme", Terms: quota.Terms{Items: []quota.Item{{Name: "seats", Price: each(3)}}}}
	f.want(failure(f.Override(f.ctx, owner, cheap)), accounts.ErrForbidden)
	ok(f.Override(f.ctx, staff, cheap))
	f.wantFeeOn("2026-01-11", 6)
	ok(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme", From: on("2026-03-01")}))
	ok(f.Resume(f.ctx, owner, "acme"))
	f.want(f.hold("seats", 10), nil)
	f.wantFeeOn("2026-02-28", 30)
	f.wantFeeOn("2026-03-01", 50)

	ok(f.client.Plans.Define(f.ctx, team(7)))
	ok(f.ChangePlan(f.ctx, owner, subscriptions.Change{Account: "acme", Plan: "team"}))
	f.wantFeeOn("2026-02-28", 30)
	f.wantFeeOn("2026-03-01", 70)
	f.want(failure(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme", From: on("2026-01-09")})), billing.ErrInvalid)
}

func TestSubscribersMoveAtTheirPeriodsEnd(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	for _, id := range []string{"leaving", "paused", "switching"} {
		ok(f.client.Accounts.Create(f.ctx, accounts.Account{ID: id, Owner: owner.ID}))
		ok(f.Subscribe(f.ctx, owner, subscriptions.Signup{Account: id, Plan: "team"}))
	}
	ok(f.Cancel(f.ctx, owner, "leaving", subscriptions.AtPeriodEnd))
	ok(f.Pause(f.ctx, owner, subscriptions.Pause{Account: "paused"}))
	ok(f.ChangePlan(f.ctx, owner, subscriptions.Change{Account: "switching", Plan: "free", When: subscriptions.AtPeriodEnd}))
	ok(f.client.Plans.Define(f.ctx, team(7)))

	want := []subscriptions.Moved{
		{Account: "acme", Version: 1, At: on("2026-02-01"), Currency: "USD", Fee: number(10), NewFee: number(14)},
		{Account: "leaving", Version: 1, Skipped: subscriptions.Cancelling, Currency: "USD", Fee: number(10), NewFee: number(10)},
		{Account: "paused", Version: 1, At: on("2026-01-10"), Currency: "USD", Fee: number(10), NewFee: number(14)},
		{Account: "switching", Version: 1, Skipped: subscriptions.ChangingPlan, Currency: "USD", Fee: number(10), NewFee: number(10)},
	}
	equal(t, ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team", Preview: true})), want)
	f.wantFeeOn("2026-02-01", 10)
	for range 2 {
		equal(t, ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team"})), want)
	}
	ok(f.Cancel(f.ctx, owner, "acme", subscriptions.AtPeriodEnd))
	ok(f.Resume(f.ctx, owner, "acme"))
	f.want(f.hold("seats", 3), nil)
	f.wantFeeOn("2026-01-31", 15)
	f.wantFeeOn("2026-02-01", 21)
	equal(t, ok(f.Resume(f.ctx, owner, "paused")).Plan.Version, 2)
}

func TestAPausedSubscriberMovesHoweverEarlyItResumes(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	ok(f.Pause(f.ctx, owner, subscriptions.Pause{Account: "acme", Until: on("2026-03-15")}))
	ok(f.client.Plans.Define(f.ctx, team(7)))
	equal(t, ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team"}))[0].At, on("2026-03-15"))
	f.clock.Set(on("2026-03-01"))
	equal(t, ok(f.Resume(f.ctx, owner, "acme")).Plan.Version, 2)
}

func TestTermsThatNeverBeganLeaveTheQuantitiesAlone(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	atLeast := func(seats int64) quota.Item {
		return quota.Item{Name: "seats", Price: each(5), Quantity: number(seats), Min: number(seats)}
	}
	ok(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme", From: on("2026-01-20"), Terms: quota.Terms{Items: []quota.Item{atLeast(8)}}}))
	f.wantFeeOn("2026-01-20", 40)
	ok(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme"}))
	f.wantFeeOn("2026-01-20", 10)

	for _, seats := range []int64{9, 1} {
		ok(f.client.Plans.Define(f.ctx, quota.Plan{Name: "team", Items: []quota.Item{atLeast(seats)}}))
		ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team"}))
		f.wantFeeOn("2026-02-01", 5*max(seats, 2))
	}
}

func TestAMoveAndLaterTermsKeepTheirOwnDates(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	agree := func(seat int64, from string) {
		terms := quota.Terms{Items: []quota.Item{{Name: "seats", Price: each(seat)}}}
		ok(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme", Terms: terms, From: on(from)}))
	}
	agree(3, "2026-01-10")
	ok(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme", From: on("2026-06-01")}))
	ok(f.client.Plans.Define(f.ctx, team(7)))
	equal(t, ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team"}))[0].NewFee, number(6))
	agree(9, "2026-09-01")
	ok(f.Resume(f.ctx, owner, "acme"))
	for day, fee := range map[string]int64{"2026-05-31": 6, "2026-06-01": 14, "2026-09-01": 18} {
		f.wantFeeOn(day, fee)
	}
}

func TestACustomersCancellationOrPauseWaits(t *testing.T) {
	f := newTeam(t, subscriptions.Config{CancelAtPeriodEnd: true})
	equal(t, ok(f.Pause(f.ctx, owner, subscriptions.Pause{Account: "acme"})).PausedAt, on("2026-02-01"))
	equal(t, ok(f.Cancel(f.ctx, owner, "acme", subscriptions.Now)).EndsAt, on("2026-02-01"))
	equal(t, ok(f.Cancel(f.ctx, staff, "acme", subscriptions.Now)).Status, quota.Cancelled)
}

func TestATrialGainsNoUnitsFromFreeItemsOrAnotherPlan(t *testing.T) {
	t.Parallel()
	f := withSettings(t, subscriptions.Config{TrialStopsAtIncluded: true})
	plan := team(5)
	plan.TrialDays = 5
	f.subscribe(ok(f.client.Plans.Define(f.ctx, plan)).Name)
	f.want(f.hold("seats", 1000), nil)
	f.wantUnits(0, 0, 15)
	ok(f.client.Plans.Define(f.ctx, quota.Plan{Name: "large", Features: []quota.Feature{quota.Priced("sms", 9000, each(1))}}))
	ok(f.ChangePlan(f.ctx, owner, subscriptions.Change{Account: "acme", Plan: "large"}))
	f.wantUnits(0, 0, 15)
	equal(t, ok(f.Payer(f.ctx, "acme", "sms", on("2026-01-14"))), quota.ByQuota)
	equal(t, ok(f.Payer(f.ctx, "acme", "sms", on("2026-01-15"))), quota.ByPlan)
}

func TestAScheduledSubscriptionCanBeChangedAndWithdrawn(t *testing.T) {
	t.Parallel()
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		f := newFixture(t, db)
		signup := subscriptions.Signup{Account: "acme", Plan: "paid", Start: on("2026-02-01")}
		f.want(failure(f.Subscribe(f.ctx, owner, signup)), accounts.ErrForbidden)
		sub := ok(f.Subscribe(f.ctx, staff, signup))
		equal(t, []time.Time{sub.StartedAt, sub.TrialEndsAt}, []time.Time{on("2026-02-01"), on("2026-02-15")})
		equal(t, ok(f.Subscribe(f.ctx, staff, signup)).Status, quota.Scheduled)
		f.want(f.consume(1), quota.ErrNotInPlan)
		ok(f.ChangePlan(f.ctx, owner, subscriptions.Change{Account: "acme", Plan: "free"}))
		equal(t, []string{f.planOn("2026-01-31"), f.planOn("2026-02-01"), f.planOn("2026-03-01")}, []string{"", "free", "free"})

		equal(t, ok(f.Cancel(f.ctx, owner, "acme", subscriptions.AtPeriodEnd)).Status, quota.Cancelled)
		equal(t, f.planOn("2026-02-01"), "")
		equal(t, ok(f.List(f.ctx, staff, page.Request{})).Items, nil)
		equal(t, f.subscribe("paid").Status, quota.Trialing)
	})
}

func TestATrialsEndTakesTheAnniversaryAndACancellationAlong(t *testing.T) {
	t.Parallel()
	f := withSettings(t, subscriptions.Config{})
	ok(f.Subscribe(f.ctx, owner, subscriptions.Signup{Account: "acme", Plan: "paid", Anniversary: true}))
	ok(f.Cancel(f.ctx, owner, "acme", subscriptions.AtPeriodEnd))
	f.want(failure(f.SetTrialEnd(f.ctx, owner, "acme", on("2026-02-05"))), accounts.ErrForbidden)
	equal(t, ok(f.SetTrialEnd(f.ctx, staff, "acme", on("2026-02-05"))).EndsAt, on("2026-02-05"))
	ok(f.Resume(f.ctx, owner, "acme"))
	f.clock.Set(on("2026-01-28"))
	for range 2 {
		equal(t, ok(f.SetTrialEnd(f.ctx, owner, "acme", time.Time{})).Period, period.Window{Start: on("2026-01-28"), End: on("2026-02-28")})
	}
	f.want(failure(f.SetTrialEnd(f.ctx, staff, "acme", on("2026-03-01"))), subscriptions.ErrNoTrial)
}

func TestAPauseKeepsTheTermsAndWhatWasUsed(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	f.want(f.hold("seats", 4), nil)
	f.want(f.consume(25), nil)
	f.clock.Set(on("2026-01-12"))
	equal(t, ok(f.Pause(f.ctx, owner, subscriptions.Pause{Account: "acme"})).PausedAt, on("2026-01-12"))
	f.want(f.consume(1), quota.ErrNotRunning)
	f.want(f.hold("seats", 5), quota.ErrNotRunning)
	f.want(failure(f.Subscribe(f.ctx, owner, subscriptions.Signup{Account: "acme", Plan: "free"})), subscriptions.ErrSubscribed)
	f.clock.Set(on("2026-01-20"))
	equal(t, ok(f.Resume(f.ctx, owner, "acme")).StartedAt, on("2026-01-10"))
	f.wantUnits(25, 0, 5)
	ok(f.Pause(f.ctx, owner, subscriptions.Pause{Account: "acme", Until: on("2026-03-01")}))
	sub := ok(f.Cancel(f.ctx, owner, "acme", subscriptions.AtPeriodEnd))
	equal(t, []string{string(sub.Status), f.planOn("2026-03-01")}, []string{"cancelled", ""})
}

func TestCancellingAnOptionalPlanReturnsToPayingAsYouGo(t *testing.T) {
	t.Parallel()
	f := withSettings(t, subscriptions.Config{})
	for optional, want := range map[bool]error{true: nil, false: quota.ErrCancelled} {
		f.subscribe(ok(f.client.Plans.Define(f.ctx, quota.Plan{Name: "extra", BaseFee: number(29), Optional: optional})).Name)
		ok(f.Cancel(f.ctx, owner, "acme", subscriptions.Now))
		f.want(f.Allow(f.ctx, "acme", quota.Use), want)
	}
}

func TestLimitsStartAnewWithTheUsageInterval(t *testing.T) {
	t.Parallel()
	f := withSettings(t, subscriptions.Config{})
	plan := free
	plan.Interval, plan.UsageInterval = period.Yearly, period.Monthly
	f.subscribe(ok(f.client.Plans.Define(f.ctx, plan)).Name)
	f.want(f.consume(10), nil)
	f.want(f.consume(1), quota.ErrLimitReached)
	f.clock.Set(on("2026-02-01"))
	f.wantUnits(0, 0, 10)
}

func TestACustomersDowngradeWaits(t *testing.T) {
	f := newTeam(t, subscriptions.Config{DowngradeAtPeriodEnd: true})
	f.want(f.hold("seats", 6), nil)
	f.want(f.hold("seats", 5), nil)
	f.wantFeeOn("2026-01-31", 30)
	f.wantFeeOn("2026-02-01", 25)
	change := subscriptions.Change{Account: "acme", Plan: "paid", InvoiceNow: true}
	equal(t, ok(f.ChangePlan(f.ctx, owner, change)).Plan.Name, "team")
	equal(t, f.planOn("2026-02-01"), "paid")
	equal(t, ok(f.ChangePlan(f.ctx, staff, change)).Plan.Name, "paid")
}

func TestWeighedHardLimitsDoNotRenew(t *testing.T) {
	t.Parallel()
	f := withSettings(t, subscriptions.Config{WeighLimits: true})
	ok(f.Subscribe(f.ctx, staff, subscriptions.Signup{Account: "acme", Plan: "paid", NoTrial: true, Anchor: ok(period.ParseDay("2026-01-05"))}))
	// 26 of the 31 days from 5 January on give 83.9 of 100.
	f.wantUnits(0, 0, 84)
	f.want(f.consume(60), nil)
	f.clock.Set(on("2026-01-11"))
	ok(f.Cancel(f.ctx, owner, "acme", subscriptions.Now))
	f.clock.Set(on("2026-01-16"))
	f.subscribe("paid")
	// One day and 20 more give 67.7.
	f.wantUnits(60, 0, 8)
	f.clock.Set(on("2026-02-05"))
	f.wantUnits(0, 0, 100)
}

func TestATrialStopsAtItsIncludedUnits(t *testing.T) {
	t.Parallel()
	f := withSettings(t, subscriptions.Config{TrialStopsAtIncluded: true})
	f.subscribe(ok(f.client.Plans.Define(f.ctx, quota.Plan{Name: "tried", TrialDays: 5, Features: []quota.Feature{quota.Priced("sms", 10, each(1))}})).Name)
	f.want(f.consume(10), nil)
	f.want(f.consume(1), quota.ErrLimitReached)
	equal(t, ok(f.Entitlements(f.ctx, owner, "acme")).Features[0].Refusal, "limit_reached")
	f.clock.Set(on("2026-01-15"))
	f.want(f.consume(50), nil)
}

func TestAMoveBeforeAPauseKeepsTermsThatAreStillToBegin(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	ok(f.Pause(f.ctx, owner, subscriptions.Pause{Account: "acme", When: subscriptions.AtPeriodEnd}))
	ok(f.Override(f.ctx, staff, subscriptions.Override{Account: "acme", From: on("2026-01-20"), Terms: quota.Terms{Items: []quota.Item{{Name: "seats", Price: each(3)}}}}))
	ok(f.client.Plans.Define(f.ctx, team(7)))
	equal(t, ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team"}))[0].NewFee, number(6)) // two seats at the agreed 3
}

func TestAReplacedMoveLeavesNoQuantityBehind(t *testing.T) {
	f := newTeam(t, subscriptions.Config{})
	for _, packs := range []int64{2, 4} {
		plan := team(5)
		plan.Items = append(plan.Items, quota.Item{Name: "packs", Price: each(100), Quantity: number(packs)})
		ok(f.client.Plans.Define(f.ctx, plan))
		ok(f.MoveSubscribers(f.ctx, staff, subscriptions.Move{Plan: "team"}))
	}
	f.wantFeeOn("2026-02-01", 410)
}
