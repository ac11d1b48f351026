package deck_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

const smsList = `ISO,Country,Description,Price / msg
,Unknown,SATELLITE Outbound SMS - Other,0.2
IT,Italy,ITALY Outbound SMS - Uno,0.05
IT,Italy,ITALY Outbound SMS - Due,0.06001
NA,Namibia,NAMIBIA Outbound SMS - Other,0.03
NL,Netherlands,NETHERLANDS Outbound SMS - Other,0.08
NL,Netherlands,NETHERLANDS ANTILLES Outbound SMS - Other,0.15
QK,Unknown,KOSOVO Outbound SMS - Other,0.11
TC,Turks and Caicos Islands,TURKS & CAICOS Outbound SMS - One,0.04
TC,Turks and Caicos Islands,TURKS AND CAICOS ISLANDS Outbound SMS - Other,0.04
US,United States,UNITED STATES Outbound SMS - Other,0.002
US,United States,UNITED STATES Inbound SMS - Other,0.9
`

var dec = decimal.RequireFromString

func some(text string) decimal.NullDecimal { return decimal.NewNullDecimal(dec(text)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantAmount(t *testing.T, what string, got decimal.Decimal, want string) {
	t.Helper()
	if !got.Equal(dec(want)) {
		t.Errorf("%s = %s, want %s", what, got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func readSMS(text string, config deck.SMSConfig) (*deck.SMS, error) {
	return deck.ReadSMS("sms.csv", strings.NewReader(text), config)
}

func kinds(warnings []deck.Warning) string {
	var list []string
	for _, warning := range warnings {
		list = append(list, warning.Country+" "+string(warning.Kind))
	}
	return strings.Join(list, ", ")
}

func ExampleReadSMS() {
	const file = "ISO,Country,Description,Price / msg\nIT,Italy,ITALY Outbound SMS - Other,0.0927\n"
	list, err := deck.ReadSMS("sms.csv", strings.NewReader(file), deck.SMSConfig{})
	if err != nil {
		panic(err)
	}
	charge, err := list.Outbound("+39 333 123 4567", rating.Message{Body: strings.Repeat("a", 161)})
	if err != nil {
		panic(err)
	}
	fmt.Println(charge)
	// Output: IT outbound: 2 segments x 0.1854 (ITALY Outbound SMS - Other: the larger of 0.0927 x 2 and 0.01, rounded up to 4 decimals) = 0.3708
}

func TestAShortCodeIsInNoCountryAndNoSatellite(t *testing.T) {
	list := must(deck.NewSMS([]deck.SMSRow{{ISO: "ML", Price: decimal.New(3, -1)}, {Price: decimal.New(1, -1)}}, deck.SMSConfig{}))
	for to, want := range map[string]string{"+22395123456": "ML", "22395123456": "ML", "+8821612345678": deck.OtherCountries} {
		if got := must(list.Outbound(to, rating.Message{})).PricedAs; got != want {
			t.Errorf("%s is priced as %s", to, got)
		}
	}
	calls := must(deck.NewCalls([]deck.CallRow{{Price: decimal.New(9, 0), Destinations: []string{"882"}}}, deck.CallConfig{}))
	_, sent := list.Outbound("22395", rating.Message{})
	_, withPlus := list.Outbound("+898211", rating.Message{})
	_, received := list.Inbound("22395", rating.Message{})
	_, named := list.Inbound("ACME", rating.Message{})
	_, called := calls.Match("", "88216")
	for i, err := range []error{sent, withPlus, received, named, called} {
		if !errors.Is(err, deck.ErrNoRate) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
	must(calls.Match("", "+8821612345678"))
}

func TestSMSIsPricedByCountry(t *testing.T) {
	list := must(readSMS(smsList, deck.SMSConfig{}))
	for _, c := range []struct{ number, pricedAs, outbound, inbound string }{
		{"+393331234567", "IT", "0.1201", "0.1201"},
		{"+264811234567", "NA", "0.06", "0.06"},
		{"+38344123456", "XK", "0.22", "0.22"},
		{"+31612345678", "NL", "0.3", "0.3"},
		{"+14155552671", "US", "0.01", "0.005"},
		{"+19995550123", "US", "0.01", "0.005"},
		{"+14165550123", "XX", "0.4", "0.4"},
		{"+870773111632", "XX", "0.4", "0.4"},
	} {
		sent, received := must(list.Outbound(c.number, rating.Message{})), must(list.Inbound(c.number, rating.Message{}))
		if sent.PricedAs != c.pricedAs {
			t.Errorf("%s is priced as %s, want %s", c.number, sent.PricedAs, c.pricedAs)
		}
		wantAmount(t, "to "+c.number, sent.Amount, c.outbound)
		wantAmount(t, "from "+c.number, received.Amount, c.inbound)
	}
	if got, want := kinds(list.Warnings()), "NL mixed_countries, US skipped_row"; got != want {
		t.Errorf("warnings: got %s, want %s", got, want)
	}
}

func TestSMSSettings(t *testing.T) {
	three := rating.Message{Body: "hi", CarrierSegments: 3}
	for name, c := range map[string]struct {
		config                    deck.SMSConfig
		number, outbound, inbound string
	}{
		"segments":    {deck.SMSConfig{}, "+264811234567", "0.18", "0.18"},
		"per message": {deck.SMSConfig{PerMessage: true}, "+264811234567", "0.06", "0.06"},
		"markups":     {deck.SMSConfig{Outbound: deck.Retail{Markup: dec("3")}, Inbound: deck.Retail{Markup: dec("1")}}, "+264811234567", "0.27", "0.09"},
		"no floor":    {deck.SMSConfig{Outbound: deck.Retail{Floor: some("0")}}, "+14155552671", "0.012", "0.015"},
		"rounding":    {deck.SMSConfig{Rounding: rating.Down, Places: new(int32(2))}, "+393331234567", "0.36", "0.36"},
		"override":    {deck.SMSConfig{Overrides: map[string]deck.Override{"nl": {Outbound: some("0.08")}}}, "+31612345678", "0.48", "0.48"},
		"new country": {deck.SMSConfig{Overrides: map[string]deck.Override{"CA": {Outbound: some("0.1"), Inbound: some("0.01")}}}, "+14165550123", "0.6", "0.06"},
		"retail":      {deck.SMSConfig{Overrides: map[string]deck.Override{"QK": {OutboundRetail: some("1"), InboundRetail: some("0")}}}, "+38344123456", "3", "0"},
	} {
		list := must(readSMS(smsList, c.config))
		wantAmount(t, name+", outbound", must(list.Outbound(c.number, three)).Amount, c.outbound)
		wantAmount(t, name+", inbound", must(list.Inbound(c.number, three)).Amount, c.inbound)
	}
}

func TestSMSFromRows(t *testing.T) {
	list := must(deck.NewSMS([]deck.SMSRow{{ISO: "IT", Price: dec("0.05")}, {ISO: "IT", Price: dec("0.01"), Inbound: true}}, deck.SMSConfig{}))
	charge := must(list.Inbound("+393331234567", rating.Message{CarrierSegments: 2}))
	wantAmount(t, "inbound", charge.Amount, "0.04")
	wantAmount(t, "carrier cost", charge.CarrierCost, "0.02")
	if _, err := list.Outbound("+14155552671", rating.Message{}); !errors.Is(err, deck.ErrNoRate) {
		t.Errorf("with no XX row: got %v", err)
	}
	_, err := list.Outbound("+393331234567", rating.Message{CarrierSegments: 256})
	wantError(t, err, "CarrierSegments")
	_, err = deck.NewSMS([]deck.SMSRow{{ISO: "IT", Price: decimal.New(1, 999999999)}}, deck.SMSConfig{})
	wantError(t, err, "rows[0].Price")
}

func TestBadSMSListsNameTheCause(t *testing.T) {
	const header = "ISO,Country,Description,Price / msg\n"
	for text, want := range map[string]string{
		header:                     "no price",
		header + "IT,Italy,,\n":    "line 2, column Price / msg: the price is missing",
		header + "IT,Italy,,-1\n":  "negative",
		header + "ITA,Italy,,1\n":  "line 2, column ISO",
		header + "IT,Italy,,one\n": "not a number",
		callList:                   "this is a voice price list",
	} {
		_, err := readSMS(text, deck.SMSConfig{})
		wantError(t, err, want)
	}
	for want, config := range map[string]deck.SMSConfig{
		"Inbound.Markup":         {Inbound: deck.Retail{Markup: dec("-1")}},
		"Places":                 {Places: new(int32(10))},
		"Version.Currency":       {Version: deck.Version{Currency: "dollars"}},
		"Overrides[CA].Outbound": {Overrides: map[string]deck.Override{"CA": {Inbound: some("1")}}},
		"Overrides[XK]":          {Overrides: map[string]deck.Override{"QK": {}, "XK": {}}},
	} {
		_, err := readSMS(smsList, config)
		wantError(t, err, want)
	}
}

func TestSMSKeepsItsRetailPricesInJSON(t *testing.T) {
	version := deck.Version{Name: "July", Effective: time.Date(2026, 7, 1, 0, 0, 0, 0, time.UTC), Currency: "EUR"}
	list := must(readSMS(smsList, deck.SMSConfig{Version: version, PerMessage: true, Outbound: deck.Retail{Markup: dec("3")}}))
	data := must(json.Marshal(list))
	var back deck.SMS
	if err := json.Unmarshal(data, &back); err != nil {
		t.Fatal(err)
	}
	message := rating.Message{CarrierSegments: 2}
	diff := cmp.Diff(list.Countries(), back.Countries()) + cmp.Diff(list.Warnings(), back.Warnings()) +
		cmp.Diff(must(list.Outbound("+393331234567", message)), must(back.Outbound("+393331234567", message)))
	if diff != "" {
		t.Error(diff)
	}
	wantError(t, json.Unmarshal(data, &back), "never changes")
	wantError(t, json.Unmarshal([]byte(strings.Replace(string(data), `"retail":"`, `"retail":"-`, 1)), new(deck.SMS)), "Retail")
	wantError(t, json.Unmarshal(data, new(deck.Calls)), "unknown field")
}

func FuzzReadSMS(f *testing.F) {
	f.Add(smsList)
	f.Fuzz(func(t *testing.T, text string) {
		list, err := readSMS(text, deck.SMSConfig{})
		if err != nil {
			return
		}
		var back deck.SMS
		if err := json.Unmarshal(must(json.Marshal(list)), &back); err != nil || len(list.Compare(&back).Changes) > 0 {
			t.Errorf("the list does not round-trip: %v", err)
		}
		if charge, err := list.Outbound("+393331234567", rating.Message{}); err == nil && !charge.Amount.IsPositive() {
			t.Errorf("a message is free: %v", charge)
		}
	})
}

func TestATerritoryIsPricedAsTheCountryThatItIsFiledUnder(t *testing.T) {
	rows := []deck.SMSRow{{ISO: "GB"}, {ISO: "GG"}, {ISO: "NL"}, {ISO: "RE"}, {ISO: "US"}, {ISO: "FI"}, {}}
	list := must(deck.NewSMS(rows, deck.SMSConfig{}))
	for number, want := range map[string]string{
		"+441624756789": "GB", "+441534456789": "GB", "+441481256789": "GG", "+35818123456": "FI",
		"+59994351234": "NL", "+17215425678": "NL", "+5997151234": "NL", "+262269601234": "RE",
	} {
		sent, received := must(list.Outbound(number, rating.Message{})), must(list.Inbound(number, rating.Message{}))
		if sent.PricedAs != want || received.PricedAs != want {
			t.Errorf("%s is priced as %s and %s, want %s", number, sent.PricedAs, received.PricedAs, want)
		}
	}
}

func TestATrimmedListGivesNoTerritoryTheSatellitePrice(t *testing.T) {
	trimmed := must(deck.NewSMS([]deck.SMSRow{{ISO: "US"}, {ISO: "FR"}, {ISO: "GB"}, {ISO: "DK"}, {}}, deck.SMSConfig{}))
	bare := must(deck.NewSMS([]deck.SMSRow{{ISO: "IT"}, {}}, deck.SMSConfig{}))
	for number, want := range map[string]string{
		"+17872345678": "US", "+16713001234": "US", "+13406421234": "US", "+16847331234": "US",
		"+590690001234": "FR", "+590590271234": "FR", "+262269601234": "FR", "+596696201234": "FR", "+687751234": "FR",
		"+35057123456": "GB", "+14413701234": "GB", "+299221234": "DK",
	} {
		if got := must(trimmed.Outbound(number, rating.Message{})).PricedAs; got != want {
			t.Errorf("%s is priced as %s, want %s", number, got, want)
		}
		if charge, err := bare.Inbound(number, rating.Message{}); !errors.Is(err, deck.ErrNoRate) {
			t.Errorf("without its country, %s is priced as %s: %v", number, charge.PricedAs, err)
		}
	}
}
