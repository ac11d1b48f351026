// Package env carries the settings that all workflows of one client share.
package env

import (
	"log/slog"
	"time"

	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/rating"
)

// Env is filled in, with defaults applied, by billing.New.
type Env struct {
	// Now returns UTC at microsecond precision, which is what a store keeps.
	Now      func() time.Time
	Log      *slog.Logger
	Zone     *time.Location
	Currency rating.Currency
	// Processors take the payments. It is empty if the host set none.
	Processors payments.Processors
	// Jobs is where a workflow registers its handlers and recurring work.
	Jobs *queue.Registry
	// Telemetry is nil, and still usable, unless the host asked for it.
	Telemetry *telemetry.Recorder
}
