// Package stores carries the storage of all workflows from package storage to
// package billing, in a handle that a host can pass along but not open.
package stores

import (
	"context"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/requests"
	"github.com/tariffa-go/tariffa/ledger"
)

// Set is the storage of every workflow, on a database or on one transaction of it.
type Set interface {
	Ledger() ledger.Store
	Queue() queue.Store
	Requests() requests.Store
	Settings() settings.Store
	Plans() plans.Store
	Usage() metering.Store
	Overage() overagedesk.Store
	Accounts() accounts.Store
	Wallets() wallets.Store
	Funding() funding.Store
	Subscriptions() subscriptions.Store
	Invoices() invoicing.Store
	PriceLists() pricelists.Store
	Numbers() numbers.Store
	SMS() sms.Store
	Voice() voice.Store

	// LockAccounts makes a transaction the only one that can change accounts and
	// their members. It then needs no lock for each, of which PostgreSQL has
	// room for only some thousands.
	LockAccounts(ctx context.Context) error
}

// Holder is what only a Handle, or a type that embeds one, can be.
type Holder interface{ open() Set }

// Handle is a billing.Store.
type Handle struct{ set Set }

// Wrap returns the handle of a set.
func Wrap(set Set) Handle { return Handle{set} }

// Of returns the set behind a handle.
func Of(holder Holder) Set { return holder.open() }

// Ledger returns the one part that a host may use without a client.
func (h Handle) Ledger() ledger.Store { return h.set.Ledger() }

func (h Handle) open() Set { return h.set }

type asFoundKey struct{}

// AsFound returns a context in which opening a store migrates nothing: a database
// in another format is refused. It is for commands that only look.
func AsFound(ctx context.Context) context.Context { return context.WithValue(ctx, asFoundKey{}, true) }

// MayMigrate is false for a context from AsFound.
func MayMigrate(ctx context.Context) bool { return ctx.Value(asFoundKey{}) == nil }
