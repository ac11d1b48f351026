package stripe

import (
	"cmp"
	"context"
	"slices"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
)

// Subscription implements providers.PaymentSubscriptions.
func (c *Client) Subscription(ctx context.Context, id string) (providers.PaymentSubscription, error) {
	found, err := get("read subscription", "ID", id, c.api.Subscriptions.Get, &sdk.SubscriptionParams{
		Params: sdk.Params{Context: ctx},
		Expand: sdk.StringSlice([]string{"default_payment_method", "customer.invoice_settings.default_payment_method"}),
	})
	if err != nil {
		return providers.PaymentSubscription{}, err
	}
	means := meansOf(found)
	return providers.PaymentSubscription{
		ID:              found.ID,
		Tag:             c.installation.TagOf(found.Metadata),
		CustomerID:      idOf(found.Customer),
		Status:          recurringStatus(found.Status),
		PeriodEnd:       instant(found.CurrentPeriodEnd),
		EndsAtPeriodEnd: found.CancelAtPeriodEnd,
		CardID:          savedCard(means).ID,
		NeedsCard:       means == nil || means.Customer == nil,
	}, nil
}

// meansOf returns what pays for a subscription: its own means, or else its customer's default.
func meansOf(subscription *sdk.Subscription) *sdk.PaymentMethod {
	if owner := subscription.Customer; subscription.DefaultPaymentMethod == nil && owner != nil && owner.InvoiceSettings != nil {
		return owner.InvoiceSettings.DefaultPaymentMethod
	}
	return subscription.DefaultPaymentMethod
}

// SetSubscriptionCard implements providers.SubscriptionCards.
func (c *Client) SetSubscriptionCard(ctx context.Context, subscriptionID, cardID string) error {
	if err := cmp.Or(check.ID("SubscriptionID", subscriptionID), check.ID("CardID", cardID)); err != nil {
		return invalid(err)
	}
	_, err := c.api.Subscriptions.Update(subscriptionID, &sdk.SubscriptionParams{Params: sdk.Params{Context: ctx}, DefaultPaymentMethod: &cardID})
	return writeFailure("set the subscription's card", err)
}

// HasSubscription implements providers.PaymentSubscriptions.
func (c *Client) HasSubscription(ctx context.Context, customerID string) (bool, error) {
	if err := check.ID("CustomerID", customerID); err != nil {
		return false, invalid(err)
	}
	subscriptions := c.api.Subscriptions.List(&sdk.SubscriptionListParams{ListParams: listing(ctx), Customer: &customerID})
	for subscriptions.Next() {
		if recurringStatus(subscriptions.Subscription().Status) != providers.RecurringEnded {
			return true, nil
		}
	}
	return false, readFailure("list subscriptions", subscriptions.Err())
}

// SubscriptionPayments implements providers.PaymentSubscriptions. Each is a paid invoice.
func (c *Client) SubscriptionPayments(ctx context.Context, id string) ([]providers.SubscriptionPayment, error) {
	if err := check.ID("ID", id); err != nil {
		return nil, invalid(err)
	}
	invoices := c.api.Invoices.List(&sdk.InvoiceListParams{ListParams: listing(ctx), Subscription: &id, Status: new("paid")})
	payments, err := all(invoices.Iter, func(paid *sdk.Invoice) providers.SubscriptionPayment {
		currency := fromCurrency(paid.Currency)
		return providers.SubscriptionPayment{
			ID: paid.ID, PaymentID: cmp.Or(paid.PaymentIntent, &sdk.PaymentIntent{}).ID, Amount: fromUnits(paid.AmountPaid, currency), Currency: currency,
			ViaCheckout: paid.BillingReason == sdk.InvoiceBillingReasonSubscriptionCreate,
		}
	})
	slices.Reverse(payments)
	return payments, readFailure("list invoices", err)
}

// CancelSubscription implements providers.PaymentSubscriptions.
func (c *Client) CancelSubscription(ctx context.Context, id string) error {
	if err := check.ID("ID", id); err != nil {
		return invalid(err)
	}
	_, err := c.api.Subscriptions.Cancel(id, &sdk.SubscriptionCancelParams{Params: sdk.Params{Context: ctx}})
	if err == nil {
		return nil
	}
	// Stripe refuses to cancel twice, in the words that it has for a wrong ID.
	present, readErr := c.Subscription(ctx, id)
	switch {
	case readErr == nil && present.Status == providers.RecurringEnded:
		return nil
	case readErr != nil && missing(err):
		return readErr
	}
	return writeFailure("cancel subscription", err)
}

func recurringStatus(status sdk.SubscriptionStatus) providers.RecurringStatus {
	switch status {
	case sdk.SubscriptionStatusActive, sdk.SubscriptionStatusTrialing:
		return providers.RecurringActive
	case sdk.SubscriptionStatusPastDue, sdk.SubscriptionStatusUnpaid, sdk.SubscriptionStatusPaused:
		return providers.RecurringPastDue
	case sdk.SubscriptionStatusCanceled, sdk.SubscriptionStatusIncompleteExpired:
		return providers.RecurringEnded
	}
	return providers.RecurringPending
}
