package square

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
	"github.com/tariffa-go/tariffa/rating"
)

const (
	// listLag is the longest that we expect a payment to be absent from Square's list.
	listLag = 10 * time.Minute
	// clockMargin widens a search by time, as our clock is not Square's.
	clockMargin = time.Hour
	// attemptNote is the time layout of the note that each charge leaves on its customer.
	attemptNote = "Last charge attempt: " + time.RFC3339

	declinedMessage = "The bank declined the card."
)

// ChargeCard implements providers.CardCharger. Square sends no receipt for it.
//
// A repeat is known by its idempotency key while the list of payments lags, and by
// that list later, since Square does not say how long it keeps a key.
func (c *Client) ChargeCard(ctx context.Context, charge providers.CardCharge) (providers.Payment, error) {
	order, err := c.newOrder(charge.Tag, charge.CustomerID, charge.Amount, charge.Currency, cmp.Or(charge.Description, "Payment"), charge.Metadata)
	if err = cmp.Or(err, check.ID("CardID", charge.CardID)); err != nil {
		return providers.Payment{}, adapter.Invalid(err)
	}
	payment, err := c.listedPayment(ctx, charge.Tag, charge.OrderedAt)
	if errors.Is(err, providers.ErrPaymentNotFound) {
		payment, err = c.createPayment(ctx, charge, order)
	}
	switch {
	case err != nil || payment.Status != providers.PaymentFailed:
		return payment, err
	case payment.FailureCode == codeRejected:
		return providers.Payment{}, fmt.Errorf("square: payment %s: %w: %s", payment.ID, providers.ErrPaymentRejected, payment.FailureMessage)
	}
	return providers.Payment{}, &providers.DeclineError{PaymentID: payment.ID, Code: payment.FailureCode, Message: payment.FailureMessage}
}

func (c *Client) createPayment(ctx context.Context, charge providers.CardCharge, order wire.Order) (providers.Payment, error) {
	// If the customer is gone, it is for the payment's key to say whether there was a charge before.
	err := c.updateCustomer(ctx, charge.CustomerID, wire.Customer{Note: c.config.Now().UTC().Format(attemptNote)})
	if err != nil && !missing(err) {
		return providers.Payment{}, unknown(errors.New(err.Error()))
	}
	placed, err := c.post(ctx, "orders", wire.Request{Key: c.key("order", charge.Tag), Order: order})
	if err != nil {
		return providers.Payment{}, err
	}
	paid, err := c.post(ctx, "payments", wire.Request{
		Key: c.key("charge", charge.Tag), ReferenceID: c.reference(charge.Tag), OrderID: placed.Order.ID, LocationID: order.LocationID,
		SourceID: charge.CardID, CustomerID: charge.CustomerID, Amount: order.Items[0].Price, CustomerDetails: &wire.CustomerDetails{},
	})
	if code := declineCode(refusalOf(err).reason.Code); code != "" && errors.Is(err, providers.ErrPaymentRejected) {
		err = &providers.DeclineError{PaymentID: paid.Payment.ID, Code: code, Message: declinedMessage}
	}
	if err != nil {
		return providers.Payment{}, err
	}
	return c.payment(paid.Payment, placed.Order), nil
}

// reference stands for a tag in the 40 characters that a payment has for it.
func (c *Client) reference(tag providers.PaymentTag) string { return c.installation.Digest(tag)[:40] }

// FindPayment implements providers.PaymentReader for charges to saved cards.
//
// Absence from a list that lags proves nothing. So for ten minutes after any attempt
// to charge the customer, by any process, the outcome is unknown. The time of that
// attempt is in the customer's note, which is read by ID and does not lag.
func (c *Client) FindPayment(ctx context.Context, query providers.PaymentQuery) (providers.Payment, error) {
	if err := cmp.Or(adapter.CheckTag(query.Tag), check.ID("CustomerID", query.CustomerID)); err != nil {
		return providers.Payment{}, adapter.Invalid(err)
	}
	listedUpTo := c.config.Now().Add(-listLag)
	payment, absent := c.listedPayment(ctx, query.Tag, query.OrderedAt)
	if !errors.Is(absent, providers.ErrPaymentNotFound) {
		return payment, absent
	}
	found, err := c.get(ctx, "customers", query.CustomerID)
	if err != nil && !missing(err) {
		return providers.Payment{}, err
	}
	attempted, err := time.Parse(attemptNote, found.Customer.Note)
	if err != nil {
		attempted = query.OrderedAt // The customer is gone, was never charged, or staff wrote a note of their own.
	}
	if attempted.After(listedUpTo) {
		return providers.Payment{}, unknown(errors.New("a recent charge may not be listed yet"))
	}
	return providers.Payment{}, absent
}

// listedPayment searches all of the location's payments: Square cannot filter by customer or reference.
func (c *Client) listedPayment(ctx context.Context, tag providers.PaymentTag, orderedAt time.Time) (providers.Payment, error) {
	since := time.Unix(0, 0) // Left out, it would be a year ago.
	if !orderedAt.IsZero() {
		since = orderedAt.Add(-clockMargin)
	}
	all, err := c.list(ctx, "payments", url.Values{"location_id": {c.config.LocationID}, "begin_time": {since.UTC().Format(time.RFC3339)}})
	if err != nil {
		return providers.Payment{}, err
	}
	reference := c.reference(tag)
	for _, listed := range all.Payments {
		if listed.ReferenceID == reference {
			payment, err := c.Payment(ctx, listed.ID)
			return payment, indefinite(err)
		}
	}
	return providers.Payment{}, fmt.Errorf("square: find payment: %w", providers.ErrPaymentNotFound)
}

// Payment implements providers.PaymentReader. Its Card is always zero, since Square
// does not say which saved card paid.
func (c *Client) Payment(ctx context.Context, id string) (providers.Payment, error) {
	found, order, err := c.readPayment(ctx, id)
	if err != nil {
		return providers.Payment{}, err
	}
	payment := c.payment(found, order)
	if payment.Status != providers.PaymentSucceeded {
		return payment, nil
	}
	if payment.Refunds, err = c.refunds(ctx, found, payment.Tag.Account); err != nil {
		return providers.Payment{}, err
	}
	if payment.Disputes, err = c.disputes(ctx, id); err != nil {
		return providers.Payment{}, err
	}
	return payment, nil
}

// readPayment also reads the order, which has the tag. Another sale may have none.
func (c *Client) readPayment(ctx context.Context, id string) (wire.Payment, wire.Order, error) {
	if err := check.ID("PaymentID", id); err != nil {
		return wire.Payment{}, wire.Order{}, adapter.Invalid(err)
	}
	paid, err := c.get(ctx, "payments", id)
	if err != nil || paid.Payment.OrderID == "" {
		return paid.Payment, wire.Order{}, err
	}
	placed, err := c.get(ctx, "orders", paid.Payment.OrderID)
	return paid.Payment, placed.Order, indefinite(err)
}

// codeRejected is the FailureCode of a payment that failed through no fault of the card.
const codeRejected = "rejected"

func (c *Client) payment(found wire.Payment, order wire.Order) providers.Payment {
	payment := providers.Payment{
		ID: found.ID, Tag: c.installation.TagOf(order.Metadata), CustomerID: order.CustomerID, Status: paymentStatus(found),
		Amount: found.Amount.Decimal(), Currency: found.Amount.Currency, ViaCheckout: order.Metadata[keyCheckout] != "", CreatedAt: found.CreatedAt,
	}
	if payment.Status != providers.PaymentFailed {
		return payment
	}
	reason := found.Status
	if reasons := found.CardDetails.Errors; len(reasons) > 0 {
		reason = reasons[0].Code
	}
	if payment.FailureCode, payment.FailureMessage = declineCode(reason), declinedMessage; payment.FailureCode == "" {
		payment.FailureCode, payment.FailureMessage = codeRejected, "Square did not take the payment: "+strings.ToLower(reason)+"."
	}
	return payment
}

// paymentStatus counts any status that it does not know as undecided.
func paymentStatus(payment wire.Payment) providers.PaymentStatus {
	switch payment.Status {
	case wire.Completed:
		return providers.PaymentSucceeded
	case wire.Failed, wire.Canceled:
		return providers.PaymentFailed
	}
	return providers.PaymentProcessing
}

// maxUnits keeps an amount well inside an int64. Square's own limit is lower, and goes by the seller.
const maxUnits = 999_999_999_999

var currencies = []rating.Currency{"AUD", "CAD", "EUR", "GBP", "JPY", "USD"}

// PaymentLimits implements providers.PaymentLimiter.
func (c *Client) PaymentLimits(currency rating.Currency) providers.PaymentLimits {
	step := decimal.New(1, -currency.MinorUnits())
	takes := slices.Contains(currencies, currency) && currency == cmp.Or(c.config.Currency, currency)
	return providers.PaymentLimits{Minimum: step, Step: step, Unsupported: !takes}
}

// toMoney refuses to round.
func toMoney(amount decimal.Decimal, currency rating.Currency) (wire.Money, error) {
	if err := check.Positive("Amount", amount); err != nil {
		return wire.Money{}, err
	}
	switch units := amount.Shift(currency.MinorUnits()); {
	case !slices.Contains(currencies, currency):
		return wire.Money{}, fault.Invalid("Currency", "is %.10q, but Square takes only %v", currency, currencies)
	case !units.IsInteger():
		return wire.Money{}, fault.Invalid("Amount", "is %s, but Square takes %s in steps of %s", amount, currency, decimal.New(1, -currency.MinorUnits()))
	case units.GreaterThan(decimal.NewFromInt(maxUnits)):
		return wire.Money{}, fault.Invalid("Amount", "is more than Square can charge")
	default:
		return wire.Money{Amount: units.IntPart(), Currency: currency}, nil
	}
}
