// Package billing is where a host starts: a Client over a store, with one
// service for each workflow.
package billing

import (
	"context"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/replay"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/requests"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/ledger"
)

// Store is a database, or one transaction of it. Only packages storage/sqlite
// and storage/postgres provide one.
type Store interface {
	stores.Holder
	// Ledger is for ledger.New, in a program that wants the ledger and no client.
	Ledger() ledger.Store
}

// Client is safe for concurrent use, and any number of processes may have one
// on the same database.
type Client struct {
	Ledger        *ledger.Ledger
	Settings      *settings.Service
	Plans         *plans.Service
	Usage         *metering.Service
	Overage       *overagedesk.Service
	Accounts      *accounts.Service
	Wallets       *wallets.Service
	Funding       *funding.Service
	Subscriptions *subscriptions.Service
	Invoices      *invoicing.Service
	PriceLists    *pricelists.Service
	Numbers       *numbers.Service
	SMS           *sms.Service
	Voice         *voice.Service
	Jobs          *jobs.Service

	env      *env.Env
	requests *requests.Log
}

// With returns a client whose work commits or rolls back with a transaction of
// the host: client.With(store.Tx(tx)). A refusal leaves that transaction usable.
// The accounts that it changes stay locked until the transaction ends. Like the
// transaction, the result serves one goroutine at a time.
func (c *Client) With(transaction Store) *Client {
	tx := stores.Of(transaction)
	return &Client{
		Ledger:        c.Ledger.With(tx.Ledger()),
		Settings:      c.Settings.With(tx.Settings()),
		Plans:         c.Plans.With(tx.Plans()),
		Usage:         c.Usage.With(tx.Usage()),
		Overage:       c.Overage.With(tx.Overage()),
		Accounts:      c.Accounts.With(tx.Accounts()),
		Wallets:       c.Wallets.With(tx.Wallets()),
		Funding:       c.Funding.With(tx.Funding()),
		Subscriptions: c.Subscriptions.With(tx.Subscriptions()),
		Invoices:      c.Invoices.With(tx.Invoices()),
		PriceLists:    c.PriceLists.With(tx.PriceLists()),
		Numbers:       c.Numbers.With(tx.Numbers()),
		SMS:           c.SMS.With(tx.SMS()),
		Voice:         c.Voice.With(tx.Voice()),
		Jobs:          c.Jobs,
		env:           c.env,
		requests:      &requests.Log{Store: tx.Requests(), Now: c.env.Now},
	}
}

// Run works the job queue until ctx ends, and returns once its work has stopped.
// At least one process must run it.
func (c *Client) Run(ctx context.Context) error { return c.Jobs.Run(ctx) }

// Simulate prices the recorded usage of past months under a candidate plan, beside what
// it came to under the plans that were held. It stores nothing, takes no lock and calls no
// provider. It shows costs, so it is for staff, and checks no permission itself.
func (c *Client) Simulate(ctx context.Context, request replay.Request) (replay.Result, error) {
	return replay.Run(ctx, replay.Deps{Env: *c.env, Accounts: c.Accounts, Invoices: c.Invoices, Plans: c.Plans, Usage: c.Usage, Desk: c.Overage}, request)
}

// ErrInvalid matches every error that reports bad input or a bad setting.
var ErrInvalid = fault.ErrInvalid

// FieldError is an ErrInvalid that names the field at fault. Its fields are
// Field and Problem.
type FieldError = fault.FieldError

// ErrorCode returns the stable code of a refusal from any package of Tariffa,
// such as "insufficient_funds", or "internal" for any other error.
func ErrorCode(err error) string { return fault.Code(err) }
