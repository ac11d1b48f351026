package sms

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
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
