package simulation_test

// Bad debts, payments that were recorded by mistake, and the tax of top-ups.

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/invoice"
)

var debtFeatures = []string{"write-off", "write-off recovered", "payment reversed", "taxed top-up", "taxed top-up credited"}

func (w *world) writeOff(c *customer) {
	d := w.recentInvoice(c, (*document).asksMoney)
	if d == nil {
		return
	}
	w.note("%s is written off", d.number)
	_, _, refusal := insist(w, func(p *process) (invoicing.Invoice, error) {
		return p.Invoices.WriteOff(w.ctx, staff, c.id, d.id, "Insolvent")
	}, invoice.ErrStatus)
	if refusal == nil {
		c.writtenOff = append(c.writtenOff, d.id)
		w.saw("write-off")
	}
}

// lost sums what is due on the invoices that staff have written off.
func (w *world) lost(c *customer, invoices []invoicing.Invoice) (total num) {
	for _, inv := range those(invoices, func(inv invoicing.Invoice) bool { return slices.Contains(c.writtenOff, inv.ID) }) {
		same(w, "whether "+inv.Number+" is written off", inv.Status == invoice.WrittenOff, inv.AmountDue().IsPositive())
		if total = total.plus(exact(inv.AmountDue())); inv.Status == invoice.Paid {
			w.saw("write-off recovered")
		}
	}
	return total
}

// payByMistake records a transfer that never came, which staff notice within days.
func (w *world) payByMistake(c *customer) {
	d := w.recentInvoice(c, (*document).asksMoney)
	if d == nil {
		return
	}
	key := w.key("mistake")
	w.note("%s is marked paid by mistake", d.number)
	paid, _, refusal := insist(w, func(p *process) (invoicing.Invoice, error) {
		return p.Invoices.Pay(w.ctx, staff, invoicing.Payment{Account: c.id, Invoice: d.id, Reference: key})
	}, invoice.ErrStatus)
	if refusal != nil {
		return
	}
	w.after(w.upTo(pick(w, time.Minute, 3*day)), func() {
		w.note("the payment %s of %s is reversed", key, d.number)
		do(w, func(p *process) (invoicing.Invoice, error) {
			return p.Invoices.ReversePayment(w.ctx, staff, invoicing.PaymentReversal{Account: c.id, Invoice: d.id, Reference: key, Reason: "A mistake"})
		})
		c.mistaken = c.mistaken.plus(exact(those(paid.Payments, func(p invoice.Payment) bool { return p.Reference == key })[0].Amount))
		w.saw("payment reversed")
	})
}

// Where top-ups are taxed, they move in steps of 0.50 of credit, which cost 0.61.
// The model then knows each cent. Other amounts are the tests of package invoicing's.
var creditStep, taxedStep = amount("0.50"), amount("0.61")

// priceOf is what an amount of credit costs, and creditFor the reverse.
func (w *world) priceOf(credit decimal.Decimal) decimal.Decimal {
	if !w.taxesTopUps {
		return credit
	}
	return credit.Div(creditStep).Mul(taxedStep)
}

func (w *world) creditFor(cash decimal.Decimal) decimal.Decimal {
	if !w.taxesTopUps || cash.IsNegative() { // What is taken beyond a payment has no tax.
		return cash
	}
	return cash.Div(taxedStep).Mul(creditStep)
}

func (w *world) someCredit() decimal.Decimal {
	credit := w.money(amount("20"), 2).Add(amount("5"))
	if w.taxesTopUps {
		return credit.Sub(credit.Mod(creditStep))
	}
	return credit
}

// partOf returns some of what is left of a payment.
func (w *world) partOf(paid *payment) decimal.Decimal {
	if w.taxesTopUps && paid.isTopUp() {
		return w.money(paid.net().Div(taxedStep), 0).Mul(taxedStep)
	}
	return w.money(paid.net(), 2)
}

func isSale(inv invoicing.Invoice) bool { return inv.TopUp != "" }

// checkSales wants the documents of top-ups to come to what the processors have kept, and returns the tax in that.
func (w *world) checkSales(c *customer, sales []invoicing.Invoice) num {
	var kept, total, tax decimal.Decimal
	for _, paid := range those(w.payments, func(p *payment) bool { return w.taxesTopUps && p.by == c && p.isTopUp() }) {
		kept = kept.Add(decimal.Max(paid.net(), decimal.Zero))
	}
	for _, inv := range sales {
		same(w, "the balance of "+inv.Number, inv.Balance().String(), "0")
		total, tax = total.Add(inv.Total), tax.Add(inv.Tax)
		w.saw("taxed top-up")
		for _, note := range inv.CreditNotes {
			total, tax = total.Sub(note.Total), tax.Sub(note.Tax)
			w.saw("taxed top-up credited")
		}
	}
	same(w, "the total and tax of the top-ups of "+c.id, []decimal.Decimal{total, tax}, []decimal.Decimal{kept, kept.Sub(w.creditFor(kept))})
	return exact(tax)
}
