package compat_test

import (
	"context"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// The dumps hold these, so they never change.
const (
	prepaid    = "acme"
	subscriber = "globex"
	sender     = "initech"

	prepaidNumber = "+14155550142"
	customerPhone = "+12025550117"
)

var (
	sam = accounts.Staff("sam")
	ada = accounts.User("ada")
	bo  = accounts.User("bo")

	storyStart = time.Date(2026, time.March, 1, 9, 0, 0, 0, time.UTC)
	storyEnd   = time.Date(2026, time.November, 3, 9, 0, 0, 0, time.UTC)
	firstMonth = period.MonthOf(storyStart, time.UTC)
)

// world is a client on a clock of its own, with new stand-ins for its providers.
type world struct {
	*billing.Client
	// syncing also reads the carrier's log, which is slow when the clock skips months.
	syncing *billing.Client
	// taxing starts top-ups that are taxed.
	taxing *billing.Client

	ctx    context.Context
	clock  *testenv.Clock
	stripe *stripetest.Server
	twilio *twiliotest.Server

	stripeWebhook, twilioWebhook http.Handler
}

func newWorld(t *testing.T, db testdb.DB, now time.Time) *world {
	w := &world{ctx: t.Context(), clock: testenv.NewClock(now)}
	w.stripe = must(stripetest.Start(stripetest.Config{Now: w.clock.Now}))
	w.twilio = twiliotest.Start(twiliotest.Config{Now: w.clock.Now})
	t.Cleanup(w.stripe.Close)
	t.Cleanup(w.twilio.Close)
	carrier := must(twilio.New(w.twilio.ClientConfig()))
	config := billing.Config{
		Now: w.clock.Now, Logger: slog.New(slog.NewTextHandler(t.Output(), nil)), Payments: w.stripe.Client(), Carrier: carrier,
		// With one look-up a round, two missing costs leave a bookmark.
		Overage: overagedesk.Config{MaxLookups: 1},
		Jobs:    jobs.Config{MaxAttempts: 1},
		Invoices: invoicing.Config{
			Issuer: invoice.Party{Name: "Example Issuer Ltd", Address: invoice.Address{Country: "US"}},
			Tax:    invoice.Tax{Rates: []invoice.TaxRate{{Name: "Sales tax", Percent: amount("8")}}},
		},
	}
	w.syncing = db.Client(t, config)
	config.SMS.SyncAfter = []time.Duration{}
	w.Client = db.Client(t, config)
	config.Funding.TaxTopUps = true
	w.taxing = db.Client(t, config)
	w.stripeWebhook = must(w.stripe.Webhook(w.Funding))
	w.twilioWebhook = must(carrier.Webhook(providers.CarrierReceivers{Messages: w.SMS, Calls: w.Voice, CallerIDs: w.Numbers}))
	return w
}

func amount(text string) decimal.Decimal { return decimal.RequireFromString(text) }

func some(text string) decimal.NullDecimal { return decimal.NewNullDecimal(amount(text)) }
