package storagetest

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

func testPlans(t *testing.T, open Opener) {
	store := open(t)
	client := newClient(t, store, billing.Config{})
	t.Run("RoundTrip", func(t *testing.T) { testPlanRoundTrip(t, client) })
	t.Run("Revision", func(t *testing.T) { testPlanRevisesBooks(t, client) })
	t.Run("VersionsInARace", func(t *testing.T) { testPlanVersionsInARace(t, client) })
	t.Run("OverlappingBatches", func(t *testing.T) { testOverlappingAssignments(t, client) })
}

func smsPlan(messages int64) quota.Plan {
	return quota.Plan{Name: "pro", Features: []quota.Feature{quota.Soft("sms", messages)}}
}

func testPlanRoundTrip(t *testing.T, client *billing.Client) {
	want := quota.History{
		{Plan: smsPlan(1)},
		{From: time.Date(1969, 7, 20, 20, 17, 0, 1000, time.UTC), Plan: quota.Plan{Name: `zoë's "?"`, BaseFee: amount("999999999999999999.000000001")}},
		{From: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)},
	}
	for _, a := range slices.Backward(want) {
		must(t, client.Plans.Assign(t.Context(), plans.Assignment{Account: "o'brien?", From: a.From, Plan: a.Plan}))
	}
	equal(t, try(client.Plans.History(t.Context(), "o'brien?")).must(t), want)
}

func testPlanRevisesBooks(t *testing.T, client *billing.Client) {
	ctx, id := t.Context(), ledger.BookID{Account: "revised", Currency: "USD"}
	try(client.Ledger.Post(ctx, ledger.Posting{
		Book: id, Key: ledger.Key{Source: "test", Reference: "1"}, Kind: "top_up", Legs: ledger.Transfer(ledger.Cash, ledger.Wallet, amount("1")),
	})).must(t)
	revisions := map[int64]bool{}
	for _, batch := range [][]plans.Assignment{
		nil,
		{{Account: id.Account, Plan: smsPlan(1)}},
		{{Account: id.Account, Plan: smsPlan(2)}, {Account: "another", Plan: smsPlan(2)}},
	} {
		must(t, client.Plans.Assign(ctx, batch...))
		book := try(client.Ledger.Book(ctx, id)).must(t)
		revisions[book.Revision] = true
	}
	equal(t, len(revisions), 3)
}

func testPlanVersionsInARace(t *testing.T, client *billing.Client) {
	versions := make([]int, 8)
	must(t, errors.Join(together(len(versions), func(i int) error {
		plan, err := client.Plans.Define(t.Context(), smsPlan(int64(i)))
		versions[i] = plan.Version
		return err
	})...))
	equal(t, slices.Sorted(slices.Values(versions)), []int{1, 2, 3, 4, 5, 6, 7, 8})
}

func testOverlappingAssignments(t *testing.T, client *billing.Client) {
	must(t, errors.Join(together(6, func(i int) error {
		var batch []plans.Assignment
		for n := range 20 {
			batch = append(batch, plans.Assignment{Account: fmt.Sprint("bulk-", (n+7*i)%20), Plan: smsPlan(int64(i))})
		}
		return client.Plans.Assign(t.Context(), batch...)
	})...))
	histories := try(client.Plans.Histories(t.Context())).must(t)
	for n := range 20 {
		equal(t, len(histories[fmt.Sprint("bulk-", n)]), 1)
		equal(t, histories[fmt.Sprint("bulk-", n)], histories["bulk-0"])
	}
}
