package telemetry

import (
	"context"
	"errors"
	"strconv"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/tariffa-go/tariffa/internal/fault"
)

const errorType = attribute.Key("error.type")

// Operation is a span whose duration is also a metric. A nil one does nothing.
type Operation struct {
	recorder   *Recorder
	ctx        context.Context
	duration   metric.Float64Histogram
	attributes []attribute.KeyValue
	began      time.Time
}

func (r *Recorder) begin(
	ctx context.Context, name string, kind trace.SpanKind, duration metric.Float64Histogram, attributes ...attribute.KeyValue,
) (context.Context, *Operation) {
	ctx, _ = r.tracer.Start(ctx, name, trace.WithSpanKind(kind), trace.WithAttributes(attributes...))
	return ctx, &Operation{recorder: r, ctx: ctx, duration: duration, attributes: attributes, began: time.Now()}
}

// Posting begins a call of the ledger. End it with Posted.
func (r *Recorder) Posting(ctx context.Context) (context.Context, *Operation) {
	if r == nil {
		return ctx, nil
	}
	return r.begin(ctx, "tariffa.ledger.post", trace.SpanKindInternal, r.posting)
}

// Request begins a request to a provider. The resource names a kind of thing, never one thing.
func (r *Recorder) Request(ctx context.Context, provider, method, resource string) (context.Context, *Operation) {
	if r == nil {
		return ctx, nil
	}
	return r.begin(ctx, "tariffa.provider.request", trace.SpanKindClient, r.request, attribute.String("tariffa.provider", provider),
		attribute.String("tariffa.provider.method", method), attribute.String("tariffa.provider.resource", resource))
}

// Job begins one handler's attempt at a job or at recurring work.
func (r *Recorder) Job(ctx context.Context, kind string) (context.Context, *Operation) {
	if r == nil {
		return ctx, nil
	}
	return r.begin(ctx, "tariffa.job", trace.SpanKindInternal, r.job, attribute.String("tariffa.job.kind", kind))
}

// Posted ends a Posting. A refusal is the ledger at work, so it does not fail the span.
func (o *Operation) Posted(kind string, replayed bool, err error) {
	if o == nil {
		return
	}
	_, again := errors.AsType[fault.Again](err)
	switch class, code := fault.Classify(err); {
	case err == nil:
		outcome := []attribute.KeyValue{attribute.String("tariffa.posting.kind", kind), attribute.Bool("tariffa.posting.replayed", replayed)}
		o.recorder.postings.Add(o.ctx, 1, metric.WithAttributes(outcome...))
		o.end(outcome...)
	case again:
		o.end(attribute.Bool("tariffa.posting.withdrawn", true))
	case class != fault.Internal:
		refusal := attribute.String("tariffa.refusal.code", code)
		o.recorder.refusals.Add(o.ctx, 1, metric.WithAttributes(refusal))
		o.end(refusal)
	default:
		o.End(err)
	}
}

// Answered ends a Request that got an HTTP status.
func (o *Operation) Answered(status int) {
	switch {
	case o == nil:
	case status >= 400:
		o.end(errorType.String(strconv.Itoa(status)))
	default:
		o.end()
	}
}

// End ends an operation, which has failed unless err is nil.
func (o *Operation) End(err error) {
	switch {
	case o == nil:
	case err == nil:
		o.end()
	case errors.Is(err, context.Canceled):
		o.end(errorType.String("cancelled"))
	case errors.Is(err, context.DeadlineExceeded):
		o.end(errorType.String("timeout"))
	default:
		o.end(errorType.String(fault.Code(err)))
	}
}

func (o *Operation) end(outcome ...attribute.KeyValue) {
	o.duration.Record(o.ctx, time.Since(o.began).Seconds(), metric.WithAttributes(append(o.attributes, outcome...)...))
	span := trace.SpanFromContext(o.ctx)
	span.SetAttributes(outcome...)
	if len(outcome) > 0 && outcome[0].Key == errorType {
		span.SetStatus(codes.Error, "")
	}
	span.End()
}
