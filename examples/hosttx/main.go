// Hosttx is a host on PostgreSQL. It charges a wallet inside its own
// transaction, and bills overage from its own table of messages.
//
//	go run ./examples/hosttx [postgres://user@localhost/empty_database]
//
// It leaves its tables in that database. Given none, it starts a throw-away
// server. To copy the example, take main.go, orders.go and messages.go.
package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	_ "github.com/lib/pq"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

const schema = `
CREATE TABLE orders (id TEXT PRIMARY KEY, account TEXT NOT NULL, status TEXT NOT NULL);
CREATE TABLE messages (
	id TEXT PRIMARY KEY, account TEXT NOT NULL, sent_at TIMESTAMPTZ NOT NULL, status TEXT NOT NULL, cost NUMERIC
)`

var errUsage = errors.New("usage: hosttx postgres://user@localhost/empty_database")

// withoutURL is replaced by throwaway.go, which a copy does not need.
var withoutURL = func(context.Context, io.Writer) error { return errUsage }

func main() {
	ctx, err := context.Background(), errUsage
	switch len(os.Args) {
	case 1:
		err = withoutURL(ctx, os.Stdout)
	case 2:
		err = run(ctx, os.Stdout, os.Args[1])
	}
	if err != nil {
		log.Fatal(err)
	}
}

// host has one pool, for its own tables and for Tariffa's.
type host struct {
	db     *sql.DB
	store  *postgres.Store
	client *billing.Client
	out    io.Writer
}

func run(ctx context.Context, out io.Writer, url string) error {
	db := must(sql.Open("postgres", url))
	defer func() { _ = db.Close() }()
	if _, err := db.ExecContext(ctx, schema); err != nil {
		return fmt.Errorf("create the host's tables in an empty database: %w", err)
	}

	store := must(postgres.New(ctx, db))
	client := must(billing.New(store, billing.Config{Overage: overagedesk.Config{Events: messages{db}}}))
	h := host{db: db, store: store, client: client, out: out}
	h.takeOrders(ctx)
	h.billOverage(ctx)
	return nil
}

func (h host) say(format string, args ...any) { _, _ = fmt.Fprintf(h.out, format+"\n", args...) }

// must ends the story at its first error, where a server would handle it.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}
