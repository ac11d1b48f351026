package pricing

import (
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// Source adds up an account's billable events. The windows that it is given are
// in order, and neither overlap nor are empty.
type Source interface {
	// Totals returns one for each window.
	Totals(meter string, windows []period.Window) ([]Total, error)
	// Reading returns the max or the latest over all of the windows, or the unique count of one.
	Reading(meter string, windows []period.Window, how quota.Aggregation) (decimal.Decimal, error)
	// Events yields those of a window, by time and then ID.
	Events(meter string, window period.Window) iter.Seq2[Event, error]
}

// Event is what prices can ask of one.
type Event struct {
	rating.Event
	Subject string
}

// Total is the sum and the number of some events.
type Total struct {
	Sum   decimal.Decimal
	Count int64
}

// measure finds the slice's meters, and reads their usage. It reports whether there was any to read.
func (s *slice) measure(source Source) (metered bool, _ error) {
	s.meters = s.pricedMeters()
	for _, m := range s.meters {
		survey := survey{meter: m, source: source}
		for i, stint := range s.Stints {
			if !stint.Usage.IsEmpty() && !GoesToDesk(stint.Plan, m.name) {
				survey.stints, survey.windows, metered = append(survey.stints, i), append(survey.windows, stint.Usage), true
			}
		}
		if err := survey.measure(); err != nil {
			return false, err
		}
	}
	return metered, nil
}

// MeasureAlone reads the usage of one plan as if nothing had come before it, which
// is how an invoice.Term takes it.
func MeasureAlone(plan quota.Plan, window period.Window, source Source) (map[string]rating.Usage, error) {
	s, usage := Period{Stints: []Stint{{Plan: plan, Usage: window}}}.slices()[0], map[string]rating.Usage{}
	if metered, err := s.measure(source); !metered {
		return usage, err
	}
	for _, m := range s.meters {
		t := m.of[0].tallies[""]
		if t.outOfRange != nil {
			return nil, fault.Invalid(m.name, "is out of range")
		}
		if usage[m.name] = t.total; !t.aggregation.Additive() {
			usage[m.name] = rating.Usage{Quantity: t.reading}
		}
	}
	return usage, nil
}

// GoesToDesk reports whether a plan leaves a meter's usage to the overage desk, and so off its invoices.
func GoesToDesk(plan quota.Plan, meter string) bool {
	feature, _ := plan.Feature(meter)
	return feature.Kind == quota.SoftLimit && feature.Price == nil
}

// survey measures one meter over the stints whose events count.
type survey struct {
	*meter
	source  Source
	stints  []int
	windows []period.Window
}

// measure reads single events only where the source cannot add them up.
func (s survey) measure() (err error) {
	if s.hasMatches() {
		for _, t := range s.tariffs {
			if t.aggregation.Additive() {
				t.shared, t.tallies[""].price = t.whole.Included, t.whole.For("").Price
			}
		}
		return s.feed(0, len(s.stints), s.tariffs...)
	}
	windows, adds := joined(s.windows), false
	for _, t := range s.tariffs {
		alike := s.tariffs[slices.IndexFunc(s.tariffs, func(other *tariff) bool { return other.aggregation == t.aggregation })]
		switch to := t.tallies[""]; {
		case err != nil || len(windows) == 0:
			return err
		case t.aggregation.Additive():
			adds = true
		case alike != t:
			to.reading = alike.tallies[""].reading
		case t.aggregation == quota.UniqueCount && len(windows) > 1:
			err = s.feed(0, len(s.stints), t) // No sum of counts says how many subjects differ.
		default:
			to.reading, err = s.source.Reading(s.name, windows, t.aggregation)
		}
	}
	if err != nil || !adds {
		return err
	}
	return s.addRuns()
}

// feed gives the events of some of the stints to some tariffs, in one pass.
func (s survey) feed(from, until int, tariffs ...*tariff) error {
	for n := from; n < until; n++ {
		for event, err := range s.source.Events(s.name, s.windows[n]) {
			if err != nil {
				return err
			}
			for _, t := range tariffs {
				t.add(s.stints[n], event, s.of[s.stints[n]] == t)
			}
		}
	}
	return nil
}

func (s survey) addRuns() error {
	totals, err := s.source.Totals(s.name, s.windows)
	var before Total
	for n := 0; n < len(totals) && err == nil; n++ {
		if t := s.of[s.stints[n]]; t != nil && t.aggregation.Additive() {
			// The total is that of all plans, but the sums of a price per event are its own.
			to := t.tallies[""]
			to.total = rating.Usage{Sums: to.total.Sums}
			if to.total = to.plus(before); t.whole.PerEvent() {
				to.runTo(s.stints[n], to.total)
				err = s.feed(n, n+1, t)
			} else {
				to.runTo(s.stints[n], to.plus(totals[n]))
			}
		}
		before = Total{Sum: before.Sum.Add(totals[n].Sum), Count: before.Count + totals[n].Count}
	}
	return err
}

// joined makes one window of those that touch.
func joined(windows []period.Window) (fewer []period.Window) {
	for _, window := range windows {
		if last := len(fewer) - 1; last >= 0 && fewer[last].End.Equal(window.Start) {
			fewer[last].End = window.End
		} else {
			fewer = append(fewer, window)
		}
	}
	return fewer
}
