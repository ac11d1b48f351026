package metering

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/keyset"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// readAhead is how many events a stream holds in memory.
const readAhead = 1000

// ErrNotFound reports an event that was never recorded.
var ErrNotFound = fault.New(fault.NotFound, "event_not_found", "there is no such usage event")

// Get returns one event, whether or not it counts.
func (s *Service) Get(ctx context.Context, account, meter, id string) (Event, error) {
	if err := cmp.Or(check.ID("Account", account), check.ID("Meter", meter), check.ID("ID", id)); err != nil {
		return Event{}, err
	}
	event, found, err := s.store.Event(ctx, account, meter, id)
	if err == nil && !found {
		err = ErrNotFound
	}
	return event, err
}

// Events yields a meter's billable events in a window, and those of zero, by time and
// then ID. It stops after an error. No query is open while the caller handles an event, so
// it may write in the same transaction. Events recorded meanwhile may be missed,
// but none comes twice.
func (s *Service) Events(ctx context.Context, account, meter string, window period.Window) iter.Seq2[Event, error] {
	selection, invalid := s.billable(account, meter, window)
	return keyset.All(readAhead, func(last Event) ([]Event, error) {
		if invalid != nil {
			return nil, invalid
		}
		return s.store.Events(ctx, selection, last, readAhead)
	})
}

// Aggregate returns the usage that a meter's billable events in a window make up.
func (s *Service) Aggregate(ctx context.Context, account, meter string, window period.Window, how quota.Aggregation) (decimal.Decimal, error) {
	selection, err := s.billable(account, meter, window)
	if err := cmp.Or(err, how.Validate()); err != nil {
		return decimal.Zero, err
	}
	switch how {
	case quota.Latest:
		last, err := s.store.Last(ctx, selection)
		return last.Quantity, err
	case quota.UniqueCount:
		subjects, err := s.store.Subjects(ctx, selection)
		return decimal.NewFromInt(subjects), err
	}
	usage := decimal.Zero
	err = s.store.Groups(ctx, selection, "", nil, func(g Group) {
		switch how {
		case quota.Max:
			usage = decimal.Max(usage, g.Quantity)
		case quota.Count:
			usage = usage.Add(decimal.NewFromInt(g.Uses()))
		default:
			usage = usage.Add(g.Quantity.Mul(decimal.NewFromInt(g.Count)))
		}
	})
	if err != nil {
		return decimal.Zero, err
	}
	return usage, nil
}

// WithCharged is for a replay alone. It returns a service to which the events of some
// meters are billable even if a wallet has paid for them.
func (s *Service) WithCharged(_ seal.Own, meters ...string) *Service {
	other := *s
	other.charged = meters
	return &other
}

// Selection is for package invoicing alone. It selects the billable events of a meter.
func (s *Service) Selection(_ seal.Own, account, meter string, window period.Window) Selection {
	return Selection{Account: account, Meter: meter, Window: window, Except: s.Uncounted(), Uncharged: !slices.Contains(s.charged, meter)}
}

func (s *Service) billable(account, meter string, window period.Window) (Selection, error) {
	return s.Selection(seal.Own{}, account, meter, window), cmp.Or(check.ID("Account", account), check.ID("Meter", meter), validateWindow(window))
}

func validateWindow(w period.Window) error {
	return cmp.Or(check.Time("Window.Start", w.Start), check.Time("Window.End", w.End), check.Window(w.Start, w.End))
}
