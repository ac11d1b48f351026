package stripe

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
)

// clockMargin widens a search by time, as our clock is not Stripe's.
const clockMargin = 24 * time.Hour

// ChargeCard implements providers.CardCharger.
//
// It looks for the tag's payment before it charges. The idempotency key alone
// would not do: Stripe forgets it after a day, and until then replays even an
// error that it gave after taking the money.
func (c *Client) ChargeCard(ctx context.Context, charge providers.CardCharge) (providers.Payment, error) {
	units, err := toUnits("Amount", charge.Amount, charge.Currency)
	if err = cmp.Or(err, check.ID("CardID", charge.CardID), checkMetadata(charge.Metadata)); err != nil {
		return providers.Payment{}, invalid(err)
	}
	payment, err := c.FindPayment(ctx, providers.PaymentQuery{Tag: charge.Tag, CustomerID: charge.CustomerID, OrderedAt: charge.OrderedAt})
	if errors.Is(err, providers.ErrPaymentNotFound) {
		payment, err = c.createPayment(ctx, charge, units)
	}
	if err == nil && payment.Status == providers.PaymentFailed {
		return providers.Payment{}, &providers.DeclineError{PaymentID: payment.ID, Code: payment.FailureCode, Message: payment.FailureMessage}
	}
	return payment, err
}

func (c *Client) createPayment(ctx context.Context, charge providers.CardCharge, units int64) (providers.Payment, error) {
	intent, err := c.api.PaymentIntents.New(&sdk.PaymentIntentParams{
		Params:             c.once(ctx, "charge", charge.Tag),
		Amount:             &units,
		Currency:           toCurrency(charge.Currency),
		Customer:           &charge.CustomerID,
		PaymentMethod:      &charge.CardID,
		PaymentMethodTypes: []*string{new("card")},
		Confirm:            new(true),
		OffSession:         new(true),
		Description:        optional(charge.Description),
		ReceiptEmail:       optional(charge.ReceiptEmail),
		Metadata:           c.installation.Mark(charge.Tag, charge.Metadata),
		Expand:             []*string{new("payment_method")},
	})
	if err != nil {
		return providers.Payment{}, writeFailure("charge card", err)
	}
	return c.payment(intent), nil
}

// FindPayment implements providers.PaymentReader. It lists the customer's
// payments, because Stripe's search lags behind its writes.
func (c *Client) FindPayment(ctx context.Context, query providers.PaymentQuery) (providers.Payment, error) {
	if err := cmp.Or(checkTag(query.Tag), check.ID("CustomerID", query.CustomerID)); err != nil {
		return providers.Payment{}, invalid(err)
	}
	params := &sdk.PaymentIntentListParams{ListParams: listing(ctx), Customer: &query.CustomerID}
	params.AddExpand("data.payment_method")
	if !query.OrderedAt.IsZero() {
		params.CreatedRange = &sdk.RangeQueryParams{GreaterThanOrEqual: query.OrderedAt.Add(-clockMargin).Unix()}
	}
	intents := c.api.PaymentIntents.List(params)
	for intents.Next() {
		if intent := intents.PaymentIntent(); c.installation.TagOf(intent.Metadata) == query.Tag {
			return c.withReversals(ctx, c.payment(intent))
		}
	}
	return providers.Payment{}, notListed("find payment", intents.Err())
}

// Payment implements providers.PaymentReader.
func (c *Client) Payment(ctx context.Context, id string) (providers.Payment, error) {
	intent, err := get("read payment", "PaymentID", id, c.api.PaymentIntents.Get, &sdk.PaymentIntentParams{
		Params: sdk.Params{Context: ctx}, Expand: []*string{new("payment_method")},
	})
	if err != nil {
		return providers.Payment{}, err
	}
	return c.withReversals(ctx, c.payment(intent))
}

// withReversals adds refunds and disputes, which Stripe embeds nowhere. Its
// errors are never "not found", which would invite a second charge.
func (c *Client) withReversals(ctx context.Context, payment providers.Payment) (providers.Payment, error) {
	if payment.Status != providers.PaymentSucceeded {
		return payment, nil
	}
	var err error
	payment.Refunds, err = all(c.api.Refunds.List(&sdk.RefundListParams{ListParams: listing(ctx), PaymentIntent: &payment.ID}).Iter, c.refund)
	if err == nil {
		payment.Disputes, err = all(c.api.Disputes.List(&sdk.DisputeListParams{ListParams: listing(ctx), PaymentIntent: &payment.ID}).Iter, dispute)
	}
	if err != nil {
		return providers.Payment{}, describe("list refunds and disputes", providers.ErrPaymentOutcomeUnknown, err)
	}
	slices.Reverse(payment.Refunds)
	slices.Reverse(payment.Disputes)
	return payment, nil
}

func (c *Client) payment(intent *sdk.PaymentIntent) providers.Payment {
	currency := fromCurrency(intent.Currency)
	payment := providers.Payment{
		ID:          intent.ID,
		Tag:         c.installation.TagOf(intent.Metadata),
		CustomerID:  idOf(intent.Customer),
		Status:      paymentStatus(intent.Status),
		Amount:      fromUnits(intent.Amount, currency),
		Currency:    currency,
		ViaCheckout: intent.Metadata[keyCheckout] != "",
		Card:        savedCard(intent.PaymentMethod),
		CreatedAt:   instant(intent.Created),
	}
	if payment.Status == providers.PaymentFailed {
		payment.FailureCode = string(intent.Status)
		if reason := intent.LastPaymentError; reason != nil {
			payment.FailureCode, payment.FailureMessage = declineCode(reason), reason.Msg
		}
	}
	return payment
}

// paymentStatus counts any status that it does not know as undecided.
func paymentStatus(status sdk.PaymentIntentStatus) providers.PaymentStatus {
	switch status {
	case sdk.PaymentIntentStatusSucceeded:
		return providers.PaymentSucceeded
	case sdk.PaymentIntentStatusRequiresPaymentMethod, sdk.PaymentIntentStatusCanceled:
		return providers.PaymentFailed
	}
	return providers.PaymentProcessing
}
