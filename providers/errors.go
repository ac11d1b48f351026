package providers

import "github.com/tariffa-go/tariffa/internal/fault"

// The refusals of a workflow that cannot call its provider.
var (
	// ErrNoPayments means that no payment provider is set up, or that it lacks an
	// optional interface.
	ErrNoPayments = fault.New(fault.Unavailable, "no_payment_provider", "no payment provider is set up for this")
	// ErrNoCarrier means the same of the carrier.
	ErrNoCarrier = fault.New(fault.Unavailable, "no_carrier", "no carrier is set up for this")
	// ErrInTransaction refuses a client that is bound to a transaction of its host.
	ErrInTransaction = fault.New(fault.Conflict, "provider_call_in_transaction",
		"this calls a provider, so it cannot be part of a transaction")
)

// The ways in which a call to a payment provider fails.
var (
	// ErrPaymentDeclined means that the card was tried and not charged.
	ErrPaymentDeclined = fault.New(fault.Unaffordable, "payment_declined", "the card was declined")
	// ErrPaymentRejected means that the request was refused, and that no money
	// has moved under its tag. Repeating it unchanged will not help.
	ErrPaymentRejected = fault.New(fault.Conflict, "payment_rejected", "the payment provider refused the request")
	// ErrPaymentNotFound means that what was to be read does not exist.
	ErrPaymentNotFound = fault.New(fault.NotFound, "payment_not_found", "the payment provider has no such record")
	// ErrPaymentOutcomeUnknown means that the request may or may not have taken
	// effect. Repeat it unchanged later, never under a new tag.
	ErrPaymentOutcomeUnknown = fault.New(fault.Unavailable, "payment_outcome_unknown", "the payment provider gave no definite answer")
)

// DeclineError is an ErrPaymentDeclined with its reason.
type DeclineError struct {
	// PaymentID is the failed payment, if the provider recorded one.
	PaymentID string
	// Code is the most specific reason given, such as "insufficient_funds", or
	// "authentication_required" if the customer must pay in person.
	Code string
	// Message can be shown to the customer.
	Message string
}

func (d *DeclineError) Error() string { return ErrPaymentDeclined.Error() + ": " + d.Code }

// Unwrap returns ErrPaymentDeclined.
func (d *DeclineError) Unwrap() error { return ErrPaymentDeclined }
