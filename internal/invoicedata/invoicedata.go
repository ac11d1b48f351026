// Package invoicedata holds what package invoicing exchanges with its storage,
// and no host needs to see.
package invoicedata

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// Series is one sequence of document numbers.
type Series struct {
	Issuer, Prefix string
	Year           int
}

// Selection tells a store which invoices to read. A zero field matches any.
type Selection struct {
	Account  string
	Statuses []invoice.Status
	// Issued leaves out those without a number, and Unsettled those whose Balance and
	// AmountDue are both zero.
	Issued, Unsettled bool
	// BelowMinimum leaves out those that do not have it set.
	BelowMinimum bool
	// Covering is an instant that Invoice.Covers must contain.
	Covering time.Time
	// CreatedFrom leaves out those that are older.
	CreatedFrom time.Time
	// IssuedIn contains IssuedAt, and is open at an end that is zero.
	IssuedIn period.Window
	// OverdueAt leaves out all but the finalized ones that were due before it.
	OverdueAt time.Time
	// After continues a list past the invoice at this position.
	After Position
	Limit int
}

// Position is the place of an invoice in a list.
type Position struct {
	CreatedAt   time.Time
	Account, ID string
}

// Source is another invoice that holds money behind one, so that a refund can
// find the way that it came.
type Source struct {
	Invoice string     `json:"invoice"` // its ID
	Kind    SourceKind `json:"kind"`
	// Left is how much of it no refund has followed yet.
	Left decimal.Decimal `json:"left"`
}

// SourceKind says how an invoice came to be a Source.
type SourceKind string

// The kinds of source.
const (
	Reversal SourceKind = "reversal" // a line takes back from it
	Offset   SourceKind = "offset"   // it is below zero, and paid with that
	Card     SourceKind = "card"     // its card payment holds the money
	Credits  SourceKind = "credits"  // the credits of a plan have since paid for its usage
)

// Request is enough of a request to tell its repetition from another use of its key.
type Request struct {
	Digest     string `json:"digest"`
	CreditNote string `json:"credit_note,omitempty"`
}

// Usage is what is left of an invoice's line of usage, with its tax.
type Usage struct {
	Invoice string // its ID
	Dates   invoice.Dates
	Amount  decimal.Decimal
}

// UsageChange is how an invoice or a credit note changes what is invoiced of the usage after Since.
type UsageChange struct {
	Since time.Time
	// Read returns at least all usage after an instant.
	Read func(from time.Time) (before, after []Usage, _ error)
}

// CreditsMoved is what the credits of a plan have paid, and got back, as invoiced usage changed.
type CreditsMoved struct {
	Paid, Returned decimal.Decimal
	// Covered is how much more of each invoice they now pay, by its ID.
	Covered map[string]decimal.Decimal
}

// Overspent is by how much the credits of one period have paid more than its days earned.
type Overspent struct {
	// Period is the billing period that they came with.
	Period period.Window
	// Charges is the part that paid wallet charges. The rest paid Invoices, and is due again.
	Charges, Invoices decimal.Decimal
}

// PeriodShare is what is due on an invoice for the time that it closes. A grant
// that lasted to the End of that time pays it even after it has expired.
type PeriodShare struct {
	End    time.Time
	Amount decimal.Decimal
}

// TopUpTax is the tax in money that came to a taxed top-up or, if negative, left it.
type TopUpTax struct {
	Invoice string // its ID
	// Added was charged on top of the credit, and Included is part of it.
	Added, Included decimal.Decimal
}

// Add counts the tax of an invoice or, with a sign of -1, of one of its credit notes.
func (t *TopUpTax) Add(id string, totals invoice.Totals, sign int64) {
	by := decimal.NewFromInt(sign)
	t.Invoice, t.Added = id, t.Added.Add(totals.Total.Sub(totals.Subtotal).Mul(by))
	t.Included = t.Included.Add(totals.Subtotal.Sub(totals.Net).Mul(by))
}

// Lot is paid credit that came into a wallet at one time, and is still there.
type Lot struct {
	Invoice string // the ID of the one that taxed it, if any
	Credit  decimal.Decimal
}
