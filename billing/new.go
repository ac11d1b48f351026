package billing

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/requests"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
)

// New returns a client over a store. It starts nothing; see Client.Run.
func New(store Store, config Config) (*Client, error) {
	if store == nil {
		return nil, fault.Invalid("store", "is required")
	}
	e, err := config.env()
	if err != nil {
		return nil, err
	}
	c := &Client{Ledger: ledger.New(store.Ledger(), ledger.Config{Now: e.Now}), env: &e, requests: &requests.Log{Store: stores.Of(store).Requests(), Now: e.Now}}
	e.Jobs.Every(time.Hour, "requests.forget", c.requests.Forget)
	e.Jobs.Every(time.Minute, "ledger.expire_holds", func(ctx context.Context) error {
		_, err := c.Ledger.ExpireHolds(ctx)
		return err
	})
	for _, build := range []func(stores.Set, Config, env.Env) error{c.buildCore, c.buildPayments, c.buildTelecom} {
		if err := build(stores.Of(store), config, e); err != nil {
			return nil, err
		}
	}
	if err := c.observe(config); err != nil {
		return nil, fault.InField("MeterProvider", err)
	}
	return c, nil
}

func (c *Client) buildCore(store stores.Set, config Config, e env.Env) (err error) {
	if c.Jobs, err = jobs.New(store.Queue(), config.Jobs, jobs.Deps{Now: e.Now, Log: e.Log, Registry: e.Jobs, Telemetry: e.Telemetry}); err != nil {
		return fault.InField("Jobs", err)
	}
	c.Settings = settings.New(store.Settings(), e)
	if c.Plans, err = plans.New(store.Plans(), config.Plans, plans.Deps{Env: e, OnSchedule: c.grantCredits}); err != nil {
		return fault.InField("Plans", err)
	}
	if c.Usage, err = metering.New(store.Usage(), config.Usage, metering.Deps{Env: e, OnCorrect: c.followCorrection}); err != nil {
		return fault.InField("Usage", err)
	}
	c.Accounts, err = accounts.New(store.Accounts(), config.Accounts, accounts.Deps{
		Env: e, Ledger: c.Ledger, OnClose: c.endSubscription, BeforeErase: c.checkBilled,
	})
	if err != nil {
		return fault.InField("Accounts", err)
	}
	c.Wallets, err = wallets.New(store.Wallets(), config.Wallets, wallets.Deps{Env: e, Ledger: c.Ledger, Plans: c.Plans, Accounts: c.Accounts})
	return fault.InField("Wallets", err)
}

func (c *Client) buildPayments(store stores.Set, config Config, e env.Env) (err error) {
	c.Funding, err = funding.New(store.Funding(), config.Funding, funding.Deps{
		Env: e, Ledger: c.Ledger, Accounts: c.Accounts, Wallets: c.Wallets, Quote: c.quoteTopUp, Invoice: c.invoiceTopUp,
	})
	if err != nil {
		return fault.InField("Funding", err)
	}
	c.Subscriptions, err = subscriptions.New(store.Subscriptions(), config.Subscriptions, subscriptions.Deps{
		Env: e, Ledger: c.Ledger, Plans: c.Plans, Usage: c.Usage, Accounts: c.Accounts,
		InvoiceNow: func(ctx context.Context, account string) { c.Invoices.IssueUrgent(ctx, seal.Own{}, account) },
	})
	if err != nil {
		return fault.InField("Subscriptions", err)
	}
	c.Invoices, err = invoicing.New(store.Invoices(), config.Invoices, invoicing.Deps{
		Env: e, Ledger: c.Ledger, Plans: c.Plans, Usage: c.Usage, Accounts: c.Accounts,
		Wallets: c.Wallets, Funding: c.Funding,
		OverageChanged: func(record overage.Record) queue.Task { return overagedesk.RecordChanged{Record: record} },
	})
	if err != nil {
		return fault.InField("Invoices", err)
	}
	if config.Overage.Carrier == nil {
		config.Overage.Carrier = config.Carrier
	}
	c.Overage, err = overagedesk.New(store.Overage(), config.Overage, overagedesk.Deps{
		Env: e, Ledger: c.Ledger, Plans: c.Plans, Usage: c.Usage, Invoices: c.Invoices,
	})
	return fault.InField("Overage", err)
}

func (c *Client) buildTelecom(store stores.Set, config Config, e env.Env) (err error) {
	if c.PriceLists, err = pricelists.New(store.PriceLists(), config.PriceLists, pricelists.Deps{Env: e, Carrier: config.Carrier}); err != nil {
		return fault.InField("PriceLists", err)
	}
	c.Numbers, err = numbers.New(store.Numbers(), config.Numbers, numbers.Deps{
		Env: e, Carrier: config.Carrier, Ledger: c.Ledger, Accounts: c.Accounts, Funding: c.Funding,
	})
	if err != nil {
		return fault.InField("Numbers", err)
	}
	c.SMS, err = sms.New(store.SMS(), config.SMS, sms.Deps{
		Env: e, Carrier: config.Carrier, Ledger: c.Ledger, Plans: c.Plans, Usage: c.Usage, Accounts: c.Accounts,
		Wallets: c.Wallets, Subscriptions: c.Subscriptions, PriceLists: c.PriceLists, Numbers: c.Numbers,
	})
	if err != nil {
		return fault.InField("SMS", err)
	}
	c.Voice, err = voice.New(store.Voice(), config.Voice, voice.Deps{
		Env: e, Carrier: config.Carrier, Plans: c.Plans, Usage: c.Usage, Accounts: c.Accounts,
		Wallets: c.Wallets, Funding: c.Funding, Subscriptions: c.Subscriptions, PriceLists: c.PriceLists, Numbers: c.Numbers,
	})
	return fault.InField("Voice", err)
}

// Telemetry is for Tariffa's own packages that build on a client.
func (c *Client) Telemetry(seal.Own) *telemetry.Recorder { return c.env.Telemetry }

// Requests is for Tariffa's own handlers.
func (c *Client) Requests(seal.Own) *requests.Log { return c.requests }

// observe has the ledger, the adapters and the backlog reported, if the host asked for telemetry.
func (c *Client) observe(config Config) error {
	recorder := c.env.Telemetry
	if recorder == nil {
		return nil
	}
	parts := []any{c.Ledger, config.Carrier, config.Overage.Carrier}
	for _, processor := range c.env.Processors {
		parts = append(parts, processor)
	}
	for _, part := range parts {
		if observable, ok := part.(telemetry.Observable); ok {
			observable.Observe(seal.Own{}, recorder)
		}
	}
	return recorder.Watch(func(ctx context.Context) (telemetry.Backlog, error) {
		age, failed, jobsErr := c.Jobs.Backlog(ctx, seal.Own{})
		events, err := c.Funding.FailedEvents(ctx, accounts.Staff("telemetry"), page.Request{Limit: page.MaxLimit})
		return telemetry.Backlog{OldestDueSeconds: age.Seconds(), FailedJobs: failed, FailedEvents: len(events.Items)}, cmp.Or(jobsErr, err)
	})
}
