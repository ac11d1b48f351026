package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/abort"
	"github.com/tariffa-go/tariffa/internal/pgserver"
	"github.com/tariffa-go/tariffa/storage/postgres"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

// rig hands each case new databases.
type rig struct {
	options
	server    *pgserver.Server
	dir       string
	made      int
	address   string // of the latest database
	histories histories
	// cleanups run after each case, but for the first so many that are kept to the end.
	cleanups []func() error
	kept     int
}

func (r *rig) start(ctx context.Context) {
	r.server = abort.Must(pgserver.Start(ctx, true))
	r.later(r.server.Stop)
	r.dir = abort.Must(os.MkdirTemp("", "tariffa-bench-"))
	r.later(func() error { return os.RemoveAll(r.dir) })
	r.kept = len(r.cleanups)
}

func (r *rig) later(cleanups ...func() error) { r.cleanups = append(r.cleanups, cleanups...) }

func (r *rig) cleanUp(keep int) (err error) {
	for _, cleanup := range slices.Backward(r.cleanups[keep:]) {
		err = errors.Join(err, cleanup())
	}
	r.cleanups = r.cleanups[:keep]
	return err
}

// sized scales one of the stated sizes by the -size flag.
func (r *rig) sized(n int) int { return max(1, n*r.percent/100) }

func (r *rig) name() string {
	r.made++
	return fmt.Sprint("bench", r.made)
}

// engine returns the address of an empty database of its kind, without tables.
type engine func(*rig) string

func onSQLite(r *rig) string { return filepath.Join(r.dir, r.name()+".db") }

func onPostgres(r *rig) string {
	name, server := r.name(), r.server.URL()
	abort.If(pgserver.Administer(server, `CREATE DATABASE `+name))
	// Left standing, the database would be vacuumed while later cases are timed.
	r.later(func() error { return pgserver.Administer(server, `DROP DATABASE `+name+` WITH (FORCE)`) })
	// The checkpoint keeps one case from paying for the writes of the one before.
	abort.If(pgserver.Administer(server, `CHECKPOINT`))
	return r.server.URLOf(name)
}

type store interface {
	billing.Store
	DB() *sql.DB
	Tx(*sql.Tx) billing.Store
	Close() error
}

func (r *rig) open(ctx context.Context, address string) (s store) {
	if strings.HasPrefix(address, "postgres://") {
		s = abort.Must(postgres.Open(ctx, address))
		// The baselines share the pool, and must not wait for a connection.
		s.DB().SetMaxOpenConns(64)
		s.DB().SetMaxIdleConns(64)
	} else {
		s = abort.Must(sqlite.Open(ctx, address))
	}
	r.later(s.Close)
	return s
}

// fresh returns an empty, migrated database, and a client on it.
func (r *rig) fresh(ctx context.Context, on engine, config billing.Config) (store, *billing.Client) {
	r.address = on(r)
	s := r.open(ctx, r.address)
	return s, abort.Must(billing.New(s, config))
}

func isSQLite(s store) bool {
	_, is := s.(*sqlite.Store)
	return is
}

// wantRows checks that a measured run left the rows that it claims.
func wantRows(ctx context.Context, s store, from string, want int64) {
	var got int64
	abort.If(s.DB().QueryRowContext(ctx, `SELECT count(*) FROM `+from).Scan(&got))
	if got != want {
		abort.With("%s has %d rows, want %d", from, got, want)
	}
}

func transact(ctx context.Context, s store, work func(*sql.Tx)) {
	tx := abort.Must(s.DB().BeginTx(ctx, nil))
	defer func() { _ = tx.Rollback() }()
	work(tx)
	abort.If(tx.Commit())
}
