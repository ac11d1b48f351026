package jobs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/queue"
)

// interrupted is the last error of a job while it runs, and so remains that of
// a job whose process died.
const interrupted = "the attempt did not finish: its process stopped or lost the database"

func (s *Service) dueJobs(ctx context.Context) ([]work, error) {
	entries, err := s.store.Due(ctx, s.deps.Now(), batch)
	due := make([]work, len(entries))
	for i, entry := range entries {
		due[i] = func(ctx context.Context) (Counts, error) { return s.attempt(ctx, entry) }
	}
	return due, err
}

// attempt first stores the job as it should be found after a crash: one attempt
// further, and due when the lease ends. Only one caller can do that, and it
// has the job to itself until then.
func (s *Service) attempt(ctx context.Context, entry queue.Entry) (Counts, error) {
	handlers := s.deps.Registry.Handlers(entry.Kind)
	// An event that has failed had a subscriber, who is still owed it.
	if len(handlers) == 0 && strings.HasPrefix(string(entry.Kind), "event.") && entry.LastError == "" {
		removed, err := s.store.Remove(ctx, entry.Version)
		if !removed {
			return Counts{}, err
		}
		return Counts{Dropped: 1}, err
	}
	if entry.Attempts >= s.config.MaxAttempts {
		return s.giveUp(ctx, entry)
	}
	leased := entry
	leased.Attempts++
	leased.RunAt, leased.LastError = s.config.leaseEnd(s.deps.Now()), interrupted
	version, err := s.store.Replace(ctx, leased)
	if err != nil || version == 0 {
		return Counts{}, err
	}
	entry.Version = version
	again, failure := s.deliver(ctx, &entry, handlers)
	return s.settle(ctx, entry, again, failure)
}

// deliver calls the handlers that have not yet succeeded and notes in entry
// those that do. again is the shortest delay that any asked for.
func (s *Service) deliver(ctx context.Context, entry *queue.Entry, handlers []queue.Handler) (again time.Duration, failure error) {
	if len(handlers) == 0 {
		return 0, fmt.Errorf("no handler is registered for jobs of kind %q", entry.Kind)
	}
	ctx = context.WithValue(ctx, infoKey{}, Info{ID: entry.ID, Account: entry.Account, Attempt: entry.Attempts + 1})
	// The subscribers share the time, but one that hangs cannot use up the others'.
	timeout := s.config.Timeout / time.Duration(len(handlers))
	for _, h := range handlers {
		if slices.Contains(entry.Delivered, h.Name) {
			continue
		}
		err := s.call(ctx, entry.Kind, timeout, func(ctx context.Context) error {
			if err := s.store.AwaitCommit(ctx, entry.Account); err != nil {
				return err
			}
			return h.Run(ctx, entry.Task)
		})
		switch later, postponed := errors.AsType[postponement](err); {
		case err == nil:
			entry.Delivered = append(entry.Delivered, h.Name)
		case !postponed:
			failure = errors.Join(failure, err)
		case again == 0 || later.delay < again:
			again = later.delay
		}
	}
	return again, failure
}

// settle stores the outcome of an attempt, even if ctx has ended.
func (s *Service) settle(ctx context.Context, entry queue.Entry, again time.Duration, failure error) (Counts, error) {
	stopped := ctx.Err()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	switch {
	case failure == nil && again == 0:
		_, err := s.store.Remove(ctx, entry.Version)
		return Counts{Done: 1}, err
	case failure == nil:
		entry.RunAt = s.deps.Now().Add(again)
		_, err := s.store.Replace(ctx, entry)
		return Counts{Postponed: 1}, err
	case stopped != nil: // not the job's fault, so it goes back uncounted
		_, err := s.store.Replace(ctx, entry)
		return Counts{}, errors.Join(stopped, err)
	}
	entry.Attempts++
	entry.LastError = describe(failure)
	if entry.Attempts >= s.config.MaxAttempts {
		return s.giveUp(ctx, entry)
	}
	s.deps.Log.WarnContext(ctx, "a job failed and will be tried again", logAttributes(entry))
	entry.RunAt = s.deps.Now().Add(s.config.backOff(entry.Attempts))
	_, err := s.store.Replace(ctx, entry)
	return Counts{Failed: 1}, err
}

func (s *Service) giveUp(ctx context.Context, entry queue.Entry) (Counts, error) {
	entry.GaveUpAt = s.deps.Now()
	if version, err := s.store.Replace(ctx, entry); err != nil || version == 0 {
		return Counts{}, err
	}
	s.deps.Log.ErrorContext(ctx, "a job gave up", logAttributes(entry))
	return Counts{GaveUp: 1}, nil
}
