package twilio

import (
	"cmp"
	"errors"
	"fmt"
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

func requireSID(sid *string) error {
	if value(sid) == "" {
		return errors.New("the answer has no sid")
	}
	return nil
}

// parseCount reads a number that Twilio writes as a string. Empty is zero.
func parseCount(field, text string) (int, error) {
	n, err := strconv.ParseUint(cmp.Or(text, "0"), 10, 31)
	if err != nil {
		return 0, fault.Invalid(field, "is not a count")
	}
	return int(n), nil
}

// parseTime reads an RFC 2822 date. Null is the zero time.
func parseTime(field string, text *string) (time.Time, error) {
	if value(text) == "" {
		return time.Time{}, nil
	}
	at, err := time.Parse("Mon, 2 Jan 2006 15:04:05 -0700", *text)
	if err != nil {
		return time.Time{}, fault.Invalid(field, "is not an RFC 2822 date")
	}
	return at.UTC(), nil
}

// parseCost reads a price, which Twilio writes as a debit: negative, and null
// until rated.
func parseCost(price, unit *string) (cost providers.Cost, err error) {
	if text := value(price); text != "" {
		amount, err := rating.ParseAmount(text)
		if err != nil {
			return providers.Cost{}, fmt.Errorf("price: %w", err)
		}
		cost.Amount = amount.Abs()
	}
	if value(unit) == "" && cost.Amount.IsZero() {
		return cost, nil
	}
	if cost.Currency, err = rating.ParseCurrency(value(unit)); err != nil {
		return providers.Cost{}, fmt.Errorf("price_unit: %w", err)
	}
	return cost, nil
}

// value reads one of twilio-go's fields, all of which may be null.
func value[T any](field *T) (v T) {
	if field != nil {
		v = *field
	}
	return v
}
