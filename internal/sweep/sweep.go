// Package sweep finishes the calls to providers that a crash, an outage or a lost
// webhook left undone. A workflow stores with each record when to check it next, and
// has Run work through those whose time has come.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/billing/jobs"
)

// LongestTurn keeps recurring work well within the time that a job has.
const LongestTurn = 2 * time.Minute

const batch = 100

// Run finishes the records that are due by now. One that fails holds up no other.
//
// Before anything is asked of a provider, claim moves the record's check a little ahead,
// unless another process has done so. That keeps the others away, and is when the record
// is tried again if it fails. It returns the record as it then stands.
func Run[T any](
	ctx context.Context, now time.Time,
	due func(ctx context.Context, now time.Time, limit int) ([]T, error),
	claim func(context.Context, T) (present T, claimed bool, err error),
	finish func(context.Context, T) error,
) error {
	var first error
	for started := time.Now(); ; {
		records, err := due(ctx, now, batch)
		if err != nil || len(records) == 0 {
			return cmp.Or(err, first)
		}
		for _, record := range records {
			if time.Since(started) > LongestTurn {
				return cmp.Or(first, jobs.Later(0))
			}
			record, claimed, err := claim(ctx, record)
			if err != nil {
				return err
			}
			if claimed {
				first = cmp.Or(first, finish(ctx, record))
			}
		}
	}
}

// Due reports whether the time of a check has come. The zero time stands for never.
func Due(checkAt, now time.Time) bool { return !checkAt.IsZero() && !checkAt.After(now) }

// Named says which record a failure is about, if there is one.
func Named(err error, kind, account, id string) error {
	if err != nil {
		return fmt.Errorf("%s %s of account %s: %w", kind, id, account, err)
	}
	return nil
}
