package storagetest

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

var acmeBook = ledger.BookID{Account: "acme", Currency: rating.USD}

func testKey(reference string) ledger.Key { return ledger.Key{Source: "test", Reference: reference} }

func deposit(book ledger.BookID, reference, sum string) ledger.Posting {
	return ledger.Posting{Book: book, Key: testKey(reference), Kind: "deposit", Legs: ledger.Transfer(ledger.Cash, ledger.Wallet, amount(sum))}
}

func spend(book ledger.BookID, reference, sum string) ledger.Posting {
	return ledger.Posting{Book: book, Key: testKey(reference), Kind: "spend", Legs: ledger.Transfer(ledger.Wallet, ledger.Revenue, amount(sum))}
}

func post(t *testing.T, l *ledger.Ledger, p ledger.Posting) ledger.Result {
	t.Helper()
	return try(l.Post(t.Context(), p)).must(t)
}

// wantAvailable also verifies the book.
func wantAvailable(t *testing.T, l *ledger.Ledger, id ledger.BookID, want string) {
	t.Helper()
	equal(t, try(l.Verify(t.Context(), id)).must(t).Available(), amount(want))
}

// newLedger returns a ledger with its own queue and cache, as in another process.
func newLedger(store Store) *ledger.Ledger { return ledger.New(store.Ledger(), ledger.Config{}) }

func (open Opener) testLedger(t *testing.T) {
	open.run(t, "an entry reads back whole", func(t *testing.T, store Store) {
		book := ledger.BookID{Account: `Zoë's "shop"; -- \ ? $1 {a,b}`, Currency: "KWD"}
		p := deposit(book, "<é>", "999999999999999999.999999999")
		p.Actor, p.Memo = "staff", "two\nlines\t\x1e\x1f \u2028 😀"
		p.Terms, p.Notes = ledger.Details{"a": `"`}, ledger.Details{"b": `\u0000`}
		p.Counts = []ledger.Count{{Counter: "units", Delta: amount("0.000000001")}}
		p.Opens = &ledger.Hold{Amount: amount("1.50"), For: time.Hour}
		first := post(t, newLedger(store), p)

		again := post(t, newLedger(store), p)
		equal(t, again, ledger.Result{Entry: first.Entry, Replayed: true})
		wantAvailable(t, newLedger(store), book, "999999999999999998.499999999")
	})

	open.run(t, "a key stands for one posting", func(t *testing.T, store Store) {
		l := newLedger(store)
		_, err := l.Post(t.Context(), spend(acmeBook, "order", "3"))
		wantError(t, err, ledger.ErrInsufficientFunds)
		post(t, l, deposit(acmeBook, "top-up", "10"))
		first := post(t, l, spend(acmeBook, "order", "3"))
		post(t, l, spend(acmeBook, "rest", "7"))

		// The wallet is empty now, and the replay still succeeds.
		equal(t, post(t, l, spend(acmeBook, "order", "3.00")), ledger.Result{Entry: first.Entry, Replayed: true})
		equal(t, post(t, l, deposit(acmeBook, "top-up", "10")).Replayed, true)
		_, err = l.Post(t.Context(), deposit(acmeBook, "top-up", "11"))
		conflict, _ := errors.AsType[*ledger.ConflictError](err)
		equal(t, conflict, &ledger.ConflictError{Key: testKey("top-up"), Field: "legs"})
		wantAvailable(t, l, acmeBook, "0")

		euros := ledger.BookID{Account: "acme", Currency: "EUR"}
		equal(t, post(t, l, deposit(euros, "top-up", "5")).Replayed, false)
	})

	open.run(t, "a cached book is never trusted", func(t *testing.T, store Store) {
		a, b := newLedger(store), newLedger(store)
		post(t, a, deposit(acmeBook, "1", "10"))
		post(t, b, spend(acmeBook, "2", "10"))
		_, err := a.Post(t.Context(), spend(acmeBook, "3", "10"))
		wantError(t, err, ledger.ErrInsufficientFunds)
		post(t, b, deposit(acmeBook, "4", "10"))
		post(t, a, spend(acmeBook, "3", "10"))
		wantAvailable(t, a, acmeBook, "0")
	})

	open.run(t, "racing callers cannot overdraw", func(t *testing.T, store Store) {
		processes := []*ledger.Ledger{newLedger(store), newLedger(store), newLedger(store)}
		books := []ledger.BookID{acmeBook, {Account: "globex", Currency: rating.USD}}
		for _, book := range books {
			post(t, processes[0], deposit(book, "top-up", "0.45"))
		}
		paid := race(t, 300, ledger.ErrInsufficientFunds, func(i int) (ledger.Result, error) {
			return processes[i%3].Post(t.Context(), spend(books[i%2], fmt.Sprint(i), "0.009"))
		})
		equal(t, len(paid), 100)
		for _, book := range books {
			wantAvailable(t, processes[0], book, "0")
		}
	})

	open.run(t, "racing retries post once", func(t *testing.T, store Store) {
		processes := []*ledger.Ledger{newLedger(store), newLedger(store)}
		replayed := race(t, 100, nil, func(i int) (bool, error) {
			result, err := processes[i%2].Post(t.Context(), deposit(acmeBook, fmt.Sprint(i%5), "1"))
			return result.Replayed, err
		})
		equal(t, tally(replayed)[false], 5)
		wantAvailable(t, processes[0], acmeBook, "5")
	})

	open.run(t, "holds expire", func(t *testing.T, store Store) {
		clock := testenv.NewClock(time.Date(2026, 7, 1, 12, 0, 0, 0, time.UTC))
		l := ledger.New(store.Ledger(), ledger.Config{Now: clock.Now})
		post(t, l, deposit(acmeBook, "top-up", "10"))
		for name, lasts := range map[string]time.Duration{"short": time.Minute, "long": time.Minute + time.Microsecond} {
			post(t, l, ledger.Posting{Book: acmeBook, Key: testKey(name), Kind: "hold", Opens: &ledger.Hold{Amount: amount("4"), For: lasts}})
		}
		clock.Advance(time.Minute)
		capture := spend(acmeBook, "capture", "1")
		capture.Closes = testKey("short")
		_, err := l.Post(t.Context(), capture)
		wantError(t, err, ledger.ErrHoldExpired)
		wantAvailable(t, l, acmeBook, "2")

		for _, want := range []int{1, 0} {
			equal(t, try(l.ExpireHolds(t.Context())).must(t), want)
		}
		wantAvailable(t, l, acmeBook, "6")
		_, err = l.Release(t.Context(), acmeBook, testKey("short"))
		wantError(t, err, ledger.ErrHoldClosed)
	})

	open.run(t, "a host's rollback undoes a posting", func(t *testing.T, store Store) {
		l := newLedger(store)
		post(t, l, deposit(acmeBook, "top-up", "10"))
		tx := begin(t, store)
		inTx := l.With(store.Tx(tx).Ledger())
		post(t, inTx, spend(acmeBook, "order", "4"))
		wantAvailable(t, inTx, acmeBook, "6")
		must(t, tx.Rollback())

		wantAvailable(t, l, acmeBook, "10")
		equal(t, post(t, l, spend(acmeBook, "order", "5")).Replayed, false)
	})

	open.run(t, "a refusal leaves a host's transaction usable", func(t *testing.T, store Store) {
		l := newLedger(store)
		tx := begin(t, store)
		try(tx.ExecContext(t.Context(), `CREATE TABLE host_orders (id TEXT)`)).must(t)
		inTx := l.With(store.Tx(tx).Ledger())
		post(t, inTx, deposit(acmeBook, "top-up", "10"))

		_, err := inTx.Post(t.Context(), spend(acmeBook, "too much", "11"))
		wantError(t, err, ledger.ErrInsufficientFunds)
		_, err = inTx.Post(t.Context(), deposit(acmeBook, "top-up", "12"))
		wantError(t, err, ledger.ErrConflict)
		poisoned := spend(acmeBook, "poisoned", "1")
		poisoned.Attachments = []ledger.Attachment{unstorable{}}
		if _, err = inTx.Post(t.Context(), poisoned); err == nil {
			t.Fatal("stored an attachment of an unknown type")
		}

		post(t, inTx, spend(acmeBook, "order", "4"))
		try(tx.ExecContext(t.Context(), `INSERT INTO host_orders VALUES ('order')`)).must(t)
		must(t, tx.Commit())
		var orders int
		must(t, store.DB().QueryRowContext(t.Context(), `SELECT count(*) FROM host_orders`).Scan(&orders))
		equal(t, orders, 1)
		wantAvailable(t, l, acmeBook, "6")
	})

	// batchSurvives mixes poisoned postings and cancelled callers among good ones.
	// A caller that is told of its cancellation must not have been charged.
	open.run(t, "a batch survives its bad members", func(t *testing.T, store Store) {
		l := newLedger(store)
		post(t, l, deposit(acmeBook, "top-up", "1000"))
		paid := race(t, 200, nil, func(i int) (bool, error) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			p, poisoned, cancelled := spend(acmeBook, fmt.Sprint(i), "1"), i%50 == 7, i%2 == 0
			if poisoned {
				p.Attachments = []ledger.Attachment{unstorable{}}
			} else if cancelled {
				defer time.AfterFunc(time.Duration(i)*20*time.Microsecond, cancel).Stop()
			}
			switch _, err := l.Post(ctx, p); {
			case poisoned && err == nil:
				return true, errors.New("stored an attachment of an unknown type")
			case poisoned, cancelled && errors.Is(err, context.Canceled):
				return false, nil
			default:
				return true, err
			}
		})
		wantAvailable(t, l, acmeBook, fmt.Sprint(1000-tally(paid)[true]))
	})

	open.run(t, "entries and books page", func(t *testing.T, store Store) {
		l := newLedger(store)
		for i := range 3 {
			post(t, l, deposit(acmeBook, fmt.Sprint("in", i), "2"))
			post(t, l, spend(acmeBook, fmt.Sprint("out", i), "1"))
		}
		sequence := func(query ledger.EntryQuery) (numbers []int64) {
			query.Book, query.Limit = acmeBook, 2
			for entry, err := range l.Entries(t.Context(), query) {
				must(t, err)
				numbers = append(numbers, entry.Seq)
			}
			return numbers
		}
		equal(t, sequence(ledger.EntryQuery{After: 1}), []int64{2, 3, 4, 5, 6})
		equal(t, sequence(ledger.EntryQuery{NewestFirst: true, After: 6}), []int64{5, 4, 3, 2, 1})
		equal(t, sequence(ledger.EntryQuery{NewestFirst: true, Kinds: []ledger.Kind{"spend"}}), []int64{6, 4, 2})

		others := []ledger.BookID{{Account: "Zeta", Currency: "USD"}, {Account: "acme", Currency: "EUR"}}
		for _, book := range others {
			post(t, l, deposit(book, "in", "1"))
		}
		var books []ledger.BookID
		for book, err := range l.Books(t.Context()) {
			must(t, err)
			books = append(books, book.ID)
		}
		equal(t, books, append(others, acmeBook))
		equal(t, try(store.Ledger().Books(t.Context(), others[0], 1)).must(t)[0].ID, others[1])
	})

	open.run(t, "any sequence matches a model", ledgerMatchesModel)
}

// unstorable is an attachment that no store knows, so it fails any write it is in.
type unstorable struct{}

func (unstorable) Attachment() {}
