package sms

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Config holds the settings of messages. The zero value works.
type Config struct {
	// Destinations are the ISO codes of the countries that may be written to,
	// such as USAndCanada(). The default is every country.
	Destinations []string
	// Meter and InboundMeter name the usage of messages sent and received. The
	// defaults are "sms" and "sms_inbound".
	Meter, InboundMeter string
	// MeterSegments has a message use one unit of a plan's quota for each of
	// its segments. By default it uses one in all.
	MeterSegments bool
	// InboundByReceiver prices an inbound message as Twilio does: by the number
	// that receives it. By default it goes by the sender's country.
	InboundByReceiver bool
	// InboundOverdraft is how far below zero received messages may take a
	// wallet, in the account's currency. The default is 5.
	InboundOverdraft decimal.NullDecimal

	// KeepCarrierCharged keeps the charge for a failed message if the carrier
	// charged for it too. By default every failed message is refunded.
	KeepCarrierCharged bool
	// PriceWait is how long after sending such a message is refunded if the
	// carrier still shows no price. The default is 48 hours.
	PriceWait time.Duration

	// SyncAfter are the ages at which messages are compared with the carrier's
	// log. Nil means 5 minutes and 2, 26 and 74 hours; an empty list means never.
	SyncAfter []time.Duration
	// RemindEvery is the least time between two top-up reminders to one
	// account. The default is 24 hours.
	RemindEvery time.Duration
}

// USAndCanada is a preset for Config.Destinations. It leaves out the other
// countries and territories of +1, such as Jamaica and Puerto Rico.
func USAndCanada() []string { return []string{"US", "CA"} }

const day = 24 * time.Hour

var countryCode = regexp.MustCompile(`^[A-Z]{2}$`)

func (c Config) withDefaults() (Config, error) {
	c.Destinations = slices.Clone(c.Destinations)
	c.Meter, c.InboundMeter = cmp.Or(c.Meter, "sms"), cmp.Or(c.InboundMeter, "sms_inbound")
	if !c.InboundOverdraft.Valid {
		c.InboundOverdraft = decimal.NewNullDecimal(decimal.New(5, 0))
	}
	if c.SyncAfter = slices.Clone(c.SyncAfter); c.SyncAfter == nil {
		c.SyncAfter = []time.Duration{5 * time.Minute, 2 * time.Hour, 26 * time.Hour, 74 * time.Hour}
	}
	err := cmp.Or(check.Default("PriceWait", &c.PriceWait, 2*day), check.Default("RemindEvery", &c.RemindEvery, day), c.validate())
	return c, err
}

func (c Config) validate() error {
	for i, code := range c.Destinations {
		if !countryCode.MatchString(code) {
			return fault.Invalid(fmt.Sprintf("Destinations[%d]", i), "must be an ISO code in capitals, such as US")
		}
	}
	if len(c.SyncAfter) > 0 && slices.Min(c.SyncAfter) < time.Minute {
		return fault.Invalid("SyncAfter", "must hold ages of a minute or more")
	}
	return cmp.Or(
		check.ID("Meter", c.Meter), check.ID("InboundMeter", c.InboundMeter),
		check.NotNegative("InboundOverdraft", c.InboundOverdraft.Decimal),
	)
}
