package providers

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
)

// Carrier is what Tariffa needs of a telephone carrier: messages, and the numbers
// that they come from. One that is also a CallCarrier connects calls, a
// CallerIDVerifier verifies caller IDs, a SenderRegistrar registers numbers, and a
// CarrierPriceSource refreshes price lists. What it is not is refused with
// ErrNoCarrier or left undone, so a wrapper around an adapter should embed the
// adapter's own type.
type Carrier interface {
	CostSource
	MessageSender
	MessageReader
	NumberSeller
}

// CarrierReceivers are the workflows to which a carrier's webhooks go. Those
// of a nil receiver are answered with 404.
type CarrierReceivers struct {
	Messages  MessageReceiver
	Calls     CallReceiver
	CallerIDs CallerIDReceiver
}

type carrierAccountKey struct{}

// WithCarrierAccount names the account that a request to a carrier is about, where
// it has no CarrierTag to say so. A carrier that keeps accounts apart needs it.
//
// Such a carrier also puts it on a webhook that only one account's credentials
// vouch for. The receiver then ignores whatever concerns another account.
func WithCarrierAccount(ctx context.Context, account string) context.Context {
	return context.WithValue(ctx, carrierAccountKey{}, account)
}

// CarrierAccount returns the account of WithCarrierAccount, or nothing.
func CarrierAccount(ctx context.Context) string {
	account, _ := ctx.Value(carrierAccountKey{}).(string)
	return account
}

// Cost is what a carrier charged for a message or a call.
type Cost struct {
	// Amount is positive, or zero while the carrier has not rated the item.
	Amount decimal.Decimal `json:"amount"`
	// Currency is empty if the carrier named none, which it may do only
	// while Amount is zero.
	Currency rating.Currency `json:"currency"`
}

// CostSource looks up what a carrier charged.
type CostSource interface {
	// MessageCost returns the cost of the message with the carrier's ID, or
	// ErrCarrierNotFound. It is safe for concurrent use.
	MessageCost(ctx context.Context, id string) (Cost, error)
}

// SubaccountCostSource is a CostSource whose carrier keeps each customer's
// messages in a subaccount of their own.
type SubaccountCostSource interface {
	CostSource
	// ForAccount returns the source that holds an account's messages.
	ForAccount(account string) CostSource
}

// CostSourceFor returns the source to ask about an account's messages: the
// account's own if source is a SubaccountCostSource, and otherwise source.
func CostSourceFor(source CostSource, account string) CostSource {
	if split, ok := source.(SubaccountCostSource); ok {
		return split.ForAccount(account)
	}
	return source
}
