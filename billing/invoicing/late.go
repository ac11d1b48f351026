package invoicing

import (
	"context"
	"errors"

	"github.com/tariffa-go/tariffa/billing/jobs"
)

// sweepEvery is how often the last periods of a cancelled subscription are
// checked for late usage.
const sweepEvery = 7 * day

type lateUsageDue struct {
	Account string `json:"account"`
}

func (lateUsageDue) Kind() jobs.Kind { return "invoicing.late_usage_due" }

// sweep checks the watched terms of a cancelled subscription. While there are
// any, advancing the cursor queues it again.
func (s *Service) sweep(ctx context.Context, task lateUsageDue) error {
	return s.atCursor(ctx, system, task.Account, func(t *txn, c *cursor) error {
		c.Profile.Sweeping = false
		if err := t.billLateUsage(ctx, c); err != nil {
			return err
		}
		return t.saveProfile(ctx, c)
	})
}

// billBackfills sees to the old usage of cancelled subscriptions.
func (s *Service) billBackfills(ctx context.Context) error {
	backfilled, err := s.store.BackfilledWithoutBill(ctx)
	for _, account := range backfilled {
		if ctx.Err() == nil {
			err = errors.Join(err, s.atCursor(ctx, system, account, func(t *txn, c *cursor) error { return t.billLateUsage(ctx, c) }))
		}
	}
	return errors.Join(err, ctx.Err())
}

// billLateUsage gives late usage an invoice of its own, unless a subscription is running.
func (t *txn) billLateUsage(ctx context.Context, c *cursor) error {
	// The end of a pause, or a start that is scheduled, may lie years ahead and be withdrawn.
	if next, more := c.schedule.NextBill(); c.schedule.Billed.Opened || more && !next.At.After(t.now) {
		return nil
	}
	_, err := t.close(ctx, c, c.schedule.LateBill(t.now))
	return err
}
