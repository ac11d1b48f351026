package overagedesk

import (
	"cmp"
	"context"

	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// windows returns where a month starts and ends for each account. That is at midnight in the
// zone, unless this month or one next to it was billed in another zone: a month starts where
// the one before ended, and ends where the next started. An empty account stands for all.
func (s *Service) windows(ctx context.Context, account string, month period.Month) (func(account string) period.Window, error) {
	shared, err := s.sharedWindow(ctx, month)
	if err != nil {
		return nil, err
	}
	before, err := s.liveRecords(ctx, account, month.Add(-1))
	if err != nil {
		return nil, err
	}
	after, err := s.liveRecords(ctx, account, month.Add(1))
	return func(account string) period.Window {
		window := shared
		if record := before[account]; record != nil {
			window.Start = record.Window.End
		}
		if record := after[account]; record != nil {
			window.End = record.Window.Start
		}
		return window
	}, err
}

// sharedWindow follows the months as they were billed to any account. One that was
// within its quota has no record, and its usage must not slip between months either.
func (s *Service) sharedWindow(ctx context.Context, month period.Month) (period.Window, error) {
	billed, run, err := s.store.Windows(ctx, s.meter, month.Add(-1), month, month.Add(1))
	if err != nil {
		return period.Window{}, err
	}
	before := cmp.Or(billed[month.Add(-1)], run[month.Add(-1)])
	after := cmp.Or(billed[month.Add(1)], run[month.Add(1)])
	// A month's own run does not bind it: with every record voided, it can be billed in another zone.
	own, usual := billed[month], month.Window(s.env.Zone)
	return period.Window{Start: cmp.Or(before.End, own.Start, usual.Start), End: cmp.Or(own.End, after.Start, usual.End)}, nil
}

// allowance returns a month's allowance, cut or stretched to a window. So no
// hour between two zones' midnights is billed twice, or never.
func (s *Service) allowance(history quota.History, month period.Month, window period.Window) quota.Allowance {
	rules := s.plans.Rules()
	a := rules.Allowance(history, s.meter, month)
	if !a.Billable() || window.Start.Equal(a.Window.Start) && window.End.Equal(a.Window.End) {
		return a
	}
	a.Window, a.Spans = window, nil
	for _, near := range []period.Month{month.Add(-1), month, month.Add(1)} {
		for _, span := range rules.Allowance(history, s.meter, near).Spans {
			if span = span.Intersect(window); !span.IsEmpty() {
				a.Spans = append(a.Spans, span)
			}
		}
	}
	if !a.Billable() {
		a.Reason = quota.NoPlan
	}
	return a
}
