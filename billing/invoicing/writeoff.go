package invoicing

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// WriteOff is a change in the loss on an invoice.
type WriteOff struct {
	// Amount includes tax. It is negative for a part that was paid or credited after all.
	Amount decimal.Decimal `json:"amount"`
	At     time.Time       `json:"at"`
}

// WriteOff books what is due on an open invoice as a loss, and stops collecting it.
// The customer still owes it and can pay it, so a suspension stays. It is safe to repeat.
func (s *Service) WriteOff(ctx context.Context, actor accounts.Actor, account, id, reason string) (Invoice, error) {
	if err := cmp.Or(actor.RequireStaff(staffAction), check.RequiredText("Reason", reason)); err != nil {
		return Invoice{}, err
	}
	return s.update(ctx, actor, account, id, func(t *txn, r *Stored) error {
		if len(r.WriteOffs) > 0 {
			return nil
		}
		if err := r.WriteOff(); err != nil {
			return err
		}
		r.ArrearsOfLoss = r.Arrears
		t.raise(InvoiceWrittenOff{r.notice()})
		return t.bookLoss(ctx, r, reason)
	})
}

// bookLoss keeps the loss on an invoice that was ever written off equal to what is due on it.
// So no payment, credit note or chargeback needs to know of the write-off.
func (t *txn) bookLoss(ctx context.Context, r *Stored, memo string) error {
	if r.Status == invoice.Finalized {
		r.Status, r.Arrears = invoice.WrittenOff, r.ArrearsOfLoss // A payment was taken back.
	}
	change := r.AmountDue().Sub(decimals.Sum(r.WriteOffs, func(w WriteOff) decimal.Decimal { return w.Amount }))
	if change.IsZero() {
		return nil
	}
	r.WriteOffs = append(r.WriteOffs, WriteOff{Amount: change, At: t.now})
	return t.post(ctx, r, KindWriteOff, strconv.Itoa(len(r.WriteOffs)), memo, ledger.Transfer(ledger.Revenue, ledger.Receivable, change))
}
