package sms

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
)

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Ledger() ledger.Store
	Plans() plans.Store
	Usage() metering.Store
	Accounts() accounts.Store
	Wallets() wallets.Store
	Subscriptions() subscriptions.Store
	PriceLists() pricelists.Store
	Numbers() numbers.Store

	Message(ctx context.Context, account, id string) (message Stored, found bool, err error)
	SaveMessage(ctx context.Context, message Stored) error
	// ClaimSID gives a carrier's ID to a message, unless one of any account has it.
	ClaimSID(ctx context.Context, sid, account, id string) (claimed bool, err error)
	// MessagesBySID returns the messages that have these IDs, by ID.
	MessagesBySID(ctx context.Context, sids ...string) (map[string]Stored, error)
	// DueMessages lists the messages whose CheckAt has come, earliest first.
	DueMessages(ctx context.Context, now time.Time, limit int) ([]Stored, error)
	// AutoReplied reports whether a conversation has an auto-reply in any status but StatusNotSent.
	AutoReplied(ctx context.Context, account, from, to string) (bool, error)
	// Messages lists by time and then ID, newest first, after one unless that is zero.
	Messages(ctx context.Context, filter Filter, after Message, limit int) ([]Message, error)
	CountMessages(ctx context.Context, filter Filter) (map[Status]int64, error)
	// Erase empties the member, numbers and body of an account's messages, and
	// drops its Settings.
	Erase(ctx context.Context, account string) error

	Settings(ctx context.Context, account string) (Settings, error)
	SaveSettings(ctx context.Context, account string, settings Settings) error

	// Overdrawn lists the accounts after the given one whose funds are below
	// zero, in order. It leaves their skipped charges empty.
	Overdrawn(ctx context.Context, after string, limit int) ([]Risk, error)
	// SkippedCharges counts, by amount, the charges skipped since an instant
	// in the accounts from first to last.
	SkippedCharges(ctx context.Context, first, last string, since time.Time) ([]SkippedGroup, error)

	// SyncedUntil returns how far the comparison at an age has come, or zero.
	SyncedUntil(ctx context.Context, age time.Duration) (time.Time, error)
	SaveSyncedUntil(ctx context.Context, age time.Duration, until time.Time) error
	// UnreadLogs lists the accounts that have an UnreadSince.
	UnreadLogs(ctx context.Context) ([]string, error)
	// UnpricedUsage returns those events of a meter and window that have one of
	// these IDs and no cost, from all accounts that ever had a plan.
	UnpricedUsage(ctx context.Context, meter string, window period.Window, ids []string) ([]metering.Event, error)
}

// Stored is a message with what its account is not shown.
type Stored struct {
	Message
	// Cost is what the carrier charged the host.
	Cost providers.Cost
	// Attempt counts the tries at sending, each of which has a hold of its own.
	Attempt int
	// CheckAt is when to ask the carrier about the message, or zero.
	CheckAt time.Time
}

// Settings are what is kept about an account beside its messages.
type Settings struct {
	AutoReply  string
	RemindedAt time.Time
	// UnreadSince is from when its subaccount's log has yet to be read after a failure, or zero.
	UnreadSince time.Time
}

// SkippedGroup is a number of skipped charges of one account and amount.
type SkippedGroup struct {
	Account string
	Amount  decimal.Decimal
	Count   int64
}
