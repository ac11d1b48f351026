package pricing

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// meter is a feature that some plan of a slice prices, or one match of its price.
type meter struct {
	key         Key
	name, title string
	where       rating.Properties
	// tariffs are its different prices, in the order in which they first apply.
	tariffs []*tariff
	// of holds the tariff of each stint that has one.
	of map[int]*tariff
	// prices is set if any of the feature's prices has matches. It holds them whole, by stint.
	prices map[int]rating.Price
}

// tariff is one price of a meter. Plans that price it alike share one, so a
// change between them moves nothing, not even a rounding.
type tariff struct {
	price       rating.Price
	written     []byte
	aggregation quota.Aggregation
	stints      []int
}

// pricedMeters returns those of each feature, in the order in which the plans list the features.
func (s slice) pricedMeters() (meters [][]*meter) {
	var names []string
	features := map[string]map[int]quota.Feature{}
	for i, stint := range s.Stints {
		for _, feature := range stint.Plan.AllFeatures() {
			if feature.Off || feature.Price == nil {
				continue
			}
			if features[feature.Name] == nil {
				names, features[feature.Name] = append(names, feature.Name), map[int]quota.Feature{}
			}
			feature.Limit.Decimal = s.allowance(feature)
			features[feature.Name][i] = feature
		}
	}
	for _, name := range names {
		meters = append(meters, s.metersOf(name, features[name]))
	}
	return meters
}

// metersOf returns the default of a feature that some stints price, and then its matches.
func (s slice) metersOf(name string, features map[int]quota.Feature) (meters []*meter) {
	var prices map[int]rating.Price
	if slices.ContainsFunc(slices.Collect(maps.Values(features)), quota.Feature.PricesByProperty) {
		prices = map[int]rating.Price{}
	}
	byMatch := map[rating.Properties]*meter{}
	for _, stint := range slices.Sorted(maps.Keys(features)) {
		feature := features[stint]
		price, _ := invoice.PriceOf(feature)
		written, _ := json.Marshal(price) // It was read from JSON.
		matches := matchesOf(price)
		if prices != nil {
			prices[stint] = price
			if feature.Aggregation.Additive() {
				matches[0] = price.For("") // The sorter gives out the included units.
			}
		}
		for _, match := range matches {
			m := byMatch[match.Where]
			if m == nil {
				m = &meter{key: meterKey(s.prefix, name, match.Where), name: name, where: match.Where, of: map[int]*tariff{}, prices: prices}
				meters, byMatch[match.Where] = append(meters, m), m
			}
			m.title = cmp.Or(feature.Title, name)
			m.use(stint, match.Price, written, cmp.Or(feature.Aggregation, quota.Sum))
		}
	}
	return meters
}

// meterKey puts what it adds before the name, which can hold any character.
func meterKey(prefix, name string, where rating.Properties) Key {
	key := Key(prefix) + MeterKey(name)
	if where != "" {
		return "match/" + Key(where) + "/" + key
	}
	return key
}

// matchesOf returns a price's default, and then its matches.
func matchesOf(price rating.Price) []rating.Match {
	if len(price.Matches) == 0 {
		return []rating.Match{{Price: price}}
	}
	return append([]rating.Match{price.For("")}, price.Matches...)
}

// use gives a stint the tariff with some terms. written is the whole price, of which it may be one match.
func (m *meter) use(stint int, price rating.Price, written []byte, aggregation quota.Aggregation) {
	i := slices.IndexFunc(m.tariffs, func(t *tariff) bool { return t.aggregation == aggregation && bytes.Equal(t.written, written) })
	if i < 0 {
		i, m.tariffs = len(m.tariffs), append(m.tariffs, &tariff{price: price, aggregation: aggregation, written: written})
	}
	m.of[stint], m.tariffs[i].stints = m.tariffs[i], append(m.tariffs[i].stints, stint)
}

// bound rounds a minimum or maximum as the price would round an amount that it
// had moved there.
func (t *tariff) bound(amount decimal.NullDecimal) decimal.Decimal {
	if t.price.Model == rating.ModelCostPlus && !t.price.RoundTotal {
		return amount.Decimal
	}
	return t.price.Rounding.Round(amount.Decimal, t.price.Places)
}
