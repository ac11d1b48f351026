package storagetest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating/deck"
)

func (open Opener) testSMS(t *testing.T) {
	store, ctx := open(t), t.Context()
	messages, ctx := stores.Of(store).SMS(), ctx
	at := time.Date(2026, 7, 15, 12, 0, 0, 123456000, time.UTC)
	full := sms.Stored{
		Message: sms.Message{
			Account: "acme", ID: "m1", SID: "SM1", Direction: deck.Outbound, Member: "bob", AutoReply: true,
			From: "+12025550100", To: "+393331234567", Body: strings.Repeat("😀", 1600), At: at,
			Status: sms.StatusFailed, ErrorCode: "30003", Reason: "why", Meter: "sms", Billing: sms.BillingRefunded,
			Price: sms.Price{Country: "IT", Segments: 49, Amount: amount("9.000000001"), Currency: "USD", Explanation: "sum"},
		},
		Cost: providers.Cost{Amount: amount("0.0083"), Currency: "EUR"}, Attempt: 2, CheckAt: at.Add(time.Hour),
	}

	t.Run("a message comes back as saved", func(t *testing.T) {
		must(t, messages.SaveMessage(ctx, sms.Stored{Message: sms.Message{Account: "acme", ID: "m1", At: at}}))
		must(t, messages.SaveMessage(ctx, full))
		equal(t, lookUp(messages.Message(ctx, "acme", "m1")).must(t), &full)
		equal(t, lookUp(messages.Message(ctx, "other", "m1")).must(t), nil)

		equal(t, try(messages.DueMessages(ctx, full.CheckAt.Add(-time.Microsecond), 10)).must(t), nil)
		equal(t, try(messages.DueMessages(ctx, full.CheckAt, 10)).must(t), []sms.Stored{full})
	})

	t.Run("a SID goes to one message of all accounts", func(t *testing.T) {
		won := race(t, 6, sms.ErrNotFound, func(i int) (int, error) {
			m := sms.Stored{Message: sms.Message{Account: fmt.Sprint("rival", i), ID: "m", SID: "SM2", At: at}}
			return i, messages.Transact(ctx, m.Account, func(tx sms.Store) error {
				switch claimed, err := tx.ClaimSID(ctx, m.SID, m.Account, m.ID); {
				case err != nil:
					return err
				case !claimed:
					return sms.ErrNotFound
				}
				return tx.SaveMessage(ctx, m)
			})
		})
		equal(t, len(won), 1)
		found := try(messages.MessagesBySID(ctx, append(make([]string, 2000), "SM2")...)).must(t)
		equal(t, len(found), 1)
		equal(t, found["SM2"].ID, "m")
	})

	t.Run("messages of one instant page by ID", func(t *testing.T) {
		for _, id := range []string{"b", "a", "B"} {
			must(t, messages.SaveMessage(ctx, sms.Stored{Message: sms.Message{Account: "paged", ID: id, At: at}}))
		}
		rest := try(messages.Messages(ctx, sms.Filter{Account: "paged"}, sms.Message{ID: "b", At: at}, 10)).must(t)
		equal(t, rest, []sms.Message{{Account: "paged", ID: "a", At: at}, {Account: "paged", ID: "B", At: at}})
	})

	t.Run("a host's rollback undoes every write", func(t *testing.T) {
		tx := begin(t, store)
		bound := stores.Of(store.Tx(tx)).SMS()
		must(t, bound.SaveMessage(ctx, sms.Stored{Message: sms.Message{Account: "undone", ID: "m", At: at}}))
		must(t, bound.SaveSettings(ctx, "undone", sms.Settings{AutoReply: "Thanks", RemindedAt: at}))
		must(t, bound.SaveSyncedUntil(ctx, time.Hour, at))
		must(t, tx.Rollback())

		equal(t, lookUp(messages.Message(ctx, "undone", "m")).must(t), nil)
		equal(t, try(messages.Settings(ctx, "undone")).must(t), sms.Settings{})
		equal(t, try(messages.SyncedUntil(ctx, time.Hour)).must(t), time.Time{})
	})
}
