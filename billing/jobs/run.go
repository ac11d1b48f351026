package jobs

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// Counts says how the attempts of one RunDue ended.
type Counts struct {
	// Done jobs succeeded.
	Done int `json:"done"`
	// Dropped events had no subscriber.
	Dropped int `json:"dropped"`
	// Postponed jobs asked to be run again later.
	Postponed int `json:"postponed"`
	// Failed jobs and recurring work will be tried again.
	Failed int `json:"failed"`
	// GaveUp jobs failed for the last time; see Service.Failed.
	GaveUp int `json:"gave_up"`
	// Recurring work succeeded.
	Recurring int `json:"recurring"`
}

func (c *Counts) add(more Counts) {
	c.Done += more.Done
	c.Dropped += more.Dropped
	c.Postponed += more.Postponed
	c.Failed += more.Failed
	c.GaveUp += more.GaveUp
	c.Recurring += more.Recurring
}

// work is a job or a turn of recurring work that was found due. It does
// nothing if somebody else has taken it since. Its error is the store's.
type work func(context.Context) (Counts, error)

// batch is how many due jobs are read at a time.
const batch = 100

// RunDue runs what is due by the client's clock, one piece at a time, and
// returns when nothing is left: first the jobs, then the recurring work whose
// interval has passed, then the jobs that it queued. It never sleeps.
//
// A handler's failure is logged and counted. An error means that the database
// failed or ctx ended; no job is lost by that.
func (s *Service) RunDue(ctx context.Context) (total Counts, _ error) {
	for hadTurns := false; ; {
		due, err := s.dueJobs(ctx)
		if err == nil && len(due) == 0 && !hadTurns {
			due, err = s.dueTurns(ctx)
			hadTurns = true
		}
		if err != nil || len(due) == 0 {
			return total, err
		}
		for _, do := range due {
			counts, err := do(ctx)
			if total.add(counts); err != nil {
				return total, err
			}
		}
	}
}

// Run works the queue and the recurring work until ctx ends. It then waits for
// the handlers under way, whose contexts have ended too, and returns nil. It
// outlasts a database that is down, logging each failure.
func (s *Service) Run(ctx context.Context) error {
	var workers errgroup.Group
	workers.SetLimit(s.config.Workers)
	var troubled atomic.Bool
	report := func(err error) {
		if err != nil && ctx.Err() == nil {
			troubled.Store(true)
			s.deps.Log.ErrorContext(ctx, "the job queue cannot use the database", "error", err)
		}
	}
	for ctx.Err() == nil {
		troubled.Store(false)
		turns, err := s.dueTurns(ctx)
		report(err)
		due, err := s.dueJobs(ctx)
		report(err)
		for _, do := range slices.Concat(turns, due) {
			workers.Go(func() error {
				_, err := do(ctx)
				report(err)
				return nil
			})
		}
		if len(due) < batch || troubled.Load() {
			select {
			case <-ctx.Done():
			case <-time.After(s.config.PollInterval):
			}
		}
	}
	return workers.Wait()
}
