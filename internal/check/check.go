// Package check validates the fields of requests. Given a field, each function
// returns nil or a *fault.FieldError; combine them with cmp.Or to report the first.
package check

import (
	"cmp"
	"encoding/binary"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// The limits on text, in bytes. Three IDs fit one PostgreSQL index row.
const (
	MaxID   = 255
	MaxText = 4096
)

// ID accepts a name or key: not blank, one line, at most MaxID bytes.
func ID(field, id string) error {
	if strings.TrimSpace(id) == "" {
		return fault.Invalid(field, "is required")
	}
	return OptionalID(field, id)
}

// OptionalID is ID for a field that may be empty.
func OptionalID(field, id string) error {
	if len(id) <= MaxID && printableASCII(id) {
		return nil
	}
	if err := storable(field, id, MaxID); err != nil {
		return err
	}
	if strings.ContainsFunc(id, unicode.IsControl) {
		return fault.Invalid(field, "contains a control character")
	}
	return nil
}

// printableASCII settles most IDs, of which an import checks millions.
func printableASCII(text string) bool {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	var outside uint64
	for ; len(text) >= 8; text = text[8:] {
		// A byte's top bit is set by one of these unless it lies from space to tilde.
		eight := binary.LittleEndian.Uint64([]byte(text[:8]))
		outside |= eight | (eight + ones) | (eight - ' '*ones)
	}
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return outside&tops == 0
}

// Text accepts free text of at most MaxText bytes, which may be empty.
func Text(field, text string) error { return storable(field, text, MaxText) }

// RequiredText is Text for a field that may not be blank.
func RequiredText(field, text string) error {
	if strings.TrimSpace(text) == "" {
		return fault.Invalid(field, "is required")
	}
	return Text(field, text)
}

// storable refuses what PostgreSQL would, so that both databases agree and a
// bad value never aborts a transaction.
func storable(field, text string, limit int) error {
	switch {
	case len(text) > limit:
		return fault.Invalid(field, "is longer than %d bytes", limit)
	case !utf8.ValidString(text):
		return fault.Invalid(field, "is not valid UTF-8")
	case strings.IndexByte(text, 0) >= 0:
		return fault.Invalid(field, "contains a NUL byte")
	}
	return nil
}

// The most digits of an amount, after and before its decimal point.
const (
	MaxDecimals    = 9
	MaxWholeDigits = 18
)

// MaxAmountLength bounds the text, and the exponent, of a number before any
// arithmetic is done on it: expanding 1e999999999 would take gigabytes.
const MaxAmountLength = 64

var (
	errTooLarge   = errors.New("must lie below 10^18")
	errTooPrecise = errors.New("has more than 9 decimals")

	amountLimit = decimal.New(1, MaxWholeDigits)
)

// Storable is rating.CheckAmount. Its error names no field.
func Storable(amount decimal.Decimal) error {
	exponent := int(amount.Exponent())
	switch {
	case exponent == 0 && amount.IsZero(): // an unset field
		return nil
	case exponent > MaxAmountLength:
		return errTooLarge
	case exponent < -MaxAmountLength, exponent < -MaxDecimals && !amount.Equal(amount.Truncate(MaxDecimals)):
		return errTooPrecise
	// Counting digits is cheap and settles all but the amounts near the limit.
	case amount.NumDigits()+exponent >= MaxWholeDigits && amount.Abs().Cmp(amountLimit) >= 0:
		return errTooLarge
	}
	return nil
}

// Amount accepts any amount that can be stored exactly.
func Amount(field string, amount decimal.Decimal) error {
	return fault.InField(field, Storable(amount))
}

// NotNegative accepts a storable amount of zero or more.
func NotNegative(field string, amount decimal.Decimal) error {
	if amount.IsNegative() {
		return fault.Invalid(field, "must not be negative")
	}
	return Amount(field, amount)
}

// Positive accepts a storable amount above zero.
func Positive(field string, amount decimal.Decimal) error {
	if !amount.IsPositive() {
		return fault.Invalid(field, "must be above zero")
	}
	return Amount(field, amount)
}

// OptionalPositive is Positive for an amount that may be unset.
func OptionalPositive(field string, amount decimal.NullDecimal) error {
	if !amount.Valid {
		return nil
	}
	return Positive(field, amount.Decimal)
}

// Time accepts an instant in the years 1900 to 9999, which both databases
// store and order correctly. The zero time is reported as missing.
func Time(field string, at time.Time) error {
	if at.IsZero() {
		return fault.Invalid(field, "is required")
	}
	if year := at.UTC().Year(); year < 1900 || year > 9999 {
		return fault.Invalid(field, "must lie in the years 1900 to 9999")
	}
	return nil
}

// OptionalTime is Time for a field that may be zero.
func OptionalTime(field string, at time.Time) error {
	if at.IsZero() {
		return nil
	}
	return Time(field, at)
}

// Window accepts a window that may be open at either end.
func Window(start, end time.Time) error {
	if !end.IsZero() && end.Before(start) {
		return fault.Invalid("Window.End", "must not lie before its start")
	}
	return cmp.Or(OptionalTime("Window.Start", start), OptionalTime("Window.End", end))
}

// Default gives a setting that was left at zero its default, and refuses one below zero.
func Default[T int | time.Duration](field string, value *T, fallback T) error {
	if *value < 0 {
		return fault.Invalid(field, "must not be negative")
	}
	*value = cmp.Or(*value, fallback)
	return nil
}

// Between accepts one or more values from low to high.
func Between[T int | int32 | time.Duration](field string, low, high T, values ...T) error {
	if slices.Min(values) < low || slices.Max(values) > high {
		return fault.Invalid(field, "must lie between %v and %v", low, high)
	}
	return nil
}

// DefaultBetween gives a setting that was left at zero its default, and accepts it from low to high.
func DefaultBetween[T int | time.Duration](field string, value *T, fallback, low, high T) error {
	*value = cmp.Or(*value, fallback)
	return Between(field, low, high, *value)
}

// Among accepts values that are all known.
func Among[T ~string](field string, known []T, values ...T) error {
	for _, value := range values {
		if !slices.Contains(known, value) {
			return fault.Invalid(field, "%.64q is not one of %v", value, known)
		}
	}
	return nil
}

// OptionalAmong is Among for one value, which may be empty.
func OptionalAmong[T ~string](field string, known []T, value T) error {
	return Among(field, known, cmp.Or(value, known[0]))
}

// ReturnURLs checks where a payment page leads. The second is optional.
func ReturnURLs(success, cancel string) error {
	return cmp.Or(absoluteURL("SuccessURL", success), absoluteURL("CancelURL", cmp.Or(cancel, success)))
}

// WebURL accepts an absolute http or https address.
func WebURL(field, text string) error {
	if scheme, _, _ := strings.Cut(strings.ToLower(text), ":"); scheme != "http" && scheme != "https" || absoluteURL(field, text) != nil {
		return cmp.Or(RequiredText(field, text), fault.Invalid(field, "must be an http or https address"))
	}
	return nil
}

func absoluteURL(field, text string) error {
	if err := RequiredText(field, text); err != nil {
		return err
	}
	if parsed, err := url.Parse(text); err != nil || parsed.Scheme == "" || parsed.Host == "" {
		return fault.Invalid(field, "must be an absolute URL, such as https://example.com/billing")
	}
	return nil
}
