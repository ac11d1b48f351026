package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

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
