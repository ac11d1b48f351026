package funding

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// TopUpRequest asks for a page on which a customer buys credit.
type TopUpRequest struct {
	Account string
	// Key, if set, makes the request safe to repeat: it returns the same top-up.
	Key    string
	Amount decimal.Decimal
	// The customer is sent to SuccessURL after paying. CancelURL is optional.
	SuccessURL string
	CancelURL  string
	// PromotionCode is applied beforehand; AllowPromotionCode shows a field for
	// typing one. At most one of the two may be set.
	PromotionCode      string
	AllowPromotionCode bool
	// FromCustomer says that the customer chose those two, as in the console and over
	// REST. Unless Config.AnyPromotionCode is set, the code must then be one that Tariffa
	// made or Config.PromotionCodes lists, and the page has no field, which would take any.
	FromCustomer bool
	// Metadata is kept with the payment at the provider.
	Metadata map[string]string
}

// StartTopUp opens a checkout; send the customer to the result's URL. The wallet
// is credited, and the card saved, once the provider says that it was paid. It
// takes PermissionManageBilling.
func (s *Service) StartTopUp(ctx context.Context, actor accounts.Actor, r TopUpRequest) (TopUp, error) {
	err := cmp.Or(check.OptionalID("Key", r.Key), check.ReturnURLs(r.SuccessURL, r.CancelURL), check.OptionalID("PromotionCode", r.PromotionCode))
	if err != nil {
		return TopUp{}, err
	}
	if r.PromotionCode != "" && r.AllowPromotionCode {
		return TopUp{}, fault.Invalid("AllowPromotionCode", "cannot be set together with PromotionCode")
	}
	account, err := s.permitOnline(ctx, actor, r.Account)
	if err != nil {
		return TopUp{}, err
	}
	if err := s.checkTopUp(account, r.Amount); err != nil {
		return TopUp{}, err
	}
	order := s.newOrder(account, SourceCheckout, r.Key, r.Amount)
	order.PromotionCode = r.PromotionCode
	anyCode := !r.FromCustomer || s.config.AnyPromotionCode
	// A repeat is answered first, since its promotion may be used up by now.
	earlier, found, err := s.earlier(ctx, order)
	if err != nil || earlier.CheckoutID != "" {
		return s.viewOf(ctx, actor, r.Account)(earlier), err
	}
	quote := earlier.Quote
	if !found {
		if quote, err = s.quote(ctx, account, r.Amount); err != nil {
			return TopUp{}, err
		}
	}
	s.setQuote(&order, quote)
	order, err = s.open(ctx, order, anyCode, providers.CheckoutOrder{
		Mode: providers.CheckoutPayment, Amount: order.price(), Currency: account.Currency, Description: s.config.Description,
		SuccessURL: r.SuccessURL, CancelURL: r.CancelURL, SaveCard: true, ReceiptEmail: account.Email,
		CollectTaxID: s.config.CollectTaxID, AdaptivePricing: s.config.AdaptivePricing,
		AllowPromotionCode: r.AllowPromotionCode && anyCode && s.Processor(account.Processor).Promotions, Metadata: r.Metadata,
	})
	return order.TopUp, err
}

// CardSetup asks for a page on which a customer saves a card and pays nothing.
type CardSetup struct {
	Account string
	// The customer is sent to SuccessURL afterwards. CancelURL is optional.
	SuccessURL string
	CancelURL  string
}

// StartCardSetup returns the URL to send the customer to. CardSaved follows. It
// takes PermissionManageBilling.
func (s *Service) StartCardSetup(ctx context.Context, actor accounts.Actor, r CardSetup) (string, error) {
	if err := check.ReturnURLs(r.SuccessURL, r.CancelURL); err != nil {
		return "", err
	}
	account, err := s.permitOnline(ctx, actor, r.Account)
	if err != nil {
		return "", err
	}
	if _, err := payments.As[providers.CardPages](s.processors, account.Processor); err != nil {
		return "", err
	}
	order, err := s.open(ctx, s.newOrder(account, sourceCardSetup, "", decimal.Zero), false,
		providers.CheckoutOrder{Mode: providers.CheckoutSetup, SuccessURL: r.SuccessURL, CancelURL: r.CancelURL})
	return order.URL, err
}

// earlier returns the stored order that has the same key, if it asks for the same.
func (s *Service) earlier(ctx context.Context, order Order) (Order, bool, error) {
	stored, found, err := s.store.Order(ctx, order.Account, order.ID)
	if found && (!stored.Amount.Equal(order.Amount) || stored.PromotionCode != order.PromotionCode) {
		return Order{}, false, ledger.ErrConflict
	}
	return stored, found, err
}

func (s *Service) open(ctx context.Context, order Order, anyCode bool, page providers.CheckoutOrder) (opened Order, err error) {
	err = s.WithCustomer(ctx, order.Account, func(customer string) (err error) {
		order.CustomerID = customer
		opened, err = s.openFor(ctx, order, anyCode, page)
		return err
	})
	return opened, err
}

// openFor stores an order and then asks for its page. Only the first page that is
// stored is ever shown, so an order cannot be paid twice.
func (s *Service) openFor(ctx context.Context, order Order, anyCode bool, page providers.CheckoutOrder) (_ Order, err error) {
	if page.PromotionID, err = s.promotionID(ctx, order, anyCode); err != nil {
		return Order{}, err
	}
	err = s.transact(ctx, order.Account, func(t *txn) error {
		if _, found, err := t.earlier(ctx, order); err != nil || found {
			return err
		}
		return t.store.SaveOrder(ctx, order)
	})
	if err != nil {
		return Order{}, err
	}
	page.Tag, page.CustomerID = order.tag(), order.CustomerID
	checkout, failure := s.processors.At(order.Processor).StartCheckout(ctx, page)
	if failure != nil && !payments.Refused(failure) {
		return Order{}, failure
	}
	asked := order
	order, err = s.update(ctx, order, func(t *txn, o *Order) error {
		switch {
		case o.CheckoutID != "":
		case failure != nil:
			o.Status, o.FailureCode, o.FailureMessage = StatusFailed, payments.CodeRejected, failure.Error()
			t.queue(ChargeRejected{Account: o.Account, TopUp: o.ID, Processor: asked.Processor, Reason: o.FailureMessage})
		default:
			o.Status, o.FailureCode, o.FailureMessage, o.CheckoutID, o.URL = StatusPending, "", "", checkout.ID, checkout.URL
			// The account may have moved since a first try that opened no page.
			o.Processor, o.CustomerID = asked.Processor, asked.CustomerID
		}
		return nil
	})
	if failure != nil {
		return Order{}, payments.Public(failure)
	}
	return order, err
}
