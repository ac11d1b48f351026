package providers

import (
	"fmt"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// The ways in which a request to a carrier fails. Only after
// ErrCarrierOutcomeUnknown may the carrier have acted. Input that an adapter
// refuses by itself is reported as an invalid field, and is never sent.
var (
	// ErrCarrierRejected means that the carrier refused the request and
	// would refuse it again.
	ErrCarrierRejected = fault.New(fault.Conflict, "carrier_rejected", "the carrier rejected the request")
	// ErrCarrierUnavailable means that nothing was sent, bought or called,
	// and that the same request is safe to make again.
	ErrCarrierUnavailable = fault.New(fault.Unavailable, "carrier_unavailable", "the carrier is unavailable")
	// ErrCarrierOutcomeUnknown means that the request may have taken effect.
	// Find out before making it again.
	ErrCarrierOutcomeUnknown = fault.New(fault.Unavailable, "carrier_outcome_unknown",
		"the carrier may or may not have acted")
	// ErrCarrierNotFound means that the carrier has no such record.
	ErrCarrierNotFound = fault.New(fault.NotFound, "carrier_not_found", "the carrier has no such record")
)

// CarrierReason says why a carrier rejected a request.
type CarrierReason string

// The reasons that Tariffa tells apart. Any other is the empty string.
const (
	CarrierInvalidNumber     CarrierReason = "invalid_number"      // not a number that can be reached or bought
	CarrierInvalidSender     CarrierReason = "invalid_sender"      // the sender cannot send this message
	CarrierUnregistered      CarrierReason = "sender_unregistered" // the recipient's country takes nothing from this sender until it is registered
	CarrierOptedOut          CarrierReason = "opted_out"           // the recipient replied STOP
	CarrierRegionBlocked     CarrierReason = "region_blocked"      // the carrier account may not reach that country
	CarrierNumberTaken       CarrierReason = "number_taken"        // the number is no longer for sale
	CarrierPaperworkRequired CarrierReason = "paperwork_required"  // the number needs an address or documents
	CarrierAlreadyVerified   CarrierReason = "already_verified"    // the carrier account has this caller ID already
)

// CarrierError is a failed request to a carrier. Its text holds no phone
// number and no message body, so it can be logged.
type CarrierError struct {
	// Kind is one of the four ErrCarrier sentinels.
	Kind   error
	Reason CarrierReason
	// Code is the carrier's own error code, if it gave one.
	Code string
	// Cause is the carrier's explanation, or the fault of the network.
	Cause error
}

func (e *CarrierError) Error() string {
	text := fmt.Sprint(e.Kind)
	if e.Code != "" {
		text += " (code " + e.Code + ")"
	}
	if e.Cause != nil {
		text += ": " + e.Cause.Error()
	}
	return text
}

// Unwrap returns the kind and the cause.
func (e *CarrierError) Unwrap() []error {
	if e.Cause == nil {
		return []error{e.Kind}
	}
	return []error{e.Kind, e.Cause}
}

// SubaccountError is a failure to read one account's own log, which says nothing of the others'.
type SubaccountError struct {
	Account string
	Err     error
}

func (e *SubaccountError) Error() string {
	return fmt.Sprintf("the subaccount of %q: %v", e.Account, e.Err)
}

// Unwrap returns the failure.
func (e *SubaccountError) Unwrap() error { return e.Err }
