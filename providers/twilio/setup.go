package twilio

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

var _ providers.SetupChecker = (*Client)(nil)

// badCredentials is Twilio's code for a login that it does not know.
const badCredentials = "20003"

// CheckSetup implements providers.SetupChecker: it checks each of the main account's
// credentials, the Messaging Service, and those of each subaccount. Webhooks need no check, as the adapter sets them.
func (c *Client) CheckSetup(ctx context.Context, _ providers.Setup) []providers.Finding {
	findings := c.checkAccount(ctx, "Twilio")
	if c.config.Directory == nil {
		return findings
	}
	const mend = "Mend the host's twilio.Directory."
	subs, err := c.config.Directory.All(ctx)
	if err != nil {
		return append(findings, providers.Wrong("Twilio subaccounts", "They cannot be listed.", mend))
	}
	for _, sub := range subs {
		name := fmt.Sprintf("Twilio subaccount of %q:", sub.Account)
		if own, err := c.enter(sub); err != nil {
			findings = append(findings, providers.Wrong(name+" entry", "A field is missing or malformed.", mend))
		} else {
			findings = append(findings, own.checkAccount(ctx, name)...)
		}
	}
	return findings
}

func (c *Client) checkAccount(ctx context.Context, name string) (findings []providers.Finding) {
	for _, login := range []struct {
		subject string
		APIKey
	}{
		{" auth token", APIKey{c.config.AccountSID, c.config.AuthToken}},
		{" API key", c.config.APIKey},
		{" dialer key", APIKey{c.config.Dialer.APIKeySID, c.config.Dialer.APIKeySecret}},
	} {
		if login.Secret != "" {
			findings = append(findings, c.checkLogin(ctx, name+login.subject, login.APIKey))
		}
	}
	return append(findings, c.checkService(ctx, name+" Messaging Service"))
}

func (c *Client) checkLogin(ctx context.Context, subject string, login APIKey) providers.Finding {
	as := *c
	as.login = login
	_, err := request(ctx, &as, repeatable, func(s *api.ApiService) (*api.ListIncomingPhoneNumberResponse, error) {
		return s.PageIncomingPhoneNumber(&api.ListIncomingPhoneNumberParams{PageSize: new(1)}, "", "")
	})
	switch {
	case err == nil:
		return providers.Right(subject, "Twilio accepts it.")
	case failureOf(err).Code == strconv.Itoa(testCredentials):
		return providers.Wrong(subject, "These are test credentials, which can read nothing.", "Use the account's live credentials, or a subaccount's.")
	case failureOf(err).Code == badCredentials:
		return providers.Wrong(subject, "Twilio does not accept it for this account.", "Copy it and the account's SID again from Twilio's console.")
	}
	return unanswered(subject, err)
}

func (c *Client) checkService(ctx context.Context, subject string) providers.Finding {
	if c.config.MessagingServiceSID == "" {
		return providers.Skipped(subject, "None is named. A US local number needs one to text the US.")
	}
	switch service, err := c.MessagingService(ctx); {
	case failureOf(err).Code == badCredentials || failureOf(err).Code == strconv.Itoa(testCredentials):
		return providers.Skipped(subject, "It needs credentials that work.")
	case errors.Is(err, providers.ErrCarrierNotFound):
		return providers.Wrong(subject, "The account has no such service.", "Copy its SID again from Twilio's console.")
	case err != nil:
		return unanswered(subject, err)
	case !service.Registered:
		return providers.Wrong(subject, "It has no A2P 10DLC campaign, so its US numbers cannot text the US.", "Register a brand and a campaign for it in Twilio's console.")
	case !service.DefersToNumbers:
		return providers.Wrong(subject, "It keeps inbound messages from the webhooks of its numbers.", "Set its integration to defer to the sender's webhook.")
	}
	return providers.Right(subject, "It has a campaign, and defers to the webhooks of its numbers.")
}

// unanswered leaves out Twilio's message, which can quote the request.
func unanswered(subject string, err error) providers.Finding {
	if code := failureOf(err).Code; code != "" {
		return providers.Wrong(subject, "Twilio answered with error "+code+".", "Look the code up in Twilio's list of errors, and try again.")
	}
	return adapter.Unanswered("Twilio", subject, 0)
}
