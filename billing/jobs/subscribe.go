// Package jobs is the work that follows a commit: retries, mail, recurring
// upkeep and events for the host. A job is queued in the transaction that
// causes it and runs at least once, so every subscriber must be safe to repeat.
package jobs

import (
	"context"

	"github.com/tariffa-go/tariffa/internal/queue"
)

// ID is a string that names a job among all that its database has ever held.
type ID = queue.ID

// Kind is a string that names a type of job or event. It is stored with the job
// and never changes.
type Kind = queue.Kind

// Event is what a workflow raises, such as wallets.LowBalance.
type Event interface {
	Kind() Kind
}

// Subscribe has fn called for every event of type E: at least once, and only
// after the transaction that caused the event has committed. If fn returns an
// error it is called again later, while the subscribers that succeeded are not.
//
// Subscribe before Run or RunDue, and in every process that calls them: an
// event that finds no subscriber is dropped.
func Subscribe[E Event](s *Service, fn func(context.Context, E) error) {
	queue.Handle(s.deps.Registry, fn)
}
