package stripe

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stripe/stripe-go/v76/webhook"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

// WebhookConfig sets up the handler for Stripe's events.
type WebhookConfig struct {
	// Secrets holds the endpoint's signing secret, and during a rotation the
	// previous one too. At least one is required.
	Secrets []string
	// MaxBytes is the largest body accepted. It defaults to 1 MiB.
	MaxBytes int64
	// Tolerance is how far a signature's time may lie before or after ours. It
	// defaults to five minutes.
	Tolerance time.Duration
	// Now defaults to time.Now.
	Now func() time.Time
}

// Webhook returns the handler to mount at the endpoint's address. It answers
// 200 once the receiver has the event, or if the event is not ours, and 5xx if
// Stripe should send it again.
func (c *Client) Webhook(receiver providers.PaymentReceiver, config WebhookConfig) (http.Handler, error) {
	if receiver == nil {
		return nil, fault.Invalid("receiver", "is required")
	}
	if config.MaxBytes < 0 {
		return nil, fault.Invalid("MaxBytes", "must not be negative")
	}
	if err := cmp.Or(check.Default("Tolerance", &config.Tolerance, webhook.DefaultTolerance), adapter.CheckSecrets("Secrets", config.Secrets)); err != nil {
		return nil, err
	}
	config.Secrets = slices.Clone(config.Secrets)
	if config.Now == nil {
		config.Now = time.Now
	}
	return &adapter.Webhook{Provider: "Stripe", Log: c.log, MaxBytes: config.MaxBytes, Verify: config.verify, Read: c.readEvent, Receiver: receiver}, nil
}

// verify checks the time itself: the SDK reads the system's clock, and lets
// any time in the future pass.
func (c WebhookConfig) verify(headers http.Header, body []byte) error {
	header := headers.Get("Stripe-Signature")
	signed := slices.ContainsFunc(c.Secrets, func(secret string) bool {
		return webhook.ValidatePayloadIgnoringTolerance(body, header, secret) == nil
	})
	if !signed {
		return errors.New("the Stripe-Signature header is missing or matches no signing secret")
	}
	if c.Now().Sub(signedAt(header)).Abs() > c.Tolerance {
		return fmt.Errorf("the signature's time is more than %s from this server's", c.Tolerance)
	}
	return nil
}

// signedAt returns the last time in a valid header, the one that the SDK verified.
func signedAt(header string) time.Time {
	var at time.Time
	for pair := range strings.SplitSeq(header, ",") {
		if text, ok := strings.CutPrefix(pair, "t="); ok {
			seconds, _ := strconv.ParseInt(text, 10, 64)
			at = instant(seconds)
		}
	}
	return at
}
