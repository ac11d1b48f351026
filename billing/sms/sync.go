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
	// syncSpan is how much of the log is read before progress is saved.
	syncSpan = 6 * time.Hour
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
// safe to repeat, and runs by itself as Config.SyncAfter says.
func (s *Service) Sync(ctx context.Context, window period.Window) (done Synced, err error) {
	if err := cmp.Or(s.mayCallCarrier(), check.Time("Window.Start", window.Start), check.Window(window.Start, window.End)); err != nil {
		return done, err
	}
	if window.End.IsZero() {
		window.End = s.env.Now()
	}
	var batch []providers.Message
	for seen, err := range s.carrier.Messages(ctx, window.Start, window.End) {
		if err != nil {
			return done, errors.Join(err, s.syncPage(ctx, batch, &done))
		}
		if batch = append(batch, seen); len(batch) == syncBatch {
			if err := s.syncPage(ctx, batch, &done); err != nil {
				return done, err
			}
			batch = batch[:0]
		}
	}
	err = s.syncPage(ctx, batch, &done)
	return done, err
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
			_, err = s.change(ctx, m.Account, m.ID, func(tx *Service, m *Stored) error { return tx.learn(ctx, m, report{Message: seen}) })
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

// syncDue brings the comparison at each age up to date. Each remembers how far
// it has come, so that no time is left out however long the jobs stood still.
func (s *Service) syncDue(ctx context.Context) error {
	started, now := time.Now(), s.env.Now()
	for _, age := range s.config.SyncAfter {
		from, err := s.store.SyncedUntil(ctx, age)
		if err != nil {
			return err
		}
		end := now.Add(-age)
		if from.IsZero() {
			from = end.Add(-day)
			if err := s.store.SaveSyncedUntil(ctx, age, from); err != nil {
				return err
			}
		}
		for from.Before(end) {
			if time.Since(started) > sweep.LongestTurn {
				return jobs.Later(0)
			}
			window := period.Window{Start: from, End: from.Add(min(syncSpan, end.Sub(from)))}
			if _, err := s.Sync(ctx, window); err != nil {
				return err
			}
			if err := s.store.SaveSyncedUntil(ctx, age, window.End); err != nil {
				return err
			}
			from = window.End
		}
	}
	return nil
}
