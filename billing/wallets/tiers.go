package wallets

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

const quantityPrefix = "wallet.quantity/"

// paidPrefix starts the counter of the paid credit that a meter took in a month
// under a volume price. A rebate or refund never returns more than that, so
// neither can make money or turn a grant into paid credit.
const paidPrefix = "wallet.paid/"

// meterMonth keeps the running sums of one meter in one month in counters of
// the ledger, so that a charge costs the same however long the history is.
type meterMonth struct {
	name  string
	price rating.Price
	// where and whole are set by match: its properties, and the name of the meter's month.
	where rating.Properties
	whole string
}

func newMeterMonth(p *payer, meter string, at time.Time, price rating.Price) meterMonth {
	return meterMonth{name: period.MonthOf(at, p.account.Location()).String() + "/" + meter, price: price}
}

// sumNames are in the order of sumsOf. Only a price per event needs more than the first.
var sumNames = [...]string{"quantity", "events", "plain", "base", "charges", "at_min", "at_max", "fallbacks"}

type sums [len(sumNames)]decimal.Decimal

func sumsOf(u rating.Usage) sums {
	n := decimal.NewFromInt
	return sums{u.Quantity, n(u.Events), n(u.Sums.Plain), u.Sums.Base, u.Sums.Charges, n(u.Sums.AtMin), n(u.Sums.AtMax), n(u.Sums.Fallbacks)}
}

func (s *sums) usage() rating.Usage {
	return rating.Usage{Quantity: s[0], Events: s[1].IntPart(), Sums: rating.EventSums{
		Plain: s[2].IntPart(), Base: s[3], Charges: s[4], AtMin: s[5].IntPart(), AtMax: s[6].IntPart(), Fallbacks: s[7].IntPart(),
	}}
}

func (m meterMonth) sumCounters() []ledger.Counter {
	names := sumNames[:1]
	if m.price.PerEvent() {
		names = sumNames[:]
	}
	counters := make([]ledger.Counter, len(names))
	for i, name := range names {
		counters[i] = ledger.Counter("wallet." + name + "/" + m.name)
	}
	return counters
}

func (m meterMonth) paidCounter() ledger.Counter { return ledger.Counter(paidPrefix + m.name) }

// canRebate reports whether more usage can make the month cheaper.
func (m meterMonth) canRebate() bool { return m.price.Model == rating.ModelVolume }

func (m meterMonth) counters() []ledger.Counter {
	counters := append(m.sumCounters(), m.includedCounters()...)
	if m.canRebate() {
		return append(counters, m.paidCounter())
	}
	return counters
}

func (m meterMonth) countPaid(paid decimal.Decimal) []ledger.Count {
	if !m.canRebate() {
		return nil
	}
	return []ledger.Count{{Counter: m.paidCounter(), Delta: paid}}
}

// linear reports whether each unit costs the same, whatever else the month holds.
func (m meterMonth) linear() bool {
	p := m.price
	return p.Model == rating.ModelPerUnit && p.Included.IsZero() && !p.Minimum.Valid && !p.Maximum.Valid && p.Rounding == ""
}

// rate prices events of one match on top of the month so far, and returns the counts
// that add them to it.
func (m meterMonth) rate(view counterView, events ...rating.Event) (rating.Quote, []ledger.Count, error) {
	counters, price := m.sumCounters(), m.price.Storable()
	price.Included = m.included(view)
	var before sums
	for i, counter := range counters {
		before[i] = view.Counter(counter)
	}
	quote, usage, err := price.RateMore(before.usage(), events...)
	if err == nil && before[0].IsZero() && (len(events) == 0 || usage.Quantity.IsPositive()) {
		// The month's first charge also pays what is due with no usage: a flat fee or a minimum.
		quote, err = price.Rate(usage)
	}
	if err != nil {
		return rating.Quote{}, nil, err
	}
	if quote.Amount.IsNegative() {
		limitRebate(&quote, view.Counter(m.paidCounter()))
	}
	after := sumsOf(usage)
	counts := make([]ledger.Count, len(counters))
	for i, counter := range counters {
		counts[i] = ledger.Count{Counter: counter, Delta: after[i].Sub(before[i])}
	}
	return m.label(quote), append(counts, m.countIncluded(view, decimal.Min(usage.Quantity, price.Included))...), nil
}

func limitRebate(quote *rating.Quote, paid decimal.Decimal) {
	if excess := quote.Amount.Neg().Sub(paid); excess.IsPositive() {
		quote.Lines = append(quote.Lines, rating.Line{Description: "rebate cut to the paid credit spent", Quantity: one, Rate: excess, Amount: excess})
		quote.Amount = paid.Neg()
	}
}

// explain fits a quote into a note. Of very many tiers it keeps the last.
func explain(quote rating.Quote) string {
	text := quote.String()
	if len(text) <= check.MaxText {
		return text
	}
	const gap = "...\n"
	_, tail, _ := strings.Cut(text[len(text)-check.MaxText+len(gap):], "\n")
	return gap + tail
}

// includedPrefix starts the counters of the included units that went to one match, and
// to all of them. The default has none: it gets what they have left.
const includedPrefix = "wallet.included/"

// match returns the part of the month that an event belongs to. The default keeps the
// meter's own counters, so its tiers go on when a price gains or loses matches.
func (m meterMonth) match(event rating.Properties) meterMonth {
	if len(m.price.Matches) == 0 {
		return m
	}
	found := m.price.For(event)
	found.Price.Included = m.price.Included
	part := meterMonth{name: m.name, price: found.Price, where: found.Where, whole: m.name}
	if found.Where != "" {
		// Properties can be longer than a counter's name.
		part.name = fmt.Sprintf("%.16x/%s", sha256.Sum256([]byte(found.Where)), m.name)
	}
	return part
}

func (m meterMonth) sharesIncluded() bool { return m.whole != "" && m.price.Included.IsPositive() }

func (m meterMonth) includedCounters() []ledger.Counter {
	if !m.sharesIncluded() {
		return nil
	}
	return []ledger.Counter{ledger.Counter(includedPrefix + m.name), ledger.Counter(includedPrefix + m.whole), ledger.Counter(quantityPrefix + m.whole)}
}

// included returns the included units that the match has had, and those that nobody has.
func (m meterMonth) included(view counterView) decimal.Decimal {
	if !m.sharesIncluded() {
		return m.price.Included
	}
	counters := m.includedCounters()
	own, all, ofDefault := view.Counter(counters[0]), view.Counter(counters[1]), view.Counter(counters[2])
	if m.where == "" {
		own, ofDefault = decimal.Zero, decimal.Zero
	}
	return own.Add(decimal.Max(m.price.Included.Sub(all).Sub(ofDefault), decimal.Zero))
}

// countIncluded returns the counts by which the match has had some included units in all.
func (m meterMonth) countIncluded(view counterView, had decimal.Decimal) []ledger.Count {
	if !m.sharesIncluded() || m.where == "" {
		return nil
	}
	counters := m.includedCounters()
	more := had.Sub(view.Counter(counters[0]))
	return []ledger.Count{{Counter: counters[0], Delta: more}, {Counter: counters[1], Delta: more}}
}

func (m meterMonth) label(quote rating.Quote) rating.Quote {
	if m.where != "" {
		for i := range quote.Lines {
			quote.Lines[i].Description += " (" + m.where.String() + ")"
		}
	}
	return quote
}
