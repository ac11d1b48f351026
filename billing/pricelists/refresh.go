package pricelists

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// ListRefreshed reports a list that was checked against the carrier's prices.
type ListRefreshed struct {
	List Kind `json:"list"`
	// Version is the number of the one now in force.
	Version int `json:"version"`
	// Changes counts the prices that were added, removed or altered.
	Changes int `json:"changes"`
	// Skipped are the countries that the carrier had no price for.
	Skipped []string `json:"skipped,omitempty"`
}

// Kind names the event in the job queue.
func (ListRefreshed) Kind() jobs.Kind { return "event.price_list_refreshed" }

// fetched is the carrier's answer for one kind of list.
type fetched struct {
	kind     Kind
	currency rating.Currency
	skipped  []string
	rows     rows
}

// Refresh fetches all lists but Numbers from the carrier, stores those that changed,
// and raises ListRefreshed for each. A country that the carrier has no price for
// keeps its old prices. A list that fails stays as it was and is named in the
// error, beside the results of the others. It is for staff alone.
func (s *Service) Refresh(ctx context.Context, actor accounts.Actor) ([]Result, error) {
	switch err := actor.RequireStaff("manage price lists"); {
	case err != nil:
		return nil, err
	case s.carrier == nil:
		return nil, providers.ErrNoCarrier
	case s.inTransaction:
		return nil, providers.ErrInTransaction
	}
	answers, failure := s.fetch(ctx)
	var results []Result
	for _, answer := range answers {
		result, err := s.keep(ctx, actor, answer)
		if err != nil {
			failure = errors.Join(failure, fmt.Errorf("refresh the %s list: %w", answer.kind, err))
			continue
		}
		if len(answer.skipped) > 0 {
			s.env.Log.WarnContext(ctx, "the carrier has no price for some countries", "list", answer.kind, "countries", answer.skipped)
		}
		results = append(results, result)
	}
	return results, failure
}

// refreshOnSchedule sets its own pause after a failure: the queue would try again
// within minutes, and each try is hundreds of requests.
func (s *Service) refreshOnSchedule(ctx context.Context) error {
	_, err := s.Refresh(ctx, accounts.Staff("tariffa"))
	if err == nil || ctx.Err() != nil {
		return err
	}
	s.env.Log.ErrorContext(ctx, "a price list was not refreshed, and stays in force", "error", err)
	return jobs.Later(s.config.RetryAfter)
}

func (s *Service) fetch(ctx context.Context) (answers []fetched, failure error) {
	if sms, err := s.carrier.SMSPrices(ctx, s.config.Countries...); err != nil {
		failure = fmt.Errorf("fetch the prices of messages: %w", err)
	} else {
		answers = append(answers, fetched{SMS, sms.Currency, sms.Skipped, messageRows(sms)})
	}
	voice, err := s.carrier.VoicePrices(ctx, s.config.Countries...)
	if err != nil {
		return answers, errors.Join(failure, fmt.Errorf("fetch the prices of calls: %w", err))
	}
	return append(answers,
		fetched{OutboundCalls, voice.Currency, voice.Skipped, outboundRows(voice)},
		fetched{InboundCalls, voice.Currency, voice.Skipped, inboundRows(voice)},
	), failure
}

func (s *Service) keep(ctx context.Context, actor accounts.Actor, answer fetched) (result Result, err error) {
	err = s.store.Transact(ctx, writeLock, func(tx Store) error {
		bound := s.With(tx)
		d, err := bound.merge(ctx, actor, answer)
		if err != nil {
			return err
		}
		if result, err = bound.add(ctx, d); err != nil {
			return err
		}
		event := ListRefreshed{List: answer.kind, Version: result.Version.Number, Changes: len(result.Difference.Changes), Skipped: answer.skipped}
		return tx.Jobs().Enqueue(ctx, queue.Job{Task: event})
	})
	return result, err
}

// merge lays the carrier's prices over the list in force.
func (s *Service) merge(ctx context.Context, actor accounts.Actor, answer fetched) (d draft, err error) {
	edition := deck.Version{Name: "carrier " + s.env.Now().Format(time.DateOnly), Currency: answer.currency}
	if d.version, err = s.describe(ctx, actor, answer.kind, SourceCarrier, edition); err != nil {
		return draft{}, err
	}
	d.version.Skipped = answer.skipped
	current, old, err := s.rival(ctx, d.version)
	if err != nil {
		return draft{}, err
	}
	oldRows := rowsOf(old)
	if err := s.config.plausible(answer, oldRows); err != nil {
		return draft{}, err
	}
	if current.Number > 0 && current.Currency != answer.currency {
		return draft{}, fmt.Errorf("%w: it is in %s and the carrier quotes %s", ErrCurrency, current.Currency, answer.currency)
	}
	merged := answer.rows.over(oldRows)
	if answer.kind == SMS {
		d.list, err = deck.NewSMS(merged.messages, s.config.sms(d.version.Version))
	} else {
		d.list, err = deck.NewCalls(merged.calls, s.config.calls(answer.kind, d.version.Version))
	}
	return d, err
}

// plausible refuses an answer that looks more like an outage than a price list.
func (c Config) plausible(answer fetched, old rows) error {
	if answer.rows.free() {
		return fmt.Errorf("%w: none is above zero", ErrImplausible)
	}
	priced := answer.rows.countries()
	expected, found := 0, 0
	for country := range old.countries() {
		if country == deck.OtherCountries || len(c.Countries) > 0 && !slices.Contains(c.Countries, country) {
			continue
		}
		expected++
		if priced[country] {
			found++
		}
	}
	if found*100 < expected*c.MinCoverage {
		return fmt.Errorf("%w: they cover %d of the list's %d countries", ErrImplausible, found, expected)
	}
	return nil
}
