package stripe

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

// readFailure classifies the error of a request that changes nothing, if it has one.
func readFailure(action string, err error) error {
	if missing(err) {
		return describe(action, providers.ErrPaymentNotFound, err)
	}
	return describe(action, providers.ErrPaymentOutcomeUnknown, err)
}

// notListed is the error of a search that found nothing, or that was cut short.
func notListed(action string, err error) error {
	return cmp.Or(readFailure(action, err), fmt.Errorf("stripe: %s: %w", action, providers.ErrPaymentNotFound))
}

// writeFailure classifies the error of a request that changes something, if it has one.
//
// Only Stripe's verdict on the request itself is definite. A rate limit or a
// bad key is not: it may have met the SDK's retry of an attempt that took
// effect. Nor is an idempotency error, which proves an earlier attempt.
func writeFailure(action string, err error) error {
	refusal := refusalOf(err)
	switch status := refusal.HTTPStatusCode; {
	case status != http.StatusBadRequest && status != http.StatusPaymentRequired && status != http.StatusNotFound,
		refusal.Type == sdk.ErrorTypeIdempotency,
		refusal.Code == sdk.ErrorCodeIdempotencyKeyInUse,
		refusal.Code == sdk.ErrorCodeRateLimit:
		return describe(action, providers.ErrPaymentOutcomeUnknown, err)
	case refusal.Type == sdk.ErrorTypeCard:
		decline := &providers.DeclineError{Code: declineCode(&refusal), Message: refusal.Msg}
		if refusal.PaymentIntent != nil {
			decline.PaymentID = refusal.PaymentIntent.ID
		}
		return decline
	}
	return describe(action, providers.ErrPaymentRejected, err)
}

// declineCode picks the most telling of the two codes. The need for
// authentication can stand in either.
func declineCode(refusal *sdk.Error) string {
	if refusal.Code == sdk.ErrorCodeAuthenticationRequired {
		return string(refusal.Code)
	}
	return cmp.Or(string(refusal.DeclineCode), string(refusal.Code))
}

// describe does not wrap an SDK error, whose text is the whole response and
// can hold a client secret.
func describe(action string, outcome, err error) error {
	if err == nil {
		return nil
	}
	if refusal, ok := errors.AsType[*sdk.Error](err); ok {
		code := cmp.Or(string(refusal.Code), string(refusal.Type))
		return fmt.Errorf("stripe: %s: %w: %s (%s, HTTP %d)", action, outcome, refusal.Msg, code, refusal.HTTPStatusCode)
	}
	return fmt.Errorf("stripe: %s: %w: %w", action, outcome, err)
}

// refusalOf returns what Stripe answered, which is zero for any other failure and for none.
var refusalOf = adapter.Details[sdk.Error]

func missing(err error) bool { return refusalOf(err).Code == sdk.ErrorCodeResourceMissing }
