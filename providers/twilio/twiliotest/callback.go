package twiliotest

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
)

// Callback is a webhook that Twilio would make. It is signed when it is
// delivered, so its fields can be changed first. One without a URL stands for a
// webhook that nobody asked for, and delivering it does nothing.
type Callback struct {
	URL  string
	Form url.Values
	// AuthToken signs it. The default is the main account's.
	AuthToken string
}

// newCallback takes the form as names and values in turn. The callback is the main
// account's, unless AddSubaccount opened the given one.
func (s *Server) newCallback(account, address string, fields ...string) Callback {
	address, _, _ = strings.Cut(address, "#") // connection overrides are for Twilio alone
	sub := s.subaccounts[account]
	form := url.Values{"AccountSid": {cmp.Or(sub.SID, AccountSID)}, "ApiVersion": {"2010-04-01"}}
	for pair := range slices.Chunk(fields, 2) {
		form.Set(pair[0], pair[1])
	}
	return Callback{URL: address, Form: form, AuthToken: sub.AuthToken}
}

// Request returns the signed request, for a handler.
func (c Callback) Request(ctx context.Context) (*http.Request, error) {
	r, err := http.NewRequestWithContext(ctx, http.MethodPost, c.URL, strings.NewReader(c.Form.Encode()))
	if err != nil {
		return nil, fmt.Errorf("twiliotest: %w", err)
	}
	r.RequestURI = r.URL.RequestURI()
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	r.Header.Set("X-Twilio-Signature", c.signature())
	return r, nil
}

func (c Callback) signature() string {
	mac := hmac.New(sha1.New, []byte(cmp.Or(c.AuthToken, AuthToken)))
	mac.Write([]byte(c.URL))
	for _, field := range slices.Sorted(maps.Keys(c.Form)) {
		for _, value := range slices.Compact(slices.Sorted(slices.Values(c.Form[field]))) {
			mac.Write([]byte(field + value))
		}
	}
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// StatusError is a handler's answer to a callback other than 2xx.
type StatusError struct{ Status int }

func (e *StatusError) Error() string {
	return fmt.Sprintf("twiliotest: the webhook answered %d %s", e.Status, http.StatusText(e.Status))
}

// Deliver hands callbacks to a handler, in order and without a network. It
// stops at the first that is not accepted, with a *StatusError.
func Deliver(ctx context.Context, handler http.Handler, callbacks ...Callback) error {
	for _, callback := range callbacks {
		if _, err := callback.deliver(ctx, handler); err != nil {
			return err
		}
	}
	return nil
}

// deliver returns the body of the answer.
func (c Callback) deliver(ctx context.Context, handler http.Handler) (string, error) {
	if c.URL == "" {
		return "", nil
	}
	r, err := c.Request(ctx)
	if err != nil {
		return "", err
	}
	answer := httptest.NewRecorder()
	handler.ServeHTTP(answer, r)
	if answer.Code/100 != 2 {
		return "", &StatusError{Status: answer.Code}
	}
	return answer.Body.String(), nil
}

// webhook returns the address that an operator would enter in Twilio's console.
func (s *Server) webhook(name string) string {
	return strings.TrimRight(s.config.WebhookURL, "/") + "/" + name
}
