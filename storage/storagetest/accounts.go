package storagetest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

func (open Opener) testAccounts(t *testing.T) {
	store, ctx := open(t), t.Context()
	client := newClient(t, store, billing.Config{})

	t.Run("RoundTrip", func(t *testing.T) {
		created := try(client.Accounts.Create(ctx, accounts.Account{
			ID: "o'brien?", Owner: "zoë", Name: `Ó "Brien" & Söhne`, Email: "pay@example.com", Locale: "de-DE",
			Address:  invoice.Address{Line1: "Weg 1", Line2: "Hof", City: "Köln", Region: "NW", PostalCode: "50667", Country: "DE"},
			TaxIDs:   []invoice.TaxID{{Label: "VAT", Value: "DE123456789"}},
			Currency: "EUR", Zone: "Europe/Berlin", AdminsManageBilling: true,
		})).must(t)
		account := try(client.Accounts.Get(ctx, created.ID)).must(t)
		equal(t, account, created)

		added := try(client.Accounts.AddMember(ctx, staff, accounts.Member{
			Account: account.ID, User: "bo", Email: "bo@example.com", Role: accounts.RoleManager, Suspended: true,
			Overrides: accounts.Overrides{accounts.PermissionSend: false, accounts.PermissionManageBilling: true},
			Cap:       decimal.NewNullDecimal(amount("999999999999999999.000000001")),
		})).must(t)
		equal(t, try(client.Accounts.Member(ctx, account.ID, "bo")).must(t), added)
	})

	t.Run("OnePersonalAccount", func(t *testing.T) {
		won := race(t, 12, accounts.ErrPersonalExists, func(i int) (accounts.Account, error) {
			return client.Accounts.Create(ctx, accounts.Account{ID: fmt.Sprint("own-", i), Kind: accounts.KindPersonal, Owner: "racer"})
		})
		equal(t, won, []accounts.Account{try(client.Accounts.Personal(ctx, "racer")).must(t)})
		equal(t, try(client.Accounts.OfUser(ctx, "racer", page.Request{})).must(t).Items, won)
	})

	t.Run("RepeatedCreate", func(t *testing.T) {
		created := race(t, 8, nil, func(int) (accounts.Account, error) {
			return client.Accounts.Create(ctx, accounts.Account{ID: "again", Kind: accounts.KindPersonal, Owner: "eager"})
		})
		equal(t, created, slices.Repeat(created[:1], 8))
	})

	t.Run("OneOwner", func(t *testing.T) {
		heirs := []string{"b", "c", "d", "e", "f", "g", "h", "i"}
		newOrganization(t, client, "contested", heirs...)
		won := race(t, len(heirs), accounts.ErrForbidden, func(i int) (accounts.Account, error) {
			return client.Accounts.TransferOwnership(ctx, accounts.User("ada"), "contested", heirs[i])
		})
		equal(t, len(won), 1)

		account := try(client.Accounts.Get(ctx, "contested")).must(t)
		members := try(client.Accounts.Members(ctx, staff, "contested", page.Request{})).must(t)
		raised := map[string]accounts.Role{}
		for _, member := range members.Items {
			if member.Role != accounts.RoleMember {
				raised[member.User] = member.Role
			}
		}
		equal(t, raised, map[string]accounts.Role{"ada": accounts.RoleAdmin, account.Owner: accounts.RoleOwner})
	})

	t.Run("InvitationIsUsedOnce", func(t *testing.T) {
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
		won := race(t, 12, accounts.ErrInvitationNotFound, func(i int) (accounts.Member, error) {
			return client.Accounts.Accept(ctx, fmt.Sprint("guest-", i), tokens[i%2])
		})
		equal(t, len(won), 1)
		members := try(client.Accounts.Members(ctx, staff, "inviting", page.Request{})).must(t)
		equal(t, len(members.Items), 2)
	})

	t.Run("ChangesReviseTheBook", func(t *testing.T) {
		revised := wantRevised(t, store, ledger.BookID{Account: "cached", Currency: "USD"})
		newOrganization(t, client, "cached")
		revised()
		try(client.Accounts.AddMember(ctx, staff, accounts.Member{Account: "cached", User: "bo"})).must(t)
		revised()
		try(client.Accounts.SetSuspended(ctx, staff, "cached", "bo", true)).must(t)
		revised()
		try(client.Accounts.RemoveMember(ctx, staff, "cached", "bo")).must(t)
		revised()
		try(client.Accounts.Close(ctx, staff, "cached")).must(t)
		revised()
	})

	t.Run("HostTransaction", func(t *testing.T) {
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
	})
}

// newOrganization creates an account that ada owns.
func newOrganization(t *testing.T, client *billing.Client, id string, members ...string) {
	t.Helper()
	try(client.Accounts.Create(t.Context(), accounts.Account{ID: id, Owner: "ada"})).must(t)
	for _, user := range members {
		try(client.Accounts.AddMember(t.Context(), staff, accounts.Member{Account: id, User: user})).must(t)
	}
}
