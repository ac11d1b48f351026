package twilio

import (
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strconv"

	"github.com/twilio/twilio-go/client"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

var reasons = map[int]providers.CarrierReason{
	21211: providers.CarrierInvalidNumber,
	21214: providers.CarrierInvalidNumber,
	21217: providers.CarrierInvalidNumber,
	21421: providers.CarrierInvalidNumber,
	21451: providers.CarrierInvalidNumber,
	21612: providers.CarrierInvalidNumber,
	21614: providers.CarrierInvalidNumber,
	21212: providers.CarrierInvalidSender,
	21606: providers.CarrierInvalidSender,
	21660: providers.CarrierInvalidSender,
	21610: providers.CarrierOptedOut,
	21215: providers.CarrierRegionBlocked,
	21216: providers.CarrierRegionBlocked,
	21408: providers.CarrierRegionBlocked,
	21422: providers.CarrierNumberTaken,
	21452: providers.CarrierNumberTaken,
	21631: providers.CarrierPaperworkRequired,
	21649: providers.CarrierPaperworkRequired,
	21450: providers.CarrierAlreadyVerified,
	30032: providers.CarrierUnregistered, // a toll-free number is not verified
	30034: providers.CarrierUnregistered, // a local number is in no approved campaign
	30035: providers.CarrierUnregistered, // or the networks have yet to learn that it is
}

// testCredentials is Twilio's answer to nearly all that they ask.
const testCredentials = 20008

// Twilio quotes phone numbers in its explanations, and errors end up in logs.
var quotedNumber = regexp.MustCompile(`\+?\b\d{7,}\b`)

// classify says what a failed attempt means, and whether to try again. It goes
// by the HTTP status, since twilio-go's Status is whatever the body claimed.
func (a *attempt) classify(err error, p policy) (failure *providers.CarrierError, again bool) {
	failure = &providers.CarrierError{Kind: providers.ErrCarrierUnavailable, Cause: err}
	if network, ok := errors.AsType[*url.Error](err); ok {
		failure.Cause = network.Err // the URL may hold a phone number
	}
	refusal, explained := errors.AsType[*client.TwilioRestError](err)
	explained = explained && refusal.Code != 0
	if explained {
		failure.Code, failure.Reason = strconv.Itoa(refusal.Code), reasons[refusal.Code]
		failure.Cause = errors.New(quotedNumber.ReplaceAllString(refusal.Message, "[number]"))
	}

	switch {
	case a.status == http.StatusTooManyRequests, a.dialing.Load() && !a.connected.Load():
		return failure, true
	case a.status/100 != 4 || a.status == http.StatusRequestTimeout:
		if p == creating {
			failure.Kind = providers.ErrCarrierOutcomeUnknown
		}
		return failure, p != creating
	case a.status == http.StatusUnauthorized || !explained || refusal.Code == testCredentials:
		// Wrong credentials, or a proxy's answer: neither is about this request.
	case a.status == http.StatusNotFound && p != creating:
		failure.Kind = providers.ErrCarrierNotFound
	default:
		failure.Kind = providers.ErrCarrierRejected
	}
	return failure, false
}

// unreadable reports an answer to a look-up that makes no sense. It keeps only
// the text of the cause, lest a bad field of Twilio's pass for the caller's.
func unreadable(cause error) error {
	return &providers.CarrierError{Kind: providers.ErrCarrierUnavailable, Cause: errors.New(cause.Error())}
}

// unconfirmed reports a success that does not say what was created.
func unconfirmed(cause error) error {
	return &providers.CarrierError{Kind: providers.ErrCarrierOutcomeUnknown, Cause: errors.New(cause.Error())}
}

// failureOf returns the details of a request's error, which are zero if it has none.
var failureOf = adapter.Details[providers.CarrierError]
