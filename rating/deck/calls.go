package deck

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/rating"
)

// Calls is a list of retail prices for calls, by destination and origin.
type Calls struct {
	version Version
	terms   rating.CallTerms
	// The rows, and those of each prefix, are ordered dearest first.
	rows          []storedCallRow
	byDestination map[string][]*storedCallRow
	countries     map[string]CallCountry
	warnings      []Warning
}

// Route is the row of a list that prices a call.
type Route struct {
	// ISO, Country and Description are the row's.
	ISO         string `json:"iso"`
	Country     string `json:"country"`
	Description string `json:"description"`
	// Destination is the prefix that matched the called number. It is empty if
	// none did, and the row is the dearest of the number's country.
	Destination string `json:"destination"`
	// Origin is the prefix that matched the caller, or empty for a row open to all.
	Origin  string          `json:"origin"`
	Rate    rating.CallRate `json:"rate"`
	Version Version         `json:"version"`
}

// String says which row was chosen, and why.
func (r Route) String() string {
	name := cmp.Or(r.Description, r.Country, r.ISO)
	switch {
	case r.Destination == "":
		return fmt.Sprintf("%s (no prefix matches: the highest rate of %s)", name, r.ISO)
	case r.Origin == "":
		return fmt.Sprintf("%s (to +%s)", name, r.Destination)
	}
	return fmt.Sprintf("%s (to +%s from +%s)", name, r.Destination, r.Origin)
}

// CallCountry is the range of a country's rates, over all callers.
type CallCountry struct {
	ISO  string `json:"iso"`
	Name string `json:"name"`
	// Lowest is the rate to show as "starting at".
	Lowest  rating.CallRate `json:"lowest"`
	Highest rating.CallRate `json:"highest"`
	// HighestRow describes the row that has the highest rate.
	HighestRow string `json:"highest_row"`
}

// Version identifies the list.
func (l *Calls) Version() Version { return l.version }

// Warnings returns the oddities found when the list was built.
func (l *Calls) Warnings() []Warning { return slices.Clone(l.warnings) }

// Rows returns a copy of the carrier's rows, dearest first. NewCalls takes them.
func (l *Calls) Rows() []CallRow {
	rows := make([]CallRow, len(l.rows))
	for i, row := range l.rows {
		rows[i] = row.CallRow
		rows[i].Origins, rows[i].Destinations = slices.Clone(row.Origins), slices.Clone(row.Destinations)
	}
	return rows
}

// Match finds the rate of a call, outbound or inbound; its Rate then charges
// it. Among the rows open to the caller, the longest destination prefix wins,
// then the longest origin, then the highest price. With no such row it takes
// the highest rate of the called country, and failing that returns ErrNoRate.
//
// Neither number need be assigned, and the caller may be empty or anonymous.
// Matching a prefix allocates nothing if the numbers have no punctuation.
func (l *Calls) Match(from, to string) (Route, error) {
	caller, err := phone.Caller(from)
	if err != nil {
		return Route{}, fault.InField("From", err)
	}
	called, err := phone.Digits(to)
	if err != nil {
		return Route{}, fault.InField("To", err)
	}
	if phone.IsShortCode(to) && phone.Country(called) == "" {
		return Route{}, errShortCode
	}
	for length := min(len(called), MaxPrefixDigits); length > 0; length-- {
		if row, origin := closest(l.byDestination[called[:length]], caller); row != nil {
			return Route{
				ISO: row.ISO, Country: row.Country, Description: row.Description,
				Destination: called[:length], Origin: origin, Rate: l.rate(row), Version: l.version,
			}, nil
		}
	}
	iso := phone.Country(called)
	country, ok := l.countries[iso]
	if !ok {
		return Route{}, fmt.Errorf("%w for this call to %s", ErrNoRate, cmp.Or(iso, "a number of no country"))
	}
	return Route{ISO: iso, Country: country.Name, Description: country.HighestRow, Rate: country.Highest, Version: l.version}, nil
}

// closest returns the first of the rows that match the most digits of the caller.
func closest(rows []*storedCallRow, caller string) (best *storedCallRow, origin string) {
	for _, row := range rows {
		if matched, ok := row.admits(caller); ok && (best == nil || len(matched) > len(origin)) {
			best, origin = row, matched
		}
	}
	return best, origin
}

// admits returns the longest of the row's origins that the caller starts with.
func (r *storedCallRow) admits(caller string) (origin string, ok bool) {
	if len(r.Origins) == 0 {
		return "", true
	}
	for length := min(len(caller), MaxPrefixDigits); length > 0; length-- {
		if _, found := slices.BinarySearch(r.Origins, caller[:length]); found {
			return caller[:length], true
		}
	}
	return "", false
}

func (l *Calls) rate(row *storedCallRow) rating.CallRate {
	return rating.CallRate{Carrier: row.Price, Retail: row.Retail, Terms: l.terms}
}

// Country returns the range of the rows that bear an ISO code, or ErrNoRate.
func (l *Calls) Country(iso string) (CallCountry, error) {
	code, err := countryCode(iso)
	if err != nil {
		return CallCountry{}, fault.InField("ISO", err)
	}
	country, ok := l.countries[code]
	if !ok {
		return CallCountry{}, fmt.Errorf("%w for %s", ErrNoRate, code)
	}
	return country, nil
}

// Countries returns every country's range, ordered by ISO code.
func (l *Calls) Countries() []CallCountry {
	return slices.SortedFunc(maps.Values(l.countries), func(a, b CallCountry) int { return cmp.Compare(a.ISO, b.ISO) })
}

// Lowest returns the lowest rate of the whole list.
func (l *Calls) Lowest() rating.CallRate {
	if len(l.rows) == 0 {
		return rating.CallRate{}
	}
	return l.rate(&l.rows[len(l.rows)-1])
}
