package ledger

import (
	"context"
	"errors"
	"slices"

	"github.com/tariffa-go/tariffa/internal/group"
)

type call = group.Call[*command, Result]

// maxStaleReads bounds how often a locked book is read again. Under the lock
// only its revision can move, which bulk changes renew without locking.
const maxStaleReads = 5

// commitBatch decides and stores a batch under its leader's context, and
// settles the calls whose outcome it learns. The queue takes the rest back.
func (l *Ledger) commitBatch(ctx context.Context, b *group.Batch[*command, Result]) {
	calls := b.Claim()
	l.telemetry.Batch(ctx, len(calls))
	for _, c := range calls {
		c.In.verdict = needsLock
	}
	var err error
	if !b.Waits {
		err = l.attempt(ctx, group.Inputs(calls))
		calls = route(calls)
	}
	if err == nil && len(calls) > 0 {
		err = l.commitWithLocks(ctx, group.Inputs(calls), b.Waits)
		route(calls)
	}
	if err != nil {
		b.Fail(ctx, err)
	}
}

// route tells the queue each call's verdict, and returns those that need the lock.
func route(calls []*call) (unsure []*call) {
	// A book with many callers here has many elsewhere, and would only move on again.
	contended := len(calls) > 1 && !slices.ContainsFunc(calls, func(c *call) bool { return c.Account != calls[0].Account })
	for _, c := range calls {
		switch cmd := c.In; {
		case cmd.verdict == stands:
			c.Settle(cmd.result, cmd.refusal)
		case cmd.verdict == needsLock:
			unsure = append(unsure, c)
		case cmd.verdict == waits || contended:
			c.Block()
		}
	}
	return unsure
}

// commitAlone stores a command in the transaction that the ledger is bound to.
func (l *Ledger) commitAlone(ctx context.Context, cmd *command) (_ Result, err error) {
	commands := []*command{cmd}
	for _, try := l.store.(quickStore); try; try = cmd.verdict == again {
		cmd.verdict = needsLock
		err = l.attempt(ctx, commands)
	}
	if err == nil && cmd.verdict != stands {
		err = l.commitWithLocks(ctx, commands, true)
	}
	if err != nil {
		return Result{}, err
	}
	return cmd.result, cmd.refusal
}

// commitWithLocks settles the commands whose accounts it can lock, and has the others wait.
func (l *Ledger) commitWithLocks(ctx context.Context, commands []*command, wait bool) error {
	accounts := make([]string, len(commands))
	for i, cmd := range commands {
		accounts[i] = cmd.posting.Book.Account
	}
	slices.Sort(accounts)
	var locked []*command
	err := l.store.Lock(ctx, slices.Compact(accounts), wait, func(tx Store, busy []string) error {
		locked = slices.DeleteFunc(slices.Clone(commands), func(cmd *command) bool { return slices.Contains(busy, cmd.posting.Book.Account) })
		if l.queue != nil {
			ctx = context.WithoutCancel(ctx) // From here on no caller can cancel the batch.
		}
		return l.commitLocked(ctx, tx, locked)
	})
	if errors.Is(err, ErrStale) && !wait {
		locked = nil // Something holds a row of one of the accounts, and the store cannot say which.
	} else if err != nil {
		return err
	}
	for _, cmd := range commands {
		cmd.verdict = waits
	}
	for _, cmd := range locked {
		cmd.verdict = stands
	}
	return nil
}

// commitLocked reads, decides and appends in a transaction that holds the
// locks of the commands' accounts.
func (l *Ledger) commitLocked(ctx context.Context, tx Store, commands []*command) error {
	for range maxStaleReads {
		views, err := l.read(ctx, tx, commands)
		if err != nil {
			return err
		}
		if changes := l.decideAll(views, commands); len(changes) > 0 {
			err = tx.Append(ctx, changes)
		}
		if err == nil {
			l.cache.keep(views)
		}
		if !errors.Is(err, ErrStale) {
			return err
		}
	}
	return ErrStale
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

// decideAll gives each command its result or refusal, and returns what they change.
func (l *Ledger) decideAll(views map[BookID]*View, commands []*command) []Change {
	now := l.now()
	drafts := make(map[BookID]*draft, len(views))
	for _, cmd := range commands {
		id := cmd.posting.Book
		if drafts[id] == nil {
			drafts[id] = &draft{view: views[id], change: Change{Before: views[id].Book}}
		}
		cmd.result, cmd.refusal = drafts[id].decide(cmd, now)
	}
	changes := make([]Change, 0, len(drafts))
	for _, d := range drafts {
		if len(d.change.Entries) > 0 {
			changes = append(changes, d.change)
		}
	}
	return changes
}
