package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/cli/infile"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
)

// importing is a task that stores accounts, plans and logs.
type importing struct {
	*reading
	accountsPath    string
	accounts        []infile.Account
	accountWarnings []string
}

func (p Process) importCommand() *cobra.Command {
	t := &importing{reading: newReading(p.databaseTask("import --db DB [--accounts accounts.csv] [--plans plans.csv] LOG...",
		"Store accounts, plans and Twilio message logs: all of them or nothing, and safe to repeat"))}
	t.addBookFlags()
	option.Path("FILE").Flag(t.command, &t.accountsPath, "accounts", "the list of customers, with the details for their invoices")
	noteImport := func(ctx context.Context) error { return t.db.Settings.NoteImport(ctx) }
	return t.runs(t.prepare, t.open, t.adoptSettings, t.atomically(noteImport, t.storeAccounts, t.storePlans, t.storeLogs), t.printCounts)
}

// prepare reads the accounts, before a database is created for them.
func (t *importing) prepare(ctx context.Context) (err error) {
	if len(t.args) == 0 && t.plans == "" && t.accountsPath == "" {
		return usagef("name a log to import, or give --plans or --accounts")
	}
	t.beside = []string{t.accountsPath, t.address, t.address + "-wal", t.address + "-shm"}
	if t.accountsPath == "" {
		return nil
	}
	t.accounts, err = infile.Read(ctx, t.accountsPath, func(name string, source io.Reader) (rows []infile.Account, err error) {
		rows, t.accountWarnings, err = infile.ReadAccounts(name, source)
		return rows, err
	})
	return err
}

func (t *importing) printCounts(context.Context) error {
	t.summarize()
	for _, warning := range t.accountWarnings {
		t.warn("%s", warning)
	}
	if t.accountsPath != "" {
		t.say("Read %s.", count(len(t.accounts), "account"))
	}
	return output.One(t.Stdout, t.format, output.Columns[imported](), t.imported)
}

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
