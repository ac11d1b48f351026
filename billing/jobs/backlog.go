package jobs

import (
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/seal"
)

// sighting says that every version up to one had been stored by some time.
type sighting struct {
	version int64
	at      time.Time
}

// Backlog is for Tariffa's telemetry. It returns how long the oldest due job has
// waited, and how many gave up.
//
// A job that is to run at once is stored without a time. Versions rise, so it has
// waited at least since the first call that saw its version or a later one.
func (s *Service) Backlog(ctx context.Context, _ seal.Own) (age time.Duration, failed int, err error) {
	s.sighted.Lock()
	defer s.sighted.Unlock()
	now := s.deps.Now()
	b, err := s.store.Backlog(ctx)
	if err != nil {
		return 0, 0, err
	}
	s.sightings = slices.DeleteFunc(s.sightings, func(seen sighting) bool { return b.FirstAtOnce == 0 || seen.version < b.FirstAtOnce })
	if n := len(s.sightings); n == 0 || s.sightings[n-1].version < b.LastAtOnce {
		s.sightings = append(s.sightings, sighting{b.LastAtOnce, now})
	}
	age = now.Sub(s.sightings[0].at)
	if !b.FirstRunAt.IsZero() {
		age = max(age, now.Sub(b.FirstRunAt))
	}
	return age, b.Failed, nil
}
