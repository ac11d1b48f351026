package rest

import (
	"context"
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

// Only staff write usage, since whoever can report an event as failed can take it
// off the bill. An event's ID is what makes it safe to repeat.
func (s *server) usageRoutes() []route {
	const usage, entitlements = "/accounts/{account}/usage", "/accounts/{account}/entitlements"
	return []route{
		api.Op("POST "+usage+"/events", staff, "recordUsage", "Record one event", onEvent(s.record)),
		api.Op("POST /usage/batches", staff, "recordUsageBatch", "Record events of any accounts, all or none", s.recordUsageBatch).Values(max(20*s.maxBatch, 7*metering.MaxBatch)),
		api.Op("GET "+usage+"/events/{meter}/{event}", staff, "getUsageEvent", "Get an event, with its cost", s.getUsageEvent),
		api.Op("POST "+usage+"/events/{meter}/{event}/return", staff, "returnUsage", "Give a failed event's units back", s.returnUsage),
		api.Op("POST "+usage+"/events/{meter}/{event}/corrections", staff, "correctUsage", "Lower an event's quantity or cost", s.correctUsage),
		api.Op("GET "+usage+"/events/{meter}/{event}/corrections", staff, "getUsageCorrections", "Get an event's corrections", s.getUsageCorrections),
		api.Op("POST "+usage+"/consume", staff, "consumeUsage", "Record an event if the plan has room for it", onEvent(s.Subscriptions.Consume)),
		api.Op("POST "+usage+"/reservations", staff, "reserveUsage", "Set units aside", trusted[newReservation](s.Subscriptions.Reserve)).Keyed(),
		api.Op("POST "+usage+"/reservations/{reservation}/commit", staff, "commitUsage", "Record an event in place of a reservation", s.commitUsage),
		api.Op("POST "+usage+"/reservations/{reservation}/release", staff, "releaseUsage", "Free a reservation", s.releaseUsage),
		api.Op("POST "+usage+"/packs", staff, "addUsagePack", "Raise a hard limit for this period", acting[newPack](s.Subscriptions.AddPack)).Keyed(),
		api.Op("GET "+usage+"/report", anyMember, "getUsageReport", "Add up the usage that the caller may see", s.getUsageReport),
		api.Op("GET "+entitlements, anyMember, "getEntitlements", "Get the plan's features and what is left of them", onAccount(s.Subscriptions.Entitlements)),
		api.Op("GET "+entitlements+"/{feature}", anyMember, "checkEntitlement", "Check that the account may use a feature", s.checkEntitlement),
	}
}

// requireQuantity refuses an exact quantity that was left out, which would bill nothing.
func requireQuantity(field string, quantity decimal.NullDecimal, exact bool) error {
	if exact && !quantity.Valid {
		return fault.Invalid(field, "is required with exact")
	}
	return nil
}

func eventOf(account string, e api.NewEvent) (metering.Event, error) {
	return metering.Event{
		Account: account, Meter: e.Meter, ID: e.ID, At: e.At, Quantity: e.Quantity.Decimal, Cost: e.Cost, Status: e.Status, Member: e.Member, Subject: e.Subject,
		Exact: e.Exact, Properties: e.Properties,
	}, requireQuantity("quantity", e.Quantity, e.Exact)
}

func onEvent[O any](method func(context.Context, metering.Event) (O, error)) handler[api.NewEvent, O] {
	return func(c call, in api.NewEvent) (refused O, _ error) {
		event, err := eventOf(c.Account, in)
		if err != nil {
			return refused, err
		}
		return method(c, event)
	}
}

func (s *server) record(ctx context.Context, event metering.Event) (metering.Recorded, error) {
	return s.Usage.Record(ctx, event)
}

var errBatchTooLarge = fault.New(fault.BadInput, "batch_too_large", "the batch has too many events")

type usageBatch struct {
	Events []batchEvent `json:"events" nullable:"false"`
}

type batchEvent struct {
	Account string `json:"account"`
	api.NewEvent
}

func (s *server) recordUsageBatch(c call, in usageBatch) (_ metering.Recorded, err error) {
	if len(in.Events) > s.maxBatch {
		return metering.Recorded{}, fmt.Errorf("%w: %d, where %d is the most", errBatchTooLarge, len(in.Events), s.maxBatch)
	}
	events := make([]metering.Event, len(in.Events))
	for i, e := range in.Events {
		if events[i], err = eventOf(e.Account, e.NewEvent); err != nil {
			return metering.Recorded{}, fault.InField(fmt.Sprintf("events[%d]", i), err)
		}
	}
	recorded, err := s.Usage.Record(c, events...)
	if len(events) == 1 && errors.Is(err, fault.ErrInvalid) {
		err = fault.InField("events[0]", err) // Record numbers only the events of a longer batch.
	}
	return recorded, err
}

func (s *server) getUsageEvent(c call, _ none) (metering.Event, error) {
	return s.Usage.Get(c, c.Account, c.Param("meter"), c.Param("event"))
}

type newUsageCorrection struct {
	Quantity decimal.NullDecimal `json:"quantity,omitzero" doc:"Zero takes the event off the bill."`
	Cost     decimal.NullDecimal `json:"cost,omitzero"`
	Reason   string              `json:"reason"`
	Price    *rating.Price       `json:"price,omitempty" doc:"The one given with the event's wallet charge, unless that is the same for each unit."`
}

func (s *server) correctUsage(c call, in newUsageCorrection) (metering.Event, error) {
	return s.Usage.Correct(c, c.Actor, metering.Correction{
		Account: c.Account, Meter: c.Param("meter"), ID: c.Param("event"), Quantity: in.Quantity, Cost: in.Cost, Reason: in.Reason, Price: in.Price,
	})
}

type usageCorrections struct {
	Corrections []metering.Corrected `json:"corrections" doc:"Oldest first."`
}

func (s *server) getUsageCorrections(c call, _ none) (usageCorrections, error) {
	found, err := s.Usage.Corrections(c, c.Account, c.Param("meter"), c.Param("event"))
	return usageCorrections{found}, err
}

func (s *server) returnUsage(c call, _ none) (none, error) {
	return none{}, s.Subscriptions.Return(c, c.Account, c.Param("meter"), c.Param("event"))
}

type newReservation struct {
	Meter    string          `json:"meter"`
	Quantity decimal.Decimal `json:"quantity,omitzero" doc:"1 if left out or zero."`
	Seconds  int32           `json:"seconds,omitempty" minimum:"1" doc:"How long it lasts."`
}

func (s *server) commitUsage(c call, in api.NewEvent) (subscriptions.Outcome, error) {
	return onEvent(func(ctx context.Context, event metering.Event) (subscriptions.Outcome, error) {
		return s.Subscriptions.Commit(ctx, c.Param("reservation"), event)
	})(c, in)
}

func (s *server) releaseUsage(c call, _ none) (none, error) {
	return none{}, s.Subscriptions.Release(c, c.Account, c.Param("reservation"))
}

type newPack struct {
	Meter string          `json:"meter"`
	Units decimal.Decimal `json:"units"`
}

type reportQuery struct {
	By       metering.Grouping `query:"by" enum:"day,member,meter,status,property" default:"day"`
	Property string            `query:"property" doc:"The name to group by, in a report by property."`
	Span     metering.Span     `query:"span" enum:"today,week,month" doc:"Give this, or from and until. The default is this month."`
	api.Between
	Meter  string `query:"meter"`
	Member string `query:"member"`
}

func (s *server) getUsageReport(c call, q reportQuery) (_ metering.Report, err error) {
	query := metering.ReportQuery{Account: c.Account, By: q.By, Property: q.Property, Span: q.Span, Window: q.Window(), Meter: q.Meter, Member: q.Member}
	account, err := s.Accounts.Get(c, c.Account)
	if errors.Is(err, accounts.ErrNotFound) && c.Actor.Staff {
		// Usage is recorded for accounts that were never created, too.
		return s.Usage.Report(c, query)
	} else if err != nil {
		return metering.Report{}, err
	}
	query.Zone = account.Location()
	if query.Member, err = s.Accounts.VisibleUsage(c, c.Actor, c.Account, q.Member); err != nil {
		return metering.Report{}, err
	}
	return s.Usage.Report(c, query)
}

func (s *server) checkEntitlement(c call, _ none) (none, error) {
	return none{}, s.Subscriptions.Entitled(c, c.Account, c.Param("feature"))
}
