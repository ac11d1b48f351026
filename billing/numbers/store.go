package numbers

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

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
