package metering

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/reports"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/period"
)

// MaxBatch is the most events that one call of Record takes.
const MaxBatch = 10_000

var one = decimal.New(1, 0)

// Recorded says what became of the events of one call. The three add up to
// their number.
type Recorded struct {
	New int `json:"new"`
	// Updated were known, and brought something new, such as a cost.
	Updated int `json:"updated"`
	// Repeated changed nothing, or were given twice in this call.
	Repeated int `json:"repeated"`
}

// Record stores all of the events or none, and is safe to repeat after any error.
//
// Reports of one event are merged. The status only moves forward, and a failure
// is final. The time is the earliest, not counting those of pending reports once
// there is another, but an event stays within the time that the overage desk has
// billed or waived. Quantity and cost are the highest, so a known cost fills a
// missing one. A member or subject fills an empty one. Of two sets of properties
// the larger is kept, or else the one that sorts last. Charged is ignored, and what
// Correct has lowered stays so.
func (s *Service) Record(ctx context.Context, events ...Event) (Recorded, error) {
	batch, err := s.prepare(events)
	if err != nil || len(batch) == 0 {
		return Recorded{}, err
	}
	var result Recorded
	if len(events) == 1 && s.singles != nil {
		result, err = s.singles.Submit(ctx, batch[0].Account, batch[0], s.recordSingles)
	}
	// A shared batch that could not take the event has counted nothing.
	if err == nil && result == (Recorded{}) {
		result, err = seal.Transact(ctx, s.store, "", func(tx Store) (Recorded, error) { return s.With(tx).write(ctx, batch) })
	}
	if err != nil {
		return Recorded{}, err
	}
	result.Repeated = len(events) - result.New - result.Updated
	return result, nil
}

// prepare returns one event for each key, as it is to be stored. They are in
// order of key, so that batches which overlap cannot deadlock.
func (s *Service) prepare(events []Event) ([]Event, error) {
	if len(events) > MaxBatch {
		return nil, fault.Invalid("Events", "must not be more than %d at a time", MaxBatch)
	}
	// An event is large, so it is quicker to sort pointers.
	sorted := make([]*Event, len(events))
	for i := range events {
		if err := events[i].Validate(); err != nil {
			if len(events) > 1 {
				err = fault.InField(fmt.Sprintf("Events[%d]", i), err)
			}
			return nil, err
		}
		sorted[i] = &events[i]
	}
	slices.SortFunc(sorted, compareKeys)
	batch := make([]Event, 0, len(events))
	for i, e := range sorted {
		if last := len(batch) - 1; i > 0 && compareKeys(e, sorted[i-1]) == 0 {
			batch[last] = s.config.merge(batch[last], e.normal())
		} else {
			batch = append(batch, e.normal())
		}
	}
	return batch, nil
}

func (e Event) normal() Event {
	e.Quantity = e.Units()
	e.At, e.Charged = e.At.UTC().Truncate(time.Microsecond), decimal.NullDecimal{}
	return e
}

func compareKeys(a, b *Event) int {
	if a.Account != b.Account {
		return strings.Compare(a.Account, b.Account)
	}
	if a.Meter != b.Meter {
		return strings.Compare(a.Meter, b.Meter)
	}
	return strings.Compare(a.ID, b.ID)
}

func (s *Service) write(ctx context.Context, batch []Event) (Recorded, error) {
	added, err := s.store.Insert(ctx, batch)
	if err != nil {
		return Recorded{}, err
	}
	// The store says only how many were new, so in a mixed batch each event may be either.
	fresh, known := batch, batch
	switch added {
	case 0:
		fresh = nil
	case len(batch):
		known = nil
	}
	changed, err := s.update(ctx, fresh, known)
	return Recorded{New: added, Updated: len(changed)}, err
}

// update follows an insert. It merges the known events into the stored ones, notes the
// backfills of these and of the fresh ones, and returns those that changed.
func (s *Service) update(ctx context.Context, fresh, known []Event) ([]Event, error) {
	stored, err := s.store.Lock(ctx, known)
	if err != nil {
		return nil, err
	}
	if len(stored) != len(known) {
		return nil, fmt.Errorf("only %d of %d events are stored: some were deleted meanwhile", len(stored), len(known))
	}
	merged := make([]Event, len(stored))
	for i := range stored {
		merged[i] = s.config.merge(stored[i], known[i])
	}
	if err := s.keepCorrections(ctx, stored, merged); err != nil {
		return nil, err
	}
	var replaced, changed []Event
	for i, before := range stored {
		after := merged[i]
		if after.At, err = s.settledTime(ctx, before, after.At); err != nil {
			return nil, err
		}
		if !sameReport(before, after) {
			replaced, changed = append(replaced, before), append(changed, after.normal())
		}
	}
	if err := s.noteBackfills(ctx, fresh, replaced, changed); err != nil || len(changed) == 0 {
		return nil, err
	}
	return changed, s.store.Update(ctx, changed)
}

// settledTime returns the time that a stored event moves to. One that the desk
// has counted stays in that bill, or another month or an invoice would bill it again.
func (s *Service) settledTime(ctx context.Context, stored Event, to time.Time) (time.Time, error) {
	if to.Equal(stored.At) || !s.Billable(stored) {
		return to, nil
	}
	keepIfBilled := func(tx Store) error {
		billed, err := tx.Plans().BilledAtDesk(ctx, stored.Account)
		for _, terms := range billed {
			if terms.Meter == stored.Meter && terms.Covers(stored.At) && !terms.Covers(to) {
				to = stored.At
			}
		}
		return err
	}
	var err error
	if month := period.MonthOf(stored.At, s.env.Zone); month != period.MonthOf(to, s.env.Zone) {
		// The account's lock waits for a bill that is under way.
		err = s.store.Transact(ctx, stored.Account, keepIfBilled)
	} else if month.Before(period.MonthOf(s.env.Now(), s.env.Zone)) {
		// A batch may move events of more accounts than a transaction can lock.
		err = keepIfBilled(s.store)
	}
	return to, err
}

func (c Config) rules() reports.Rules[Status] {
	return reports.Rules[Status]{Pending: c.Pending, Failed: c.Failed}
}

// merge joins two reports of one event.
func (c Config) merge(a, b Event) Event {
	m := c.rules().Merge(a.report(), b.report())
	a.Status, a.At, a.Quantity, a.Cost, a.Member, a.Subject = m.Status, m.At, m.Quantity, m.Cost, m.Member, m.Subject
	// A set is kept whole, since a mixture could be one that nobody reported.
	if cmp.Or(cmp.Compare(a.Properties.Len(), b.Properties.Len()), cmp.Compare(a.Properties, b.Properties)) < 0 {
		a.Properties = b.Properties
	}
	return a
}

func (e Event) report() reports.Report[Status] {
	return reports.Report[Status]{Status: e.Status, At: e.At, Quantity: e.Quantity, Cost: e.Cost, Member: e.Member, Subject: e.Subject}
}

// sameReport compares the fields that merge can change.
func sameReport(a, b Event) bool {
	return a.At.Equal(b.At) && a.Quantity.Equal(b.Quantity) && a.Cost.Equal(b.Cost) &&
		a.Status == b.Status && a.Member == b.Member && a.Subject == b.Subject && a.Properties == b.Properties
}
