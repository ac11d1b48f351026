package cli

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
)

// mostAccountLocks leaves most of PostgreSQL's room for locks, 6,400 by default, to others.
const mostAccountLocks = 500

// operator is who runs the command. It also owns the accounts that it creates,
// until staff hand them to a customer's user.
var operator = accounts.Staff("tariffa:command")

// storeAccounts creates the accounts that are new, and brings the others up to date.
func (t *importing) storeAccounts(ctx context.Context) error {
	many, err := t.changesMany(ctx)
	if many {
		err = t.db.tx.LockAccounts(ctx)
	}
	if err != nil {
		return err
	}
	progress := t.progress("Storing accounts")
	defer progress.finish()
	for i, row := range t.accounts {
		if err := storeAccount(ctx, t.db.Accounts, row); err != nil {
			return t.at(row, err)
		}
		progress.show(i+1, len(t.accounts))
	}
	return nil
}

func (t *importing) at(row infile.Account, err error) error {
	return fmt.Errorf("%s, line %d: %w", t.accountsPath, row.Line, err)
}

// changesMany lets a long list that changes little, as it does from month to month,
// be imported without holding up the other accounts.
func (t *importing) changesMany(ctx context.Context) (bool, error) {
	changes := 0
	for i, row := range t.accounts {
		if changes > mostAccountLocks || changes+len(t.accounts)-i <= mostAccountLocks {
			break
		}
		stored, err := t.db.Accounts.Get(ctx, row.ID)
		switch {
		case errors.Is(err, accounts.ErrNotFound), err == nil && outdates(row, stored):
			changes++
		case err != nil:
			return false, t.at(row, err)
		}
	}
	return changes > mostAccountLocks, nil
}

// outdates is false for a closed account: it takes no changes, and an old list
// must not undo an erasure.
func outdates(row infile.Account, stored accounts.Account) bool {
	return !stored.Closed() && !reflect.DeepEqual(row.Applied(stored), stored)
}

func storeAccount(ctx context.Context, service *accounts.Service, row infile.Account) error {
	stored, err := service.Get(ctx, row.ID)
	if errors.Is(err, accounts.ErrNotFound) {
		_, err = service.Create(ctx, row.Applied(accounts.Account{ID: row.ID, Owner: operator.ID}))
		return err
	}
	if err != nil || !outdates(row, stored) {
		return err
	}
	listed := row.Applied(stored)
	_, err = service.Update(ctx, operator, row.ID, accounts.Change{
		Name: &listed.Name, Email: &listed.Email, Address: &listed.Address, TaxIDs: &listed.TaxIDs, Locale: &listed.Locale,
	})
	return err
}
