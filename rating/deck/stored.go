package deck

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// storedSMS and storedCalls are the lists as JSON holds them. A new list is
// built by way of them too, so one that is read back passes the same checks.
type (
	storedSMS struct {
		Version    Version      `json:"version"`
		PerMessage bool         `json:"per_message"`
		Countries  []SMSCountry `json:"countries"`
		Warnings   []Warning    `json:"warnings,omitempty"`
	}
	storedCalls struct {
		Version  Version          `json:"version"`
		Terms    rating.CallTerms `json:"terms"`
		Rows     []storedCallRow  `json:"rows"`
		Warnings []Warning        `json:"warnings,omitempty"`
	}
	storedCallRow struct {
		CallRow
		Retail decimal.Decimal `json:"retail"`
	}
)

func (s storedSMS) list() (*SMS, error) {
	version, err := s.Version.resolve()
	if err != nil {
		return nil, err
	}
	if len(s.Countries) == 0 {
		return nil, fault.Invalid("rows", "hold no price for outbound SMS")
	}
	list := &SMS{version: version, perMessage: s.PerMessage, countries: map[string]SMSCountry{}, warnings: s.Warnings}
	for _, country := range s.Countries {
		field := fmt.Sprintf("countries[%.16s]", country.ISO)
		country.ISO, err = countryCode(country.ISO)
		if _, repeated := list.countries[country.ISO]; repeated {
			return nil, fault.Invalid(field, "is given twice")
		}
		err = cmp.Or(err, fault.InField("Outbound", country.Outbound.validate()), fault.InField("Inbound", country.Inbound.validate()))
		if err != nil {
			return nil, fault.InField(field, err)
		}
		list.countries[country.ISO] = country
	}
	return list, nil
}

func (r SMSRate) validate() error {
	return cmp.Or(check.NotNegative("Retail", r.Retail), check.NotNegative("Carrier", r.Carrier),
		check.Positive("Markup", r.Markup), check.NotNegative("Floor", r.Floor))
}

func (s storedCalls) list() (*Calls, error) {
	version, err := s.Version.resolve()
	if err != nil {
		return nil, err
	}
	if len(s.Rows) == 0 {
		return nil, fault.Invalid("rows", "hold no price for calls")
	}
	for i := range s.Rows {
		row := &s.Rows[i]
		row.CallRow, err = row.normalize()
		if err == nil && row.Retail.IsZero() && !row.Price.IsZero() {
			err = fault.Invalid("Retail", "is required")
		}
		if err = cmp.Or(err, check.NotNegative("Retail", row.Retail)); err != nil {
			return nil, fault.InField(fmt.Sprintf("rows[%d]", i), err)
		}
	}
	free, err := s.Terms.Rate(decimal.Zero) // which fills in the defaults
	if err != nil {
		return nil, fault.InField("Terms", err)
	}
	list := &Calls{version: version, terms: free.Terms, rows: s.Rows, warnings: s.Warnings}
	if err := list.index(); err != nil {
		return nil, err
	}
	return list, nil
}

// MarshalJSON writes the list with its retail prices, their inputs and its warnings.
func (l *SMS) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedSMS{Version: l.version, PerMessage: l.perMessage, Countries: l.Countries(), Warnings: l.warnings})
}

// MarshalJSON writes the list with its retail prices, their inputs and its warnings.
func (l *Calls) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedCalls{Version: l.version, Terms: l.terms, Rows: l.rows, Warnings: l.warnings})
}

// UnmarshalJSON fills a zero list. Retail prices are read, not worked out again.
func (l *SMS) UnmarshalJSON(data []byte) error {
	return restore[storedSMS](data, l, l.countries != nil)
}

// UnmarshalJSON fills a zero list. Retail prices are read, not worked out again.
func (l *Calls) UnmarshalJSON(data []byte) error { return restore[storedCalls](data, l, l.rows != nil) }

func restore[S interface{ list() (*L, error) }, L any](data []byte, into *L, filled bool) error {
	if filled {
		return fault.Invalid("list", "is in use and never changes: decode into a new one")
	}
	var stored S
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&stored); err != nil {
		return fault.InField("list", err)
	}
	list, err := stored.list()
	if err != nil {
		return err
	}
	*into = *list
	return nil
}

// storedNumbers is a list of number prices as JSON holds it: the carrier's prices,
// and every setting from which the retail ones follow.
type storedNumbers struct {
	Version    Version          `json:"version"`
	Terms      rating.CallTerms `json:"terms"`
	Markup     decimal.Decimal  `json:"markup"`
	Floor      decimal.Decimal  `json:"floor"`
	Rounding   rating.Rounding  `json:"rounding"`
	Places     *int32           `json:"places"`
	PerMessage bool             `json:"per_message"`
	Rows       []numberRow      `json:"rows"`
	Warnings   []Warning        `json:"warnings,omitempty"`
}

func (s storedNumbers) list() (*Numbers, error) {
	list, err := newNumbers(NumbersConfig{Version: s.Version, Terms: s.Terms, SMS: SMSConfig{
		Inbound: Retail{Markup: s.Markup, Floor: decimal.NewNullDecimal(s.Floor)}, Rounding: s.Rounding, Places: s.Places, PerMessage: s.PerMessage,
	}})
	list.warnings = s.Warnings
	for i, row := range s.Rows {
		for column, price := range row.Prices {
			err = cmp.Or(err, fault.InField(fmt.Sprintf("rows[%d]", i), check.NotNegative(column, price)))
		}
		list.countries[row.ISO] = append(list.countries[row.ISO], row)
	}
	return list, err
}

// MarshalJSON writes the list with its settings and its warnings.
func (l *Numbers) MarshalJSON() ([]byte, error) {
	sms := l.config.SMS
	stored := storedNumbers{
		Version: l.config.Version, Terms: l.config.Terms, Warnings: l.warnings,
		Markup: sms.Inbound.Markup, Floor: sms.Inbound.Floor.Decimal, Rounding: sms.Rounding, Places: sms.Places, PerMessage: sms.PerMessage,
	}
	for _, iso := range slices.Sorted(maps.Keys(l.countries)) {
		stored.Rows = append(stored.Rows, l.countries[iso]...)
	}
	return json.Marshal(stored)
}

// UnmarshalJSON fills a zero list.
func (l *Numbers) UnmarshalJSON(data []byte) error {
	return restore[storedNumbers](data, l, l.countries != nil)
}
