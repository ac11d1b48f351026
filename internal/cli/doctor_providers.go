package cli

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/square"
	"github.com/tariffa-go/tariffa/providers/stripe"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/rating"
)

func (p Process) checkProviders(ctx context.Context) []providers.Finding {
	site, finding := p.publicURL()
	return slices.Concat([]providers.Finding{finding}, p.checkStripe(ctx, site), p.checkSquare(ctx, site), p.checkTwilio(ctx))
}

func webhookAt(site, provider string) providers.Setup {
	if site == "" {
		return providers.Setup{}
	}
	return providers.Setup{WebhookURL: site + "/webhooks/" + provider}
}

// publicURL returns the scheme and host at which providers reach the server, if known.
func (p Process) publicURL() (string, providers.Finding) {
	const subject = "Public address"
	given := strings.ToLower(strings.TrimSuffix(p.variable("TARIFFA_PUBLIC_URL"), "/"))
	if given == "" {
		return "", notSet(subject, "TARIFFA_PUBLIC_URL")
	}
	address, err := url.Parse(given)
	if err != nil || address.Hostname() == "" || given != "https://"+address.Host && given != "http://"+address.Host {
		return "", providers.Wrong(subject, "It is not a scheme and a host alone.", "Set TARIFFA_PUBLIC_URL to an address such as https://billing.example.com.")
	}
	return given, providers.Right(subject, "Webhooks are expected under "+given+"/webhooks/.")
}

func notSet(subject, variable string) providers.Finding {
	return providers.Skipped(subject, variable+" is not set.")
}

// anySet tells a provider that is half configured from one that is not used.
func (p Process) anySet(variables ...string) bool {
	return slices.ContainsFunc(variables, func(name string) bool { return p.variable(name) != "" })
}

// checkAdapter asks an adapter, unless it refused its settings. Such a refusal quotes none of them.
func checkAdapter(ctx context.Context, name string, adapter providers.SetupChecker, refusal error, setup providers.Setup) []providers.Finding {
	if refusal != nil {
		return []providers.Finding{providers.Wrong(name+" settings", refusal.Error()+".", "Correct the variables that start with "+strings.ToUpper(name)+"_.")}
	}
	return adapter.CheckSetup(ctx, setup)
}

func (p Process) checkStripe(ctx context.Context, site string) []providers.Finding {
	if !p.anySet("STRIPE_SECRET_KEY", "STRIPE_WEBHOOK_SECRET") {
		return []providers.Finding{notSet("Stripe", "STRIPE_SECRET_KEY")}
	}
	client, err := stripe.New(stripe.Config{SecretKey: p.variable("STRIPE_SECRET_KEY"), BaseURL: p.variable("STRIPE_BASE_URL")})
	return append(checkAdapter(ctx, "Stripe", client, err, webhookAt(site, "stripe")), p.checkStripeSecrets())
}

// checkStripeSecrets can judge only their form: Stripe's API never shows them again.
func (p Process) checkStripeSecrets() providers.Finding {
	const subject = "Stripe signing secret"
	secrets := p.list("STRIPE_WEBHOOK_SECRET")
	if len(secrets) == 0 || slices.ContainsFunc(secrets, func(secret string) bool { return !strings.HasPrefix(secret, "whsec_") }) {
		return providers.Wrong(subject, "It is missing, or does not start with whsec_.", "Set STRIPE_WEBHOOK_SECRET to the endpoint's signing secret, from Stripe's dashboard.")
	}
	return providers.Right(subject, "It has the right form. Only an event can show that it is the endpoint's.")
}

func (p Process) checkSquare(ctx context.Context, site string) []providers.Finding {
	if !p.anySet("SQUARE_ACCESS_TOKEN", "SQUARE_LOCATION_ID", "SQUARE_WEBHOOK_SIGNATURE_KEY") {
		return []providers.Finding{notSet("Square", "SQUARE_ACCESS_TOKEN")}
	}
	client, err := square.New(square.Config{
		AccessToken: p.variable("SQUARE_ACCESS_TOKEN"), LocationID: p.variable("SQUARE_LOCATION_ID"), BaseURL: p.variable("SQUARE_BASE_URL"),
		Currency: rating.Currency(strings.ToUpper(cmp.Or(p.variable("SQUARE_CURRENCY"), p.variable("TARIFFA_CURRENCY"), "USD"))),
	})
	setup := webhookAt(site, "square")
	if setup.WebhookSecrets = p.list("SQUARE_WEBHOOK_SIGNATURE_KEY"); len(setup.WebhookSecrets) == 0 {
		err = cmp.Or(err, errors.New("SQUARE_WEBHOOK_SIGNATURE_KEY is not set"))
	}
	return checkAdapter(ctx, "Square", client, err, setup)
}

func (p Process) checkTwilio(ctx context.Context) []providers.Finding {
	if !p.anySet("TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN") {
		return []providers.Finding{notSet("Twilio", "TWILIO_ACCOUNT_SID")}
	}
	client, err := twilio.New(twilio.Config{
		AccountSID: p.variable("TWILIO_ACCOUNT_SID"), AuthToken: p.variable("TWILIO_AUTH_TOKEN"),
		MessagingServiceSID: p.variable("TWILIO_MESSAGING_SERVICE_SID"), BaseURL: cmp.Or(p.variable("TWILIO_BASE_URL"), p.TwilioURL),
		Dialer: twilio.DialerConfig{
			APIKeySID: p.variable("TWILIO_API_KEY_SID"), APIKeySecret: p.variable("TWILIO_API_KEY_SECRET"), ApplicationSID: p.variable("TWILIO_APPLICATION_SID"),
		},
	})
	return checkAdapter(ctx, "Twilio", client, err, providers.Setup{})
}
