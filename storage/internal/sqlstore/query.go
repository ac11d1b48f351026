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

// selectAll scans each row into a T: a row, or one column.
func selectAll[T any](ctx context.Context, s *Store, query string, args ...any) ([]T, error) {
	var rows []T
	if _, is := any(new(T)).(mapped); is {
		err := s.scanRows(ctx, query, args, func(result *sql.Rows) error {
			rows = append(rows, *new(T))
			return failed(ctx, result.Scan(valuesOf(rows[len(rows)-1:])...))
		})
		return rows, err
	}
	err := sqlx.SelectContext(s.statementContext(ctx), s.runner(), &rows, s.rebind(query), args...)
	return rows, failed(ctx, err)
}

// selectAs is selectAll for the values that the rows store.
func selectAs[Row, Value any](ctx context.Context, s *Store, value func(Row) Value, query string, args ...any) ([]Value, error) {
	rows, err := selectAll[Row](ctx, s, query, args...)
	return convert(rows, value), err
}

// selectOne is selectAll for the first row, if there is one.
func selectOne[T any](ctx context.Context, s *Store, query string, args ...any) (row T, found bool, err error) {
	rows, err := selectAll[T](ctx, s, query, args...)
	if err != nil || len(rows) == 0 {
		return row, false, err
	}
	return rows[0], true, nil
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
	return selectAs(ctx, s, func(d document[T]) T { return d.value }, query, args...)
}

// selectDocument is selectOne for such a query.
func selectDocument[T any](ctx context.Context, s *Store, query string, args ...any) (T, bool, error) {
	row, found, err := selectOne[document[T]](ctx, s, query, args...)
	return row.value, found, err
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

// addEqual requires column to be value, unless that is empty.
func (f *filter) addEqual(column, value string) {
	if value != "" {
		f.add(column+" = ?", value)
	}
}

// addTime adds a condition on a time, unless that is zero.
func (f *filter) addTime(condition string, at time.Time) {
	if !at.IsZero() {
		f.add(condition, instant(at))
	}
}

// addIn requires column to be one of values, unless there are none.
func addIn[T ~string](f *filter, column string, values []T) {
	if len(values) == 0 {
		return
	}
	f.conditions = append(f.conditions, column+" IN "+placeholders(1, len(values)))
	for _, value := range values {
		f.args = append(f.args, string(value))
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
