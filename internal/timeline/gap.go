package timeline

import (
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Gap is a time in which a plan prices a meter that no subscription will invoice.
type Gap struct {
	Account, Meter, Plan string
	period.Window
}

// Gaps returns those within a window, in order of time.
func (s Schedule) Gaps(history quota.History, window period.Window) (gaps []Gap) {
	changes := slices.Clone(history)
	for _, phase := range s.Phases {
		// A cancelled subscription still covers the instant of cancelling.
		changes = append(changes, quota.Assignment{From: phase.From}, quota.Assignment{From: phase.From.Add(time.Microsecond)})
	}
	cuts := append(ChangesIn(changes, window), window.End)
	for i, start := range cuts[:len(cuts)-1] {
		if covering := s.usageIndex(start); covering >= 0 && !s.Phases[covering].Plan.IsZero() {
			continue
		}
		planOf := pricedAt(history, start)
		for _, meter := range slices.Sorted(maps.Keys(planOf)) {
			gaps = append(gaps, Gap{s.Account, meter, planOf[meter], period.Window{Start: start, End: cuts[i+1]}})
		}
	}
	return gaps
}

// pricedAt names the plan that prices each meter at t. With no plan in force, as
// after a cancellation, that is the last of the history to price it.
func pricedAt(history quota.History, t time.Time) map[string]string {
	if plan := history.At(t); !plan.IsZero() {
		history = quota.History{{Plan: plan}}
	}
	planOf := map[string]string{}
	for _, assignment := range history {
		for _, feature := range assignment.Plan.AllFeatures() {
			if feature.Price != nil && !feature.Off {
				planOf[feature.Name] = assignment.Plan.Name
			}
		}
	}
	return planOf
}
