package sqlstore

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/invoice"
)

type accountsStore struct{ *Store }

// Accounts returns the storage of package accounts.
func (s *Store) Accounts() accounts.Store { return accountsStore{s} }

// Transact waits for a transaction that has called LockAccounts before it reads,
// or it would write over that one's changes.
func (s accountsStore) Transact(ctx context.Context, account string, fn func(accounts.Store) error) error {
	return s.atomically(ctx, func(tx *Store) error {
		if !tx.holdsAccounts {
			if err := tx.lockAllAccounts(ctx, "pg_advisory_xact_lock_shared"); err != nil {
				return err
			}
			if _, err := tx.lock(ctx, []string{account}, true); err != nil {
				return err
			}
		}
		return fn(tx.Accounts())
	})
}

// LockAccounts implements stores.Set.
func (s *Store) LockAccounts(ctx context.Context) error {
	if s.tx == nil {
		return errors.New("accounts can be locked only in a transaction")
	}
	err := s.lockAllAccounts(ctx, "pg_advisory_xact_lock")
	s.holdsAccounts = err == nil && s.dialect == Postgres
	return err
}

// lockAllAccounts locks no table, which Citus would do on every worker. Its key has two
// parts, unlike any account's. SQLite has one writer anyway.
func (s *Store) lockAllAccounts(ctx context.Context, function string) error {
	if s.dialect == SQLite {
		return nil
	}
	return s.do(ctx, `SELECT `+function+`(8274332, 'tariffa_accounts'::regclass::oid::int)`)
}

var (
	accountTable    = newTable("tariffa_accounts", "account", accountColumns)
	memberTable     = newTable("tariffa_members", "account, member", memberColumns)
	invitationTable = newTable("tariffa_invitations", "account, id", invitationColumns)
)

func (s accountsStore) Account(ctx context.Context, id string) (accounts.Account, bool, error) {
	return accountTable.get(ctx, s.Store, id)
}

func (s accountsStore) AllAccounts(ctx context.Context, after string, limit int) ([]accounts.Account, error) {
	return accountTable.all(ctx, s.Store, `WHERE account > ? ORDER BY account LIMIT ?`, after, limit)
}

func (s accountsStore) AccountsOf(ctx context.Context, user, after string, limit int) ([]accounts.Account, error) {
	found, err := accountTable.lookedUp(ctx, s.Store,
		`SELECT account FROM tariffa_user_accounts WHERE member = ? AND account > ? ORDER BY account LIMIT ?`, user, after, limit)
	slices.SortFunc(found, func(a, b accounts.Account) int { return strings.Compare(a.ID, b.ID) })
	return found, err
}

func (s accountsStore) SaveAccount(ctx context.Context, account accounts.Account) error {
	if err := accountTable.save(ctx, s.Store, account); err != nil {
		return err
	}
	if account.Erased() { // Stored answers repeat its details.
		return s.reviseAfter(ctx, account.ID, s.do(ctx, `DELETE FROM tariffa_requests WHERE account = ?`, account.ID))
	}
	return s.reviseAfter(ctx, account.ID, s.openBooks(ctx, account.Book()))
}

func (s accountsStore) PersonalAccount(ctx context.Context, user string) (string, bool, error) {
	return selectOne[string](ctx, s.Store, `SELECT account FROM tariffa_user_accounts WHERE member = ? AND personal`, user)
}

func (s accountsStore) ClaimPersonal(ctx context.Context, user, account string) (bool, error) {
	return s.linkUser(ctx, user, account, true)
}

func (s accountsStore) linkUser(ctx context.Context, user, account string, personal bool) (linked bool, err error) {
	written, err := s.exec(ctx, `INSERT INTO tariffa_user_accounts (member, account, personal) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`, user, account, personal)
	return written > 0, err
}

func (s accountsStore) Member(ctx context.Context, account, user string) (accounts.Member, bool, error) {
	return memberTable.get(ctx, s.Store, account, user)
}

func (s accountsStore) Members(ctx context.Context, account, after string, limit int) ([]accounts.Member, error) {
	return memberTable.all(ctx, s.Store, `WHERE account = ? AND member > ? ORDER BY member LIMIT ?`, account, after, limit)
}

func (s accountsStore) SaveMember(ctx context.Context, member accounts.Member) error {
	if err := memberTable.save(ctx, s.Store, member); err != nil {
		return err
	}
	_, err := s.linkUser(ctx, member.User, member.Account, false)
	return s.reviseAfter(ctx, member.Account, err)
}

func (s accountsStore) DeleteMember(ctx context.Context, account, user string) error {
	for _, table := range []string{"tariffa_members", "tariffa_user_accounts"} {
		if _, err := s.exec(ctx, `DELETE FROM `+table+` WHERE account = ? AND member = ?`, account, user); err != nil {
			return err
		}
	}
	return s.revise(ctx, account)
}

func (s accountsStore) Invitations(ctx context.Context, account string) ([]accounts.StoredInvitation, error) {
	return invitationTable.all(ctx, s.Store, `WHERE account = ? ORDER BY email`, account)
}

func (s accountsStore) SaveInvitation(ctx context.Context, invitation accounts.StoredInvitation) error {
	return invitationTable.save(ctx, s.Store, invitation)
}

func (s accountsStore) DeleteInvitation(ctx context.Context, account, id string) error {
	return s.do(ctx, `DELETE FROM tariffa_invitations WHERE account = ? AND id = ?`, account, id)
}

func accountColumns(r *accounts.Account) []column {
	return []column{
		{"account", &r.ID}, {"kind", &r.Kind}, {"owner", &r.Owner}, {"party", (*party)(r)},
		{"currency", &r.Currency}, {"zone", &r.Zone}, {"admins_manage_billing", &r.AdminsManageBilling}, {"processor", &r.Processor},
		{"created_at", (*instant)(&r.CreatedAt)}, {"closed_at", (*instant)(&r.ClosedAt)}, {"erased_at", (*instant)(&r.ErasedAt)},
	}
}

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

func memberColumns(r *accounts.Member) []column {
	return []column{
		{"account", &r.Account}, {"member", &r.User}, {"email", &r.Email}, {"role", &r.Role}, {"overrides", documentAt(&r.Overrides)},
		{"suspended", &r.Suspended}, {"monthly_cap", &r.Cap}, {"joined_at", (*instant)(&r.JoinedAt)},
	}
}

func invitationColumns(r *accounts.StoredInvitation) []column {
	return []column{
		{"account", &r.Account}, {"id", &r.ID}, {"email", &r.Email}, {"role", &r.Role}, {"overrides", documentAt(&r.Overrides)},
		{"monthly_cap", &r.Cap}, {"invited_by", documentAt(&r.InvitedBy)}, {"token_hashes", documentAt(&r.TokenHashes)},
		{"created_at", (*instant)(&r.CreatedAt)}, {"expires_at", (*instant)(&r.ExpiresAt)},
	}
}
