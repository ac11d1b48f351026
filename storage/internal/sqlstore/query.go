package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"iter"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
)

// Queries are written with ? for each argument, on both databases.

func (s *Store) runner() sqlx.ExtContext {
	if s.tx != nil {
		return s.tx
	}
	return s.db
}

func (s *Store) rebind(query string) string {
	if s.dialect == Postgres {
		return sqlx.Rebind(sqlx.DOLLAR, query)
	}
	return query
}

// statementContext keeps a cancellation from interrupting a statement of a
// SQLite transaction: SQLite would roll back all of it, the host's part too,
// and let the later statements commit one by one.
func (s *Store) statementContext(ctx context.Context) context.Context {
	if s.dialect == SQLite && s.tx != nil && ctx.Err() == nil {
		return context.WithoutCancel(ctx)
	}
	return ctx
}

// exec runs a statement and returns how many rows it changed.
func (s *Store) exec(ctx context.Context, query string, args ...any) (int64, error) {
	result, err := s.runner().ExecContext(s.statementContext(ctx), s.rebind(query), args...)
	if err != nil {
		return 0, failed(ctx, err)
	}
	// PostgreSQL gives no count for some statements, such as SAVEPOINT.
	changed, _ := result.RowsAffected()
	return changed, nil
}

// do is exec for a caller who needs no count.
func (s *Store) do(ctx context.Context, query string, args ...any) error {
	_, err := s.exec(ctx, query, args...)
	return err
}

// execEach is exec for each list of arguments, with the statement prepared once.
func (s *Store) execEach(ctx context.Context, query string, lists iter.Seq[[]any]) (changed int64, err error) {
	prepare := s.db.PrepareContext
	if s.tx != nil {
		prepare = s.tx.PrepareContext
	}
	statement, err := prepare(s.statementContext(ctx), s.rebind(query))
	if err != nil {
		return 0, failed(ctx, err)
	}
	defer func() { _ = statement.Close() }()
	for args := range lists {
		result, err := statement.ExecContext(s.statementContext(ctx), args...)
		if err != nil {
			return 0, failed(ctx, err)
		}
		n, _ := result.RowsAffected()
		changed += n
	}
	return changed, nil
}

// selectAll reads a result of one column.
func selectAll[T any](ctx context.Context, s *Store, query string, args ...any) (values []T, err error) {
	err = sqlx.SelectContext(s.statementContext(ctx), s.runner(), &values, s.rebind(query), args...)
	return values, failed(ctx, err)
}

// selectRows scans each row into the fields of a new T.
func selectRows[T any](ctx context.Context, s *Store, fields func(*T) []any, query string, args ...any) (rows []T, err error) {
	err = s.scanRows(ctx, query, args, func(result *sql.Rows) error {
		rows = append(rows, *new(T))
		return failed(ctx, result.Scan(fields(&rows[len(rows)-1])...))
	})
	if err != nil {
		return nil, err
	}
	return rows, nil
}

// scanRows calls scan at each row of a result that may be too large to hold.
func (s *Store) scanRows(ctx context.Context, query string, args []any, scan func(*sql.Rows) error) error {
	rows, err := s.runner().QueryContext(s.statementContext(ctx), s.rebind(query), args...)
	if err != nil {
		return failed(ctx, err)
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return failed(ctx, rows.Err())
}

// first returns the first row of a result, if there is one.
func first[T any](rows []T, err error) (row T, found bool, _ error) {
	if err != nil || len(rows) == 0 {
		return row, false, err
	}
	return rows[0], true, nil
}

// selectOne is selectAll for the first row.
func selectOne[T any](ctx context.Context, s *Store, query string, args ...any) (value T, found bool, err error) {
	return first(selectAll[T](ctx, s, query, args...))
}

// selectMap reads rows of a key and a value.
func selectMap[K comparable, V any](ctx context.Context, s *Store, query string, args ...any) (map[K]V, error) {
	found := map[K]V{}
	return found, s.scanRows(ctx, query, args, func(rows *sql.Rows) error {
		var key K
		var value V
		err := rows.Scan(&key, &value)
		found[key] = value
		return failed(ctx, err)
	})
}

// selectDocuments is selectAll for a query whose one column is a document.
func selectDocuments[T any](ctx context.Context, s *Store, query string, args ...any) ([]T, error) {
	return selectRows(ctx, s, func(value *T) []any { return []any{documentAt(value)} }, query, args...)
}

// selectDocument is selectOne for such a query.
func selectDocument[T any](ctx context.Context, s *Store, query string, args ...any) (T, bool, error) {
	return first(selectDocuments[T](ctx, s, query, args...))
}

// failed reports a cancelled statement as the context's error, which lib/pq
// does not.
func failed(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return fmt.Errorf("database: %w", err)
}

// maxArguments stays below what either database takes in one statement.
// SQLite's driver also binds in quadratic time.
const maxArguments = 900

// placeholders returns "(?, ?), (?, ?)" for two rows of two columns.
func placeholders(rows, columns int) string {
	row := "(?" + strings.Repeat(", ?", columns-1) + ")"
	return row + strings.Repeat(", "+row, rows-1)
}

// filter collects the optional conditions of a query.
type filter struct {
	conditions []string
	args       []any
}

func (f *filter) add(condition string, args ...any) {
	f.conditions = append(f.conditions, condition)
	f.args = append(f.args, args...)
}

// addIf adds a condition that only some queries want.
func (f *filter) addIf(wanted bool, condition string, args ...any) {
	if wanted {
		f.add(condition, args...)
	}
}

// addEqual requires column to be value, unless that is empty.
func (f *filter) addEqual(column, value string) { f.addIf(value != "", column+" = ?", value) }

// addTime adds a condition whose first argument is a time, unless that is zero.
func (f *filter) addTime(condition string, at time.Time, others ...any) {
	f.addIf(!at.IsZero(), condition, append([]any{instant(at)}, others...)...)
}

// addIn requires column to be one of values, unless there are none.
func addIn[T ~string](f *filter, column string, values []T) {
	if len(values) > 0 {
		f.add(column+" IN "+placeholders(1, len(values)), convert(values, func(value T) any { return string(value) })...)
	}
}

func (f *filter) where() string {
	if len(f.conditions) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(f.conditions, " AND ")
}

// convert maps rows to the values that they store.
func convert[Row, Value any](rows []Row, fn func(Row) Value) []Value {
	if len(rows) == 0 {
		return nil
	}
	values := make([]Value, len(rows))
	for i, row := range rows {
		values[i] = fn(row)
	}
	return values
}
