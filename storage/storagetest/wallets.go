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

func testWallets(t *testing.T, open Opener) {
	t.Run("thresholds and grants read back", func(t *testing.T) { walletReadsBack(t, open(t)) })
	t.Run("racing charges stop at zero and notify once", func(t *testing.T) { chargesStopAtZero(t, open(t)) })
	t.Run("racing charges stop at the cap", func(t *testing.T) { chargesStopAtCap(t, open(t)) })
	t.Run("racing refunds stop at the charge", func(t *testing.T) { refundsStopAtCharge(t, open(t)) })
}

// fundedWallet returns two clients, as in two processes, and gives acme the sum.
func fundedWallet(t *testing.T, store Store, sum string) [2]*billing.Client {
	t.Helper()
	clients := [2]*billing.Client{newClient(t, store, billing.Config{}), newClient(t, store, billing.Config{})}
	try(clients[0].Accounts.Create(t.Context(), accounts.Account{ID: "acme", Owner: "ada"})).must(t)
	try(clients[0].Wallets.RecordPayment(t.Context(), wallets.Payment{Account: "acme", Key: "1", Kind: wallets.KindTopUp, Cash: amount(sum)})).must(t)
	return clients
}

func raceCharges(t *testing.T, clients [2]*billing.Client, member string) []error {
	return together(200, func(i int) error {
		_, err := clients[i%2].Wallets.Charge(t.Context(), wallets.Charge{
			Account: "acme", Key: fmt.Sprint(i), Member: member, Amount: amount("0.3"), Usage: wallets.Usage{Meter: "sms"},
		})
		return err
	})
}

func walletReadsBack(t *testing.T, store Store) {
	fundedWallet(t, store, "1")
	expiry := time.Date(2026, 7, 1, 0, 0, 0, 1000, time.UTC)
	want := wallets.Stored{
		Thresholds: wallets.Thresholds{Refill: decimal.NewNullDecimal(amount("0.000000001"))},
		Grants:     []wallets.GrantTerms{{Key: "a", Priority: -1, ExpiresAt: expiry}, {Key: "b"}},
	}
	revisions := map[int64]bool{}
	for _, write := range []func(wallets.Store) error{
		func(tx wallets.Store) error {
			return tx.SaveGrants(t.Context(), "acme", []wallets.GrantTerms{{Key: "dropped"}})
		},
		func(tx wallets.Store) error { return tx.SaveGrants(t.Context(), "acme", want.Grants) },
		func(tx wallets.Store) error { return tx.SaveThresholds(t.Context(), "acme", want.Thresholds) },
	} {
		must(t, stores.Of(store).Wallets().Transact(t.Context(), "acme", write))
		book := try(newLedger(store).Book(t.Context(), acmeBook)).must(t)
		want.Revision, revisions[book.Revision] = book.Revision, true
	}
	equal(t, len(revisions), 3)
	equal(t, try(stores.Of(store).Wallets().Wallet(t.Context(), "acme")).must(t), want)

	for now, want := range map[time.Time][]string{expiry.Add(-time.Microsecond): nil, expiry: {"acme"}} {
		equal(t, try(stores.Of(store).Wallets().AccountsWithExpiredGrants(t.Context(), now, "", 10)).must(t), want)
	}
}

func chargesStopAtZero(t *testing.T, store Store) {
	clients := fundedWallet(t, store, "15")
	var notices atomic.Int64
	jobs.Subscribe(clients[0].Jobs, func(context.Context, wallets.LowBalance) error {
		notices.Add(1)
		return nil
	})
	equal(t, successes(t, raceCharges(t, clients, ""), ledger.ErrInsufficientFunds), 50)
	wantAvailable(t, clients[0].Ledger, acmeBook, "0")
	try(clients[0].Jobs.RunDue(t.Context())).must(t)
	equal(t, notices.Load(), 1)
}

func chargesStopAtCap(t *testing.T, store Store) {
	clients := fundedWallet(t, store, "100")
	bob := accounts.Member{Account: "acme", User: "bob", Role: accounts.RoleMember, Cap: decimal.NewNullDecimal(amount("6"))}
	try(clients[0].Accounts.AddMember(t.Context(), accounts.Staff("host"), bob)).must(t)
	equal(t, successes(t, raceCharges(t, clients, "bob"), quota.ErrCapExceeded), 20)
	wantAvailable(t, clients[0].Ledger, acmeBook, "94")
}

func refundsStopAtCharge(t *testing.T, store Store) {
	clients := fundedWallet(t, store, "10")
	try(clients[0].Wallets.Charge(t.Context(), wallets.Charge{Account: "acme", Key: "order", Amount: amount("7")})).must(t)
	errs := together(20, func(i int) error {
		_, err := clients[i%2].Wallets.Refund(t.Context(), wallets.Refund{
			Account: "acme", Key: fmt.Sprint(i), Charge: "order", Amount: decimal.NewNullDecimal(amount("2")),
		})
		return err
	})
	equal(t, successes(t, errs, wallets.ErrRefundTooLarge), 3)
	wantAvailable(t, clients[0].Ledger, acmeBook, "9")
}
