package cli

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/messages"
)

// eventsPerBatch leaves room in a call of Record for the last message's copies.
const eventsPerBatch = metering.MaxBatch * 9 / 10

func (r *reading) storeLogs(ctx context.Context) error {
	histories, err := r.db.Plans.Histories(ctx)
	if err := cmp.Or(err, checkCurrency(histories, r.config.Currency)); err != nil {
		return err
	}
	set := messages.NewSet()
	defer set.Close()
	if err := r.readLogs(ctx, histories, set); err != nil {
		return err
	}
	return r.store(ctx, set)
}

// batch is messages on their way to the database. Only those that count are
// reported as new, updated or repeated, so the others are recorded apart.
type batch struct {
	// uncounted go first, which is quicker than fitting them into pages just filled.
	uncounted, counted []metering.Event
	// overruling are copies that do not count of messages in counted. They go last,
	// or a message that is new would be reported as known.
	overruling []metering.Event
}

func (b *batch) size() int { return len(b.uncounted) + len(b.counted) + len(b.overruling) }

// add takes the copies of a message that count before those that do not.
func (b *batch) add(m infile.Message) {
	switch last := len(b.counted) - 1; {
	case messages.Counts(m.Status):
		b.counted = append(b.counted, m.Event())
	case last >= 0 && b.counted[last].ID == m.ID && b.counted[last].Account == m.Account:
		b.overruling = append(b.overruling, m.Event())
	default:
		b.uncounted = append(b.uncounted, m.Event())
	}
}

// store records a set in the order of the database's keys. A log is in order of
// time, in which nearly every row would land on another page than the one before.
func (r *reading) store(ctx context.Context, set *messages.Set) error {
	progress, done, total := r.progress("Storing"), 0, set.Len()
	defer progress.finish()
	// Each batch is recorded while the next one fills.
	recording, untilFailure := errgroup.WithContext(ctx)
	recording.SetLimit(1)
	var next batch
	send := func() {
		full := next
		next = batch{counted: make([]metering.Event, 0, len(full.counted))}
		recording.Go(func() error {
			err := full.record(untilFailure, r.db.Usage, &r.imported)
			done += full.size()
			progress.show(done, total)
			return err
		})
	}
	// The copies of a message are kept together, so that they arrive merged.
	err := set.Drain(untilFailure, func(m infile.Message, first bool) error {
		if first && next.size() >= eventsPerBatch || next.size() == metering.MaxBatch {
			send()
		}
		next.add(m)
		return nil
	})
	if err == nil && next.size() > 0 {
		send()
	}
	return cmp.Or(recording.Wait(), err)
}

func (b *batch) record(ctx context.Context, usage *metering.Service, result *imported) error {
	if _, err := usage.Record(ctx, b.uncounted...); err != nil {
		return err
	}
	recorded, err := usage.Record(ctx, b.counted...)
	if err != nil {
		return err
	}
	result.New += int64(recorded.New)
	result.Updated += int64(recorded.Updated)
	result.Repeated += int64(recorded.Repeated)
	_, err = usage.Record(ctx, b.overruling...)
	return err
}
