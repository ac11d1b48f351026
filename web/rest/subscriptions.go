package rest

import (
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/web/internal/guard"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) subscriptionRoutes() []route {
	const subscription = "/accounts/{account}/subscription"
	return []route{
		api.List("GET /subscriptions", staff, "listSubscriptions", "List all subscriptions", paged(s.Subscriptions.List)),
		api.Op("GET "+subscription, anyMember, "getSubscription", "Get an account's subscription", onAccount(s.Subscriptions.Get)),
		api.Op("POST "+subscription, manageBilling, "subscribe", "Subscribe to a plan", s.subscribe),
		api.Op("PUT "+subscription+"/plan", manageBilling, "changePlan", "Move to another plan", s.changePlan),
		api.Op("POST "+subscription+"/cancel", manageBilling, "cancelSubscription", "Cancel a subscription", setOnAccount[cancellation](s.Subscriptions.Cancel)),
		api.Op("POST "+subscription+"/resume", manageBilling, "resumeSubscription", "End a pause, or withdraw a pending change", onAccount(s.Subscriptions.Resume)),
		api.Op("POST "+subscription+"/pause", manageBilling, "pauseSubscription", "Pause a subscription", acting[pause](s.Subscriptions.Pause)),
		api.Op("PUT "+subscription+"/quantities", manageBilling, "setQuantities", "Change seats and add-ons", acting[quantityChange](s.Subscriptions.SetQuantities)),
		api.Op("PUT "+subscription+"/trial", manageBilling, "setTrialEnd", "Extend or end a trial", setOnAccount[trialEnd](s.Subscriptions.SetTrialEnd)),
		api.Op("PUT "+subscription+"/terms", staff, "overrideTerms", "Agree prices and limits with one account", acting[override](s.Subscriptions.Override)),
		api.Op("POST /plans/{plan}/move", staff, "moveSubscribers", "Move a plan's subscribers to one version", s.moveSubscribers),
	}
}

type newSubscription struct {
	Plan        string           `json:"plan"`
	Version     int              `json:"version,omitempty" minimum:"1" doc:"Only staff may choose an older one."`
	Anchor      period.Day       `json:"anchor,omitzero" doc:"Only staff may choose where periods begin."`
	Anniversary bool             `json:"anniversary,omitempty" doc:"For staff alone, like anchor."`
	Start       time.Time        `json:"start,omitzero" doc:"Only staff may start earlier or later than now."`
	NoTrial     bool             `json:"no_trial,omitempty"`
	Quantities  quota.Quantities `json:"quantities,omitempty" doc:"Of the plan's items, by name."`
	Terms       *quota.Terms     `json:"terms,omitempty" doc:"Only staff may agree terms."`
	PaidUntil   period.Day       `json:"paid_until,omitzero" doc:"For staff: the first day that was not paid elsewhere."`
}

// subscribe leaves where periods begin to the host: over HTTP the customer writes
// the request, and not the host's code.
func (s *server) subscribe(c call, in newSubscription) (subscriptions.Subscription, error) {
	if (in.Anniversary || !in.Anchor.IsZero()) && !c.Actor.Staff {
		return subscriptions.Subscription{}, fmt.Errorf("%w: choose where periods begin", guard.ErrStaffOnly)
	}
	return s.Subscriptions.Subscribe(c, c.Actor, subscriptions.Signup{
		Account: c.Account, Plan: in.Plan, Version: in.Version, Anchor: in.Anchor, Anniversary: in.Anniversary, Start: in.Start, NoTrial: in.NoTrial,
		Quantities: &in.Quantities, Terms: in.Terms, PaidUntil: in.PaidUntil,
	})
}

type planChange struct {
	Plan       string               `json:"plan"`
	Version    int                  `json:"version,omitempty" minimum:"1" doc:"Only staff may choose an older one."`
	When       subscriptions.Timing `json:"when,omitempty" enum:"now,period_end" default:"now"`
	InvoiceNow bool                 `json:"invoice_now,omitempty"`
	Quantities quota.Quantities     `json:"quantities,omitempty" doc:"By default, items that both plans have keep theirs."`
}

func (s *server) changePlan(c call, in planChange) (subscriptions.Subscription, error) {
	return s.Subscriptions.ChangePlan(c, c.Actor, subscriptions.Change{
		Account: c.Account, Plan: in.Plan, Version: in.Version, When: in.When, InvoiceNow: in.InvoiceNow, Quantities: &in.Quantities,
	})
}

type cancellation struct {
	When subscriptions.Timing `json:"when" enum:"now,period_end"`
}

type pause struct {
	When  subscriptions.Timing `json:"when" enum:"now,period_end"`
	Until time.Time            `json:"until,omitzero" doc:"When it resumes by itself."`
}

type quantityChange struct {
	Quantities quota.Quantities     `json:"quantities" doc:"Of the plan's items, by name. The others stay as they are."`
	When       subscriptions.Timing `json:"when,omitempty" enum:"now,period_end" default:"now"`
	InvoiceNow bool                 `json:"invoice_now,omitempty"`
}

type trialEnd struct {
	EndsAt time.Time `json:"ends_at,omitzero" doc:"Now by default. Only staff may choose another time."`
}

type override struct {
	Terms quota.Terms `json:"terms" doc:"They replace any earlier ones. Empty terms restore the plan's own."`
	From  time.Time   `json:"from,omitzero" doc:"Now by default."`
}

type subscriberMove struct {
	Version int  `json:"version,omitempty" minimum:"1" doc:"The latest by default."`
	Preview bool `json:"preview,omitempty" doc:"Gives the same answer, and changes nothing."`
}

type movedSubscribers struct {
	Subscribers []subscriptions.Moved `json:"subscribers"`
}

func (s *server) moveSubscribers(c call, in subscriberMove) (movedSubscribers, error) {
	moved, err := s.Subscriptions.MoveSubscribers(c, c.Actor, subscriptions.Move{Plan: c.Param("plan"), Version: in.Version, Preview: in.Preview})
	return movedSubscribers{append([]subscriptions.Moved{}, moved...)}, err
}
