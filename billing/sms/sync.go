package sms

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/sweep"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
)

const (
	// syncBatch is one page of Twilio's log.
	syncBatch = 1000
	// usageSlack is how far the time of a host's own event may be from the carrier's.
	usageSlack = 6 * time.Hour
)

// Synced says what a comparison with the carrier's log changed.
type Synced struct {
	Listed int `json:"listed"`
	// Recovered are the inbound messages that the webhook had missed.
	Recovered int `json:"recovered"`
	// Updated are the messages and usage events that got a cost or a later status.
	Updated int `json:"updated"`
}

// Sync compares the carrier's log for a window with ours. It imports missed
// inbound messages, applies missed statuses, and fills in costs, also those of
// events that the host recorded under a SID for an account with a plan. It is
// safe to repeat, and runs by itself as Config.SyncAfter says. A subaccount that
// cannot be read is a *providers.SubaccountError, which comes once all others are done.
func (s *Service) Sync(ctx context.Context, window period.Window) (done Synced, err error) {
	if err := cmp.Or(s.online(), check.Time("Window.Start", window.Start), check.Window(window.Start, window.End)); err != nil {
		return done, err
	}
	if window.End.IsZero() {
		window.End = s.env.Now()
	}
	var unread []error
	err = s.syncWindow(ctx, window, &done, func(failure *providers.SubaccountError) error {
		unread = append(unread, failure)
		return nil
	})
	return done, errors.Join(append(unread, err)...)
}

// syncWindow leaves it to skip what becomes of a subaccount that cannot be read.
func (s *Service) syncWindow(ctx context.Context, window period.Window, done *Synced, skip func(*providers.SubaccountError) error) error {
	var batch []providers.Message
	for seen, err := range s.carrier.Messages(ctx, window.Start, window.End) {
		if failure, partial := errors.AsType[*providers.SubaccountError](err); partial {
			if err = skip(failure); err == nil {
				continue
			}
		}
		if err != nil {
			return errors.Join(err, s.syncPage(ctx, batch, done))
		}
		if batch = append(batch, seen); len(batch) == syncBatch {
			if err := s.syncPage(ctx, batch, done); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return s.syncPage(ctx, batch, done)
}

// syncPage takes a transaction only for a message of which the page has news.
func (s *Service) syncPage(ctx context.Context, page []providers.Message, done *Synced) error {
	sids := make([]string, len(page))
	for i, seen := range page {
		sids[i] = seen.ID
	}
	known, err := s.store.MessagesBySID(ctx, sids...)
	if err != nil {
		return err
	}
	foreign := map[string]providers.Message{}
	// The log is newest first, and a wallet's last funds should go to the oldest.
	for _, seen := range slices.Backward(page) {
		switch m, found := known[seen.ID]; {
		case found && m.merge(seen):
			_, err = s.change(ctx, m.Account, m.ID, func(tx *Service, m *Stored) error { return tx.learn(ctx, m, seen, false) })
			done.Updated++
		case !found && seen.Inbound:
			var kept bool
			if kept, err = s.receive(ctx, seen, true); kept {
				done.Recovered++
			}
		case !found && s.usageCost(seen.Cost).IsPositive():
			foreign[seen.ID] = seen
		}
		if err != nil {
			return err
		}
		done.Listed++
	}
	return s.priceForeignUsage(ctx, foreign, done)
}

// priceForeignUsage serves a host that sends by itself, or imports Twilio's export.
func (s *Service) priceForeignUsage(ctx context.Context, bySID map[string]providers.Message, done *Synced) error {
	if len(bySID) == 0 {
		return nil
	}
	sent := slices.SortedFunc(maps.Values(bySID), func(a, b providers.Message) int { return a.SentAt.Compare(b.SentAt) })
	window := period.Window{Start: sent[0].SentAt.Add(-usageSlack), End: sent[len(sent)-1].SentAt.Add(usageSlack)}
	events, err := s.store.UnpricedUsage(ctx, s.config.Meter, window, slices.Collect(maps.Keys(bySID)))
	if err != nil {
		return err
	}
	for i := range events {
		events[i].Cost = bySID[events[i].ID].Cost.Amount
	}
	recorded, err := s.usage.Record(ctx, events...)
	done.Updated += recorded.Updated
	return err
}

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
