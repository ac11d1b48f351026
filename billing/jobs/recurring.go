package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/internal/queue"
)

// recurringRetry is the longest wait after recurring work has failed.
const recurringRetry = 5 * time.Minute

// dueTurns reads the schedule from the store, so that it holds across
// processes and restarts.
func (s *Service) dueTurns(ctx context.Context) ([]work, error) {
	turns, err := s.store.Turns(ctx)
	if err != nil {
		return nil, err
	}
	now := s.deps.Now()
	var due []work
	for _, r := range s.deps.Registry.Recurring() {
		next := turns[r.Kind]
		// A turn too far ahead was set by a wrong clock or under a longer interval.
		if !next.After(now) || next.After(s.config.leaseEnd(now).Add(r.Interval)) {
			due = append(due, func(ctx context.Context) (Counts, error) { return s.takeTurn(ctx, r, next) })
		}
	}
	return due, nil
}

func (s *Service) takeTurn(ctx context.Context, r queue.Recurring, dueAt time.Time) (Counts, error) {
	started := s.deps.Now()
	lease := s.config.leaseEnd(started)
	if taken, err := s.store.MoveTurn(ctx, r.Kind, dueAt, lease); err != nil || !taken {
		return Counts{}, err
	}
	failure := s.call(ctx, r.Kind, s.config.Timeout, r.Run)
	var counts Counts
	var next time.Time
	switch later, postponed := errors.AsType[postponement](failure); {
	case failure == nil:
		counts, next = Counts{Recurring: 1}, started.Add(r.Interval)
	case postponed:
		counts, next = Counts{Postponed: 1}, s.deps.Now().Add(min(r.Interval, later.delay))
	case ctx.Err() != nil:
		next = started
	default:
		s.deps.Log.ErrorContext(ctx, "recurring work failed", "kind", r.Kind, loggedError(describe(failure)))
		counts, next = Counts{Failed: 1}, s.deps.Now().Add(min(r.Interval, recurringRetry))
	}
	settling, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	_, err := s.store.MoveTurn(settling, r.Kind, lease, next)
	return counts, errors.Join(ctx.Err(), err)
}
