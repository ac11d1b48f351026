package pdf

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/tariffa-go/tariffa/invoice"
)

// lines draws the table that invoices and credit notes share.
func (s *sheet) lines(lines []invoice.Line, totals []entry) {
	items := make([]item, len(lines))
	for i, line := range lines {
		items[i] = s.lineItem(line)
	}
	s.table([]string{"Description", "Qty", "Unit price", "Tax", "Amount"}, 7, items, totals...)
}

func (f format) lineItem(line invoice.Line) item {
	var quantity, unitPrice, usage, rates string
	if share := line.Proration; share.Total > 0 {
		quantity = fmt.Sprintf("%d/%d", share.Days, share.Total)
		if units := line.Quantity; units.Valid && units.Decimal.String() != "1" {
			quantity = f.number(units.Decimal) + " × " + quantity
		}
	} else if line.Quantity.Valid {
		quantity = f.number(line.Quantity.Decimal)
	}
	if line.UnitPrice.Valid {
		unitPrice = f.money(line.UnitPrice.Decimal)
	}
	if line.Usage != nil {
		usage = f.number(line.Usage.Used) + " used, " + f.number(line.Usage.Included) + " included"
	}
	for _, share := range line.Taxes {
		rates = join("\n", rates, f.rate(share.Rate))
	}
	rows := item{
		{style: body, cells: []string{line.Description, quantity, unitPrice, rates, f.money(line.Amount)}},
		{style: small, cells: []string{join(" · ", f.dates(line.Period), usage, line.Note, reversed(line))}},
	}
	// A quantity and a unit price explain themselves.
	if line.UnitPrice.Valid {
		return rows
	}
	for _, step := range line.Explanation {
		if step.Description == "included" && step.Amount.IsZero() {
			continue
		}
		cells := []string{capitalize(step.Description), f.number(step.Quantity), f.money(step.Rate), "", f.money(step.Amount)}
		rows = append(rows, row{style: small, indent: 10, cells: cells})
	}
	return rows
}

func reversed(line invoice.Line) string {
	if line.Reverses == nil {
		return ""
	}
	return fmt.Sprintf("Reverses line %d of %s", line.Reverses.Index+1, line.Reverses.Invoice)
}

func capitalize(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func (f format) rate(rate invoice.TaxRate) string {
	if rate.Inclusive {
		return f.percent(rate.Percent) + " incl."
	}
	return f.percent(rate.Percent)
}

// sums lists the way from the subtotal to the total.
func (f format) sums(t invoice.Totals, discounts []entry, total string) []entry {
	entries := append([]entry{{label: "Subtotal", value: f.money(t.Subtotal)}}, discounts...)
	if len(t.Taxes) > 0 && !t.Net.Equal(t.Subtotal) {
		entries = append(entries, entry{label: "Total excluding tax", value: f.money(t.Net)})
	}
	for _, tax := range t.Taxes {
		entries = append(entries, entry{label: tax.Rate.Name + " (" + f.rate(tax.Rate) + ")", value: f.money(tax.Amount)})
	}
	return append(entries, entry{label: total, value: f.money(t.Total), strong: true})
}

// taxSummary gives each rate's base and tax, then the note on the tax.
func (s *sheet) taxSummary(taxes []invoice.TaxTotal, note string) {
	if len(taxes) > 0 {
		items := make([]item, len(taxes))
		for i, tax := range taxes {
			name := join(" · ", tax.Rate.Name, tax.Rate.Jurisdiction)
			items[i] = item{{style: body, cells: []string{name, s.rate(tax.Rate), s.money(tax.Base), s.money(tax.Amount)}}}
		}
		s.table([]string{"Tax summary", "Rate", "Taxable amount", "Tax"}, 4, items)
	}
	s.paragraph(body, 18, note)
}
