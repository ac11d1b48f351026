package storagetest

import (
	"fmt"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/invoice"
)

var accountsStaff = accounts.Staff("support")

func testAccounts(t *testing.T, open Opener) {
	store := open(t)
	client := newClient(t, store, billing.Config{})
	t.Run("RoundTrip", func(t *testing.T) { testAccountRoundTrip(t, client) })
	t.Run("OnePersonalAccount", func(t *testing.T) { testOnePersonalAccount(t, client) })
	t.Run("RepeatedCreate", func(t *testing.T) { testRepeatedCreate(t, client) })
	t.Run("OneOwner", func(t *testing.T) { testOneOwner(t, client) })
	t.Run("InvitationIsUsedOnce", func(t *testing.T) { testInvitationIsUsedOnce(t, client) })
	t.Run("ChangesReviseTheBook", func(t *testing.T) { testAccountRevision(t, client) })
	t.Run("HostTransaction", func(t *testing.T) { testAccountInHostTransaction(t, store, client) })
}

func testAccountRoundTrip(t *testing.T, client *billing.Client) {
	ctx := t.Context()
	created := try(client.Accounts.Create(ctx, accounts.Account{
		ID: "o'brien?", Owner: "zoë", Name: `Ó "Brien" & Söhne`, Email: "pay@example.com", Locale: "de-DE",
		Address:  invoice.Address{Line1: "Weg 1", Line2: "Hof", City: "Köln", Region: "NW", PostalCode: "50667", Country: "DE"},
		TaxIDs:   []invoice.TaxID{{Label: "VAT", Value: "DE123456789"}},
		Currency: "EUR", Zone: "Europe/Berlin", AdminsManageBilling: true,
	})).must(t)
	account := try(client.Accounts.Get(ctx, created.ID)).must(t)
	equal(t, account, created)

	added := try(client.Accounts.AddMember(ctx, accountsStaff, accounts.Member{
		Account: account.ID, User: "bo", Email: "bo@example.com", Role: accounts.RoleManager, Suspended: true,
		Overrides: accounts.Overrides{accounts.PermissionSend: false, accounts.PermissionManageBilling: true},
		Cap:       decimal.NewNullDecimal(amount("999999999999999999.000000001")),
	})).must(t)
	equal(t, try(client.Accounts.Member(ctx, account.ID, "bo")).must(t), added)
}

func testOnePersonalAccount(t *testing.T, client *billing.Client) {
	errs := together(12, func(i int) error {
		_, err := client.Accounts.Create(t.Context(), accounts.Account{ID: fmt.Sprint("own-", i), Kind: accounts.KindPersonal, Owner: "racer"})
		return err
	})
	equal(t, successes(t, errs, accounts.ErrPersonalExists), 1)
	personal := try(client.Accounts.Personal(t.Context(), "racer")).must(t)
	equal(t, try(client.Accounts.OfUser(t.Context(), "racer", page.Request{})).must(t).Items, []accounts.Account{personal})
}

func testRepeatedCreate(t *testing.T, client *billing.Client) {
	created := make([]accounts.Account, 8)
	for i, err := range together(len(created), func(i int) (err error) {
		created[i], err = client.Accounts.Create(t.Context(), accounts.Account{ID: "again", Kind: accounts.KindPersonal, Owner: "eager"})
		return err
	}) {
		must(t, err)
		equal(t, created[i], created[0])
	}
}

// newOrganization creates an account that ada owns.
func newOrganization(t *testing.T, client *billing.Client, id string, members ...string) accounts.Account {
	t.Helper()
	account := try(client.Accounts.Create(t.Context(), accounts.Account{ID: id, Owner: "ada"})).must(t)
	for _, user := range members {
		try(client.Accounts.AddMember(t.Context(), accountsStaff, accounts.Member{Account: id, User: user})).must(t)
	}
	return account
}

func testOneOwner(t *testing.T, client *billing.Client) {
	ctx := t.Context()
	heirs := []string{"b", "c", "d", "e", "f", "g", "h", "i"}
	newOrganization(t, client, "contested", heirs...)
	errs := together(len(heirs), func(i int) error {
		_, err := client.Accounts.TransferOwnership(ctx, accounts.User("ada"), "contested", heirs[i])
		return err
	})
	equal(t, successes(t, errs, accounts.ErrForbidden), 1)

	account := try(client.Accounts.Get(ctx, "contested")).must(t)
	members := try(client.Accounts.Members(ctx, accountsStaff, "contested", page.Request{})).must(t)
	raised := map[string]accounts.Role{}
	for _, member := range members.Items {
		if member.Role != accounts.RoleMember {
			raised[member.User] = member.Role
		}
	}
	equal(t, raised, map[string]accounts.Role{"ada": accounts.RoleAdmin, account.Owner: accounts.RoleOwner})
}

func testInvitationIsUsedOnce(t *testing.T, client *billing.Client) {
	ctx := t.Context()
	newOrganization(t, client, "inviting")
	invitation := try(client.Accounts.Invite(ctx, accounts.User("ada"), accounts.Invitation{
		Account: "inviting", Email: "new@example.com", Role: accounts.RoleManager,
		Overrides: accounts.Overrides{accounts.PermissionViewInvoices: false}, Cap: decimal.NewNullDecimal(amount("0.009")),
	})).must(t)
	var tokens [2]string
	for i := range tokens {
		token, offer, err := client.Accounts.IssueToken(ctx, "inviting", invitation.ID)
		must(t, err)
		tokens[i] = token
		equal(t, offer.Invitation, invitation)
	}
	errs := together(12, func(i int) error {
		_, err := client.Accounts.Accept(ctx, fmt.Sprint("guest-", i), tokens[i%2])
		return err
	})
	equal(t, successes(t, errs, accounts.ErrInvitationNotFound), 1)
	members := try(client.Accounts.Members(ctx, accountsStaff, "inviting", page.Request{})).must(t)
	equal(t, len(members.Items), 2)
}

func testAccountRevision(t *testing.T, client *billing.Client) {
	ctx := t.Context()
	account := newOrganization(t, client, "cached")
	var last int64
	revised := func(change string, err error) {
		t.Helper()
		must(t, err)
		book := try(client.Ledger.Book(ctx, account.Book())).must(t)
		if book.Revision == last {
			t.Fatalf("%s left the book at revision %d", change, book.Revision)
		}
		last = book.Revision
	}
	revised("Create", nil)
	_, err := client.Accounts.AddMember(ctx, accountsStaff, accounts.Member{Account: "cached", User: "bo"})
	revised("AddMember", err)
	_, err = client.Accounts.SetSuspended(ctx, accountsStaff, "cached", "bo", true)
	revised("SetSuspended", err)
	_, err = client.Accounts.RemoveMember(ctx, accountsStaff, "cached", "bo")
	revised("RemoveMember", err)
	_, err = client.Accounts.Close(ctx, accountsStaff, "cached")
	revised("Close", err)
}

func testAccountInHostTransaction(t *testing.T, store Store, client *billing.Client) {
	ctx := t.Context()
	own := accounts.Account{ID: "undone", Kind: accounts.KindPersonal, Owner: "hesitant"}
	tx := begin(t, store)
	bound := client.With(store.Tx(tx))
	try(bound.Accounts.Create(ctx, own)).must(t)
	_, err := bound.Accounts.Create(ctx, accounts.Account{ID: "second", Kind: accounts.KindPersonal, Owner: own.Owner})
	wantError(t, err, accounts.ErrPersonalExists)
	try(bound.Accounts.Close(ctx, accounts.User(own.Owner), own.ID)).must(t)
	must(t, tx.Rollback())

	_, err = client.Accounts.Get(ctx, own.ID)
	wantError(t, err, accounts.ErrNotFound)
	own.ID = "redone"
	try(client.Accounts.Create(ctx, own)).must(t)
}
