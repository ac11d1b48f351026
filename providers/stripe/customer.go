package stripe

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strconv"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

// SaveCustomer implements providers.PaymentCustomers.
func (c *Client) SaveCustomer(ctx context.Context, customer providers.PaymentCustomer) (string, error) {
	err := cmp.Or(check.OptionalID("ID", customer.ID), check.ID("Account", customer.Account), check.OptionalID("TaxID", customer.TaxID))
	if err != nil {
		return "", invalid(err)
	}
	if customer.ID == "" {
		if customer.ID, err = c.createCustomer(ctx, customer.Account, customer.Generation); err != nil {
			return "", writeFailure("create customer", err)
		}
	}
	// Empty fields are sent too: that is how Stripe clears them.
	address := customer.Address
	_, err = c.api.Customers.Update(customer.ID, &sdk.CustomerParams{
		Params: sdk.Params{Context: ctx},
		Name:   &customer.Name,
		Email:  &customer.Email,
		Address: &sdk.AddressParams{
			Line1: &address.Line1, Line2: &address.Line2, City: &address.City,
			State: &address.Region, PostalCode: &address.PostalCode, Country: &address.Country,
		},
		Metadata: map[string]string{keyTaxID: customer.TaxID},
	})
	if err != nil {
		return "", writeFailure("update customer", err)
	}
	if err := c.saveTaxID(ctx, customer); err != nil {
		return "", writeFailure("save tax ID", err)
	}
	return customer.ID, nil
}

// createCustomer sends no details, so that the request stays the same under
// its idempotency key even if they change between attempts.
func (c *Client) createCustomer(ctx context.Context, account string, generation int) (string, error) {
	tag := providers.PaymentTag{Account: account}
	if generation > 0 {
		tag.Reference = strconv.Itoa(generation)
	}
	params := &sdk.CustomerParams{
		Params:   c.once(ctx, "customer", tag),
		Metadata: map[string]string{adapter.KeyInstallation: string(c.installation), adapter.KeyAccount: account},
	}
	customer, err := c.api.Customers.New(params)
	if refusalOf(err).HTTPStatusCode == http.StatusInternalServerError {
		// Stripe would replay this error for a day, and the account could not
		// pay. A spare empty customer does less harm.
		params.IdempotencyKey = nil
		customer, err = c.api.Customers.New(params)
	}
	if err != nil {
		return "", err
	}
	return customer.ID, nil
}

// EraseCustomer implements providers.PaymentCustomers.
func (c *Client) EraseCustomer(ctx context.Context, customerID string) error {
	if err := check.ID("CustomerID", customerID); err != nil {
		return invalid(err)
	}
	_, err := c.api.Customers.Del(customerID, &sdk.CustomerParams{Params: sdk.Params{Context: ctx}})
	if missing(err) {
		return nil
	}
	return writeFailure("erase customer", err)
}

// PortalURL implements providers.PaymentCustomers.
func (c *Client) PortalURL(ctx context.Context, customerID, returnURL string) (string, error) {
	if err := check.ID("CustomerID", customerID); err != nil {
		return "", invalid(err)
	}
	session, err := c.api.BillingPortalSessions.New(&sdk.BillingPortalSessionParams{
		Params: sdk.Params{Context: ctx}, Customer: &customerID, ReturnURL: optional(returnURL),
	})
	if err != nil {
		return "", writeFailure("open portal", err)
	}
	return session.URL, nil
}

// SavedCards implements providers.PaymentCustomers.
func (c *Client) SavedCards(ctx context.Context, customerID string) ([]providers.SavedCard, error) {
	if err := check.ID("CustomerID", customerID); err != nil {
		return nil, invalid(err)
	}
	methods := c.api.PaymentMethods.List(&sdk.PaymentMethodListParams{ListParams: listing(ctx), Customer: &customerID, Type: new("card")})
	cards, err := all(methods.Iter, savedCard)
	// A deleted customer has no cards, whether or not Stripe refuses to list them.
	if len(cards) == 0 && (err == nil || missing(err)) && c.deleted(ctx, customerID) {
		return nil, fmt.Errorf("stripe: list cards: %w", providers.ErrCustomerDeleted)
	}
	return cards, readFailure("list cards", err)
}

// deleted tells a customer who was deleted, and can still be read, from one of another
// Stripe account or mode. Every other request calls both of them missing.
func (c *Client) deleted(ctx context.Context, customerID string) bool {
	customer, err := c.api.Customers.Get(customerID, &sdk.CustomerParams{Params: sdk.Params{Context: ctx}})
	return err == nil && customer.Deleted
}

// ForgetCard implements providers.PaymentCustomers.
func (c *Client) ForgetCard(ctx context.Context, customerID, cardID string) error {
	if err := cmp.Or(check.ID("CustomerID", customerID), check.ID("CardID", cardID)); err != nil {
		return invalid(err)
	}
	// Stripe detaches a card from whoever has it, so the owner is checked here.
	method, err := c.api.PaymentMethods.Get(cardID, &sdk.PaymentMethodParams{Params: sdk.Params{Context: ctx}})
	if err != nil && !missing(err) {
		return readFailure("read card", err)
	}
	if err != nil || idOf(method.Customer) != customerID {
		return nil
	}
	_, err = c.api.PaymentMethods.Detach(cardID, &sdk.PaymentMethodDetachParams{Params: sdk.Params{Context: ctx}})
	return writeFailure("forget card", err)
}

// savedCard returns the zero card for a means of payment that cannot be charged
// again: one that is no card, or that no customer has.
func savedCard(method *sdk.PaymentMethod) providers.SavedCard {
	if method == nil || method.Card == nil || method.Customer == nil {
		return providers.SavedCard{}
	}
	card := method.Card
	return providers.SavedCard{
		ID: method.ID, Brand: string(card.Brand), Last4: card.Last4,
		ExpiryMonth: int(card.ExpMonth), ExpiryYear: int(card.ExpYear),
	}
}

func idOf(customer *sdk.Customer) string { return cmp.Or(customer, &sdk.Customer{}).ID }
