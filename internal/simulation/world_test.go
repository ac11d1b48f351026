package simulation_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"slices"
	"sort"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/square"
	"github.com/tariffa-go/tariffa/providers/square/squaretest"
	"github.com/tariffa-go/tariffa/providers/stripe"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
	"github.com/tariffa-go/tariffa/rating"
)

var defaultTax = invoice.Tax{Rates: []invoice.TaxRate{{Name: "VAT", Percent: vat.percents[0].decimal()}}}

// world is one seed's database, stand-ins, processes and model.
type world struct {
	t       *testing.T
	ctx     context.Context
	seed    uint64
	address string
	random  *rand.Rand
	chaos   *chaos
	trail   trail
	clock   *testenv.Clock
	agenda  []appointment

	stripe         *stripetest.Server
	stripeRequests atomic.Int64
	square         *squaretest.Server
	// firstRefused is when each of Square's events was first turned away.
	firstRefused map[string]time.Time
	twilio       *twiliotest.Server
	processes    [2]*process

	// protects says that the settings which protect the seller are on.
	protects bool
	// taxesTopUps is Funding.TaxTopUps.
	taxesTopUps bool
	catalogue   []*plan
	// seen counts the features of invoicing that have been at work.
	seen map[string]int
	// compared counts the invoices that agreed with the model.
	compared  int
	customers []*customer
	payments  []*payment
	// sent counts the messages that the carrier has taken from known orders.
	sent int
	// repeats are requests, and redeliveries Stripe's events, that may come again at any time.
	repeats, redeliveries []func()
	keys                  int
	// overtaking is set while an answer of Stripe's is held back.
	overtaking bool
	// opened is when the accounts were, and settled when all was last in order.
	opened, settled time.Time
}

// process is a running client, with connections and caches of its own.
type process struct {
	*billing.Client
	link                         *link
	db                           *sql.DB
	stripeWebhook, twilioWebhook http.Handler
	squareWebhook                http.Handler
}

func newWorld(t *testing.T, address string, seed uint64, protects, taxesTopUps bool) *world {
	w := &world{t: t, ctx: context.Background(), seed: seed, address: address, protects: protects, taxesTopUps: taxesTopUps, seen: map[string]int{}}
	w.chaos = &chaos{struck: map[string]int{}, observe: func(f fault) { w.note("  ! %s", f.name) }}
	w.reseed(0)
	w.opened = time.Date(2027, time.January, 1, 9, 0, 0, 0, rome).AddDate(0, 0, w.random.IntN(2*365))
	w.clock, w.settled = testenv.NewClock(w.opened), w.opened

	var err error
	w.stripe, err = stripetest.Start(stripetest.Config{Now: w.now, OnRequest: func(stripetest.Request) {
		w.stripeRequests.Add(1)
		if kind, struck := w.chaos.stripeFault(); struck {
			w.stripe.Fail(stripetest.Fault{Kind: kind})
		}
	}})
	w.must(err)
	t.Cleanup(w.stripe.Close)
	w.stripe.SetAPIVersion(pick(w, stripetest.OldAPI, stripetest.NewAPI))
	w.startSquare()
	w.twilio = twiliotest.Start(twiliotest.Config{Now: w.now, MaxPageSize: 25})
	w.twilio.Intercept(w.chaos.twilioFault)
	t.Cleanup(w.twilio.Close)

	for i := range w.processes {
		w.processes[i] = w.start()
	}
	w.openForBusiness()
	return w
}

// reseed gives each step random numbers of its own, so that a race in an earlier
// one does not shift them.
func (w *world) reseed(step uint64) {
	w.random = rand.New(rand.NewPCG(w.seed, step))
	w.chaos.reseed(w.seed, step)
}

func (w *world) start() *process {
	p := &process{link: &link{chaos: w.chaos}}
	store, db, err := p.link.open(w.ctx, w.address)
	w.must(err)
	w.t.Cleanup(func() { w.must(db.Close()) })
	log := slog.New(slog.NewTextHandler(&w.trail, &slog.HandlerOptions{Level: slog.LevelWarn, ReplaceAttr: withoutTime}))
	carrierConfig := w.twilio.ClientConfig()
	carrierConfig.Logger, carrierConfig.Transport = log, slowAnswers{carrierConfig.Transport, w.overtakeTwilio}
	carrier, err := twilio.New(carrierConfig)
	w.must(err)
	paymentsConfig := w.stripe.ClientConfig()
	paymentsConfig.Logger = log
	paymentsConfig.Transport = slowAnswers{paymentsConfig.Transport, w.overtakeStripe}
	payments, err := stripe.New(paymentsConfig)
	w.must(err)
	seller := w.squareAdapter(log)
	p.db = db
	invoices := invoicing.Config{Tax: defaultTax, SkipZeroInvoices: w.protects}
	if w.protects {
		invoices.InvoiceUsageAt = map[rating.Currency]decimal.Decimal{rating.USD: invoiceUsageAt.decimal()}
	}
	p.Client, err = billing.New(store, billing.Config{
		Now: w.now, Logger: log, Payments: payments, Carrier: carrier,
		Processors: map[providers.ProcessorName]providers.PaymentProcessor{atSquare: seller},
		// With a smaller overdraft, an inbound message's charge would depend on when its webhook came.
		SMS:      sms.Config{InboundOverdraft: some(amount("1000000")), SyncAfter: []time.Duration{5 * time.Minute, pricedWithin + time.Hour}},
		Overage:  overagedesk.Config{ParallelLookups: 1},
		Invoices: invoices,
		Funding:  funding.Config{TaxTopUps: w.taxesTopUps},
		Subscriptions: subscriptions.Config{
			DowngradeAtPeriodEnd: w.protects, CancelAtPeriodEnd: w.protects, WeighLimits: w.protects, TrialStopsAtIncluded: w.protects,
		},
	})
	w.must(err)
	p.stripeWebhook, err = payments.Webhook(p.Funding, stripe.WebhookConfig{Secrets: []string{stripetest.WebhookSecret}, Now: w.now})
	w.must(err)
	p.squareWebhook, err = seller.Webhook(p.Funding.Receiver(atSquare), square.WebhookConfig{URL: squaretest.WebhookURL, SignatureKeys: []string{squaretest.SignatureKey}})
	w.must(err)
	p.twilioWebhook, err = carrier.Webhook(providers.CarrierReceivers{Messages: p.SMS, Calls: p.Voice})
	w.must(err)
	return p
}

// process returns either one, after replacing it if it has died. The first gets
// most of the work, so that its caches are mostly right and now and then stale.
func (w *world) process() *process {
	i := anyOf(w.chaos, 0, 0, 0, 0, 0, 0, 0, 1)
	if w.processes[i].link.dead.Load() {
		w.restart(i)
	}
	return w.processes[i]
}

func (w *world) restart(i int) {
	w.note("  process %d starts anew", i)
	// The old one may be in the middle of a request, which must fail as a dead one's does.
	w.processes[i].link.dead.Store(true)
	w.processes[i].db.SetMaxIdleConns(0)
	was := w.chaos.set(false)
	w.processes[i] = w.start()
	w.chaos.set(was)
}

// mostAttempts is far more than any request needs at the chances of the faults.
const mostAttempts = 50

// insist repeats a request until the database lets it answer. unsure says that
// an earlier attempt may have taken effect. Any error but the refusals fails the run.
func insist[T any](w *world, request func(*process) (T, error), refusals ...error) (result T, unsure bool, refusal error) {
	w.t.Helper()
	for attempt := range mostAttempts {
		result, err := request(w.process())
		if errors.Is(err, errInjected) {
			continue
		}
		if err != nil {
			w.note("  refused: %v", err)
		}
		if !isAny(err, refusals...) {
			w.must(err)
		}
		return result, attempt > 0, err
	}
	w.failf("a request failed %d times over", mostAttempts)
	return result, false, nil
}

// do is insist for a request that must succeed.
func do[T any](w *world, request func(*process) (T, error)) T {
	w.t.Helper()
	result, _, _ := insist(w, request)
	return result
}

func isAny(err error, targets ...error) bool {
	return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
}

// appointment is something that the outside world will do.
type appointment struct {
	at  time.Time
	act func()
}

func (w *world) now() time.Time { return w.clock.Now() }

func (w *world) after(wait time.Duration, act func()) {
	at := w.now().Add(wait)
	i := sort.Search(len(w.agenda), func(i int) bool { return w.agenda[i].at.After(at) })
	w.agenda = slices.Insert(w.agenda, i, appointment{at, act})
}

// pass moves the clock, and keeps each appointment at its time. No job runs meanwhile.
func (w *world) pass(span time.Duration) {
	end := w.now().Add(span)
	for len(w.agenda) > 0 && !w.agenda[0].at.After(end) {
		next := w.agenda[0]
		w.agenda = w.agenda[1:]
		w.clock.Set(next.at)
		next.act()
	}
	w.clock.Set(end)
}

func (w *world) key(kind string) string {
	w.keys++
	return fmt.Sprint(kind, "-", w.keys)
}

func (w *world) oneIn(n int) bool { return w.random.IntN(n) == 0 }

// upTo returns a span of whole seconds, and at least one.
func (w *world) upTo(longest time.Duration) time.Duration {
	return time.Duration(1+w.random.Int64N(int64(longest/time.Second))) * time.Second
}

// money returns an amount above zero with so many decimals.
func (w *world) money(most decimal.Decimal, places int32) decimal.Decimal {
	return decimal.New(1+w.random.Int64N(most.Shift(places).IntPart()), -places)
}

func pick[T any](w *world, choices ...T) T { return choices[w.random.IntN(len(choices))] }

func some(value decimal.Decimal) decimal.NullDecimal { return decimal.NewNullDecimal(value) }
