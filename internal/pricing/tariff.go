package pricing

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// meter is a feature that some plan of a slice prices. Each of its matches has a charge.
type meter struct {
	name string
	// matches are the default and then those of all its prices, and titles what the last plan calls each.
	matches []rating.Properties
	titles  map[rating.Properties]string
	// tariffs are its different prices, in the order in which they first apply.
	tariffs []*tariff
	// of holds the tariff of each stint that has one.
	of map[int]*tariff
}

func (m *meter) hasMatches() bool { return len(m.matches) > 1 }

// tariff is one price of a meter. Plans that price it alike share one, so a
// change between them moves nothing, not even a rounding.
type tariff struct {
	whole       rating.Price
	written     []byte
	aggregation quota.Aggregation
	stints      []int
	// tallies has one for each match. known remembers which of them some properties
	// go to: events repeat few, and a price may have many.
	tallies, known map[rating.Properties]*tally
	// shared is what is left of the included units, where matches share them.
	shared decimal.Decimal
}

// pricedMeters returns them in the order in which the plans list the features.
func (s *slice) pricedMeters() (meters []*meter) {
	byName := map[string]*meter{}
	for i, stint := range s.Stints {
		for _, feature := range stint.Plan.AllFeatures() {
			if feature.Off || feature.Price == nil {
				continue
			}
			if byName[feature.Name] == nil {
				byName[feature.Name] = &meter{name: feature.Name, titles: map[rating.Properties]string{}, of: map[int]*tariff{}}
				meters = append(meters, byName[feature.Name])
			}
			feature.Limit.Decimal = s.allowance(feature)
			byName[feature.Name].use(i, feature)
		}
	}
	return meters
}

// use gives a stint the tariff with a feature's terms.
func (m *meter) use(stint int, feature quota.Feature) {
	price, _ := invoice.PriceOf(feature)
	written, _ := json.Marshal(price) // It was read from JSON.
	t := &tariff{whole: price, written: written, aggregation: cmp.Or(feature.Aggregation, quota.Sum), tallies: map[rating.Properties]*tally{}}
	if i := slices.IndexFunc(m.tariffs, t.equal); i >= 0 {
		t = m.tariffs[i]
	} else {
		m.tariffs = append(m.tariffs, t)
	}
	m.of[stint], t.stints = t, append(t.stints, stint)
	for _, match := range matchesOf(price) {
		if m.titles[match.Where] == "" {
			m.matches = append(m.matches, match.Where)
		}
		m.titles[match.Where], t.tallies[match.Where] = cmp.Or(feature.Title, m.name), &tally{tariff: t, price: match.Price}
	}
}

func (t *tariff) equal(other *tariff) bool {
	return t.aggregation == other.aggregation && bytes.Equal(t.written, other.written)
}

// matchesOf returns a price's default, and then its matches.
func matchesOf(price rating.Price) []rating.Match {
	if len(price.Matches) == 0 {
		return []rating.Match{{Price: price}}
	}
	return append([]rating.Match{price.For("")}, price.Matches...)
}
