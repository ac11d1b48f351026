package invoice

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// CreditNote takes back all or part of an invoice. Its amounts have the same
// sign as the lines that they take back, so its total is positive.
type CreditNote struct {
	Number   string    `json:"number"`
	IssuedAt time.Time `json:"issued_at"`
	Reason   string    `json:"reason"`
	Actor    string    `json:"actor,omitempty"`

	// Invoice is the number of the invoice, and InvoicedAt its date.
	Invoice    string          `json:"invoice"`
	InvoicedAt time.Time       `json:"invoiced_at"`
	Currency   rating.Currency `json:"currency"`
	Issuer     Party           `json:"issuer"`
	Customer   Party           `json:"customer"`
	TaxNote    string          `json:"tax_note,omitempty"`

	Lines []CreditedLine `json:"lines"`
	Totals
	// Refundable is the part of the total that had already been paid, and is
	// owed to the customer. The rest lowered the amount due.
	Refundable decimal.Decimal `json:"refundable"`
}

// CreditedLine is the part of an invoice's line that a credit note takes back.
type CreditedLine struct {
	// Index is the line's place on the invoice, from 0.
	Index int `json:"index"`
	Line
}

// Credit asks for a credit note. With neither Amount nor Lines it credits all
// that is left of the invoice.
type Credit struct {
	Number string
	At     time.Time
	Reason string
	Actor  string
	// Amount is the note's total, tax included. It is spread over what is
	// left of the lines.
	Amount decimal.NullDecimal
	Lines  []LineCredit
}

// LineCredit credits one line, with its share of discounts and tax.
type LineCredit struct {
	Index int `json:"index"`
	// Amount is a part of the line's Amount. Unset, it is all that is left.
	Amount decimal.NullDecimal `json:"amount"`
}

// Validate checks a credit note that came from elsewhere, as Invoice.Validate does.
func (n CreditNote) Validate() error {
	return cmp.Or(
		check.ID("Number", n.Number),
		fault.InField("Currency", n.Currency.Validate()),
		n.validateAgainst(plainLines(n.Lines)),
		check.NotNegative("Refundable", n.Refundable),
	)
}

func plainLines(credited []CreditedLine) []Line {
	lines := make([]Line, len(credited))
	for i, c := range credited {
		lines[i] = c.Line
	}
	return lines
}

// CreditNote finds one of the invoice's credit notes by its number.
func (inv Invoice) CreditNote(number string) (CreditNote, bool) {
	for _, note := range inv.CreditNotes {
		if note.Number == number {
			return note, true
		}
	}
	return CreditNote{}, false
}

// Credit issues a credit note and adds it to the invoice. Together the notes
// never exceed what later invoices have left of its total, so a charge that a
// negative line offsets can be credited in full only along with that line.
func (inv *Invoice) Credit(c Credit) (CreditNote, error) {
	err := cmp.Or(
		inv.require("credit", issued...),
		check.ID("Number", c.Number),
		check.Time("At", c.At),
		check.RequiredText("Reason", c.Reason),
		check.OptionalID("Actor", c.Actor),
	)
	if err != nil {
		return CreditNote{}, err
	}
	if _, found := inv.CreditNote(c.Number); found {
		return CreditNote{}, fmt.Errorf("%w: credit note %q", ErrDuplicate, c.Number)
	}
	left := inv.Creditable()
	if len(c.Lines) > 0 {
		left = inv.chargesLeft()
	}
	if !left.IsPositive() {
		return CreditNote{}, fmt.Errorf("%w: nothing is left", ErrExceedsInvoice)
	}
	lines, err := inv.linesToCredit(c, left)
	if err != nil {
		return CreditNote{}, err
	}
	totals := totalsOf(plainLines(lines))
	if !totals.Total.IsPositive() {
		return CreditNote{}, fault.Invalid("Lines", "total %s, and a credit note must be above zero", inv.Currency.Format(totals.Total))
	}
	if err := inv.checkWithin(totals.Total, left, ErrExceedsInvoice); err != nil {
		return CreditNote{}, err
	}
	note := CreditNote{
		Number: c.Number, IssuedAt: c.At, Reason: c.Reason, Actor: c.Actor,
		Invoice: inv.Number, InvoicedAt: inv.IssuedAt, Currency: inv.Currency,
		Issuer: inv.Issuer, Customer: inv.Customer, TaxNote: inv.TaxNote,
		Lines: lines, Totals: totals,
		Refundable: decimal.Max(totals.Total.Sub(inv.AmountDue()), decimal.Zero),
	}
	inv.CreditNotes = append(slices.Clip(inv.CreditNotes), note)
	inv.settle(c.At)
	return note, nil
}
