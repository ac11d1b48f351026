// Package sqlstore is the storage of every workflow, written once for
// PostgreSQL and SQLite. Each workflow has a file here and a migration.
//
// A transaction that changes an account first takes that account's lock, so no
// query needs FOR UPDATE and a workflow reasons as if it were alone.
package sqlstore

import (
	"context"
	"database/sql"
	"sync/atomic"

	"github.com/jmoiron/sqlx"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/group"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/stores"
)

// Dialect is one of the supported databases.
type Dialect string

// The dialects. Their names are the suffixes of migration files.
const (
	Postgres Dialect = "postgres"
	SQLite   Dialect = "sqlite"
)

// Store runs queries on a database, or on one transaction of it.
type Store struct {
	seal.Stamp
	*database
	tx *sqlx.Tx // nil outside a transaction
	// holdsAccounts says that tx has the lock of LockAccounts.
	holdsAccounts bool
}

// database is what a store shares with its transactions.
type database struct {
	db      *sqlx.DB
	dialect Dialect
	// writer admits one SQLite transaction of this process at a time. SQLite's
	// own wait polls, is not fair, and cannot be cancelled.
	writer chan struct{}
	payers group.Queue[payerKey, payer]
	// distributed says that Citus has spread the tables by account.
	distributed atomic.Bool
}

// New returns a store over db, after bringing its tables up to date.
func New(ctx context.Context, db *sql.DB, dialect Dialect) (*Store, error) {
	s := &Store{database: &database{db: sqlx.NewDb(db, string(dialect)), dialect: dialect, writer: make(chan struct{}, 1)}}
	if err := s.detectCitus(ctx); err != nil {
		return nil, err
	}
	return s, s.migrate(ctx)
}

// DB returns the database that the store runs on.
func (s *Store) DB() *sql.DB { return s.db.DB }

// Tx returns a store whose work commits or rolls back with the host's transaction.
func (s *Store) Tx(tx *sql.Tx) billing.Store { return stores.Wrap(s.bind(tx)) }

func (s *Store) bind(tx *sql.Tx) *Store {
	return &Store{database: s.database, tx: &sqlx.Tx{Tx: tx}}
}
