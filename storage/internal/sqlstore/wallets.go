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

type walletRow struct {
	Account     string              `db:"account"`
	LowBelow    decimal.NullDecimal `db:"low_below"`
	RefillBelow decimal.NullDecimal `db:"refill_below"`
	Refused     decimal.NullDecimal `db:"refused"`
}

type grantRow struct {
	Account   string  `db:"account"`
	ID        string  `db:"id"`
	Priority  int     `db:"priority"`
	ExpiresAt instant `db:"expires_at"`
}

func (s walletsStore) Wallet(ctx context.Context, account string) (wallets.Stored, error) {
	// A book that was opened after the last revision has none, and the rest share it.
	revision, _, err := selectOne[int64](ctx, s.Store, `SELECT coalesce(max(revision), 0) FROM tariffa_books WHERE account = ?`, account)
	if err != nil {
		return wallets.Stored{}, err
	}
	wallet, _, err := selectOne[struct {
		walletRow
		CreditsDue instant `db:"credits_due"`
	}](ctx, s.Store, `SELECT `+columnList[walletRow]("")+`, credits_due FROM tariffa_wallets WHERE account = ?`, account)
	if err != nil {
		return wallets.Stored{}, err
	}
	grants, err := selectAll[grantRow](ctx, s.Store, `SELECT `+columnList[grantRow]("")+` FROM tariffa_grants WHERE account = ? ORDER BY id`, account)
	return wallets.Stored{
		Revision:   revision,
		CreditsDue: wallet.CreditsDue.time(),
		Thresholds: wallets.Thresholds{LowBalance: wallet.LowBelow, Refill: wallet.RefillBelow, Refused: wallet.Refused},
		Grants: convert(grants, func(r grantRow) wallets.GrantTerms {
			return wallets.GrantTerms{Key: r.ID, Priority: r.Priority, ExpiresAt: r.ExpiresAt.time()}
		}),
	}, err
}

func (s walletsStore) SaveThresholds(ctx context.Context, account string, t wallets.Thresholds) error {
	if err := upsert(ctx, s.Store, "tariffa_wallets", "account", walletRow{account, t.LowBalance, t.Refill, t.Refused}); err != nil {
		return err
	}
	return s.revise(ctx, account)
}

func (s walletsStore) SaveCreditsDue(ctx context.Context, account string, due time.Time) error {
	if err := s.put(ctx, "tariffa_wallets", "account", "credits_due", account, instant(due)); err != nil {
		return err
	}
	return s.revise(ctx, account)
}

func (s walletsStore) SaveGrants(ctx context.Context, account string, grants []wallets.GrantTerms) error {
	if _, err := s.exec(ctx, `DELETE FROM tariffa_grants WHERE account = ?`, account); err != nil {
		return err
	}
	rows := convert(grants, func(g wallets.GrantTerms) grantRow { return grantRow{account, g.Key, g.Priority, instant(g.ExpiresAt)} })
	if _, err := insert(ctx, s.Store, "tariffa_grants", "", rows...); err != nil {
		return err
	}
	return s.revise(ctx, account)
}

func (s walletsStore) AccountsWithExpiredGrants(ctx context.Context, now time.Time, after string, limit int) ([]string, error) {
	return selectAll[string](ctx, s.Store, `
		SELECT account FROM (
			SELECT account FROM tariffa_grants WHERE expires_at <= ? AND account > ?
			UNION SELECT account FROM tariffa_wallets WHERE credits_due <= ? AND account > ?
		) due ORDER BY account LIMIT ?`, instant(now), after, instant(now), after, limit)
}

func (s walletsStore) Counters(ctx context.Context, book ledger.BookID, first, end ledger.Counter) (map[ledger.Counter]decimal.Decimal, error) {
	rows, err := selectAll[counterRow](ctx, s.Store, `SELECT name, value FROM tariffa_counters WHERE account = ? AND currency = ? AND name >= ? AND name < ?`,
		book.Account, book.Currency, first, end)
	counters := make(map[ledger.Counter]decimal.Decimal, len(rows))
	for _, row := range rows {
		counters[row.Name] = row.Value
	}
	return counters, err
}
