// Package square connects Tariffa to Square. A Client is a
// providers.PaymentProcessor, and its Webhook method returns the handler for
// Square's events. It has no portal, promotions or subscriptions, and saves a card
// only from a payment.
//
// It follows Square's API description, and has never run against Square itself.
package square

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
	"github.com/tariffa-go/tariffa/rating"
)

// The addresses of Square's API.
const (
	ProductionURL = "https://connect.squareup.com"
	SandboxURL    = "https://connect.squareupsandbox.com"
)

const (
	apiVersion     = "2025-08-20"
	defaultTimeout = 30 * time.Second
	maxAnswerBytes = 8 << 20
)

// Config sets up a Client. AccessToken and LocationID are required.
type Config struct {
	// AccessToken must read and write payments, orders and customers, and read disputes.
	AccessToken string
	// LocationID is the seller's location that takes the money, in its one currency.
	LocationID string
	// Currency is the location's. If it is set, accounts in another cannot choose Square.
	Currency rating.Currency
	// Installation marks what this deployment creates, so that several can share
	// a seller. It defaults to "tariffa" and must never change once there are payments.
	Installation string
	// BaseURL defaults to ProductionURL.
	BaseURL string
	// Transport makes the requests. The default is http.DefaultTransport.
	Transport http.RoundTripper
	// Timeout limits one HTTP request. The default is 30 seconds.
	Timeout time.Duration
	// Now defaults to time.Now. It decides when a payment link is over.
	Now func() time.Time
	// Logger defaults to slog.Default.
	Logger *slog.Logger
}

// Client calls Square's API, and repeats no request by itself. It is safe for concurrent use.
type Client struct {
	config       Config
	installation adapter.Installation
	http         *http.Client
	transport    *adapter.Transport
}

var _ interface {
	providers.PaymentProcessor
	providers.PaymentLimiter
} = (*Client)(nil)

// New checks the configuration and returns a Client. It sends no request.
func New(config Config) (*Client, error) {
	config.BaseURL = strings.TrimSuffix(cmp.Or(config.BaseURL, ProductionURL), "/")
	config.Logger = cmp.Or(config.Logger, slog.Default())
	if config.Now == nil {
		config.Now = time.Now
	}
	err := cmp.Or(adapter.CheckSecrets("AccessToken", []string{config.AccessToken}), check.ID("LocationID", config.LocationID),
		check.WebURL("BaseURL", config.BaseURL), check.OptionalID("Installation", config.Installation))
	if err != nil {
		return nil, err
	}
	if config.Currency != "" && !slices.Contains(currencies, config.Currency) {
		return nil, fault.Invalid("Currency", "must be one of %v", currencies)
	}
	transport := &adapter.Transport{Provider: "square", Base: config.Transport}
	return &Client{
		config:       config,
		transport:    transport,
		installation: adapter.Installation(cmp.Or(config.Installation, adapter.DefaultInstallation)),
		http: &http.Client{
			Transport: transport, Timeout: cmp.Or(config.Timeout, defaultTimeout),
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}, nil
}

// Observe is for billing.New alone.
func (c *Client) Observe(_ seal.Own, r *telemetry.Recorder) { c.transport.Recorder.Store(r) }

// key is the idempotency key for a kind of object and a tag, within Square's 45 characters.
func (c *Client) key(kind string, tag providers.PaymentTag) string {
	return fmt.Sprintf("%.45s", kind+"-"+c.installation.Digest(tag))
}

// send makes one request. A refusal comes back as a *refusal, beside its answer.
func (c *Client) send(ctx context.Context, method, path string, body []byte) (answer wire.Answer, err error) {
	request, err := http.NewRequestWithContext(ctx, method, c.config.BaseURL+"/v2/"+path, bytes.NewReader(body))
	if err != nil {
		return answer, unknown(err)
	}
	request.Header.Set("Authorization", "Bearer "+c.config.AccessToken)
	request.Header.Set("Square-Version", apiVersion)
	request.Header.Set("Content-Type", "application/json")
	response, err := c.http.Do(request)
	if err != nil {
		return answer, unknown(err)
	}
	defer response.Body.Close()
	err = json.NewDecoder(io.LimitReader(response.Body, maxAnswerBytes)).Decode(&answer)
	switch {
	case err == nil && len(answer.Errors) > 0:
		return answer, &refusal{method: method, path: request.URL.Path, status: response.StatusCode, reason: answer.Errors[0]}
	case err != nil || response.StatusCode != http.StatusOK:
		return wire.Answer{}, unknown(fmt.Errorf("%s %s: HTTP %d with an answer that is not Square's", method, request.URL.Path, response.StatusCode))
	}
	return answer, nil
}

// object is send for a request that must be answered with an object.
func (c *Client) object(ctx context.Context, method, path string, body []byte) (wire.Answer, error) {
	a, err := c.send(ctx, method, path, body)
	if err == nil && cmp.Or(a.Customer.ID, a.Link.ID, a.Order.ID, a.Payment.ID, a.Refund.ID, a.Card.ID) == "" {
		err = unknown(fmt.Errorf("%s /v2/%s: the answer is empty", method, path))
	}
	return a, err
}

func (c *Client) get(ctx context.Context, kind, id string) (wire.Answer, error) {
	return c.object(ctx, http.MethodGet, kind+"/"+url.PathEscape(id), nil)
}

func (c *Client) post(ctx context.Context, path string, request wire.Request) (wire.Answer, error) {
	return c.object(ctx, http.MethodPost, path, encode(request))
}

// remove deletes an object. One that is gone already is no error.
func (c *Client) remove(ctx context.Context, kind, id string) error {
	if _, err := c.send(ctx, http.MethodDelete, kind+"/"+url.PathEscape(id), nil); !missing(err) {
		return err
	}
	return nil
}

// list joins all the pages of a list. Only the lack of a cursor ends it, since a page may be short.
func (c *Client) list(ctx context.Context, kind string, query url.Values) (all wire.Answer, err error) {
	for {
		page, err := c.send(ctx, http.MethodGet, kind+"?"+query.Encode(), nil)
		if err != nil {
			return wire.Answer{}, indefinite(err)
		}
		all.Payments = append(all.Payments, page.Payments...)
		all.Disputes = append(all.Disputes, page.Disputes...)
		all.Cards = append(all.Cards, page.Cards...)
		all.Subscriptions = append(all.Subscriptions, page.Subscriptions...)
		if page.Cursor == "" {
			return all, nil
		}
		query.Set("cursor", page.Cursor)
	}
}

func encode[T wire.Request | wire.Customer | map[string]*string | *string](value T) []byte {
	text, _ := json.Marshal(value) // These types hold nothing that cannot be encoded.
	return text
}
