package pricelists

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// rows are the carrier's prices behind a list of either type.
type rows struct {
	messages []deck.SMSRow
	calls    []deck.CallRow
}

// countries returns those that can be reached, or for inbound calls called.
func (r rows) countries() map[string]bool {
	found := map[string]bool{}
	for _, row := range r.messages {
		if !row.Inbound {
			found[row.ISO] = true
		}
	}
	for _, row := range r.calls {
		found[row.ISO] = true
	}
	return found
}

func (r rows) free() bool {
	return !slices.ContainsFunc(r.messages, func(row deck.SMSRow) bool { return !row.Inbound && row.Price.IsPositive() }) &&
		!slices.ContainsFunc(r.calls, func(row deck.CallRow) bool { return row.Price.IsPositive() })
}

// over adds the old rows of the countries that r lacks.
func (r rows) over(old rows) rows {
	fresh := r.countries()
	return rows{
		messages: slices.Concat(r.messages, slices.DeleteFunc(old.messages, func(row deck.SMSRow) bool { return fresh[row.ISO] })),
		calls:    slices.Concat(r.calls, slices.DeleteFunc(old.calls, func(row deck.CallRow) bool { return fresh[row.ISO] })),
	}
}

// rowsOf returns rows that give a list's carrier prices again.
func rowsOf(l list) (r rows) {
	switch l := l.(type) {
	case *deck.SMS:
		for _, c := range l.Countries() {
			r.messages = append(r.messages,
				deck.SMSRow{ISO: c.ISO, Country: c.Name, Description: c.Outbound.Row, Price: c.Outbound.Carrier},
				deck.SMSRow{ISO: c.ISO, Country: c.Name, Description: c.Inbound.Row, Price: c.Inbound.Carrier, Inbound: true})
		}
	case *deck.Calls:
		r.calls = l.Rows()
	}
	return r
}

func messageRows(prices providers.CarrierPrices[providers.SMSPrice]) (r rows) {
	for _, p := range prices.Outbound {
		description := strings.TrimSpace(p.Network + " from " + p.NumberType)
		r.messages = append(r.messages, deck.SMSRow{ISO: p.Country, Country: p.CountryName, Description: description, Price: p.Price})
	}
	for _, p := range prices.Inbound {
		r.messages = append(r.messages, deck.SMSRow{ISO: p.Country, Country: p.CountryName, Description: received(p), Price: p.Price, Inbound: true})
	}
	return r
}

func received(p providers.InboundPrice) string { return p.CountryName + " inbound to " + p.NumberType }

func outboundRows(prices providers.CarrierPrices[providers.VoicePrice]) (r rows) {
	for _, p := range prices.Outbound {
		r.calls = append(r.calls, deck.CallRow{
			ISO: p.Country, Country: p.CountryName, Description: p.Description, Price: p.Price, Origins: p.Origins, Destinations: p.Destinations,
		})
	}
	return r
}

// inboundRows gives prefixes to prices that the carrier quotes by type of number.
// A prefix tells only toll-free numbers apart, so the rest take their highest price.
func inboundRows(prices providers.CarrierPrices[providers.VoicePrice]) (r rows) {
	type class struct {
		country  string
		tollFree bool
	}
	dearest := map[class]providers.InboundPrice{}
	for _, p := range prices.Inbound {
		key := class{p.Country, p.NumberType == "toll_free"}
		if rival, ok := dearest[key]; !ok || p.Price.GreaterThan(rival.Price) {
			dearest[key] = p
		}
	}
	for key, p := range dearest {
		prefixes := tollFreePrefixes(p.Country)
		if !key.tollFree {
			prefixes = ordinaryPrefixes(p.Country, prices.Outbound)
		}
		if len(prefixes) > 0 {
			r.calls = append(r.calls, deck.CallRow{ISO: p.Country, Country: p.CountryName, Description: received(p), Price: p.Price, Destinations: prefixes})
		}
	}
	return r
}

func tollFreePrefixes(country string) []string {
	switch code := phonenumbers.GetCountryCodeForRegion(country); {
	case phonenumbers.GetRegionCodeForCountryCode(code) != country:
		return nil // a shared calling code's toll-free numbers are filed under its main country
	case code == 1:
		return []string{"1800", "1833", "1844", "1855", "1866", "1877", "1888"}
	case code == 44:
		return []string{"44800", "44808"}
	case code == 61:
		return []string{"611800"}
	default:
		return []string{strconv.Itoa(code) + "800"}
	}
}

// ordinaryPrefixes returns a country's calling code. One that only shares a code,
// as Canada does, is told by the prefixes of its outbound prices.
func ordinaryPrefixes(country string, outbound []providers.VoicePrice) []string {
	code := phonenumbers.GetCountryCodeForRegion(country)
	main := phonenumbers.GetRegionCodeForCountryCode(code)
	if main == country {
		return []string{strconv.Itoa(code)}
	}
	var prefixes []string
	for _, p := range outbound {
		if p.Country == country {
			prefixes = append(prefixes, p.Destinations...)
		}
	}
	slices.Sort(prefixes)
	shared := append(tollFreePrefixes(main), strconv.Itoa(code))
	return slices.DeleteFunc(slices.Compact(prefixes), func(prefix string) bool { return slices.Contains(shared, prefix) })
}
