package deck

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/rating"
)

// MaxSegments is the highest count of segments that a carrier may report: the
// header that joins the parts of a message counts them in one byte.
const MaxSegments = 255

// Direction says whether a message is sent or received.
type Direction string

// The directions of a message.
const (
	Outbound Direction = "outbound"
	Inbound  Direction = "inbound"
)

// SMS is a list of retail prices for messages, by country.
type SMS struct {
	version    Version
	perMessage bool
	countries  map[string]SMSCountry
	warnings   []Warning
}

// SMSCountry holds the prices of one country.
type SMSCountry struct {
	ISO      string  `json:"iso"`
	Name     string  `json:"name"`
	Outbound SMSRate `json:"outbound"`
	Inbound  SMSRate `json:"inbound"`
}

// SMSRate is a retail price with the inputs from which it was fixed: Retail is
// the larger of Carrier x Markup and Floor, rounded, unless it is Overridden.
type SMSRate struct {
	Retail     decimal.Decimal `json:"retail"`
	Overridden bool            `json:"overridden,omitzero"`
	// Row describes the row that gave the Carrier price, or is "override".
	Row      string          `json:"row"`
	Carrier  decimal.Decimal `json:"carrier"`
	Markup   decimal.Decimal `json:"markup"`
	Floor    decimal.Decimal `json:"floor"`
	Rounding rating.Rounding `json:"rounding"`
	Places   int32           `json:"places"`
}

// String says how the retail price came about.
func (r SMSRate) String() string {
	if r.Overridden {
		return r.Retail.String() + " (set by override)"
	}
	return fmt.Sprintf("%s (%s: the larger of %s x %s and %s, rounded %s to %d decimals)",
		r.Retail, r.Row, r.Carrier, r.Markup, r.Floor, r.Rounding, r.Places)
}

// SMSCharge is what a message costs, with all that is needed to redo the sum.
type SMSCharge struct {
	// Amount is Rate.Retail times the segments, or once if PerMessage is set.
	Amount     decimal.Decimal `json:"amount"`
	Segments   rating.Segments `json:"segments"`
	PerMessage bool            `json:"per_message"`
	// CarrierCost is the carrier's listed price for all the segments.
	CarrierCost decimal.Decimal `json:"carrier_cost"`
	Rate        SMSRate         `json:"rate"`
	Direction   Direction       `json:"direction"`
	// Country is that of the number, and empty if it has none. PricedAs is the
	// country whose rate was used: the same, a territory's main one, or OtherCountries.
	Country  string  `json:"country"`
	PricedAs string  `json:"priced_as"`
	Version  Version `json:"version"`
}

// String writes the sum out.
func (c SMSCharge) String() string { return c.sum(c.Rate) }

// ForCustomer is String without the carrier's price and the markup.
func (c SMSCharge) ForCustomer() string { return c.sum(c.Rate.Retail) }

func (c SMSCharge) sum(rate fmt.Stringer) string {
	quantity := fmt.Sprintf("%d segments", c.Segments.Count)
	if c.PerMessage {
		quantity = "1 message"
	} else if c.Segments.Count == 1 {
		quantity = "1 segment"
	}
	return fmt.Sprintf("%s %s: %s x %s = %s", c.PricedAs, c.Direction, quantity, rate, c.Amount)
}

// Version identifies the list.
func (l *SMS) Version() Version { return l.version }

// Warnings returns the oddities found when the list was built.
func (l *SMS) Warnings() []Warning { return slices.Clone(l.warnings) }

// Countries returns every country's prices, ordered by ISO code.
func (l *SMS) Countries() []SMSCountry {
	return slices.SortedFunc(maps.Values(l.countries), func(a, b SMSCountry) int { return cmp.Compare(a.ISO, b.ISO) })
}

// territories lists them under the country whose prices they take if they have no row. The
// rows of NL in Twilio's lists include those of the former Netherlands Antilles.
var territories = map[string]string{
	"US": "PR GU VI AS MP", "GB": "GG JE IM SH AC TA IO GI BM KY VG AI MS TC FK", "NL": "CW SX BQ AW",
	"FR": "GP RE MQ GF PM NC PF WF", "GP": "BL MF", "RE": "YT", "AU": "CC CX NF", "NZ": "TK CK NU",
	"DK": "FO GL", "FI": "AX", "NO": "SJ", "MA": "EH", "IT": "VA", "CN": "HK MO",
}

// filedUnder returns the country of a territory, or nothing.
func filedUnder(iso string) string {
	for country, its := range territories {
		if strings.Contains(its, iso) {
			return country
		}
	}
	return ""
}

// Country returns the prices that apply to a country: its own, or else those of
// OtherCountries, or else ErrNoRate. A territory takes those of the country that it is
// filed under instead, since OtherCountries is the price of satellites.
func (l *SMS) Country(iso string) (SMSCountry, error) {
	code, err := countryCode(iso)
	if err != nil {
		return SMSCountry{}, fault.InField("ISO", err)
	}
	for candidate := code; candidate != ""; candidate = filedUnder(candidate) {
		if country, ok := l.countries[candidate]; ok {
			return country, nil
		}
	}
	if home := filedUnder(code); home != "" {
		return SMSCountry{}, fmt.Errorf("%w for %s, nor for %s, under which it is filed", ErrNoRate, code, home)
	}
	if others, ok := l.countries[OtherCountries]; ok {
		return others, nil
	}
	return SMSCountry{}, fmt.Errorf("%w for %s, and no row for other countries", ErrNoRate, cmp.Or(iso, "a number of no country"))
}

// errShortCode keeps the price of satellites, which are in no country either, from what is always local.
var errShortCode = fmt.Errorf("%w for a short code or a name, which is in no country: go by the other number", ErrNoRate)

// Outbound prices a message by the country of its recipient. A short code has
// none, and is ErrNoRate: pass the message's other number instead.
func (l *SMS) Outbound(to string, message rating.Message) (SMSCharge, error) {
	digits, err := phone.Recipient(to)
	if err != nil {
		return SMSCharge{}, fault.InField("To", err)
	}
	return l.charge(Outbound, digits, message)
}

// Inbound prices a message by the country of its sender. A short code or a
// sender's name has none, and is ErrNoRate: pass the recipient instead.
func (l *SMS) Inbound(from string, message rating.Message) (SMSCharge, error) {
	digits, err := phone.Sender(from)
	if err != nil {
		return SMSCharge{}, fault.InField("From", err)
	}
	return l.charge(Inbound, digits, message)
}

func (l *SMS) charge(direction Direction, digits string, message rating.Message) (SMSCharge, error) {
	if message.CarrierSegments > MaxSegments {
		return SMSCharge{}, fault.Invalid("CarrierSegments", "must be at most %d", MaxSegments)
	}
	iso := phone.Country(digits)
	if iso == "" && !phone.IsSubscriber(digits) {
		return SMSCharge{}, errShortCode
	}
	country, err := l.Country(iso)
	if err != nil {
		return SMSCharge{}, err
	}
	rate, segments := country.Outbound, message.Segments()
	if direction == Inbound {
		rate = country.Inbound
	}
	count := decimal.NewFromInt(int64(segments.Count))
	amount := rate.Retail
	if !l.perMessage {
		amount = amount.Mul(count)
	}
	return SMSCharge{
		Amount: amount, Segments: segments, PerMessage: l.perMessage, CarrierCost: rate.Carrier.Mul(count), Rate: rate,
		Direction: direction, Country: iso, PricedAs: country.ISO, Version: l.version,
	}, nil
}
