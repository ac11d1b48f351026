// Package wallets charges prepaid credit. A customer can never spend more than
// they have, amounts stay exact, and every operation can be retried under its
// key: the same request returns the first result, marked as replayed.
//
// A charge commits together with its usage event, the month's tier counts, the
// member's spend and any notice that it raises, in the ledger's group commit.
package wallets

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/memo"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/standing"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

// Config holds the settings of wallets. The zero value works. Amounts are in
// each account's own currency.
type Config struct {
	// WelcomeCredit is what GrantWelcome gives. The default is 0.25.
	WelcomeCredit decimal.Decimal
	// LowBalance is the balance below which LowBalance is raised, for accounts
	// without a threshold of their own. The default is 5.
	LowBalance decimal.NullDecimal
	// HoldFor is how long a hold lasts unless it says. The default is 24 hours.
	HoldFor time.Duration
	// RequireCap refuses to charge a plain member who has no spend cap, with
	// quota.ErrCapNotConfigured. By default such a member spends without limit.
	RequireCap bool
}

func (c Config) withDefaults() (Config, error) {
	if c.WelcomeCredit.IsZero() {
		c.WelcomeCredit = decimal.New(25, -2)
	}
	if !c.LowBalance.Valid {
		c.LowBalance = decimal.NewNullDecimal(decimal.New(5, 0))
	}
	err := check.Default("HoldFor", &c.HoldFor, 24*time.Hour)
	return c, cmp.Or(err, check.Positive("WelcomeCredit", c.WelcomeCredit), check.Amount("LowBalance", c.LowBalance.Decimal))
}

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Ledger   *ledger.Ledger
	Plans    *plans.Service
	Accounts *accounts.Service
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store  Store
	config Config
	env    env.Env
	ledger *ledger.Ledger
	rules  quota.Config
	payers *memo.Cache[payerKey, payer]
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{store: store, config: config, env: deps.Env, ledger: deps.Ledger, rules: deps.Plans.Rules(), payers: &memo.Cache[payerKey, payer]{}}
	deps.Env.Jobs.Every(time.Minute, "wallets.expire_grants", s.expireDueGrants)
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.ledger = s.ledger.With(tx.Ledger())
	return &bound
}

// The refusals of wallets. They also pass on those of packages ledger (funds,
// keys, holds), accounts (membership) and quota (spend caps).
var (
	ErrChargeNotFound = fault.New(fault.NotFound, "charge_not_found", "there is no such charge")
	ErrRefundTooLarge = fault.New(fault.Conflict, "refund_too_large", "the refund is more than is left of the charge")
	ErrExceedsHold    = fault.New(fault.Conflict, "exceeds_hold", "the capture is more than was held")
	ErrBilledByPlan   = fault.New(fault.Conflict, "billed_by_plan", "the account's plan bills this meter, so its wallet cannot")
	ErrTooManyGrants  = fault.New(fault.Conflict, "too_many_grants", "the wallet already has 100 unspent grants")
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
