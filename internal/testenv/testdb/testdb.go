// Package testdb gives each test a new, real database of either kind.
package testdb

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tariffa-go/tariffa/billing"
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

// SQLite returns a new SQLite database.
func SQLite(t testing.TB) DB {
	t.Helper()
	content, err := migratedFile()
	must(t, err)
	path := filepath.Join(t.TempDir(), "billing.db")
	must(t, os.WriteFile(path, content, 0o600))
	return Open(t, path)
}

// migratedFile spares each test the migrations.
var migratedFile = sync.OnceValues(func() (content []byte, err error) {
	err = inScratchFile(context.Background(), func(store *sqlite.Store, path string) error {
		if err := store.Close(); err != nil {
			return err
		}
		content, err = os.ReadFile(path)
		return err
	})
	return content, err
})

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
	err := inScratchFile(ctx, func(store *sqlite.Store, _ string) error {
		client, err := billing.New(store, config)
		if err != nil {
			return err
		}
		return body(ctx, client)
	})
	if err != nil {
		panic(err)
	}
}

func inScratchFile(ctx context.Context, use func(store *sqlite.Store, path string) error) error {
	dir, err := os.MkdirTemp("", "tariffa-sqlite-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "billing.db")
	store, err := sqlite.Open(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(use(store, path), store.Close())
}
