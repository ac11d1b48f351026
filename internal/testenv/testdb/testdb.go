// Package testdb gives each test a new, real database of either kind.
package testdb

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/storage/postgres"
	"github.com/tariffa-go/tariffa/storage/sqlite"
	"github.com/tariffa-go/tariffa/storage/storagetest"
)

// DB is an open, migrated database that lasts until its test ends.
type DB struct {
	storagetest.Store
	// Address is a file's path or a postgres:// URL.
	Address string
}

// Each runs a test on SQLite, on PostgreSQL, and on Citus if there is one.
func Each(t *testing.T, test func(*testing.T, DB)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
	if citusURL != "" {
		t.Run("citus", func(t *testing.T) { test(t, Citus(t)) })
	}
}

// Client returns a client on the database.
func (db DB) Client(t testing.TB, config billing.Config) *billing.Client {
	t.Helper()
	client, err := billing.New(db, config)
	must(t, err)
	return client
}

// Open opens a database as a new process would: with connections of its own.
func Open(t testing.TB, address string) DB {
	t.Helper()
	if strings.HasPrefix(address, "postgres") {
		store, err := postgres.Open(t.Context(), address)
		must(t, err)
		t.Cleanup(func() { must(t, store.Close()) })
		return DB{Store: store, Address: address}
	}
	store, err := sqlite.Open(t.Context(), address)
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	return DB{Store: store, Address: address}
}

// migrated is the file of an empty database. It spares each test but the first the migrations.
var migrated atomic.Pointer[[]byte]

// SQLite returns a new SQLite database.
func SQLite(t testing.TB) DB {
	t.Helper()
	path := filepath.Join(t.TempDir(), "billing.db")
	if migrated.Load() == nil {
		_, err := Open(t, ":memory:").DB().Exec(`VACUUM INTO ?`, path)
		must(t, err)
		content, err := os.ReadFile(path)
		must(t, err)
		migrated.Store(&content)
	}
	must(t, os.WriteFile(path, *migrated.Load(), 0o600))
	return Open(t, path)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Scratch runs the body of an Example, which has no *testing.T, on a client over
// a new SQLite database. It panics on any error.
func Scratch(config billing.Config, body func(context.Context, *billing.Client) error) {
	ctx := context.Background()
	store := abort.Must(sqlite.Open(ctx, ":memory:"))
	defer func() { abort.If(store.Close()) }()
	abort.If(body(ctx, abort.Must(billing.New(store, config))))
}
