package storagetest

import (
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

var fundingTime = time.Date(2026, 7, 1, 0, 0, 0, 1000, time.UTC)

func (open Opener) testFunding(t *testing.T) {
	store, ctx := open(t), t.Context()
	funds := stores.Of(store).Funding()

	t.Run("orders read back, page and fall due", func(t *testing.T) {
		later := fundingTime.Add(time.Microsecond)
		order := func(account, id string, source funding.Source, created, check time.Time) funding.Order {
			o := funding.Order{CheckoutID: "cs_" + id, CheckAt: check, TopUp: funding.TopUp{
				Account: account, ID: id, Source: source, Status: funding.StatusPending, Amount: amount("20.01"), CreatedAt: created,
				Refunds: []funding.Refund{{Key: "k", Amount: amount("0.01"), Status: providers.RefundPending}},
			}}
			must(t, funds.SaveOrder(ctx, o))
			return o
		}
		a := order("acme", "a", funding.SourceCheckout, fundingTime, later)
		b := order("acme", "b", funding.SourceAuto, fundingTime, fundingTime)
		c := order("abel", "a", funding.SourceCheckout, later, fundingTime)
		c.Status, c.CheckAt = funding.StatusExpired, time.Time{}
		must(t, funds.SaveOrder(ctx, c))

		equal(t, lookUp(funds.Order(ctx, "acme", "a")).must(t), &a)
		for _, test := range []struct {
			query funding.Selection
			want  []funding.Order
		}{
			{funding.Selection{Limit: 2}, []funding.Order{c, b}},
			{funding.Selection{Limit: 9, After: funding.Position{At: fundingTime, Account: "acme", ID: "b"}}, []funding.Order{a}},
			{funding.Selection{Limit: 9, Account: "acme", Sources: []funding.Source{funding.SourceCheckout}}, []funding.Order{a}},
			{funding.Selection{Limit: 9, Statuses: []funding.Status{funding.StatusExpired}}, []funding.Order{c}},
		} {
			equal(t, try(funds.Orders(ctx, test.query)).must(t), test.want)
		}
		for now, want := range map[time.Time][]funding.Order{fundingTime: {b}, later: {b, a}} {
			equal(t, try(funds.DueOrders(ctx, now, 9)).must(t), want)
		}
	})

	t.Run("only applied events are forgotten", func(t *testing.T) {
		limit := fundingTime.Add(time.Hour)
		event := func(id string, applied time.Time) funding.InboxEvent {
			e := funding.InboxEvent{ReceivedAt: fundingTime, AppliedAt: applied, Failures: 1}
			e.ID, e.Tag.Account = id, "acme"
			must(t, funds.SaveEvent(ctx, e))
			return e
		}
		failing := event("failing", time.Time{})
		event("old", fundingTime)
		event("recent", limit)
		must(t, funds.DeleteEventsAppliedBefore(ctx, limit))
		for id, want := range map[string]bool{"failing": true, "old": false, "recent": true} {
			equal(t, lookUp(funds.Event(ctx, "acme", id)).must(t) != nil, want)
		}
		equal(t, try(funds.UnappliedEvents(ctx, funding.Position{}, 9)).must(t), []funding.InboxEvent{failing})
	})

	t.Run("racing changes to a profile all count", func(t *testing.T) {
		count := func(store funding.Store) error {
			return store.Transact(ctx, "acme", func(tx funding.Store) error {
				profile, err := tx.Profile(ctx, "acme")
				if err != nil {
					return err
				}
				profile.Auto.Failures++
				return tx.SaveProfile(ctx, "acme", profile)
			})
		}
		race(t, 20, nil, func(i int) (int, error) { return i, count(funds) })
		undone := begin(t, store)
		must(t, count(stores.Of(store.Tx(undone)).Funding()))
		must(t, undone.Rollback())
		equal(t, try(funds.Profile(ctx, "acme")).must(t), funding.Profile{Auto: funding.AutoTopUp{Failures: 20}})
	})

	t.Run("the last entry of a source is the newest", func(t *testing.T) {
		for _, key := range []ledger.Key{{Source: "a", Reference: "1"}, {Source: "a", Reference: "3"}, {Source: "a", Reference: "2"}, {Source: "b", Reference: "4"}} {
			post(t, newLedger(store), ledger.Posting{Book: acmeBook, Key: key, Kind: "test", Legs: ledger.Transfer(ledger.Cash, ledger.Wallet, amount("1"))})
		}
		for source, want := range map[string]string{"a": "2", "b": "4", "c": ""} {
			equal(t, try(funds.LastEntry(ctx, acmeBook, source)).must(t).Key.Reference, want)
		}
	})
}
