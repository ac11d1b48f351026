package overagedesk

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// PlanSource supplies plans from a host's own tables.
type PlanSource interface {
	// History returns an account's assignments, or none.
	History(ctx context.Context, account string) (quota.History, error)
	// Histories returns those of all accounts.
	Histories(ctx context.Context) (map[string]quota.History, error)
}

// EventSource supplies usage from a host's own tables.
type EventSource interface {
	// Events yields a meter's events in a window: those of one account, or of all
	// if account is empty. Each account's come once each, by time and then by the
	// bytes of the ID. The desk skips those that metering finds not billable.
	Events(ctx context.Context, account, meter string, window period.Window) iter.Seq2[metering.Event, error]
	// SaveCosts stores the Cost that the carrier gave for each of some events.
	SaveCosts(ctx context.Context, events []metering.Event) error
}

// recordedEvents is the client's own usage. The worklist does not read it event
// by event, so it is never asked for all accounts.
type recordedEvents struct{ *metering.Service }

func (r recordedEvents) SaveCosts(ctx context.Context, events []metering.Event) error {
	_, err := r.Record(ctx, events...)
	return err
}

func (s *Service) planSource() PlanSource { return cmp.Or[PlanSource](s.config.Plans, s.plans) }

func (s *Service) eventSource() EventSource {
	return cmp.Or[EventSource](s.config.Events, recordedEvents{s.usage})
}

// terms are what a month is priced on.
type terms struct {
	allowance quota.Allowance
	policy    overage.Policy
}

// termsOf returns those that a statement was priced on.
func termsOf(statement overage.Statement) terms {
	return terms{statement.Allowance, statement.Policy()}
}

// walkMonth is walk on the terms on which a month would be billed now.
func (s *Service) walkMonth(ctx context.Context, key Key, visit func(metering.Event, Line) error) (overage.Statement, error) {
	history, err := s.planSource().History(ctx, key.Account)
	if err != nil {
		return overage.Statement{}, fmt.Errorf("read the plans of %s: %w", key.Account, err)
	}
	windowOf, err := s.windows(ctx, key.Account, key.Month)
	if err != nil {
		return overage.Statement{}, err
	}
	return s.walk(ctx, key.Account, terms{s.allowance(history, key.Month, windowOf(key.Account)), s.policy()}, visit)
}

// walk prices an account's month in one pass, in flat memory. visit is as in feed.
func (s *Service) walk(ctx context.Context, account string, t terms, visit func(metering.Event, Line) error) (overage.Statement, error) {
	tally, err := overage.NewTally(t.allowance, t.policy)
	if err != nil {
		return overage.Statement{}, err
	}
	if t.allowance.Billable() {
		err = s.feed(ctx, account, t.allowance.Window, map[string]*overage.Tally{account: tally}, visit)
	}
	return tally.Statement(), err
}

// feed adds the billable events in a window to the tallies of their accounts, and shows
// visit, unless that is nil, those above the quota. An empty account stands for all.
func (s *Service) feed(ctx context.Context, account string, window period.Window, tallies map[string]*overage.Tally, visit func(metering.Event, Line) error) error {
	for event, err := range s.eventSource().Events(ctx, account, s.meter, window) {
		if err != nil {
			return fmt.Errorf("read the usage of %s: %w", cmp.Or(account, "all accounts"), err)
		}
		tally := tallies[cmp.Or(account, event.Account)]
		if tally == nil || !s.usage.Billable(event) {
			continue
		}
		line, over, err := count(tally, event)
		if err == nil && over && visit != nil {
			err = visit(event, Line{Line: line, Recipient: mask(event.Subject)})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func count(tally *overage.Tally, e metering.Event) (line overage.Line, over bool, err error) {
	// A host's events have not been through Record, and a line must be storable.
	if err = cmp.Or(check.ID("ID", e.ID), check.Time("At", e.At)); err == nil {
		line, over, err = tally.Add(overage.Event{ID: e.ID, At: e.At, Quantity: e.Quantity, Cost: decimal.NewNullDecimal(e.Cost)})
	}
	if err != nil {
		return overage.Line{}, false, fmt.Errorf("usage of %.255s: %w", e.Account, err)
	}
	line.At = line.At.Truncate(time.Microsecond)
	return line, over, nil
}
