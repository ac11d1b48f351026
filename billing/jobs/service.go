package jobs

import (
	"cmp"
	"log/slog"
	"sync"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/telemetry"
)

// Config holds the settings of the queue. The zero value works.
type Config struct {
	// MaxAttempts is how often a job is tried before it gives up. The default is
	// 23, which the default delays spread over three days.
	MaxAttempts int
	// FirstDelay follows the first failure, and doubles with each further one.
	// The default is 10 seconds.
	FirstDelay time.Duration
	// MaxDelay is where the doubling stops. The default is 6 hours.
	MaxDelay time.Duration
	// Timeout ends the context of an attempt. A minute later, its process is
	// taken for dead and the job is due again. The default is 10 minutes.
	Timeout time.Duration
	// Workers is how many jobs Run works at a time. The default is 8.
	Workers int
	// PollInterval is how often an idle Run looks for work. The default is half a second.
	PollInterval time.Duration
}

// backOff is the wait after a number of failures.
func (c Config) backOff(failures int) time.Duration {
	if c.FirstDelay > c.MaxDelay>>(failures-1) {
		return c.MaxDelay
	}
	return c.FirstDelay << (failures - 1)
}

// leaseEnd is when work that starts now is due again unless its outcome is stored.
func (c Config) leaseEnd(now time.Time) time.Time { return now.Add(c.Timeout).Add(grace) }

// grace is the time to store the outcome of an attempt.
const grace = time.Minute

// Deps is what billing.New passes to New.
type Deps struct {
	Now       func() time.Time
	Log       *slog.Logger
	Registry  *queue.Registry
	Telemetry *telemetry.Recorder
}

// Service works the queue. A host gets it from billing.New.
type Service struct {
	store  queue.Store
	config Config
	deps   Deps

	sighted   sync.Mutex // guards sightings
	sightings []sighting
}

// New is for billing.New alone.
func New(store queue.Store, config Config, deps Deps) (*Service, error) {
	err := cmp.Or(
		check.Default("MaxAttempts", &config.MaxAttempts, 23),
		check.Default("FirstDelay", &config.FirstDelay, 10*time.Second),
		check.Default("MaxDelay", &config.MaxDelay, 6*time.Hour),
		check.Default("Timeout", &config.Timeout, 10*time.Minute),
		check.Default("Workers", &config.Workers, 8),
		check.Default("PollInterval", &config.PollInterval, 500*time.Millisecond),
	)
	if err != nil {
		return nil, err
	}
	if config.FirstDelay > config.MaxDelay {
		return nil, fault.Invalid("FirstDelay", "must not be above MaxDelay, which is %s", config.MaxDelay)
	}
	return &Service{store: store, config: config, deps: deps}, nil
}
