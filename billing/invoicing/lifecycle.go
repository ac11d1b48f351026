package invoicing

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/invoice"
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
	case invoice.Finalized, invoice.Paid:
		return nil
	case invoice.Void:
		return r.Finalize(invoice.Issue{}) // for its refusal
	}
	if r.Bill == 0 {
		if err := t.draft(ctx, r, invoice.Contents{Memo: r.Memo, Lines: r.Lines}, nil); err != nil {
			return err
		}
		return t.issue(ctx, r)
	}
	c, err := t.cursor(ctx)
	if err == nil {
		bill, _ := c.schedule.NextBill()
		*r, err = t.close(ctx, c, bill)
	}
	return err
}

// confirm refuses an amount other than the confirmed one, if one was.
func (r *Stored) confirm(confirmed decimal.NullDecimal, amount decimal.Decimal) error {
	if err := check.Amount("Confirmed", confirmed.Decimal); err != nil || !confirmed.Valid || confirmed.Decimal.Equal(amount) {
		return err
	}
	return &overage.AmountChangedError{Confirmed: confirmed.Decimal, Current: amount, Currency: r.Currency}
}
