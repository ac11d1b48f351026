// Package numbers sells phone numbers and verifies caller IDs. It also answers
// whose a number is, and what an account may send from and call with.
//
// A number is paid for by a monthly subscription at the payment provider, and
// bought from the carrier only once that is paid. Every step is stored before a
// provider is asked to take it, so that recurring work can finish what a crash
// or a lost webhook left undone.
package numbers

import (
	"context"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Payments providers.PaymentProvider // not read, since Env has all processors
	Carrier  providers.Carrier         // nil if the host set none
	Ledger   *ledger.Ledger
	Accounts *accounts.Service
	Funding  *funding.Service
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store    Store
	config   Config
	env      env.Env
	ledger   *ledger.Ledger
	accounts *accounts.Service
	funding  *funding.Service
	// The providers may be called only if online returns nil.
	processors    payments.Processors
	carrier       providers.Carrier
	verifier      providers.CallerIDVerifier // nil if the carrier is none
	inTransaction bool
}

// recurring returns what follows the subscriptions at a processor.
func (s *Service) recurring(name providers.ProcessorName) (providers.PaymentSubscriptions, error) {
	return payments.As[providers.PaymentSubscriptions](s.processors, name)
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, env: deps.Env, ledger: deps.Ledger, accounts: deps.Accounts, funding: deps.Funding,
		carrier: deps.Carrier, processors: deps.Env.Processors,
	}
	s.verifier, _ = deps.Carrier.(providers.CallerIDVerifier)
	s.register(deps.Env.Jobs)
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction. It
// refuses with providers.ErrInTransaction whatever would have to call a provider.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.ledger = s.ledger.With(tx.Ledger())
	bound.accounts = s.accounts.With(tx.Accounts())
	bound.funding = s.funding.With(tx.Funding())
	bound.inTransaction = true
	return &bound
}

// online reports why the carrier cannot be called, if it cannot.
func (s *Service) online() error { return carriers.Online(s.carrier, s.inTransaction) }

// The refusals of this package. Those of package funding and of the providers
// are passed on.
var (
	ErrNotFound  = fault.New(fault.NotFound, "number_not_found", "there is no such number")
	ErrTaken     = fault.New(fault.Conflict, "number_taken", "the number is in use")
	ErrNotFailed = fault.New(fault.Conflict, "number_not_failed", "only an order whose purchase failed can be retried")
	ErrNoPrice   = fault.New(fault.Conflict, "number_not_priced", "numbers have no price in the account's currency")

	ErrSender           = fault.New(fault.Forbidden, "sender_not_owned", "the account has no such number that can send SMS")
	ErrStopped          = fault.New(fault.Conflict, "sender_stopped", "the number is not registered to send to this country")
	ErrCallerID         = fault.New(fault.Forbidden, "caller_id_not_allowed", "the account has no such caller ID")
	ErrTooSoon          = fault.New(fault.Conflict, "verification_too_soon", "it is too soon for another verification call")
	ErrTooManyCallerIDs = fault.New(fault.Conflict, "too_many_caller_ids", "the account has too many caller IDs")
)

// TooSoonError is an ErrTooSoon that says how long to wait.
type TooSoonError struct{ Wait time.Duration }

func (e *TooSoonError) Error() string {
	return fmt.Sprintf("%v: wait %s", ErrTooSoon, (e.Wait + time.Second - 1).Truncate(time.Second))
}

// Unwrap returns ErrTooSoon.
func (e *TooSoonError) Unwrap() error { return ErrTooSoon }

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Ledger() ledger.Store
	Accounts() accounts.Store
	Funding() funding.Store

	SaveRecord(ctx context.Context, record Stored) error
	// Records lists by Position.
	Records(ctx context.Context, query Selection) ([]Stored, error)

	// Claim gives a number to a record, unless any record has it. Of two
	// concurrent claims only one succeeds.
	Claim(ctx context.Context, phone, account, id string) (claimed bool, err error)
	// Unclaim frees whatever a record has claimed.
	Unclaim(ctx context.Context, account, id string) error
	Claimant(ctx context.Context, phone string) (account string, found bool, err error)

	SaveCallerID(ctx context.Context, record StoredCallerID) error
	// CallerIDs lists by account and number. An empty argument matches any.
	CallerIDs(ctx context.Context, account, phone string) ([]StoredCallerID, error)
	DeleteCallerID(ctx context.Context, account, phone string) error
}

// Selection selects records. A zero field matches any, except for Limit.
type Selection struct {
	Account, ID, Phone string
	Statuses           []Status
	Stopped            bool
	// DueBy selects those whose CheckAt is set, and not after it.
	DueBy time.Time
	After Position
	Limit int
}

// Position is a record's place in a list.
type Position struct {
	CreatedAt   time.Time
	Account, ID string
}

// Stored is a number with what only the store may see of it.
type Stored struct {
	Number
	CarrierID string `json:"carrier_id,omitempty"`
	// Request is a digest of the order, to tell a repeat from a reused key.
	Request string `json:"request,omitempty"`
	// Failures are those that count towards a stop: of a day, and since ResumedAt.
	Failures  []SendFailure `json:"failures,omitempty"`
	ResumedAt time.Time     `json:"resumed_at,omitzero"`

	// Processor is where the number is paid for, even if its account has moved since.
	Processor  providers.ProcessorName `json:"processor,omitempty"`
	CheckoutID string                  `json:"checkout_id,omitempty"`
	// CheckoutOver and SubscriptionOver say that the provider has ended each.
	CheckoutOver     bool `json:"checkout_over,omitempty"`
	SubscriptionOver bool `json:"subscription_over,omitempty"`
	// Payments counts those of the subscription that were seen. PaymentsOver says
	// that they were read once no more could be expected.
	Payments     int  `json:"payments,omitempty"`
	PaymentsOver bool `json:"payments_over,omitempty"`
	// Refunds and Disputes are those of its payments as the ledger has them, by ID.
	// RereadAt is when they were last looked for unasked.
	Refunds  map[string]providers.RefundStatus   `json:"refunds,omitempty"`
	Disputes map[string]providers.PaymentDispute `json:"disputes,omitempty"`
	RereadAt time.Time                           `json:"reread_at,omitzero"`
	// Readings counts those of the subscription, to tell one that was overtaken.
	Readings int `json:"readings,omitempty"`

	// BuyingUntil is set before a purchase is asked for, and stays while its
	// outcome is unknown. By that time it can no longer be under way.
	BuyingUntil time.Time `json:"buying_until,omitzero"`
	// CheckAt is when the providers are next asked. It is zero for never.
	CheckAt time.Time `json:"check_at,omitzero"`
}

// StoredCallerID is a caller ID with what only the store may see of it.
type StoredCallerID struct {
	CallerID
	// Nonce is in the tag of each try. It is empty once the ID is removed, so
	// that no late callback can bring it back.
	Nonce string `json:"nonce,omitempty"`
	// Tries holds when those of the last day were made.
	Tries []time.Time `json:"tries,omitempty"`
}
