// Package demo builds a world to look around in: a client whose payment provider
// and carrier are stand-ins on loopback, and a few months of invented customers.
// Nothing in it reaches the network.
package demo

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// Product is the name of the imaginary product whose billing this is.
const Product = "Pigeon Post"

// Account is the organization that all of the People but the first belong to.
const Account = "acme"

// Person is somebody worth signing in as.
type Person struct {
	Actor       accounts.Actor
	Description string
}

var (
	sam = accounts.Staff("sam")
	ada = accounts.User("ada")
	bo  = accounts.User("bo")
	cy  = accounts.User("cy")
	dee = accounts.User("dee")
)

// People lists one of the staff, and then a customer of each role from the owner down.
func People() []Person {
	return []Person{
		{sam, "staff"},
		{ada, "owner of " + acmeName},
		{bo, "admin of " + acmeName},
		{cy, "manager at " + acmeName},
		{dee, "member of " + acmeName + ", with a cap"},
	}
}

// Config sets up a World. The zero value works.
type Config struct {
	// Now is the clock, at whose present the data ends. The default is time.Now.
	Now func() time.Time
	// Logger gets what happens after Start. The default is slog.Default.
	Logger *slog.Logger
}

// World is a client with its stand-ins.
type World struct {
	Client *billing.Client
	Stripe *stripetest.Server
	Twilio *twiliotest.Server
	// The stand-ins call these handlers directly, so they need not be mounted.
	StripeWebhook, TwilioWebhook http.Handler

	present func() time.Time
	// past is the clock's time while the history is being made, and nil after it.
	past atomic.Pointer[time.Time]
}

// Start fills an empty store. Call Run to keep the world going, and Close when done.
func Start(ctx context.Context, store billing.Store, config Config) (_ *World, err error) {
	w := &World{present: config.Now}
	if w.present == nil {
		w.present = time.Now
	}
	if w.Stripe, err = stripetest.Start(stripetest.Config{Now: w.now}); err != nil {
		return nil, err
	}
	w.Twilio = twiliotest.Start(twiliotest.Config{Now: w.now})
	err = abort.Try(func() {
		w.connect(store, slog.New(quietPast{cmp.Or(config.Logger, slog.Default()).Handler(), w}))
		w.seed(ctx)
	})
	if err != nil {
		w.Close()
		return nil, fmt.Errorf("making the demonstration's data: %w", err)
	}
	w.Stripe.AutoDeliver(w.StripeWebhook)
	return w, nil
}

func (w *World) now() time.Time {
	if past := w.past.Load(); past != nil {
		return *past
	}
	return w.present()
}

func (w *World) connect(store billing.Store, log *slog.Logger) {
	carrierConfig := w.Twilio.ClientConfig()
	carrierConfig.Logger = log
	carrier := abort.Must(twilio.New(carrierConfig))
	w.Client = abort.Must(billing.New(store, billing.Config{
		Now: w.now, Logger: log, Payments: w.Stripe.Client(), Carrier: carrier, Invoices: invoiceConfig,
		// The stand-in loses no callback, so there is nothing to compare.
		SMS:  sms.Config{SyncAfter: []time.Duration{}},
		Jobs: jobs.Config{MaxAttempts: jobAttempts},
	}))
	w.StripeWebhook = abort.Must(w.Stripe.Webhook(w.Client.Funding))
	w.TwilioWebhook = abort.Must(carrier.Webhook(providers.CarrierReceivers{Messages: w.Client.SMS, Calls: w.Client.Voice, CallerIDs: w.Client.Numbers}))
}

// Run takes the place of Client.Run. It works the jobs, and has the carrier
// deliver the messages that are sent, until ctx ends.
func (w *World) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return w.Client.Run(ctx) })
	group.Go(func() error {
		var waiting []twiliotest.Callback
		for tick := time.Tick(time.Second); ; {
			select {
			case <-ctx.Done():
				return nil
			case <-tick:
			}
			// As Twilio does, it sends refused callbacks again. Repeats do no harm.
			waiting = append(waiting, w.Twilio.DeliverQueued(carrierPrice)...)
			if twiliotest.Deliver(ctx, w.TwilioWebhook, waiting...) == nil {
				waiting = nil
			}
		}
	})
	return group.Wait()
}

// Close stops the stand-ins. The store stays open.
func (w *World) Close() {
	w.Stripe.Close()
	w.Twilio.Close()
}

// quietPast keeps the mishaps of the invented history out of the log.
type quietPast struct {
	slog.Handler
	world *World
}

func (q quietPast) Enabled(ctx context.Context, level slog.Level) bool {
	return q.world.past.Load() == nil && q.Handler.Enabled(ctx, level)
}
