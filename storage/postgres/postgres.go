// Package postgres keeps Tariffa's data in PostgreSQL, in tables whose names
// start with tariffa_, in the first schema of the search path.
package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"

	"github.com/lib/pq"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/storage/internal/sqlstore"
)

// connections is the size of the pool that Open makes. Group commit needs few.
const connections = 16

// Store is a billing.Store on PostgreSQL.
type Store struct {
	billing.Store
	sql   *sqlstore.Store
	owned bool
}

// New returns a store on the host's own pool, and migrates the database if it is
// behind. With lib/pq, set binary_parameters=yes on the pool: it halves the
// round trips, and PgBouncer in transaction mode needs it.
func New(ctx context.Context, db *sql.DB) (*Store, error) {
	if db == nil {
		return nil, fault.Invalid("db", "is required")
	}
	store, err := sqlstore.New(ctx, db, sqlstore.Postgres)
	if err != nil {
		return nil, err
	}
	return &Store{Store: stores.Wrap(store), sql: store}, nil
}

// Open is New on a pool of its own. address is a postgres:// URL or lib/pq's
// key=value form.
func Open(ctx context.Context, address string) (*Store, error) {
	config, err := pq.NewConfig(address)
	if malformed, ok := errors.AsType[*url.Error](err); ok {
		err = malformed.Err // the outer error quotes the URL, password and all
	}
	if err != nil {
		return nil, fault.InField("address", err)
	}
	config.BinaryParameters = true
	connector, err := pq.NewConnectorConfig(config)
	if err != nil {
		return nil, fault.InField("address", err)
	}
	db := sql.OpenDB(connector)
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	store, err := New(ctx, db)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open PostgreSQL: %w", err), db.Close())
	}
	store.owned = true
	return store, nil
}

// DB returns the pool, for the host's own tables and transactions.
func (s *Store) DB() *sql.DB { return s.sql.DB() }

// Tx returns the store as seen from a transaction on DB, for billing.Client.With.
// The transaction must be READ COMMITTED, which is PostgreSQL's default.
func (s *Store) Tx(tx *sql.Tx) billing.Store { return s.sql.Tx(tx) }

// Distribute spreads the tables over a Citus cluster by account, with all that they
// hold, or changes nothing. Repeating it is harmless. A store that is opened later
// finds out by itself, so stop the other processes first.
func (s *Store) Distribute(ctx context.Context) error { return s.sql.Distribute(ctx) }

// Close closes the pool if Open made it. A pool given to New stays open.
func (s *Store) Close() error {
	if !s.owned {
		return nil
	}
	return s.DB().Close()
}
