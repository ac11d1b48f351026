package invoicing

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// Notice is what every event says of its invoice. It holds no personal detail:
// the address to write to is the account's.
type Notice struct {
	Account   string          `json:"account"`
	Invoice   string          `json:"invoice"` // its ID
	Number    string          `json:"number"`
	Currency  rating.Currency `json:"currency"`
	Total     decimal.Decimal `json:"total"`
	AmountDue decimal.Decimal `json:"amount_due"`
	DueAt     time.Time       `json:"due_at"`
	// BelowMinimum is that of the Invoice.
	BelowMinimum bool `json:"below_minimum,omitempty"`
}

func (inv Invoice) notice() Notice {
	return Notice{
		Account: inv.Account, Invoice: inv.ID, Number: inv.Number, Currency: inv.Currency,
		Total: inv.Total, AmountDue: inv.AmountDue(), DueAt: inv.DueAt, BelowMinimum: inv.BelowMinimum && inv.Status == invoice.Finalized,
	}
}

// InvoiceFinalized says that an invoice was issued.
type InvoiceFinalized struct {
	Notice
	// ByCard says that the saved card is about to be charged.
	ByCard bool `json:"by_card"`
}

// InvoicePaid says that a payment left nothing due.
type InvoicePaid struct{ Notice }

// InvoiceVoided says that an issued invoice was voided.
type InvoiceVoided struct{ Notice }

// InvoiceWrittenOff says that staff booked what is due as a loss.
type InvoiceWrittenOff struct{ Notice }

// PaymentReversed says that staff undid a payment that they had recorded.
type PaymentReversed struct {
	Notice
	Reference string          `json:"reference"`
	Amount    decimal.Decimal `json:"amount"`
}

// InvoiceOverdue says that an invoice is unpaid past its due date.
type InvoiceOverdue struct{ Notice }

// CreditNoteIssued says that part or all of an invoice was taken back.
type CreditNoteIssued struct {
	Notice
	CreditNote string          `json:"credit_note"`
	Amount     decimal.Decimal `json:"amount"`
}

// PaymentFailed says that a scheduled charge of the card failed.
type PaymentFailed struct {
	Notice
	Attempt int `json:"attempt"` // from 1
	// Code is the bank's reason, such as "insufficient_funds", or "no_card".
	Code string `json:"code"`
	// NextAttemptAt is zero after the last attempt.
	NextAttemptAt time.Time `json:"next_attempt_at,omitzero"`
}

// PaymentDisputed says that a chargeback took back a card payment.
type PaymentDisputed struct {
	Notice
	Amount decimal.Decimal `json:"amount"`
}

// RefundFailed tells staff that money could not go back to a card, and is still owed.
type RefundFailed struct {
	Notice
	Amount decimal.Decimal `json:"amount"`
}

// SubscriptionSuspended says that an unpaid invoice has suspended a subscription.
type SubscriptionSuspended struct{ Notice }

// AccessRestored says that no unpaid invoice restricts a subscription any more.
type AccessRestored struct{ Notice }

// Kind names the event in the job queue.
func (InvoiceFinalized) Kind() jobs.Kind { return "event.invoice_finalized" }

// Kind names the event in the job queue.
func (InvoicePaid) Kind() jobs.Kind { return "event.invoice_paid" }

// Kind names the event in the job queue.
func (InvoiceVoided) Kind() jobs.Kind { return "event.invoice_voided" }

// Kind names the event in the job queue.
func (InvoiceWrittenOff) Kind() jobs.Kind { return "event.invoice_written_off" }

// Kind names the event in the job queue.
func (PaymentReversed) Kind() jobs.Kind { return "event.invoice_payment_reversed" }

// Kind names the event in the job queue.
func (InvoiceOverdue) Kind() jobs.Kind { return "event.invoice_overdue" }

// Kind names the event in the job queue.
func (CreditNoteIssued) Kind() jobs.Kind { return "event.credit_note_issued" }

// Kind names the event in the job queue.
func (PaymentFailed) Kind() jobs.Kind { return "event.invoice_payment_failed" }

// Kind names the event in the job queue.
func (PaymentDisputed) Kind() jobs.Kind { return "event.invoice_payment_disputed" }

// Kind names the event in the job queue.
func (RefundFailed) Kind() jobs.Kind { return "event.invoice_refund_failed" }

// Kind names the event in the job queue.
func (SubscriptionSuspended) Kind() jobs.Kind { return "event.subscription_suspended" }

// Kind names the event in the job queue.
func (AccessRestored) Kind() jobs.Kind { return "event.subscription_access_restored" }
