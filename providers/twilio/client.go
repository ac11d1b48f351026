// Package twilio connects Tariffa to Twilio through twilio-go.
//
// A Client implements the carrier interfaces of package providers. Every call
// honours its context, and only requests that are safe to repeat are retried.
// Package twiliotest is a local stand-in for tests and demonstrations.
package twilio

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

// Config sets up a Client. It needs AccountSID, and AuthToken or APIKey.
type Config struct {
	AccountSID string
	// AuthToken checks webhooks and reads subaccounts, neither of which an API
	// key can. Without APIKey it makes every request.
	AuthToken string
	// APIKey makes the requests about the main account.
	APIKey APIKey
	// MessagingServiceSID names the Messaging Service in which numbers are
	// enrolled. A US number cannot text the US until it is in a registered one.
	MessagingServiceSID string

	// Subaccounts are searched in turn by MessageCost for a message that the
	// main account does not hold, and are included by Messages. For costs,
	// accounts named by their subaccount's SID need not be listed: see
	// Client.ForAccount.
	Subaccounts []string
	// Directory gives accounts subaccounts of their own, for their messages, numbers
	// and calls. An account that it does not know uses the main one.
	Directory Directory

	// WebhookURL is the public address at which the handler from
	// Client.Webhook is mounted, such as "https://example.com/webhooks/twilio".
	// Sending, numbers, caller IDs and webhooks need it; look-ups do not.
	WebhookURL string

	// Dialer is needed for calls, which come from and go to users' dialers.
	Dialer DialerConfig

	// BaseURL replaces the address of the REST, Messaging and Pricing APIs.
	BaseURL string
	// Transport makes the requests. The default is http.DefaultTransport.
	Transport http.RoundTripper
	// Timeout limits one HTTP request. The default is 30 seconds.
	Timeout time.Duration
	// Attempts is how often a request that is safe to repeat is tried, from
	// 1 to 10. The default is 3.
	Attempts int
	// RetryWait is the longest pause before the second attempt, and doubles
	// for each later one. The default is 500 ms.
	RetryWait time.Duration

	// Logger is told of refused and failed webhooks. The default is slog.Default.
	Logger *slog.Logger
	// Now is the clock. The default is time.Now.
	Now func() time.Time
}

// APIKey is a key from Twilio's console. Give both fields or neither.
type APIKey struct{ SID, Secret string }

// Client is a Twilio account. It is safe for concurrent use.
type Client struct {
	config    Config
	transport *adapter.Transport
	base      *url.URL // nil for Twilio's own hosts
	login     APIKey   // the user name and password of requests
	// owner is the account whose own subaccount this is, or empty for the main account.
	owner string
}

var _ interface {
	providers.Carrier
	providers.CallCarrier
	providers.CallerIDVerifier
	providers.CarrierPriceSource
	providers.SenderRegistrar
} = (*Client)(nil)

// New checks the configuration. It makes no request.
func New(config Config) (*Client, error) {
	config.Subaccounts = slices.Clone(config.Subaccounts)
	config.Logger = cmp.Or(config.Logger, slog.Default())
	if config.Now == nil {
		config.Now = time.Now
	}
	base, baseErr := parseRoot("BaseURL", config.BaseURL)
	_, webhooksErr := parseRoot("WebhookURL", config.WebhookURL)
	err := cmp.Or(
		check.Default("Timeout", &config.Timeout, 30*time.Second),
		check.DefaultBetween("RetryWait", &config.RetryWait, 500*time.Millisecond, 0, time.Hour),
		check.DefaultBetween("Attempts", &config.Attempts, 3, 1, 10),
		config.validate(), baseErr, webhooksErr,
	)
	if err != nil {
		return nil, fmt.Errorf("twilio: %w", err)
	}
	config.WebhookURL = strings.TrimRight(config.WebhookURL, "/")
	login := cmp.Or(config.APIKey, APIKey{SID: config.AccountSID, Secret: config.AuthToken})
	return &Client{config: config, transport: &adapter.Transport{Provider: "twilio", Base: config.Transport}, base: base, login: login}, nil
}

// Observe is for billing.New alone.
func (c *Client) Observe(_ seal.Own, r *telemetry.Recorder) { c.transport.Recorder.Store(r) }

func (c Config) validate() error {
	err := cmp.Or(checkAccount("AccountSID", c.AccountSID), checkService(c.MessagingServiceSID), fault.InField("Dialer", c.Dialer.validate()))
	keyed := c.APIKey != APIKey{}
	if keyed {
		err = cmp.Or(err, checkToken("APIKey.SID", c.APIKey.SID), checkToken("APIKey.Secret", c.APIKey.Secret))
	}
	if !keyed || c.AuthToken != "" || len(c.Subaccounts) > 0 {
		err = cmp.Or(err, checkToken("AuthToken", c.AuthToken))
	}
	for i, sid := range c.Subaccounts {
		err = cmp.Or(err, checkAccount(fmt.Sprintf("Subaccounts[%d]", i), sid))
	}
	return err
}

// checkAccount refuses a key's SID, which Twilio takes as a user name but in no path.
func checkAccount(field, sid string) error {
	if strings.HasPrefix(sid, "SK") {
		return fault.Invalid(field, "is an API key's SID, and must be the account's, which starts with AC")
	}
	return checkToken(field, sid)
}

func checkService(sid string) error {
	if sid != "" && (!strings.HasPrefix(sid, "MG") || !alphanumeric.MatchString(sid)) {
		return fault.Invalid("MessagingServiceSID", "must be MG and at most 62 letters and digits")
	}
	return nil
}

var alphanumeric = regexp.MustCompile(`^[A-Za-z0-9]{1,64}$`)

// checkToken accepts a SID or a secret. twilio-go refuses other characters in
// credentials, and puts SIDs into paths without escaping them.
func checkToken(field, token string) error {
	switch {
	case token == "":
		return fault.Invalid(field, "is required")
	case !alphanumeric.MatchString(token):
		return fault.Invalid(field, "must be at most 64 letters and digits")
	}
	return nil
}

// parseRoot reads an address to which paths are added. It returns nil for none.
func parseRoot(field, address string) (*url.URL, error) {
	if address == "" {
		return nil, nil
	}
	root, err := url.Parse(strings.TrimRight(address, "/"))
	if err != nil || root.Hostname() == "" || check.WebURL(field, address) != nil {
		return nil, fault.Invalid(field, "must be an absolute http or https URL")
	}
	if root.User != nil || strings.ContainsAny(address, "?#") {
		return nil, fault.Invalid(field, "must have no credentials, query or fragment")
	}
	return root, nil
}
