package invoicing

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
)

// Credit asks for a credit note. With neither Amount nor Lines it credits all
// that is left of the invoice.
type Credit struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"` // its ID
	// Key makes the request safe to retry.
	Key    string `json:"key"`
	Reason string `json:"reason"`
	// Amount is the note's total, tax included.
	Amount decimal.NullDecimal  `json:"amount"`
	Lines  []invoice.LineCredit `json:"lines,omitempty"`
	// Refund also returns the part that had been paid, as Service.Refund would.
	Refund bool `json:"refund,omitempty"`
}

// Credit issues a numbered credit note and posts it.
func (s *Service) Credit(ctx context.Context, actor accounts.Actor, c Credit) (invoice.CreditNote, error) {
	badLine := fault.InEach("Lines", c.Lines, func(line invoice.LineCredit) error { return check.Amount("Amount", line.Amount.Decimal) })
	if err := cmp.Or(actor.RequireStaff(staffAction), check.ID("Key", c.Key), check.OptionalPositive("Amount", c.Amount), badLine); err != nil {
		return invoice.CreditNote{}, err
	}
	var note invoice.CreditNote
	inv, err := s.update(ctx, actor, c.Account, c.Invoice, func(t *txn, r *Stored) error {
		if r.TopUp != "" {
			return fault.Invalid("Invoice", "is that of a top-up; refund the top-up, which issues the credit note")
		}
		key := "credit/" + c.Key
		again, err := repeats(r, key, c)
		if err != nil || again {
			note, _ = r.CreditNote(r.Requests[key].CreditNote)
			return err
		}
		if note, err = t.credit(ctx, r, invoice.Credit{Reason: c.Reason, Amount: c.Amount, Lines: c.Lines}); err != nil {
			return err
		}
		r.Requests[key] = invoicedata.Request{Digest: r.Requests[key].Digest, CreditNote: note.Number}
		if !c.Refund {
			return nil
		}
		return t.refund(ctx, r, decimal.Min(r.RefundableOn(note.Number), r.Refundable()), "")
	})
	if err != nil {
		return invoice.CreditNote{}, err
	}
	s.hurryRefunds(ctx, inv)
	return note, nil
}

func (t *txn) credit(ctx context.Context, r *Stored, c invoice.Credit) (note invoice.CreditNote, err error) {
	if c.Number, err = t.nextNumber(ctx, t.config.CreditPrefix); err != nil {
		return note, err
	}
	c.At, c.Actor = t.now, t.actor.ID
	if note, err = r.Credit(c); err != nil {
		return note, err
	}
	issued := &r.CreditNotes[len(r.CreditNotes)-1]
	if err := t.settleCredits(ctx, r, issued); err != nil {
		return note, err
	}
	note = *issued
	t.raise(CreditNoteIssued{Notice: r.notice(), CreditNote: note.Number, Amount: note.Total})
	if err := t.noteReversals(ctx, r); err != nil || r.TopUp != "" {
		return note, err
	}
	return note, t.post(ctx, r, KindCreditNote, note.Number, note.Reason, charged(note.Totals, -1))
}
