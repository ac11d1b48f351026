package metering

import (
	"context"
	"crypto/rand"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
)

// noteBackfills stores the times of those events that are so old that invoices no longer look
// for them unasked. It leaves out the accounts that get no invoices, where nothing would delete them.
func (s *Service) noteBackfills(ctx context.Context, lists ...[]Event) error {
	before, spans := s.env.Now().Add(-invoicedata.BackfillAge), map[string]invoicedata.Backfill{}
	for _, events := range lists {
		for i := range events {
			if e := &events[i]; e.At.Before(before) {
				spans[e.Account] = covering(spans[e.Account], e.At)
			}
		}
	}
	subscribers, err := s.store.Plans().Subscribers(ctx, slices.Collect(maps.Keys(spans)))
	if err != nil {
		return err
	}
	kept := make([]invoicedata.Backfill, len(subscribers))
	for i, account := range subscribers {
		kept[i] = spans[account]
		kept[i].Account, kept[i].ID = account, rand.Text()
	}
	return s.store.AddBackfills(ctx, kept)
}

func covering(span invoicedata.Backfill, at time.Time) invoicedata.Backfill {
	if span.First.IsZero() || at.Before(span.First) {
		span.First = at
	}
	if at.After(span.Last) {
		span.Last = at
	}
	return span
}
