// Package stripe connects Tariffa to Stripe. A Client is a
// providers.PaymentProvider, and its Webhook method returns the handler for
// Stripe's events. It uses none of stripe-go's globals, so a host can use
// stripe-go for other things, with other keys.
package stripe

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strings"
	"time"
	"unicode"

	sdk "github.com/stripe/stripe-go/v76"
	"github.com/stripe/stripe-go/v76/client"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

const (
	defaultTimeout = 30 * time.Second
	pageSize       = 100
)

// Config sets up a Client. Only SecretKey is required.
type Config struct {
	// SecretKey is a secret or restricted API key.
	SecretKey string
	// Installation marks what this deployment creates, so that several can
	// share a Stripe account and ignore each other's events. It defaults to
	// "tariffa" and must never change once there are payments.
	Installation string
	// BaseURL replaces Stripe's address, for a stand-in or a proxy.
	BaseURL string
	// Transport makes the requests. The default is http.DefaultTransport.
	Transport http.RoundTripper
	// Timeout limits one HTTP request. The default is 30 seconds.
	Timeout time.Duration
	// NoRetryDelay drops the pause before stripe-go's two retries, for tests.
	NoRetryDelay bool
	// Logger defaults to slog.Default.
	Logger *slog.Logger
}

func (c Config) validate() error {
	switch {
	case c.SecretKey == "":
		return fault.Invalid("SecretKey", "is required")
	case strings.ContainsFunc(c.SecretKey, unicode.IsSpace):
		return fault.Invalid("SecretKey", "contains a space or a line break")
	case strings.HasPrefix(c.SecretKey, "pk_"):
		return fault.Invalid("SecretKey", "is a publishable key; use one that starts with sk_ or rk_")
	}
	return cmp.Or(check.WebURL("BaseURL", cmp.Or(c.BaseURL, sdk.APIURL)), check.OptionalID("Installation", c.Installation))
}

// Client calls Stripe's API. It is safe for concurrent use.
type Client struct {
	api          *client.API
	transport    *adapter.Transport
	installation adapter.Installation
	log          *slog.Logger
}

var _ interface {
	providers.PaymentProvider
	providers.PaymentPromotions
	providers.PaymentSubscriptions
	providers.SubscriptionCards
} = (*Client)(nil)

// New checks the configuration and returns a Client. It sends no request.
func New(config Config) (*Client, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	transport := &adapter.Transport{Provider: "stripe", Base: config.Transport}
	backend := sdk.GetBackendWithConfig(sdk.APIBackend, &sdk.BackendConfig{
		URL:             optional(config.BaseURL),
		HTTPClient:      &http.Client{Transport: transport, Timeout: cmp.Or(config.Timeout, defaultTimeout)},
		EnableTelemetry: new(false),
		// The SDK would print whole responses, with customers' details.
		LeveledLogger: &sdk.LeveledLogger{Level: sdk.LevelNull},
	})
	if retrying, ok := backend.(*sdk.BackendImplementation); ok {
		retrying.SetNetworkRetriesSleep(!config.NoRetryDelay)
	}
	return &Client{
		api:          client.New(config.SecretKey, &sdk.Backends{API: backend, Connect: backend, Uploads: backend}),
		transport:    transport,
		installation: adapter.Installation(cmp.Or(config.Installation, adapter.DefaultInstallation)),
		log:          cmp.Or(config.Logger, slog.Default()),
	}, nil
}

// Observe is for billing.New alone.
func (c *Client) Observe(_ seal.Own, r *telemetry.Recorder) { c.transport.Recorder.Store(r) }

// optional leaves an empty parameter out, since Stripe reads "" as "unset
// this" and refuses it where there is nothing to unset.
func optional(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func optionalTime(at time.Time) *int64 {
	if at.IsZero() {
		return nil
	}
	return new(at.Unix())
}

func instant(seconds int64) time.Time {
	if seconds == 0 {
		return time.Time{}
	}
	return time.Unix(seconds, 0).UTC()
}

// get reads the object with an ID, by one of the SDK's methods.
func get[Params, Object any](action, field, id string, method func(string, Params) (Object, error), params Params) (found Object, err error) {
	if err := check.ID(field, id); err != nil {
		return found, invalid(err)
	}
	found, err = method(id, params)
	return found, readFailure(action, err)
}

func listing(ctx context.Context) sdk.ListParams {
	return sdk.ListParams{Context: ctx, Limit: new(int64(pageSize))}
}

// all converts the objects on every page of one of the SDK's lists, which are newest first.
func all[From, To any](list *sdk.Iter, convert func(From) To) (converted []To, err error) {
	for list.Next() {
		if object, ok := list.Current().(From); ok {
			converted = append(converted, convert(object))
		}
	}
	return converted, list.Err()
}
