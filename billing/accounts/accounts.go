package accounts

import (
	"cmp"
	"context"
	"reflect"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
)

// Create stores an account with its owner, and opens its ledger book.
//
// It is safe to repeat: if the ID exists with the same kind, owner and
// currency, it returns that account as it stands. Otherwise a taken ID is
// ErrExists. A user's second personal account is ErrPersonalExists.
func (s *Service) Create(ctx context.Context, account Account) (Account, error) {
	asked := account
	account.Kind = cmp.Or(account.Kind, KindOrganization)
	account.Currency = cmp.Or(account.Currency, s.deps.Env.Currency)
	account.Zone = cmp.Or(account.Zone, s.deps.Env.Zone.String())
	account.CreatedAt, account.ClosedAt, account.ErasedAt = s.deps.Env.Now(), never, never
	if err := cmp.Or(account.validate(), s.checkProcessor(account)); err != nil {
		return Account{}, err
	}
	return seal.Locked(ctx, s.store, s.With, account.ID, func(s *Service) (Account, error) {
		stored, found, err := s.store.Account(ctx, account.ID)
		switch {
		case err != nil:
			return Account{}, err
		case !found:
			return account, s.open(ctx, account)
		case stored.Kind != account.Kind, stored.Owner != account.Owner,
			stored.Currency != cmp.Or(asked.Currency, stored.Currency):
			return Account{}, ErrExists
		}
		return stored, nil
	})
}

func (s *Service) checkProcessor(account Account) error {
	switch name := account.Processor; {
	case name == "": // An account must have one, even if it never pays through it.
	case s.deps.Env.Processors[name] == nil:
		return fault.Invalid("Processor", "names no payment processor that is set up")
	case s.deps.Env.Processors.Limits(name, account.Currency).Unsupported:
		return fault.Invalid("Processor", "takes no payments in %s", account.Currency)
	}
	return nil
}

func (s *Service) open(ctx context.Context, account Account) error {
	if account.Kind == KindPersonal {
		if claimed, err := s.store.ClaimPersonal(ctx, account.Owner, account.ID); err != nil || !claimed {
			return cmp.Or(err, ErrPersonalExists)
		}
	}
	if err := s.store.SaveAccount(ctx, account); err != nil {
		return err
	}
	return s.store.SaveMember(ctx, Member{Account: account.ID, User: account.Owner, Role: RoleOwner, JoinedAt: account.CreatedAt})
}

// Get returns an account, open or closed, or ErrNotFound.
func (s *Service) Get(ctx context.Context, id string) (Account, error) {
	if err := check.ID("Account", id); err != nil {
		return Account{}, err
	}
	account, found, err := s.store.Account(ctx, id)
	if err == nil && !found {
		err = ErrNotFound
	}
	return account, err
}

// Personal returns a user's personal account, or ErrNotFound.
func (s *Service) Personal(ctx context.Context, user string) (Account, error) {
	if err := check.ID("User", user); err != nil {
		return Account{}, err
	}
	id, found, err := s.store.PersonalAccount(ctx, user)
	if err != nil || !found {
		return Account{}, cmp.Or(err, ErrNotFound)
	}
	return s.Get(ctx, id)
}

// OfUser lists, by ID, the accounts that a user is a member of.
func (s *Service) OfUser(ctx context.Context, user string, request page.Request) (page.Of[Account], error) {
	if err := check.ID("User", user); err != nil {
		return page.Of[Account]{}, err
	}
	return paging.Read(request, byID, func(after Account, limit int) ([]Account, error) {
		return s.store.AccountsOf(ctx, user, after.ID, limit)
	})
}

// List lists all accounts by ID. It is for staff alone.
func (s *Service) List(ctx context.Context, actor Actor, request page.Request) (page.Of[Account], error) {
	if err := actor.RequireStaff("list all accounts"); err != nil {
		return page.Of[Account]{}, err
	}
	return paging.Read(request, byID, func(after Account, limit int) ([]Account, error) {
		return s.store.AllAccounts(ctx, after.ID, limit)
	})
}

func byID(a *Account) paging.Key { return paging.Key{paging.Text(&a.ID)} }

// Change holds new values for an account. A nil field stays as it is.
type Change struct {
	Name    *string          `json:"name,omitempty"`
	Email   *string          `json:"email,omitempty"`
	Address *invoice.Address `json:"address,omitempty"`
	TaxIDs  *[]invoice.TaxID `json:"tax_ids,omitempty"`
	Locale  *string          `json:"locale,omitempty"`
	// Zone moves the ends of the months that usage is counted in, so only staff
	// may change it.
	Zone *string `json:"zone,omitempty"`
	// AdminsManageBilling is the owner's to change.
	AdminsManageBilling *bool `json:"admins_manage_billing,omitempty"`
	// Processor moves the account to another, which only staff may do. Its saved
	// card stays behind, as do the payments that it has made.
	Processor *providers.ProcessorName `json:"processor,omitempty"`
}

func (c Change) applied(a Account) Account {
	set(&a.Name, c.Name)
	set(&a.Email, c.Email)
	set(&a.Address, c.Address)
	set(&a.TaxIDs, c.TaxIDs)
	set(&a.Locale, c.Locale)
	set(&a.Zone, c.Zone)
	set(&a.AdminsManageBilling, c.AdminsManageBilling)
	set(&a.Processor, c.Processor)
	return a
}

func set[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

// Update changes an account, and raises AccountUpdated if anything differs. It
// takes PermissionManageBilling.
func (s *Service) Update(ctx context.Context, actor Actor, account string, change Change) (Account, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Account, error) {
		after := change.applied(by.account)
		if err := cmp.Or(by.mayUpdate(after), after.validate()); err != nil {
			return Account{}, err
		}
		if err := s.checkProcessor(after); err != nil && after.Processor != by.account.Processor {
			return Account{}, err
		}
		if reflect.DeepEqual(after, by.account) {
			return after, nil
		}
		return after, s.saveAndRaise(ctx, after, AccountUpdated{Account: account})
	})
}
