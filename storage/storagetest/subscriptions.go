package storagetest

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

func testSubscriptions(t *testing.T, open Opener) {
	store := open(t)
	t.Run("Schedules", func(t *testing.T) { testSchedules(t, stores.Of(store).Subscriptions()) })
	t.Run("HardLimitInARace", func(t *testing.T) { testHardLimitInARace(t, store) })
	t.Run("RollbackWithTheHost", func(t *testing.T) { testSubscribingRollsBack(t, store) })
}

func testSchedules(t *testing.T, store subscriptions.Store) {
	ctx, start := t.Context(), time.Date(2001, 1, 1, 0, 0, 0, 1000, time.UTC)
	saved := []timeline.Schedule{
		{Account: "a", Phases: []timeline.Phase{{From: start, Plan: smsPlan(1), Zone: "UTC"}}, Arrears: quota.PastDue},
		{Account: "b", Phases: []timeline.Phase{{From: start.Add(time.Microsecond), Plan: smsPlan(2)}}},
		{Account: "c", Phases: []timeline.Phase{{From: start, Plan: smsPlan(3), Trial: true}, {From: start}}},
	}
	for _, schedule := range saved {
		must(t, store.SaveSchedule(ctx, schedule))
	}
	equal(t, try(store.Schedules(ctx, "", 2)).must(t), saved[:2], cmpopts.EquateComparable(period.Day{}))
	equal(t, try(store.Due(ctx, start, "", 10)).must(t), []string{"a"})
	equal(t, try(store.Due(ctx, start.Add(time.Hour), "a", 10)).must(t), []string{"b"})
}

func testHardLimitInARace(t *testing.T, store Store) {
	now := time.Date(2026, 1, 10, 0, 0, 0, 0, time.UTC)
	config := billing.Config{Now: func() time.Time { return now }}
	ctx, clients := t.Context(), []*billing.Client{newClient(t, store, config), newClient(t, store, config)}
	plan := quota.Plan{Name: "capped", Features: []quota.Feature{quota.Hard("sms", 100)}}
	must(t, clients[0].Plans.Assign(ctx, plans.Assignment{Account: "racer", Plan: plan}))
	errs := together(500, func(i int) error {
		_, err := clients[i%2].Subscriptions.Consume(ctx, metering.Event{Account: "racer", Meter: "sms", ID: fmt.Sprint(i)})
		return err
	})
	equal(t, successes(t, errs, quota.ErrLimitReached), 100)
	equal(t, try(clients[0].Usage.Aggregate(ctx, "racer", "sms", period.MonthOf(now, nil).Window(nil), quota.Count)).must(t), amount("100"))
}

func testSubscribingRollsBack(t *testing.T, store Store) {
	ctx, client := t.Context(), newClient(t, store, billing.Config{})
	try(client.Plans.Define(ctx, smsPlan(5))).must(t)
	try(client.Accounts.Create(ctx, accounts.Account{ID: "undone", Owner: "ada"})).must(t)
	event := metering.Event{Account: "undone", Meter: "sms", ID: "1"}

	tx := begin(t, store)
	bound := client.With(store.Tx(tx)).Subscriptions
	try(bound.Subscribe(ctx, accounts.User("ada"), subscriptions.Signup{Account: "undone", Plan: "pro"})).must(t)
	try(bound.Consume(ctx, event)).must(t)
	must(t, tx.Rollback())

	_, err := client.Subscriptions.Consume(ctx, event)
	wantError(t, err, quota.ErrNotInPlan)
}
