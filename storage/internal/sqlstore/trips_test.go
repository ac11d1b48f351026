package sqlstore_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/lib/pq"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/storage/postgres"
)

// wire counts what a client sends to the server. lib/pq writes once for each round trip.
type wire struct{ writes atomic.Int64 }

func (w *wire) Dial(network, address string) (net.Conn, error) {
	return w.DialTimeout(network, address, 0)
}

func (w *wire) DialTimeout(network, address string, timeout time.Duration) (net.Conn, error) {
	conn, err := net.DialTimeout(network, address, timeout)
	return countedConn{conn, w}, err
}

type countedConn struct {
	net.Conn
	wire *wire
}

func (c countedConn) Write(p []byte) (int, error) {
	c.wire.writes.Add(1)
	return c.Conn.Write(p)
}

// process is a client with a pool and caches of its own.
type process struct {
	*billing.Client
	store *postgres.Store
	wire  *wire
}

func (s shop) process() process {
	config, err := pq.NewConfig(s.db.Address)
	s.must(err)
	config.BinaryParameters = true
	connector, err := pq.NewConnectorConfig(config)
	s.must(err)
	p := process{wire: &wire{}}
	connector.Dialer(p.wire)
	db := sql.OpenDB(connector)
	s.t.Cleanup(func() { _ = db.Close() })
	p.store, err = postgres.New(s.t.Context(), db)
	s.must(err)
	p.Client, err = billing.New(p.store, billing.Config{})
	s.must(err)
	return p
}

func (s shop) fund(account string, units int64) {
	_, err := s.Accounts.Create(s.t.Context(), accounts.Account{ID: account, Owner: "owner"})
	s.must(err)
	_, err = s.Wallets.RecordPayment(s.t.Context(), wallets.Payment{Account: account, Key: "1", Kind: wallets.KindTopUp, Cash: decimal.New(units, 0)})
	s.must(err)
}

func TestRoundTrips(t *testing.T) {
	s, ctx := newShop(t), t.Context()
	p, keys := s.process(), 0
	for _, account := range []string{"a", "b", "limited"} {
		s.fund(account, 1000)
	}
	s.must(s.Plans.Assign(ctx, plans.Assignment{Account: "limited", Plan: quota.Plan{Name: "p", Features: []quota.Feature{quota.Hard("sms", 10)}}}))
	charge := func(c *billing.Client, account string) {
		keys++
		_, err := c.Wallets.Charge(ctx, wallets.Charge{Account: account, Key: strconv.Itoa(keys), Member: "owner", Amount: decimal.New(1, 0), Usage: wallets.Usage{Meter: "sms"}})
		s.must(err)
	}
	inHostTx := func() {
		tx, err := p.store.DB().BeginTx(ctx, nil)
		s.must(err)
		charge(p.With(p.store.Tx(tx)), "a")
		s.must(tx.Commit())
	}
	got := map[string]int64{}
	count := func(name string, do func()) {
		before := p.wire.writes.Load()
		do()
		got[name] = p.wire.writes.Load() - before
	}

	count("a new payer", func() { charge(p.Client, "a") })
	count("a known book", func() { charge(p.Client, "a") })
	count("a known book, with the host's BEGIN and COMMIT", inHostTx)
	count("a first use of a limit", func() {
		_, err := p.Subscriptions.Consume(ctx, metering.Event{Account: "limited", Meter: "sms", ID: "1"})
		s.must(err)
	})
	for range 10 {
		charge(s.Client, "a")
		count("a book that others move", func() { charge(p.Client, "a") })
	}
	charge(s.Client, "a")
	count("a book that others move, with the host's BEGIN and COMMIT", inHostTx)
	for range 40 {
		count("a book that is left alone again", func() { charge(p.Client, "a") })
	}

	want := map[string]int64{
		"a new payer": 3, "a known book": 1, "a known book, with the host's BEGIN and COMMIT": 3, "a first use of a limit": 3,
		"a book that others move": 2, "a book that others move, with the host's BEGIN and COMMIT": 4, "a book that is left alone again": 1,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestProcessesThatRaceSpendEachWalletExactly(t *testing.T) {
	const funds, tries = 40, 60
	s, ctx := newShop(t), t.Context()
	names := []string{"a", "b", "c", "d", "e"}
	for _, account := range names {
		s.fund(account, funds)
	}
	var (
		callers sync.WaitGroup
		stored  atomic.Int64
	)
	// Every process tries every key, and one in four of them in a transaction of its own.
	for n := range 4 {
		p := s.process()
		for caller := range 10 {
			callers.Go(func() {
				for i := caller % 2; i < tries; i += 2 {
					c := wallets.Charge{Account: names[caller/2], Key: strconv.Itoa(i), Amount: decimal.New(1, 0), Usage: wallets.Usage{Meter: "sms"}}
					switch m, err := p.charge(ctx, c, (i+n)%4 == 0); {
					case err == nil && !m.Replayed:
						stored.Add(1)
					case err != nil && !errors.Is(err, ledger.ErrInsufficientFunds):
						t.Error(err)
					}
				}
			})
		}
	}
	callers.Wait()
	for _, account := range names {
		book, err := s.Ledger.Verify(ctx, ledger.BookID{Account: account, Currency: rating.USD})
		s.must(err)
		used, err := s.Usage.Report(ctx, metering.ReportQuery{Account: account, By: metering.ByMeter})
		s.must(err)
		if !book.Available().IsZero() || book.Seq != funds+1 || used.Total.Events != funds {
			t.Errorf("%s has %s left after %d entries and %d events", account, book.Available(), book.Seq, used.Total.Events)
		}
	}
	if stored.Load() != funds*int64(len(names)) {
		t.Errorf("%d callers were told that their charge was new", stored.Load())
	}
}

func (p process) charge(ctx context.Context, c wallets.Charge, inTransaction bool) (wallets.Movement, error) {
	if !inTransaction {
		return p.Wallets.Charge(ctx, c)
	}
	tx, err := p.store.DB().BeginTx(ctx, nil)
	if err != nil {
		return wallets.Movement{}, err
	}
	m, err := p.With(p.store.Tx(tx)).Wallets.Charge(ctx, c)
	return m, errors.Join(err, tx.Commit())
}

func TestARolledBackChargeLeavesNoTraceInTheCache(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		s, ctx := shop{db.Client(t, billing.Config{}), t, db}, t.Context()
		s.fund("a", 5)
		tx, host := s.begin()
		_, err := host.Wallets.RecordPayment(ctx, wallets.Payment{Account: "a", Key: "2", Kind: wallets.KindTopUp, Cash: decimal.New(100, 0)})
		s.must(errors.Join(err, tx.Rollback()))
		if _, err := s.Wallets.Charge(ctx, wallets.Charge{Account: "a", Key: "1", Amount: decimal.New(50, 0)}); !errors.Is(err, ledger.ErrInsufficientFunds) {
			t.Errorf("spending what was rolled back gave %v", err)
		}
	})
}

func TestARejectedRowLeavesTheHostsTransactionUsable(t *testing.T) {
	s := newShop(t, "a")
	_, err := s.db.DB().ExecContext(t.Context(), rejectOnPostgres)
	s.must(err)
	tx, host := s.begin()
	if failure, is := errors.AsType[*pq.Error](shop{Client: host}.charge(t.Context(), "a", "poisoned")); !is || failure.Message != "rejected by the host" {
		t.Errorf("got %v, want the database's own error", failure)
	}
	s.must(shop{Client: host}.charge(t.Context(), "a", "good"))
	s.must(tx.Commit())
	book, err := s.Ledger.Verify(t.Context(), ledger.BookID{Account: "a", Currency: rating.USD})
	if s.must(err); book.Seq != 2 {
		t.Errorf("the book has %d entries, want the first and the good one", book.Seq)
	}
}

func TestSingleEventsThatShareACommitKeepTheirOwnResults(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		s, at := shop{db.Client(t, billing.Config{}), t, db}, time.Now()
		trigger := rejectOnSQLite
		if db.Address[:8] == "postgres" {
			trigger = rejectOnPostgres
		}
		_, err := db.DB().ExecContext(t.Context(), trigger)
		s.must(err)
		event := func(id string, n int, cost int64) metering.Event {
			return metering.Event{Account: strconv.Itoa(n % 3), Meter: "sms", ID: fmt.Sprint(id, n), At: at, Cost: decimal.New(cost, 0)}
		}
		for n := range 20 {
			_, err := s.Usage.Record(t.Context(), event("priced", n, 0), event("same", n, 1))
			s.must(err)
		}
		var (
			callers sync.WaitGroup
			mu      sync.Mutex
			got     = map[string]metering.Recorded{}
		)
		for n := range 20 {
			for _, id := range []string{"new", "twice", "twice", "priced", "same", "poisoned"}[:5+n/19] {
				callers.Go(func() {
					r, err := s.Usage.Record(t.Context(), event(id, n, 1))
					if (err != nil) != (id == "poisoned") {
						t.Errorf("%s: %v", id, err)
					}
					mu.Lock()
					defer mu.Unlock()
					got[id] = metering.Recorded{New: got[id].New + r.New, Updated: got[id].Updated + r.Updated, Repeated: got[id].Repeated + r.Repeated}
				})
			}
		}
		callers.Wait()
		want := map[string]metering.Recorded{"new": {New: 20}, "twice": {New: 20, Repeated: 20}, "priced": {Updated: 20}, "same": {Repeated: 20}, "poisoned": {}}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	})
}

// The plan of the read is made once for a connection, here while each book has one entry.
func TestLookingForAKeyReadsNoOtherEntry(t *testing.T) {
	s, ctx := newShop(t), t.Context()
	p := s.process()
	_, err := p.store.DB().ExecContext(ctx, `
		INSERT INTO tariffa_entries SELECT n::text, 'USD', 1, 'test', md5(n::text), 'test', now(), '{}', '' FROM generate_series(1, 2000) n;
		ANALYZE tariffa_entries`)
	s.must(err)
	book, key := ledger.BookID{Account: "a", Currency: rating.USD}, ledger.Key{Source: "test", Reference: "7"}
	tx, err := p.store.DB().BeginTx(ctx, nil)
	s.must(err)
	defer func() { _ = tx.Rollback() }()
	books := p.With(p.store.Tx(tx)).Ledger
	for i := range 50 {
		_, err := books.Post(ctx, ledger.Posting{Book: book, Key: ledger.Key{Source: "test", Reference: strconv.Itoa(i)}, Kind: "test"})
		s.must(err)
	}
	fetched := func() (rows int) {
		s.must(tx.QueryRowContext(ctx, `SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'tariffa_entries'`).Scan(&rows))
		return rows
	}
	before := fetched()
	_, err = books.View(ctx, book, ledger.Reads{Entries: []ledger.Key{key, {Source: "test", Reference: "absent"}}})
	if s.must(err); fetched()-before != 1 {
		t.Errorf("looking for two keys read %d entries, want the one that exists", fetched()-before)
	}
}
