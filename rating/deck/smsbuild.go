package deck

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// SMSRow is a carrier's price for one segment on one network.
type SMSRow struct {
	// ISO is the country's code. A row without one belongs to OtherCountries.
	ISO         string
	Country     string
	Description string
	Price       decimal.Decimal
	// Inbound marks the price of receiving. A country with no such row has its
	// outbound price in both directions.
	Inbound bool
}

// SMSConfig says how retail prices are fixed. The zero value works.
type SMSConfig struct {
	Version Version
	// The markup defaults to 2, and the floor to 0.0100 outbound and 0.0050 inbound.
	Outbound, Inbound Retail
	// Rounding and Places round each retail price. The defaults are Up and 4.
	Rounding rating.Rounding
	Places   *int32
	// PerMessage charges the retail price once a message, whatever its segments.
	PerMessage bool
	// Overrides replaces prices by ISO code, and can add a country.
	Overrides map[string]Override
}

// Retail sets the price of a segment to the larger of Floor and Markup times
// the carrier's price.
type Retail struct {
	Markup decimal.Decimal
	Floor  decimal.NullDecimal
}

// Override replaces those of a country's prices that it sets.
type Override struct {
	// Outbound and Inbound are carrier prices, to which markup and floor apply.
	Outbound, Inbound decimal.NullDecimal
	// OutboundRetail and InboundRetail are charged as they are.
	OutboundRetail, InboundRetail decimal.NullDecimal
}

func (r Retail) resolve(floor decimal.Decimal) (Retail, error) {
	if r.Markup.IsZero() {
		r.Markup = decimal.NewFromInt(2)
	}
	if !r.Floor.Valid {
		r.Floor = decimal.NewNullDecimal(floor)
	}
	return r, cmp.Or(check.Positive("Markup", r.Markup), check.NotNegative("Floor", r.Floor.Decimal))
}

func (c SMSConfig) resolve() (SMSConfig, error) {
	var versionErr, outboundErr, inboundErr, overridesErr error
	c.Version, versionErr = c.Version.resolve()
	c.Outbound, outboundErr = c.Outbound.resolve(decimal.New(100, -4))
	c.Inbound, inboundErr = c.Inbound.resolve(decimal.New(50, -4))
	c.Overrides, overridesErr = resolveOverrides(c.Overrides)
	c.Rounding, c.Places = cmp.Or(c.Rounding, rating.Up), cmp.Or(c.Places, new(int32(4)))
	return c, cmp.Or(check.Between("Places", 0, rating.MaxDecimals, *c.Places), versionErr,
		fault.InField("Outbound", outboundErr), fault.InField("Inbound", inboundErr),
		overridesErr, fault.InField("Rounding", c.Rounding.Validate()))
}

func resolveOverrides(given map[string]Override) (map[string]Override, error) {
	resolved := map[string]Override{}
	for _, iso := range slices.Sorted(maps.Keys(given)) {
		o, field := given[iso], fmt.Sprintf("Overrides[%.16s]", iso)
		code, err := countryCode(iso)
		if _, repeated := resolved[code]; repeated {
			return nil, fault.Invalid(field, "is given twice")
		}
		err = cmp.Or(err, check.NotNegative("Outbound", o.Outbound.Decimal), check.NotNegative("Inbound", o.Inbound.Decimal),
			check.NotNegative("OutboundRetail", o.OutboundRetail.Decimal), check.NotNegative("InboundRetail", o.InboundRetail.Decimal))
		if err != nil {
			return nil, fault.InField(field, err)
		}
		resolved[code] = o
	}
	return resolved, nil
}

// NewSMS fixes retail prices from a carrier's rows. A country's carrier price
// is the highest among its rows, as the recipient's network is not known.
func NewSMS(rows []SMSRow, config SMSConfig) (*SMS, error) {
	config, err := config.resolve()
	if err != nil {
		return nil, err
	}
	outbound, inbound := map[string][]SMSRow{}, map[string][]SMSRow{}
	for i, row := range rows {
		code, err := validateRow(row.ISO, row.Country, row.Description, row.Price)
		if err != nil {
			return nil, fault.InField(fmt.Sprintf("rows[%d]", i), err)
		}
		if row.Inbound {
			inbound[code] = append(inbound[code], row)
		} else {
			outbound[code] = append(outbound[code], row)
		}
	}
	if err := applyOverrides(config.Overrides, outbound, inbound); err != nil {
		return nil, err
	}
	stored := storedSMS{Version: config.Version, PerMessage: config.PerMessage}
	for _, code := range slices.Sorted(maps.Keys(outbound)) {
		sent := dearest(outbound[code])
		received := sent
		if len(inbound[code]) > 0 {
			received = dearest(inbound[code])
		}
		stored.Countries = append(stored.Countries, SMSCountry{
			ISO: code, Name: sent.Country,
			Outbound: config.fix(config.Outbound, sent, config.Overrides[code].OutboundRetail),
			Inbound:  config.fix(config.Inbound, received, config.Overrides[code].InboundRetail),
		})
		if mixed := mixedCountries(outbound[code]); mixed != "" {
			message := fmt.Sprintf("%s mixes %s; the highest price, %s, is used for %[1]s unless overridden", code, mixed, sent.Price)
			stored.Warnings = append(stored.Warnings, Warning{Kind: MixedCountries, Country: code, Message: message})
		}
	}
	return stored.list()
}

// validateRow checks what rows of either kind share, and returns the country code.
func validateRow(iso, country, description string, price decimal.Decimal) (string, error) {
	code, err := countryCode(iso)
	return code, cmp.Or(fault.InField("ISO", err), check.Text("Country", country),
		check.Text("Description", description), check.NotNegative("Price", price))
}

// applyOverrides puts each overriding carrier price in place of a country's rows.
func applyOverrides(overrides map[string]Override, outbound, inbound map[string][]SMSRow) error {
	for _, code := range slices.Sorted(maps.Keys(overrides)) {
		o, name := overrides[code], ""
		if listed := outbound[code]; len(listed) > 0 {
			name = listed[0].Country
		} else if !o.Outbound.Valid {
			return fault.Invalid("Overrides["+code+"].Outbound", "is required for a country that the list lacks")
		}
		if o.Outbound.Valid {
			outbound[code] = []SMSRow{{Country: name, Description: "override", Price: o.Outbound.Decimal}}
		}
		if o.Inbound.Valid {
			inbound[code] = []SMSRow{{Description: "override", Price: o.Inbound.Decimal}}
		}
	}
	return nil
}

// dearest breaks ties by description, so that the order of rows does not matter.
func dearest(rows []SMSRow) SMSRow {
	return slices.MaxFunc(rows, func(a, b SMSRow) int { return cmp.Or(a.Price.Cmp(b.Price), cmp.Compare(b.Description, a.Description)) })
}

func (c SMSConfig) fix(retail Retail, row SMSRow, override decimal.NullDecimal) SMSRate {
	rate := SMSRate{
		Retail: override.Decimal, Overridden: override.Valid, Row: cmp.Or(row.Description, row.Country), Carrier: row.Price,
		Markup: retail.Markup, Floor: retail.Floor.Decimal, Rounding: c.Rounding, Places: *c.Places,
	}
	if !override.Valid {
		rate.Retail = c.Rounding.Round(decimal.Max(row.Price.Mul(retail.Markup), rate.Floor), rate.Places)
	}
	return rate
}

// mixedCountries names the countries among one code's rows, with their highest
// prices, if there are several. The Country column hides them: it is the
// description that starts with "NETHERLANDS ANTILLES".
func mixedCountries(rows []SMSRow) string {
	byCountry := map[string][]SMSRow{}
	for _, row := range rows {
		key := spelling(row.place())
		byCountry[key] = append(byCountry[key], row)
	}
	delete(byCountry, "")
	if len(byCountry) < 2 {
		return ""
	}
	var names []string
	for _, key := range slices.Sorted(maps.Keys(byCountry)) {
		row := dearest(byCountry[key])
		names = append(names, fmt.Sprintf("%s (%s)", row.place(), row.Price))
	}
	return strings.Join(names, " and ")
}

func (r SMSRow) place() string {
	if place, _, found := strings.Cut(strings.ToUpper(r.Description), " OUTBOUND"); found {
		return place
	}
	return r.Country
}

// spelling drops the words in which Twilio's names for one country differ, as
// in "TURKS & CAICOS" and "TURKS AND CAICOS ISLANDS".
func spelling(place string) string {
	words := strings.FieldsFunc(strings.ToUpper(place), func(r rune) bool { return !unicode.IsLetter(r) })
	optional := []string{"AND", "THE", "ISLANDS", "PDR", "LESTE"}
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return slices.Contains(optional, word) }), " ")
}
