package group

import (
	"context"
	"errors"
)

// route is how a call gets into a batch.
type route int

const (
	// shared calls of any accounts form a batch that never waits for a lock.
	shared route = iota
	// blocked calls found their account locked. They wait for it in a batch of
	// their own, so that other accounts do not wait with them.
	blocked
	// alone is for the calls of a batch that failed: one by one, only the call
	// that caused the failure gets its error.
	alone
)

// Call is one caller's request on its way through the queue.
type Call[In, Out any] struct {
	In      In
	Account string

	ctx  context.Context
	wake chan struct{} // signalled when the call is done or must lead a batch

	// The leader of the call's batch owns these.
	route   route
	settled bool
	out     Out
	err     error

	// The queue's mutex guards these.
	leads     *Batch[In, Out]
	claimedBy *Batch[In, Out] // a write may be under way, so the caller must stay for the outcome
	abandoned bool            // the caller has left, and nothing was written
}

// Settle gives the caller its outcome once the batch ends. A call that is left
// unsettled joins a later batch.
func (c *Call[In, Out]) Settle(out Out, err error) { c.settled, c.out, c.err = true, out, err }

// Block leaves the call to a batch that may wait for its account.
func (c *Call[In, Out]) Block() { c.route = blocked }

// Batch is the calls that are served together. The first call's goroutine runs
// it, so that no goroutine outlives the calls.
type Batch[In, Out any] struct {
	// Waits is true for a batch of one account, which may wait for a lock.
	Waits bool

	queue    *Queue[In, Out]
	calls    []*Call[In, Out]
	accounts []string // no other batch of the queue touches them meanwhile
	// interrupt ends the batch's context when one of its callers gives up.
	interrupt context.CancelFunc
}

// Claim returns the unsettled calls whose callers are still there, and binds
// those to stay until the batch ends.
func (b *Batch[In, Out]) Claim() []*Call[In, Out] {
	b.queue.mu.Lock()
	defer b.queue.mu.Unlock()
	calls := make([]*Call[In, Out], 0, len(b.calls))
	for _, c := range b.calls {
		if c.ctx.Err() == nil && !c.settled {
			c.claimedBy = b
			calls = append(calls, c)
		}
	}
	return calls
}

// Fail handles an error that the whole batch met, given the batch's context.
func (b *Batch[In, Out]) Fail(ctx context.Context, err error) {
	switch {
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		// A caller gave up before anything was written, which is no fault of the rest.
	case len(b.calls) == 1:
		b.calls[0].settled, b.calls[0].err = true, err
	default:
		for _, c := range b.calls {
			c.route = alone
		}
	}
}

// Inputs returns what each of the calls asks for.
func Inputs[In, Out any](calls []*Call[In, Out]) []In {
	inputs := make([]In, len(calls))
	for i, c := range calls {
		inputs[i] = c.In
	}
	return inputs
}
