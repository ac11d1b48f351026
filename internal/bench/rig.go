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
	server  *pgserver.Server
	dir     string
	made    int
	address string // of the latest database
	// open is closed after each case, and kept at the end.
	open, kept []func() error
	histories  histories
}

type store interface {
	billing.Store
	DB() *sql.DB
	Tx(*sql.Tx) billing.Store
}

// engine is a kind of database.
type engine struct {
	// create returns the address of an empty one, without tables.
	create func(*rig) string
	open   func(ctx context.Context, r *rig, address string) store
}

var (
	onPostgres = engine{createPostgres, openPostgres}
	onSQLite   = engine{func(r *rig) string { return filepath.Join(r.dir, r.name()+".db") }, openSQLite}
)

// fresh returns an empty, migrated database, and a client on it.
func (e engine) fresh(ctx context.Context, r *rig, config billing.Config) (store, *billing.Client) {
	r.address = e.create(r)
	s := e.open(ctx, r, r.address)
	return s, abort.Must(billing.New(s, config))
}

func newRig(ctx context.Context, o options) (*rig, error) {
	server, err := pgserver.Start(ctx, true)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "tariffa-bench-")
	if err != nil {
		return nil, errors.Join(err, server.Stop())
	}
	return &rig{options: o, server: server, dir: dir}, nil
}

// sized scales one of the stated sizes by the -size flag.
func (r *rig) sized(n int) int { return max(1, n*r.percent/100) }

func (r *rig) name() string {
	r.made++
	return fmt.Sprint("bench", r.made)
}

func createPostgres(r *rig) string {
	name := r.name()
	// The checkpoint keeps one case from paying for the writes of the one before.
	abort.If(r.administer(`CREATE DATABASE `+name, `CHECKPOINT`))
	// Left standing, the database would be vacuumed while later cases are timed.
	r.open = append(r.open, func() error { return r.administer(`DROP DATABASE ` + name + ` WITH (FORCE)`) })
	return strings.Replace(r.server.URL(), "/postgres?", "/"+name+"?", 1)
}

func openPostgres(ctx context.Context, r *rig, address string) store {
	s := abort.Must(postgres.Open(ctx, address))
	// The baselines share the pool, and must not wait for a connection.
	s.DB().SetMaxOpenConns(64)
	s.DB().SetMaxIdleConns(64)
	r.open = append(r.open, s.Close)
	return s
}

func (r *rig) administer(statements ...string) error {
	admin, err := sql.Open("postgres", r.server.URL())
	if err != nil {
		return err
	}
	for _, statement := range statements {
		if err == nil {
			_, err = admin.Exec(statement)
		}
	}
	return errors.Join(err, admin.Close())
}

func openSQLite(ctx context.Context, r *rig, address string) store {
	s := abort.Must(sqlite.Open(ctx, address))
	r.open = append(r.open, s.Close)
	return s
}

func isSQLite(s store) bool {
	_, is := s.(*sqlite.Store)
	return is
}

func (r *rig) closeStores() (err error) {
	for _, closeStore := range slices.Backward(r.open) {
		err = errors.Join(err, closeStore())
	}
	r.open = nil
	return err
}

func (r *rig) close() error {
	r.open = r.kept
	return errors.Join(r.closeStores(), r.server.Stop(), os.RemoveAll(r.dir))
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
