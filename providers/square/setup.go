package square

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

const (
	subjectToken   = "Square token"
	subjectWebhook = "Square webhook"
)

var _ providers.SetupChecker = (*Client)(nil)

// CheckSetup implements providers.SetupChecker: it checks the token with its location,
// the webhook subscription with its events and signature key, and the currency.
func (c *Client) CheckSetup(ctx context.Context, setup providers.Setup) []providers.Finding {
	var token providers.Finding
	switch err := c.seeLocation(ctx); refusalOf(err).status {
	case http.StatusUnauthorized:
		token = providers.Wrong(subjectToken, "Square does not accept it.", "Copy it again from Square's developer console. A sandbox's token needs the sandbox's base URL.")
	case http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound:
		token = providers.Wrong(subjectToken, "It cannot read the payments of the location.", "Name a location of the token's seller, and let the token read and write payments.")
	default:
		if err == nil {
			return []providers.Finding{providers.Right(subjectToken, "Square accepts it for the location."), c.checkWebhook(ctx, setup), c.checkCurrency(ctx)}
		}
		token = adapter.Unanswered("Square", subjectToken, refusalOf(err).status)
	}
	return []providers.Finding{token, providers.Skipped(subjectWebhook, "It needs a token that works.")}
}

// seeLocation fails unless the token is that of the location's seller.
func (c *Client) seeLocation(ctx context.Context) error {
	_, err := c.send(ctx, http.MethodGet, "payments?"+url.Values{"location_id": {c.config.LocationID}, "limit": {"1"}}.Encode(), nil)
	return err
}

func (c *Client) checkCurrency(ctx context.Context) providers.Finding {
	const subject = "Square currency"
	found, err := c.send(ctx, http.MethodGet, "locations/"+url.PathEscape(c.config.LocationID), nil)
	takes := "The location takes " + string(found.Location.Currency)
	switch {
	case err != nil:
		return providers.Skipped(subject, "The location could not be read, which needs MERCHANT_PROFILE_READ.")
	case c.PaymentLimits(found.Location.Currency).Unsupported:
		return providers.Wrong(subject, takes+", which is not the currency that is set.", "Name another location, or set this one's currency for Square.")
	}
	return providers.Right(subject, takes+".")
}

func (c *Client) checkWebhook(ctx context.Context, setup providers.Setup) providers.Finding {
	address := setup.WebhookURL
	if address == "" {
		return providers.Skipped(subjectWebhook, "Its public address is not known.")
	}
	found, err := c.subscriptionAt(ctx, address)
	lacking := slices.DeleteFunc(EventTypes(), func(event string) bool { return slices.Contains(found.EventTypes, event) })
	switch status := refusalOf(err).status; {
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return providers.Skipped(subjectWebhook, "The token may not read the application's subscriptions.")
	case err != nil:
		return adapter.Unanswered("Square", subjectWebhook, status)
	case found.ID == "":
		return providers.Wrong(subjectWebhook, "No enabled subscription has the address "+address+".",
			"Add or enable it in Square's developer console, with these events: "+strings.Join(lacking, ", ")+".")
	case len(lacking) > 0:
		return providers.Wrong(subjectWebhook, address+" does not get every event.", "Add these events to the subscription: "+strings.Join(lacking, ", ")+".")
	case len(setup.WebhookSecrets) > 0 && !slices.Contains(setup.WebhookSecrets, found.SignatureKey):
		return providers.Wrong(subjectWebhook, "Its events are signed with another key, and would be refused.", "Copy the subscription's signature key from Square's developer console.")
	}
	return providers.Right(subjectWebhook, address+" gets every event.")
}

// subscriptionAt returns the enabled subscription with an address, or the zero one.
func (c *Client) subscriptionAt(ctx context.Context, address string) (wire.Subscription, error) {
	all, err := c.list(ctx, "webhooks/subscriptions", url.Values{})
	i := slices.IndexFunc(all.Subscriptions, func(s wire.Subscription) bool { return s.Enabled && s.URL == address })
	if i < 0 {
		return wire.Subscription{}, err
	}
	// The list leaves out the signature key.
	whole, err := c.send(ctx, http.MethodGet, "webhooks/subscriptions/"+url.PathEscape(all.Subscriptions[i].ID), nil)
	return whole.Subscription, err
}
