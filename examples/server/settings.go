package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/smtp"
	"github.com/tariffa-go/tariffa/providers/square"
	"github.com/tariffa-go/tariffa/providers/stripe"
	"github.com/tariffa-go/tariffa/providers/twilio"
	"github.com/tariffa-go/tariffa/rating"
)

// minSecret is the least length of a secret that the operator makes up.
const minSecret = 32

// settings are what a deployment takes from the environment.
type settings struct {
	database, url  string
	billing        billing.Config
	invoiceUsageAt decimal.Decimal
	sessions       sessions
	stripe         *stripe.Client
	stripeSecrets  []string
	square         *square.Client // nil unless it is offered beside Stripe
	squareKeys     []string
	twilio         *twilio.Client
	mailer         *smtp.Mailer
}

// readSettings reports every variable that is missing or wrong. It quotes no secret.
func readSettings(log *slog.Logger) (settings, error) {
	var env environment
	s := settings{
		database: required(&env, "TARIFFA_DATABASE", "a postgres:// URL, or the path of a SQLite file", databaseAddress),
		url:      required(&env, "TARIFFA_PUBLIC_URL", "where browsers and providers reach this server, such as https://billing.example.com", publicURL),
	}
	s.sessions = sessions{
		secret:     required(&env, "TARIFFA_SESSION_SECRET", "32 or more random characters, which sign the sessions", secret),
		staff:      required(&env, "TARIFFA_STAFF_EMAILS", "the addresses that sign in as staff, with commas between", emailList),
		staffToken: optional(&env, "TARIFFA_STAFF_TOKEN", secret),
		secure:     strings.HasPrefix(s.url, "https:"),
	}
	s.billing.Invoices.Issuer.Name = required(&env, "TARIFFA_COMPANY", "your name on pages, invoices and mail", text)
	s.billing.Invoices.Issuer.Address.Line1 = optional(&env, "TARIFFA_COMPANY_ADDRESS", text)
	s.billing.Overage.BillBeforeClosing = true
	s.billing.Currency = optional(&env, "TARIFFA_CURRENCY", rating.ParseCurrency)
	s.invoiceUsageAt = optional(&env, "TARIFFA_INVOICE_USAGE_AT", rating.ParseAmount)
	s.billing.Zone = optional(&env, "TARIFFA_ZONE", period.LoadZone)
	s.billing.Numbers.SharedNumber = optional(&env, "TARIFFA_SHARED_NUMBER", text)

	s.stripeSecrets = required(&env, "STRIPE_WEBHOOK_SECRET", "the signing secret of the endpoint /webhooks/stripe", list)
	s.stripe = adapter(&env, "STRIPE_", stripe.New, stripe.Config{
		SecretKey: required(&env, "STRIPE_SECRET_KEY", "a secret or restricted API key", text),
		BaseURL:   optional(&env, "STRIPE_BASE_URL", text),
		Logger:    log,
	})
	s.square, s.squareKeys = readSquare(&env, log)
	carrier := twilio.Config{
		AccountSID:          required(&env, "TWILIO_ACCOUNT_SID", "the account that sends messages and connects calls", text),
		AuthToken:           required(&env, "TWILIO_AUTH_TOKEN", "that account's auth token", text),
		MessagingServiceSID: optional(&env, "TWILIO_MESSAGING_SERVICE_SID", text),
		Dialer: twilio.DialerConfig{
			APIKeySID:      optional(&env, "TWILIO_API_KEY_SID", text),
			APIKeySecret:   optional(&env, "TWILIO_API_KEY_SECRET", text),
			ApplicationSID: optional(&env, "TWILIO_APPLICATION_SID", text),
		},
		BaseURL: optional(&env, "TWILIO_BASE_URL", text),
		Logger:  log,
	}
	if s.url != "" {
		carrier.WebhookURL = s.url + "/webhooks/twilio"
	}
	s.twilio = adapter(&env, "TWILIO_", twilio.New, carrier)
	s.mailer = adapter(&env, "SMTP_", smtp.New, smtp.Config{
		Host:     required(&env, "SMTP_HOST", "the server that takes notices and sign-in links", text),
		From:     required(&env, "SMTP_FROM", "their sender, such as billing@example.com", text),
		Port:     optional(&env, "SMTP_PORT", strconv.Atoi),
		Security: smtp.Security(optional(&env, "SMTP_SECURITY", text)),
		Username: optional(&env, "SMTP_USERNAME", text),
		Password: os.Getenv("SMTP_PASSWORD"), // untrimmed: a space may be part of it
	})
	if len(env.problems) > 0 {
		return s, fmt.Errorf("the environment is not set up:\n  %s\nSee docs/server.md, or look around first with -demo", strings.Join(env.problems, "\n  "))
	}
	return s, nil
}

// environment collects what is wrong with the variables that were read.
type environment struct{ problems []string }

func (e *environment) report(name string, problem error) {
	e.problems = append(e.problems, fmt.Sprintf("%s: %v", name, problem))
}

func optional[T any](env *environment, name string, parse func(string) (T, error)) (value T) {
	given := strings.TrimSpace(os.Getenv(name))
	if given == "" {
		return value
	}
	parsed, err := parse(given)
	if err != nil {
		env.report(name, err)
		return value
	}
	return parsed
}

func required[T any](env *environment, name, meaning string, parse func(string) (T, error)) T {
	if strings.TrimSpace(os.Getenv(name)) == "" {
		env.report(name, errors.New("missing; "+meaning))
	}
	return optional(env, name, parse)
}

// adapter has a provider's package check its own settings, unless one of them is
// reported already.
func adapter[Config, Client any](env *environment, prefix string, build func(Config) (Client, error), config Config) Client {
	client, err := build(config)
	if err != nil && !slices.ContainsFunc(env.problems, func(problem string) bool { return strings.HasPrefix(problem, prefix) }) {
		env.report(prefix+"*", err)
	}
	return client
}

func text(given string) (string, error) { return given, nil }

func secret(given string) (string, error) {
	if len(given) < minSecret {
		return "", fmt.Errorf("must have at least %d characters; `openssl rand -hex 32` makes one", minSecret)
	}
	return given, nil
}

func list(given string) ([]string, error) {
	items := strings.Fields(strings.ReplaceAll(given, ",", " "))
	if len(items) == 0 {
		return nil, errors.New("lists nothing")
	}
	return items, nil
}

func emailList(given string) ([]string, error) {
	addresses, err := list(given)
	for i := 0; err == nil && i < len(addresses); i++ {
		addresses[i], err = emailAddress(addresses[i])
	}
	return addresses, err
}

func isPostgres(address string) bool {
	return strings.HasPrefix(address, "postgres://") || strings.HasPrefix(address, "postgresql://")
}

// databaseAddress keeps what is meant for a server from becoming a file's name.
func databaseAddress(given string) (string, error) {
	if !isPostgres(given) && (strings.Contains(given, "://") || strings.Contains(given, "=")) {
		return "", errors.New("must be a postgres:// URL, or the path of a SQLite file")
	}
	return given, nil
}

// publicURL allows plain HTTP only where a session cannot be overheard.
func publicURL(given string) (string, error) {
	given = strings.ToLower(strings.TrimSuffix(given, "/"))
	address, err := url.Parse(given)
	if err != nil || address.Hostname() == "" || given != address.Scheme+"://"+address.Host {
		return "", errors.New("must be a scheme and a host with no path, such as https://billing.example.com")
	}
	local := address.Hostname() == "localhost" || net.ParseIP(address.Hostname()).IsLoopback()
	if address.Scheme != "https" && (address.Scheme != "http" || !local) {
		return "", errors.New("must start with https://, unless it is on loopback")
	}
	return given, nil
}

// squareName is stored with accounts and payments, so it must never change.
const squareName providers.ProcessorName = "square"

const squarePath = "/webhooks/square"

// readSquare wants all of Square's variables once any is set.
func readSquare(env *environment, log *slog.Logger) (_ *square.Client, signatureKeys []string) {
	const token, location, key = "SQUARE_ACCESS_TOKEN", "SQUARE_LOCATION_ID", "SQUARE_WEBHOOK_SIGNATURE_KEY"
	if cmp.Or(optional(env, token, text), optional(env, location, text), optional(env, key, text)) == "" {
		return nil, nil
	}
	signatureKeys = required(env, key, "the signature key of the subscription at "+squarePath, list)
	return adapter(env, "SQUARE_", square.New, square.Config{
		AccessToken: required(env, token, "the application's access token", text),
		LocationID:  required(env, location, "the location that takes the money", text),
		Currency:    optional(env, "SQUARE_CURRENCY", rating.ParseCurrency),
		BaseURL:     optional(env, "SQUARE_BASE_URL", text),
		Logger:      log,
	}), signatureKeys
}
