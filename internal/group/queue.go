// Package group lets concurrent callers share round trips to the database, and
// commits. There is no timer: whatever arrives while a batch runs forms the next.
package group

import (
	"context"
	"runtime"
	"slices"
	"sync"
)

const (
	// lanes is how many shared batches run at once. With two, one is decided
	// while the database works on the other.
	lanes = 2
	// maxBatch bounds the calls in a batch, and with them the locks it holds.
	maxBatch = 256
)

// Queue groups concurrent calls into batches. The zero value is ready.
type Queue[In, Out any] struct {
	mu      sync.Mutex
	waiting map[string][]*Call[In, Out] // by account; a key is present while the account is ready or in a batch
	ready   []string                    // accounts with waiting calls and no batch, oldest first
	running int                         // shared batches
	served  int                         // the calls in those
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
		}
		q.finish(b)
	}()
	q.gather(b)
	serve(ctx, b)
	returned = true
}

// gather lets the callers whom the last batch has just answered join this one.
func (q *Queue[In, Out]) gather(b *Batch[In, Out]) {
	if b.calls[0].route == alone {
		return
	}
	runtime.Gosched()
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, account := range b.accounts {
		q.take(b, account, maxBatch)
	}
	q.fill(b)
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

// dispatch fills the free lanes. A second batch waits until it is as large as
// the first, since small batches cost most.
func (q *Queue[In, Out]) dispatch() {
	for q.running < lanes && len(q.ready) > 0 && len(q.ready) >= q.served {
		b := &Batch[In, Out]{queue: q}
		if q.fill(b); len(b.calls) > 0 {
			q.running++
			b.start()
		}
	}
}

// fill adds ready accounts to a shared batch.
func (q *Queue[In, Out]) fill(b *Batch[In, Out]) {
	for !b.Waits && len(q.ready) > 0 && len(b.calls) < maxBatch {
		account := q.ready[0]
		if q.ready = q.ready[1:]; len(q.live(account)) == 0 {
			delete(q.waiting, account)
			continue
		}
		q.take(b, account, maxBatch)
		b.accounts = append(b.accounts, account)
	}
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
