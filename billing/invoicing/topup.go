package invoicing

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// The invoice of a top-up is paid when it is issued, and each of its credit notes is refunded
// at once. So they post nothing themselves: their tax is a leg of the wallet's entry.

// QuoteTopUp is for billing.New alone. It taxes a purchase of credit before that is paid.
func (s *Service) QuoteTopUp(ctx context.Context, _ seal.Own, account accounts.Account, credit decimal.Decimal) (*invoice.Invoice, error) {
	var r Stored
	line := invoice.Line{Kind: invoice.PrepaidCredit, Description: "Prepaid credit", Amount: credit}
	err := s.taxingReader(account).draft(ctx, &r, invoice.Contents{Lines: []invoice.Line{line}}, nil)
	r.Issuer, r.Customer = invoice.Party{}, invoice.Party{} // An order outlasts the erasing of its account.
	return &r.Invoice.Invoice, err
}

// InvoiceTopUp is for billing.New alone. It invoices cash that a top-up has taken, or
// credits cash that has left it, and has post book that with its tax.
func (s *Service) InvoiceTopUp(ctx context.Context, _ seal.Own, tx Store, o *funding.Order, cash decimal.Decimal, post func(invoicedata.TopUpTax) error) error {
	return s.within(ctx, tx, system, o.Account, nil, func(t *txn) error {
		tax, undocumented, err := t.documentCash(ctx, o, cash)
		if err == nil {
			err = post(tax)
		}
		if err != nil {
			return err
		}
		// What no credit note covers has paid an invoice. The credit that takes its place does so too.
		return t.editProfile(ctx, func(_ *txn, p *invoicedata.Profile) (err error) {
			p.BoughtTaxed, p.Unreplaced = true, p.Unreplaced.Add(undocumented)
			_, p.Unreplaced, err = t.returnTax(ctx, "The credit replaces a payment that was returned", p.Unreplaced, p.Unreplaced, p.Unreplaced)
			return err
		})
	})
}

// documentCash returns the tax in the cash, and how much has left without a document, which is negative if it came.
func (t *txn) documentCash(ctx context.Context, o *funding.Order, cash decimal.Decimal) (tax invoicedata.TopUpTax, undocumented decimal.Decimal, err error) {
	// A chargeback may take more than was left of the payment, and that has no tax.
	kept := o.Paid.Sub(o.Refunded).Sub(o.Disputed)
	if cash = decimal.Max(kept, decimal.Zero).Sub(decimal.Max(kept.Sub(cash), decimal.Zero)); cash.IsPositive() {
		sold := decimal.Min(cash, o.Uninvoiced)
		tax, err = t.sellCredit(ctx, o, sold)
		return tax, sold.Sub(cash), err
	}
	for _, id := range slices.Backward(o.Invoices) {
		part, err := t.takeCreditBack(ctx, id, cash.Neg(), invoice.Card, "The payment was returned", &tax)
		if err != nil {
			return tax, decimal.Zero, err
		}
		cash, o.Uninvoiced = cash.Add(part), o.Uninvoiced.Add(part)
	}
	return tax, cash.Neg(), nil
}

// sellCredit issues an invoice at the rates that were quoted, for exactly what was paid.
func (t *txn) sellCredit(ctx context.Context, o *funding.Order, paid decimal.Decimal) (tax invoicedata.TopUpTax, _ error) {
	if !paid.IsPositive() {
		return tax, nil
	}
	r := Stored{CreditSold: o.Amount.Mul(paid).DivRound(o.Paid, o.Currency.MinorUnits()), Invoice: Invoice{
		ID: invoiceID(o.Account, o.ID, fmt.Sprint(len(o.Invoices))), Account: o.Account, TopUp: o.ID, CreatedAt: t.now.UTC(),
		Invoice: o.Quote.Scaled(seal.Own{}, paid),
	}}
	r.Issuer, r.Customer = t.config.Issuer, t.account.Party()
	if r.Subtotal.LessThan(r.CreditSold) {
		r.Lines[0].Note = "The price of " + r.Currency.Format(r.CreditSold) + " of credit, after a discount"
	}
	if err := t.number(ctx, &r, t.now); err != nil {
		return tax, err
	}
	if err := r.Pay(invoice.Payment{Reference: own + o.ID, Amount: paid, Method: invoice.Card, At: t.now}); err != nil {
		return tax, err
	}
	t.raise(InvoiceFinalized{Notice: r.notice()})
	o.Invoices, o.Uninvoiced = append(o.Invoices, r.ID), o.Uninvoiced.Sub(paid)
	tax.Add(r.ID, r.Totals, 1)
	return tax, t.save(ctx, &r)
}

// takeCreditBack credits and refunds up to most of a top-up's invoice, and returns how much. The note's tax comes off tax.
func (t *txn) takeCreditBack(ctx context.Context, id string, most decimal.Decimal, method invoice.Method, reason string, tax *invoicedata.TopUpTax) (decimal.Decimal, error) {
	_, err := t.edit(ctx, system, id, func(r *Stored) error {
		if most = decimal.Min(most, r.Creditable()); most.IsZero() {
			return nil
		}
		note, err := t.credit(ctx, r, invoice.Credit{Reason: reason, Amount: decimal.NewNullDecimal(most)})
		if err != nil {
			return err
		}
		tax.Add(id, note.Totals, -1)
		return t.payOut(r, most, method)
	})
	return most, err
}

// returnTax prepares paid credit to pay an amount that has a tax of its own: the credit gets back the tax that it was
// bought with. Only some of it may be usable, and the wallet may have been debited already. It also returns what is left to pay.
func (t *txn) returnTax(ctx context.Context, reason string, amount, usable, debited decimal.Decimal) (returned, left decimal.Decimal, _ error) {
	if !amount.IsPositive() {
		return returned, left, nil
	}
	sales, places := map[string]Stored{}, t.account.Currency.MinorUnits()
	lots, err := t.wallets.TaxedCredit(ctx, seal.Own{}, t.account.Book(), debited, func(id string) (_ decimal.Decimal, err error) {
		if sales[id], err = t.find(ctx, system, t.account.ID, id); err != nil || sales[id].Subtotal.IsZero() {
			return decimal.Zero, err
		}
		return sales[id].CreditSold.Mul(sales[id].Uncredited()[0].Amount).DivRound(sales[id].Subtotal, places), nil
	})
	for _, lot := range lots {
		used, sale := decimal.Min(lot.Credit, usable, amount), sales[lot.Invoice]
		if lot.Invoice != "" && used.IsPositive() && err == nil {
			// With its tax, less credit than the amount covers it.
			worth := sale.CreditSold.Add(sale.Total).Sub(sale.Subtotal)
			used = decimal.Min(rating.Down.Round(used, places), amount.Mul(sale.CreditSold).DivRound(worth, places))
			var tax decimal.Decimal
			tax, err = t.untax(ctx, reason, sale, used.Mul(sale.Total).DivRound(sale.CreditSold, places))
			returned, amount = returned.Add(tax), amount.Sub(tax)
		}
		amount, usable = amount.Sub(used), usable.Sub(used)
	}
	return returned, decimal.Max(amount, decimal.Zero), err
}

// untax credits some of what was paid for a top-up, and returns the tax that this puts in the wallet.
func (t *txn) untax(ctx context.Context, reason string, sale Stored, paid decimal.Decimal) (decimal.Decimal, error) {
	var tax invoicedata.TopUpTax
	if part, err := t.takeCreditBack(ctx, sale.ID, paid, invoice.Wallet, reason, &tax); err != nil || part.IsZero() {
		return decimal.Zero, err
	}
	moved, err := t.wallets.RecordTaxed(ctx, seal.Own{}, wallets.Payment{
		Account: sale.Account, Kind: wallets.KindTaxReturn, Key: fmt.Sprint(sale.ID, "/", len(sale.CreditNotes)), Actor: t.actor.ID, Memo: "Tax of " + sale.Number + ". " + reason,
	}, tax)
	return moved.Amount, err
}
