package twilio

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"time"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

var e164 = regexp.MustCompile(`^\+[1-9]\d{4,14}$`)

func checkNumber(field, number string) error {
	if !e164.MatchString(number) {
		return fault.Invalid(field, "must be a plus sign and 5 to 15 digits")
	}
	return nil
}

var countryCode = regexp.MustCompile(`^[A-Z]{2}$`)

func checkCountry(field, country string) error {
	if !countryCode.MatchString(country) {
		return fault.Invalid(field, "must be two capital letters, such as US")
	}
	return nil
}

// reader reads the fields of one of Twilio's records or webhooks, and keeps the first problem with them.
type reader struct{ err error }

func (r *reader) note(err error) { r.err = cmp.Or(r.err, err) }

func (r *reader) sid(sid *string) string {
	if value(sid) == "" {
		r.note(errors.New("the answer has no sid"))
	}
	return value(sid)
}

// count reads a number that Twilio writes as a string. Empty is zero.
func (r *reader) count(field, text string) int {
	n, err := strconv.ParseUint(cmp.Or(text, "0"), 10, 31)
	if err != nil {
		r.note(fault.Invalid(field, "is not a count"))
	}
	return int(n)
}

// time reads an RFC 2822 date. Null is the zero time.
func (r *reader) time(field string, text *string) time.Time {
	at, err := time.Parse("Mon, 2 Jan 2006 15:04:05 -0700", value(text))
	if err != nil && value(text) != "" {
		r.note(fault.Invalid(field, "is not an RFC 2822 date"))
	}
	return at.UTC()
}

// cost reads a price, which Twilio writes as a debit: negative, and null until rated.
func (r *reader) cost(price, unit *string) (cost providers.Cost) {
	if value(price) != "" {
		amount, err := rating.ParseAmount(*price)
		r.note(fault.InField("price", err))
		cost.Amount = amount.Abs()
	}
	if value(unit) != "" || !cost.Amount.IsZero() {
		currency, err := rating.ParseCurrency(value(unit))
		r.note(fault.InField("price_unit", err))
		cost.Currency = currency
	}
	return cost
}

// value reads one of twilio-go's fields, all of which may be null.
func value[T any](field *T) (v T) {
	if field != nil {
		v = *field
	}
	return v
}
