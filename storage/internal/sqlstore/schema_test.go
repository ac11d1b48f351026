package sqlstore_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jmoiron/sqlx"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
)

// globalTables are those that cannot be distributed by account, and why.
var globalTables = map[string]string{
	"tariffa_migrations":       "the version of the schema",
	"tariffa_jobs":             "one queue, which stays small since a job that is done is deleted",
	"tariffa_recurring":        "when each kind of recurring work is next due",
	"tariffa_plans":            "the host's catalogue",
	"tariffa_price_lists":      "the carrier's prices",
	"tariffa_user_accounts":    "finds the accounts of a user",
	"tariffa_number_owners":    "finds the account of a phone number, which has only one",
	"tariffa_barred_cards":     "a card that is barred for one account is so for all that share it",
	"tariffa_message_sids":     "finds the account of a carrier's message ID",
	"tariffa_call_sids":        "finds the account of a carrier's call ID",
	"tariffa_message_syncs":    "how far the carrier's log, which covers all accounts, has been read",
	"tariffa_document_numbers": "an issuer's invoice numbers run without a gap across accounts",
	"tariffa_settings":         "the seller's one row of settings",
	"tariffa_overage_runs":     "which months were billed by themselves, for all accounts",
}

// Each query lists tables with one text each: a column, or a unique key's columns.
type catalogueQueries struct{ columns, keys string }

var sqliteCatalogue = catalogueQueries{
	columns: `
		SELECT t.name, c.name || iif(c."notnull" OR c.pk, ' not null', '')
		FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' AND t.name NOT GLOB 'sqlite_*'`,
	// An INTEGER PRIMARY KEY has no index, so primary keys come from the columns.
	keys: `
		SELECT t.name, group_concat(c.name, ', ' ORDER BY c.pk)
		FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.pk GROUP BY t.name
		UNION ALL
		SELECT t.name, group_concat(coalesce(c.name, '(expression)'), ', ' ORDER BY c.seqno)
		FROM sqlite_schema t, pragma_index_list(t.name) i, pragma_index_info(i.name) c
		WHERE t.type = 'table' AND i."unique" AND i.origin <> 'pk' GROUP BY t.name, i.name`,
}

var postgresCatalogue = catalogueQueries{
	columns: `
		SELECT table_name, column_name || CASE is_nullable WHEN 'NO' THEN ' not null' ELSE '' END
		FROM information_schema.columns WHERE table_schema = current_schema()`,
	keys: `
		SELECT t.relname, string_agg(coalesce(a.attname, '(expression)'), ', ' ORDER BY k.place)
		FROM pg_index i JOIN pg_class t ON t.oid = i.indrelid
		CROSS JOIN unnest(i.indkey) WITH ORDINALITY k (number, place)
		LEFT JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = k.number
		WHERE i.indisunique AND k.place <= i.indnkeyatts AND t.relnamespace = current_schema()::regnamespace
		GROUP BY t.relname, i.indexrelid`,
}

// schema lists each table's columns, and its primary and unique keys, sorted.
type schema struct{ Columns, Keys map[string][]string }

func readSchema(t *testing.T, db testdb.DB) schema {
	t.Helper()
	queries := sqliteCatalogue
	if strings.HasPrefix(db.Address, "postgres") {
		queries = postgresCatalogue
	}
	byTable := func(query string) map[string][]string {
		var rows []struct{ Owner, Item string }
		query = `WITH catalogue (owner, item) AS (` + query + `) SELECT * FROM catalogue`
		if err := sqlx.NewDb(db.DB(), "").SelectContext(t.Context(), &rows, query); err != nil {
			t.Fatal(err)
		}
		tables := map[string][]string{}
		for _, row := range rows {
			tables[row.Owner] = append(tables[row.Owner], row.Item)
			slices.Sort(tables[row.Owner])
		}
		return tables
	}
	return schema{Columns: byTable(queries.columns), Keys: byTable(queries.keys)}
}

func (s schema) breaches() (found []string) {
	for _, table := range slices.Sorted(maps.Keys(s.Columns)) {
		if !strings.HasPrefix(table, "tariffa_") {
			found = append(found, table+" lacks the prefix")
		}
		if globalTables[table] != "" {
			continue
		}
		if len(s.Keys[table]) == 0 {
			found = append(found, table+" has no key")
		}
		for _, key := range s.Keys[table] {
			if first, _, _ := strings.Cut(key, ","); first != "account" {
				found = append(found, fmt.Sprintf("%s has the key (%s)", table, key))
			}
		}
	}
	return found
}

func TestKeysOfCustomerDataLeadWithTheAccount(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		migrated := readSchema(t, db)
		for _, breach := range migrated.breaches() {
			t.Error(breach)
		}
		for table := range globalTables {
			if !slices.ContainsFunc(migrated.Keys[table], func(key string) bool { return !strings.HasPrefix(key, "account") }) {
				t.Errorf("%s is listed as global, but needs no exception", table)
			}
		}

		// The check must see each way of breaking the rule.
		_, err := db.DB().ExecContext(t.Context(), `
			CREATE TABLE bare (account TEXT PRIMARY KEY);
			CREATE TABLE tariffa_x_keyless (account TEXT);
			CREATE TABLE tariffa_x_serial (id INTEGER PRIMARY KEY, account TEXT);
			CREATE TABLE tariffa_x_unique (account TEXT PRIMARY KEY, a TEXT, b TEXT, UNIQUE (a, account));
			CREATE UNIQUE INDEX partial ON tariffa_x_unique (b) WHERE b <> ''`)
		if err != nil {
			t.Fatal(err)
		}
		want := []string{
			"bare lacks the prefix", "tariffa_x_keyless has no key", "tariffa_x_serial has the key (id)",
			"tariffa_x_unique has the key (a, account)", "tariffa_x_unique has the key (b)",
		}
		if diff := cmp.Diff(want, readSchema(t, db).breaches()); diff != "" && !t.Failed() {
			t.Errorf("planted breaches (-want +got):\n%s", diff)
		}
	})
}

func TestBothDatabasesHaveTheSameSchema(t *testing.T) {
	onSQLite, onPostgres := readSchema(t, testdb.SQLite(t)), readSchema(t, testdb.Postgres(t))
	// goose makes this table, and not quite alike on the two.
	delete(onSQLite.Columns, "tariffa_migrations")
	delete(onPostgres.Columns, "tariffa_migrations")
	if diff := cmp.Diff(onSQLite, onPostgres); diff != "" || len(onSQLite.Columns) == 0 {
		t.Errorf("-SQLite +PostgreSQL:\n%s", diff)
	}
}
