package stripe

import (
	"cmp"
	"context"
	"strconv"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// StartCheckout implements providers.Checkouts.
func (c *Client) StartCheckout(ctx context.Context, order providers.CheckoutOrder) (providers.Checkout, error) {
	params, err := c.checkoutParams(ctx, order)
	if err != nil {
		return providers.Checkout{}, invalid(err)
	}
	session, err := c.api.CheckoutSessions.New(params)
	if err != nil {
		return providers.Checkout{}, writeFailure("start checkout", err)
	}
	return c.checkout(session), nil
}

func (c *Client) checkoutParams(ctx context.Context, order providers.CheckoutOrder) (*sdk.CheckoutSessionParams, error) {
	err := cmp.Or(checkTag(order.Tag), check.ID("CustomerID", order.CustomerID),
		check.RequiredText("SuccessURL", order.SuccessURL), checkMetadata(order.Metadata))
	if err != nil {
		return nil, err
	}
	// What a session creates does not inherit its metadata, so each is tagged.
	metadata := c.installation.Mark(order.Tag, order.Metadata)
	metadata[keyCheckout] = "true"
	// An order is repeated for a new customer if its first was deleted, and then needs a new key.
	key := order.Tag
	key.Reference += "\n" + order.CustomerID
	params := &sdk.CheckoutSessionParams{
		Params:     c.once(ctx, "checkout", key),
		Mode:       new(string(order.Mode)),
		Customer:   &order.CustomerID,
		SuccessURL: &order.SuccessURL,
		CancelURL:  optional(order.CancelURL),
		ExpiresAt:  optionalTime(order.ExpiresAt),
		Metadata:   metadata,
	}
	// An account may have this on by default. It adds tax, and our API version is refused with it.
	params.AddExtra("managed_payments[enabled]", "false")
	description := optional(order.Description)
	switch order.Mode {
	case providers.CheckoutSetup:
		params.PaymentMethodTypes = []*string{new("card")}
		params.SetupIntentData = &sdk.CheckoutSessionSetupIntentDataParams{Description: description, Metadata: metadata}
		return params, nil
	case providers.CheckoutPayment:
		params.PaymentIntentData = &sdk.CheckoutSessionPaymentIntentDataParams{
			Description: description, ReceiptEmail: optional(order.ReceiptEmail), Metadata: metadata,
		}
		if order.SaveCard {
			params.PaymentIntentData.SetupFutureUsage = new("off_session")
		}
	case providers.CheckoutSubscription:
		params.SubscriptionData = &sdk.CheckoutSessionSubscriptionDataParams{Description: description, Metadata: metadata}
	default:
		return nil, fault.Invalid("Mode", "must be payment, setup or subscription")
	}
	return params, addPurchase(params, order)
}

// addPurchase adds the price, and the options of a page that takes money.
func addPurchase(params *sdk.CheckoutSessionParams, order providers.CheckoutOrder) error {
	units, err := toUnits("Amount", order.Amount, order.Currency)
	if err = cmp.Or(err, check.RequiredText("Description", order.Description)); err != nil {
		return err
	}
	price := &sdk.CheckoutSessionLineItemPriceDataParams{
		Currency:    toCurrency(order.Currency),
		UnitAmount:  &units,
		ProductData: &sdk.CheckoutSessionLineItemPriceDataProductDataParams{Name: &order.Description},
	}
	if order.Mode == providers.CheckoutSubscription {
		price.Recurring = &sdk.CheckoutSessionLineItemPriceDataRecurringParams{Interval: new("month")}
	}
	params.LineItems = []*sdk.CheckoutSessionLineItemParams{{PriceData: price, Quantity: new(int64(1))}}
	// Left out, it would follow a switch in the dashboard.
	params.AddExtra("adaptive_pricing[enabled]", strconv.FormatBool(order.AdaptivePricing))
	if order.CollectTaxID {
		params.TaxIDCollection = &sdk.CheckoutSessionTaxIDCollectionParams{Enabled: new(true)}
		params.CustomerUpdate = &sdk.CheckoutSessionCustomerUpdateParams{Name: new("auto"), Address: new("auto")}
	}
	// Stripe refuses a discount beside allow_promotion_codes, even a false one.
	switch {
	case order.PromotionID != "" && order.AllowPromotionCode:
		return fault.Invalid("AllowPromotionCode", "cannot be set together with PromotionID")
	case order.PromotionID != "":
		params.Discounts = []*sdk.CheckoutSessionDiscountParams{{PromotionCode: &order.PromotionID}}
	case order.AllowPromotionCode:
		params.AllowPromotionCodes = new(true)
	}
	return nil
}

// Checkout implements providers.Checkouts.
func (c *Client) Checkout(ctx context.Context, id string) (providers.Checkout, error) {
	session, err := get("read checkout", "ID", id, c.api.CheckoutSessions.Get, &sdk.CheckoutSessionParams{
		Params: sdk.Params{Context: ctx},
		Expand: sdk.StringSlice([]string{
			"payment_intent.payment_method", "setup_intent.payment_method",
			"subscription.default_payment_method", "invoice", "total_details.breakdown",
		}),
	})
	if err != nil {
		return providers.Checkout{}, err
	}
	return c.checkout(session), nil
}

// ExpireCheckout implements providers.Checkouts.
func (c *Client) ExpireCheckout(ctx context.Context, id string) (providers.Checkout, error) {
	if err := check.ID("ID", id); err != nil {
		return providers.Checkout{}, invalid(err)
	}
	// Stripe refuses a session that is not open with no code of its own, so the state decides.
	_, failure := c.api.CheckoutSessions.Expire(id, &sdk.CheckoutSessionExpireParams{Params: sdk.Params{Context: ctx}})
	present, err := c.Checkout(ctx, id)
	if failure != nil && present.Status == providers.CheckoutOpen {
		return providers.Checkout{}, writeFailure("expire checkout", failure)
	}
	return present, err
}

func (c *Client) checkout(session *sdk.CheckoutSession) providers.Checkout {
	currency, subtotal, total := fromCurrency(session.Currency), session.AmountSubtotal, session.AmountTotal
	// Adaptive pricing used to put the buyer's currency on the session.
	if ours := session.CurrencyConversion; ours != nil && ours.SourceCurrency != "" {
		currency, subtotal, total = fromCurrency(ours.SourceCurrency), ours.AmountSubtotal, ours.AmountTotal
	}
	checkout := providers.Checkout{
		ID:          session.ID,
		Tag:         c.installation.TagOf(session.Metadata),
		Mode:        providers.CheckoutMode(session.Mode),
		Status:      checkoutStatus(session),
		CustomerID:  idOf(session.Customer),
		URL:         session.URL,
		Amount:      fromUnits(subtotal, currency),
		Discount:    fromUnits(subtotal-total, currency),
		Total:       fromUnits(total, currency),
		Currency:    currency,
		PromotionID: promotionUsed(session.TotalDetails),
		ExpiresAt:   instant(session.ExpiresAt),
	}
	switch {
	case session.Subscription != nil:
		checkout.SubscriptionID = session.Subscription.ID
		checkout.Card = savedCard(session.Subscription.DefaultPaymentMethod)
	case session.PaymentIntent != nil:
		checkout.PaymentID = session.PaymentIntent.ID
		checkout.Card = savedCard(session.PaymentIntent.PaymentMethod)
	case session.SetupIntent != nil:
		checkout.Card = savedCard(session.SetupIntent.PaymentMethod)
	}
	return checkout
}

// checkoutStatus looks past Stripe's "complete", which says only that the
// customer has left the page.
func checkoutStatus(session *sdk.CheckoutSession) providers.CheckoutStatus {
	switch {
	case session.Status == sdk.CheckoutSessionStatusExpired:
		return providers.CheckoutExpired
	case session.Status != sdk.CheckoutSessionStatusComplete:
		return providers.CheckoutOpen
	case session.SetupIntent != nil && session.Mode == sdk.CheckoutSessionModeSetup:
		return setupStatus(session.SetupIntent.Status)
	case session.PaymentStatus == sdk.CheckoutSessionPaymentStatusPaid,
		// With a total above zero, "no payment required" means "not yet".
		session.PaymentStatus == sdk.CheckoutSessionPaymentStatusNoPaymentRequired && session.AmountTotal == 0:
		return providers.CheckoutComplete
	case session.PaymentIntent != nil && paymentStatus(session.PaymentIntent.Status) == providers.PaymentFailed,
		// When a first debit bounces, Stripe voids its invoice and leaves the subscription active.
		session.Invoice != nil && session.Invoice.Status == sdk.InvoiceStatusVoid,
		session.Subscription != nil && recurringStatus(session.Subscription.Status) == providers.RecurringEnded:
		return providers.CheckoutFailed
	}
	return providers.CheckoutProcessing
}

func setupStatus(status sdk.SetupIntentStatus) providers.CheckoutStatus {
	switch status {
	case sdk.SetupIntentStatusSucceeded:
		return providers.CheckoutComplete
	case sdk.SetupIntentStatusCanceled, sdk.SetupIntentStatusRequiresPaymentMethod:
		return providers.CheckoutFailed
	}
	return providers.CheckoutProcessing
}

func promotionUsed(totals *sdk.CheckoutSessionTotalDetails) string {
	if totals == nil || totals.Breakdown == nil {
		return ""
	}
	for _, line := range totals.Breakdown.Discounts {
		if line.Discount != nil && line.Discount.PromotionCode != nil {
			return line.Discount.PromotionCode.ID
		}
	}
	return ""
}
