// Package plans keeps the plans on offer, and which plan each account was on
// when. An account needs no other set-up to be given a plan.
package plans

import (
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Config holds the rules that apply to all plans. The zero value works.
type Config struct {
	// GoLive is the first month that the overage desk bills. The default is none.
	GoLive period.Month
	// FreePlan names the plan that the desk never bills. The default is "default".
	FreePlan string
	// Premium names the features that need a paid plan.
	Premium []string
	// Thresholds are the percentages of a limit whose crossing is reported, in
	// rising order. Nil means 80 and 100; an empty list means none.
	Thresholds []int
	// CapZone is that of the spend caps' months. The default is UTC.
	CapZone *time.Location
}

// Deps is what billing.New passes to New.
type Deps struct {
	Env env.Env
	// OnSchedule is called in the transaction that changes an account's subscription.
	OnSchedule func(ctx context.Context, tx Store, account string) error
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store      Store
	rules      quota.Config
	onSchedule func(ctx context.Context, tx Store, account string) error
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	rules := quota.Config{
		Zone: deps.Env.Zone, GoLive: config.GoLive, FreePlan: config.FreePlan,
		Premium: slices.Clone(config.Premium), Thresholds: slices.Clone(config.Thresholds), CapZone: config.CapZone,
	}
	if err := rules.Validate(); err != nil {
		return nil, err
	}
	return &Service{store: store, rules: rules, onSchedule: deps.OnSchedule}, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	return &Service{store: tx, rules: s.rules, onSchedule: s.onSchedule}
}

// Rules returns the settings, with the client's zone, as package quota takes them.
func (s *Service) Rules() quota.Config { return s.rules }

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]

	// Assign replaces any assignment of the account from the same instant. If
	// that changes anything, it gives the account's books a new revision.
	Assign(ctx context.Context, account string, assignment quota.Assignment) error
	// Unassign deletes the account's assignments after an instant. The caller revises its books.
	Unassign(ctx context.Context, account string, after time.Time) error
	// Histories returns the assignments of one account, or of all if account is
	// empty, oldest first.
	Histories(ctx context.Context, account string) (map[string]quota.History, error)
	// BilledAtDesk returns the terms of the account's live overage records.
	BilledAtDesk(ctx context.Context, account string) ([]quota.Allowance, error)
	// BilledOnInvoices returns the account's terms that the first release closed, of
	// the periods that end after from.
	BilledOnInvoices(ctx context.Context, account string, from time.Time) ([]invoicedata.ClosedTerm, error)
	// Subscribers returns those of the accounts that have ever had a subscription.
	Subscribers(ctx context.Context, accounts []string) ([]string, error)
	// Subscription returns an account's schedule and, if that has any phase, its currency.
	Subscription(ctx context.Context, account string) (timeline.Schedule, rating.Currency, error)
	SaveSchedule(ctx context.Context, schedule timeline.Schedule) error

	// AddVersion stores a plan, unless its name and version are taken.
	AddVersion(ctx context.Context, plan quota.Plan) (added bool, err error)
	// Version returns a version of a plan, or the latest for version 0.
	Version(ctx context.Context, name string, version int) (plan quota.Plan, found bool, err error)
	// LatestVersions lists the latest version of each plan by name, after a name.
	LatestVersions(ctx context.Context, after string, limit int) ([]quota.Plan, error)
}
