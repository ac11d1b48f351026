package invoice

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Status is where an invoice stands: draft -> finalized -> paid or void, or
// draft -> void. A finalized one can also be written off, and still be paid after that.
type Status string

// The statuses of an invoice.
const (
	Draft     Status = "draft"
	Finalized Status = "finalized" // issued, and something is due
	Paid      Status = "paid"      // issued, and payments or credit notes leave nothing due
	Void      Status = "void"
	// WrittenOff is Finalized, but the issuer no longer counts on what is due.
	WrittenOff Status = "written_off"
)

// issued are the statuses of an invoice that stands.
var issued = []Status{Finalized, Paid, WrittenOff}

// DefaultDueDays is how long a customer has to pay unless told otherwise.
const DefaultDueDays = 30

// Number writes a document's number, such as INV-2026-0001. Past 9999 it
// grows longer, so order documents by year and sequence, not by this text.
func Number(prefix string, year int, sequence int64) string {
	return fmt.Sprintf("%s-%04d-%04d", prefix, year, sequence)
}

// Issue is what finalizing fixes on an invoice.
type Issue struct {
	Number string
	At     time.Time
	// DueAt defaults to DefaultDueDays calendar days after At.
	DueAt time.Time
	// Issuer and Customer are the parties as they stand now. One without a
	// name leaves the draft's in place.
	Issuer, Customer Party
}

// Finalize issues a draft. An invoice with nothing to pay is Paid at once.
func (inv *Invoice) Finalize(issue Issue) error {
	issuer, customer := freeze(issue.Issuer, inv.Issuer), freeze(issue.Customer, inv.Customer)
	if issue.DueAt.IsZero() {
		issue.DueAt = issue.At.AddDate(0, 0, DefaultDueDays)
	}
	err := cmp.Or(
		inv.require("finalize", Draft),
		check.ID("Number", issue.Number),
		check.Time("At", issue.At),
		check.Time("DueAt", issue.DueAt),
		fault.InField("Issuer", issuer.Validate()),
		fault.InField("Customer", customer.Validate()),
	)
	if err != nil {
		return err
	}
	if issue.DueAt.Before(issue.At) {
		return fault.Invalid("DueAt", "is before the invoice is issued")
	}
	inv.Status, inv.Number, inv.IssuedAt, inv.DueAt = Finalized, issue.Number, issue.At, issue.DueAt
	inv.Issuer, inv.Customer = issuer, customer
	inv.settle(issue.At)
	return nil
}

// freeze picks a party and copies it, so that the caller's later edits do not
// reach the invoice.
func freeze(current, drafted Party) Party {
	if current.Name == "" {
		current = drafted
	}
	current.TaxIDs = slices.Clone(current.TaxIDs)
	return current
}

// Void cancels a draft, or a finalized invoice that has no payment, refund or
// credit note and of which nothing was taken back. A finalized one keeps its
// number; a draft never gets one.
func (inv *Invoice) Void(at time.Time) error {
	if err := cmp.Or(inv.require("void", Draft, Finalized), check.Time("At", at)); err != nil {
		return err
	}
	if len(inv.Payments) > 0 || len(inv.Refunds) > 0 || len(inv.CreditNotes) > 0 || len(inv.TakenBack) > 0 {
		return ErrPartlyPaid
	}
	inv.Status, inv.VoidedAt = Void, at
	return nil
}

// WriteOff takes a finalized invoice out of the receivable. What is due stays due.
func (inv *Invoice) WriteOff() error {
	if err := inv.require("write off", Finalized); err != nil {
		return err
	}
	inv.Status = WrittenOff
	return nil
}

func (inv Invoice) require(action string, allowed ...Status) error {
	if !slices.Contains(allowed, inv.Status) {
		return fmt.Errorf("%w: cannot %s a %s invoice", ErrStatus, action, inv.Status)
	}
	return nil
}

// settle marks an issued invoice as paid once nothing is due.
func (inv *Invoice) settle(at time.Time) {
	if inv.Status != Paid && inv.AmountDue().IsZero() {
		inv.Status, inv.PaidAt = Paid, at
	}
}
