package pricing

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// tally is the usage of one match of a tariff.
type tally struct {
	*tariff
	price rating.Price
	// reading is that of an aggregation that does not add up, and subjects are those that it counts.
	reading  decimal.Decimal
	subjects map[string]bool
	// total is the period's sum or count so far, and runs are the parts of it in the tariff's own stints.
	total rating.Usage
	runs  []run
	// free are the shared units that it got, which total and runs leave out.
	free decimal.Decimal
	// outOfRange says that a sum has left the range of amounts.
	outOfRange error
}

// run is the period's total when a stint began, and when it ended.
type run struct {
	stint         int
	before, after rating.Usage
}

// plus returns the total with more events.
func (t *tally) plus(more Total) rating.Usage {
	if t.aggregation == quota.Count {
		more.Sum = decimal.NewFromInt(more.Count)
	}
	return rating.Usage{Quantity: t.total.Quantity.Add(more.Sum), Events: t.total.Events + more.Count, Sums: t.total.Sums}
}

// runTo moves the total on within one of the tariff's own stints.
func (t *tally) runTo(stint int, total rating.Usage) {
	if len(t.runs) == 0 || t.runs[len(t.runs)-1].stint != stint {
		t.runs = append(t.runs, run{stint: stint, before: t.total})
	}
	t.total, t.runs[len(t.runs)-1].after = total, total
}

const rememberedMatches = 10_000

func (t *tariff) matchOf(properties rating.Properties) *tally {
	if t.known[properties] == nil {
		if len(t.known)%rememberedMatches == 0 {
			t.known = map[rating.Properties]*tally{}
		}
		t.known[properties] = t.tallies[t.whole.For(properties).Where]
	}
	return t.known[properties]
}

// add gives an event of some stint to its match. own says that the stint has the tariff. The events of
// other stints count too, since readings and totals are those of the whole period. The shared
// units go to the earliest events, whatever they match.
func (t *tariff) add(stint int, event Event, own bool) {
	to := t.matchOf(event.Properties)
	if !t.aggregation.Additive() {
		to.read(event)
		return
	}
	if t.aggregation == quota.Count && !event.Quantity.IsZero() {
		event.Quantity = decimal.NewFromInt(1)
	}
	free := decimal.Min(event.Quantity, t.shared)
	if t.shared = t.shared.Sub(free); own {
		to.free = to.free.Add(free)
	}
	switch total := to.plus(Total{Sum: event.Quantity.Sub(free), Count: 1}); {
	case event.Quantity.Equal(free):
	case own:
		total.Sums = to.sumsWith(event, free)
		to.runTo(stint, total)
	default:
		to.total = total
	}
}

func (t *tally) read(event Event) {
	switch {
	case t.aggregation == quota.Latest:
		t.reading = event.Quantity
	case t.aggregation == quota.Max:
		t.reading = decimal.Max(t.reading, event.Quantity)
	case event.Subject != "" && !event.Quantity.IsZero():
		if t.subjects == nil {
			t.subjects = map[string]bool{}
		}
		t.subjects[event.Subject] = true
		t.reading = decimal.NewFromInt(int64(len(t.subjects)))
	}
}

// sumsWith returns what a price per event has charged after one more, of which some units are free.
func (t *tally) sumsWith(event Event, free decimal.Decimal) rating.EventSums {
	price := t.price
	if !price.PerEvent() {
		return rating.EventSums{}
	}
	if free.IsPositive() {
		// The price knows what an event costs that is partly included.
		price.Included = t.total.Quantity.Add(free)
	}
	after, err := price.Add(t.total, event.Event)
	t.outOfRange = cmp.Or(t.outOfRange, err)
	return after.Sums
}
