package deck

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/rating"
)

// The limits of a list of call prices.
const (
	// MaxPrefixDigits is the length of the longest prefix, that of an E.164 number.
	MaxPrefixDigits = 15
	// MaxRowsPerPrefix is the most rows that may list one destination prefix.
	MaxRowsPerPrefix = 256
)

// CallRow is a carrier's price for a minute to some destinations.
type CallRow struct {
	ISO         string          `json:"iso"`
	Country     string          `json:"country"`
	Description string          `json:"description"`
	Price       decimal.Decimal `json:"price"`
	// Origins are prefixes of the callers that the row is for. It is for everyone
	// if they are empty, or hold the "ALL" or "ROW" of Twilio's Pricing API.
	Origins []string `json:"origins,omitempty"`
	// Destinations are prefixes of the called numbers.
	Destinations []string `json:"destinations"`
}

// CallConfig says how retail prices are fixed. The zero value works.
type CallConfig struct {
	Version Version
	Terms   rating.CallTerms
}

// NewCalls fixes retail prices from a carrier's rows, which it copies.
func NewCalls(rows []CallRow, config CallConfig) (*Calls, error) {
	if err := config.Terms.Validate(); err != nil {
		return nil, fault.InField("Terms", err)
	}
	stored := storedCalls{Version: config.Version, Rows: make([]storedCallRow, len(rows))}
	for i, row := range rows {
		_, rowErr := validateRow(row.ISO, row.Country, row.Description, row.Price)
		rate, rateErr := config.Terms.Rate(row.Price)
		if err := cmp.Or(rowErr, rateErr); err != nil {
			return nil, fault.InField(fmt.Sprintf("rows[%d]", i), err)
		}
		stored.Terms, stored.Rows[i] = rate.Terms, storedCallRow{CallRow: row, Retail: rate.Retail}
	}
	list, err := stored.list()
	if err != nil {
		return nil, err
	}
	list.warnings = list.ties()
	return list, nil
}

// normalize returns a checked copy of the row, with sorted prefixes.
func (r CallRow) normalize() (CallRow, error) {
	var rowErr, originsErr, destinationsErr error
	r.ISO, rowErr = validateRow(r.ISO, r.Country, r.Description, r.Price)
	r.Origins, originsErr = originPrefixes(r.Origins)
	r.Destinations, destinationsErr = destinationPrefixes(r.Destinations)
	return r, cmp.Or(rowErr, fault.InField("Origins", originsErr), fault.InField("Destinations", destinationsErr))
}

func originPrefixes(given []string) ([]string, error) {
	// "ROW" needs no rule of its own: a row that lists the caller outranks it.
	if slices.ContainsFunc(given, func(p string) bool { return strings.EqualFold(p, "ALL") || strings.EqualFold(p, "ROW") }) {
		return nil, nil
	}
	return sortedPrefixes(given)
}

func destinationPrefixes(given []string) ([]string, error) {
	if len(given) == 0 {
		return nil, errors.New("needs at least one prefix")
	}
	return sortedPrefixes(given)
}

func sortedPrefixes(given []string) ([]string, error) {
	var prefixes []string
	for _, prefix := range given {
		digits, err := phone.Digits(prefix)
		if err != nil {
			return nil, fmt.Errorf("the prefix %.24q %w", prefix, err)
		}
		if len(digits) > MaxPrefixDigits {
			return nil, fmt.Errorf("the prefix %.24q has more than %d digits", prefix, MaxPrefixDigits)
		}
		prefixes = append(prefixes, digits)
	}
	slices.Sort(prefixes)
	return slices.Compact(prefixes), nil
}

// index orders the rows and builds the tables that look-ups use.
func (l *Calls) index() error {
	slices.SortStableFunc(l.rows, func(a, b storedCallRow) int {
		return cmp.Or(b.Price.Cmp(a.Price), cmp.Compare(a.Description, b.Description))
	})
	l.byDestination, l.countries = map[string][]*storedCallRow{}, map[string]CallCountry{}
	for i := range l.rows {
		row := &l.rows[i]
		country, ok := l.countries[row.ISO]
		if !ok {
			country = CallCountry{ISO: row.ISO, Name: row.Country, Highest: l.rate(row), HighestRow: row.Description}
		}
		country.Lowest = l.rate(row)
		l.countries[row.ISO] = country

		for _, prefix := range row.Destinations {
			rivals := l.byDestination[prefix]
			if len(rivals) == MaxRowsPerPrefix {
				return fault.Invalid("rows", "more than %d list the destination %s", MaxRowsPerPrefix, prefix)
			}
			l.byDestination[prefix] = append(rivals, row)
		}
	}
	return nil
}

// ties finds rows of different prices that match some calls equally well. A
// pair of rows is reported once, at the first prefix they share.
func (l *Calls) ties() []Warning {
	var warnings []Warning
	for i := range l.rows {
		row, compared := &l.rows[i], map[*storedCallRow]bool{}
		for _, prefix := range row.Destinations {
			for _, rival := range l.byDestination[prefix] {
				if !compared[rival] && rival.Price.GreaterThan(row.Price) && shareOrigin(row.Origins, rival.Origins) {
					message := fmt.Sprintf("prefix %s is in both %q (%s) and %q (%s) for the same callers; the higher price applies",
						prefix, rival.Description, rival.Price, row.Description, row.Price)
					warnings = append(warnings, Warning{Kind: TiedRows, Country: row.ISO, Message: message})
				}
				compared[rival] = true
			}
		}
	}
	return warnings
}

func shareOrigin(a, b []string) bool {
	return len(a)+len(b) == 0 || slices.ContainsFunc(a, func(origin string) bool {
		_, found := slices.BinarySearch(b, origin)
		return found
	})
}
