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

// Method is how money moved. A host may name methods of its own.
type Method string

// The usual methods.
const (
	Card         Method = "card"
	BankTransfer Method = "bank_transfer"
	Wallet       Method = "wallet"
)

// Payment is money received for an invoice.
type Payment struct {
	// Reference is unique among the invoice's payments.
	Reference string          `json:"reference"`
	Amount    decimal.Decimal `json:"amount"`
	Method    Method          `json:"method,omitempty"`
	At        time.Time       `json:"at"`
}

// Refund is money returned to the customer.
type Refund struct {
	// Reference is unique among the invoice's refunds.
	Reference string `json:"reference"`
	// CreditNote is the number of the note that is paid out. It is empty only
	// on an invoice whose total is below zero, or where the credits of a plan have a part.
	CreditNote string          `json:"credit_note,omitempty"`
	Amount     decimal.Decimal `json:"amount"`
	Method     Method          `json:"method,omitempty"`
	At         time.Time       `json:"at"`
}

func (p Payment) validate(currency rating.Currency) error {
	return cmp.Or(
		check.ID("Reference", p.Reference),
		checkPayable("Amount", p.Amount, currency),
		check.OptionalID("Method", string(p.Method)),
		check.Time("At", p.At),
	)
}

func (r Refund) validate(currency rating.Currency) error {
	transfer := Payment{Reference: r.Reference, Amount: r.Amount, Method: r.Method, At: r.At}
	return cmp.Or(transfer.validate(currency), check.OptionalID("CreditNote", r.CreditNote))
}

// Pay records a payment of all or part of the amount due. A reference seen
// before is ErrDuplicate whatever the status, so a retry can be told from a
// second payment.
func (inv *Invoice) Pay(p Payment) error {
	if err := p.validate(inv.Currency); err != nil {
		return err
	}
	if slices.ContainsFunc(inv.Payments, func(seen Payment) bool { return seen.Reference == p.Reference }) {
		return fmt.Errorf("%w: payment %q", ErrDuplicate, p.Reference)
	}
	if err := cmp.Or(inv.require("pay", Finalized, WrittenOff), inv.checkWithin(p.Amount, inv.AmountDue(), ErrExceedsDue)); err != nil {
		return err
	}
	inv.Payments = append(slices.Clip(inv.Payments), p)
	inv.settle(p.At)
	return nil
}

// Reverse records that money paid was taken back, as by a chargeback. A paid
// invoice on which something is due again returns to Finalized.
func (inv *Invoice) Reverse(p Payment) error {
	if err := cmp.Or(p.validate(inv.Currency), inv.require("reverse a payment of", issued...)); err != nil {
		return err
	}
	if slices.ContainsFunc(inv.Reversals, func(seen Payment) bool { return seen.Reference == p.Reference }) {
		return fmt.Errorf("%w: reversal %q", ErrDuplicate, p.Reference)
	}
	inv.Reversals = append(slices.Clip(inv.Reversals), p)
	if inv.Status == Paid && inv.AmountDue().IsPositive() {
		inv.Status, inv.PaidAt = Finalized, time.Time{}
	}
	return nil
}

// Payable returns how much of the available funds, such as a wallet's, can go
// to the invoice: whole minor units, and no more than is due.
func (inv Invoice) Payable(available decimal.Decimal) (decimal.Decimal, error) {
	if err := check.Amount("Available", available); err != nil {
		return decimal.Zero, err
	}
	whole := rating.Down.Round(decimal.Max(available, decimal.Zero), inv.Currency.MinorUnits())
	return decimal.Min(whole, inv.AmountDue()), nil
}

// Refund records money returned: at most what is left of its credit note's
// Refundable. A reference seen before is ErrDuplicate.
func (inv *Invoice) Refund(r Refund) error {
	if err := cmp.Or(r.validate(inv.Currency), inv.require("refund", issued...)); err != nil {
		return err
	}
	if slices.ContainsFunc(inv.Refunds, func(seen Refund) bool { return seen.Reference == r.Reference }) {
		return fmt.Errorf("%w: refund %q", ErrDuplicate, r.Reference)
	}
	if _, found := inv.CreditNote(r.CreditNote); !found && (r.CreditNote != "" || !inv.Total.IsNegative() && !inv.RefundableOn("").IsPositive()) {
		return fault.Invalid("CreditNote", "the invoice has no credit note %q", r.CreditNote)
	}
	if err := inv.checkWithin(r.Amount, inv.RefundableOn(r.CreditNote), ErrExceedsRefundable); err != nil {
		return err
	}
	inv.Refunds = append(slices.Clip(inv.Refunds), r)
	return nil
}

// RefundableOn returns what is left to refund on a credit note. For the empty
// number it is what is owed beside the notes, as on a total below zero.
func (inv Invoice) RefundableOn(creditNote string) decimal.Decimal {
	left, beside := map[string]decimal.Decimal{"": decimal.Max(inv.Total.Neg(), decimal.Zero)}, inv.Refundable()
	for _, earlier := range inv.Refunds {
		left[earlier.CreditNote] = left[earlier.CreditNote].Sub(earlier.Amount)
	}
	for _, note := range inv.CreditNotes {
		left[note.Number] = decimal.Max(left[note.Number].Add(note.Refundable), decimal.Zero)
		beside = beside.Sub(left[note.Number])
	}
	left[""] = decimal.Max(left[""], beside, decimal.Zero)
	return decimal.Min(left[creditNote], inv.Refundable())
}
