package storagetest

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

func (open Opener) testWallets(t *testing.T) {
	open.run(t, "thresholds and grants read back", func(t *testing.T, store Store) {
		fundedWallet(t, store, "1")
		expiry := time.Date(2026, 7, 1, 0, 0, 0, 1000, time.UTC)
		want := wallets.Stored{
			Thresholds: wallets.Thresholds{Refill: decimal.NewNullDecimal(amount("0.000000001"))},
			Grants:     []wallets.GrantTerms{{Key: "a", Priority: -1, ExpiresAt: expiry}, {Key: "b"}},
		}
		revised := wantRevised(t, store, acmeBook)
		for _, write := range []func(wallets.Store) error{
			func(tx wallets.Store) error {
				return tx.SaveGrants(t.Context(), "acme", []wallets.GrantTerms{{Key: "dropped"}})
			},
			func(tx wallets.Store) error { return tx.SaveGrants(t.Context(), "acme", want.Grants) },
			func(tx wallets.Store) error { return tx.SaveThresholds(t.Context(), "acme", want.Thresholds) },
		} {
			must(t, stores.Of(store).Wallets().Transact(t.Context(), "acme", write))
			want.Revision = revised()
		}
		equal(t, try(stores.Of(store).Wallets().Wallet(t.Context(), "acme")).must(t), want)

		for now, want := range map[time.Time][]string{expiry.Add(-time.Microsecond): nil, expiry: {"acme"}} {
			equal(t, try(stores.Of(store).Wallets().AccountsWithExpiredGrants(t.Context(), now, "", 10)).must(t), want)
		}
	})

	open.run(t, "racing charges stop at zero and notify once", func(t *testing.T, store Store) {
		clients := fundedWallet(t, store, "15")
		var notices atomic.Int64
		jobs.Subscribe(clients[0].Jobs, func(context.Context, wallets.LowBalance) error {
			notices.Add(1)
			return nil
		})
		equal(t, raceCharges(t, clients, "", ledger.ErrInsufficientFunds), 50)
		wantAvailable(t, clients[0].Ledger, acmeBook, "0")
		try(clients[0].Jobs.RunDue(t.Context())).must(t)
		equal(t, notices.Load(), 1)
	})

	open.run(t, "racing charges stop at the cap", func(t *testing.T, store Store) {
		clients := fundedWallet(t, store, "100")
		bob := accounts.Member{Account: "acme", User: "bob", Role: accounts.RoleMember, Cap: decimal.NewNullDecimal(amount("6"))}
		try(clients[0].Accounts.AddMember(t.Context(), staff, bob)).must(t)
		equal(t, raceCharges(t, clients, "bob", quota.ErrCapExceeded), 20)
		wantAvailable(t, clients[0].Ledger, acmeBook, "94")
	})

	open.run(t, "racing refunds stop at the charge", func(t *testing.T, store Store) {
		clients := fundedWallet(t, store, "10")
		try(clients[0].Wallets.Charge(t.Context(), wallets.Charge{Account: "acme", Key: "order", Amount: amount("7")})).must(t)
		refunds := race(t, 20, wallets.ErrRefundTooLarge, func(i int) (wallets.Movement, error) {
			return clients[i%2].Wallets.Refund(t.Context(), wallets.Refund{
				Account: "acme", Key: fmt.Sprint(i), Charge: "order", Amount: decimal.NewNullDecimal(amount("2")),
			})
		})
		equal(t, len(refunds), 3)
		wantAvailable(t, clients[0].Ledger, acmeBook, "9")
	})
}

// fundedWallet returns two clients, as in two processes, and gives acme the sum.
func fundedWallet(t *testing.T, store Store, sum string) [2]*billing.Client {
	t.Helper()
	clients := [2]*billing.Client{newClient(t, store, billing.Config{}), newClient(t, store, billing.Config{})}
	try(clients[0].Accounts.Create(t.Context(), accounts.Account{ID: "acme", Owner: "ada"})).must(t)
	try(clients[0].Wallets.RecordPayment(t.Context(), wallets.Payment{Account: "acme", Key: "1", Kind: wallets.KindTopUp, Cash: amount(sum)})).must(t)
	return clients
}

// raceCharges returns how many of 200 charges succeed.
func raceCharges(t *testing.T, clients [2]*billing.Client, member string, refusal error) int {
	return len(race(t, 200, refusal, func(i int) (wallets.Movement, error) {
		return clients[i%2].Wallets.Charge(t.Context(), wallets.Charge{
			Account: "acme", Key: fmt.Sprint(i), Member: member, Amount: amount("0.3"), Usage: wallets.Usage{Meter: "sms"},
		})
	}))
}
