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

func (open Opener) testSubscriptions(t *testing.T) {
	store, ctx := open(t), t.Context()

	t.Run("Schedules", func(t *testing.T) {
		store := stores.Of(store).Subscriptions()
		start := time.Date(2001, 1, 1, 0, 0, 0, 1000, time.UTC)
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
	})

	t.Run("HardLimitInARace", func(t *testing.T) {
		now := time.Date(2026, 1, 10, 0, 0, 0, 0, time.UTC)
		config := billing.Config{Now: func() time.Time { return now }}
		clients := []*billing.Client{newClient(t, store, config), newClient(t, store, config)}
		plan := quota.Plan{Name: "capped", Features: []quota.Feature{quota.Hard("sms", 100)}}
		must(t, clients[0].Plans.Assign(ctx, plans.Assignment{Account: "racer", Plan: plan}))
		allowed := race(t, 500, quota.ErrLimitReached, func(i int) (subscriptions.Outcome, error) {
			return clients[i%2].Subscriptions.Consume(ctx, metering.Event{Account: "racer", Meter: "sms", ID: fmt.Sprint(i)})
		})
		equal(t, len(allowed), 100)
		equal(t, try(clients[0].Usage.Aggregate(ctx, "racer", "sms", period.MonthOf(now, nil).Window(nil), quota.Count)).must(t), amount("100"))
	})

	t.Run("RollbackWithTheHost", func(t *testing.T) {
		client := newClient(t, store, billing.Config{})
		try(client.Plans.Define(ctx, smsPlan(5))).must(t)
		newOrganization(t, client, "undone")
		event := metering.Event{Account: "undone", Meter: "sms", ID: "1"}

		tx := begin(t, store)
		bound := client.With(store.Tx(tx)).Subscriptions
		try(bound.Subscribe(ctx, accounts.User("ada"), subscriptions.Signup{Account: "undone", Plan: "pro"})).must(t)
		try(bound.Consume(ctx, event)).must(t)
		must(t, tx.Rollback())

		_, err := client.Subscriptions.Consume(ctx, event)
		wantError(t, err, quota.ErrNotInPlan)
	})
}
