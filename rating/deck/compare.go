package deck

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
)

// Difference is what changed from one version of a list to another.
type Difference struct {
	// Terms is set if the same rates would give other charges: the currency, the
	// per-message mode, or a call's increments, connect fee or rounding differ.
	Terms bool `json:"terms"`
	// Changes are ordered by their Entry.
	Changes []Change `json:"changes"`
}

// Entry names one price of a list.
type Entry struct {
	ISO string `json:"iso"`
	// Direction is set for SMS.
	Direction Direction `json:"direction,omitempty"`
	// Destination, a prefix, is set for calls. Origins joins the row's origins
	// with commas, so a row whose origins changed shows as removed and added.
	Destination string `json:"destination,omitempty"`
	Origins     string `json:"origins,omitempty"`
	// Item is set in a list of number prices, and names a type of number and a column.
	Item string `json:"item,omitempty"`
}

// Change is a price that was added (Old is nil), removed (New is nil) or altered.
type Change struct {
	Entry
	Old *Prices `json:"old"`
	New *Prices `json:"new"`
}

// Prices are those of one segment or one minute.
type Prices struct {
	Carrier decimal.Decimal `json:"carrier"`
	Retail  decimal.Decimal `json:"retail"`
}

// Compare returns what is different in a newer version.
func (l *SMS) Compare(newer *SMS) Difference {
	same := l.perMessage == newer.perMessage && l.version.Currency == newer.version.Currency
	return Difference{Terms: !same, Changes: changes(l.prices(), newer.prices())}
}

// Compare returns what is different in a newer version, prefix by prefix.
func (l *Calls) Compare(newer *Calls) Difference {
	same := sameTerms(l.terms, newer.terms) && l.version.Currency == newer.version.Currency
	return Difference{Terms: !same, Changes: changes(l.prices(), newer.prices())}
}

// Compare returns what is different in a newer version.
func (l *Numbers) Compare(newer *Numbers) Difference {
	a, b := l.config, newer.config
	same := sameTerms(a.Terms, b.Terms) && a.SMS.PerMessage == b.SMS.PerMessage && a.Version.Currency == b.Version.Currency
	return Difference{Terms: !same, Changes: changes(l.prices(), newer.prices())}
}

func sameTerms(a, b rating.CallTerms) bool {
	return a.First == b.First && a.Increment == b.Increment && a.ConnectFee.Equal(b.ConnectFee) &&
		a.Rounding == b.Rounding && reflect.DeepEqual(a.Places, b.Places) // A zero list has no Places.
}

func (l *Numbers) prices() map[Entry]*Prices {
	prices := map[Entry]*Prices{}
	for _, row := range slices.Concat(slices.Collect(maps.Values(l.countries))...) {
		for column, price := range row.Prices {
			entry := Entry{ISO: row.ISO, Item: row.Kind + " number: " + column}
			if rival := prices[entry]; rival == nil || price.GreaterThan(rival.Carrier) {
				prices[entry] = &Prices{Carrier: price, Retail: l.retail(column, price)}
			}
		}
	}
	return prices
}

func (l *Numbers) retail(column string, price decimal.Decimal) decimal.Decimal {
	if sms := l.config.SMS; column == inboundSMS.all.Name {
		return sms.fix(sms.Inbound, SMSRow{Price: price}, decimal.NullDecimal{}).Retail
	}
	rate, _ := l.config.Terms.Rate(price) // Both were checked when the list was built.
	return rate.Retail
}

func (l *SMS) prices() map[Entry]*Prices {
	prices := map[Entry]*Prices{}
	for iso, c := range l.countries {
		prices[Entry{ISO: iso, Direction: Outbound}] = &Prices{Carrier: c.Outbound.Carrier, Retail: c.Outbound.Retail}
		prices[Entry{ISO: iso, Direction: Inbound}] = &Prices{Carrier: c.Inbound.Carrier, Retail: c.Inbound.Retail}
	}
	return prices
}

func (l *Calls) prices() map[Entry]*Prices {
	prices := map[Entry]*Prices{}
	// The dearest row comes last, and so wins a tie as it does in Match.
	for _, row := range slices.Backward(l.rows) {
		origins := strings.Join(row.Origins, ",")
		for _, destination := range row.Destinations {
			prices[Entry{ISO: row.ISO, Destination: destination, Origins: origins}] = &Prices{Carrier: row.Price, Retail: row.Retail}
		}
	}
	return prices
}

func changes(before, after map[Entry]*Prices) []Change {
	var list []Change
	for entry, was := range before {
		if is := after[entry]; is == nil || !is.Carrier.Equal(was.Carrier) || !is.Retail.Equal(was.Retail) {
			list = append(list, Change{Entry: entry, Old: was, New: is})
		}
	}
	for entry, is := range after {
		if before[entry] == nil {
			list = append(list, Change{Entry: entry, New: is})
		}
	}
	slices.SortFunc(list, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.ISO, b.ISO), cmp.Compare(a.Direction, b.Direction),
			cmp.Compare(a.Destination, b.Destination), cmp.Compare(a.Origins, b.Origins), cmp.Compare(a.Item, b.Item))
	})
	return list
}
