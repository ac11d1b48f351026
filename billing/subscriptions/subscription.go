package subscriptions

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Subscription is an account's latest subscription, as it stands.
type Subscription struct {
	Account string       `json:"account"`
	Status  quota.Status `json:"status"`
	Plan    quota.Plan   `json:"plan"`
	Cycle   period.Cycle `json:"cycle"`
	Zone    string       `json:"zone"`
	// Period is the running billing period or trial, and zero while paused or cancelled.
	Period      period.Window `json:"period,omitzero"`
	StartedAt   time.Time     `json:"started_at"`
	TrialEndsAt time.Time     `json:"trial_ends_at,omitzero"`
	// EndsAt is when a cancellation took effect, or will.
	EndsAt time.Time `json:"ends_at,omitzero"`
	// NextPlan is set if the plan, its terms or its quantities change when the period ends.
	NextPlan quota.Plan `json:"next_plan,omitzero"`
	// PausedAt is when a pause began, or will. ResumesAt is set if it ends by itself.
	PausedAt  time.Time `json:"paused_at,omitzero"`
	ResumesAt time.Time `json:"resumes_at,omitzero"`
}

// subscriptionOf returns the zero Subscription for a schedule without a phase.
func subscriptionOf(s timeline.Schedule, now time.Time) Subscription {
	if len(s.Phases) == 0 {
		return Subscription{}
	}
	now = s.Present(now)
	status := s.Status(now)
	if start := s.Start(now); !start.IsZero() {
		now, status = start, quota.Scheduled
	}
	current := s.Index(now)
	for s.Phases[current].Plan.IsZero() {
		current--
	}
	first := current
	for first > 0 && (!s.Phases[first-1].Plan.IsZero() || s.Phases[first-1].Paused) {
		first--
	}
	phase := s.Phases[current]
	sub := Subscription{
		Account: s.Account, Status: status, Plan: phase.Plan, Cycle: phase.Cycle, Zone: phase.Zone,
		Period: s.Period(now), StartedAt: s.Phases[first].From,
	}
	if first == 0 {
		sub.TrialEndsAt = s.Trial().End
	}
	for _, later := range s.Phases[current+1:] {
		sub.foresee(later)
	}
	return sub
}

// foresee notes a phase that comes after the subscription's present plan.
func (sub *Subscription) foresee(phase timeline.Phase) {
	switch sub.NextPlan = (quota.Plan{}); {
	case phase.Paused:
		sub.PausedAt = phase.From
	case phase.Plan.IsZero():
		sub.EndsAt, sub.PausedAt, sub.ResumesAt = phase.From, time.Time{}, time.Time{}
	case !sub.PausedAt.IsZero() && sub.ResumesAt.IsZero():
		sub.ResumesAt = phase.From
	}
	if !timeline.SamePlan(phase.Plan, sub.Plan) {
		sub.NextPlan = phase.Plan
	}
}

// Get returns an account's subscription, also a cancelled one, to any member.
func (s *Service) Get(ctx context.Context, actor accounts.Actor, account string) (Subscription, error) {
	if err := s.permitReading(ctx, actor, account); err != nil {
		return Subscription{}, err
	}
	schedule, err := s.store.Schedule(ctx, account)
	if err != nil || len(schedule.Phases) == 0 {
		return Subscription{}, cmp.Or(err, ErrNotFound)
	}
	return subscriptionOf(schedule, s.env.Now()), nil
}

// List returns the subscriptions of all accounts, by account. It is for staff.
func (s *Service) List(ctx context.Context, actor accounts.Actor, request page.Request) (page.Of[Subscription], error) {
	if err := actor.RequireStaff("list subscriptions"); err != nil {
		return page.Of[Subscription]{}, err
	}
	byAccount := func(s *timeline.Schedule) paging.Key { return paging.Key{paging.Text(&s.Account)} }
	cut, err := paging.Read(request, byAccount, func(after timeline.Schedule, limit int) ([]timeline.Schedule, error) {
		return s.store.Schedules(ctx, after.Account, limit)
	})
	cut.Items = slices.DeleteFunc(cut.Items, func(schedule timeline.Schedule) bool { return len(schedule.Phases) == 0 })
	return paging.Map(cut, func(schedule timeline.Schedule) Subscription { return subscriptionOf(schedule, s.env.Now()) }), err
}
