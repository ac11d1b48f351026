package sqlstore

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

type accountKey struct {
	Account string `db:"account"`
}

type accountRow struct {
	ID                  string                  `db:"account"`
	Kind                accounts.Kind           `db:"kind"`
	Owner               string                  `db:"owner"`
	Party               document[invoice.Party] `db:"party"`
	Currency            rating.Currency         `db:"currency"`
	Zone                string                  `db:"zone"`
	AdminsManageBilling bool                    `db:"admins_manage_billing"`
	Processor           providers.ProcessorName `db:"processor"`
	CreatedAt           instant                 `db:"created_at"`
	ClosedAt            instant                 `db:"closed_at"`
	ErasedAt            instant                 `db:"erased_at"`
}

func newAccountRow(a accounts.Account) accountRow {
	party := a.Party()
	party.Name = a.Name // Party stands the ID in for a missing name.
	return accountRow{
		ID: a.ID, Kind: a.Kind, Owner: a.Owner, Party: document[invoice.Party]{party},
		Currency: a.Currency, Zone: a.Zone, AdminsManageBilling: a.AdminsManageBilling, Processor: a.Processor,
		CreatedAt: instant(a.CreatedAt), ClosedAt: instant(a.ClosedAt), ErasedAt: instant(a.ErasedAt),
	}
}

func (r accountRow) account() accounts.Account {
	party := r.Party.value
	return accounts.Account{
		ID: r.ID, Kind: r.Kind, Owner: r.Owner,
		Name: party.Name, Email: party.Email, Address: party.Address, TaxIDs: party.TaxIDs, Locale: party.Locale,
		Currency: r.Currency, Zone: r.Zone, AdminsManageBilling: r.AdminsManageBilling, Processor: r.Processor,
		CreatedAt: r.CreatedAt.time(), ClosedAt: r.ClosedAt.time(), ErasedAt: r.ErasedAt.time(),
	}
}

type memberRow struct {
	Account   string                       `db:"account"`
	User      string                       `db:"member"`
	Email     string                       `db:"email"`
	Role      accounts.Role                `db:"role"`
	Overrides document[accounts.Overrides] `db:"overrides"`
	Suspended bool                         `db:"suspended"`
	Cap       decimal.NullDecimal          `db:"monthly_cap"`
	JoinedAt  instant                      `db:"joined_at"`
}

func newMemberRow(m accounts.Member) memberRow {
	return memberRow{
		Account: m.Account, User: m.User, Email: m.Email, Role: m.Role, Overrides: document[accounts.Overrides]{m.Overrides},
		Suspended: m.Suspended, Cap: m.Cap, JoinedAt: instant(m.JoinedAt),
	}
}

func (r memberRow) member() accounts.Member {
	return accounts.Member{
		Account: r.Account, User: r.User, Email: r.Email, Role: r.Role, Overrides: r.Overrides.value,
		Suspended: r.Suspended, Cap: r.Cap, JoinedAt: r.JoinedAt.time(),
	}
}

type invitationRow struct {
	Account     string                       `db:"account"`
	ID          string                       `db:"id"`
	Email       string                       `db:"email"`
	Role        accounts.Role                `db:"role"`
	Overrides   document[accounts.Overrides] `db:"overrides"`
	Cap         decimal.NullDecimal          `db:"monthly_cap"`
	InvitedBy   document[accounts.Actor]     `db:"invited_by"`
	TokenHashes document[[]string]           `db:"token_hashes"`
	CreatedAt   instant                      `db:"created_at"`
	ExpiresAt   instant                      `db:"expires_at"`
}

func newInvitationRow(i accounts.StoredInvitation) invitationRow {
	return invitationRow{
		Account: i.Account, ID: i.ID, Email: i.Email, Role: i.Role, Overrides: document[accounts.Overrides]{i.Overrides}, Cap: i.Cap,
		InvitedBy: document[accounts.Actor]{i.InvitedBy}, TokenHashes: document[[]string]{i.TokenHashes},
		CreatedAt: instant(i.CreatedAt), ExpiresAt: instant(i.ExpiresAt),
	}
}

func (r invitationRow) invitation() accounts.StoredInvitation {
	return accounts.StoredInvitation{
		Invitation: accounts.Invitation{
			Account: r.Account, ID: r.ID, Email: r.Email, Role: r.Role, Overrides: r.Overrides.value, Cap: r.Cap,
			InvitedBy: r.InvitedBy.value, CreatedAt: r.CreatedAt.time(), ExpiresAt: r.ExpiresAt.time(),
		},
		TokenHashes: r.TokenHashes.value,
	}
}
