package funding

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
//
// Each Save replaces what has the same key.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Accounts() accounts.Store
	Wallets() wallets.Store

	// LastEntry returns a book's newest entry whose key has a source, or a zero
	// one. Every call's admission asks, so it must not read those of other sources.
	LastEntry(ctx context.Context, book ledger.BookID, source string) (ledger.Entry, error)

	// Profile is zero for an account that has none.
	Profile(ctx context.Context, account string) (Profile, error)
	SaveProfile(ctx context.Context, account string, profile Profile) error
	// BarCard holds for every account. It can be repeated.
	BarCard(ctx context.Context, card string) error
	CardBarred(ctx context.Context, card string) (bool, error)

	Order(ctx context.Context, account, id string) (order Order, found bool, err error)
	SaveOrder(ctx context.Context, order Order) error
	// Orders lists by CreatedAt, account and ID, all descending.
	Orders(ctx context.Context, query Selection) ([]Order, error)
	// DueOrders lists those whose CheckAt is set and has come, earliest first.
	DueOrders(ctx context.Context, now time.Time, limit int) ([]Order, error)

	Event(ctx context.Context, account, id string) (event InboxEvent, found bool, err error)
	SaveEvent(ctx context.Context, event InboxEvent) error
	// UnappliedEvents lists by ReceivedAt, account and ID, all descending.
	UnappliedEvents(ctx context.Context, after Position, limit int) ([]InboxEvent, error)
	DeleteEventsAppliedBefore(ctx context.Context, before time.Time) error
}

// Position is the row of a list after which to go on. The zero value is the start.
type Position struct {
	At      time.Time
	Account string
	ID      string
}

// Selection selects orders. An empty filter matches all.
type Selection struct {
	Account  string
	Sources  []Source
	Statuses []Status
	After    Position
	Limit    int
}

// Profile is what a store keeps about how an account pays.
type Profile struct {
	// Processor is where CustomerID and Card are.
	Processor  providers.ProcessorName `json:"processor,omitempty"`
	CustomerID string                  `json:"customer_id,omitempty"`
	Card       providers.SavedCard     `json:"card,omitzero"`
	// Generation counts the customers that were deleted at a processor.
	Generation int `json:"generation,omitempty"`
	// CardAsOf keeps a checkout that is booked late from replacing a newer card.
	CardAsOf time.Time `json:"card_as_of,omitzero"`
	// CardLeft says that the card stayed behind in a move, and none was saved since.
	CardLeft bool `json:"card_left,omitempty"`
	// CardLender is the owner who agreed that their personal card may be charged.
	CardLender string    `json:"card_lender,omitempty"`
	Auto       AutoTopUp `json:"auto,omitzero"`
	// AutoAttempts are the times of the attempts that count against the daily cap.
	AutoAttempts []time.Time `json:"auto_attempts,omitempty"`
	Reward       Reward      `json:"reward,omitzero"`
	// RewardProcessor is the only one that knows the reward's code.
	RewardProcessor providers.ProcessorName `json:"reward_processor,omitempty"`
	// FormerCustomers are those at the processors that the account has left.
	FormerCustomers map[providers.ProcessorName]string `json:"former_customers,omitempty"`
}

// Order is what a store keeps of a top-up, or of a checkout that only saves a card.
type Order struct {
	TopUp
	CustomerID string `json:"customer_id,omitempty"`
	CheckoutID string `json:"checkout_id,omitempty"`
	// PromotionCode is the one that was asked to be applied beforehand.
	PromotionCode string `json:"promotion_code,omitempty"`
	// Quote is the taxed draft that fixes the price, if the top-up is taxed.
	Quote *invoice.Invoice `json:"quote,omitempty"`
	// Uninvoiced is the part of Paid that is to be invoiced if it comes, or comes back.
	Uninvoiced decimal.Decimal `json:"uninvoiced,omitzero"`
	// CheckAt is when to ask the provider next, or zero for never.
	CheckAt time.Time `json:"check_at,omitzero"`
}
