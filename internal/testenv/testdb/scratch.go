package testdb

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/storage/sqlite"
)

// Scratch runs the body of an Example, which has no *testing.T, on a client over
// a new SQLite database. It panics on any error.
func Scratch(config billing.Config, body func(context.Context, *billing.Client) error) {
	ctx := context.Background()
	err := inScratchFile(ctx, func(store *sqlite.Store, _ string) error {
		client, err := billing.New(store, config)
		if err != nil {
			return err
		}
		return body(ctx, client)
	})
	if err != nil {
		panic(err)
	}
}

func inScratchFile(ctx context.Context, use func(store *sqlite.Store, path string) error) error {
	dir, err := os.MkdirTemp("", "tariffa-sqlite-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "billing.db")
	store, err := sqlite.Open(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(use(store, path), store.Close())
}
