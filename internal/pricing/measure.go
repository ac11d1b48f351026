package pricing

import (
	"iter"
	"strings"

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
	// Reading returns the max, latest or unique count over all of the windows.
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

func (t Total) with(quantity decimal.Decimal) Total {
	return Total{Sum: t.Sum.Add(quantity), Count: t.Count + 1}
}

func (t Total) by(aggregation quota.Aggregation) decimal.Decimal {
	if aggregation == quota.Count {
		return decimal.NewFromInt(t.Count)
	}
	return t.Sum
}

// Usage is all that Cost needs to know of a period's events, by charge.
type Usage map[Key]measured

type measured struct {
	// readings are those of the aggregations that do not add up.
	readings map[quota.Aggregation]decimal.Decimal
	// sorted takes their place, by stint, where each plan sorts the events into its own matches.
	sorted map[int]map[quota.Aggregation]decimal.Decimal
	// runs are those of the stints that price a sum or a count.
	runs map[int]run
	// tooLarge says that a sum has left the range of amounts.
	tooLarge bool
	// free are the included units that a match got, which its runs leave out.
	free decimal.Decimal
}

func newMeasured() measured {
	return measured{readings: map[quota.Aggregation]decimal.Decimal{}, sorted: map[int]map[quota.Aggregation]decimal.Decimal{}, runs: map[int]run{}}
}

func (m measured) reading(stint int, how quota.Aggregation) decimal.Decimal {
	if own, sorted := m.sorted[stint]; sorted {
		return own[how]
	}
	return m.readings[how]
}

// run is the period's total when a stint began, and when it ended.
type run struct{ before, after rating.Usage }

// Measure reads the usage of each meter that a period prices.
func Measure(p Period, source Source) (Usage, error) {
	usage := Usage{}
	for _, s := range p.slices() {
		for _, meters := range s.pricedMeters() {
			if err := s.measure(meters, source, usage); err != nil {
				return nil, err
			}
		}
	}
	return usage, nil
}

// measure adds the usage of one feature, which has several meters if it has matches.
func (s slice) measure(meters []*meter, source Source, usage Usage) (err error) {
	survey := survey{meter: meters[0], source: source}
	for i, stint := range s.Stints {
		if !stint.Usage.IsEmpty() && !GoesToDesk(stint.Plan, survey.name) {
			survey.stints, survey.windows = append(survey.stints, i), append(survey.windows, stint.Usage)
		}
	}
	switch {
	case len(survey.windows) == 0:
	case survey.prices != nil:
		err = survey.measureMatches(meters, usage)
	default:
		usage[survey.key], err = survey.measure()
	}
	return err
}

// MeasureAlone reads the usage of one plan as if nothing had come before it, which
// is how an invoice.Term takes it.
func MeasureAlone(plan quota.Plan, window period.Window, source Source) (map[string]rating.Usage, error) {
	found, err := Measure(Period{Stints: []Stint{{Plan: plan, Usage: window}}}, source)
	usage := map[string]rating.Usage{}
	for key, meter := range found {
		name := strings.TrimPrefix(string(key), meterPrefix)
		if meter.tooLarge {
			return nil, fault.Invalid(name, "is out of range")
		}
		usage[name] = meter.runs[0].after
		for _, reading := range meter.readings {
			usage[name] = rating.Usage{Quantity: reading}
		}
	}
	return usage, err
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

func (s survey) measure() (_ measured, err error) {
	found, adds := newMeasured(), false
	for _, t := range s.tariffs {
		adds = adds || t.aggregation.Additive()
		if _, known := found.readings[t.aggregation]; known || t.aggregation.Additive() {
			continue
		}
		if found.readings[t.aggregation], err = s.source.Reading(s.name, s.windows, t.aggregation); err != nil {
			return measured{}, err
		}
	}
	if adds {
		err = s.addRuns(&found)
	}
	return found, err
}

func (s survey) addRuns(found *measured) error {
	totals, err := s.source.Totals(s.name, s.windows)
	if err != nil {
		return err
	}
	var total Total
	// A price per event keeps what it has charged in sums of its own.
	sums := map[*tariff]rating.EventSums{}
	for n, stint := range s.stints {
		before := total
		total = Total{Sum: total.Sum.Add(totals[n].Sum), Count: total.Count + totals[n].Count}
		t := s.of[stint]
		if t == nil || !t.aggregation.Additive() {
			continue
		}
		r := run{
			before: rating.Usage{Quantity: before.by(t.aggregation), Events: before.Count, Sums: sums[t]},
			after:  rating.Usage{Quantity: total.by(t.aggregation), Events: total.Count},
		}
		if t.price.PerEvent() {
			var fits bool
			if r.after, fits, err = s.addEvents(t, r.before, s.windows[n]); err != nil || !fits {
				found.tooLarge = true
				return err
			}
		}
		found.runs[stint], sums[t] = r, r.after.Sums
	}
	return nil
}

func (s survey) addEvents(t *tariff, usage rating.Usage, window period.Window) (_ rating.Usage, fits bool, _ error) {
	for event, err := range s.source.Events(s.name, window) {
		if err != nil {
			return rating.Usage{}, false, err
		}
		if t.aggregation == quota.Count && !event.Quantity.IsZero() {
			event.Quantity = decimal.NewFromInt(1)
		}
		var outOfRange error
		if usage, outOfRange = t.price.Add(usage, event.Event); outOfRange != nil {
			return rating.Usage{}, false, nil
		}
	}
	return usage, true, nil
}
