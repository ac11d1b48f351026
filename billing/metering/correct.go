package metering

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/rating"
)

// Correction lowers an event that was reported too high.
type Correction struct {
	Account string `json:"account"`
	Meter   string `json:"meter"`
	ID      string `json:"id"`
	// Quantity and Cost are the right values. One that is unset stays as it is.
	// A quantity of zero takes the event off the bill.
	Quantity decimal.NullDecimal `json:"quantity,omitzero"`
	Cost     decimal.NullDecimal `json:"cost,omitzero"`
	Reason   string              `json:"reason"`
	// Price is the one that you gave the event's wallet charge, if you did. It is not
	// needed if it charges the same for each unit.
	Price *rating.Price `json:"price,omitempty"`
}

// Corrected is a correction that was made.
type Corrected struct {
	Correction
	// Number counts an event's corrections from 1.
	Number         int             `json:"number"`
	Actor          string          `json:"actor"`
	At             time.Time       `json:"at"`
	QuantityBefore decimal.Decimal `json:"quantity_before"`
	CostBefore     decimal.Decimal `json:"cost_before"`
}

// Correct lowers an event for staff, and returns it as it then stands. No report
// raises a corrected value again, and repeating a correction changes nothing. A hard
// limit gets its units back and a wallet its money, and the next invoice or the overage
// desk finds the difference.
func (s *Service) Correct(ctx context.Context, actor accounts.Actor, c Correction) (Event, error) {
	if err := cmp.Or(check.ID("Actor", actor.ID), c.validate(), actor.RequireStaff("correct usage")); err != nil {
		return Event{}, err
	}
	return seal.Transact(ctx, s.store, c.Account, func(tx Store) (Event, error) { return s.With(tx).correct(ctx, actor, c) })
}

func (c Correction) validate() error {
	switch {
	case !c.Quantity.Valid && !c.Cost.Valid:
		return fault.Invalid("Quantity", "is required without a cost")
	case c.Cost.Valid && c.Cost.Decimal.IsZero():
		return fault.Invalid("Cost", "must be above zero, which means unknown; to bill nothing, correct the quantity to zero")
	case c.Price != nil && c.Price.Validate() != nil:
		return fault.InField("Price", c.Price.Validate())
	}
	return cmp.Or(
		check.ID("Account", c.Account), check.ID("Meter", c.Meter), check.ID("ID", c.ID), check.RequiredText("Reason", c.Reason),
		check.NotNegative("Quantity", c.Quantity.Decimal), check.NotNegative("Cost", c.Cost.Decimal),
	)
}

func (s *Service) correct(ctx context.Context, actor accounts.Actor, c Correction) (Event, error) {
	stored, err := s.store.Lock(ctx, []Event{{Account: c.Account, Meter: c.Meter, ID: c.ID}})
	if err != nil || len(stored) == 0 {
		return Event{}, cmp.Or(err, ErrNotFound)
	}
	before := stored[0]
	earlier, err := s.store.Corrections(ctx, stored)
	switch {
	case err != nil, slices.ContainsFunc(earlier, c.repeats):
		return before, err
	case c.Quantity.Valid && c.Quantity.Decimal.GreaterThan(before.Quantity):
		return Event{}, fault.Invalid("Quantity", "must not be above the event's %s", before.Quantity)
	case c.Cost.Valid && c.Cost.Decimal.GreaterThan(before.Cost):
		return Event{}, fault.Invalid("Cost", "must not be above the event's %s", before.Cost)
	}
	after := c.applied(before)
	made := Corrected{Correction: c, Number: len(earlier) + 1, Actor: actor.ID, At: s.env.Now(), QuantityBefore: before.Quantity, CostBefore: before.Cost}
	if err := s.store.SaveCorrection(ctx, after, made); err != nil {
		return Event{}, err
	}
	if err := s.noteBackfills(ctx, []Event{after}); err != nil {
		return Event{}, err
	}
	if err := s.onCorrect(ctx, s.store, before, after, made); err != nil {
		return Event{}, err
	}
	return s.Get(ctx, c.Account, c.Meter, c.ID)
}

func (c Correction) repeats(earlier Corrected) bool {
	same := func(a, b decimal.NullDecimal) bool { return a.Valid == b.Valid && a.Decimal.Equal(b.Decimal) }
	return same(c.Quantity, earlier.Quantity) && same(c.Cost, earlier.Cost)
}

// applied holds an event to the corrected values. Corrections only ever lower it,
// so they can be applied in any order.
func (c Correction) applied(e Event) Event {
	if c.Quantity.Valid {
		e.Quantity = decimal.Min(e.Quantity, c.Quantity.Decimal)
		e.Exact = e.Quantity.IsZero()
	}
	if c.Cost.Valid {
		e.Cost = decimal.Min(e.Cost, c.Cost.Decimal)
	}
	return e
}

// keepCorrections undoes what new reports have added to corrected values. Most
// reports bring only a status or a first cost, and need no query.
func (s *Service) keepCorrections(ctx context.Context, stored, merged []Event) error {
	var raised []Event
	for i, before := range stored {
		if merged[i].Quantity.GreaterThan(before.Quantity) || !before.Cost.IsZero() && merged[i].Cost.GreaterThan(before.Cost) {
			raised = append(raised, before)
		}
	}
	corrections, err := s.store.Corrections(ctx, raised)
	for _, c := range corrections {
		key := Event{Account: c.Account, Meter: c.Meter, ID: c.ID}
		i, _ := slices.BinarySearchFunc(merged, key, func(a, b Event) int { return compareKeys(&a, &b) })
		merged[i] = c.applied(merged[i])
	}
	return err
}

// Corrections returns those of one event, oldest first.
func (s *Service) Corrections(ctx context.Context, account, meter, id string) ([]Corrected, error) {
	event, err := s.Get(ctx, account, meter, id)
	if err != nil {
		return nil, err
	}
	return s.store.Corrections(ctx, []Event{event})
}
