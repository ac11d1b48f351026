package sqlite_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

func TestOpenTakesThePathLiterallyAndSyncsCommits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b%20#1?mode=memory.db")
	var journal, synchronous string
	err := testdb.Open(t, path).DB().QueryRow(`SELECT * FROM pragma_journal_mode, pragma_synchronous`).Scan(&journal, &synchronous)
	if err != nil || journal != "wal" || synchronous != "2" {
		t.Errorf("journal %s, synchronous %s: %v", journal, synchronous, err)
	}
	if _, err := os.Stat(path); err != nil {
		t.Error(err)
	}
}

func TestOpenNamesWhatIsWrong(t *testing.T) {
	notes := filepath.Join(t.TempDir(), "notes.txt")
	if err := os.WriteFile(notes, []byte(strings.Repeat("not a database\n", 100)), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{"": "must name a file", notes: "not a database"} {
		if _, err := sqlite.Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", path, err, want)
		}
	}
}

func TestADatabaseInMemoryIsSharedByItsConnectionsAlone(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	t.Run("while open", func(t *testing.T) {
		one, other := testdb.Open(t, ":memory:").DB(), testdb.Open(t, ":memory:").DB()
		one.SetMaxIdleConns(0) // so that each statement gets a new connection
		_, created := one.Exec(`CREATE TABLE own (n INTEGER)`)
		_, same := one.Exec(`INSERT INTO own VALUES (1)`)
		if _, foreign := other.Exec(`INSERT INTO own VALUES (1)`); created != nil || same != nil || foreign == nil {
			t.Errorf("creating: %v; the same database: %v; another: %v", created, same, foreign)
		}
	})
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("Close left %v: %v", left, err)
	}
}
