package rest

import (
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) accountRoutes() []route {
	return []route{
		api.Op("GET /me", anyone, "getMe", "Say who is signed in", s.getMe),
		api.List("GET /me/accounts", customer, "listMyAccounts", "List the caller's accounts", s.listMyAccounts),
		api.Op("POST /me/accounts", customer, "createMyAccount", "Create an account that the caller owns", s.createMyAccount).Keyed(),
		api.List("GET /accounts", staff, "listAccounts", "List all accounts", paged(s.Accounts.List)),
		api.Op("POST /accounts", staff, "createAccount", "Create an account under an ID of the host's", trusted[newAccount](s.Accounts.Create)),
		api.Op("GET /accounts/{account}", anyMember, "getAccount", "Get an account", byAccountID(s.Accounts.Get)),
		api.Op("PATCH /accounts/{account}", manageBilling, "updateAccount", "Change an account's details", s.updateAccount),
		api.Op("PUT /accounts/{account}/owner", owner, "transferOwnership", "Make another member the owner", setOnAccount[newOwner](s.Accounts.TransferOwnership)),
		api.Op("POST /accounts/{account}/close", owner, "closeAccount", "Close an account", onAccount(s.Accounts.Close)),
		api.Op("POST /accounts/{account}/reopen", staff, "reopenAccount", "Reopen a closed account", onAccount(s.Accounts.Reopen)),
		api.Op("POST /accounts/{account}/erase", owner, "eraseAccount", "Erase a closed account's personal details", onAccount(s.Accounts.Erase)),
	}
}

func (s *server) getMe(c call, _ none) (accounts.Actor, error) { return c.Actor, nil }

func (s *server) listMyAccounts(c call, q api.Paging) (page.Of[accounts.Account], error) {
	return s.Accounts.OfUser(c, c.Actor.ID, q.Page())
}

type newOwnAccount struct {
	Kind      accounts.Kind           `json:"kind,omitempty" enum:"organization,personal"`
	Name      string                  `json:"name,omitempty"`
	Email     string                  `json:"email,omitempty"`
	Locale    string                  `json:"locale,omitempty"`
	Processor providers.ProcessorName `json:"processor,omitempty" doc:"A name from listProcessors. The default processor if left out."`
}

// createMyAccount does not let the customer choose the ID. They could otherwise
// test which exist, or take one under which the host already records usage.
func (s *server) createMyAccount(c call, in newOwnAccount) (accounts.Account, error) {
	return s.Accounts.Create(c, accounts.Account{
		ID: "acct_" + c.Key, Owner: c.Actor.ID, Kind: in.Kind, Name: in.Name, Email: in.Email, Locale: in.Locale, Processor: in.Processor,
	})
}

type newAccount struct {
	ID                  string                  `json:"id"`
	Owner               string                  `json:"owner"`
	Kind                accounts.Kind           `json:"kind,omitempty" enum:"organization,personal"`
	Name                string                  `json:"name,omitempty"`
	Email               string                  `json:"email,omitempty"`
	Address             invoice.Address         `json:"address,omitzero"`
	TaxIDs              []invoice.TaxID         `json:"tax_ids,omitempty"`
	Locale              string                  `json:"locale,omitempty"`
	Currency            rating.Currency         `json:"currency,omitempty"`
	Zone                string                  `json:"zone,omitempty"`
	AdminsManageBilling bool                    `json:"admins_manage_billing,omitempty"`
	Processor           providers.ProcessorName `json:"processor,omitempty" doc:"A name from listProcessors. The default processor if left out."`
}

func (s *server) updateAccount(c call, change accounts.Change) (accounts.Account, error) {
	return s.Accounts.Update(c, c.Actor, c.Account, change)
}

type newOwner struct {
	User string `json:"user"`
}
