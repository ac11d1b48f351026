package simulation_test

// This file says what a plan holds for one account. It follows "Seats and add-ons" and
// "Agreed prices and limits" in docs/offers.md, and "Periods" in docs/rating.md.

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// terms are all of a plan but its name and trial.
type terms struct {
	interval, usageInterval string
	fee, commitment         num
	credits, rollover       num
	inAdvance               bool
	prices                  map[meter]*price
	items                   []holding
}

// holding is a quantity of seats or of an add-on.
type holding struct {
	name                  string
	price                 *price
	inAdvance             bool
	quantity, least, most int
	// raises is what each unit adds to the included units of the sum.
	raises int
}

func (h holding) cost() num {
	if h.quantity == 0 {
		return num{}
	}
	return h.price.of([]*event{{meter: "sum", quantity: h.quantity}})
}

// agreement has no fee or commitment where it keeps the plan's.
type agreement struct {
	fee, commitment *num
	prices          map[meter]*price
	items           []holding
}

// plan never changes: its methods return another.
type plan struct {
	name      string
	trialDays int
	private   bool
	// version counts from 0, and moved says that staff have moved the account to it.
	version int
	moved   bool
	*terms
	// listed are the terms without what was agreed.
	listed *terms
	agreed *agreement
	// anchor is zero for periods that follow the calendar.
	anchor date
}

func (t *terms) equals(o *terms) bool {
	return t == o || t.interval == o.interval && t.usageInterval == o.usageInterval && t.fee.equals(o.fee) && t.commitment.equals(o.commitment) &&
		t.credits.equals(o.credits) && t.inAdvance == o.inAdvance && maps.Equal(t.prices, o.prices) && slices.Equal(t.items, o.items)
}

func samePlan(a, b *plan) bool {
	return a == b || a != nil && b != nil && a.name == b.name && a.version == b.version && a.agreed == b.agreed && a.equals(b.terms)
}

// holds returns the zero holding for an item that the terms lack.
func (t *terms) holds(name string) holding {
	if i := slices.IndexFunc(t.items, func(h holding) bool { return h.name == name }); i >= 0 {
		return t.items[i]
	}
	return holding{}
}

func (t *terms) feeAndItems() num { return t.fee.plus(sum(t.items, holding.cost)) }

func (t *terms) quantities() map[string]int {
	held := map[string]int{}
	for _, h := range t.items {
		held[h.name] = h.quantity
	}
	return held
}

// rate is a meter's price with the units that the items add, or nil.
func (t *terms) rate(m meter) *price {
	if t.prices[m] == nil || m != "sum" {
		return t.prices[m]
	}
	raised := *t.prices[m]
	for _, h := range t.items {
		raised.included += h.raises * h.quantity
	}
	return &raised
}

// holding takes some quantities, as far as the plan has the items and allows them.
func (p *plan) holding(quantities map[string]int) *plan {
	made, changed := *p, *p.terms
	made.terms, changed.items = &changed, slices.Clone(p.items)
	for i, h := range changed.items {
		if quantity, named := quantities[h.name]; named {
			changed.items[i].quantity = min(max(quantity, h.least), h.most)
		}
	}
	return &made
}

// agreeing replaces whatever was agreed before. With nil, the plan has its own terms again.
func (p *plan) agreeing(a *agreement) *plan {
	made := *p
	made.listed, made.agreed = cmp.Or(p.listed, p.terms), a
	changed := *made.listed
	if made.terms = &changed; a != nil {
		changed.fee, changed.commitment = *cmp.Or(a.fee, &changed.fee), *cmp.Or(a.commitment, &changed.commitment)
		changed.prices, changed.items = maps.Clone(changed.prices), slices.Clone(changed.items)
		maps.Copy(changed.prices, a.prices)
		for _, h := range a.items {
			if i := slices.IndexFunc(changed.items, func(own holding) bool { return own.name == h.name }); i >= 0 {
				changed.items[i] = h
			} else {
				changed.items = append(changed.items, h)
			}
		}
	}
	return made.holding(p.quantities())
}

// carrying is a version with the quantities and the agreed terms that an account has on another.
func (p *plan) carrying(from *plan) *plan {
	if p.version == from.version {
		return from
	}
	made := p.agreeing(from.agreed).holding(from.quantities())
	made.anchor = from.anchor
	return made
}

// after is the plan as an account takes it up at some time, coming from another.
func (p *plan) after(from *plan, at time.Time) *plan {
	if p.name == from.name {
		return p.carrying(from)
	}
	made := p.holding(from.quantities())
	if made.anchor = from.anchor; from.anchor != 0 && p.interval != from.interval {
		made.anchor = dateOf(at)
	}
	return made
}

var monthsIn = map[string]int{"monthly": 1, "quarterly": 3, "yearly": 12}

func (p *plan) cycleAt(at time.Time) cycle { return p.spanAt(p.interval, at) }

// partAt is the part of a period over which usage is counted.
func (p *plan) partAt(at time.Time) cycle { return p.spanAt(cmp.Or(p.usageInterval, p.interval), at) }

func (t *terms) partsOfPeriod() int {
	if t.usageInterval == "" {
		return 1
	}
	return monthsIn[t.interval] / monthsIn[t.usageInterval]
}

// calendar is a Monday on which a year began.
var calendar = dateOf(time.Date(2024, time.January, 1, 12, 0, 0, 0, time.UTC))

func (p *plan) spanAt(interval string, at time.Time) cycle {
	anchor, today := cmp.Or(p.anchor, calendar), dateOf(at)
	if interval == "weekly" {
		first := today - ((today-anchor)%7+7)%7
		return cycle{first, first + 7}
	}
	months := monthsIn[interval]
	// This guess is the period's start, or a later one.
	n := (int(today-anchor)/(30*months) + 1) * months
	for anchor.plusMonths(n) > today {
		n -= months
	}
	return cycle{anchor.plusMonths(n), anchor.plusMonths(n + months)}
}

// plusMonths stops at the end of a month that is too short.
func (d date) plusMonths(n int) date {
	year, month, dayOfMonth := time.Unix(int64(d)*86400, 0).UTC().Date()
	days := func(month time.Month, dayOfMonth int) date {
		return date(time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC).Unix() / 86400)
	}
	return min(days(month+time.Month(n), dayOfMonth), days(month+time.Month(n)+1, 0))
}
