package testdb

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/tariffa-go/tariffa/internal/pgserver"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

// Postgres returns a new PostgreSQL database.
func Postgres(t testing.TB) DB {
	t.Helper()
	return Open(t, newDatabase(t, true))
}

// EmptyPostgres returns the URL of a new database without tables, on the server
// that TARIFFA_TEST_POSTGRES names or else on a throw-away one.
func EmptyPostgres(t testing.TB) string {
	t.Helper()
	return newDatabase(t, false)
}

func newDatabase(t testing.TB, migrated bool) string {
	t.Helper()
	server, err := serverURL()
	if errors.Is(err, pgserver.ErrNotInstalled) {
		testenv.Missing(t, "PostgreSQL: install its server, or set TARIFFA_TEST_POSTGRES to a postgres:// URL")
	}
	must(t, err)
	template := "template0"
	// Somebody else's server gets no template, since nothing would remove it.
	if migrated && throwAway != nil {
		template = migratedTemplate
	}
	name := newName()
	must(t, pgserver.Administer(server, `CREATE DATABASE `+name+` TEMPLATE `+template))
	t.Cleanup(func() { must(t, pgserver.Administer(server, `DROP DATABASE `+name+` WITH (FORCE)`)) })
	address, err := url.Parse(server)
	must(t, err)
	address.Path = "/" + name
	return address.String()
}

func newName() string { return "tariffa_test_" + strings.ToLower(rand.Text()) }

// migratedTemplate spares each test the migrations.
const migratedTemplate = "template1"

// throwAway is kept so that its lifeline is not collected. It ends with the process.
var throwAway *pgserver.Server

var serverURL = sync.OnceValues(func() (address string, err error) {
	if address := os.Getenv("TARIFFA_TEST_POSTGRES"); address != "" {
		return address, nil
	}
	if throwAway, err = pgserver.Start(context.Background(), false); err != nil {
		return "", err
	}
	store, err := postgres.Open(context.Background(), throwAway.URLOf(migratedTemplate))
	if err != nil {
		return "", err
	}
	return throwAway.URL(), store.Close()
})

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
	must(t, pgserver.Administer(citusURL, `CREATE SCHEMA `+name))
	// Two drops at once deadlock in Citus's catalogue.
	t.Cleanup(func() {
		must(t, pgserver.Administer(citusURL, `SELECT pg_advisory_xact_lock(1, 1); DROP SCHEMA `+name+` CASCADE`))
	})
	settings.Set("search_path", name)
	address.RawQuery = settings.Encode()
	return address.String()
}
