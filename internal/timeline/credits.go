package timeline

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// CreditPeriod is a usage period in which a plan with credits was held.
type CreditPeriod struct {
	// From is when the account first had them.
	From   time.Time
	Window period.Window // in UTC
	Dates  invoice.Dates
	// Plan names the last such plan.
	Plan string
	// Amount takes the present plan to last until the period ends.
	Amount decimal.Decimal
	// Rollover is the most that passes to the next period. It is zero until that begins.
	Rollover decimal.Decimal
}

// HasCredits reports whether any of the schedule's plans has, or had.
func (s Schedule) HasCredits() bool {
	return s.HadCredits || slices.ContainsFunc(s.Phases, func(p Phase) bool { return !p.Plan.Credits.IsZero() })
}

// Credits returns what the plans have granted up to now, in the order in which the
// periods were last held. Only a change of the schedule alters that before next,
// which is zero if nothing else will.
func (s Schedule) Credits(now time.Time, currency rating.Currency) (periods []CreditPeriod, next time.Time) {
	if !s.HasCredits() {
		return nil, time.Time{}
	}
	for next = s.Phases[0].From; !next.IsZero() && !next.After(now); {
		at, phase := next, s.At(next)
		if next = (time.Time{}); s.Index(at)+1 < len(s.Phases) {
			next = s.Phases[s.Index(at)+1].From
		}
		if !phase.billable() || phase.Plan.Credits.IsZero() {
			continue
		}
		if n := len(periods); n > 0 && periods[n-1].Window.End.Equal(at) && s.UsagePeriod(at.Add(-time.Nanosecond)).End.Equal(at) {
			periods[n-1].Rollover = phase.Plan.Credits.Rollover
		}
		window := phase.usagePeriodAt(at)
		held := CreditPeriod{Window: inUTC(window), From: at, Dates: invoice.DatesOf(window, phase.Location()), Plan: cmp.Or(phase.Plan.Title, phase.Plan.Name)}
		if i := slices.IndexFunc(periods, func(p CreditPeriod) bool { return p.Window == held.Window }); i >= 0 {
			held.From = periods[i].From
		}
		periods = append(slices.DeleteFunc(periods, func(p CreditPeriod) bool { return p.Window == held.Window }), held)
		if next.IsZero() || window.End.Before(next) {
			next = window.End
		}
	}
	past := s.Past(Progress{Phase: s.Index(now)}, now)
	for i, held := range periods {
		periods[i].Amount = past.credits(held.Window, currency)
	}
	return periods, next
}

// PeriodOf returns the billing period in which some credits were first held. For those that
// the schedule no longer has, it is that of the last plan in their time.
func (s Schedule) PeriodOf(credits CreditPeriod) period.Window {
	phase := s.Last(cmp.Or(credits.From, credits.Window.End.Add(-time.Nanosecond)))
	return phase.periodAt(later(phase.From, credits.Window.Start))
}

// credits adds up the billing periods, since a monthly plan and a yearly one with
// monthly usage can share a window.
func (p Past) credits(window period.Window, currency rating.Currency) (sum decimal.Decimal) {
	var counted []period.Window
	for _, span := range p.Spans {
		if span.Until.Before(window.Start) || !span.From.Before(window.End) || inUTC(span.usagePeriodAt(window.Start)) != window {
			continue
		}
		if billing := inUTC(span.periodAt(window.Start)); span.liesIn(billing) && !slices.Contains(counted, billing) {
			counted, sum = append(counted, billing), sum.Add(p.Period(billing, currency).Credits(window))
		}
	}
	return sum
}

// inUTC makes windows comparable with ==.
func inUTC(w period.Window) period.Window {
	return period.Window{Start: w.Start.UTC(), End: w.End.UTC()}
}
