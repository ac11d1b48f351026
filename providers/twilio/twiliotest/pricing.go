package twiliotest

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
)

// Country is a country of the Pricing API. Prices are positive decimals such
// as "0.0083", and an empty one is served as null.
type Country struct {
	Code      string // such as "US"
	Name      string
	PriceUnit string // "USD" by default
	// SMS and Voice are the outbound prices.
	SMS   []NetworkPrice
	Voice []PrefixPrice
	// InboundSMS and InboundVoice are the prices on a local number.
	InboundSMS, InboundVoice string
}

// NetworkPrice is the price of a segment to a mobile network.
type NetworkPrice struct {
	Network, MCC, MNC string
	NumberType        string // of the sender; "local" by default
	Price             string
}

// PrefixPrice is the price of a minute to some prefixes.
type PrefixPrice struct {
	Description  string
	Destinations []string
	Origins      []string // "ALL" by default
	Price        string
}

// SetCountry adds a country to the Pricing API, or replaces it. There are none
// at first. To have a listed country answer 404, use Fail with FetchPrices.
func (s *Server) SetCountry(country Country) {
	defer s.lock()()
	s.countries[country.Code] = country
}

type priceResource struct {
	NumberType   string   `json:"number_type,omitempty"`
	Description  string   `json:"friendly_name,omitempty"`
	Destinations []string `json:"destination_prefixes,omitempty"`
	Origins      []string `json:"origination_prefixes,omitempty"`
	Base         *string  `json:"base_price"`
	Current      *string  `json:"current_price"`
}

func priced(numberType, price string) priceResource {
	return priceResource{NumberType: numberType, Base: nullable(price), Current: nullable(price)}
}

type networkResource struct {
	Carrier string          `json:"carrier"`
	MCC     string          `json:"mcc"`
	MNC     string          `json:"mnc"`
	Prices  []priceResource `json:"prices"`
}

type countryResource struct {
	Name         string            `json:"country"`
	Code         string            `json:"iso_country"`
	PriceUnit    string            `json:"price_unit,omitempty"`
	Networks     []networkResource `json:"outbound_sms_prices,omitempty"`
	InboundSMS   []priceResource   `json:"inbound_sms_prices,omitempty"`
	Prefixes     []priceResource   `json:"outbound_prefix_prices,omitempty"`
	InboundCalls []priceResource   `json:"inbound_call_prices,omitempty"`
}

func (c Country) heading() countryResource { return countryResource{Name: c.Name, Code: c.Code} }

func (c Country) addSMS(resource *countryResource) {
	resource.InboundSMS = []priceResource{priced("local", c.InboundSMS)}
	for _, p := range c.SMS {
		resource.Networks = append(resource.Networks, networkResource{
			Carrier: p.Network, MCC: p.MCC, MNC: p.MNC, Prices: []priceResource{priced(cmp.Or(p.NumberType, "local"), p.Price)},
		})
	}
}

func (c Country) addVoice(resource *countryResource) {
	resource.InboundCalls = []priceResource{priced("local", c.InboundVoice)}
	for _, p := range c.Voice {
		price := priced("", p.Price)
		price.Description, price.Destinations, price.Origins = p.Description, p.Destinations, p.Origins
		if len(p.Origins) == 0 {
			price.Origins = []string{"ALL"}
		}
		resource.Prefixes = append(resource.Prefixes, price)
	}
}

func (s *Server) fetchPrices(add func(Country, *countryResource)) action {
	return func(r *http.Request) reply {
		country, ok := s.countries[pathID(r)]
		if !ok {
			return notFound()
		}
		resource := country.heading()
		resource.PriceUnit = cmp.Or(country.PriceUnit, "USD")
		add(country, &resource)
		return reply{http.StatusOK, resource}
	}
}

func (s *Server) listCountries(r *http.Request) reply {
	var rows []*Country
	for _, code := range slices.Backward(slices.Sorted(maps.Keys(s.countries))) {
		rows = append(rows, new(s.countries[code]))
	}
	var body struct {
		Countries []countryResource `json:"countries"`
		Meta      struct {
			Next *string `json:"next_page_url"`
		} `json:"meta"`
	}
	page, next := newestFirst(s, r, rows, Country.heading, func(*Country) bool { return true })
	body.Countries = page
	if next != nil {
		body.Meta.Next = new("http://" + r.Host + *next)
	}
	return reply{http.StatusOK, body}
}
