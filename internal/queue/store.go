package queue

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Store is the storage that the queue needs. It decides nothing and reads no clock.
type Store interface {
	Queue
	// Due returns up to limit entries that have not given up and whose RunAt is
	// not after now, by RunAt and then in the order that they were stored.
	Due(ctx context.Context, now time.Time, limit int) ([]Entry, error)
	// Replace stores entry in place of the one with its Version, and returns the
	// new Version. It returns zero, and changes nothing, if that one is gone.
	Replace(ctx context.Context, entry Entry) (version int64, err error)
	// Remove deletes the entry with a version, and reports whether it was there.
	Remove(ctx context.Context, version int64) (bool, error)
	// AwaitCommit returns once all that was committed together with an account's jobs can be read.
	AwaitCommit(ctx context.Context, account string) error
	// Failed returns entries that gave up, by falling Version.
	Failed(ctx context.Context, query FailedQuery) ([]Entry, error)
	// Backlog sums up all entries.
	Backlog(ctx context.Context) (Backlog, error)

	// Turns returns when each kind of recurring work is next due.
	Turns(ctx context.Context) (map[Kind]time.Time, error)
	// MoveTurn sets that time if it still is from, which is zero for a new kind.
	MoveTurn(ctx context.Context, kind Kind, from, to time.Time) (bool, error)
}

// Backlog describes the entries that wait. Each field is zero if there are none.
type Backlog struct {
	FirstAtOnce, LastAtOnce int64     // the lowest and highest Version with a zero RunAt
	FirstRunAt              time.Time // the earliest RunAt of the others
	Failed                  int       // how many gave up
}

// FailedQuery selects among the entries that gave up.
type FailedQuery struct {
	ID     ID    // only this job, unless empty
	Before int64 // only lower versions, unless zero
	Limit  int
}

// Entry is a job as a Store keeps it.
type Entry struct {
	// ID is given by the store and survives Replace.
	ID ID
	// Version is given by the store at each write. It rises and is never reused.
	Version int64

	Kind    Kind
	Account string
	Task    json.RawMessage
	RunAt   time.Time

	// Attempts counts those that failed and the one under way.
	Attempts  int
	LastError string
	// Delivered names the handlers that have succeeded.
	Delivered []string
	// GaveUpAt is zero while the job is still being tried.
	GaveUpAt time.Time
}

// Entry checks a job and returns what Enqueue has to store for it.
func (j Job) Entry() (Entry, error) {
	task, err := json.Marshal(j.Task)
	if err != nil {
		return Entry{}, fault.InField("Task", err)
	}
	if string(task) == "null" { // nil or a nil pointer, whose Kind would panic
		return Entry{}, fault.Invalid("Task", "is required")
	}
	entry := Entry{Kind: j.Task.Kind(), Account: j.Account, Task: task, RunAt: j.RunAt.UTC()}
	return entry, cmp.Or(
		check.ID("Task.Kind", string(entry.Kind)),
		check.OptionalID("Account", j.Account),
		check.OptionalTime("RunAt", j.RunAt),
	)
}
