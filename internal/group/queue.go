// Package group lets concurrent callers share round trips to the database, and
// commits. There is no timer: whatever arrives while a batch runs forms the next.
package group

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// lanes is how many shared batches run at once. With two, one is decided
	// while the database works on the other.
	lanes = 2
	// maxBatch bounds the calls in a batch, and with them the locks it holds.
	maxBatch = 256
	// A round trip costs as much as several calls in it. So a second batch starts beside one
	// of more than a few calls only if enough are waiting.
	few, enough = 2, 24
	// maxYields bounds how long a batch gathers.
	maxYields = 16
)

// Queue groups concurrent calls into batches. The zero value is ready.
type Queue[In, Out any] struct {
	mu      sync.Mutex
	waiting map[string][]*Call[In, Out] // by account; a key is present while the account is ready or in a batch
	ready   []string                    // accounts with waiting calls and no batch, oldest first
	running int                         // shared batches
	served  int                         // the calls in those
	// gathering is set while a shared batch is about to take the ready accounts.
	gathering bool
	// leaving counts the callers who are answered, and have yet to run.
	leaving atomic.Int64
}

// Submit returns once the call is settled. Meanwhile it may be asked to serve a
// batch on behalf of other callers, under a context that ends if one of them leaves.
func (q *Queue[In, Out]) Submit(ctx context.Context, account string, in In, serve func(context.Context, *Batch[In, Out])) (Out, error) {
	c := &Call[In, Out]{In: in, Account: account, ctx: ctx, wake: make(chan struct{}, 1)}
	q.enqueue(c)
	for {
		select {
		case <-c.wake:
		case <-ctx.Done():
			if q.abandon(c) {
				var none Out
				return none, ctx.Err()
			}
			<-c.wake
		}
		if c.leads == nil {
			q.leaving.Add(-1)
			return c.out, c.err
		}
		q.lead(ctx, c.leads, serve)
	}
}

func (q *Queue[In, Out]) enqueue(c *Call[In, Out]) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.waiting == nil {
		q.waiting = map[string][]*Call[In, Out]{}
	}
	calls, known := q.waiting[c.Account]
	q.waiting[c.Account] = append(calls, c)
	if !known {
		q.ready = append(q.ready, c.Account)
		q.dispatch()
	}
}

func (q *Queue[In, Out]) abandon(c *Call[In, Out]) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if c.claimedBy != nil {
		c.claimedBy.interrupt()
	}
	c.abandoned = c.claimedBy == nil && c.leads == nil
	return c.abandoned
}

func (q *Queue[In, Out]) lead(ctx context.Context, b *Batch[In, Out], serve func(context.Context, *Batch[In, Out])) {
	ctx, b.interrupt = context.WithCancel(ctx)
	defer b.interrupt()
	returned := false
	defer func() {
		if !returned {
			// A panic is taking the leader away. The other callers must not hang.
			b.Fail(ctx, nil)
			b.calls[0].settled = true
			q.leaving.Add(-1)
		}
		q.finish(b)
	}()
	q.gather(b)
	serve(ctx, b)
	returned = true
}

// gather lets the callers whom the last batch has just answered join this one.
func (q *Queue[In, Out]) gather(b *Batch[In, Out]) {
	for i := 0; i < maxYields && q.leaving.Load() > 0; i++ {
		runtime.Gosched()
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if b.calls[0].route != alone {
		q.take(b, b.accounts[0], maxBatch)
	}
	if b.Waits {
		return
	}
	most := maxBatch
	if q.running < lanes && len(q.ready) >= 2*enough {
		most = min(most, len(q.ready)/2)
	}
	for len(b.calls) < most && len(q.ready) > 0 {
		q.takeReady(b, maxBatch)
	}
	q.gathering = false
	q.dispatch()
}

// finish wakes the callers that are done, puts the others back at the head of
// the queue and starts the next batches.
func (q *Queue[In, Out]) finish(b *Batch[In, Out]) {
	q.mu.Lock()
	defer q.mu.Unlock()
	b.calls[0].leads = nil
	for _, c := range slices.Backward(b.calls) {
		if err := c.ctx.Err(); err != nil && !c.settled {
			c.settled, c.err = true, err
		}
		if c.settled {
			c.claimedBy = b
			q.leaving.Add(1)
			c.wake <- struct{}{}
			continue
		}
		c.claimedBy = nil
		q.waiting[c.Account] = slices.Insert(q.waiting[c.Account], 0, c)
	}
	if !b.Waits {
		q.running, q.served = q.running-1, q.served-len(b.calls)
	}
	for _, account := range b.accounts {
		q.schedule(account, b.calls[0].route == blocked && b.Waits)
	}
	q.dispatch()
}

// schedule decides what happens next to an account that no batch holds. Calls that
// came while it was contended would most likely find it so again, and wait at once.
func (q *Queue[In, Out]) schedule(account string, contended bool) {
	calls := q.live(account)
	switch {
	case len(calls) == 0:
		delete(q.waiting, account)
	case calls[0].route == shared && !contended:
		q.ready = append(q.ready, account)
	default:
		calls[0].route = max(calls[0].route, blocked)
		b := &Batch[In, Out]{queue: q, accounts: []string{account}, Waits: true}
		q.take(b, account, 1)
		b.start()
	}
}

// dispatch starts a shared batch if a lane is free. Its leader gathers the rest of it.
func (q *Queue[In, Out]) dispatch() {
	if q.gathering || q.running == lanes || q.served > few && len(q.ready) < enough {
		return
	}
	if b := (&Batch[In, Out]{queue: q}); q.takeReady(b, 1) {
		q.running, q.gathering = q.running+1, true
		b.start()
	}
}

// takeReady adds the oldest ready account to a shared batch, and reports whether there was one.
func (q *Queue[In, Out]) takeReady(b *Batch[In, Out], most int) bool {
	for len(q.ready) > 0 {
		account := q.ready[0]
		if q.ready = q.ready[1:]; len(q.live(account)) > 0 {
			q.take(b, account, most)
			b.accounts = append(b.accounts, account)
			return true
		}
		delete(q.waiting, account)
	}
	return false
}

// live drops the calls of an account whose callers have left.
func (q *Queue[In, Out]) live(account string) []*Call[In, Out] {
	q.waiting[account] = slices.DeleteFunc(q.waiting[account], func(c *Call[In, Out]) bool { return c.abandoned })
	return q.waiting[account]
}

// take moves calls of an account into a batch, until that has so many.
func (q *Queue[In, Out]) take(b *Batch[In, Out], account string, most int) {
	calls := q.live(account)
	n := min(most-len(b.calls), len(calls))
	q.waiting[account], b.calls = calls[n:], append(b.calls, calls[:n]...)
	if !b.Waits {
		q.served += n
	}
}

func (b *Batch[In, Out]) start() {
	b.calls[0].leads = b
	b.calls[0].wake <- struct{}{}
}
