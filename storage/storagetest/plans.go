package storagetest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/quota"
)

func (open Opener) testPlans(t *testing.T) {
	store, ctx := open(t), t.Context()
	client := newClient(t, store, billing.Config{})

	t.Run("RoundTrip", func(t *testing.T) {
		want := quota.History{
			{Plan: smsPlan(1)},
			{From: time.Date(1969, 7, 20, 20, 17, 0, 1000, time.UTC), Plan: quota.Plan{Name: `zoë's "?"`, BaseFee: amount("999999999999999999.000000001")}},
			{From: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)},
		}
		for _, a := range slices.Backward(want) {
			must(t, client.Plans.Assign(ctx, plans.Assignment{Account: "o'brien?", From: a.From, Plan: a.Plan}))
		}
		equal(t, try(client.Plans.History(ctx, "o'brien?")).must(t), want)
	})

	t.Run("Revision", func(t *testing.T) {
		post(t, client.Ledger, deposit(acmeBook, "1", "1"))
		must(t, client.Plans.Assign(ctx))
		revised := wantRevised(t, store, acmeBook)
		must(t, client.Plans.Assign(ctx, plans.Assignment{Account: "acme", Plan: smsPlan(1)}))
		revised()
		must(t, client.Plans.Assign(ctx, plans.Assignment{Account: "acme", Plan: smsPlan(2)}, plans.Assignment{Account: "another", Plan: smsPlan(2)}))
		revised()
	})

	t.Run("VersionsInARace", func(t *testing.T) {
		versions := race(t, 8, nil, func(i int) (int, error) {
			plan, err := client.Plans.Define(ctx, smsPlan(int64(i)))
			return plan.Version, err
		})
		equal(t, slices.Sorted(slices.Values(versions)), []int{1, 2, 3, 4, 5, 6, 7, 8})
	})

	t.Run("OverlappingBatches", func(t *testing.T) {
		race(t, 6, nil, func(i int) (int, error) {
			var batch []plans.Assignment
			for n := range 20 {
				batch = append(batch, plans.Assignment{Account: fmt.Sprint("bulk-", (n+7*i)%20), Plan: smsPlan(int64(i))})
			}
			return i, client.Plans.Assign(ctx, batch...)
		})
		histories := try(client.Plans.Histories(ctx)).must(t)
		for n := range 20 {
			equal(t, len(histories[fmt.Sprint("bulk-", n)]), 1)
			equal(t, histories[fmt.Sprint("bulk-", n)], histories["bulk-0"])
		}
	})
}

func smsPlan(messages int64) quota.Plan {
	return quota.Plan{Name: "pro", Features: []quota.Feature{quota.Soft("sms", messages)}}
}
