package invoicing

import (
	"context"
	"errors"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/timeline"
)

// earlyEvery is how often usage is compared with Config.InvoiceUsageAt.
const earlyEvery = 15 * time.Minute

func (s *Service) invoiceEarly(ctx context.Context) (failed error) {
	for after := ""; ctx.Err() == nil; {
		schedules, err := s.store.Subscriptions().Schedules(ctx, after, runPage)
		if err != nil || len(schedules) == 0 {
			return errors.Join(failed, err)
		}
		for _, schedule := range schedules {
			if _, running := schedule.EarlyBill(s.env.Now()); running && ctx.Err() == nil {
				failed = errors.Join(failed, s.invoiceEarlyOf(ctx, schedule.Account))
			}
			after = schedule.Account
		}
	}
	return errors.Join(failed, ctx.Err())
}

// invoiceEarlyOf looks without the account's lock first, since most have nothing to bill.
func (s *Service) invoiceEarlyOf(ctx context.Context, id string) error {
	account, err := s.accounts.Get(ctx, id)
	if _, set := s.config.InvoiceUsageAt[account.Currency]; err != nil || !set {
		return err
	}
	if _, due, err := s.reader(account).earlyBill(ctx); err != nil || !due {
		return err
	}
	return s.transact(ctx, system, id, func(t *txn) error {
		bill, due, err := t.reader(t.account).earlyBill(ctx)
		if err != nil || !due {
			return err
		}
		c, err := t.cursor(ctx)
		if err == nil {
			_, err = t.close(ctx, c, bill)
		}
		return err
	})
}

// earlyBill reports whether the usage that is not yet billed, after coupons and before
// tax, has reached the amount. It is for a reader.
func (t *txn) earlyBill(ctx context.Context) (_ timeline.Bill, due bool, _ error) {
	c, err := t.cursor(ctx)
	if err != nil {
		return timeline.Bill{}, false, err
	}
	bill, running := c.schedule.EarlyBill(t.now)
	if !running {
		return bill, false, nil
	}
	r, err := t.compose(ctx, c, bill)
	usage := decimal.Zero
	for _, line := range r.Lines {
		if isUsage(line) {
			usage = usage.Add(line.Discounted())
		}
	}
	return bill, err == nil && usage.GreaterThanOrEqual(t.config.InvoiceUsageAt[t.account.Currency]), err
}
