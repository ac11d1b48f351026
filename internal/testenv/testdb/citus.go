package testdb

import (
	"net/url"
	"os"
	"testing"

	"github.com/tariffa-go/tariffa/storage/postgres"
)

var citusURL = os.Getenv("TARIFFA_TEST_CITUS")

// Citus returns new, distributed tables.
func Citus(t testing.TB) DB {
	t.Helper()
	db := Open(t, EmptyCitus(t))
	must(t, db.Store.(*postgres.Store).Distribute(t.Context()))
	return db
}

// EmptyCitus returns the URL of a new schema on the coordinator that TARIFFA_TEST_CITUS
// names: a new database would have no workers. Without one it skips, even in CI.
func EmptyCitus(t testing.TB) string {
	t.Helper()
	if citusURL == "" {
		t.Skip("skipped: TARIFFA_TEST_CITUS names no coordinator")
	}
	address, err := url.Parse(citusURL)
	must(t, err)
	name, settings := newName(), address.Query()
	must(t, administer(citusURL, `CREATE SCHEMA `+name))
	// Two drops at once deadlock in Citus's catalogue.
	t.Cleanup(func() {
		must(t, administer(citusURL, `SELECT pg_advisory_xact_lock(1, 1); DROP SCHEMA `+name+` CASCADE`))
	})
	settings.Set("search_path", name)
	address.RawQuery = settings.Encode()
	return address.String()
}
