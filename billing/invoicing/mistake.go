package invoicing

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// PaymentReversal asks for a Payment that was recorded by mistake to be undone.
type PaymentReversal struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"` // its ID
	// Reference is that of the Payment.
	Reference string `json:"reference"`
	// Reason is required, and is kept in the ledger.
	Reason string `json:"reason"`
}

// ReversePayment undoes the whole of a payment that Pay recorded. What is then due is
// collected again. It is safe to repeat.
func (s *Service) ReversePayment(ctx context.Context, actor accounts.Actor, p PaymentReversal) (Invoice, error) {
	if err := cmp.Or(actor.RequireStaff(staffAction), check.ID("Reference", p.Reference), check.RequiredText("Reason", p.Reason)); err != nil {
		return Invoice{}, err
	}
	return s.update(ctx, actor, p.Account, p.Invoice, func(t *txn, r *Stored) error {
		recorded := r.Reversible()
		if i := slices.IndexFunc(recorded, withReference(p.Reference)); i >= 0 {
			return t.undoPayment(ctx, r, recorded[i], p.Reason)
		}
		if r.undone(p.Reference) {
			return nil
		}
		return fault.Invalid("Reference", "%q is no payment that staff recorded on this invoice", p.Reference)
	})
}

// Reversible returns the payments that staff recorded and have not reversed, oldest first.
func (inv Invoice) Reversible() []invoice.Payment {
	return slices.DeleteFunc(slices.Clone(inv.Payments), func(p invoice.Payment) bool { return isOwn(p) || inv.undone(p.Reference) })
}

func (inv Invoice) undone(reference string) bool {
	return !strings.HasPrefix(reference, own) && slices.ContainsFunc(inv.Reversals, withReference(reference))
}

// chargedBack reports whether a card's payment was taken back. No card is then charged unasked.
func (inv Invoice) chargedBack() bool { return slices.ContainsFunc(inv.Reversals, isOwn) }

func isOwn(p invoice.Payment) bool { return strings.HasPrefix(p.Reference, own) }

func withReference(reference string) func(invoice.Payment) bool {
	return func(p invoice.Payment) bool { return p.Reference == reference }
}

func (t *txn) undoPayment(ctx context.Context, r *Stored, payment invoice.Payment, reason string) error {
	if err := t.post(ctx, r, KindPaymentReversal, payment.Reference, reason, ledger.Transfer(ledger.Receivable, ledger.Cash, payment.Amount)); err != nil {
		return err
	}
	if err := t.reopen(r, payment); err != nil {
		return err
	}
	t.raise(PaymentReversed{Notice: r.notice(), Reference: payment.Reference, Amount: payment.Amount})
	hasCard, err := t.hasCard(ctx)
	if err != nil {
		return err
	}
	if hasCard && r.NextAttemptAt.IsZero() && !r.chargedBack() {
		t.scheduleCharge(r, t.now.Add(day)) // Staff may be about to record the right payment.
	}
	return t.offsetAgain(ctx, r)
}
