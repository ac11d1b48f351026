package cli

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/storage/postgres"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

var (
	postgresURL = regexp.MustCompile(`^postgres(ql)?://`)
	// otherAddress matches what is meant for a server, and would otherwise
	// become the name of a new file, password and all.
	otherAddress = regexp.MustCompile(`^[A-Za-z][\w+]+:/|^(host|user|dbname|password|port)=`)
)

// store is what both kinds of database offer.
type store interface {
	billing.Store
	DB() *sql.DB
	Tx(*sql.Tx) billing.Store
	Close() error
}

// database is an open store with a client on it.
type database struct {
	*billing.Client
	store store
	// tx is set within atomically, whose transaction the client then works in.
	tx stores.Set
}

func openStore(ctx context.Context, address string) (store, error) {
	switch {
	case postgresURL.MatchString(address):
		return postgres.Open(ctx, address)
	case otherAddress.MatchString(address):
		return nil, usagef("--db takes the path of a SQLite file or a URL that starts with postgres://")
	}
	if _, err := os.Stat(filepath.Dir(address)); err != nil {
		return nil, fmt.Errorf("the folder of the database: %w", err)
	}
	return sqlite.Open(ctx, address)
}

// open opens the database, which it creates if need be.
func (t *task) open(ctx context.Context) error {
	store, err := openStore(ctx, t.address)
	if err != nil {
		return err
	}
	t.db.store = store
	return t.makeClient()
}

func (t *task) makeClient() (err error) {
	t.config.Now = t.Now
	t.config.Logger = slog.New(slog.DiscardHandler) // The commands report from the results.
	t.db.Client, err = billing.New(t.db.store, t.config)
	return err
}

// openExisting is open for a command that expects data. On a mistyped path it
// would find nothing due and nothing wrong, so it says what happened.
func (t *task) openExisting(ctx context.Context) error {
	_, statErr := os.Stat(t.address)
	err := t.open(ctx)
	if err == nil && !postgresURL.MatchString(t.address) && errors.Is(statErr, fs.ErrNotExist) {
		t.warn("%s did not exist, so an empty database was created: check the path", t.address)
	}
	return err
}

// atomically returns a step that stores all that some steps do, or none of it.
func (t *task) atomically(steps ...step) step {
	return func(ctx context.Context) error {
		// ctx stops each statement, but must not stop the commit: its outcome would be unknown.
		tx, err := t.db.store.DB().BeginTx(context.WithoutCancel(ctx), &sql.TxOptions{Isolation: sql.LevelReadCommitted})
		if err != nil {
			return fmt.Errorf("begin a transaction: %w", err)
		}
		plain, bound := t.db, t.db.store.Tx(tx)
		defer func() { t.db, _ = plain, tx.Rollback() }()
		t.db.Client, t.db.tx = plain.With(bound), stores.Of(bound)
		if err := inTurn(ctx, steps...); err != nil {
			return err
		}
		return tx.Commit()
	}
}
