package main

import (
	"errors"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/internal/pgserver"
	"github.com/tariffa-go/tariffa/internal/testenv"
)

// TestMain lets the test program stand in for the processes of a fleet.
func TestMain(m *testing.M) {
	if os.Getenv(memberVariable) != "" {
		main()
		return
	}
	m.Run()
}

// This judges no speed. It keeps every case, and its check of the rows, working.
func TestEveryCaseRunsAtASmallSize(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short")
	}
	results, err := run(t.Context(), options{only: regexp.MustCompile(""), round: 10 * time.Millisecond, percent: 1}, io.Discard)
	if errors.Is(err, pgserver.ErrNotInstalled) {
		testenv.Missing(t, "PostgreSQL's server binaries")
	}
	if err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	if err := printTable(&table, results); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		if !regexp.MustCompile(`(?m)^` + c.name + ` +[1-9]`).MatchString(table.String()) {
			t.Errorf("%s has no rate in\n%s", c.name, &table)
		}
	}
}
