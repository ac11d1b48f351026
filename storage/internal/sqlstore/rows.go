package sqlstore

import (
	"context"
	"reflect"
	"slices"
	"strings"
)

// A row is a struct whose fields each have a db tag that names a column.

// insert adds rows to a table and returns how many it wrote. suffix is empty
// or an ON CONFLICT clause. Many rows take several statements, so they need a
// transaction to be atomic.
func insert[Row any](ctx context.Context, s *Store, table, suffix string, rows ...Row) (int64, error) {
	columns := columnsOf[Row]()
	prefix := "INSERT INTO " + table + " (" + strings.Join(columns, ", ") + ") VALUES "
	var written int64
	for chunk := range slices.Chunk(rows, maxArguments/len(columns)) {
		n, err := s.exec(ctx, prefix+placeholders(len(chunk), len(columns))+" "+suffix, valuesOf(chunk)...)
		if err != nil {
			return 0, err
		}
		written += n
	}
	return written, nil
}

// upsert writes rows, replacing those that have the same key. key lists the
// key's columns, as in "account, id".
func upsert[Row any](ctx context.Context, s *Store, table, key string, rows ...Row) error {
	_, err := insert(ctx, s, table, replacing(key, columnsOf[Row]()), rows...)
	return err
}

// put is upsert for one row that needs no struct. It takes the values of the key's
// columns, and then those of the others.
func (s *Store) put(ctx context.Context, table, key, others string, values ...any) error {
	return s.do(ctx, "INSERT INTO "+table+" ("+key+", "+others+") VALUES "+placeholders(1, len(values))+" "+replacing(key, strings.Split(others, ", ")), values...)
}

// replacing returns the clause by which a row overwrites these columns of one with its key.
func replacing(key string, columns []string) string {
	var assignments []string
	for _, column := range columns {
		if !slices.Contains(strings.Split(key, ", "), column) {
			assignments = append(assignments, column+" = excluded."+column)
		}
	}
	return "ON CONFLICT (" + key + ") DO UPDATE SET " + strings.Join(assignments, ", ")
}

// selectEach runs a query once for many keys. The query can read them from a
// table named wanted, which has the columns of Key; all must be text.
func selectEach[Row, Key any](ctx context.Context, s *Store, keys []Key, query string) ([]Row, error) {
	columns := columnsOf[Key]()
	prefix := "WITH wanted (" + strings.Join(columns, ", ") + ") AS (VALUES "
	var rows []Row
	for chunk := range slices.Chunk(keys, maxArguments/len(columns)) {
		found, err := selectAll[Row](ctx, s, prefix+placeholders(len(chunk), len(columns))+") "+query, valuesOf(chunk)...)
		if err != nil {
			return nil, err
		}
		rows = append(rows, found...)
	}
	return rows, nil
}

// selectByKey reads the rows of a table t that match any of many keys. A key's columns are
// text, and the first is the account. suffix applies to each statement, not to the whole.
func selectByKey[Row, Key any](ctx context.Context, s *Store, table string, keys []Key, suffix string) (rows []Row, err error) {
	width := len(columnsOf[Key]())
	account := func(key Key) string { return reflect.ValueOf(key).Field(0).String() }
	err = byShard(ctx, s, keys, account, func(keys []Key, accounts shard) error {
		for chunk := range slices.Chunk(keys, maxArguments/width) {
			query, f := joinWanted[Row, Key](table, "VALUES "+placeholders(len(chunk), width), valuesOf(chunk))
			f.addShard("t.account", accounts)
			found, err := selectAll[Row](ctx, s, query+f.where()+" "+suffix, f.args...)
			if err != nil {
				return err
			}
			rows = append(rows, found...)
		}
		return nil
	})
	return rows, err
}

// selectLookedUp is selectByKey for the keys that a query finds in a global table.
// Citus would ask every shard for the join, so it gets the keys first.
func selectLookedUp[Row, Key any](ctx context.Context, s *Store, table, lookUp string, args ...any) ([]Row, error) {
	if !s.distributed.Load() {
		query, f := joinWanted[Row, Key](table, lookUp, args)
		return selectAll[Row](ctx, s, query+f.where(), f.args...)
	}
	keys, err := selectAll[Key](ctx, s, lookUp, args...)
	if err != nil {
		return nil, err
	}
	return selectByKey[Row](ctx, s, table, keys, "")
}

// joinWanted joins a query of keys with a table. CROSS JOIN tells SQLite to start from the keys.
func joinWanted[Row, Key any](table, keys string, args []any) (query string, f filter) {
	f.args = args
	for _, column := range columnsOf[Key]() {
		f.add("t." + column + " = w." + column)
	}
	return "WITH w (" + columnList[Key]("") + ") AS (" + keys + ") SELECT " + columnList[Row]("t.") + " FROM w CROSS JOIN " + table + " t", f
}

// columnList names a row's columns for a SELECT, each after the given prefix.
// SELECT * would break a running process when a newer one adds a column.
func columnList[Row any](prefix string) string {
	return prefix + strings.Join(columnsOf[Row](), ", "+prefix)
}

func columnsOf[Row any]() []string {
	var columns []string
	for field := range reflect.TypeFor[Row]().Fields() {
		columns = append(columns, field.Tag.Get("db"))
	}
	return columns
}

func valuesOf[Row any](rows []Row) []any {
	var values []any
	for i := range rows {
		row := reflect.ValueOf(&rows[i]).Elem()
		for j := range row.NumField() {
			values = append(values, row.Field(j).Interface())
		}
	}
	return values
}
