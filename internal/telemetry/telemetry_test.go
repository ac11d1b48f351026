package telemetry_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/notices"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/square/squaretest"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// Whatever is personal in these tests holds the word "secret" or is this number.
const account, phone = "secret-account", "+14155550142"

var owner, staff = accounts.User("secret-owner"), accounts.Staff("secret-staff")

func must[T any](value T, err error) T {
	ok(err)
	return value
}

func ok(err error) {
	if err != nil {
		panic(err)
	}
}

type world struct {
	*billing.Client
	t      *testing.T
	clock  *testenv.Clock
	spans  *tracetest.SpanRecorder
	traces *sdktrace.TracerProvider
	reader *sdkmetric.ManualReader
}

func newWorld(t *testing.T, db testdb.DB, config billing.Config) world {
	w := world{t: t, clock: testenv.NewClock(time.Now()), spans: tracetest.NewSpanRecorder(), reader: sdkmetric.NewManualReader()}
	w.traces = sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(w.spans))
	config.Now, config.Logger = w.clock.Now, slog.New(slog.DiscardHandler)
	config.TracerProvider, config.MeterProvider = w.traces, sdkmetric.NewMeterProvider(sdkmetric.WithReader(w.reader))
	w.Client = db.Client(t, config)
	must(w.Accounts.Create(t.Context(), accounts.Account{ID: account, Owner: owner.ID, Name: "Secret Ltd", Email: "secret@example.com"}))
	return w
}

func series(name string, attributes attribute.Set) string {
	return strings.TrimSpace(name + " " + attributes.Encoded(attribute.DefaultEncoder()))
}

// collect returns each series with its value, which for a duration is its count.
func (w world) collect() map[string]float64 {
	var collected metricdata.ResourceMetrics
	ok(w.reader.Collect(w.t.Context(), &collected))
	values := map[string]float64{}
	for _, m := range collected.ScopeMetrics[0].Metrics {
		switch data := m.Data.(type) {
		case metricdata.Sum[int64]:
			addPoints(values, m.Name, data.DataPoints)
		case metricdata.Gauge[int64]:
			addPoints(values, m.Name, data.DataPoints)
		case metricdata.Gauge[float64]:
			addPoints(values, m.Name, data.DataPoints)
		case metricdata.Histogram[int64]:
			for _, point := range data.DataPoints {
				values[series(m.Name, point.Attributes)] = float64(point.Sum)
			}
		case metricdata.Histogram[float64]:
			for _, point := range data.DataPoints {
				values[series(m.Name, point.Attributes)] = float64(point.Count)
			}
		default:
			w.t.Fatalf("%s is a %T", m.Name, data)
		}
	}
	return values
}

func addPoints[N int64 | float64](values map[string]float64, name string, points []metricdata.DataPoint[N]) {
	for _, point := range points {
		values[series(name, point.Attributes)] = float64(point.Value)
	}
}

// shows checks some series, and that nothing personal is in any series or span.
func (w world) shows(want map[string]float64) {
	w.t.Helper()
	got := w.collect()
	texts := slices.Sorted(maps.Keys(got))
	for name, value := range want {
		if found, present := got[name]; !present || found != value {
			w.t.Errorf("%s = %v, want %v, among\n%s", name, found, value, strings.Join(texts, "\n"))
		}
	}
	for _, span := range w.spans.Ended() {
		attributes := attribute.NewSet(span.Attributes()...)
		texts = append(texts, series(span.Name(), attributes))
		if len(span.Events()) > 0 || span.Status().Description != "" || attributes.HasValue("error.type") != (span.Status().Code == codes.Error) {
			w.t.Errorf("%s has the events %v and the status %v", texts[len(texts)-1], span.Events(), span.Status())
		}
	}
	for _, text := range texts {
		// The IDs that Tariffa and the stand-ins make all hold a digit.
		plain := strings.NewReplacer("error.type=404", "").Replace(text)
		if strings.Contains(strings.ToLower(text), "secret") || strings.ContainsAny(plain, "0123456789@/") {
			w.t.Errorf("something personal is in %q", text)
		}
	}
}

func TestWithoutProvidersNothingIsAllocated(t *testing.T) {
	recorder, ctx, refusal := must(telemetry.New(nil, nil)), t.Context(), errors.New("refused")
	allocations := testing.AllocsPerRun(10, func() {
		inner, posting := recorder.Posting(ctx)
		recorder.Batch(inner, 1)
		posting.Posted("charge", false, nil)
		posting.Posted("charge", false, refusal)
		_, job := recorder.Job(ctx, "kind")
		job.End(refusal)
		_, request := recorder.Request(ctx, "stripe", "GET", "customers")
		request.Answered(404)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestEitherProviderCanBeLeftOut(t *testing.T) {
	spans, reader := tracetest.NewSpanRecorder(), sdkmetric.NewManualReader()
	db := testdb.SQLite(t)
	must(db.Client(t, billing.Config{TracerProvider: sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans))}).Jobs.RunDue(t.Context()))
	if len(spans.Ended()) == 0 {
		t.Error("the recurring work left no span")
	}
	later := func() time.Time { return time.Now().Add(time.Hour) }
	must(db.Client(t, billing.Config{Now: later, MeterProvider: sdkmetric.NewMeterProvider(sdkmetric.WithReader(reader))}).Jobs.RunDue(t.Context()))
	world{t: t, spans: spans, reader: reader}.shows(map[string]float64{"tariffa.job.duration tariffa.job.kind=ledger.expire_holds": 1})
}

type bouncingMailer struct{}

func (bouncingMailer) Send(_ context.Context, mail providers.Mail) error {
	return fmt.Errorf("550 no mailbox %s", mail.To)
}

func request(provider, method, resource string) string {
	return fmt.Sprintf("tariffa.provider=%s,tariffa.provider.method=%s,tariffa.provider.resource=%s", provider, method, resource)
}

func TestRequestsToEveryProviderAreReported(t *testing.T) {
	stripe, square, standIn := must(stripetest.Start(stripetest.Config{})), must(squaretest.Start(squaretest.Config{})), twiliotest.Start(twiliotest.Config{})
	t.Cleanup(stripe.Close)
	t.Cleanup(square.Close)
	t.Cleanup(standIn.Close)
	carrier := must(twilio.New(standIn.ClientConfig()))
	w := newWorld(t, testdb.SQLite(t), billing.Config{
		Payments: stripe.Client(), Carrier: struct{ *twilio.Client }{carrier},
		Processors: map[providers.ProcessorName]providers.PaymentProcessor{"square": square.Client()},
	})
	ok(notices.Enable(w.Client, notices.Config{Mailer: bouncingMailer{}}))
	ctx, parent := w.traces.Tracer("host").Start(t.Context(), "host")

	must(w.Accounts.Create(ctx, accounts.Account{ID: "secret-square", Owner: owner.ID, Processor: "square"}))
	for _, id := range []string{account, "secret-square"} {
		must(w.Funding.StartTopUp(ctx, owner, funding.TopUpRequest{Account: id, Amount: decimal.NewFromInt(20), SuccessURL: "https://example.com/secret"}))
	}
	must(w.Funding.PortalURL(ctx, owner, account, "https://example.com/secret")) // an optional interface
	standIn.AddNumber(twiliotest.Number{Number: phone})
	must(w.Numbers.Attach(ctx, staff, numbers.Attachment{Account: account, Phone: phone}))
	if _, err := carrier.Message(ctx, "SMsecret"); !errors.Is(err, providers.ErrCarrierNotFound) {
		t.Errorf("an unknown message gave %v", err)
	}
	for _, span := range w.spans.Ended() {
		if span.Parent().SpanID() != parent.SpanContext().SpanID() {
			t.Errorf("%s %v is no child of the host's span", span.Name(), span.Attributes())
		}
	}
	w.invite("a")
	must(w.Jobs.RunDue(ctx))

	const duration = "tariffa.provider.request.duration "
	w.shows(map[string]float64{
		duration + request("stripe", "POST", "checkout"):                      1,
		duration + request("stripe", "POST", "billing_portal"):                1,
		duration + request("square", "POST", "online-checkout"):               1,
		duration + request("twilio", "POST", "IncomingPhoneNumbers"):          1,
		duration + "error.type=404," + request("twilio", "GET", "Messages"):   1,
		duration + "error.type=internal," + request("mail", "send", "notice"): 1,
	})
}

// invite queues one event, which is to run at once.
func (w world) invite(name string) {
	must(w.Accounts.Invite(w.t.Context(), owner, accounts.Invitation{Account: account, Email: name + "-secret@example.com"}))
}

func TestTheBacklogIsRead(t *testing.T) {
	const age, failed = "tariffa.jobs.oldest_due.age", "tariffa.jobs.failed"
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		w := newWorld(t, db, billing.Config{Jobs: jobs.Config{MaxAttempts: 1}})
		must(w.Jobs.RunDue(t.Context()))
		w.shows(map[string]float64{age: 0, failed: 0})

		// Three events are seen 100, 70 and 70 seconds before the first is worked.
		w.clock.Advance(time.Hour)
		w.invite("a")
		w.shows(map[string]float64{age: 0})
		w.clock.Advance(30 * time.Second)
		w.invite("b")
		w.invite("c")
		w.shows(map[string]float64{age: 30})
		w.clock.Advance(70 * time.Second)
		var ages []float64
		outcomes := []error{nil, errors.New("secret " + phone), jobs.Later(time.Minute)}
		jobs.Subscribe(w.Jobs, func(context.Context, accounts.MemberInvited) error {
			ages = append(ages, w.collect()[age])
			return outcomes[len(ages)-1]
		})
		w.shows(map[string]float64{age: 100})
		must(w.Jobs.RunDue(t.Context()))
		if diff := cmp.Diff([]float64{70, 70, 0}, ages); diff != "" {
			t.Errorf("the ages while each event was worked: %s", diff)
		}

		kind := "tariffa.job.kind=" + string(accounts.MemberInvited{}.Kind())
		w.shows(map[string]float64{age: 0, failed: 1, "tariffa.job.duration " + kind: 2, "tariffa.job.duration error.type=internal," + kind: 1})
		w.clock.Advance(75 * time.Second)
		w.shows(map[string]float64{age: 15})
	})
}

func TestFailedPaymentEventsAreCounted(t *testing.T) {
	stripe := must(stripetest.Start(stripetest.Config{}))
	t.Cleanup(stripe.Close)
	w := newWorld(t, testdb.SQLite(t), billing.Config{Payments: stripe.Client()})
	failure := errors.New("secret")
	w.Funding.Route("shop", func(context.Context, providers.PaymentEvent) error { return failure })
	ok(w.Funding.ReceivePaymentEvent(t.Context(), providers.PaymentEvent{ID: "secret-1", Tag: providers.PaymentTag{Account: account, Purpose: "shop"}}))
	w.shows(map[string]float64{"tariffa.payment_events.failed": 1})
	failure = nil
	ok(w.Funding.RetryEvent(t.Context(), staff, account, "secret-1"))
	w.shows(map[string]float64{"tariffa.payment_events.failed": 0})
}

func charge(key string, amount int64) wallets.Charge {
	return wallets.Charge{Account: account, Key: "secret-" + key, Amount: decimal.NewFromInt(amount), Memo: "secret " + phone}
}

var grant = wallets.Grant{Account: account, Key: "secret-grant", Amount: decimal.NewFromInt(10)}

func TestPostingsAndRefusalsAreCounted(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		w, ctx := newWorld(t, db, billing.Config{}), t.Context()
		must(w.Wallets.Grant(ctx, grant))
		for _, key := range []string{"a", "b", "a"} {
			must(w.Wallets.Charge(ctx, charge(key, 1)))
		}
		// What the wallet remembers of the account is now out of date.
		must(db.Client(t, billing.Config{}).Accounts.Update(ctx, owner, account, accounts.Change{Name: new("Secret plc")}))
		must(w.Wallets.Charge(ctx, charge("c", 1)))
		if _, err := w.Wallets.Charge(ctx, charge("d", 100)); !errors.Is(err, ledger.ErrInsufficientFunds) {
			t.Errorf("too large a charge gave %v", err)
		}
		if _, err := w.Wallets.Charge(ctx, charge("a", 2)); !errors.Is(err, ledger.ErrConflict) {
			t.Errorf("another charge under a key gave %v", err)
		}
		tx := must(db.DB().BeginTx(ctx, nil))
		must(w.With(db.Tx(tx)).Wallets.Charge(ctx, charge("e", 1)))
		ok(tx.Commit())

		const charges = "tariffa.ledger.postings tariffa.posting.kind=charge,tariffa.posting.replayed="
		w.shows(map[string]float64{
			charges + "false": 4, charges + "true": 1,
			"tariffa.ledger.refusals tariffa.refusal.code=insufficient_funds":                       1,
			"tariffa.ledger.refusals tariffa.refusal.code=" + billing.ErrorCode(ledger.ErrConflict): 1,
		})
		if w.collect()["tariffa.ledger.post.duration tariffa.posting.withdrawn=true"] == 0 {
			t.Error("no posting was withdrawn")
		}
		for name := range w.collect() {
			if strings.Contains(name, "error.type") {
				t.Errorf("nothing failed, but there is %s", name)
			}
		}
		// Six charges were made outside the transaction.
		if batched := w.collect()["tariffa.ledger.batch.size"]; batched < 6 {
			t.Errorf("the batches took %v postings", batched)
		}
	})
}

// telemetryAllocations counts the objects that were ever allocated by or below this
// package or OpenTelemetry.
func telemetryAllocations() (objects int64) {
	runtime.GC() // The profile lags by two collections.
	runtime.GC()
	n, _ := runtime.MemProfile(nil, true)
	records := make([]runtime.MemProfileRecord, 2*n)
	n, _ = runtime.MemProfile(records, true)
	for _, record := range records[:n] {
		for frames, more := runtime.CallersFrames(record.Stack()), true; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			if strings.Contains(frame.Function, "internal/telemetry.") || strings.HasPrefix(frame.Function, "go.opentelemetry.io/") {
				objects += record.AllocObjects
				break
			}
		}
	}
	return objects
}

func TestAChargeAllocatesNothingForTelemetryThatIsNotSet(t *testing.T) {
	db := testdb.SQLite(t)
	observed, plain := newWorld(t, db, billing.Config{}).Client, db.Client(t, billing.Config{})
	must(plain.Wallets.Grant(t.Context(), grant))
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1
	cost := func(client *billing.Client, key string) int64 {
		before := telemetryAllocations()
		must(client.Wallets.Charge(t.Context(), charge(key, 1)))
		return telemetryAllocations() - before
	}
	cost(plain, "first") // The new rate holds from the next sample on.
	if without, with := cost(plain, "a"), cost(observed, "b"); without != 0 || with == 0 {
		t.Errorf("a charge allocated %d objects for telemetry without it, and %d with it", without, with)
	}
}
