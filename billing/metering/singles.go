package metering

import (
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/internal/group"
	"github.com/tariffa-go/tariffa/internal/seal"
)

type single = group.Call[Event, Recorded]

// recordSingles stores the events of concurrent callers in one transaction. If that
// fails, each is left to its own caller, who may wait for a row and gets its own error.
func (s *Service) recordSingles(ctx context.Context, b *group.Batch[Event, Recorded]) {
	calls := b.Claim()
	// A second report of one event waits for the next batch.
	slices.SortStableFunc(calls, func(a, b *single) int { return compareKeys(&a.In, &b.In) })
	calls = slices.CompactFunc(calls, func(a, b *single) bool { return compareKeys(&a.In, &b.In) == 0 })
	results, err := seal.Transact(ctx, s.store, "", func(tx Store) ([]Recorded, error) {
		// From here on no caller can cancel the batch.
		return s.With(tx).writeEach(context.WithoutCancel(ctx), group.Inputs(calls))
	})
	if err != nil {
		results = make([]Recorded, len(calls))
	}
	for i, c := range calls {
		c.Settle(results[i], nil)
	}
}

// writeEach is write with a result for each event.
func (s *Service) writeEach(ctx context.Context, events []Event) ([]Recorded, error) {
	added, err := s.store.InsertAtOnce(ctx, events)
	if err != nil {
		return nil, err
	}
	var fresh, known []Event
	for i, event := range events {
		if added[i] {
			fresh = append(fresh, event)
		} else {
			known = append(known, event)
		}
	}
	changed, err := s.update(ctx, fresh, known)
	results := make([]Recorded, len(events))
	for i := range events {
		switch {
		case added[i]:
			results[i].New = 1
		case slices.ContainsFunc(changed, func(e Event) bool { return compareKeys(&e, &events[i]) == 0 }):
			results[i].Updated = 1
		default:
			results[i].Repeated = 1
		}
	}
	return results, err
}
