package sms

import (
	"context"
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/sweep"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
)

// syncSpan is how much of the log is read before progress is saved.
const syncSpan = 6 * time.Hour

// syncDue brings the comparison at each age up to date. Each remembers how far
// it has come, so that no time is left out however long the jobs stood still. A
// subaccount that cannot be read is left behind, and catches up by itself.
func (s *Service) syncDue(ctx context.Context) error {
	started, now := time.Now(), s.env.Now()
	for _, age := range s.config.SyncAfter {
		if err := s.syncAge(ctx, started, age, now.Add(-age)); err != nil {
			return err
		}
	}
	behind, err := s.store.UnreadLogs(ctx)
	for _, account := range behind {
		err = errors.Join(err, s.catchUp(ctx, started, account, now))
	}
	return err
}

func (s *Service) syncAge(ctx context.Context, started time.Time, age time.Duration, end time.Time) error {
	from, err := s.store.SyncedUntil(ctx, age)
	if err == nil && from.IsZero() {
		from = end.Add(-day)
		err = s.store.SaveSyncedUntil(ctx, age, from)
	}
	if err != nil {
		return err
	}
	return inSpans(started, from, end, func(span period.Window) error {
		err := s.syncWindow(ctx, span, &Synced{}, func(failure *providers.SubaccountError) error {
			return s.changeSettings(ctx, failure.Account, func(_ *Service, settings *Settings) error {
				if settings.UnreadSince.IsZero() || span.Start.Before(settings.UnreadSince) {
					settings.UnreadSince = span.Start
				}
				return nil
			})
		})
		if err != nil {
			return err
		}
		return s.store.SaveSyncedUntil(ctx, age, span.End)
	})
}

// catchUp reads one subaccount's log from where it was left behind.
func (s *Service) catchUp(ctx context.Context, started time.Time, account string, now time.Time) error {
	behind, err := s.store.Settings(ctx, account)
	if err != nil || behind.UnreadSince.IsZero() {
		return err
	}
	return inSpans(started, behind.UnreadSince, now, func(span period.Window) error {
		if _, err := s.Sync(providers.WithCarrierAccount(ctx, account), span); err != nil {
			return err
		}
		return s.changeSettings(ctx, account, func(_ *Service, settings *Settings) error {
			switch {
			case !settings.UnreadSince.Equal(span.Start): // Another process has moved it.
			case span.End.Equal(now):
				settings.UnreadSince = time.Time{}
			default:
				settings.UnreadSince = span.End
			}
			return nil
		})
	})
}

// inSpans cuts a stretch of time into spans, and puts off those for which the turn has no time left.
func inSpans(started, from, end time.Time, sync func(period.Window) error) error {
	for ; from.Before(end); from = from.Add(syncSpan) {
		if time.Since(started) > sweep.LongestTurn {
			return jobs.Later(0)
		}
		if err := sync(period.Window{Start: from, End: from.Add(min(syncSpan, end.Sub(from)))}); err != nil {
			return err
		}
	}
	return nil
}
