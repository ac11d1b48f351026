// Package carriers holds the rules that sms, voice and numbers share in dealing with a carrier.
package carriers

import (
	"cmp"
	"context"
	"strings"
	"unicode/utf8"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/phone"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// Online reports why a carrier cannot be called, if it cannot.
func Online(carrier providers.Carrier, inTransaction bool) error {
	switch {
	case carrier == nil:
		return providers.ErrNoCarrier
	case inTransaction:
		return providers.ErrInTransaction
	}
	return nil
}

// VouchedFor is false for a webhook that another account's subaccount has signed.
func VouchedFor(ctx context.Context, account string) bool {
	return cmp.Or(providers.CarrierAccount(ctx), account) == account
}

// Storable puts U+FFFD for what PostgreSQL cannot keep of a stranger's text.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}

// MaxBody is the most characters that a message to send can have.
const MaxBody = 1600

// CheckBody accepts the text of a message to send.
func CheckBody(field, body string) error {
	switch {
	case len(body) > utf8.UTFMax*MaxBody || utf8.RuneCountInString(body) > MaxBody:
		return fault.Invalid(field, "is longer than %d characters", MaxBody)
	case strings.TrimSpace(body) == "":
		return fault.Invalid(field, "is required")
	case Storable(body) != body:
		return fault.Invalid(field, "must be valid UTF-8 without NUL")
	}
	return nil
}

// Number reads a field's international number as people write it, and returns it in E.164 form.
func Number(field, number string) (string, error) {
	number, err := phone.E164(number)
	return number, fault.InField(field, err)
}

// OptionalNumber is Number for a field that may be empty.
func OptionalNumber(field, number string) (string, error) {
	if number == "" {
		return "", nil
	}
	return Number(field, number)
}

// Directions are those by which a log can be filtered.
var Directions = []deck.Direction{deck.Inbound, deck.Outbound}
