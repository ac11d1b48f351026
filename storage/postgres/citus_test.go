package postgres_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/jmoiron/sqlx"
	"github.com/shopspring/decimal"
	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

var staff = accounts.Staff("ops")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func column(t *testing.T, db *sql.DB, query string, args ...any) (values []string) {
	t.Helper()
	must(t, sqlx.NewDb(db, "postgres").SelectContext(t.Context(), &values, query, args...))
	return values
}

// fund creates the accounts c0, c1 and so on, each with 1,000,000 in its wallet.
func fund(t *testing.T, client *billing.Client, n int) (names []string) {
	t.Helper()
	for i := range n {
		name := fmt.Sprint("c", i)
		_, err := client.Accounts.Create(t.Context(), accounts.Account{ID: name, Owner: "ada"})
		must(t, err)
		_, err = client.Wallets.RecordPayment(t.Context(), wallets.Payment{Account: name, Key: "first", Kind: wallets.KindTopUp, Cash: decimal.New(1, 6)})
		must(t, err)
		names = append(names, name)
	}
	return names
}

func chargeOne(ctx context.Context, client *billing.Client, account, key string) error {
	_, err := client.Wallets.Charge(ctx, wallets.Charge{Account: account, Key: key, Amount: decimal.New(1, 0)})
	return err
}

// moveShard moves an account's shard to another worker, if there is one.
func moveShard(ctx context.Context, db *sql.DB, account string) error {
	var moves []string
	err := sqlx.NewDb(db, "postgres").SelectContext(ctx, &moves, `
		SELECT format('SELECT citus_move_shard_placement(%s, %s, %s, %L)', p.shardid, here.nodeid, there.nodeid,
			CASE current_setting('wal_level') WHEN 'logical' THEN 'auto' ELSE 'block_writes' END)
		FROM pg_dist_placement p JOIN pg_dist_node here USING (groupid)
		JOIN pg_dist_node there ON there.groupid <> here.groupid AND there.shouldhaveshards AND there.isactive
		WHERE p.shardid = get_shard_id_for_distribution_column('tariffa_books', $1::text) LIMIT 1`, account)
	if len(moves) > 0 {
		_, err = db.ExecContext(ctx, moves[0])
	}
	return err
}

func wantAppendOnly(t *testing.T, db *sql.DB) {
	t.Helper()
	for table, changes := range map[string][]string{
		"tariffa_entries": {`UPDATE %s SET hash = ''`, `DELETE FROM %s`, `TRUNCATE %s`},
		"tariffa_books":   {`DELETE FROM %s`, `TRUNCATE %s`},
	} {
		for _, change := range changes {
			_, err := db.ExecContext(t.Context(), fmt.Sprintf(change, table))
			onShards := column(t, db, `SELECT result FROM run_command_on_placements($1, $2)`, table, change)
			if len(onShards) == 0 {
				t.Fatalf("%s has no shard", table)
			}
			for _, result := range append(onShards, fmt.Sprint(err)) {
				// Citus refuses to truncate a shard before the trigger is asked.
				if !strings.Contains(result, "the ledger is append-only") && !strings.Contains(result, "because it is a shard") {
					t.Errorf("%s on %s: %s", change, table, result)
				}
			}
		}
	}
}

func TestCitusDistributesFilledTablesOnce(t *testing.T) {
	address := testdb.EmptyCitus(t)
	db := testdb.Open(t, address)
	fund(t, db.Client(t, billing.Config{}), 8)
	var processes errgroup.Group
	for range 3 {
		store := testdb.Open(t, address).Store.(*postgres.Store)
		processes.Go(func() error { return store.Distribute(t.Context()) })
	}
	must(t, processes.Wait())

	const ours = `SELECT c.relname FROM pg_class c LEFT JOIN pg_dist_partition p ON p.logicalrelid = c.oid
		WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace AND NOT relation_is_a_known_shard(c.oid) AND `
	for condition, want := range map[string][]string{
		`p.partmethod IS NULL`: {"tariffa_migrations"},
		`p.partmethod = 'h' AND (pg_relation_size(c.oid) > 0 OR column_to_column_name(c.oid, partkey) <> 'account'
			OR colocationid <> (SELECT colocationid FROM pg_dist_partition WHERE logicalrelid = 'tariffa_books'::regclass))`: nil,
		`p.partmethod = 'h' AND relname IN ('tariffa_entries', 'tariffa_jobs', 'tariffa_user_accounts')`: {"tariffa_entries"},
	} {
		if diff := cmp.Diff(want, column(t, db.DB(), ours+condition)); diff != "" {
			t.Errorf("tables with %s (-want +got):\n%s", condition, diff)
		}
	}
	wantAppendOnly(t, db.DB())
	must(t, moveShard(t.Context(), db.DB(), "c0"))
	wantAppendOnly(t, db.DB())
	if got := column(t, db.DB(), `SELECT count(*) FROM tariffa_entries`)[0]; got != "8" {
		t.Errorf("%s entries are left of 8", got)
	}
	must(t, chargeOne(t.Context(), testdb.Open(t, address).Client(t, billing.Config{}), "c0", "after"))
}

func TestCitusLeavesAllAsItWasIfATableCannotBeDistributed(t *testing.T) {
	db := testdb.Open(t, testdb.EmptyCitus(t))
	client := db.Client(t, billing.Config{})
	fund(t, client, 1)
	_, err := db.DB().ExecContext(t.Context(), `CREATE UNIQUE INDEX host_rule ON tariffa_usage (id)`)
	must(t, err)
	if err := db.Store.(*postgres.Store).Distribute(t.Context()); err == nil || !strings.Contains(err.Error(), "tariffa_usage") {
		t.Fatalf("got %v, want an error that names the table", err)
	}
	if got := column(t, db.DB(), `SELECT partmethod FROM pg_dist_partition WHERE logicalrelid = 'tariffa_books'::regclass`); got != nil {
		t.Error("the books were distributed")
	}
	must(t, chargeOne(t.Context(), client, "c0", "after"))
}

func TestCitusWorkersAreRefused(t *testing.T) {
	db := testdb.Citus(t)
	address, err := url.Parse(db.Address)
	must(t, err)
	for _, address.Host = range column(t, db.DB(), `SELECT nodename || ':' || nodeport FROM pg_dist_node WHERE groupid <> 0 AND hasmetadata`) {
		if _, err := postgres.Open(t.Context(), address.String()); err == nil || !strings.Contains(err.Error(), "connect to the coordinator") {
			t.Errorf("opening %s: %v", address.Host, err)
		}
	}
}

// whileHeld checks that something waits for a host's transaction, and that another account does not.
func whileHeld(t *testing.T, db testdb.DB, hold, delayed func(*billing.Client) error) {
	t.Helper()
	client := db.Client(t, billing.Config{})
	tx, err := db.DB().BeginTx(t.Context(), nil)
	must(t, err)
	defer func() { _ = tx.Rollback() }()
	must(t, hold(client.With(db.Tx(tx))))
	done := make(chan error, 1)
	go func() { done <- delayed(client) }()
	for column(t, db.DB(), `SELECT blocked_statement FROM citus_lock_waits`) == nil {
		select {
		case err := <-done:
			t.Fatalf("it did not wait: %v", err)
		case <-time.After(10 * time.Millisecond):
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	must(t, chargeOne(ctx, client, "c1", t.Name()))
	must(t, tx.Commit())
	must(t, <-done)
}

func TestCitusDelaysOnlyTheAccountThatIsHeld(t *testing.T) {
	db, ctx := testdb.Citus(t), t.Context()
	fund(t, db.Client(t, billing.Config{}), 2)
	t.Run("by its lock", func(t *testing.T) {
		whileHeld(t, db,
			func(c *billing.Client) error { return chargeOne(ctx, c, "c0", "held") },
			func(c *billing.Client) error { return chargeOne(ctx, c, "c0", "delayed") })
	})
	t.Run("by a row of an import", func(t *testing.T) {
		whileHeld(t, db, func(c *billing.Client) error {
			_, err := c.Usage.Record(ctx, metering.Event{Account: "c0", Meter: "sms", ID: "SM1", At: time.Now()})
			return err
		}, func(c *billing.Client) error {
			_, err := c.Wallets.Charge(ctx, wallets.Charge{Account: "c0", Key: "SM1", Amount: decimal.New(1, 0), Usage: wallets.Usage{Meter: "sms"}})
			return err
		})
	})
	// A job shows on the coordinator while the transaction that queued it still has the lock.
	t.Run("with its jobs", func(t *testing.T) {
		_, err := db.Client(t, billing.Config{}).Wallets.Charge(ctx, wallets.Charge{Account: "c0", Key: "all", Amount: decimal.New(1, 6), Incurred: true})
		must(t, err)
		var delivered atomic.Bool
		whileHeld(t, db, func(c *billing.Client) error {
			_, err := c.Wallets.Charge(ctx, wallets.Charge{Account: "c0", Key: "more", Amount: decimal.New(1, 0), Incurred: true})
			return err
		}, func(c *billing.Client) error {
			jobs.Subscribe(c.Jobs, func(context.Context, wallets.LowBalance) error {
				delivered.Store(true)
				return nil
			})
			if _, err := c.Jobs.RunDue(ctx); err != nil || delivered.Load() {
				return err
			}
			return errors.New("no event was delivered")
		})
	})
}
