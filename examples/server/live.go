package main

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/square"
	"github.com/tariffa-go/tariffa/providers/stripe"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/storage/postgres"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

// runLive serves with the database and the providers that the environment names.
func runLive(ctx context.Context, addr string, log *slog.Logger) (err error) {
	given, err := readSettings(log)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }()
	store, err := openStore(ctx, given.database)
	if err != nil {
		return fmt.Errorf("TARIFFA_DATABASE: %w", err)
	}
	defer func() { err = errors.Join(err, store.Close()) }()

	// Prices, tax, limits and all other business settings go into this Config.
	config := given.billing
	config.Logger, config.Payments, config.Carrier = log, given.stripe, given.twilio
	if given.square != nil {
		config.Processors = map[providers.ProcessorName]providers.PaymentProcessor{squareName: given.square}
	}
	config.PriceLists.AutoRefresh = true
	config.SMS.InboundByReceiver = true // as Twilio charges
	// Customers change their own plans here, so the seller is protected.
	config.Subscriptions = subscriptions.Config{DowngradeAtPeriodEnd: true, CancelAtPeriodEnd: true, WeighLimits: true, TrialStopsAtIncluded: true}
	config.Invoices.SkipZeroInvoices = true
	config.Invoices.InvoiceUsageAt = map[rating.Currency]decimal.Decimal{cmp.Or(config.Currency, rating.USD): cmp.Or(given.invoiceUsageAt, defaultInvoiceUsageAt)}
	client, err := billing.New(store, config)
	if err != nil {
		return err
	}

	s := site{product: config.Invoices.Issuer.Name, url: given.url, db: store.DB(), client: client, mailer: given.mailer, sessions: given.sessions, log: log}
	var stripeErr, squareErr, twilioErr error
	// Funding passes the events of invoices and numbers on to those workflows.
	s.stripeWebhook, stripeErr = given.stripe.Webhook(client.Funding, stripe.WebhookConfig{Secrets: given.stripeSecrets})
	if given.square != nil {
		s.squareWebhook, squareErr = given.square.Webhook(client.Funding.Receiver(squareName),
			square.WebhookConfig{URL: given.url + squarePath, SignatureKeys: given.squareKeys})
	}
	s.twilioWebhook, twilioErr = given.twilio.Webhook(providers.CarrierReceivers{Messages: client.SMS, Calls: client.Voice, CallerIDs: client.Numbers})
	handler, err := s.wire()
	if err := cmp.Or(stripeErr, squareErr, twilioErr, err); err != nil {
		return err
	}
	return serve(ctx, listener, handler, client.Run, log)
}

// database is what both kinds of store offer.
type database interface {
	billing.Store
	DB() *sql.DB
	Close() error
}

func openStore(ctx context.Context, address string) (database, error) {
	if isPostgres(address) {
		return postgres.Open(ctx, address)
	}
	return sqlite.Open(ctx, address)
}

var defaultInvoiceUsageAt = decimal.NewFromInt(1000)
