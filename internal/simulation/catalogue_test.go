package simulation_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

var (
	// priceModels ends with the two that price each event, and so need a meter that adds up.
	priceModels = []string{"flat", "per_unit", "graduated", "volume", "package", "percentage", "cost_plus"}
	// Most periods are short, so that a run sees many of them end.
	intervals = []string{"weekly", "weekly", "weekly", "weekly", "weekly", "monthly", "monthly", "monthly", "monthly", "monthly", "quarterly", "quarterly", "yearly", "yearly"}
)

// defineCatalogue makes up a seed's own plans. The last has the first one's terms.
func (w *world) defineCatalogue(p *process) {
	usageIntervals := map[string]string{"quarterly": pick(w, "", "monthly", "monthly"), "yearly": pick(w, "monthly", "quarterly")}
	for i, interval := range intervals {
		made := &terms{interval: interval, usageInterval: usageIntervals[interval], fee: w.cents(60), inAdvance: i%2 == 0, prices: map[meter]*price{}}
		if i%3 == 1 {
			made.commitment = w.cents(150)
		}
		for j, m := range meters {
			if j == 0 || !w.oneIn(3) {
				made.prices[m] = w.makePrice(m, i+3*j)
			}
		}
		for _, name := range itemNames {
			if !w.oneIn(3) {
				made.items = append(made.items, w.makeItem(name))
			}
		}
		w.catalogue = append(w.catalogue, &plan{name: fmt.Sprint("plan-", i, "-", interval), trialDays: pick(w, 0, 1, 3, 10), terms: made})
	}
	w.catalogue = append(w.catalogue, &plan{name: "twin", trialDays: w.catalogue[0].trialDays, terms: w.catalogue[0].terms})
	for _, offer := range w.catalogue {
		w.notePlan(offer)
		_, err := p.Plans.Define(w.ctx, offer.forTariffa())
		w.must(err)
	}
}

// otherUsageInterval returns the same only for an interval that cannot be divided.
func (w *world) otherUsageInterval(t *terms) string {
	others := those([]string{"", "monthly", "quarterly"}, func(part string) bool {
		return part != t.usageInterval && monthsIn[part] < monthsIn[t.interval]
	})
	if len(others) == 0 {
		return t.usageInterval
	}
	return pick(w, others...)
}

// makePrivate changes a plan's fee and one of its prices.
func (w *world) makePrivate(from *plan) *plan {
	made, m := *from.terms, pick(w, meters...)
	made.fee, made.prices = w.cents(60), maps.Clone(made.prices)
	made.prices[m] = w.makePrice(m, w.random.IntN(100))
	return &plan{name: w.key("private"), private: true, terms: &made, anchor: from.anchor}
}

// makeAgreement replaces some of a fee, a commitment, a price and an item, or is nil.
func (w *world) makeAgreement() *agreement {
	if w.oneIn(5) {
		return nil
	}
	m := pick(w, meters...)
	made := &agreement{fee: pick(w, nil, new(w.cents(60))), commitment: pick(w, nil, nil, &num{}, new(w.cents(150)))}
	if made.prices = map[meter]*price{m: w.makePrice(m, w.random.IntN(100))}; w.oneIn(2) {
		made.items = []holding{w.makeItem(pick(w, itemNames...))}
	}
	return made
}

func (w *world) makeItem(name string) holding {
	made := holding{name: name, price: w.makePlainPrice("item", w.random.IntN(100)), inAdvance: !w.oneIn(3), least: w.random.IntN(3), most: 6 + w.random.IntN(10)}
	if made.quantity = made.least + w.random.IntN(3); name == "pack" {
		made.raises = w.random.IntN(10)
	}
	return made
}

// makePrice now and then has matches, which include nothing themselves.
func (w *world) makePrice(m meter, turn int) *price {
	p := w.makePlainPrice(m, turn)
	if !w.oneIn(4) {
		return p
	}
	if p.matches = map[string]*price{}; !m.addsUp() {
		p.included = 0
	}
	for range 2 {
		match := w.makePlainPrice(m, w.random.IntN(100))
		match.included, p.matches[pick(w, wheres[1:]...)] = 0, match
	}
	return p
}

func (w *world) makePlainPrice(m meter, turn int) *price {
	models, usual := priceModels, map[meter]int{"sum": 200, "count": 8, "max": 40, "latest": 30, "unique_count": 5, "item": 12}[m]
	if m == "item" {
		models = models[:len(models)-1]
	} else if !m.addsUp() {
		models = models[:len(models)-2]
	}
	// The usual usage of a period costs up to 40.
	unit := func() num { return ratio(1+w.random.IntN(400_000/usual), 10_000) }
	p := &price{model: models[turn%len(models)], included: pick(w, 0, w.random.IntN(usual/2+1))}
	switch p.model {
	case "flat":
		p.fee = w.cents(10)
	case "per_unit":
		p.unit = unit()
	case "package":
		p.size, p.fee = 1+w.random.IntN(usual/2), w.cents(10)
	case "graduated", "volume":
		for _, upTo := range []int{usual / 3, usual, 0} {
			p.tiers = append(p.tiers, tier{upTo, unit(), pick(w, num{}, w.cents(5))})
		}
	case "percentage":
		p.percent, p.fee, p.perEvent = w.cents(20), pick(w, num{}, w.cents(1)), pick(w, bounds{}, bounds{ratio(1, 2), whole(3)})
	case "cost_plus":
		p.markup, p.fallback = whole(1).plus(w.cents(2)), w.cents(2)
	}
	p.least, p.most = pick(w, num{}, num{}, w.cents(8)), pick(w, num{}, whole(8).plus(w.cents(15)))
	// The manual does not say what a rounded percentage makes of the events under an earlier plan.
	if rule := pick(w, "", "", "", "", "down", "up", "half_up", "half_even"); p.model != "percentage" {
		p.rounding = rule
	}
	return p
}

// cents returns an amount above zero.
func (w *world) cents(most int) num { return ratio(1+w.random.IntN(100*most), 100) }

func exact(d decimal.Decimal) num      { return num{d.Rat()} }
func (a num) decimal() decimal.Decimal { return amount(a.String()) }

func (a num) unlessZero() decimal.NullDecimal {
	return decimal.NullDecimal{Decimal: a.decimal(), Valid: !a.isZero()}
}

func (p *plan) forTariffa() quota.Plan {
	made := quota.Plan{
		Name: p.name, TrialDays: p.trialDays, Interval: period.Interval(p.interval),
		BaseFee: p.fee.decimal(), Minimum: p.commitment.decimal(), InAdvance: p.inAdvance, UsageInterval: period.Interval(p.usageInterval),
		Features: featuresFor(p.prices), Items: itemsFor(p.items), Credits: creditsFor(p.terms),
	}
	if p.prices["sum"] == nil {
		made.Items = nil // They would raise a limit that is not there.
	}
	return made
}

func (a *agreement) forTariffa() quota.Terms {
	if a == nil {
		return quota.Terms{}
	}
	agreed := func(amount *num) decimal.NullDecimal {
		return decimal.NullDecimal{Decimal: cmp.Or(amount, &num{}).decimal(), Valid: amount != nil}
	}
	return quota.Terms{BaseFee: agreed(a.fee), Minimum: agreed(a.commitment), Features: featuresFor(a.prices), Items: itemsFor(a.items)}
}

func featuresFor(prices map[meter]*price) (features []quota.Feature) {
	for _, m := range meters {
		if rate := prices[m]; rate != nil {
			feature := quota.Priced(string(m), int64(rate.included), rate.forTariffa())
			feature.Aggregation = quota.Aggregation(m)
			features = append(features, feature)
		}
	}
	return features
}

func itemsFor(held []holding) (items []quota.Item) {
	for _, h := range held {
		made := quota.Item{
			Name: h.name, Price: h.price.forTariffa(), InAdvance: h.inAdvance,
			Quantity: whole(h.quantity).decimal(), Min: whole(h.least).decimal(), Max: whole(h.most).unlessZero(),
		}
		if made.Price.Included = whole(h.price.included).decimal(); h.raises > 0 {
			made.Raises = quantitiesFor(map[string]int{"sum": h.raises})
		}
		items = append(items, made)
	}
	return items
}

func quantitiesFor(numbers map[string]int) quota.Quantities {
	quantities := quota.Quantities{}
	for name, n := range numbers {
		quantities[name] = whole(n).decimal()
	}
	return quantities
}

func propertiesFor(words string) rating.Properties {
	values := map[string]string{}
	for i, word := range strings.Fields(words) {
		values[[]string{"model", "direction"}[i]] = word
	}
	return rating.PropertiesOf(values)
}

func (p *price) forTariffa() rating.Price {
	made := rating.Price{
		Model: rating.Model(p.model), Fee: p.fee.decimal(), Unit: p.unit.decimal(), Size: whole(p.size).decimal(),
		Percent: p.percent.decimal(), PerEventMin: p.perEvent.least.unlessZero(), PerEventMax: p.perEvent.most.unlessZero(),
		Markup: p.markup.decimal(), Fallback: p.fallback.decimal(),
		Minimum: p.least.unlessZero(), Maximum: p.most.unlessZero(), Rounding: rating.Rounding(p.rounding),
	}
	if p.rounding != "" {
		made.Places = 2
	}
	if p.model == "percentage" {
		made.Fee, made.FixedPerEvent = decimal.Zero, made.Fee
	}
	for _, t := range p.tiers {
		made.Tiers = append(made.Tiers, rating.Tier{UpTo: whole(t.upTo).unlessZero(), Unit: t.unit.decimal(), Flat: t.flat.decimal()})
	}
	for _, where := range wheres {
		if match := p.matches[where]; match != nil {
			made.Matches = append(made.Matches, rating.Match{Where: propertiesFor(where), Price: match.forTariffa()})
		}
	}
	return made
}

func (p *plan) String() string { return fmt.Sprint(p.name, " v", p.version+1, " ", p.quantities()) }

func (w *world) notePlan(p *plan) {
	encoded, err := json.Marshal(p.forTariffa())
	w.must(err)
	w.note("there is a plan %s", encoded)
}
