package sqlstore

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// table says how a T is kept in a row. Lists of columns are written as in "account, id".
type table[T any] struct {
	name, key string
	// columns are named in each SELECT, since * would break a running process when a newer one adds a column.
	columns string
	// fields points to where a T has each of them, for reading and for writing.
	fields func(*T) []any
}

// column has a pointer to its field.
type column struct {
	name  string
	field any
}

func newTable[T any](name, key string, columns func(*T) []column) table[T] {
	names := convert(columns(new(T)), func(c column) string { return c.name })
	return table[T]{name, key, strings.Join(names, ", "), func(row *T) []any {
		return convert(columns(row), func(c column) any { return c.field })
	}}
}

// all reads the rows that the clauses after FROM choose.
func (t table[T]) all(ctx context.Context, s *Store, clauses string, args ...any) ([]T, error) {
	return selectRows(ctx, s, t.fields, "SELECT "+t.columns+" FROM "+t.name+" "+clauses, args...)
}

// get reads the row whose key has these values.
func (t table[T]) get(ctx context.Context, s *Store, key ...any) (row T, found bool, err error) {
	return first(t.all(ctx, s, t.whereKey(), key...))
}

func (t table[T]) whereKey() string {
	return " WHERE " + strings.ReplaceAll(t.key, ", ", " = ? AND ") + " = ?"
}

// key holds the values of a table's key, where those are text. The first is the account.
type key []string

func (k key) values() []any { return convert(k, func(value string) any { return value }) }

// each reads the rows, as t, that have any of many keys. suffix applies to each statement, not to the whole.
func (t table[T]) each(ctx context.Context, s *Store, keys []key, suffix string) (rows []T, err error) {
	err = byShard(ctx, s, keys, func(k key) string { return k[0] }, func(keys []key, accounts shard) error {
		for chunk := range slices.Chunk(keys, maxArguments/width(t.key)) {
			found, err := t.joined(ctx, s, "VALUES "+placeholders(len(chunk), width(t.key)), valuesOf(chunk, key.values), accounts, suffix)
			if err != nil {
				return err
			}
			rows = append(rows, found...)
		}
		return nil
	})
	return rows, err
}

// lookedUp reads the rows whose keys a query finds in a global table.
// Citus would ask every shard for the join, so it gets the keys first.
func (t table[T]) lookedUp(ctx context.Context, s *Store, lookUp string, args ...any) ([]T, error) {
	if !s.distributed.Load() {
		return t.joined(ctx, s, lookUp, args, nil, "")
	}
	keys, err := t.keys(ctx, s, lookUp, args...)
	if err != nil {
		return nil, err
	}
	return t.each(ctx, s, keys, "")
}

// keys runs a query whose result is keys of the table.
func (t table[T]) keys(ctx context.Context, s *Store, query string, args ...any) ([]key, error) {
	return selectRows(ctx, s, func(k *key) (fields []any) {
		*k = make(key, width(t.key))
		for i := range *k {
			fields = append(fields, &(*k)[i])
		}
		return fields
	}, query, args...)
}

// joined reads the rows of a query of keys. CROSS JOIN tells SQLite to start from the keys.
func (t table[T]) joined(ctx context.Context, s *Store, keys string, args []any, accounts shard, suffix string) ([]T, error) {
	f := filter{args: args}
	for column := range strings.SplitSeq(t.key, ", ") {
		f.add("t." + column + " = key_" + column)
	}
	f.addShard("t.account", accounts)
	query := fmt.Sprintf("WITH w (key_%s) AS (%s) SELECT %s FROM w CROSS JOIN %s t", strings.ReplaceAll(t.key, ", ", ", key_"), keys, t.columns, t.name)
	return selectRows(ctx, s, t.fields, query+f.where()+" "+suffix, f.args...)
}

// insert writes rows and returns how many. suffix is empty or an ON CONFLICT clause.
func (t table[T]) insert(ctx context.Context, s *Store, suffix string, rows ...T) (int64, error) {
	return s.insert(ctx, t.name, t.columns, suffix, t.values(rows...)...)
}

// save writes rows, replacing those that have the same key.
func (t table[T]) save(ctx context.Context, s *Store, rows ...T) error {
	_, err := t.insert(ctx, s, replacing(t.key, t.columns), rows...)
	return err
}

// with returns the table with more columns, for writing rows that all have the same values there.
func (t table[T]) with(columns string, values ...any) table[T] {
	return table[T]{t.name, t.key, t.columns + ", " + columns, func(row *T) []any { return append(t.fields(row), values...) }}
}

func (t table[T]) values(rows ...T) []any {
	return valuesOf(rows, func(row T) []any { return t.fields(&row) })
}

// valuesOf lists values row after row.
func valuesOf[T any](rows []T, values func(T) []any) []any {
	return slices.Concat(convert(rows, values)...)
}

// put is save for rows that are not read as they are written, such as a document with columns
// to search it by. It takes, row after row, the values of the key and then those of the others.
func (s *Store) put(ctx context.Context, table, key, others string, values ...any) error {
	_, err := s.insert(ctx, table, key+", "+others, replacing(key, others), values...)
	return err
}

// replacing returns the clause by which a row overwrites these columns of one with its key.
func replacing(key, columns string) string {
	var assignments []string
	for column := range strings.SplitSeq(columns, ", ") {
		if !slices.Contains(strings.Split(key, ", "), column) {
			assignments = append(assignments, column+" = excluded."+column)
		}
	}
	return "ON CONFLICT (" + key + ") DO UPDATE SET " + strings.Join(assignments, ", ")
}

// insert takes values row after row. Many rows take several statements, so they need a transaction to be atomic.
func (s *Store) insert(ctx context.Context, table, columns, suffix string, values ...any) (written int64, err error) {
	for query, args := range insertions(table, columns, values) {
		n, err := s.exec(ctx, query+" "+suffix, args...)
		if err != nil {
			return 0, err
		}
		written += n
	}
	return written, nil
}

// insertions yields the statements of insert, with their arguments. Citus splits each of them by shard.
func insertions(table, columns string, values []any) iter.Seq2[string, []any] {
	return func(yield func(string, []any) bool) {
		n := width(columns)
		for chunk := range slices.Chunk(values, maxArguments/n*n) {
			if !yield("INSERT INTO "+table+" ("+columns+") VALUES "+placeholders(len(chunk)/n, n), chunk) {
				return
			}
		}
	}
}

func width(columns string) int { return strings.Count(columns, ",") + 1 }
