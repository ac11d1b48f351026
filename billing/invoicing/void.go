package invoicing

import (
	"cmp"
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
)

// Void cancels a draft, or a finalized invoice without payments, credit notes or
// reversed lines, and gives back the uses of its coupons. Its period is not billed
// again. It is safe to repeat.
func (s *Service) Void(ctx context.Context, actor accounts.Actor, account, id, reason string) (Invoice, error) {
	if err := cmp.Or(actor.RequireStaff(staffAction), check.Text("Reason", reason)); err != nil {
		return Invoice{}, err
	}
	return s.update(ctx, actor, account, id, func(t *txn, r *Stored) error {
		if r.Status == invoice.Void {
			return nil
		}
		if r.Status == invoice.Draft && r.Bill > 0 {
			return t.voidPeriod(ctx, r)
		}
		if err := r.Void(t.now); err != nil || r.Number == "" {
			return err
		}
		t.raise(InvoiceVoided{r.notice()})
		if err := t.post(ctx, r, KindVoid, r.Number, reason, charged(r.Totals, -1)); err != nil {
			return err
		}
		if err := t.noteReversals(ctx, r); err != nil {
			return err
		}
		return t.giveBackCoupons(ctx, r)
	})
}

func (t *txn) giveBackCoupons(ctx context.Context, r *Stored) error {
	if len(r.Discounted) == 0 {
		return nil
	}
	return t.editProfile(ctx, func(_ *txn, profile *invoicedata.Profile) (err error) {
		periods := make([]*billed.Period, len(r.Discounted))
		for i, window := range r.Discounted {
			if periods[i], err = t.store.Period(ctx, r.Account, window); err != nil {
				return err
			}
		}
		billed.Void(r.ID, periods, profile)
		return t.store.SavePeriods(ctx, r.Account, periods)
	})
}

// voidPeriod passes over the draft's period, with all that was used in it so far.
func (t *txn) voidPeriod(ctx context.Context, r *Stored) error {
	c, err := t.cursor(ctx)
	if err != nil {
		return err
	}
	// A tax service that is down must not stand in the way.
	t.askTax = noTax
	bill, _ := c.schedule.NextBill()
	current, err := t.compose(ctx, c, bill)
	if err != nil {
		return err
	}
	// The desk may have added or withdrawn a charge since the draft was stored.
	if !slices.Equal(r.Overage, current.Overage) {
		r.Invoice.Invoice, r.Overage = current.Invoice.Invoice, current.Overage
	}
	if err := r.Void(t.now); err != nil {
		return err
	}
	if err := t.advance(ctx, c); err != nil {
		return err
	}
	return t.giveBackCoupons(ctx, &current)
}
