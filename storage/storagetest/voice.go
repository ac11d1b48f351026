package storagetest

import (
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

func (open Opener) testVoice(t *testing.T) {
	store, ctx := open(t), t.Context()
	calls := stores.Of(store).Voice()
	at := time.Date(2026, 7, 1, 8, 0, 0, 123456000, time.UTC)
	rate := try(rating.CallTerms{First: 30, Increment: 6}.Rate(amount("0.0945"))).must(t)
	call := voice.Stored{Meter: "calls", Rate: rate, SettledAt: at.Add(time.Minute), Booked: true, Call: voice.Call{
		Account: "acme", ID: "CA1", LegID: "CA2", Direction: deck.Inbound, Member: "ada", Rung: []string{"bob", "o'hara"},
		From: "anonymous", To: "+12025550100", Country: "US", At: at, Status: voice.StatusCompleted, Reason: voice.ReasonCap,
		TimeLimit: 180, Seconds: 61, Payer: quota.ByWallet, Currency: rating.USD, Held: amount("0.5"),
		Amount: amount("123456789.000000001"), PriceSource: voice.SourceList, Explanation: "61 s",
		Cost: amount("0.1"), CostSource: voice.SourceCarrier, Provisional: true,
	}}
	must(t, calls.InsertCall(ctx, call))

	t.Run("RoundTrip", func(t *testing.T) {
		call.Seconds = 62
		must(t, calls.UpdateCall(ctx, call))
		equal(t, lookUp(calls.Call(ctx, "acme", "CA1")).must(t), &call)
		equal(t, lookUp(calls.Call(ctx, "other", "CA1")).must(t), nil)
	})

	t.Run("AnIDHasOneAccount", func(t *testing.T) {
		twin := call
		twin.Account = "other"
		equal(t, calls.InsertCall(ctx, twin) != nil, true)
		account, _, err := calls.AccountOfCall(ctx, "CA1")
		must(t, err)
		equal(t, account, "acme")
	})

	t.Run("RollsBackWithTheHost", func(t *testing.T) {
		tx, undone := begin(t, store), call
		undone.ID = "CA3"
		must(t, stores.Of(store.Tx(tx)).Voice().InsertCall(ctx, undone))
		must(t, tx.Rollback())
		equal(t, lookUp(calls.AccountOfCall(ctx, "CA3")).must(t), nil)
	})

	t.Run("ListsAndGroups", func(t *testing.T) {
		twin, abroad := call, call
		twin.ID, abroad.ID, abroad.Country = "CA4", "CA5", "VN"
		must(t, calls.InsertCall(ctx, twin))
		must(t, calls.InsertCall(ctx, abroad))
		equal(t, try(calls.Calls(ctx, voice.Filter{Account: "acme"}, abroad.Call, 1)).must(t), []voice.Call{twin.Call})
		equal(t, try(calls.CallGroups(ctx, voice.MarginFilter{}, voice.MarginKey{}, 1)).must(t), []voice.Group{{
			MarginKey: voice.MarginKey{Account: "acme", Country: "US", Currency: rating.USD},
			Amount:    call.Amount, Cost: call.Cost, CostSource: call.CostSource, Calls: 2, Seconds: 2 * call.Seconds,
		}})
	})
}
