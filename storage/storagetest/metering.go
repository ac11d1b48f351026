package storagetest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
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

func testUsage(t *testing.T, open Opener) {
	store := open(t)
	client := newClient(t, store, billing.Config{})
	t.Run("RoundTrip", func(t *testing.T) { testUsageRoundTrip(t, client) })
	t.Run("OverlappingBatches", func(t *testing.T) { testOverlappingUsage(t, client) })
	t.Run("RetryAfterRollback", func(t *testing.T) { testUsageRollback(t, store, client) })
	t.Run("Charged", func(t *testing.T) { testChargedUsage(t, store, client) })
	t.Run("ExactReports", func(t *testing.T) { testExactReports(t, client) })
	t.Run("Erased", func(t *testing.T) { testErasedUsage(t, client) })
}

func testErasedUsage(t *testing.T, client *billing.Client) {
	ctx, staff := t.Context(), accounts.Staff("host")
	events := append(sentMessages("erased", 4, "0"), sentMessages("kept", 1, "0")...)
	for i, subject := range []string{"zoe", "ada", "zoe", "", "zoe"} {
		events[i].Subject = subject
	}
	recordUsage(t, client, events...)
	try(client.Accounts.Create(ctx, accounts.Account{ID: "erased", Owner: "ada"})).must(t)
	try(client.Accounts.Close(ctx, staff, "erased")).must(t)
	try(client.Accounts.Erase(ctx, staff, "erased")).must(t)
	try(client.Jobs.RunDue(ctx)).must(t)

	equal(t, recordUsage(t, client, events...).Repeated, len(events))
	for i, want := range []string{"~erased-1", "~erased-2", "~erased-1", "", "zoe"} {
		equal(t, try(client.Usage.Get(ctx, events[i].Account, "sms", events[i].ID)).must(t).Subject, want)
	}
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

func testUsageRoundTrip(t *testing.T, client *billing.Client) {
	event := metering.Event{
		Account: `o'brien?`, Meter: `{a,"b"}`, ID: `NULL`, At: usageWindow.Start.Add(time.Microsecond),
		Quantity: amount("999999999999999999.000000001"), Cost: amount("0.000000001"), Status: "sent", Member: ` zoë\`, Subject: "$1",
		Properties: rating.PropertiesOf(map[string]string{"model": `a&b="c"`, "région": "{1,2}"}),
	}
	recordUsage(t, client, event)
	stored := try(client.Usage.Get(t.Context(), event.Account, event.Meter, event.ID)).must(t)
	equal(t, stored, event)
	equal(t, recordUsage(t, client, event), metering.Recorded{Repeated: 1})

	// A large batch of new events may take another way into the database.
	event.Account += "!"
	batch := append(sentMessages("large", 200, "0"), event)
	equal(t, recordUsage(t, client, batch...), metering.Recorded{New: 201})
	stored = try(client.Usage.Get(t.Context(), event.Account, event.Meter, event.ID)).must(t)
	equal(t, stored, event)
	equal(t, recordUsage(t, client, append(batch, sentMessages("larger", 5, "0")...)...), metering.Recorded{New: 5, Repeated: 201})
}

// Each caller knows a higher cost than the others for some of the events.
func testOverlappingUsage(t *testing.T, client *billing.Client) {
	const callers, messages = 4, 320
	recordUsage(t, client, sentMessages("overlap", messages/3, "0")...)
	results := make([]metering.Recorded, callers)
	must(t, errors.Join(together(callers, func(i int) (err error) {
		batch := sentMessages("overlap", messages, "0.01")
		for n := i; n < messages; n += callers {
			batch[n].Cost = amount("0.02")
		}
		rand.New(rand.NewPCG(1, uint64(i))).Shuffle(messages, func(a, b int) { batch[a], batch[b] = batch[b], batch[a] })
		results[i], err = client.Usage.Record(t.Context(), batch...)
		return err
	})...))
	added, costs := messages/3, decimal.Zero
	for _, result := range results {
		added += result.New
	}
	for event, err := range client.Usage.Events(t.Context(), "overlap", "sms", usageWindow) {
		must(t, err)
		costs = costs.Add(event.Cost)
	}
	equal(t, added, messages)
	equal(t, costs, amount("6.40"))
}

func testUsageRollback(t *testing.T, store Store, client *billing.Client) {
	events, tx := sentMessages("undone", 3, "0.01"), begin(t, store)
	equal(t, recordUsage(t, client.With(store.Tx(tx)), events...), metering.Recorded{New: 3})
	must(t, tx.Rollback())
	equal(t, recordUsage(t, client, events...), metering.Recorded{New: 3})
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

func testChargedUsage(t *testing.T, store Store, client *billing.Client) {
	ctx, events := t.Context(), sentMessages("prepaid", 2, "0")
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
}

func testExactReports(t *testing.T, client *billing.Client) {
	for i, event := range sentMessages("exact", 3, "0") {
		event.Quantity = amount([]string{"9", "100000000000000000.000000001", "9"}[i])
		chargeUsage(t, client, event, "10000000000.000000001")
	}
	report := try(client.Usage.Report(t.Context(), metering.ReportQuery{Account: "exact", By: metering.ByDay, Window: usageWindow})).must(t)
	want := metering.Figures{Events: 3, Quantity: amount("100000000000000018.000000001"), Charged: amount("30000000000.000000003")}
	equal(t, report.Total, want)
	equal(t, report.Rows[0], metering.ReportRow{Key: "2026-07-01", Figures: want})
}
