package rating

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// MaxMatches is the most matches that a price may have.
const MaxMatches = 500

var errNestedMatches = fault.Invalid("price.matches", "must be empty; list all matches side by side")

// Match is the price of the events that have some properties.
type Match struct {
	// Where is empty for the default, which takes every event that no match does.
	Where Properties `json:"where"`
	// Price has tiers, a minimum and a maximum of its own, but no Included.
	Price Price `json:"price"`
}

// For returns the match that names most of an event's properties, or else the default.
func (p Price) For(event Properties) Match {
	best := Match{Price: p}
	best.Price.Included, best.Price.Matches = decimal.Decimal{}, nil
	for _, m := range p.Matches {
		if (best.Where == "" || m.Where.Len() > best.Where.Len()) && m.Where.within(event) {
			best = m
		}
	}
	return best
}

func (m Match) validate() error {
	switch err := m.Where.Validate(); {
	case err != nil:
		return fault.InField("where", err)
	case m.Where == "":
		return fault.Invalid("where", "must name a property; the price that has the matches is the default")
	case len(m.Price.Matches) > 0:
		return errNestedMatches
	case !m.Price.Included.IsZero():
		return fault.Invalid("price.included", "must be zero; all matches share the included units of the default")
	}
	return fault.InField("price", m.Price.Validate())
}

func (p Price) validateMatches() error {
	if len(p.Matches) == 0 {
		return nil
	}
	if len(p.Matches) > MaxMatches {
		return fault.Invalid("matches", "must not be more than %d", MaxMatches)
	}
	if p.Model == ModelPerUnit && p.Unit.IsZero() {
		return fault.Invalid("unit", "must be above zero in a price with matches, or an event that matches nothing would be free")
	}
	// Matches that name the same properties cannot tie unless they are equal, which
	// keeps a long list of countries quick to check.
	seen, byNames := map[Properties]bool{}, map[string][]Properties{}
	for i, m := range p.Matches {
		err := m.validate()
		if err == nil && seen[m.Where] {
			err = fault.Invalid("where", "(%s) is listed twice", m.Where)
		}
		if err != nil {
			return fault.InField(fmt.Sprintf("matches[%d]", i), err)
		}
		names := strings.Join(slices.Sorted(maps.Keys(m.Where.Map())), "\n")
		seen[m.Where], byNames[names] = true, append(byNames[names], m.Where)
	}
	groups := slices.Sorted(maps.Keys(byNames))
	for i, names := range groups {
		for _, others := range groups[:i] {
			if err := p.checkTies(byNames[names], byNames[others]); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkTies refuses two equally specific matches that one event can have, unless a
// more specific one takes that event.
func (p Price) checkTies(some, others []Properties) error {
	for _, a := range some {
		for _, b := range others {
			if a.Len() != b.Len() {
				return nil
			}
			// Of two values for one name the first is read, so b is lost where they conflict.
			if both := PropertiesOf((a + "&" + b).Map()); b.within(both) && p.For(both).Where.Len() == a.Len() {
				return fault.Invalid("matches", "(%s) and (%s) are ambiguous; add one for (%s)", b, a, both)
			}
		}
	}
	return nil
}
