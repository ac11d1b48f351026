package ledger

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/group"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/telemetry"
)

// Config holds the settings of a ledger. The zero value works.
type Config struct {
	// Now stamps entries and expires holds. The default is time.Now.
	Now func() time.Time
}

// Ledger posts to the books of a store. It is safe for concurrent use, and any
// number of processes may share the store.
type Ledger struct {
	store Store
	clock func() time.Time
	cache *cache
	queue *group.Queue[*command, Result] // nil inside a transaction

	telemetry *telemetry.Recorder
}

// New returns a ledger over a store that is not bound to a transaction.
func New(store Store, config Config) *Ledger {
	if config.Now == nil {
		config.Now = time.Now
	}
	return &Ledger{store: store, clock: config.Now, queue: &group.Queue[*command, Result]{}, cache: &cache{}}
}

// With returns a ledger whose postings commit or roll back with the
// transaction that tx is bound to. A refusal leaves that transaction usable.
func (l *Ledger) With(tx Store) *Ledger {
	return &Ledger{store: tx, clock: l.clock, cache: l.cache, telemetry: l.telemetry}
}

// Observe is for billing.New alone.
func (l *Ledger) Observe(_ seal.Own, r *telemetry.Recorder) { l.telemetry = r }

// now drops what a store would, so that a hash survives the round trip.
func (l *Ledger) now() time.Time { return l.clock().UTC().Truncate(time.Microsecond) }

// Post stores a posting once, and returns the entry that stands under its key.
func (l *Ledger) Post(ctx context.Context, p Posting) (Result, error) {
	return l.Derive(ctx, p, Reads{}, nil)
}

// Derive is Post for a posting that depends on the state of its book, as a
// tiered price does. derive gets a view that holds what reads names, and
// completes a copy of p: its Legs, Floor, Counts, holds, Notes and
// Attachments. Nothing can change the book between that view and the commit.
// An error from derive refuses the posting.
//
// derive may run more than once and on another goroutine, so it must be quick
// and have no other effect. It does not run for a replay, which is compared on
// Kind, Terms, Actor and Memo alone: put the request into Terms.
func (l *Ledger) Derive(ctx context.Context, p Posting, reads Reads, derive func(*View, *Posting) error) (result Result, err error) {
	ctx, posting := l.telemetry.Posting(ctx)
	defer func() { posting.Posted(string(result.Kind), result.Replayed, err) }()
	if err := cmp.Or(ctx.Err(), p.validateRequest(), p.validateEffect(), reads.validate()); err != nil {
		return Result{}, err
	}
	cmd := &command{posting: p, reads: reads.including(&p), derive: derive}
	if l.queue == nil {
		return l.commitAlone(ctx, cmd)
	}
	return l.queue.Submit(ctx, p.Book.Account, cmd, l.commitBatch)
}

// including adds what a posting itself names.
func (r Reads) including(p *Posting) Reads {
	if p.Closes != (Key{}) {
		r.Holds = append(slices.Clip(r.Holds), p.Closes)
	}
	r.Counters = slices.Clip(r.Counters)
	for _, count := range allCounts(p.Counts, p.Opens, p.Reopens) {
		r.Counters = append(r.Counters, count.Counter)
	}
	return r
}

// Release closes a hold without spending any of it. Releasing it again is a
// replay; a hold that was captured or has expired gives ErrHoldClosed.
func (l *Ledger) Release(ctx context.Context, book BookID, hold Key) (Result, error) {
	return l.close(ctx, book, hold, KindRelease)
}

func (l *Ledger) close(ctx context.Context, book BookID, hold Key, kind Kind) (Result, error) {
	key := Key{Source: hold.Source + "/" + string(kind), Reference: hold.Reference}
	return l.Post(ctx, Posting{Book: book, Key: key, Kind: kind, Closes: hold, Floor: NoFloor()})
}

// ExpireHolds closes every open hold whose time is up, and returns how many.
// Until it runs, such a hold still reserves its funds.
func (l *Ledger) ExpireHolds(ctx context.Context) (int, error) {
	expired, now := 0, l.now()
	for {
		holds, err := l.store.DueHolds(ctx, now, pageSize)
		if err != nil || len(holds) == 0 {
			return expired, err
		}
		var failures error
		for _, hold := range holds {
			switch result, err := l.close(ctx, hold.Book, hold.Key, KindExpiry); {
			case errors.Is(err, ErrHoldClosed): // captured or released since it was listed
			case err != nil:
				failures = errors.Join(failures, err)
			case !result.Replayed:
				expired++
			}
		}
		if failures != nil || len(holds) < pageSize {
			return expired, failures
		}
	}
}
