package ledger

import (
	"context"
	"errors"
	"slices"
)

// quickStore is a Store on which it pays to read and write without locking first.
type quickStore interface {
	// AppendCurrent is Append for each book by itself. It passes over the books that
	// have moved on, or that it cannot write at once, and returns those. It leaves
	// a transaction usable, and holds the locks of the accounts that it has written.
	AppendCurrent(ctx context.Context, changes []Change) (passed []BookID, err error)
}

// verdict says what is next for a command.
type verdict int

const (
	needsLock verdict = iota
	stands            // its result or refusal is final
	again             // its book moved on, and is worth a second attempt
	waits             // another transaction holds its account
)

// attempt decides commands without locks, on their books as the cache has them or else
// as one read finds them, and writes those whose books have not moved on since.
func (l *Ledger) attempt(ctx context.Context, commands []*command) (err error) {
	_, quick := l.store.(quickStore)
	views := l.cache.recall(commands)
	remembered := views != nil
	if !remembered && quick {
		views, err = l.read(ctx, l.store, commands)
	}
	if views == nil {
		return err
	}
	changes := l.decideAll(views, commands)
	if !quick && slices.ContainsFunc(commands, func(cmd *command) bool { return cmd.refusal != nil }) {
		return nil // one commit under the locks serves all
	}
	passed, err := appendCurrent(ctx, l.store, changes)
	if err != nil {
		return err
	}
	for _, cmd := range commands {
		switch stale := slices.Contains(passed, cmd.posting.Book); {
		case stale && !cmd.retried && quick:
			cmd.verdict, cmd.retried = again, true
		// A refusal writes nothing, so nothing would show that it rested on old facts.
		case !stale && cmd.refusal == nil:
			cmd.verdict = stands
		}
	}
	if remembered {
		l.cache.score(len(changes)-len(passed), len(passed))
	}
	for _, id := range passed {
		delete(views, id)
	}
	l.cache.keep(views)
	return nil
}

// appendCurrent passes over all books or none, unless the store is a quick one.
func appendCurrent(ctx context.Context, store Store, changes []Change) (passed []BookID, err error) {
	if len(changes) == 0 {
		return nil, nil
	}
	if quick, is := store.(quickStore); is {
		return quick.AppendCurrent(ctx, changes)
	}
	if err := store.Append(ctx, changes); !errors.Is(err, ErrStale) {
		return nil, err
	}
	for _, change := range changes {
		passed = append(passed, change.Before.ID)
	}
	return passed, nil
}
