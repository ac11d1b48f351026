// Package telemetry reports to OpenTelemetry through its API alone. Every name and
// attribute is made here, from kinds and codes: no method takes an ID, and of an
// error only its code is read.
package telemetry

import (
	"cmp"
	"context"
	"errors"

	"go.opentelemetry.io/otel/metric"
	metricnoop "go.opentelemetry.io/otel/metric/noop"
	"go.opentelemetry.io/otel/trace"
	tracenoop "go.opentelemetry.io/otel/trace/noop"

	"github.com/tariffa-go/tariffa/internal/seal"
)

const scope = "github.com/tariffa-go/tariffa"

// The SDK's default buckets suit neither seconds nor batches.
var (
	seconds = metric.WithExplicitBucketBoundaries(.0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, 30, 60, 600)
	sizes   = metric.WithExplicitBucketBoundaries(1, 2, 4, 8, 16, 32, 64, 128, 256)
)

// Recorder holds a client's instruments. A nil one does nothing and allocates nothing.
type Recorder struct {
	tracer                trace.Tracer
	meter                 metric.Meter
	postings, refusals    metric.Int64Counter
	batches               metric.Int64Histogram
	posting, request, job metric.Float64Histogram
}

// Observable is the ledger, or an adapter. It is told where to report, and not
// wrapped, because a wrapper would hide an adapter's optional interfaces.
type Observable interface {
	Observe(seal.Own, *Recorder)
}

// New returns nil if both providers are.
func New(traces trace.TracerProvider, metrics metric.MeterProvider) (*Recorder, error) {
	if traces == nil && metrics == nil {
		return nil, nil
	}
	m := cmp.Or[metric.MeterProvider](metrics, metricnoop.MeterProvider{}).Meter(scope)
	r := &Recorder{meter: m, tracer: cmp.Or[trace.TracerProvider](traces, tracenoop.TracerProvider{}).Tracer(scope)}
	unit, about := metric.WithUnit, metric.WithDescription
	var errs [6]error
	r.postings, errs[0] = m.Int64Counter("tariffa.ledger.postings", unit("{posting}"), about("Postings that were stored or replayed"))
	r.refusals, errs[1] = m.Int64Counter("tariffa.ledger.refusals", unit("{posting}"), about("Postings that were refused"))
	r.batches, errs[2] = m.Int64Histogram("tariffa.ledger.batch.size", unit("{posting}"), about("Postings that were taken together"), sizes)
	r.posting, errs[3] = m.Float64Histogram("tariffa.ledger.post.duration", unit("s"), about("A posting, with its wait for a batch"), seconds)
	r.request, errs[4] = m.Float64Histogram("tariffa.provider.request.duration", unit("s"), about("A request to a provider"), seconds)
	r.job, errs[5] = m.Float64Histogram("tariffa.job.duration", unit("s"), about("One handler's attempt at a job"), seconds)
	return r, errors.Join(errs[:]...)
}

// Batch records how many postings were taken together.
func (r *Recorder) Batch(ctx context.Context, size int) {
	if r != nil && size > 0 {
		r.batches.Record(ctx, int64(size))
	}
}

// Backlog is the work that waits, in the whole database.
type Backlog struct {
	OldestDueSeconds         float64
	FailedJobs, FailedEvents int
}

// Watch has read called whenever the host collects metrics. It alone needs a Recorder that is not nil.
func (r *Recorder) Watch(read func(context.Context) (Backlog, error)) error {
	m, unit, about := r.meter, metric.WithUnit, metric.WithDescription
	age, ageErr := m.Float64ObservableGauge("tariffa.jobs.oldest_due.age", unit("s"), about("How long the oldest due job has waited"))
	jobs, jobsErr := m.Int64ObservableGauge("tariffa.jobs.failed", unit("{job}"), about("Jobs that gave up"))
	events, eventsErr := m.Int64ObservableGauge("tariffa.payment_events.failed", unit("{event}"), about("Payment events that could not be applied"))
	_, err := m.RegisterCallback(func(ctx context.Context, o metric.Observer) error {
		backlog, err := read(ctx)
		if err == nil { // A zero would say that all is well.
			o.ObserveFloat64(age, backlog.OldestDueSeconds)
			o.ObserveInt64(jobs, int64(backlog.FailedJobs))
			o.ObserveInt64(events, int64(backlog.FailedEvents))
		}
		return err
	}, age, jobs, events)
	return errors.Join(ageErr, jobsErr, eventsErr, err)
}
