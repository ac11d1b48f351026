package wallets

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/standing"
	"github.com/tariffa-go/tariffa/ledger"
)

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
//
// Each write gives the account's books a new ledger.Book.Revision.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Ledger() ledger.Store
	Plans() plans.Store
	Usage() metering.Store
	Accounts() accounts.Store

	// Wallet reads the revision before anything else, so that what it returns
	// is never older than that revision.
	Wallet(ctx context.Context, account string) (Stored, error)
	SaveThresholds(ctx context.Context, account string, thresholds Thresholds) error
	// SaveGrants replaces the list of an account's grants.
	SaveGrants(ctx context.Context, account string, grants []GrantTerms) error
	SaveCreditsDue(ctx context.Context, account string, due time.Time) error
	// Counters returns those of a book whose names sort from first to before end.
	Counters(ctx context.Context, book ledger.BookID, first, end ledger.Counter) (map[ledger.Counter]decimal.Decimal, error)
	// Standing returns the facts of an account and, unless that is empty, of one member.
	Standing(ctx context.Context, account, member string) (standing.Facts, Stored, error)
	// AccountsWithExpiredGrants lists accounts after the given one, in order. It also
	// has those whose CreditsDue has come.
	AccountsWithExpiredGrants(ctx context.Context, now time.Time, after string, limit int) ([]string, error)
}

// Stored is what is kept about a wallet outside the ledger.
type Stored struct {
	Revision int64
	Thresholds
	// Grants are those that may have credit left. How much is in the ledger.
	Grants []GrantTerms
	// CreditsDue is when the credits of the plan next change by themselves, if ever.
	CreditsDue time.Time
}

// Thresholds are the balances below which a debit raises something.
type Thresholds struct {
	LowBalance decimal.NullDecimal
	Refill     decimal.NullDecimal
	// Refused is the most that a refused request has needed since Refill was set.
	Refused decimal.NullDecimal
}

// GrantTerms say when a grant is spent.
type GrantTerms struct {
	Key       string    `json:"key"`
	Priority  int       `json:"priority"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}
