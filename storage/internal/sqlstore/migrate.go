package sqlstore

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pressly/goose/v3"

	"github.com/tariffa-go/tariffa/internal/stores"
)

// A migration is a folder named after the format version that it leads to. Its
// parts run in the order of their names: NN_name.sql on both databases, followed
// by NN_name.postgres.sql or NN_name.sqlite.sql where they differ.
//
//go:embed migrations/*/*.sql
var migrationFiles embed.FS

const (
	versionTable = "tariffa_migrations"
	// lockVersions admits one change of a PostgreSQL schema at a time.
	lockVersions = `SET TRANSACTION ISOLATION LEVEL READ COMMITTED; LOCK TABLE ` + versionTable + ` IN EXCLUSIVE MODE`
)

// columnTypes fills in the types that migrations leave open. IDs compare byte
// by byte on both databases, and SQLite keeps amounts as text, never as floats.
var columnTypes = map[Dialect]*strings.Replacer{
	Postgres: strings.NewReplacer(
		"{{id}}", `TEXT COLLATE "C"`, "{{amount}}", "NUMERIC", "{{time}}", "TIMESTAMPTZ", "{{json}}", "TEXT",
		"{{serial}}", "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "{{clustered}}", ""),
	SQLite: strings.NewReplacer(
		"{{id}}", "TEXT", "{{amount}}", "TEXT", "{{time}}", "TEXT", "{{json}}", "TEXT",
		"{{serial}}", "INTEGER PRIMARY KEY AUTOINCREMENT", "{{clustered}}", "WITHOUT ROWID"),
}

// errOvertaken ends a migration that another process applied first.
var errOvertaken = errors.New("another process applied this migration")

// migrate applies what is missing. Each migration is one transaction that
// locks before it looks, so any number of processes may start together.
func (s *Store) migrate(ctx context.Context) error {
	provider, err := s.migrationProvider()
	if err != nil {
		return err
	}
	if !stores.MayMigrate(ctx) {
		return s.requireVersion(ctx, int64(len(provider.ListSources())))
	}
	current, latest, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("read the version of the database: %w", err)
	}
	if current > latest {
		return fmt.Errorf("the database has format version %d, but this build of Tariffa knows only up to %d: upgrade Tariffa", current, latest)
	}
	for {
		switch _, err := provider.Up(ctx); {
		case err == nil:
			return nil
		case !errors.Is(err, errOvertaken):
			return fmt.Errorf("migrate the database: %w", err)
		}
	}
}

// requireVersion does not ask goose, which would create its table.
func (s *Store) requireVersion(ctx context.Context, want int64) error {
	current, _, err := selectOne[int64](ctx, s, `SELECT coalesce(max(version_id), 0) FROM `+versionTable)
	if err == nil && current != want {
		return fmt.Errorf("the database has format version %d, and this build of Tariffa has %d", current, want)
	}
	return err
}

func (s *Store) migrationProvider() (*goose.Provider, error) {
	scripts, err := s.migrationScripts()
	if err != nil {
		return nil, err
	}
	var migrations []*goose.Migration
	for version, script := range scripts {
		up := func(ctx context.Context, tx *sql.Tx) error { return s.bind(tx).applyMigration(ctx, version, script) }
		migrations = append(migrations, goose.NewGoMigration(version, &goose.GoFunc{RunTx: up}, nil))
	}
	dialect := map[Dialect]goose.Dialect{Postgres: goose.DialectPostgres, SQLite: goose.DialectSQLite3}[s.dialect]
	return goose.NewProvider(dialect, s.db.DB, nil,
		goose.WithTableName(versionTable), goose.WithGoMigrations(migrations...), goose.WithDisableGlobalRegistry(true))
}

func (s *Store) migrationScripts() (map[int64]string, error) {
	names, err := fs.Glob(migrationFiles, "migrations/*/*.sql")
	if err != nil {
		return nil, err
	}
	part := func(name string) string { return strings.TrimSuffix(name, ".sql") }
	slices.SortFunc(names, func(a, b string) int { return strings.Compare(part(a), part(b)) })
	scripts := map[int64]string{}
	for _, name := range names {
		if dialect := path.Ext(part(name)); dialect != "" && dialect != "."+string(s.dialect) {
			continue
		}
		version, err := strconv.ParseInt(path.Base(path.Dir(name)), 10, 64)
		if err != nil {
			return nil, err
		}
		text, err := migrationFiles.ReadFile(name)
		if err != nil {
			return nil, err
		}
		scripts[version] += columnTypes[s.dialect].Replace(string(text))
	}
	return scripts, nil
}

// applyMigration locks with the transaction and not the session, which also
// works through PgBouncer.
func (s *Store) applyMigration(ctx context.Context, version int64, script string) error {
	lock := lockVersions
	if s.dialect == SQLite {
		lock = `DELETE FROM ` + versionTable + ` WHERE 0`
	}
	if _, err := s.exec(ctx, lock); err != nil {
		return err
	}
	_, applied, err := selectOne[int64](ctx, s, `SELECT version_id FROM `+versionTable+` WHERE version_id = ?`, version)
	if err != nil {
		return err
	}
	if applied {
		return errOvertaken
	}
	_, err = s.tx.ExecContext(ctx, script)
	return err
}
