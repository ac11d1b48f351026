package invoicing

import (
	"context"
	"errors"
	"fmt"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/invoice/pdf"
	"github.com/tariffa-go/tariffa/overage"
)

// enclosedEvents is the most events of a month that an invoice itemizes.
const enclosedEvents = 5000

// PDF draws an invoice as it stands, and the statement of any overage that it bills.
func (s *Service) PDF(ctx context.Context, actor accounts.Actor, account, id string) ([]byte, error) {
	if _, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionViewInvoices); err != nil {
		return nil, err
	}
	r, err := s.find(ctx, actor, account, id)
	if err != nil {
		return nil, err
	}
	var statements []pdf.Statement
	for _, ref := range r.Overage {
		if ref.Correction > 0 {
			continue
		}
		st := pdf.Statement{Issuer: r.Issuer, Customer: r.Customer, Zone: s.env.Zone}
		if st.Record, err = s.store.OverageRecords().Record(ctx, r.Account, ref); err == nil && st.Record.Events <= enclosedEvents {
			st.Lines, err = s.store.OverageRecords().AllLines(ctx, st.Record)
		}
		if err != nil {
			return nil, err
		}
		statements = append(statements, st)
	}
	return s.renderer.InvoiceWith(r.Invoice.Invoice, statements...)
}

// CreditNotePDF draws the credit note with a number, of the invoice with an ID.
func (s *Service) CreditNotePDF(ctx context.Context, actor accounts.Actor, account, id, number string) ([]byte, error) {
	inv, err := s.Get(ctx, actor, account, id)
	if err != nil {
		return nil, err
	}
	note, found := inv.CreditNote(number)
	if !found {
		return nil, fmt.Errorf("%w: %.64q", ErrNotFound, number)
	}
	return s.renderer.CreditNote(note)
}

// ReceiptPDF draws the receipt of a top-up that was paid.
func (s *Service) ReceiptPDF(ctx context.Context, actor accounts.Actor, account, topUp string) ([]byte, error) {
	receipt, err := s.funding.Receipt(ctx, actor, account, topUp)
	if err != nil {
		return nil, err
	}
	receipt.Issuer = s.config.Issuer
	return s.renderer.Receipt(receipt)
}

// StatementPDF draws a record of the overage desk, with all of its lines or none.
func (s *Service) StatementPDF(ctx context.Context, actor accounts.Actor, record overage.Record, lines []overage.Line) ([]byte, error) {
	account, err := s.accounts.Permit(ctx, actor, record.Account, accounts.PermissionViewInvoices)
	if actor.Staff && errors.Is(err, accounts.ErrNotFound) {
		// The desk bills accounts that were never created.
		account, err = accounts.Account{ID: record.Account}, nil
	}
	if err != nil {
		return nil, err
	}
	return s.renderer.Statement(pdf.Statement{Issuer: s.config.Issuer, Customer: account.Party(), Record: record, Lines: lines, Zone: s.env.Zone})
}
