package postgres_test

import (
	"database/sql"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/storage/postgres"
	"github.com/tariffa-go/tariffa/storage/storagetest"
)

func TestSuite(t *testing.T) {
	storagetest.Run(t, func(t *testing.T) storagetest.Store { return testdb.Postgres(t) })
}

func TestSuiteOnPgx(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short")
	}
	storagetest.Run(t, func(t *testing.T) storagetest.Store { return onPgx(t, testdb.Postgres(t).Address) })
}

func TestPgxMigrates(t *testing.T) { onPgx(t, testdb.EmptyPostgres(t)) }

func TestSuiteOnCitus(t *testing.T) {
	testdb.EmptyCitus(t) // skips without a coordinator
	storagetest.Run(t, func(t *testing.T) storagetest.Store { return testdb.Citus(t) })
}

func TestSuiteOnCitusThroughPgx(t *testing.T) {
	testdb.EmptyCitus(t)
	storagetest.Run(t, func(t *testing.T) storagetest.Store { return onPgx(t, testdb.Citus(t).Address) })
}

func onPgx(t *testing.T, address string) *postgres.Store {
	t.Helper()
	db, err := sql.Open("pgx", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	db.SetMaxOpenConns(16)
	db.SetMaxIdleConns(16)
	store, err := postgres.New(t.Context(), db)
	if err != nil {
		t.Fatal(err)
	}
	return store
}
