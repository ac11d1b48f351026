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

// quick returns nil if the store is not one.
func (l *Ledger) quick() quickStore {
	store, _ := l.store.(quickStore)
	return store
}

// verdict says what becomes of a command that was decided without its account's lock.
type verdict int

const (
	needsLock verdict = iota
	stands
	again
)

// attempt decides commands on their books as the cache has them, or else as one
// read finds them, and writes those whose books have not moved on since.
func (l *Ledger) attempt(ctx context.Context, commands []*command) (outcomes []outcome, err error) {
	views := l.cache.recall(commands)
	remembered := views != nil
	if !remembered {
		if l.quick() == nil {
			return make([]outcome, len(commands)), nil
		}
		if views, err = l.read(ctx, l.store, commands); err != nil {
			return nil, err
		}
	}
	outcomes, changes := l.decideAll(views, commands)
	if l.quick() == nil && slices.ContainsFunc(outcomes, func(o outcome) bool { return o.err != nil }) {
		return outcomes, nil // one commit under the locks serves all
	}
	passed, err := l.appendCurrent(ctx, changes)
	if err != nil {
		return nil, err
	}
	for i, cmd := range commands {
		switch stale := slices.Contains(passed, cmd.posting.Book); {
		case stale && !cmd.retried && l.quick() != nil:
			outcomes[i].verdict, cmd.retried = again, true
		// A refusal writes nothing, so nothing would show that it rested on old facts.
		case !stale && outcomes[i].err == nil:
			outcomes[i].verdict = stands
		}
	}
	if remembered {
		l.cache.score(len(changes)-len(passed), len(passed))
	}
	for _, id := range passed {
		delete(views, id)
	}
	l.cache.keep(views)
	return outcomes, nil
}

func (l *Ledger) appendCurrent(ctx context.Context, changes []Change) (passed []BookID, err error) {
	switch {
	case len(changes) == 0:
		return nil, nil
	case l.quick() != nil:
		return l.quick().AppendCurrent(ctx, changes)
	}
	if err := l.store.Append(ctx, changes); !errors.Is(err, ErrStale) {
		return nil, err
	}
	for _, change := range changes {
		passed = append(passed, change.Before.ID)
	}
	return passed, nil
}
