package funding

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/providers"
)

// customerDue finishes the creation of a customer that a crash may have cut
// short, while the provider still remembers the request.
type customerDue struct {
	Account    string `json:"account"`
	Generation int    `json:"generation,omitempty"`
}

func (customerDue) Kind() jobs.Kind { return "funding.customer_due" }

// Customer returns the ID of the account's customer at the provider, which it
// creates on first use. Only that first use needs to be outside a transaction.
func (s *Service) Customer(ctx context.Context, account string) (customerID string, err error) {
	found, profile, err := s.load(ctx, account)
	switch {
	case err != nil:
		return "", err
	case found.Erased():
		return "", accounts.ErrErased
	case profile.CustomerID != "":
		return profile.CustomerID, nil
	}
	if err := s.online(); err != nil {
		return "", err
	}
	repair := queue.Job{Account: account, Task: customerDue{account, profile.Generation}, RunAt: s.env.Now().Add(s.config.ReconcileAfter)}
	if err := s.store.Jobs().Enqueue(ctx, repair); err != nil {
		return "", err
	}
	return s.createCustomer(ctx, found, profile.Generation)
}

func (s *Service) load(ctx context.Context, account string) (accounts.Account, Profile, error) {
	found, err := s.accounts.Get(ctx, account)
	if err != nil {
		return accounts.Account{}, Profile{}, err
	}
	profile, err := s.store.Profile(ctx, account)
	return found, profile.at(found.Processor), err
}

// createCustomer keeps the first ID that any caller stores.
func (s *Service) createCustomer(ctx context.Context, account accounts.Account, generation int) (kept string, err error) {
	processor := s.processors.At(account.Processor)
	customer := customerOf(account, "")
	customer.Generation = generation
	created, err := processor.SaveCustomer(ctx, customer)
	if err != nil {
		return "", err
	}
	err = s.transact(ctx, account.ID, func(t *txn) error {
		kept = cmp.Or(t.profile.customers()[account.Processor], created)
		if t.profile.Processor == account.Processor {
			t.profile.CustomerID = kept
			if reward := t.profile.Reward; !reward.EarnedAt.IsZero() && reward.ID == "" {
				t.queue(rewardDue{account.ID})
			}
			return nil
		}
		// The account was moved meanwhile.
		t.profile.FormerCustomers = t.profile.customers()
		t.profile.FormerCustomers[account.Processor] = kept
		return nil
	})
	if err != nil {
		return "", err
	}
	if kept != created && processor.EraseCustomer(ctx, created) != nil {
		s.env.Log.WarnContext(ctx, "a spare customer remains at the payment provider", "account", account.ID, "customer", created)
	}
	return kept, nil
}

func customerOf(account accounts.Account, id string) providers.PaymentCustomer {
	customer := providers.PaymentCustomer{
		ID: id, Account: account.ID, Name: account.Name, Email: account.Email, Address: providers.CustomerAddress(account.Address),
	}
	// An account may spell its country out, but a provider takes only codes.
	if customer.Address.Country = strings.ToUpper(account.Address.Country); len(customer.Address.Country) != 2 {
		customer.Address.Country = ""
	}
	if len(account.TaxIDs) > 0 {
		customer.TaxID = account.TaxIDs[0].Value
	}
	return customer
}

func (s *Service) finishCustomer(ctx context.Context, task customerDue) error {
	account, profile, err := s.load(ctx, task.Account)
	if err != nil {
		return err
	}
	if profile.CustomerID == "" && profile.Generation == task.Generation {
		if _, err := s.createCustomer(ctx, account, profile.Generation); err != nil {
			return err
		}
	}
	// The account may have changed, or been erased, while it had no customer.
	return s.syncCustomer(ctx, task.Account)
}

// syncCustomer makes the provider's record of an account, if any, match ours.
func (s *Service) syncCustomer(ctx context.Context, id string) error {
	account, profile, err := s.load(ctx, id)
	if account.Erased() {
		for name, customer := range profile.customers() {
			err = errors.Join(err, s.processors.At(name).EraseCustomer(ctx, customer))
		}
		return err
	}
	if err != nil || profile.CustomerID == "" {
		return err
	}
	_, err = s.processors.At(profile.Processor).SaveCustomer(ctx, customerOf(account, profile.CustomerID))
	if s.foundDeleted(ctx, id, profile.CustomerID, err) {
		return nil
	}
	return err
}

func (s *Service) onAccountUpdated(ctx context.Context, event accounts.AccountUpdated) error {
	// Every transaction follows a move to another processor first.
	if err := s.transact(ctx, event.Account, func(*txn) error { return nil }); err != nil {
		return err
	}
	return s.syncCustomer(ctx, event.Account)
}

func (s *Service) onAccountErased(ctx context.Context, event accounts.AccountErased) error {
	err := s.transact(ctx, event.Account, func(t *txn) error {
		t.profile.Card, t.profile.CardLender = providers.SavedCard{}, ""
		orders, err := t.allOrders(ctx, event.Account)
		for _, order := range orders {
			order.Card, order.URL = providers.SavedCard{}, ""
			err = cmp.Or(err, t.store.SaveOrder(ctx, order))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.syncCustomer(ctx, event.Account)
}

// PortalURL returns a short-lived link to the provider's page for managing
// cards. It takes PermissionManageBilling. returnURL may be empty.
func (s *Service) PortalURL(ctx context.Context, actor accounts.Actor, account, returnURL string) (link string, err error) {
	if err := check.Text("ReturnURL", returnURL); err != nil {
		return "", err
	}
	found, err := s.permitOnline(ctx, actor, account)
	if err != nil {
		return "", err
	}
	pages, err := payments.As[providers.CardPages](s.processors, found.Processor)
	if err != nil {
		return "", err
	}
	// No webhook tells what the customer does there.
	look := queue.Job{Account: account, Task: cardCheck{account}, RunAt: s.env.Now().Add(portalVisit)}
	if err := s.store.Jobs().Enqueue(ctx, look); err != nil {
		return "", err
	}
	err = s.WithCustomer(ctx, account, func(customer string) (err error) {
		link, err = pages.PortalURL(ctx, customer, returnURL)
		return err
	})
	return link, err
}

// WithCustomer calls use with the ID that Customer returns. If the provider refuses
// what use asks because that customer was deleted there, it makes the customer anew
// and calls use once more.
func (s *Service) WithCustomer(ctx context.Context, account string, use func(customerID string) error) error {
	customer, err := s.Customer(ctx, account)
	if err != nil {
		return err
	}
	if err := use(customer); !s.foundDeleted(ctx, account, customer, err) {
		return err
	}
	if customer, err = s.Customer(ctx, account); err != nil {
		return err
	}
	return use(customer)
}

// foundDeleted reports whether a failure is that of a customer who was deleted at the
// provider, and then forgets the customer. If it cannot tell, the failure stands.
func (s *Service) foundDeleted(ctx context.Context, account, customer string, failure error) bool {
	if !errors.Is(failure, providers.ErrPaymentRejected) && !errors.Is(failure, providers.ErrPaymentNotFound) || s.online() != nil {
		return false
	}
	found, err := s.accounts.Get(ctx, account)
	if err != nil {
		return false
	}
	_, err = s.processors.At(found.Processor).SavedCards(ctx, customer)
	return errors.Is(err, providers.ErrCustomerDeleted) && s.forgetCustomer(ctx, account, customer) == nil
}

// forgetCustomer drops a deleted customer with what was tied to it. The next use makes another.
func (s *Service) forgetCustomer(ctx context.Context, account, customer string) error {
	return s.transact(ctx, account, func(t *txn) error {
		p := &t.profile
		if p.CustomerID != customer {
			return nil
		}
		p.CustomerID, p.Card, p.Generation = "", providers.SavedCard{}, p.Generation+1
		// Only that customer could redeem the reward, so the next one gets a new code.
		if p.RewardProcessor == p.Processor && p.Reward.UsedAt.IsZero() {
			p.Reward.Promotion = providers.Promotion{}
		}
		return t.stopWithoutCard(ctx)
	})
}
