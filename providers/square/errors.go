package square

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

// refusal is an error as Square reports it.
type refusal struct {
	method, path string
	status       int
	reason       wire.Error
}

func (r *refusal) Error() string {
	return fmt.Sprintf("square: %s %s: %v: %s (%s, HTTP %d)", r.method, r.path, r.Unwrap(), r.reason.Detail, r.reason.Code, r.status)
}

// Unwrap returns the outcome. Only Square's verdict on the request itself is
// definite. A bad token or a rate limit is not, since an earlier attempt may have
// taken effect, and a reused key proves that there was one.
func (r *refusal) Unwrap() error {
	switch r.reason.Code {
	case "IDEMPOTENCY_KEY_REUSED", "TEMPORARY_ERROR", "REFUND_ALREADY_PENDING":
		return providers.ErrPaymentOutcomeUnknown
	}
	switch {
	case r.method == http.MethodGet && r.reason.Code == "NOT_FOUND":
		return providers.ErrPaymentNotFound
	case r.method == http.MethodGet, r.reason.Category == "API_ERROR", r.reason.Category == "AUTHENTICATION_ERROR":
	case r.status == http.StatusBadRequest, r.status == http.StatusPaymentRequired, r.status == http.StatusNotFound:
		return providers.ErrPaymentRejected
	}
	return providers.ErrPaymentOutcomeUnknown
}

// refusalOf returns what Square answered, which is zero for any other failure and for none.
var refusalOf = adapter.Details[refusal]

func missing(err error) bool { return refusalOf(err).reason.Code == "NOT_FOUND" }

func unknown(err error) error {
	return fmt.Errorf("square: %w: %w", providers.ErrPaymentOutcomeUnknown, err)
}

// indefinite is for the failure to read a part of something that exists. "Not
// found" would then invite a second charge.
func indefinite(err error) error {
	if errors.Is(err, providers.ErrPaymentNotFound) {
		return unknown(errors.New(err.Error()))
	}
	return err
}

// declineCode returns Tariffa's code if the card or its bank said no, and
// otherwise nothing. The category would not do: it also holds the seller's own
// troubles, such as PAYMENT_LIMIT_EXCEEDED.
func declineCode(code string) string {
	switch code {
	case "CARD_DECLINED_VERIFICATION_REQUIRED":
		return "authentication_required"
	case "CARD_EXPIRED", "EXPIRATION_FAILURE", "INVALID_EXPIRATION", "BAD_EXPIRATION":
		return "expired_card"
	case "GENERIC_DECLINE", "CARD_DECLINED", "CARD_DECLINED_CALL_ISSUER", "INSUFFICIENT_FUNDS", "TRANSACTION_LIMIT",
		"CVV_FAILURE", "ADDRESS_VERIFICATION_FAILURE", "INVALID_POSTAL_CODE", "VOICE_FAILURE", "PAN_FAILURE",
		"INVALID_ACCOUNT", "INVALID_CARD", "CARD_NOT_SUPPORTED", "CARDHOLDER_INSUFFICIENT_PERMISSIONS":
		return strings.ToLower(code)
	}
	return ""
}
