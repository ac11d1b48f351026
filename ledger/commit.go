package ledger

import (
	"context"
	"errors"
	"slices"

	"github.com/tariffa-go/tariffa/internal/group"
)

type (
	call  = group.Call[*command, Result]
	batch = group.Batch[*command, Result]
)

// maxStaleReads bounds how often a locked book is read again. Under the lock
// only its revision can move, which bulk changes renew without locking.
const maxStaleReads = 5

// commitBatch decides and stores a batch under its leader's context, and
// settles the calls whose outcome it learns. The queue takes the rest back.
func (l *Ledger) commitBatch(ctx context.Context, b *batch) {
	calls := b.Claim()
	l.telemetry.Batch(ctx, len(calls))
	var err error
	if !b.Waits {
		calls, err = l.commitUnlocked(ctx, calls)
	}
	if err == nil && len(calls) > 0 {
		err = l.commitWithLocks(ctx, b, calls)
	}
	if err != nil {
		b.Fail(ctx, err)
	}
}

// commitAlone stores a command in the transaction that the ledger is bound to.
func (l *Ledger) commitAlone(ctx context.Context, cmd *command) (Result, error) {
	commands := []*command{cmd}
	for verdict := again; verdict == again && l.quick() != nil; {
		outcomes, err := l.attempt(ctx, commands)
		if err != nil {
			return Result{}, err
		}
		if verdict = outcomes[0].verdict; verdict == stands {
			return outcomes[0].result, nil
		}
	}
	var outcomes []outcome
	err := l.store.Lock(ctx, []string{cmd.posting.Book.Account}, true, func(tx Store, _ []string) (err error) {
		outcomes, err = l.commitLocked(ctx, tx, commands)
		return err
	})
	if err != nil {
		return Result{}, err
	}
	return outcomes[0].result, outcomes[0].err
}

// commitUnlocked returns the calls that only a locked account can settle.
func (l *Ledger) commitUnlocked(ctx context.Context, calls []*call) (unsure []*call, err error) {
	outcomes, err := l.attempt(ctx, group.Inputs(calls))
	for i, o := range outcomes {
		switch o.verdict {
		case stands:
			calls[i].Settle(o.result, nil)
		case needsLock:
			unsure = append(unsure, calls[i])
		case again:
			// A book with many callers here has many elsewhere, and would only move on again.
			if len(calls) > 1 && !slices.ContainsFunc(calls, func(c *call) bool { return c.Account != calls[i].Account }) {
				calls[i].Block()
			}
		}
	}
	return unsure, err
}

// commitWithLocks settles the calls whose accounts it can lock, and has the others wait.
func (l *Ledger) commitWithLocks(ctx context.Context, b *batch, calls []*call) error {
	accounts := make([]string, len(calls))
	for i, c := range calls {
		accounts[i] = c.Account
	}
	slices.Sort(accounts)
	var (
		locked   []*call
		outcomes []outcome
	)
	err := l.store.Lock(ctx, slices.Compact(accounts), b.Waits, func(tx Store, busy []string) (err error) {
		for _, c := range calls {
			if slices.Contains(busy, c.Account) {
				c.Block()
			} else {
				locked = append(locked, c)
			}
		}
		// From here on no caller can cancel the batch.
		outcomes, err = l.commitLocked(context.WithoutCancel(ctx), tx, group.Inputs(locked))
		return err
	})
	switch {
	case errors.Is(err, ErrStale) && !b.Waits:
		// Something holds a row of one of the accounts, and the store cannot say which.
		for _, c := range calls {
			c.Block()
		}
	case err != nil:
		return err
	default:
		for i, c := range locked {
			c.Settle(outcomes[i].result, outcomes[i].err)
		}
	}
	return nil
}

// commitLocked reads, decides and appends in a transaction that holds the
// locks of the commands' accounts.
func (l *Ledger) commitLocked(ctx context.Context, tx Store, commands []*command) (outcomes []outcome, err error) {
	for range maxStaleReads {
		views, err := l.read(ctx, tx, commands)
		if err != nil {
			return nil, err
		}
		outcomes, changes := l.decideAll(views, commands)
		if len(changes) > 0 {
			err = tx.Append(ctx, changes)
		}
		if !errors.Is(err, ErrStale) {
			l.cache.keep(views)
			return outcomes, err
		}
	}
	return nil, ErrStale
}

// read loads what the commands look at, and their own keys, by book.
func (l *Ledger) read(ctx context.Context, store Store, commands []*command) (map[BookID]*View, error) {
	var reads []Read
	index := make(map[BookID]int, len(commands))
	for _, cmd := range commands {
		i, seen := index[cmd.posting.Book]
		if !seen {
			i = len(reads)
			index[cmd.posting.Book] = i
			reads = append(reads, Read{Book: cmd.posting.Book})
		}
		reads[i].Entries = append(append(reads[i].Entries, cmd.posting.Key), cmd.reads.Entries...)
		reads[i].Holds = append(reads[i].Holds, cmd.reads.Holds...)
		reads[i].Counters = append(reads[i].Counters, cmd.reads.Counters...)
	}
	views, err := load(ctx, store, reads)
	l.cache.compare(views)
	return views, err
}

func (l *Ledger) decideAll(views map[BookID]*View, commands []*command) ([]outcome, []Change) {
	now := l.now()
	outcomes := make([]outcome, len(commands))
	drafts := make(map[BookID]*draft, len(views))
	for i, cmd := range commands {
		id := cmd.posting.Book
		if drafts[id] == nil {
			drafts[id] = &draft{view: views[id], change: Change{Before: views[id].Book}}
		}
		outcomes[i].result, outcomes[i].err = drafts[id].decide(cmd, now)
	}
	changes := make([]Change, 0, len(drafts))
	for _, d := range drafts {
		if len(d.change.Entries) > 0 {
			changes = append(changes, d.change)
		}
	}
	return outcomes, changes
}
