package timeline

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Period returns the plans and days of the billing period with a window.
func (p Past) Period(window period.Window, currency rating.Currency) pricing.Period {
	priced := pricing.Period{Window: window, Currency: currency, Weighted: slices.ContainsFunc(p.weighted, window.Contains)}
	stints, continues := map[int]int{}, false
	for i, span := range p.Spans {
		if !span.liesIn(window) {
			continue
		}
		stints[i], priced.Zone, continues = len(priced.Stints), span.zone, span.Open && window.Contains(p.at)
		priced.Stints = append(priced.Stints, span.stint(window))
	}
	first := period.DayOf(window.Start, priced.Zone)
	priced.Claims = make([][]int, period.DayOf(window.End, priced.Zone).Sub(first))
	holders := p.holders(first, len(priced.Claims))
	for day := range priced.Claims {
		for _, span := range p.claimants(holders[day], first.Add(day)) {
			if stint, ours := stints[span]; ours {
				priced.Claims[day] = append(priced.Claims[day], stint)
			}
		}
	}
	if priced.Elapsed = len(priced.Claims); continues {
		priced.Elapsed = p.firstDayAhead(priced.Zone).Sub(first)
	}
	priced.Prepaid = p.prepaidIn(priced)
	return priced
}

// Interrupted returns the period that the account was last in, if a span has just begun while that would still be running.
func (p Past) Interrupted() period.Window {
	n := len(p.Spans)
	if n < 2 || !p.Spans[n-1].From.Equal(p.at) {
		return period.Window{}
	}
	last := p.Spans[n-2]
	if window := last.periodAt(later(last.From, last.Until.Add(-time.Nanosecond))); window.Contains(p.at) {
		return window
	}
	return period.Window{}
}

func (p Past) prepaidIn(priced pricing.Period) pricing.Prepaid {
	if p.prepaid == nil || !priced.Window.Start.Before(p.prepaid.End) {
		return pricing.Prepaid{}
	}
	own := p.Spans[0].Cycle
	if p.Spans[0].Plan.Interval != p.prepaid.Plan.Interval {
		own = period.Cycle{Interval: p.prepaid.Plan.Interval, Anchor: period.DayOf(p.prepaid.End, priced.Zone)}
	}
	prepaid, first := pricing.Prepaid{Plan: p.prepaid.Plan}, period.DayOf(priced.Window.Start, priced.Zone)
	for day := range period.Prorate(period.Window{Start: priced.Window.Start, End: p.prepaid.End}, priced.Window, priced.Zone).Days {
		whole := own.At(first.Add(day).Start(priced.Zone), priced.Zone)
		prepaid.Lengths = append(prepaid.Lengths, period.Prorate(whole, whole, priced.Zone).Total)
	}
	return prepaid
}

// Allowance returns the limit of a feature at t, which may be weighted by days.
func (s Schedule) Allowance(feature quota.Feature, t time.Time) decimal.Decimal {
	window := s.Period(t)
	if !s.At(t).billable() || !slices.ContainsFunc(s.Phases, func(p Phase) bool { return p.Weighted && window.Contains(p.From) }) {
		return feature.Limit.Decimal
	}
	return s.Past(Progress{Phase: s.Index(t)}, t).Period(window, "").Allowance(feature, s.UsagePeriod(t))
}

// liesIn reports whether window is one of the span's periods, and it has time or usage there.
func (s Span) liesIn(window period.Window) bool {
	reaches := s.From.Before(window.End) && (s.Open && !s.Until.Before(window.Start) || s.usage.End.After(window.Start) || window.Contains(s.From))
	return reaches && SameWindow(s.Cycle.At(window.Start, s.zone), window)
}

// SameWindow compares two windows, whatever their zones.
func SameWindow(a, b period.Window) bool { return a.Start.Equal(b.Start) && a.End.Equal(b.End) }

func (s Span) stint(window period.Window) pricing.Stint {
	stint := pricing.Stint{Plan: s.Plan, Usage: s.usage.Intersect(window), Changed: s.follows && s.From.After(window.Start), Since: s.Since}
	if stint.Usage.IsEmpty() {
		stint.Usage.Start = later(s.From, window.Start)
		stint.Usage.End = stint.Usage.Start
	}
	for start := window.Start; s.Plan.SplitsUsage() && start.Before(window.End); start = stint.Parts[len(stint.Parts)-1].End {
		stint.Parts = append(stint.Parts, s.usagePeriodAt(start))
	}
	return stint
}

func earlier(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{b, a}, time.Time.Compare) }

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{b, a}, time.Time.Compare) }

// firstDayAhead is today, unless a cancellation has billed that already.
func (p Past) firstDayAhead(zone *time.Location) period.Day {
	today := period.DayOf(p.at, zone)
	if p.cancelled.After(today.Start(zone)) {
		return today.Add(1)
	}
	return today
}

// holders returns the spans that were held on each of a run of dates. Each span
// goes by its own zone, so a change of zone bills no date twice.
func (p Past) holders(first period.Day, days int) [][]int {
	holders := make([][]int, days)
	for i, span := range p.Spans {
		if !span.held() {
			continue
		}
		last := days - 1
		if !span.Open {
			last = min(last, span.lastDay().Sub(first))
		}
		for day := max(period.DayOf(span.From, span.zone).Sub(first), 0); day <= last; day++ {
			holders[day] = append(holders[day], i)
		}
	}
	return holders
}

func (s Span) lastDay() period.Day { return period.DayOf(s.Until.Add(-time.Nanosecond), s.zone) }

// claimants returns those of a day's holders that may be billed for it: the last
// one, and any that was held only within the day. They all lie in one period.
func (p Past) claimants(holders []int, day period.Day) []int {
	if len(holders) < 2 {
		return holders
	}
	last := holders[len(holders)-1]
	claimants := slices.DeleteFunc(holders, func(i int) bool {
		span := p.Spans[i]
		return i != last && (span.lastDay() != day || period.DayOf(span.termsSince, span.zone) != day)
	})
	dearest := p.Spans[claimants[0]]
	for _, i := range claimants[1:] {
		if !dearest.dearerThan(p.Spans[i], day) {
			dearest = p.Spans[i]
		}
	}
	return slices.DeleteFunc(claimants, func(i int) bool { return !p.Spans[i].liesIn(dearest.periodOf(day)) })
}

func (s Span) periodOf(day period.Day) period.Window { return s.Cycle.At(day.Start(s.zone), s.zone) }

// dearerThan compares the price of a day, by multiplying across.
func (s Span) dearerThan(other Span, day period.Day) bool {
	over := func(a, b Span) decimal.Decimal {
		whole := b.periodOf(day)
		return pricing.Standing(a.Plan).Mul(decimal.NewFromInt(int64(period.Prorate(whole, whole, b.zone).Total)))
	}
	return over(s, other).GreaterThan(over(other, s))
}
