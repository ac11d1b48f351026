package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/ledger"
)

func topUp(t *testing.T, db testdb.DB, accounts ...string) {
	t.Helper()
	client := db.Client(t, billing.Config{})
	for _, account := range accounts {
		_, err := client.Ledger.Post(t.Context(), ledger.Posting{
			Book: ledger.BookID{Account: account, Currency: "USD"}, Key: ledger.Key{Source: "order", Reference: "1"},
			Kind: "top_up", Legs: ledger.Transfer(ledger.Cash, ledger.Wallet, decimal.NewFromInt(20)),
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestMigrateCreatesTheTablesAndCanBeRepeated(t *testing.T) {
	for name, empty := range map[string]func(testing.TB) string{
		"sqlite":   func(t testing.TB) string { return filepath.Join(t.TempDir(), "new #1?.db") },
		"postgres": testdb.EmptyPostgres,
	} {
		t.Run(name, func(t *testing.T) {
			sh, address := shell{T: t}, empty(t)
			for range 2 {
				r := sh.ok("migrate", "--db", address)
				sh.equal(r.stdout+r.stderr, "The database is up to date.\n")
			}
			r := sh.ok("verify", "--db", address, "--format", "csv")
			sh.equal(r.stdout+r.stderr, "books,entries,corrupt\n0,0,0\n")
		})
	}
}

func TestMigrateDistributesOnCitus(t *testing.T) {
	sh, address := shell{T: t}, testdb.EmptyCitus(t)
	for range 2 {
		sh.ok("migrate", "--db", address, "--citus")
	}
	var distributed bool
	err := testdb.Open(t, address).DB().QueryRowContext(t.Context(),
		`SELECT partmethod = 'h' FROM pg_dist_partition WHERE logicalrelid = 'tariffa_entries'::regclass`).Scan(&distributed)
	if !distributed {
		t.Errorf("the entries are not distributed: %v", err)
	}
}

func TestMigrateSaysWhatCitusNeeds(t *testing.T) {
	sh, path := shell{T: t}, filepath.Join(t.TempDir(), "billing.db")
	sh.fails(2, "postgres:// URL of a coordinator", "migrate", "--db", path, "--citus")
	if created, _ := filepath.Glob(path); created != nil {
		t.Error("the file was created")
	}
	sh.fails(1, "does not have the extension citus", "migrate", "--db", testdb.EmptyPostgres(t), "--citus")
}

func TestVerifyNamesEachCorruptBook(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		sh := shell{T: t}
		topUp(t, db, "a", "b", "c")
		sh.equal(sh.ok("verify", "--db", db.Address, "--format", "csv").stdout, "books,entries,corrupt\n3,3,0\n")

		if _, err := db.DB().Exec(`UPDATE tariffa_books SET held = '1' WHERE account <> 'b'`); err != nil {
			t.Fatal(err)
		}
		r := sh.runContext(t.Context(), "verify", "--db", db.Address, "--format", "csv")
		sh.equal(r.stdout, "books,entries,corrupt\n3,3,2\n")
		sh.contains(r.stderr, `book of "a" is corrupt`, `book of "c" is corrupt`, "2 books of 3 failed verification")
		if r.status != 1 {
			t.Errorf("status %d, want 1", r.status)
		}
	})
}

func TestExport(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		sh := shell{T: t}
		topUp(t, db, "a", "b")
		if csv := sh.ok("export", "--db", db.Address).stdout; strings.Count(csv, "\n") != 5 {
			t.Errorf("want a header and four legs:\n%s", csv)
		}
		journal := sh.ok("export", "--db", db.Address, "--format", "journal", "--account", "b").stdout
		sh.contains(journal, "assets:cash:b  20.00 USD = 20.00 USD", "liabilities:wallet:b  -20.00 USD = -20.00 USD")
		if strings.Contains(journal, "cash:a") {
			t.Errorf("another account was exported:\n%s", journal)
		}
		sh.fails(1, `no book of account "z"`, "export", "--db", db.Address, "--account", "z")
	})
}

func TestAMistypedDatabaseIsPointedOut(t *testing.T) {
	sh := shell{T: t}
	t.Chdir(t.TempDir())
	sh.fails(2, "a URL that starts with postgres://", "verify", "--db", "postgre://me:secret@localhost/billing")
	sh.fails(2, "a URL that starts with postgres://", "verify", "--db", "host=localhost password=secret")
	sh.fails(1, "the folder of the database", "verify", "--db", "absent/billing.db")
	sh.fails(1, "not a database", "verify", "--db", sh.file("log.csv", strings.Repeat("text\n", 200)))
	if left, err := os.ReadDir("."); err != nil || len(left) > 0 {
		t.Errorf("left %v behind, %v", left, err)
	}
	sh.contains(sh.ok("verify", "--db", "biling.db").stderr, "biling.db did not exist, so an empty database was created")
}
