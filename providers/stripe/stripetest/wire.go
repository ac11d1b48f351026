package stripetest

import (
	"cmp"
	"encoding/json"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/rating"
)

// call holds a request's parameters and the ID in its path.
type call struct {
	url.Values
	id string
}

// number reads a missing or malformed integer as zero.
func (c call) number(name string) int64 {
	number, _ := strconv.ParseInt(c.Get(name), 10, 64)
	return number
}

// group collects the parameters name[key].
func (c call) group(name string) map[string]string {
	pairs := map[string]string{}
	for field := range c.Values {
		if key, ok := strings.CutPrefix(field, name+"["); ok {
			pairs[strings.TrimSuffix(key, "]")] = c.Get(field)
		}
	}
	return pairs
}

// encode is for this package's own types, none of which can fail to marshal.
func encode[T any](value T) json.RawMessage {
	body, _ := json.Marshal(value)
	return body
}

// respond encodes a value, with objects in place of the IDs that the call
// asked to expand.
func respond[T any](s *Server, c call, value T) (json.RawMessage, error) {
	body := encode(value)
	for _, path := range c.group("expand") {
		body = s.expand(body, strings.Split(path, "."))
	}
	return body, nil
}

func (s *Server) expand(body json.RawMessage, path []string) json.RawMessage {
	var id string
	if json.Unmarshal(body, &id) == nil && s.objects[id] != nil {
		body = encode(s.objects[id])
	}
	if len(path) == 0 {
		return body
	}
	var items []json.RawMessage
	if json.Unmarshal(body, &items) == nil {
		for i, item := range items {
			items[i] = s.expand(item, path)
		}
		return encode(items)
	}
	var fields map[string]json.RawMessage
	if json.Unmarshal(body, &fields) != nil || fields[path[0]] == nil {
		return body
	}
	fields[path[0]] = s.expand(fields[path[0]], path[1:])
	return encode(fields)
}

type list[T any] struct {
	Object  string `json:"object"`
	Data    []T    `json:"data"`
	HasMore bool   `json:"has_more"`
}

// respondPage answers with one page, newest first, of items stored oldest first.
func respondPage[T object](s *Server, c call, items []T) (json.RawMessage, error) {
	if after := slices.IndexFunc(items, func(item T) bool { return item.head().ID == c.Get("starting_after") }); after >= 0 {
		items = items[:after]
	}
	limit, since := cmp.Or(max(int(c.number("limit")), 0), 10), c.number("created[gte]")
	items = slices.DeleteFunc(append([]T{}, items...), func(item T) bool { return item.head().Created < since })
	slices.Reverse(items)
	return respond(s, c, list[T]{Object: "list", Data: items[:min(limit, len(items))], HasMore: len(items) > limit})
}

const maxAmount = 99_999_999

// minimums are the smallest charges, in Stripe's units.
var minimums = map[string]int64{"usd": 50, "eur": 50, "cad": 50, "aud": 50, "gbp": 30, "jpy": 50}

func checkCharge(amount int64, currency string) error {
	switch {
	case iso(currency).Validate() != nil:
		return refuse("", "%q is not a currency.", currency)
	case amount < max(1, minimums[currency]):
		return refuse("amount_too_small", "The amount is below the minimum for %s.", currency)
	case amount > maxAmount:
		return refuse("amount_too_large", "The amount has more than eight digits.")
	}
	return nil
}

func iso(currency string) rating.Currency { return rating.Currency(strings.ToUpper(currency)) }

// places is worked out from ISO 4217, not taken from the adapter, so that each
// checks the other.
func places(currency string) int32 {
	switch currency {
	case "isk", "ugx", "iqd", "lyd":
		return 2
	case "mga":
		return 0
	}
	return iso(currency).MinorUnits()
}

func toDecimal(units int64, currency string) decimal.Decimal {
	return decimal.New(units, -places(currency))
}

func toUnits(amount decimal.Decimal, currency string) (int64, error) {
	if err := check.Positive("amount", amount); err != nil {
		return 0, err
	}
	units := amount.Shift(places(currency))
	if !units.IsInteger() || units.GreaterThan(decimal.NewFromInt(maxAmount)) {
		return 0, refuse("", "%s cannot be paid in %s.", amount, currency)
	}
	return units.IntPart(), nil
}
