package stripe

import (
	"context"
	"net/http"
	"slices"
	"strings"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

const (
	subjectKey     = "Stripe key"
	subjectWebhook = "Stripe webhook"
)

var _ providers.SetupChecker = (*Client)(nil)

// CheckSetup implements providers.SetupChecker: it checks the key, and the webhook
// endpoint with its events. Reading cannot show what a restricted key may write.
func (c *Client) CheckSetup(ctx context.Context, setup providers.Setup) []providers.Finding {
	key := c.checkKey(ctx)
	if key.Verdict != providers.VerdictOK {
		return []providers.Finding{key, providers.Skipped(subjectWebhook, "It needs a key that works.")}
	}
	return []providers.Finding{key, c.checkWebhook(ctx, setup.WebhookURL)}
}

func (c *Client) checkKey(ctx context.Context) providers.Finding {
	err := c.api.Customers.List(&sdk.CustomerListParams{ListParams: sdk.ListParams{Context: ctx, Limit: new(int64(1))}}).Err()
	switch status := refusalOf(err).HTTPStatusCode; {
	case status == http.StatusUnauthorized:
		return providers.Wrong(subjectKey, "Stripe does not know the key, or it has expired.", "Create a secret or restricted key in Stripe's dashboard, and use that.")
	case status == http.StatusForbidden:
		return providers.Wrong(subjectKey, "The key may not read customers.", "Give the restricted key the permissions that the guide to going live lists.")
	case err != nil:
		return adapter.Unanswered("Stripe", subjectKey, status)
	case strings.Contains(c.api.Customers.Key, "_test_"):
		return providers.Right(subjectKey, "Stripe accepts it. It is a sandbox's, so no real money moves.")
	}
	return providers.Right(subjectKey, "Stripe accepts it.")
}

func (c *Client) checkWebhook(ctx context.Context, address string) providers.Finding {
	if address == "" {
		return providers.Skipped(subjectWebhook, "Its public address is not known.")
	}
	var endpoints []*sdk.WebhookEndpoint
	listed := c.api.WebhookEndpoints.List(&sdk.WebhookEndpointListParams{ListParams: listing(ctx)})
	for listed.Next() {
		// One with an application gets the events of connected accounts, which are ignored.
		if endpoint := listed.WebhookEndpoint(); endpoint.URL == address && endpoint.Status == "enabled" && endpoint.Application == "" {
			endpoints = append(endpoints, endpoint)
		}
	}
	switch status := refusalOf(listed.Err()).HTTPStatusCode; {
	case status == http.StatusForbidden:
		return providers.Skipped(subjectWebhook, "The key may not read Webhook Endpoints.")
	case listed.Err() != nil:
		return adapter.Unanswered("Stripe", subjectWebhook, status)
	case len(endpoints) == 0:
		return providers.Wrong(subjectWebhook, "No enabled endpoint has the address "+address+".",
			"Add or enable it in Stripe's dashboard, with these events: "+strings.Join(EventTypes(), ", ")+".")
	}
	return checkEndpoints(address, endpoints)
}

// checkEndpoints takes them together, as an address has two while one replaces the other.
func checkEndpoints(address string, endpoints []*sdk.WebhookEndpoint) providers.Finding {
	lacking := EventTypes()
	for _, endpoint := range endpoints {
		// Versions begin with their date. An endpoint without one follows the account's.
		if endpoint.APIVersion != "" && endpoint.APIVersion < sdk.APIVersion {
			return providers.Wrong(subjectWebhook, address+" gets events of API version "+endpoint.APIVersion+".",
				"Replace the endpoint by one of version "+sdk.APIVersion+" or later.")
		}
		lacking = slices.DeleteFunc(lacking, func(event string) bool {
			return slices.Contains(endpoint.EnabledEvents, event) || slices.Contains(endpoint.EnabledEvents, "*")
		})
	}
	if len(lacking) > 0 {
		return providers.Wrong(subjectWebhook, address+" does not get every event.", "Add these events to the endpoint: "+strings.Join(lacking, ", ")+".")
	}
	return providers.Right(subjectWebhook, address+" gets every event.")
}
