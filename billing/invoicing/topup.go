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
// credits cash that has left it, and returns the tax in that.
func (s *Service) InvoiceTopUp(ctx context.Context, _ seal.Own, tx Store, o *funding.Order, cash decimal.Decimal) (tax invoicedata.TopUpTax, err error) {
	err = s.within(ctx, tx, system, o.Account, nil, func(t *txn) (err error) {
		if cash.IsPositive() {
			// A chargeback may have taken more than was left of the payment, and that had no tax.
			tax, err = t.sellCredit(ctx, o, decimal.Min(cash, o.Uninvoiced, o.Paid.Sub(o.Refunded).Sub(o.Disputed)))
			return err
		}
		for _, id := range slices.Backward(o.Invoices) {
			part, err := t.takeCreditBack(ctx, id, cash.Neg(), invoice.Card, "The payment was returned", &tax)
			if err != nil {
				return err
			}
			cash, o.Uninvoiced = cash.Add(part), o.Uninvoiced.Add(part)
		}
		return nil
	})
	return tax, err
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
	if err := t.save(ctx, &r); err != nil {
		return tax, err
	}
	return tax, t.editProfile(ctx, func(_ *txn, profile *invoicedata.Profile) error {
		profile.BoughtTaxed = true
		return nil
	})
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

// returnTax prepares the wallet to pay an amount of r from its paid credit, of which only some may
// be usable. r has a tax of its own, so the credit that will pay it gets back the tax that it was bought with.
func (t *txn) returnTax(ctx context.Context, r *Stored, amount, usable decimal.Decimal) (returned decimal.Decimal, _ error) {
	if profile, err := t.store.Profile(ctx, r.Account); err != nil || !profile.BoughtTaxed || !amount.IsPositive() {
		return returned, err
	}
	sales, places := map[string]Stored{}, r.Currency.MinorUnits()
	lots, err := t.wallets.TaxedCredit(ctx, seal.Own{}, t.account.Book(), func(id string) (_ decimal.Decimal, err error) {
		if sales[id], err = t.find(ctx, system, r.Account, id); err != nil || sales[id].Subtotal.IsZero() {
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
			tax, err = t.untax(ctx, r, sale, used.Mul(sale.Total).DivRound(sale.CreditSold, places))
			returned, amount = returned.Add(tax), amount.Sub(tax)
		}
		amount, usable = amount.Sub(used), usable.Sub(used)
	}
	return returned, err
}

// untax credits some of what was paid for a top-up, and returns the tax that this puts in the wallet.
func (t *txn) untax(ctx context.Context, r *Stored, sale Stored, paid decimal.Decimal) (decimal.Decimal, error) {
	var tax invoicedata.TopUpTax
	if part, err := t.takeCreditBack(ctx, sale.ID, paid, invoice.Wallet, "The credit pays invoice "+r.Number, &tax); err != nil || part.IsZero() {
		return decimal.Zero, err
	}
	moved, err := t.wallets.RecordTaxed(ctx, seal.Own{}, wallets.Payment{
		Account: r.Account, Kind: wallets.KindTaxReturn, Key: fmt.Sprint(sale.ID, "/", len(sale.CreditNotes)), Actor: t.actor.ID, Memo: "Tax of " + sale.Number + ", for invoice " + r.Number,
	}, tax)
	return moved.Amount, err
}
