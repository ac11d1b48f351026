package adapter

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"sync/atomic"

	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/providers"
)

// Transport carries all of an adapter's requests, and reports them once it has a Recorder.
type Transport struct {
	Provider string
	Base     http.RoundTripper // nil is http.DefaultTransport
	Recorder atomic.Pointer[telemetry.Recorder]
}

// resource finds the word after an API's version or Twilio's account, such as
// "payment_intents". What follows it can hold IDs and phone numbers.
var resource = regexp.MustCompile(`/(?:v\d|Accounts/\w+)/([A-Za-z_-]+)`)

// RoundTrip implements http.RoundTripper.
func (t *Transport) RoundTrip(r *http.Request) (*http.Response, error) {
	base, recorder := cmp.Or(t.Base, http.DefaultTransport), t.Recorder.Load()
	if recorder == nil {
		return base.RoundTrip(r)
	}
	name := "other"
	if match := resource.FindStringSubmatch(r.URL.Path); match != nil {
		name = match[1]
	}
	ctx, request := recorder.Request(r.Context(), t.Provider, r.Method, name)
	response, err := base.RoundTrip(r.WithContext(ctx))
	if err != nil {
		request.End(err)
		return nil, err
	}
	request.Answered(response.StatusCode)
	return response, nil
}

// Unanswered is the finding of a check whose request failed, with an HTTP status or none.
// It leaves out the provider's message, which can quote the request or the end of a key.
func Unanswered(provider, subject string, status int) providers.Finding {
	if status != 0 {
		return providers.Wrong(subject, fmt.Sprintf("%s answered with HTTP %d.", provider, status), "Try again later, and see the API logs in "+provider+"'s dashboard.")
	}
	return providers.Wrong(subject, "No answer came from "+provider+".", "Let this machine reach "+provider+"'s API, and check the base URL if one is set.")
}

// Details returns the error of a provider's own type that err wraps, or the zero value.
func Details[T any, Pointer interface {
	*T
	error
}](err error) (details T) {
	if found, ok := errors.AsType[Pointer](err); ok {
		return *found
	}
	return details
}
