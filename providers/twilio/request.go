package twilio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/twilio/twilio-go/client"
	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/providers"
)

// maxResponse is well above a page of a thousand of the longest messages.
const maxResponse = 32 << 20

// policy says when a request may be made again.
type policy int

const (
	repeatable policy = iota // doing it twice is the same as doing it once
	creating                 // Twilio has no idempotency keys: repeat only what certainly did nothing
	counted                  // repeatable, but the caller has a budget of requests and retries by itself
)

// request makes one call of twilio-go under a context and a policy, and turns
// its failure into a *providers.CarrierError.
func request[T any](ctx context.Context, c *Client, p policy, call func(*api.ApiService) (T, error)) (T, error) {
	var none T
	for n := 1; ; n++ {
		if err := ctx.Err(); err != nil {
			return none, &providers.CarrierError{Kind: providers.ErrCarrierUnavailable, Cause: err}
		}
		try := c.newAttempt(ctx)
		// NewApiServiceWithClient would let environment variables choose the host.
		result, err := call(api.NewApiService(&client.RequestHandler{Client: try}))
		if err == nil {
			return result, nil
		}
		failure, again := try.classify(err, p)
		if !again || p == counted || n == c.config.Attempts {
			return none, failure
		}
		pause(ctx, c.config.RetryWait<<(n-1))
	}
}

// converter turns one of twilio-go's records into Tariffa's.
type converter[From, To any] func(*reader, *From) To

// of fails for a record that makes no sense.
func (convert converter[From, To]) of(record *From, p policy) (none To, err error) {
	var r reader
	switch result := convert(&r, record); {
	case r.err == nil:
		return result, nil
	case p == creating:
		return none, unconfirmed(r.err)
	}
	return none, unreadable(r.err)
}

// requestAs is request for an answer that is converted.
func requestAs[From, To any](ctx context.Context, c *Client, p policy, convert converter[From, To], call func(*api.ApiService) (*From, error)) (none To, err error) {
	record, err := request(ctx, c, p, call)
	if err != nil {
		return none, err
	}
	return convert.of(record, p)
}

// remove makes a deletion, for which a record that is already gone is success.
func remove(ctx context.Context, c *Client, call func(*api.ApiService) error) error {
	_, err := request(ctx, c, repeatable, func(s *api.ApiService) (struct{}, error) { return struct{}{}, call(s) })
	if errors.Is(err, providers.ErrCarrierNotFound) {
		return nil
	}
	return err
}

// pause waits from half of longest to all of it, so that callers who failed
// together do not come back together.
func pause(ctx context.Context, longest time.Duration) {
	select {
	case <-time.After(longest - rand.N(longest/2+1)):
	case <-ctx.Done():
	}
}

// attempt is twilio-go's client for a single HTTP request. It adds the context
// and base URL that twilio-go lacks, and notes how far the request got.
type attempt struct {
	*client.Client
	ctx   context.Context
	owner *Client

	dialing, connected atomic.Bool
	status             int // zero until a response arrives
}

func (c *Client) newAttempt(ctx context.Context) *attempt {
	a := &attempt{ctx: ctx, owner: c}
	a.Client = &client.Client{
		Credentials: client.NewCredentials(c.login.SID, c.login.Secret),
		HTTPClient:  &http.Client{Transport: a},
	}
	a.SetAccountSid(c.config.AccountSID)
	return a
}

// SendRequest implements client.BaseClient.
func (a *attempt) SendRequest(method, address string, data url.Values, headers map[string]any, body ...byte) (*http.Response, error) {
	target, err := url.Parse(address)
	if err != nil {
		return nil, err
	}
	if base := a.owner.base; base != nil {
		target.Scheme, target.Host, target.Path = base.Scheme, base.Host, base.Path+target.Path
	}
	if method == http.MethodGet {
		// twilio-go's own encoding drops a dot and the digits after it.
		target.RawQuery, data = data.Encode(), nil
	}
	return a.Client.SendRequest(method, target.String(), data, headers, body...)
}

// RoundTrip reads the whole response, because twilio-go never closes the body
// of an error.
func (a *attempt) RoundTrip(r *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithTimeout(a.ctx, a.owner.config.Timeout)
	defer cancel()
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { a.dialing.Store(true) },
		GotConn: func(httptrace.GotConnInfo) { a.connected.Store(true) },
	})
	response, err := a.owner.transport.RoundTrip(r.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	a.status = response.StatusCode
	if a.status/100 == 3 {
		return nil, fmt.Errorf("unexpected redirect (HTTP %d)", a.status)
	}
	body, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, maxResponse))
	if err != nil {
		return nil, err
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	return response, nil
}
