package stripe

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
)

// Our metadata beside the tag. It lives at Stripe for good, so these names cannot change.
const (
	keyCheckout = adapter.KeyPrefix + "checkout"
	keyReason   = adapter.KeyPrefix + "reason"
	keyTaxID    = adapter.KeyPrefix + "tax_id"
)

// Stripe's limits on metadata, in characters. Five of its 50 pairs are ours.
const (
	maxHostPairs   = 45
	maxKeyLength   = 40
	maxValueLength = 500
)

var checkTag, invalid = adapter.CheckTag, adapter.Invalid

func checkMetadata(metadata map[string]string) error {
	if len(metadata) > maxHostPairs {
		return fault.Invalid("Metadata", "has %d pairs; the limit is %d", len(metadata), maxHostPairs)
	}
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		switch {
		case key == "" || utf8.RuneCountInString(key) > maxKeyLength || strings.ContainsAny(key, "[]"):
			return fault.Invalid("Metadata", "key %.60q must have 1 to %d characters and no square bracket", key, maxKeyLength)
		case strings.HasPrefix(key, adapter.KeyPrefix):
			return fault.Invalid("Metadata", "key %q starts with %q, which is reserved", key, adapter.KeyPrefix)
		case utf8.RuneCountInString(metadata[key]) > maxValueLength:
			return fault.Invalid("Metadata", "the value of %q is longer than %d characters", key, maxValueLength)
		}
	}
	return nil
}

// once returns parameters whose idempotency key depends on the kind of object
// and the tag alone. Hashing keeps the key within Stripe's 255 characters.
func (c *Client) once(ctx context.Context, kind string, tag providers.PaymentTag) sdk.Params {
	return sdk.Params{Context: ctx, IdempotencyKey: new("tariffa-" + kind + "-" + c.installation.Digest(tag))}
}
