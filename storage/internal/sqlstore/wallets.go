package sqlstore

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/ledger"
)

type walletsStore struct{ workflow[wallets.Store] }

// Wallets returns the storage of package wallets.
func (s *Store) Wallets() wallets.Store { return walletsStore{workflowOn(s, (*Store).Wallets)} }

var walletTable = newTable("tariffa_wallets", "account", walletColumns)

func walletColumns(r *wallets.Stored) []column {
	return []column{{"credits_due", (*instant)(&r.CreditsDue)}, {"low_below", &r.LowBalance}, {"refill_below", &r.Refill}, {"refused", &r.Refused}}
}

var grantTable = newTable("tariffa_grants", "account, id", func(g *wallets.GrantTerms) []column {
	return []column{{"id", &g.Key}, {"priority", &g.Priority}, {"expires_at", (*instant)(&g.ExpiresAt)}}
})

func (s walletsStore) Wallet(ctx context.Context, account string) (wallets.Stored, error) {
	revision, err := s.Subscriptions().Revision(ctx, account)
	if err != nil {
		return wallets.Stored{}, err
	}
	wallet, _, err := walletTable.get(ctx, s.Store, account)
	if err != nil {
		return wallets.Stored{}, err
	}
	wallet.Revision = revision
	wallet.Grants, err = grantTable.all(ctx, s.Store, `WHERE account = ? ORDER BY id`, account)
	return wallet, err
}

func (s walletsStore) SaveThresholds(ctx context.Context, account string, t wallets.Thresholds) error {
	return s.reviseAfter(ctx, account, s.put(ctx, "tariffa_wallets", "account", "low_below, refill_below, refused", account, t.LowBalance, t.Refill, t.Refused))
}

func (s walletsStore) SaveCreditsDue(ctx context.Context, account string, due time.Time) error {
	return s.reviseAfter(ctx, account, s.put(ctx, "tariffa_wallets", "account", "credits_due", account, instant(due)))
}

func (s walletsStore) SaveGrants(ctx context.Context, account string, grants []wallets.GrantTerms) error {
	if _, err := s.exec(ctx, `DELETE FROM tariffa_grants WHERE account = ?`, account); err != nil {
		return err
	}
	return s.reviseAfter(ctx, account, grantTable.with("account", account).save(ctx, s.Store, grants...))
}

func (s walletsStore) AccountsWithExpiredGrants(ctx context.Context, now time.Time, after string, limit int) ([]string, error) {
	return selectAll[string](ctx, s.Store, `
		SELECT account FROM (
			SELECT account FROM tariffa_grants WHERE expires_at <= ? AND account > ?
			UNION SELECT account FROM tariffa_wallets WHERE credits_due <= ? AND account > ?
		) due ORDER BY account LIMIT ?`, instant(now), after, instant(now), after, limit)
}

func (s walletsStore) Counters(ctx context.Context, book ledger.BookID, first, end ledger.Counter) (map[ledger.Counter]decimal.Decimal, error) {
	return selectMap[ledger.Counter, decimal.Decimal](ctx, s.Store,
		`SELECT name, value FROM tariffa_counters WHERE account = ? AND currency = ? AND name >= ? AND name < ?`, book.Account, book.Currency, first, end)
}
