package invoicing

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// recorded is an account's billable events, as package pricing asks for them.
type recorded struct {
	ctx context.Context
	*txn
}

// windowsAtOnce keeps the cuts of one query within what a database takes.
const windowsAtOnce = 200

// Totals makes one query for many windows, so that the work on a meter does not
// grow with the changes of plan.
func (r recorded) Totals(meter string, windows []period.Window) ([]pricing.Total, error) {
	totals := make([]pricing.Total, 0, len(windows))
	for chunk := range slices.Chunk(windows, windowsAtOnce) {
		// Every other stretch between the cuts is a gap between two windows.
		var cuts []time.Time
		for i, window := range chunk[1:] {
			cuts = append(cuts, chunk[i].End, window.Start)
		}
		stretches := make([]pricing.Total, len(cuts)+1)
		hull := period.Window{Start: chunk[0].Start, End: chunk[len(chunk)-1].End}
		err := r.store.Usage().Groups(r.ctx, r.billable(meter, hull), "", cuts, func(g metering.Group) {
			total := &stretches[g.Day]
			total.Sum, total.Count = total.Sum.Add(g.Quantity.Mul(decimal.NewFromInt(g.Count))), total.Count+g.Uses()
		})
		if err != nil {
			return nil, err
		}
		for i := range chunk {
			totals = append(totals, stretches[2*i])
		}
	}
	return totals, nil
}

func (r recorded) billable(meter string, window period.Window) metering.Selection {
	return r.usage.Selection(seal.Own{}, r.account.ID, meter, window)
}

func (r recorded) Reading(meter string, windows []period.Window, how quota.Aggregation) (decimal.Decimal, error) {
	reading := decimal.Zero
	for _, window := range slices.Backward(windows) {
		if how == quota.Latest {
			if last, err := r.store.Usage().Last(r.ctx, r.billable(meter, window)); err != nil || last.ID != "" {
				return last.Quantity, err
			}
			continue
		}
		found, err := r.usage.Aggregate(r.ctx, r.account.ID, meter, window, how)
		if err != nil {
			return found, err
		}
		reading = decimal.Max(reading, found)
	}
	return reading, nil
}

func (r recorded) Events(meter string, window period.Window) iter.Seq2[pricing.Event, error] {
	return func(yield func(pricing.Event, error) bool) {
		for event, err := range r.usage.Events(r.ctx, r.account.ID, meter, window) {
			rated := rating.Event{Quantity: event.Quantity, Exact: true, Cost: event.Cost, Properties: event.Properties}
			if !yield(pricing.Event{Event: rated, Subject: event.Subject}, err) {
				return
			}
		}
	}
}

// UsageFor is for package replay alone. It returns the usage that an account's invoices are
// priced from, and with it what a wallet paid for on some meters.
func (s *Service) UsageFor(ctx context.Context, _ seal.Own, account accounts.Account, charged ...string) pricing.Source {
	reader := *s
	reader.usage = s.usage.WithCharged(seal.Own{}, charged...)
	return recorded{ctx, reader.reader(account)}
}

// Replayable is for package replay alone. It returns the plans that an account's invoices are priced from.
func (s *Service) Replayable(ctx context.Context, _ seal.Own, account accounts.Account) (timeline.Schedule, error) {
	return subscriptions.Followed(ctx, seal.Own{}, s.store.Subscriptions(), account)
}
