package numbers

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Order asks for a number that Search offered.
type Order struct {
	Account string
	// Key makes the order safe to repeat. Without one, each call is a new order.
	Key   string
	Phone string
	Label string
	// SuccessURL and CancelURL are where the payment page leads. The first is required.
	SuccessURL, CancelURL string
}

// Search lists the numbers for sale. An empty Country is the first of
// Config.Countries. It takes PermissionManageBilling.
func (s *Service) Search(ctx context.Context, actor accounts.Actor, account string, search providers.NumberSearch) ([]providers.NumberOffer, error) {
	_, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling)
	if err = cmp.Or(err, s.online()); err != nil {
		return nil, err
	}
	search.Country = cmp.Or(strings.ToUpper(search.Country), s.config.Countries[0])
	if !slices.Contains(s.config.Countries, search.Country) {
		return nil, fault.Invalid("Country", "must be one of %s", strings.Join(s.config.Countries, ", "))
	}
	return s.carrier.SearchNumbers(ctx, search)
}

// Order opens a checkout for a number's monthly price. Send the customer to the
// result's CheckoutURL; the number is bought once they have paid, and is not
// reserved until then. It takes PermissionManageBilling.
func (s *Service) Order(ctx context.Context, actor accounts.Actor, order Order) (Number, error) {
	account, err := s.accounts.Permit(ctx, actor, order.Account, accounts.PermissionManageBilling)
	err = cmp.Or(err, s.selling(), check.OptionalID("Key", order.Key), check.OptionalID("Label", order.Label),
		check.WebURL("SuccessURL", order.SuccessURL), check.WebURL("CancelURL", cmp.Or(order.CancelURL, order.SuccessURL)))
	if err != nil {
		return Number{}, err
	}
	if _, err := s.recurring(account.Processor); err != nil {
		return Number{}, err
	}
	if order.Phone, err = s.forSale(order.Phone); err != nil {
		return Number{}, err
	}
	record, err := s.place(ctx, account, order)
	if err == nil && record.Status == StatusUnpaid && record.CheckoutID == "" {
		record, err = s.openCheckout(ctx, account.Processor, record, order)
	}
	return record.Number, err
}

// selling reports why numbers cannot be sold, if they cannot.
func (s *Service) selling() error {
	if !payments.AnyHas[providers.PaymentSubscriptions](s.processors) {
		return providers.ErrNoPayments
	}
	return s.online()
}

// forSale keeps an order to the numbers that the price is meant for.
func (s *Service) forSale(number string) (string, error) {
	number, err := carriers.Number("Phone", number)
	if err != nil {
		return "", err
	}
	parsed, err := phonenumbers.Parse(number, "")
	if err != nil || !slices.Contains(s.config.Countries, phone.Country(number[1:])) {
		return "", fault.Invalid("Phone", "must be a number in %s, with its calling code", strings.Join(s.config.Countries, ", "))
	}
	if kind := phonenumbers.GetNumberType(parsed); kind == phonenumbers.TOLL_FREE || kind == phonenumbers.PREMIUM_RATE {
		return "", fault.Invalid("Phone", "must be a local number")
	}
	return number, nil
}

// unused returns ErrTaken for the shared number, and for one that any account has.
func (s *Service) unused(ctx context.Context, number string) error {
	_, claimed, err := s.store.Claimant(ctx, number)
	if err == nil && (claimed || number == s.config.SharedNumber) {
		return ErrTaken
	}
	return err
}

func digest(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("%x", sum[:16])
}

// place stores an order, or returns the one that has its key.
func (s *Service) place(ctx context.Context, account accounts.Account, order Order) (Stored, error) {
	price, priced := s.config.Prices[account.Currency]
	if !priced {
		return Stored{}, fmt.Errorf("%w, %s", ErrNoPrice, account.Currency)
	}
	ref := Ref{Account: account.ID, ID: digest(cmp.Or(order.Key, rand.Text()))}
	request := digest(order.Phone, order.Label, order.SuccessURL, order.CancelURL)
	return seal.Transact(ctx, s.store, account.ID, func(tx Store) (Stored, error) {
		t := txn{Service: s.With(tx), now: s.env.Now()}
		switch earlier, err := t.record(ctx, ref); {
		case err == nil && earlier.Request != request:
			return earlier, ledger.ErrConflict
		case !errors.Is(err, ErrNotFound):
			return earlier, err
		}
		if err := t.unused(ctx, order.Phone); err != nil {
			return Stored{}, err
		}
		t.Stored = Stored{Request: request, Processor: account.Processor, Number: Number{
			Account: ref.Account, ID: ref.ID, Phone: order.Phone, Label: order.Label, Status: StatusUnpaid,
			Price: price, Currency: account.Currency, CreatedAt: t.now,
		}}
		return t.Stored, t.save(ctx)
	})
}

// openCheckout needs no repair if it is cut short: nobody has the page's address
// then, so the order is repeated or expires.
func (s *Service) openCheckout(ctx context.Context, at providers.ProcessorName, r Stored, order Order) (Stored, error) {
	page := providers.CheckoutOrder{
		Tag:    providers.PaymentTag{Account: r.Account, Purpose: payments.PurposeNumber, Reference: r.ID},
		Mode:   providers.CheckoutSubscription,
		Amount: r.Price, Currency: r.Currency, Description: s.config.Description,
		SuccessURL: order.SuccessURL, CancelURL: order.CancelURL, ExpiresAt: r.CreatedAt.Add(s.config.CheckoutLifetime),
	}
	var checkout providers.Checkout
	err := s.funding.WithCustomer(ctx, r.Account, func(customer string) (err error) {
		page.CustomerID = customer
		checkout, err = s.processors.At(at).StartCheckout(ctx, page)
		return err
	})
	if payments.Refused(err) {
		s.env.Log.ErrorContext(ctx, "the payment provider rejected a number's checkout", "account", r.Account, "reason", err)
		err = payments.Public(err)
	}
	if err != nil {
		return Stored{}, err
	}
	return s.change(ctx, r.ref(), func(t *txn) error {
		t.Processor, t.CheckoutID, t.CheckoutURL = at, checkout.ID, checkout.URL
		return nil
	})
}
