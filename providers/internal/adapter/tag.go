// Package adapter holds what the adapters do alike: marking their own objects at a
// payment provider, serving its webhook, and reporting their requests.
package adapter

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
)

// The metadata by which we know our own objects. It lives at the provider for
// good, so these names cannot change.
const (
	KeyPrefix       = "tariffa_"
	KeyInstallation = KeyPrefix + "installation"
	KeyAccount      = KeyPrefix + "account"
	keyPurpose      = KeyPrefix + "purpose"
	keyReference    = KeyPrefix + "reference"
)

// Installation names a deployment, so that several can share a seller's account.
type Installation string

// DefaultInstallation is that of a host that names none.
const DefaultInstallation = "tariffa"

// Mark returns the host's metadata with the tag added.
func (i Installation) Mark(tag providers.PaymentTag, host map[string]string) map[string]string {
	metadata := map[string]string{KeyInstallation: string(i), KeyAccount: tag.Account, keyPurpose: tag.Purpose, keyReference: tag.Reference}
	maps.Copy(metadata, host)
	return metadata
}

// TagOf returns the zero tag for an object that this installation did not make.
func (i Installation) TagOf(metadata map[string]string) providers.PaymentTag {
	if tag := TagIn(metadata); metadata[KeyInstallation] == string(i) && CheckTag(tag) == nil {
		return tag
	}
	return providers.PaymentTag{}
}

// Digest stands for a tag where the provider has no room for it.
func (i Installation) Digest(tag providers.PaymentTag) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q%q%q%q", i, tag.Account, tag.Purpose, tag.Reference)))
}

// TagIn returns the tag in an object's metadata, whichever installation made it.
func TagIn(metadata map[string]string) providers.PaymentTag {
	return providers.PaymentTag{Account: metadata[KeyAccount], Purpose: metadata[keyPurpose], Reference: metadata[keyReference]}
}

// CheckTag accepts a tag that has all of its parts.
func CheckTag(tag providers.PaymentTag) error {
	return cmp.Or(check.ID("Tag.Account", tag.Account), check.ID("Tag.Purpose", tag.Purpose), check.ID("Tag.Reference", tag.Reference))
}

// Invalid reports a request that was refused before it was sent.
func Invalid(err error) error { return fmt.Errorf("%w (%w)", err, providers.ErrPaymentRejected) }
