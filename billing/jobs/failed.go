package jobs

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/queue"
)

// ErrNotFailed reports an ID that is not among the jobs that gave up.
var ErrNotFailed = fault.New(fault.NotFound, "failed_job_not_found", "no failed job has this ID")

// Failure is a job that gave up.
type Failure struct {
	ID        ID        `json:"id"`
	Kind      Kind      `json:"kind"`
	Account   string    `json:"account"`
	Attempts  int       `json:"attempts"`
	LastError string    `json:"last_error"`
	GaveUpAt  time.Time `json:"gave_up_at"`
}

// Failed lists the jobs that gave up, the latest first. They are kept until
// they are retried.
func (s *Service) Failed(ctx context.Context, request page.Request) (page.Of[Failure], error) {
	key := func(e *queue.Entry) paging.Key { return paging.Key{paging.Serial(&e.Version)} }
	cut, err := paging.Read(request, key, func(after queue.Entry, limit int) ([]queue.Entry, error) {
		return s.store.Failed(ctx, queue.FailedQuery{Before: after.Version, Limit: limit})
	})
	return paging.Map(cut, func(e queue.Entry) Failure {
		return Failure{ID: e.ID, Kind: e.Kind, Account: e.Account, Attempts: e.Attempts, LastError: e.LastError, GaveUpAt: e.GaveUpAt}
	}), err
}

// Retry makes a job that gave up due at once, with all its attempts ahead of
// it. Subscribers that already had the event do not get it again.
func (s *Service) Retry(ctx context.Context, id ID) error {
	if err := check.ID("ID", string(id)); err != nil {
		return err
	}
	entries, err := s.store.Failed(ctx, queue.FailedQuery{ID: id, Limit: 1})
	if err != nil || len(entries) == 0 {
		return cmp.Or(err, ErrNotFailed)
	}
	entry := entries[0]
	entry.Attempts, entry.RunAt, entry.GaveUpAt = 0, time.Time{}, time.Time{}
	version, err := s.store.Replace(ctx, entry)
	if err == nil && version == 0 {
		return ErrNotFailed
	}
	return err
}
