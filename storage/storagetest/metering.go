package storagetest

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

var (
	usageMonth  = period.NewMonth(2026, time.July)
	usageWindow = usageMonth.Window(nil)
)

func (open Opener) testUsage(t *testing.T) {
	store, ctx := open(t), t.Context()
	client := newClient(t, store, billing.Config{})

	t.Run("RoundTrip", func(t *testing.T) {
		event := metering.Event{
			Account: `o'brien?`, Meter: `{a,"b"}`, ID: `NULL`, At: usageWindow.Start.Add(time.Microsecond),
			Quantity: amount("999999999999999999.000000001"), Cost: amount("0.000000001"), Status: "sent", Member: ` zoë\`, Subject: "$1",
			Properties: rating.PropertiesOf(map[string]string{"model": `a&b="c"`, "région": "{1,2}"}),
		}
		recordUsage(t, client, event)
		equal(t, try(client.Usage.Get(ctx, event.Account, event.Meter, event.ID)).must(t), event)
		equal(t, recordUsage(t, client, event), metering.Recorded{Repeated: 1})

		// A large batch of new events may take another way into the database.
		event.Account += "!"
		batch := append(sentMessages("large", 200, "0"), event)
		equal(t, recordUsage(t, client, batch...), metering.Recorded{New: 201})
		equal(t, try(client.Usage.Get(ctx, event.Account, event.Meter, event.ID)).must(t), event)
		equal(t, recordUsage(t, client, append(batch, sentMessages("larger", 5, "0")...)...), metering.Recorded{New: 5, Repeated: 201})
	})

	// Each caller knows a higher cost than the others for some of the events.
	t.Run("OverlappingBatches", func(t *testing.T) {
		const callers, messages = 4, 320
		recordUsage(t, client, sentMessages("overlap", messages/3, "0")...)
		added, costs := messages/3, decimal.Zero
		for _, result := range race(t, callers, nil, func(i int) (metering.Recorded, error) {
			batch := sentMessages("overlap", messages, "0.01")
			for n := i; n < messages; n += callers {
				batch[n].Cost = amount("0.02")
			}
			rand.New(rand.NewPCG(1, uint64(i))).Shuffle(messages, func(a, b int) { batch[a], batch[b] = batch[b], batch[a] })
			return client.Usage.Record(ctx, batch...)
		}) {
			added += result.New
		}
		for event, err := range client.Usage.Events(ctx, "overlap", "sms", usageWindow) {
			must(t, err)
			costs = costs.Add(event.Cost)
		}
		equal(t, added, messages)
		equal(t, costs, amount("6.40"))
	})

	t.Run("RetryAfterRollback", func(t *testing.T) {
		events, tx := sentMessages("undone", 3, "0.01"), begin(t, store)
		equal(t, recordUsage(t, client.With(store.Tx(tx)), events...), metering.Recorded{New: 3})
		must(t, tx.Rollback())
		equal(t, recordUsage(t, client, events...), metering.Recorded{New: 3})
	})

	t.Run("Charged", func(t *testing.T) {
		events := sentMessages("prepaid", 2, "0")
		events[0].Properties = rating.PropertiesOf(map[string]string{"country": "US"})
		chargeUsage(t, client, events[0], "0.009")
		equal(t, try(client.Usage.Get(ctx, "prepaid", "sms", "SM0")).must(t).Properties, events[0].Properties)
		events[0].Status, events[1].Charged = "delivered", decimal.NewNullDecimal(amount("5"))
		equal(t, recordUsage(t, client, events...), metering.Recorded{New: 1, Updated: 1})
		charged := func(id string) decimal.NullDecimal {
			return try(client.Usage.Get(ctx, "prepaid", "sms", id)).must(t).Charged
		}
		equal(t, charged("SM0"), decimal.NewNullDecimal(amount("0.009")))

		must(t, stores.Of(store).Usage().SetCharged(ctx, "prepaid", "sms", "SM0", decimal.Zero))
		must(t, stores.Of(store).Usage().SetCharged(ctx, "prepaid", "sms", "SM1", decimal.Zero))
		equal(t, charged("SM0"), decimal.NewNullDecimal(decimal.Zero))
		equal(t, charged("SM1"), decimal.NullDecimal{})
		equal(t, try(client.Usage.Aggregate(ctx, "prepaid", "sms", usageWindow, quota.Count)).must(t), amount("1"))
	})

	t.Run("ExactReports", func(t *testing.T) {
		for i, event := range sentMessages("exact", 3, "0") {
			event.Quantity = amount([]string{"9", "100000000000000000.000000001", "9"}[i])
			chargeUsage(t, client, event, "10000000000.000000001")
		}
		report := try(client.Usage.Report(ctx, metering.ReportQuery{Account: "exact", By: metering.ByDay, Window: usageWindow})).must(t)
		want := metering.Figures{Events: 3, Quantity: amount("100000000000000018.000000001"), Charged: amount("30000000000.000000003")}
		equal(t, report.Total, want)
		equal(t, report.Rows[0], metering.ReportRow{Key: "2026-07-01", Figures: want})
	})

	t.Run("Erased", func(t *testing.T) {
		events := append(sentMessages("erased", 4, "0"), sentMessages("kept", 1, "0")...)
		for i, subject := range []string{"zoe", "ada", "zoe", "", "zoe"} {
			events[i].Subject = subject
		}
		recordUsage(t, client, events...)
		newOrganization(t, client, "erased")
		try(client.Accounts.Close(ctx, staff, "erased")).must(t)
		try(client.Accounts.Erase(ctx, staff, "erased")).must(t)
		try(client.Jobs.RunDue(ctx)).must(t)

		equal(t, recordUsage(t, client, events...).Repeated, len(events))
		for i, want := range []string{"~erased-1", "~erased-2", "~erased-1", "", "zoe"} {
			equal(t, try(client.Usage.Get(ctx, events[i].Account, "sms", events[i].ID)).must(t).Subject, want)
		}
	})
}

// sentMessages returns n messages, a second apart from the start of usageMonth.
func sentMessages(account string, n int, cost string) []metering.Event {
	events := make([]metering.Event, n)
	for i := range events {
		events[i] = metering.Event{
			Account: account, Meter: "sms", ID: fmt.Sprint("SM", i),
			At: usageWindow.Start.Add(time.Duration(i) * time.Second), Cost: amount(cost),
		}
	}
	return events
}

func recordUsage(t *testing.T, client *billing.Client, events ...metering.Event) metering.Recorded {
	t.Helper()
	return try(client.Usage.Record(t.Context(), events...)).must(t)
}

// chargeUsage stores an event as a wallet does.
func chargeUsage(t *testing.T, client *billing.Client, event metering.Event, price string) {
	t.Helper()
	event.Charged = decimal.NewNullDecimal(amount(price))
	try(client.Ledger.Post(t.Context(), ledger.Posting{
		Book: ledger.BookID{Account: event.Account, Currency: "USD"}, Key: ledger.Key{Source: event.Meter, Reference: event.ID}, Kind: "charge",
		Legs: ledger.Transfer(ledger.Wallet, ledger.Revenue, amount(price)), Floor: ledger.NoFloor(), Attachments: []ledger.Attachment{event},
	})).must(t)
}
