package sqlstore

import (
	"context"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// A row is a struct whose fields each have a db tag that names a column, or one that is mapped.

// mapped is a row that wraps a type of a workflow. Its one list serves for writing and
// for reading, which takes the columns in that order.
type mapped interface{ columns() []column }

// column has a pointer to its field.
type column struct {
	name  string
	field any
}

func (c column) pointer() any { return c.field }

// insert adds rows to a table and returns how many it wrote. suffix is empty
// or an ON CONFLICT clause. Many rows take several statements, so they need a
// transaction to be atomic.
func insert[Row any](ctx context.Context, s *Store, table, suffix string, rows ...Row) (written int64, err error) {
	for query, values := range insertions(table, rows) {
		n, err := s.exec(ctx, query+" "+suffix, values...)
		if err != nil {
			return 0, err
		}
		written += n
	}
	return written, nil
}

// insertions yields the statements that add rows to a table, with their arguments.
// Citus splits each of them by shard.
func insertions[Row any](table string, rows []Row) iter.Seq2[string, []any] {
	return func(yield func(string, []any) bool) {
		columns := columnsOf[Row]()
		for chunk := range slices.Chunk(rows, maxArguments/len(columns)) {
			if !yield("INSERT INTO "+table+" ("+strings.Join(columns, ", ")+") VALUES "+placeholders(len(chunk), len(columns)), valuesOf(chunk)) {
				return
			}
		}
	}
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

// selectEach reads columns of the rows t of a table that match any of many keys w. A key's
// columns are text, and the first is the account. suffix applies to each statement, not to the whole.
func selectEach[Row, Key any](ctx context.Context, s *Store, columns, table string, keys []Key, suffix string) (rows []Row, err error) {
	width := len(columnsOf[Key]())
	account := func(key Key) string { return reflect.ValueOf(key).Field(0).String() }
	err = byShard(ctx, s, keys, account, func(keys []Key, accounts shard) error {
		for chunk := range slices.Chunk(keys, maxArguments/width) {
			query, f := joinKeys[Key](columns, table, "VALUES "+placeholders(len(chunk), width), valuesOf(chunk))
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

// selectLookedUp reads the rows whose keys a query finds in a global table.
// Citus would ask every shard for the join, so it gets the keys first.
func selectLookedUp[Row, Key any](ctx context.Context, s *Store, table, lookUp string, args ...any) ([]Row, error) {
	if !s.distributed.Load() {
		query, f := joinKeys[Key](columnList[Row]("t."), table, lookUp, args)
		return selectAll[Row](ctx, s, query+f.where(), f.args...)
	}
	keys, err := selectAll[Key](ctx, s, lookUp, args...)
	if err != nil {
		return nil, err
	}
	return selectEach[Row](ctx, s, columnList[Row]("t."), table, keys, "")
}

// joinKeys joins a query of keys with a table. CROSS JOIN tells SQLite to start from the keys.
func joinKeys[Key any](columns, table, keys string, args []any) (query string, f filter) {
	f.args = args
	for _, column := range columnsOf[Key]() {
		f.add("t." + column + " = w." + column)
	}
	return "WITH w (" + columnList[Key]("") + ") AS (" + keys + ") SELECT " + columns + " FROM w CROSS JOIN " + table + " t", f
}

// columnList names a row's columns for a SELECT, each after the given prefix.
// SELECT * would break a running process when a newer one adds a column.
func columnList[Row any](prefix string) string {
	return prefix + strings.Join(columnsOf[Row](), ", "+prefix)
}

func columnsOf[Row any]() []string {
	if row, is := any(new(Row)).(mapped); is {
		return convert(row.columns(), func(c column) string { return c.name })
	}
	var columns []string
	for field := range reflect.TypeFor[Row]().Fields() {
		columns = append(columns, field.Tag.Get("db"))
	}
	return columns
}

func valuesOf[Row any](rows []Row) []any {
	var values []any
	for i := range rows {
		if row, is := any(&rows[i]).(mapped); is {
			values = append(values, convert(row.columns(), column.pointer)...)
			continue
		}
		row := reflect.ValueOf(&rows[i]).Elem()
		for j := range row.NumField() {
			values = append(values, row.Field(j).Interface())
		}
	}
	return values
}
