package voice

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/rating"
)

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Plans() plans.Store
	Usage() metering.Store
	Accounts() accounts.Store
	Wallets() wallets.Store
	Funding() funding.Store
	Subscriptions() subscriptions.Store
	PriceLists() pricelists.Store
	Numbers() numbers.Store

	// InsertCall stores a new call. Its ID must be new among all accounts.
	InsertCall(ctx context.Context, call Stored) error
	UpdateCall(ctx context.Context, call Stored) error
	Call(ctx context.Context, account, id string) (call Stored, found bool, err error)
	// AccountOfCall says whose call has an ID.
	AccountOfCall(ctx context.Context, id string) (account string, found bool, err error)
	// Calls lists calls by At and ID, descending, after one unless that is zero.
	Calls(ctx context.Context, filter Filter, after Call, limit int) ([]Call, error)
	// CallGroups covers the completed calls that wallets paid for. It returns all
	// groups of the first limit keys past after, in order of account, country and currency.
	CallGroups(ctx context.Context, query MarginFilter, after MarginKey, limit int) ([]Group, error)
	// EraseCalls empties From, To and Rung of an account's calls.
	EraseCalls(ctx context.Context, account string) error
}

// Stored is a call with what settling it takes.
type Stored struct {
	Call
	Meter string
	// Rate is the one that admitted the call, whatever the list says by now.
	Rate      rating.CallRate
	SettledAt time.Time
	// Booked is set once the call has its usage event, and a wallet its charge.
	Booked bool
}

// Group counts calls that have the same amount and cost, so that no store adds amounts.
type Group struct {
	MarginKey
	Amount, Cost   decimal.Decimal
	CostSource     PriceSource
	Calls, Seconds int64
}
