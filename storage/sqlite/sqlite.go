// Package sqlite keeps Tariffa's data in a SQLite file, without cgo.
package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/storage/internal/sqlstore"
)

// lockWait is how long a write waits for another process, or for a transaction
// of the host, before it fails.
const lockWait = 30 * time.Second

// Store is a billing.Store on SQLite.
type Store struct {
	billing.Store
	sql     *sqlstore.Store
	scratch string // the folder of a throw-away database
}

// Open opens the file at path, creating it if need be, and migrates it. Commits
// are synced to disk. The host may keep tables of its own in the file: see DB.
//
// The path ":memory:" gives an empty database that is gone after Close. It is a temporary
// file, since only in a file can some connections read while another writes.
func Open(ctx context.Context, path string) (*Store, error) {
	return OpenDriver(ctx, "sqlite", path)
}

// OpenDriver is Open through a registered database/sql driver that wraps the one
// of modernc.org/sqlite, as those for tracing do.
func OpenDriver(ctx context.Context, driver, path string) (*Store, error) {
	if path == ":memory:" {
		return openScratch(ctx, driver)
	}
	source, err := dataSource(path)
	if err != nil {
		return nil, err
	}
	db, err := sql.Open(driver, source)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	// Opening a connection parses the whole schema, so keep them.
	db.SetMaxIdleConns(16)
	store, err := prepare(ctx, db)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), db.Close())
	}
	return &Store{Store: stores.Wrap(store), sql: store}, nil
}

func openScratch(ctx context.Context, driver string) (*Store, error) {
	folder, err := os.MkdirTemp("", "tariffa-")
	if err != nil {
		return nil, err
	}
	store, err := OpenDriver(ctx, driver, filepath.Join(folder, "billing.db"))
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	store.scratch = folder
	return store, nil
}

func dataSource(path string) (string, error) {
	if path == "" {
		return "", fault.Invalid("path", "must name a file")
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	settings := url.Values{
		"_pragma": {fmt.Sprintf("busy_timeout(%d)", lockWait.Milliseconds()), "synchronous(FULL)", "foreign_keys(ON)"},
		// A transaction that reads first cannot wait for the write lock later.
		"_txlock": {"immediate"},
	}
	// As a URL, a ? or # in the name stays part of the name.
	file := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: settings.Encode()}
	return file.String(), nil
}

func prepare(ctx context.Context, db *sql.DB) (*sqlstore.Store, error) {
	if err := useWriteAheadLog(ctx, db); err != nil {
		return nil, err
	}
	return sqlstore.New(ctx, db, sqlstore.SQLite)
}

// useWriteAheadLog lets reads go on during a write. The switch ignores the busy
// timeout, so two processes that create the file together need the retry.
func useWriteAheadLog(ctx context.Context, db *sql.DB) error {
	for deadline := time.Now().Add(lockWait); ; time.Sleep(10 * time.Millisecond) {
		_, err := db.ExecContext(ctx, `PRAGMA journal_mode = WAL`)
		failure, ok := errors.AsType[*sqlite.Error](err)
		if !ok || failure.Code()&0xff != sqlite3.SQLITE_BUSY || time.Now().After(deadline) {
			return err
		}
	}
}

// DB returns the database, for the host's own tables and transactions.
func (s *Store) DB() *sql.DB { return s.sql.DB() }

// Tx returns the store as seen from a transaction on DB, for billing.Client.With.
// SQLite has one writer: until tx ends, every write outside it waits.
func (s *Store) Tx(tx *sql.Tx) billing.Store { return s.sql.Tx(tx) }

// Close closes the database.
func (s *Store) Close() error { return errors.Join(s.DB().Close(), os.RemoveAll(s.scratch)) }
