package sqlstore

import (
	"database/sql/driver"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/invoice"
)

type accountKey struct {
	Account string `db:"account"`
}

type accountRow struct{ accounts.Account }

func (r *accountRow) columns() []column {
	return []column{
		{"account", &r.ID}, {"kind", &r.Kind}, {"owner", &r.Owner}, {"party", (*party)(&r.Account)},
		{"currency", &r.Currency}, {"zone", &r.Zone}, {"admins_manage_billing", &r.AdminsManageBilling}, {"processor", &r.Processor},
		{"created_at", (*instant)(&r.CreatedAt)}, {"closed_at", (*instant)(&r.ClosedAt)}, {"erased_at", (*instant)(&r.ErasedAt)},
	}
}

func (r accountRow) account() accounts.Account { return r.Account }

// party is the fields of an account that are stored as one document.
type party accounts.Account

func (p *party) Value() (driver.Value, error) {
	return asDocument(invoice.Party{Name: p.Name, Email: p.Email, Address: p.Address, TaxIDs: p.TaxIDs, Locale: p.Locale}).Value()
}

func (p *party) Scan(value any) error {
	var stored invoice.Party
	err := decode(value, &stored)
	p.Name, p.Email, p.Address, p.TaxIDs, p.Locale = stored.Name, stored.Email, stored.Address, stored.TaxIDs, stored.Locale
	return err
}

type memberRow struct{ accounts.Member }

func (r *memberRow) columns() []column {
	return []column{
		{"account", &r.Account}, {"member", &r.User}, {"email", &r.Email}, {"role", &r.Role}, {"overrides", documentAt(&r.Overrides)},
		{"suspended", &r.Suspended}, {"monthly_cap", &r.Cap}, {"joined_at", (*instant)(&r.JoinedAt)},
	}
}

func (r memberRow) member() accounts.Member { return r.Member }

type invitationRow struct{ accounts.StoredInvitation }

func (r *invitationRow) columns() []column {
	return []column{
		{"account", &r.Account}, {"id", &r.ID}, {"email", &r.Email}, {"role", &r.Role}, {"overrides", documentAt(&r.Overrides)},
		{"monthly_cap", &r.Cap}, {"invited_by", documentAt(&r.InvitedBy)}, {"token_hashes", documentAt(&r.TokenHashes)},
		{"created_at", (*instant)(&r.CreatedAt)}, {"expires_at", (*instant)(&r.ExpiresAt)},
	}
}

func (r invitationRow) invitation() accounts.StoredInvitation { return r.StoredInvitation }
