// Package guard decides who is asking and how a refusal is reported, the same
// way for every handler.
package guard

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/web"
)

// ErrStaffOnly refuses a customer something that only staff may see or do.
var ErrStaffOnly = fault.New(fault.Forbidden, "staff_only", "only staff may do this")

// CheckMount checks what every handler is made with. A prefix has no final slash.
func CheckMount(client *billing.Client, authenticate web.Authenticator, prefix string) error {
	switch {
	case client == nil:
		return fault.Invalid("client", "is required")
	case authenticate == nil:
		return fault.Invalid("Authenticate", "is required")
	case prefix == "/" || prefix != "" && path.Clean("/"+prefix) != prefix:
		return fault.Invalid("Prefix", "must be a path such as /billing")
	}
	return nil
}

// Identify returns the actor of a request. One without an ID counts as
// anonymous, so that a host's zero value never lets anybody in.
func Identify(authenticate web.Authenticator, r *http.Request) (accounts.Actor, error) {
	actor, err := authenticate(r)
	if err != nil {
		return accounts.Actor{}, err
	}
	if check.ID("Actor", actor.ID) != nil {
		return accounts.Actor{}, web.ErrAnonymous
	}
	return actor, nil
}

// Problem is an error as a client may see it. A handler also returns one for a
// refusal that HTTP has a status of its own for.
type Problem struct {
	Status  int
	Code    string
	Message string
}

func (p Problem) Error() string { return p.Message }

var statuses = map[fault.Class]int{
	fault.BadInput:     http.StatusUnprocessableEntity,
	fault.NotFound:     http.StatusNotFound,
	fault.Forbidden:    http.StatusForbidden,
	fault.Conflict:     http.StatusConflict,
	fault.Unaffordable: http.StatusPaymentRequired,
	fault.Unavailable:  http.StatusServiceUnavailable,
}

// Refusal returns a Problem as an error.
func Refusal(status int, code, message string) error { return Problem{status, code, message} }

// quoting are the refusals that can come with a provider's own words. Those can name the
// seller's account, or hold part of a key.
var quoting = []error{
	providers.ErrPaymentRejected, providers.ErrPaymentNotFound, providers.ErrPaymentOutcomeUnknown, invoicing.ErrTax,
	providers.ErrCarrierRejected, providers.ErrCarrierNotFound, providers.ErrCarrierOutcomeUnknown, providers.ErrCarrierUnavailable,
}

// ProblemOf describes an error. A text that could show internals, or a provider's own
// words, goes to the log in place of the client. request names the request there.
func ProblemOf(ctx context.Context, log *slog.Logger, request string, err error) Problem {
	if own, ok := errors.AsType[Problem](err); ok {
		return own
	}
	class, code := fault.Classify(err)
	problem := Problem{statuses[class], code, err.Error()}
	quoted := slices.IndexFunc(quoting, func(refusal error) bool { return errors.Is(err, refusal) })
	switch {
	case errors.Is(err, web.ErrAnonymous):
		return Problem{http.StatusUnauthorized, "unauthenticated", web.ErrAnonymous.Error()}
	case quoted >= 0 && class != fault.BadInput:
		problem.Message = quoting[quoted].Error()
		if failure, ok := errors.AsType[*providers.CarrierError](err); ok && failure.Reason != "" {
			problem.Message += ": " + strings.ReplaceAll(string(failure.Reason), "_", " ")
		}
	case class != fault.Internal:
		return problem
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return Problem{http.StatusServiceUnavailable, "timeout", "the request took too long; it is safe to repeat"}
	default:
		problem = Problem{http.StatusInternalServerError, "internal", "something went wrong on the server"}
	}
	log.ErrorContext(ctx, "request failed", "request", request, "error", err)
	return problem
}
