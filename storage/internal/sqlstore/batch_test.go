package sqlstore_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/stores"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// The event is the last row of a charge, so the rest of the batch is written by then.
const (
	rejectOnSQLite = `
		CREATE TRIGGER host_rule BEFORE INSERT ON tariffa_usage WHEN NEW.id LIKE 'poisoned%'
		BEGIN SELECT RAISE(ABORT, 'rejected by the host'); END`
	rejectOnPostgres = `
		CREATE FUNCTION host_rule() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'rejected by the host'; END $$;
		CREATE TRIGGER host_rule BEFORE INSERT ON tariffa_usage FOR EACH ROW WHEN (NEW.id LIKE 'poisoned%') EXECUTE FUNCTION host_rule()`
)

// watchedStore is a real store that shows each batch to a test before it writes it.
type watchedStore struct {
	stores.Set
	watch func(keys []string, locked bool)
	quick bool // whether the ledger gets to see that the store can write each book by itself
}

func (s watchedStore) Ledger() ledger.Store {
	watched := watchedLedger{Store: s.Set.Ledger(), watch: s.watch}
	if quick, is := watched.Store.(quickStore); is && s.quick {
		return watchedQuickLedger{watched, quick}
	}
	return watched
}

type quickStore interface {
	AppendCurrent(context.Context, []ledger.Change) ([]ledger.BookID, error)
}

type watchedQuickLedger struct {
	watchedLedger
	quick quickStore
}

func (l watchedQuickLedger) AppendCurrent(ctx context.Context, changes []ledger.Change) ([]ledger.BookID, error) {
	l.show(changes)
	return l.quick.AppendCurrent(ctx, changes)
}

type watchedLedger struct {
	ledger.Store
	watch  func(keys []string, locked bool)
	locked bool
}

func (l watchedLedger) Lock(ctx context.Context, accounts []string, wait bool, fn func(ledger.Store, []string) error) error {
	return l.Store.Lock(ctx, accounts, wait, func(tx ledger.Store, busy []string) error {
		return fn(watchedLedger{tx, l.watch, true}, busy)
	})
}

func (l watchedLedger) Append(ctx context.Context, changes []ledger.Change) error {
	l.show(changes)
	return l.Store.Append(ctx, changes)
}

func (l watchedLedger) show(changes []ledger.Change) {
	var keys []string
	for _, change := range changes {
		for _, entry := range change.Entries {
			keys = append(keys, entry.Key.Reference)
		}
	}
	l.watch(keys, l.locked)
}

// crowd is callers whose charges share batches, one of them an odd one out.
type crowd struct {
	shop
	elsewhere shop // another process

	mu     sync.Mutex
	odd    string
	onOdd  func()
	shared map[bool]bool // whether the odd charge was written with others, by whether under a lock
}

var crowdAccounts = []string{"a", "b", "c", "d"}

// eachCrowd runs a test on both databases, and on both ways that PostgreSQL has to write.
func eachCrowd(t *testing.T, test func(t *testing.T, c *crowd)) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) { test(t, newCrowd(t, db, false)) })
	t.Run("postgres, book by book", func(t *testing.T) { test(t, newCrowd(t, testdb.Postgres(t), true)) })
}

func newCrowd(t *testing.T, db testdb.DB, quick bool) *crowd {
	// Book by book, a good charge does not follow a refused one under the lock.
	c := &crowd{elsewhere: shop{db.Client(t, billing.Config{}), t, db}, shared: map[bool]bool{true: quick}}
	client, err := billing.New(stores.Wrap(watchedStore{stores.Of(db), c.watch, quick}), billing.Config{})
	c.shop = shop{client, t, db}
	c.must(err)
	for _, account := range crowdAccounts {
		_, err := c.Accounts.Create(t.Context(), accounts.Account{ID: account, Owner: account})
		c.must(err)
		c.must(c.charge(t.Context(), account, "first"))
	}
	return c
}

func (c *crowd) watch(keys []string, locked bool) {
	time.Sleep(2 * time.Millisecond) // a slow disk, behind which callers gather
	c.mu.Lock()
	defer c.mu.Unlock()
	if slices.Contains(keys, c.odd) {
		c.onOdd()
		c.shared[locked] = c.shared[locked] || len(keys) > 1
	}
}

// gather charges in rounds until the odd charge has shared both a batch decided
// from memory and one decided under the lock. judge gets its every outcome.
func (c *crowd) gather(name string, onOdd func(cancel func()), judge func(err error, stored bool)) {
	for round := 0; !c.shared[false] || !c.shared[true]; round++ {
		if round == 100 {
			c.t.Fatalf("the odd charge was not batched in both ways: %v", c.shared)
		}
		ctx, cancel := context.WithCancel(c.t.Context())
		c.odd, c.onOdd = fmt.Sprint(name, "-", round), func() { onOdd(cancel) }
		keys, errs := make([]string, 24), make([]error, 24)
		var callers sync.WaitGroup
		for i := range keys {
			callerContext := c.t.Context()
			if keys[i] = fmt.Sprint("good-", round, "-", i); i == (12+5*round)%len(keys) {
				keys[i], callerContext = c.odd, ctx
			}
			callers.Go(func() { errs[i] = c.chargeInRound(callerContext, round, i, keys[i]) })
		}
		callers.Wait()
		cancel()
		entries := c.verifiedEntries()
		for i, key := range keys {
			if stored := c.stored(accountOf(i), key, entries[key]); key == c.odd {
				judge(errs[i], stored)
			} else if errs[i] != nil || !stored {
				c.t.Fatalf("%s, beside the odd charge: error %v, stored %t", key, errs[i], stored)
			}
		}
	}
}

func accountOf(caller int) string { return crowdAccounts[caller%len(crowdAccounts)] }

// chargeInRound has some callers of every other round be refused first, which
// sends their batches through the lock.
func (c *crowd) chargeInRound(ctx context.Context, round, caller int, key string) error {
	if round%2 == 1 && caller%3 == 0 && key != c.odd {
		_, err := c.Wallets.Charge(ctx, wallets.Charge{Account: accountOf(caller), Key: key, Amount: decimal.New(1, 0)})
		if !errors.Is(err, ledger.ErrInsufficientFunds) {
			return fmt.Errorf("an empty wallet was not refused: %w", err)
		}
	}
	return c.charge(ctx, accountOf(caller), key)
}

// verifiedEntries counts the entries under each key.
func (c *crowd) verifiedEntries() map[string]int {
	entries := map[string]int{}
	for _, account := range crowdAccounts {
		book := ledger.BookID{Account: account, Currency: rating.USD}
		_, err := c.elsewhere.Ledger.Verify(c.t.Context(), book)
		c.must(err)
		for entry, err := range c.elsewhere.Ledger.Entries(c.t.Context(), ledger.EntryQuery{Book: book}) {
			c.must(err)
			entries[entry.Key.Reference]++
		}
	}
	return entries
}

// stored also checks that the entry and the event are both there or both absent.
func (c *crowd) stored(account, key string, entries int) bool {
	_, err := c.elsewhere.Usage.Get(c.t.Context(), account, "sms", key)
	if whole, absent := entries == 1 && err == nil, entries == 0 && errors.Is(err, metering.ErrNotFound); !whole && !absent {
		c.t.Fatalf("%s has %d entries, and reading its event gives %v", key, entries, err)
	}
	return entries == 1
}

func TestARowThatTheDatabaseRejectsFailsOnlyItsCaller(t *testing.T) {
	eachCrowd(t, func(t *testing.T, c *crowd) {
		trigger := rejectOnSQLite
		if strings.HasPrefix(c.db.Address, "postgres") {
			trigger = rejectOnPostgres
		}
		_, err := c.db.DB().ExecContext(t.Context(), trigger)
		c.must(err)
		c.gather("poisoned", func(func()) {}, func(err error, stored bool) {
			if stored || err == nil || !strings.Contains(err.Error(), "rejected by the host") {
				t.Fatalf("the poisoned charge: error %v, stored %t", err, stored)
			}
		})
	})
}

func TestACallerCancelledInTheMiddleOfABatchHarmsNobody(t *testing.T) {
	eachCrowd(t, func(t *testing.T, c *crowd) {
		c.gather("cancelled", func(cancel func()) { cancel() }, func(err error, stored bool) {
			if stored != (err == nil) || err != nil && !errors.Is(err, context.Canceled) {
				t.Fatalf("the cancelled charge: error %v, stored %t", err, stored)
			}
		})
	})
}
