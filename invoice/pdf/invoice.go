package pdf

import (
	"cmp"
	"strings"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/invoice"
)

// Invoice draws an invoice as it stands, with its payments, credit notes and
// refunds. Both parties must be set, on a draft too.
func (r *Renderer) Invoice(inv invoice.Invoice) ([]byte, error) { return r.InvoiceWith(inv) }

// InvoiceWith is Invoice, followed by the events of each overage statement that the
// invoice bills, on pages of their own.
func (r *Renderer) InvoiceWith(inv invoice.Invoice, statements ...Statement) ([]byte, error) {
	err := cmp.Or(fault.InEach("Statements", statements, Statement.validate), inv.Validate(), validateParties(inv.Issuer, inv.Customer))
	if err != nil {
		return nil, err
	}
	if inv.Status == invoice.WrittenOff {
		inv.Status = invoice.Finalized // To the customer it is as due as before.
	}
	h := heading{title: "Invoice", number: inv.Number, date: inv.IssuedAt, issuer: inv.Issuer, customer: inv.Customer, currency: inv.Currency}
	switch {
	case inv.Status == invoice.Draft:
		h.badge = draftBadge
	case inv.Status == invoice.Void:
		h.badge = voidBadge
	case inv.Status == invoice.Paid && len(inv.Payments) > 0:
		h.badge = paidBadge
	}
	return r.draw(h, func(s *sheet) {
		s.facts(
			entry{label: "Invoice number", value: inv.Number, strong: true},
			entry{label: "Date of issue", value: s.date(inv.IssuedAt)},
			entry{label: "Date due", value: s.date(inv.DueAt)},
			entry{label: "Billing period", value: s.dates(inv.Period)},
		)
		s.parties(inv.Issuer, "Bill to", inv.Customer)
		s.paragraph(headlineStyle, 26, s.invoiceHeadline(inv))
		if inv.Status == invoice.Finalized {
			s.paragraph(body, 4, r.config.HowToPay)
		}
		s.paragraph(body, 4, inv.Memo)
		s.lines(inv.Lines, append(s.sums(inv.Totals, s.discounts(inv.Discounts), "Total"), s.settlement(inv)...))
		s.taxSummary(inv.Taxes, inv.TaxNote)
		for _, st := range statements {
			s.enclose(st)
		}
	})
}

// inCurrency adds the ISO code to an amount with the sign that most currencies share.
func (f format) inCurrency(amount string) string {
	if !strings.Contains(amount, "$") {
		return amount
	}
	return amount + " " + string(f.currency)
}

func (f format) invoiceHeadline(inv invoice.Invoice) string {
	switch {
	case inv.Status == invoice.Draft:
		return f.inCurrency(f.money(inv.Total)) + ", not yet issued"
	case inv.Status == invoice.Void:
		return join(" ", "Voided", f.date(inv.VoidedAt)) + ". Nothing is due."
	case inv.Status == invoice.Finalized:
		return f.inCurrency(f.money(inv.AmountDue())) + " due " + f.date(inv.DueAt)
	case inv.Refundable().IsPositive():
		return f.inCurrency(f.money(inv.Refundable())) + " in your favour"
	case len(inv.Payments) > 0:
		return f.inCurrency(f.money(inv.AmountPaid())) + " paid " + f.date(inv.Payments[len(inv.Payments)-1].At)
	}
	return "Nothing is due"
}

func (f format) discounts(discounts []invoice.Discount) []entry {
	entries := make([]entry, len(discounts))
	for i, d := range discounts {
		off := f.percent(d.Coupon.Percent)
		if d.Coupon.Percent.IsZero() {
			off = f.money(d.Coupon.Amount)
		}
		entries[i] = entry{label: cmp.Or(d.Coupon.Name, d.Coupon.Code) + " (" + off + " off)", value: f.money(d.Amount.Neg())}
	}
	return entries
}

// settlement lists the way from the total to what is due.
func (f format) settlement(inv invoice.Invoice) []entry {
	if inv.Status == invoice.Draft {
		return nil
	}
	how := func(verb string, method invoice.Method, date string) string {
		if method == "" {
			return verb + " " + date
		}
		return verb + " " + date + " (" + strings.ReplaceAll(string(method), "_", " ") + ")"
	}
	var entries []entry
	for _, p := range inv.Payments {
		entries = append(entries, entry{label: how("Paid", p.Method, f.date(p.At)), value: f.money(p.Amount.Neg())})
	}
	for _, r := range inv.Reversals {
		entries = append(entries, entry{label: how("Payment reversed", r.Method, f.date(r.At)), value: f.money(r.Amount)})
	}
	for _, note := range inv.CreditNotes {
		entries = append(entries, entry{label: "Credit note " + note.Number, value: f.money(note.Total.Neg())})
	}
	for _, r := range inv.Refunds {
		entries = append(entries, entry{label: how("Refunded", r.Method, f.date(r.At)), value: f.money(r.Amount)})
	}
	if owed := inv.Refundable(); owed.IsPositive() {
		return append(entries, entry{label: "In your favour", value: f.money(owed), strong: true})
	}
	return append(entries, entry{label: "Amount due", value: f.money(inv.AmountDue()), strong: true})
}

// CreditNote draws a credit note.
func (r *Renderer) CreditNote(note invoice.CreditNote) ([]byte, error) {
	if err := cmp.Or(note.Validate(), validateParties(note.Issuer, note.Customer)); err != nil {
		return nil, err
	}
	lines := make([]invoice.Line, len(note.Lines))
	for i, credited := range note.Lines {
		lines[i] = credited.Line
	}
	h := heading{title: "Credit note", number: note.Number, date: note.IssuedAt, issuer: note.Issuer, customer: note.Customer, currency: note.Currency}
	return r.draw(h, func(s *sheet) {
		s.facts(
			entry{label: "Credit note number", value: note.Number, strong: true},
			entry{label: "Date of issue", value: s.date(note.IssuedAt)},
			entry{label: "Corrects invoice", value: join(" of ", note.Invoice, s.date(note.InvoicedAt))},
		)
		s.parties(note.Issuer, "Credit to", note.Customer)
		s.paragraph(headlineStyle, 26, s.inCurrency(s.money(note.Total))+" credited")
		s.paragraph(body, 4, note.Reason)
		s.lines(lines, s.creditSums(note))
		s.taxSummary(note.Taxes, note.TaxNote)
	})
}

func (f format) creditSums(note invoice.CreditNote) []entry {
	var discount []entry
	if !note.Discount.IsZero() {
		discount = []entry{{label: "Discount", value: f.money(note.Discount.Neg())}}
	}
	entries := f.sums(note.Totals, discount, "Total credit")
	if applied := note.Total.Sub(note.Refundable); applied.IsPositive() {
		entries = append(entries, entry{label: "Taken off the amount due", value: f.money(applied)})
	}
	if note.Refundable.IsPositive() {
		entries = append(entries, entry{label: "To be returned to you", value: f.money(note.Refundable)})
	}
	return entries
}
