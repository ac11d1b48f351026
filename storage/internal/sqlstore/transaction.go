package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/lib/pq"
)

// workflow is embedded by what implements a workflow's storage interface S.
type workflow[S any] struct {
	*Store
	// on returns that storage as seen from a transaction.
	on func(tx *Store) S
}

func workflowOn[S any](s *Store, on func(tx *Store) S) workflow[S] { return workflow[S]{s, on} }

// Transact runs fn in a transaction, or in a savepoint if w is bound to one,
// holding the lock of the account unless that is empty.
func (w workflow[S]) Transact(ctx context.Context, account string, fn func(tx S) error) error {
	return w.atomically(ctx, func(tx *Store) error {
		if account != "" {
			if _, err := tx.lock(ctx, []string{account}, true); err != nil {
				return err
			}
		}
		return fn(w.on(tx))
	})
}

func (s *Store) atomically(ctx context.Context, fn func(tx *Store) error) error {
	if s.tx != nil {
		return s.inSavepoint(ctx, fn)
	}
	if s.dialect == SQLite {
		select {
		case s.writer <- struct{}{}:
			defer func() { <-s.writer }()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return s.inTransaction(ctx, fn)
}

// changesAlone runs one statement as a transaction or savepoint of its own, and
// reports whether it changed a row.
func (s *Store) changesAlone(ctx context.Context, query string, args ...any) (bool, error) {
	var changed int64
	err := s.atomically(ctx, func(tx *Store) (err error) {
		changed, err = tx.exec(ctx, query, args...)
		return err
	})
	return changed > 0 && err == nil, err
}

// inTransaction lets ctx end the wait for a connection and each statement, but
// not the commit, whose outcome would then be unknown.
func (s *Store) inTransaction(ctx context.Context, fn func(tx *Store) error) error {
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	defer func() { _ = conn.Close() }()
	var options sql.TxOptions
	if s.dialect == Postgres {
		// Reading after taking a lock needs this level, whatever the server's default.
		options.Isolation = sql.LevelReadCommitted
	}
	tx, err := conn.BeginTx(context.WithoutCancel(ctx), &options)
	if err != nil {
		return fmt.Errorf("begin a transaction: %w", err)
	}
	defer func() { _ = tx.Rollback() }()
	if err := fn(s.bind(tx)); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return fmt.Errorf("commit: %w", err)
	}
	return nil
}

// inSavepoint undoes only fn's work if it fails, so that the transaction around
// it, which may be the host's, stays usable.
func (s *Store) inSavepoint(ctx context.Context, fn func(tx *Store) error) error {
	if _, err := s.exec(ctx, `SAVEPOINT tariffa`); err != nil {
		return err
	}
	failure := fn(s)
	end := `RELEASE SAVEPOINT tariffa`
	if failure != nil {
		end = `ROLLBACK TO SAVEPOINT tariffa; ` + end
	}
	if _, err := s.exec(context.WithoutCancel(ctx), end); err != nil {
		return errors.Join(failure, err)
	}
	return failure
}

// impatiently, in a FROM clause, has the rest of a PostgreSQL transaction fail
// rather than wait for a row. Bulk writes hold rows without their accounts' locks,
// and a batch of many accounts must neither wait for one nor deadlock with it.
const impatiently = `set_config('lock_timeout', '50ms', true)`

// tiredOfWaiting reports the failure that impatiently causes.
func tiredOfWaiting(err error) bool {
	var failure interface{ SQLState() string }
	return errors.As(err, &failure) && failure.SQLState() == "55P03"
}

// lock takes the locks of accounts until the transaction ends. Without wait it
// returns those that another transaction holds, and goes on impatiently.
func (s *Store) lock(ctx context.Context, accounts []string, wait bool) (busy []string, err error) {
	// lib/pq gives up a connection whose caller has left, even if the statement then succeeds.
	defer func() { err = cmp.Or(err, ctx.Err()) }()
	switch {
	case s.dialect == SQLite:
		// SQLite has one lock, which any write takes. A host's transaction may not
		// have it yet, and reading first would forfeit the wait for it.
		_, err = s.exec(ctx, `UPDATE tariffa_books SET seq = seq WHERE 0`)
		return nil, err
	case s.distributed.Load():
		return selectAll[string](ctx, s, `SELECT tariffa_lock_on_citus(?, ?)`, pq.Array(accounts), wait)
	case wait:
		_, err = s.exec(ctx, `
			SELECT pg_advisory_xact_lock(key)
			FROM (SELECT tariffa_lock_key(account) AS key FROM unnest(?::text[]) account ORDER BY 1) sorted`, pq.Array(accounts))
		return nil, err
	}
	return selectAll[string](ctx, s, `
		SELECT account FROM `+impatiently+` CROSS JOIN unnest(?::text[]) account
		WHERE NOT pg_try_advisory_xact_lock(tariffa_lock_key(account))`, pq.Array(accounts))
}
