package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/tariffa-go/tariffa/internal/cli/books"
	"github.com/tariffa-go/tariffa/internal/cli/option"
	"github.com/tariffa-go/tariffa/internal/cli/output"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

func (p Process) migrateCommand() *cobra.Command {
	t := p.databaseTask("migrate --db DB [--citus]", "Create Tariffa's tables, or bring them up to date")
	citus := t.command.Flags().Bool("citus", false, "also distribute them by account over a Citus cluster")
	// Opening a store migrates it.
	return t.runs(func(context.Context) error {
		if *citus && !postgresURL.MatchString(t.address) {
			return usagef("--citus needs the postgres:// URL of a coordinator")
		}
		return nil
	}, t.open, func(ctx context.Context) error {
		if *citus {
			if err := t.db.store.(*postgres.Store).Distribute(ctx); err != nil {
				return fmt.Errorf("distribute the tables: %w", err)
			}
		}
		_, err := fmt.Fprintln(t.Stdout, "The database is up to date.")
		return err
	})
}

// verdict is the result of verifying a whole ledger.
type verdict struct {
	Books   int64 `json:"books" column:"numeric"`
	Entries int64 `json:"entries" column:"numeric"`
	Corrupt int64 `json:"corrupt" column:"numeric"`
}

func (p Process) verifyCommand() *cobra.Command {
	t := p.databaseTask("verify --db DB", "Recompute every balance and hash of the ledger")
	output.Flag(t.command, &t.format)
	return t.runs(t.openExisting, t.verify)
}

// verify goes on past a corrupt book, so that one run shows the whole damage.
func (t *task) verify(ctx context.Context) error {
	var v verdict
	for book, err := range t.db.Ledger.Books(ctx) {
		if err != nil {
			return err
		}
		v.Books, v.Entries = v.Books+1, v.Entries+book.Seq
		_, err = t.db.Ledger.Verify(ctx, book.ID)
		if corrupt, ok := errors.AsType[*ledger.CorruptError](err); ok {
			v.Corrupt++
			t.say("%v", corrupt)
		} else if err != nil {
			return fmt.Errorf("verify the %s book of %q: %w", book.ID.Currency, book.ID.Account, err)
		}
	}
	if err := output.One(t.Stdout, t.format, output.Columns[verdict](), v); err != nil || v.Corrupt == 0 {
		return err
	}
	return fmt.Errorf("%s of %d failed verification", count(v.Corrupt, "book"), v.Books)
}

type exporter func(io.Writer, books.Entries, *time.Location) error

func parseExporter(format string) (exporter, error) {
	switch format {
	case "csv":
		return books.WriteCSV, nil
	case "journal", "hledger":
		return books.WriteJournal, nil
	}
	return nil, errors.New("want csv or journal")
}

func (p Process) exportCommand() *cobra.Command {
	t := p.databaseTask("export --db DB", "Write the ledger as CSV or as an hledger journal")
	write := exporter(books.WriteCSV)
	t.addZoneFlag("the zone of dates and times")
	option.Text("ID").Flag(t.command, &t.Account, "account", "export this account only")
	option.Kind[exporter]{Name: "csv|journal", Parse: parseExporter}.Flag(t.command, &write, "format", "how to write the ledger (default csv)")
	return t.runs(t.openExisting, func(ctx context.Context) error {
		return write(t.Stdout, entriesOf(ctx, t.db.Ledger, t.Account), t.config.Zone)
	})
}

// entriesOf yields the entries of an account, or of all accounts for "".
func entriesOf(ctx context.Context, l *ledger.Ledger, account string) books.Entries {
	return func(yield func(ledger.Entry, error) bool) {
		found := account == ""
		for book, err := range l.Books(ctx) {
			if err != nil {
				yield(ledger.Entry{}, err)
				return
			}
			if account != "" && book.ID.Account != account {
				continue
			}
			found = true
			for entry, err := range l.Entries(ctx, ledger.EntryQuery{Book: book.ID}) {
				if !yield(entry, err) || err != nil {
					return
				}
			}
		}
		if !found {
			yield(ledger.Entry{}, fmt.Errorf("the ledger has no book of account %q", account))
		}
	}
}
