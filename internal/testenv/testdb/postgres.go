package testdb

import (
	"context"
	"crypto/rand"
	"database/sql"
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
	return Open(t, newDatabase(t, migratedTemplate))
}

// EmptyPostgres returns the URL of a new database without tables, on the server
// that TARIFFA_TEST_POSTGRES names or else on a throw-away one.
func EmptyPostgres(t testing.TB) string {
	t.Helper()
	return newDatabase(t, func() (string, error) { return "template0", nil })
}

func newDatabase(t testing.TB, template func() (string, error)) string {
	t.Helper()
	if _, err := serverURL(); errors.Is(err, pgserver.ErrNotInstalled) {
		testenv.Missing(t, "PostgreSQL: install its server, or set TARIFFA_TEST_POSTGRES to a postgres:// URL")
	}
	from, err := template()
	must(t, err)
	name := newName()
	must(t, administer(`CREATE DATABASE `+name+` TEMPLATE `+from))
	t.Cleanup(func() { must(t, administer(`DROP DATABASE `+name+` WITH (FORCE)`)) })
	address, err := urlOf(name)
	must(t, err)
	return address
}

func newName() string { return "tariffa_test_" + strings.ToLower(rand.Text()) }

// migratedTemplate spares each test the migrations. On somebody else's server
// there is none, since nothing would remove it.
var migratedTemplate = sync.OnceValues(func() (string, error) {
	if server == nil {
		return "template0", nil
	}
	const name = "tariffa_template"
	address, err := urlOf(name)
	if err = errors.Join(err, administer(`CREATE DATABASE `+name)); err != nil {
		return "", err
	}
	store, err := postgres.Open(context.Background(), address)
	if err != nil {
		return "", err
	}
	return name, store.Close()
})

// server is kept so that its lifeline is not collected. It ends with the process.
var server *pgserver.Server

var serverURL = sync.OnceValues(func() (address string, err error) {
	if address := os.Getenv("TARIFFA_TEST_POSTGRES"); address != "" {
		return address, nil
	}
	if server, err = pgserver.Start(context.Background(), false); err != nil {
		return "", err
	}
	return server.URL(), nil
})

var adminPool = sync.OnceValues(func() (*sql.DB, error) {
	address, err := serverURL()
	if err != nil {
		return nil, err
	}
	return sql.Open("postgres", address)
})

func administer(statement string) error {
	admin, err := adminPool()
	if err == nil {
		_, err = admin.Exec(statement)
	}
	return err
}

func urlOf(database string) (string, error) {
	address, err := serverURL()
	if err != nil {
		return "", err
	}
	parsed, err := url.Parse(address)
	if err != nil {
		return "", err
	}
	parsed.Path = "/" + database
	return parsed.String(), nil
}
