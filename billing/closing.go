package billing

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/invoice"
)

// Subscriptions, invoices and the desk build on accounts, so package accounts cannot call
// them. These bring them into its transactions.

func (c *Client) endSubscription(ctx context.Context, tx accounts.Store, account accounts.Account, by accounts.Actor) error {
	all, err := storesOf(tx)
	if err != nil {
		return err
	}
	if err := c.Overage.With(all.Overage()).BeforeClose(ctx, seal.Own{}, account.ID, by); err != nil {
		return err
	}
	return c.Subscriptions.With(all.Subscriptions()).EndWithAccount(ctx, seal.Own{}, account, by)
}

func (c *Client) checkBilled(ctx context.Context, tx accounts.Store, account accounts.Account, by accounts.Actor) error {
	all, err := storesOf(tx)
	if err != nil {
		return err
	}
	if err := c.Invoices.With(all.Invoices()).CheckSettled(ctx, seal.Own{}, account); err != nil {
		return err
	}
	return c.Overage.With(all.Overage()).BeforeErase(ctx, seal.Own{}, account.ID, by)
}

// grantCredits does the same for package plans, on which wallets build.
func (c *Client) grantCredits(ctx context.Context, tx plans.Store, account string) error {
	all, err := storesOf(tx)
	if err != nil {
		return err
	}
	return c.Wallets.With(all.Wallets()).GrantCredits(ctx, seal.Own{}, account)
}

// followCorrection brings wallets and limits into the transaction that corrects an event.
func (c *Client) followCorrection(ctx context.Context, tx metering.Store, before, after metering.Event, made metering.Corrected) error {
	all, err := storesOf(tx)
	if err == nil && after.Charged.Valid {
		err = c.Wallets.With(all.Wallets()).RefundCorrected(ctx, seal.Own{}, before, made)
	}
	if err != nil {
		return err
	}
	return c.Subscriptions.With(all.Subscriptions()).ReturnCorrected(ctx, seal.Own{}, after)
}

// quoteTopUp and invoiceTopUp bring invoices to package funding, on which they build.
func (c *Client) quoteTopUp(ctx context.Context, account accounts.Account, credit decimal.Decimal) (*invoice.Invoice, error) {
	return c.Invoices.QuoteTopUp(ctx, seal.Own{}, account, credit)
}

func (c *Client) invoiceTopUp(ctx context.Context, tx funding.Store, order *funding.Order, cash decimal.Decimal, post func(invoicedata.TopUpTax) error) error {
	all, err := storesOf(tx)
	if err != nil {
		return err
	}
	return c.Invoices.InvoiceTopUp(ctx, seal.Own{}, all.Invoices(), order, cash, post)
}

func storesOf[S seal.Store[S]](tx S) (stores.Set, error) {
	all, ok := any(tx).(stores.Set)
	if !ok {
		return nil, fmt.Errorf("%T does not reach the storage of other workflows", tx)
	}
	return all, nil
}
