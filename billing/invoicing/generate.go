package invoicing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/invoice"
)

// Generate returns the invoice of the period that contains the instant in, and
// drafts it if the period has ended and has none. The zero time asks for the
// first period that is due or, if none is, the last that was billed. A draft
// follows the usage until it is finalized, which the billing run will do.
func (s *Service) Generate(ctx context.Context, actor accounts.Actor, account string, in time.Time) (Invoice, error) {
	if err := cmp.Or(actor.RequireStaff(staffAction), check.OptionalTime("In", in)); err != nil {
		return Invoice{}, err
	}
	var r Stored
	err := s.atCursor(ctx, actor, account, func(t *txn, c *cursor) (err error) {
		if !in.IsZero() {
			found, err := t.store.Select(ctx, invoicedata.Selection{Account: account, Covering: in, Limit: 1})
			if err != nil {
				return err
			}
			if len(found) > 0 && found[0].Status != invoice.Draft {
				r = found[0]
				return nil
			}
		}
		r, err = t.generate(ctx, c, in)
		return err
	})
	return r.result(actor, err)
}

func (t *txn) generate(ctx context.Context, c *cursor, in time.Time) (Stored, error) {
	if len(c.schedule.Phases) == 0 {
		return Stored{}, subscriptions.ErrNotFound
	}
	for {
		bill, more := c.schedule.NextBill()
		if !more || bill.At.After(t.now) {
			last, found, err := t.store.Invoice(ctx, t.account.ID, billID(t.account.ID, c.schedule.Billed.Bills))
			if err != nil || !found || !in.IsZero() {
				return Stored{}, cmp.Or(err, ErrNothingToBill)
			}
			return last, nil
		}
		r, err := t.redraft(ctx, c, bill)
		switch {
		case err != nil:
			return Stored{}, err
		case len(r.Lines) == 0:
			if err := t.advance(ctx, c); err != nil {
				return Stored{}, err
			}
		case in.IsZero() || r.Covers.Contains(in):
			return r, t.save(ctx, &r)
		case in.Before(bill.At):
			return Stored{}, ErrNothingToBill
		default:
			return Stored{}, ErrEarlierPeriod
		}
	}
}

// redraft composes a bill in place of any stored draft of it, which it voids if
// nothing is left to bill.
func (t *txn) redraft(ctx context.Context, c *cursor, bill timeline.Bill) (Stored, error) {
	r, err := t.compose(ctx, c, bill)
	if err != nil {
		return Stored{}, err
	}
	i := slices.IndexFunc(c.pending, func(draft Stored) bool { return draft.ID == r.ID })
	if i < 0 {
		return r, nil
	}
	if r.CreatedAt = c.pending[i].CreatedAt; len(r.Lines) > 0 {
		return r, nil
	}
	if err := r.Void(t.now); err != nil {
		return Stored{}, err
	}
	return r, t.save(ctx, &r)
}

// close generates, finalizes and advances. A bill without lines gets no invoice.
func (t *txn) close(ctx context.Context, c *cursor, bill timeline.Bill) (Stored, error) {
	r, err := t.redraft(ctx, c, bill)
	if err != nil {
		return Stored{}, err
	}
	return t.conclude(ctx, c, r)
}

// conclude is close for the draft that the cursor has just composed.
func (t *txn) conclude(ctx context.Context, c *cursor, r Stored) (Stored, error) {
	if err := t.advance(ctx, c); err != nil || len(r.Lines) == 0 {
		return r, err
	}
	if err := t.issueBeside(ctx, &r, c.pending); err != nil {
		return Stored{}, err
	}
	return r, t.save(ctx, &r)
}

// Preview returns the next invoice that will be issued, as it would be if nothing
// more were used, and stores nothing.
func (s *Service) Preview(ctx context.Context, actor accounts.Actor, account string) (Invoice, error) {
	found, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionViewInvoices)
	if err != nil {
		return Invoice{}, err
	}
	t := s.taxingReader(found)
	c, err := t.cursor(ctx)
	if err != nil {
		return Invoice{}, err
	}
	if len(c.schedule.Phases) == 0 {
		return Invoice{}, subscriptions.ErrNotFound
	}
	var r Stored
	for bill, more := c.schedule.NextBill(); more; bill, more = c.schedule.NextBill() {
		if r, err = t.compose(ctx, c, bill); err != nil {
			return Invoice{}, err
		}
		if len(r.Lines) > 0 || bill.At.After(t.now) && !bill.Closes.IsEmpty() {
			break
		}
	}
	if r.ID == "" {
		return Invoice{}, ErrNothingToBill
	}
	r.ID = ""
	return r.Invoice, nil
}
