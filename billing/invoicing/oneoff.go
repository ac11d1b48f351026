package invoicing

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/invoice"
)

// OneOff asks for an invoice outside any subscription.
type OneOff struct {
	Account string `json:"account"`
	// Key makes the request safe to retry.
	Key string `json:"key"`
	// Lines need only a Description and an Amount.
	Lines []invoice.Line `json:"lines"`
	Memo  string         `json:"memo,omitempty"`
}

// Create drafts a one-off invoice. It is taxed, and takes no coupon.
func (s *Service) Create(ctx context.Context, actor accounts.Actor, request OneOff) (Invoice, error) {
	if err := cmp.Or(actor.RequireStaff(staffAction), check.ID("Key", request.Key)); err != nil {
		return Invoice{}, err
	}
	if len(request.Lines) == 0 {
		return Invoice{}, fault.Invalid("Lines", "must hold at least one line")
	}
	return s.create(ctx, actor, "one-off", request, func(t *txn, r *Stored) error {
		return t.draft(ctx, r, invoice.Contents{Memo: request.Memo, Lines: request.Lines}, nil)
	})
}

// Adjustment asks for a correction of what an account owes.
type Adjustment struct {
	Account string `json:"account"`
	Key     string `json:"key"`
	// Amount is added to what the customer owes; a negative one is taken off it.
	Amount decimal.Decimal `json:"amount"`
	// Reason is required, and the customer sees it.
	Reason string `json:"reason"`
}

// Adjust moves the receivable by exactly the amount, through an untaxed invoice
// of one line that is finalized at once. So every movement has its document.
func (s *Service) Adjust(ctx context.Context, actor accounts.Actor, a Adjustment) (Invoice, error) {
	if err := cmp.Or(actor.RequireStaff(staffAction), check.ID("Key", a.Key), check.Amount("Amount", a.Amount), check.RequiredText("Reason", a.Reason)); err != nil {
		return Invoice{}, err
	}
	lines := []invoice.Line{{Description: "Adjustment", Note: a.Reason, Amount: a.Amount}}
	return s.create(ctx, actor, "adjustment", OneOff{Account: a.Account, Key: a.Key, Lines: lines}, func(t *txn, r *Stored) error {
		if err := t.checkPayable(a.Amount.Abs()); err != nil {
			return err
		}
		r.AdjustedBy, r.Reason = actor.ID, a.Reason
		return t.issue(ctx, r, invoice.Contents{Lines: lines}, &invoice.Tax{})
	})
}

// create has fill complete a new invoice, unless the key already has one.
func (s *Service) create(ctx context.Context, actor accounts.Actor, kind string, request OneOff, fill func(*txn, *Stored) error) (Invoice, error) {
	var r Stored
	err := s.transact(ctx, actor, request.Account, func(t *txn) error {
		checked, err := invoice.New(invoice.Contents{Currency: t.account.Currency, Memo: request.Memo, Lines: request.Lines})
		if err != nil {
			return err
		}
		id := invoiceID(request.Account, kind, request.Key)
		if r, _, err = t.store.Invoice(ctx, request.Account, id); err != nil {
			return err
		}
		if again, err := repeats(&r, kind+"/"+request.Key, checked); err != nil || again {
			return err
		}
		r.ID, r.Account, r.CreatedAt = id, request.Account, t.now.UTC()
		if err := fill(t, &r); err != nil {
			return err
		}
		return t.save(ctx, &r)
	})
	return r.result(actor, err)
}

func (t *txn) checkPayable(amount decimal.Decimal) error {
	if places := t.account.Currency.MinorUnits(); !amount.IsPositive() || !amount.Equal(amount.Truncate(places)) {
		return fault.Invalid("Amount", "must not be zero, and have at most %d decimals", places)
	}
	return nil
}
