package invoicing

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
)

// Finalize brings a draft up to date, numbers it and posts its charge. An
// invoice that is already issued is returned as it stands.
func (s *Service) Finalize(ctx context.Context, actor accounts.Actor, account, id string) (Invoice, error) {
	return s.finalize(ctx, actor, account, id, decimal.NullDecimal{})
}

// FinalizeConfirmed is Finalize for a total that staff have seen. Any other is an
// *overage.AmountChangedError, which stores nothing and uses no number.
func (s *Service) FinalizeConfirmed(ctx context.Context, actor accounts.Actor, account, id string, confirmed decimal.Decimal) (Invoice, error) {
	return s.finalize(ctx, actor, account, id, decimal.NewNullDecimal(confirmed))
}

func (s *Service) finalize(ctx context.Context, actor accounts.Actor, account, id string, confirmed decimal.NullDecimal) (Invoice, error) {
	if err := actor.RequireStaff(staffAction); err != nil {
		return Invoice{}, err
	}
	return s.update(ctx, actor, account, id, func(t *txn, r *Stored) error {
		if err := t.issueIfDraft(ctx, r); err != nil {
			return err
		}
		// Only now is the total certain. A refusal rolls the issuing back.
		return r.confirm(confirmed, r.Total)
	})
}

func (t *txn) issueIfDraft(ctx context.Context, r *Stored) error {
	switch r.Status {
	case invoice.Finalized, invoice.Paid, invoice.WrittenOff:
		return nil
	case invoice.Void:
		return r.Finalize(invoice.Issue{}) // for its refusal
	}
	if r.Bill == 0 {
		return t.issue(ctx, r, invoice.Contents{Memo: r.Memo, Lines: r.Lines}, nil)
	}
	c, err := t.cursor(ctx)
	if err == nil {
		bill, _ := c.schedule.NextBill()
		*r, err = t.close(ctx, c, bill)
	}
	return err
}

// issue drafts an invoice outside the subscription and issues it. The caller saves it.
func (t *txn) issue(ctx context.Context, r *Stored, contents invoice.Contents, tax *invoice.Tax) error {
	if err := t.draft(ctx, r, contents, tax); err != nil {
		return err
	}
	unsettled, err := t.unsettled(ctx)
	if err != nil {
		return err
	}
	return t.issueBeside(ctx, r, unsettled)
}

// issueBeside finalizes a draft and starts to collect it. The caller has read the unsettled invoices, and saves r.
func (t *txn) issueBeside(ctx context.Context, r *Stored, unsettled []Stored) error {
	// All issuing waits for the holder of a number, so what can be read is read first.
	hasCard, err := t.hasCard(ctx)
	if err != nil {
		return err
	}
	if err := t.number(ctx, r, t.now.AddDate(0, 0, t.config.DueDays)); err != nil {
		return err
	}
	if err := t.post(ctx, r, KindInvoice, r.Number, r.Reason, charged(r.Totals, 1)); err != nil {
		return err
	}
	if err := t.settleCredits(ctx, r, nil); err != nil {
		return err
	}
	if err := t.offset(ctx, r, unsettled); err != nil {
		return err
	}
	if err := t.noteReversals(ctx, r); err != nil {
		return err
	}
	r.noteGoodwill()
	if t.config.PayFromWallet {
		if err := t.drawCarrying(ctx, r, unsettled); err != nil {
			return err
		}
	}
	_, chargeable := t.chargeable(r, unsettled)
	r.BelowMinimum = t.belowMinimum(r)
	t.raise(InvoiceFinalized{Notice: r.notice(), ByCard: hasCard && chargeable})
	if r.Status == invoice.Finalized {
		t.queue(r.DueAt, reminderDue{r.Account, r.ID})
	}
	if hasCard && chargeable {
		t.scheduleCharge(r, t.now)
	}
	return nil
}

// number finalizes a draft under the next number.
func (t *txn) number(ctx context.Context, r *Stored, due time.Time) error {
	number, err := t.nextNumber(ctx, t.config.Prefix)
	if err != nil {
		return err
	}
	return r.Finalize(invoice.Issue{Number: number, At: t.now, DueAt: due})
}

func (t *txn) hasCard(ctx context.Context) (bool, error) {
	if t.processors[t.account.Processor] == nil {
		return false, nil
	}
	_, err := t.funding.Card(ctx, t.account.ID)
	if errors.Is(err, funding.ErrNoCard) {
		return false, nil
	}
	return err == nil, err
}

// charged returns the legs that bill some totals or, with a sign of -1, take them back.
func charged(totals invoice.Totals, sign int64) []ledger.Leg {
	by := decimal.NewFromInt(sign)
	return []ledger.Leg{
		{Bucket: ledger.Receivable, Amount: totals.Total.Mul(by)},
		{Bucket: ledger.Revenue, Amount: totals.Net.Mul(by).Neg()},
		{Bucket: ledger.Tax, Amount: totals.Tax.Mul(by).Neg()},
	}
}

// confirm refuses an amount other than the confirmed one, if one was.
func (r *Stored) confirm(confirmed decimal.NullDecimal, amount decimal.Decimal) error {
	if err := check.Amount("Confirmed", confirmed.Decimal); err != nil || !confirmed.Valid || confirmed.Decimal.Equal(amount) {
		return err
	}
	return &overage.AmountChangedError{Confirmed: confirmed.Decimal, Current: amount, Currency: r.Currency}
}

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
