package pricing

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// slice is a time over which meters add up: the whole period or, for the plans that
// bill usage more often than their fee, one part of it. It is priced like a period
// of its own, in which the other plans have no features.
type slice struct {
	// Until Cost has given out its days, it has owners only if it is Weighted, and by the fees alone.
	costing
	// first is the day of the whole period on which it begins.
	first int
	// prefix sets the keys of a part apart from those of the whole.
	prefix string
	meters []*meter
}

// slices returns the whole period, and then the parts that have begun.
func (p Period) slices() []*slice {
	all := []*slice{p.sliceOf(p.Window, "")}
	for _, stint := range p.Stints {
		for _, part := range stint.Parts {
			prefix := period.DayOf(part.Start, p.Zone).String() + "/" + string(stint.Plan.UsageInterval) + "/"
			if slices.ContainsFunc(all, func(s *slice) bool { return s.prefix == prefix }) {
				continue
			}
			s := p.sliceOf(part, prefix)
			if s.Elapsed > 0 || slices.ContainsFunc(s.Stints, func(other Stint) bool { return !other.Usage.IsEmpty() }) {
				all = append(all, s)
			}
		}
	}
	slices.SortStableFunc(all[1:], func(a, b *slice) int { return a.first - b.first })
	return all
}

// countsOver reports whether a stint counts its usage over a window, which is the period or a part of it.
func (p Period) countsOver(stint Stint, window period.Window) bool {
	isWindow := func(part period.Window) bool { return part.Start.Equal(window.Start) && part.End.Equal(window.End) }
	return len(stint.Parts) == 0 && isWindow(p.Window) || slices.ContainsFunc(stint.Parts, isWindow)
}

func (p Period) sliceOf(window period.Window, prefix string) *slice {
	s := &slice{costing: costing{Period: p}, prefix: prefix}
	if s.Stints = slices.Clone(p.Stints); prefix != "" {
		s.Window, s.first = window, p.dayOf(window.Start)
		s.Claims = p.Claims[s.first:p.dayOf(window.End)]
		s.Elapsed = min(max(p.Elapsed-s.first, 0), len(s.Claims))
	}
	for i, stint := range s.Stints {
		if !p.countsOver(stint, window) {
			stint = Stint{}
		}
		if prefix != "" {
			start := slices.MaxFunc([]time.Time{stint.Usage.Start, window.Start}, time.Time.Compare)
			if stint.Usage = stint.Usage.Intersect(window); stint.Usage.IsEmpty() {
				stint.Usage = period.Window{Start: start, End: start}
			}
		}
		s.Stints[i] = stint
	}
	if p.Weighted {
		s.owners = p.owners(nil)[s.first : s.first+len(s.Claims)]
	}
	return s
}

func (p Period) dayOf(t time.Time) int {
	return period.DayOf(t, p.Zone).Sub(period.DayOf(p.Window.Start, p.Zone))
}

// allowance returns a feature's limit in the slice. If that is Weighted, it is the
// sum of the plans' limits by their days, rounded up in the customer's favour.
func (s *slice) allowance(feature quota.Feature) decimal.Decimal {
	own := feature.Limit.Decimal
	if !s.Weighted || !feature.Aggregation.Additive() {
		return own
	}
	days := map[int]int{}
	for day, owner := range s.owners {
		if owner == nobody && s.Prepaid.has(s.first+day) {
			owner = 0 // What was taken over was paid for from the period's start.
		}
		// The days of a plan with another usage interval have an allowance of their own.
		if owner != nobody && !s.Stints[owner].Plan.IsZero() {
			days[owner]++
		}
	}
	sum, places := decimal.Zero, int32(0)
	for owner, held := range days {
		limit := own
		if other, _ := s.Stints[owner].Plan.Feature(feature.Name); other.Limit.Valid {
			limit = other.Limit.Decimal
		}
		if sum = sum.Add(times(limit, held)); !limit.IsInteger() {
			places = rating.MaxDecimals
		}
	}
	whole, rest := sum.QuoRem(decimal.NewFromInt(int64(s.length())), places)
	if rest.IsPositive() {
		return whole.Add(decimal.New(1, -places))
	}
	return whole
}

// Allowance returns the limit of a feature in one of the period's usage windows.
func (p Period) Allowance(feature quota.Feature, window period.Window) decimal.Decimal {
	return p.sliceOf(window, "limit/").allowance(feature)
}
