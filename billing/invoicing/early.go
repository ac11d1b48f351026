package invoicing

import (
	"context"
	"errors"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/invoice"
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
	return s.atCursor(ctx, system, id, func(t *txn, c *cursor) error {
		bill, due, err := t.reader(t.account).earlyBill(ctx)
		if err == nil && due {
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
	usage := decimals.SumIf(r.Lines, func(l invoice.Line) (decimal.Decimal, bool) { return l.Discounted(), isUsage(l) })
	return bill, err == nil && usage.GreaterThanOrEqual(t.config.InvoiceUsageAt[t.account.Currency]), err
}
