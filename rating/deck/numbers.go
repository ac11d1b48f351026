package deck

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/rating"
)

// service is something that a number receives, with the columns that price it.
// Some numbers have a price for each kind of caller instead of one for all.
type service struct {
	name                  string
	all, landline, mobile table.Column
}

func callService(name, product string) *service {
	column := func(from string) table.Column {
		return table.Column{Name: "Inbound " + product + from + " Price / min", Optional: true}
	}
	return &service{name: name, all: column(""), landline: column(" From Landline"), mobile: column(" From Mobile")}
}

var (
	inboundVoice    = callService("inbound calls", "Voice")
	inboundTrunking = callService("inbound trunk calls", "Trunking")
	inboundSMS      = &service{name: "inbound SMS", all: table.Column{Name: "Inbound SMS Price / msg", Optional: true}}

	numberTypeColumn = table.Column{Name: "Phone Number Type"}
	receivingColumns = []table.Column{
		inboundVoice.all, inboundVoice.landline, inboundVoice.mobile,
		inboundTrunking.all, inboundTrunking.landline, inboundTrunking.mobile, inboundSMS.all,
	}
	numbersLayout = table.Layout{
		Name: "a list of number prices", MaxBytes: MaxFileBytes,
		Columns: append([]table.Column{isoColumn, countryColumn, numberTypeColumn}, receivingColumns...),
	}
)

// NumbersConfig says how the prices of receiving are marked up. The zero value works.
type NumbersConfig struct {
	Version Version
	// Terms apply to calls.
	Terms rating.CallTerms
	// SMS applies to messages, all but its Version, Outbound and Overrides.
	SMS SMSConfig
}

// Numbers is a list of what it costs to receive calls and messages. The carrier
// charges those by the country and type of the receiving number.
type Numbers struct {
	config    NumbersConfig
	countries map[string][]numberRow
	warnings  []Warning
}

type numberRow struct {
	ISO     string                     `json:"iso"`
	Country string                     `json:"country"`
	Kind    string                     `json:"kind"`
	Prices  map[string]decimal.Decimal `json:"prices"` // by the name of the column
}

// ReadNumbers reads Twilio's list of phone number prices. The name stands for the
// file in errors, which also give the line and column.
func ReadNumbers(name string, source io.Reader, config NumbersConfig) (*Numbers, error) {
	list, err := newNumbers(config)
	if err != nil {
		return nil, err
	}
	if list.warnings, err = readRows(name, source, numbersLayout, list.add); err != nil {
		return nil, err
	}
	if len(list.countries) == 0 {
		return nil, &table.Error{File: name, Err: errors.New("the list has no prices")}
	}
	return list, nil
}

// newNumbers returns an empty list, with the defaults of its settings filled in.
func newNumbers(config NumbersConfig) (*Numbers, error) {
	var versionErr, smsErr error
	config.Version, versionErr = config.Version.resolve()
	config.SMS, smsErr = config.SMS.resolve()
	free, termsErr := config.Terms.Rate(decimal.Zero)
	config.Terms = free.Terms
	return &Numbers{config: config, countries: map[string][]numberRow{}},
		cmp.Or(versionErr, fault.InField("Terms", termsErr), fault.InField("SMS", smsErr))
}

func (l *Numbers) add(row table.Row) error {
	iso, err := countryCode(row.Keyword(isoColumn))
	if err != nil {
		return row.InCell(isoColumn, err)
	}
	read := numberRow{
		ISO: iso, Country: strings.Clone(row.Text(countryColumn)), Prices: map[string]decimal.Decimal{},
		Kind: strings.Clone(strings.NewReplacer("-", " ", "_", " ", "tollfree", string(phone.TollFree)).Replace(row.Keyword(numberTypeColumn))),
	}
	for _, column := range receivingColumns {
		if text := row.Keyword(column); text == "" || text == "n/a" {
			continue
		}
		if read.Prices[column.Name], err = readPrice(row, column, l.config.Version.Currency); err != nil {
			return err
		}
	}
	l.countries[iso] = append(l.countries[iso], read)
	return nil
}

// Warnings returns what had to be assumed about the file.
func (l *Numbers) Warnings() []Warning { return slices.Clone(l.warnings) }

// Call finds the rate of a call that a number receives, or returns ErrNoRate.
// The Destination of the route is the whole number.
func (l *Numbers) Call(from, to string) (Route, error) { return l.route(inboundVoice, from, to) }

// TrunkCall is Call for a number that hands its calls to a SIP trunk.
func (l *Numbers) TrunkCall(from, to string) (Route, error) {
	return l.route(inboundTrunking, from, to)
}

func (l *Numbers) route(s *service, from, to string) (Route, error) {
	caller, err := phone.Caller(from)
	if err != nil {
		return Route{}, fault.InField("From", err)
	}
	called, err := phone.Recipient(to)
	if err != nil {
		return Route{}, fault.InField("To", err)
	}
	row, err := l.find(s, caller, called)
	if err != nil {
		return Route{}, err
	}
	rate, err := l.config.Terms.Rate(row.Price)
	return Route{ISO: row.ISO, Country: row.Country, Description: row.Description, Destination: called, Rate: rate, Version: l.config.Version}, err
}

// Message prices an SMS that a number receives, or returns ErrNoRate.
func (l *Numbers) Message(to string, message rating.Message) (SMSCharge, error) {
	digits, err := phone.Recipient(to)
	if err != nil {
		return SMSCharge{}, fault.InField("To", err)
	}
	row, err := l.find(inboundSMS, "", digits)
	if err != nil {
		return SMSCharge{}, err
	}
	sms := l.config.SMS
	country := SMSCountry{ISO: row.ISO, Inbound: sms.fix(sms.Inbound, row, decimal.NullDecimal{})}
	single := SMS{version: l.config.Version, perMessage: sms.PerMessage, countries: map[string]SMSCountry{row.ISO: country}}
	return single.charge(Inbound, digits, message)
}

// find returns the price for the called number's type. The carrier's types are not
// always those of the numbering plan, so without one it takes the dearest of the
// others. But toll-free prices are a class apart.
func (l *Numbers) find(s *service, caller, called string) (SMSRow, error) {
	iso, kind := phone.Country(called), phone.KindOf(called)
	var same, others []SMSRow
	for _, row := range l.countries[iso] {
		price, priced := row.price(s, phone.KindOf(caller))
		found := SMSRow{ISO: iso, Country: row.Country, Description: fmt.Sprintf("%s on a %s %s number", s.name, iso, row.Kind), Price: price}
		switch {
		case !priced:
		case row.Kind == string(kind):
			same = append(same, found)
		case row.Kind != string(phone.TollFree) && kind != phone.TollFree:
			others = append(others, found)
		}
	}
	switch {
	case same != nil:
		return dearest(same), nil
	case others != nil:
		return dearest(others), nil
	}
	return SMSRow{}, fmt.Errorf("%w for %s on a %s number of %s", ErrNoRate, s.name, kind, cmp.Or(iso, "no country"))
}

// price takes the highest of the row's prices if it has none for the caller's kind.
func (r numberRow) price(s *service, caller phone.Kind) (highest decimal.Decimal, priced bool) {
	byCaller := map[phone.Kind]table.Column{phone.Local: s.landline, phone.Mobile: s.mobile}
	if price, ok := r.Prices[byCaller[caller].Name]; ok {
		return price, true
	}
	for _, column := range []table.Column{s.all, s.landline, s.mobile} {
		if price, ok := r.Prices[column.Name]; ok {
			highest, priced = decimal.Max(highest, price), true
		}
	}
	return highest, priced
}
