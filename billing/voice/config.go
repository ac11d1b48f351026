package voice

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Config holds the settings of calls. The zero value works. Markups and billing
// increments belong to the price lists.
type Config struct {
	// Optimistic admits a call on any positive balance and holds nothing, so
	// calls can overdraw a wallet or a cap. By default a call holds all that it can cost.
	Optimistic bool
	// HoldShare is the part of the available funds that one call may hold, above
	// 0 and up to 1. The default is 0.5.
	HoldShare decimal.Decimal
	// HoldGrace is how long a hold outlasts its call's time limit if the carrier
	// cannot be asked how the call ended. The default is 24 hours.
	HoldGrace time.Duration
	// MaxDuration is the carrier account's limit on a call. The default is 4 hours.
	MaxDuration time.Duration
	// LowBalanceShare is the part of the last top-up at or below which a wallet
	// is in low-balance mode. The default is 0.02.
	LowBalanceShare decimal.NullDecimal
	// Steps are the time limits in that mode. The default is 60, 120 and 180 seconds.
	Steps []time.Duration
	// TrialRateBelow, if set, keeps an account on a free trial to destinations whose
	// retail price for a minute is below it.
	TrialRateBelow decimal.NullDecimal

	// FreeUnder makes a shorter call free, unless the carrier charges for it. The
	// default is 5 seconds; 1 second makes no call free that lasted at all.
	FreeUnder time.Duration
	// InboundFollowsCarrier bills inbound calls as outbound ones are, by the
	// carrier's price. By default the list's price stands.
	InboundFollowsCarrier bool
	// AskAfter are the times since settling a call at which a missing price is asked
	// for again. Past the last, the time doubles. The default is 15, 45, 120 and 300 seconds.
	AskAfter []time.Duration
	// PriceWait is when the asking stops and the estimate stands. The default is 24 hours.
	PriceWait time.Duration
	// RecoverEvery is how often the carrier is asked about a call whose end has not
	// been reported. The default is 5 minutes.
	RecoverEvery time.Duration
	// Meter and InboundMeter name the usage of calls, in billed minutes. The
	// defaults are "calls" and "calls_inbound".
	Meter, InboundMeter string

	// Ring returns the users whose dialers ring for a call to one of an account's
	// numbers, of whom the first ten do. The default is the account's owner. from is
	// as the carrier gave it, and need not be a number.
	Ring func(ctx context.Context, number numbers.Number, from string) ([]string, error)
	// RingFor is how long a call rings. The default is 30 seconds.
	RingFor time.Duration
	// TokenLifetime is that of a dialer's token. The default is an hour.
	TokenLifetime time.Duration
	// Announcements replace what a refused caller hears.
	Announcements map[Reason]Announcement
}

const day = 24 * time.Hour

var one = decimal.New(1, 0)

func (c Config) withDefaults() (_ Config, err error) {
	if c.HoldShare.IsZero() {
		c.HoldShare = decimal.New(5, -1)
	}
	if !c.LowBalanceShare.Valid {
		c.LowBalanceShare = decimal.NewNullDecimal(decimal.New(2, -2))
	}
	if c.Steps = slices.Sorted(slices.Values(c.Steps)); len(c.Steps) == 0 {
		c.Steps = []time.Duration{time.Minute, 2 * time.Minute, 3 * time.Minute}
	}
	if c.AskAfter = slices.Sorted(slices.Values(c.AskAfter)); len(c.AskAfter) == 0 {
		c.AskAfter = []time.Duration{15 * time.Second, 45 * time.Second, 2 * time.Minute, 5 * time.Minute}
	}
	c.Meter, c.InboundMeter = cmp.Or(c.Meter, "calls"), cmp.Or(c.InboundMeter, "calls_inbound")
	c.Announcements, err = completeAnnouncements(c.Announcements)
	recoverErr := check.DefaultBetween("RecoverEvery", &c.RecoverEvery, 5*time.Minute, time.Second, day)
	err = cmp.Or(
		fault.InField("Announcements", err),
		checkShare("HoldShare", c.HoldShare),
		checkShare("LowBalanceShare", c.LowBalanceShare.Decimal),
		check.NotNegative("TrialRateBelow", c.TrialRateBelow.Decimal),
		recoverErr,
		check.DefaultBetween("HoldGrace", &c.HoldGrace, day, c.RecoverEvery, 30*day),
		check.DefaultBetween("MaxDuration", &c.MaxDuration, 4*time.Hour, time.Minute, day),
		check.Between("Steps", time.Second, day, c.Steps...),
		check.DefaultBetween("FreeUnder", &c.FreeUnder, 5*time.Second, time.Second, time.Hour),
		check.Between("AskAfter", time.Second, 30*day, c.AskAfter...),
		check.DefaultBetween("PriceWait", &c.PriceWait, day, time.Second, 30*day),
		check.DefaultBetween("RingFor", &c.RingFor, 30*time.Second, 5*time.Second, 10*time.Minute),
		check.DefaultBetween("TokenLifetime", &c.TokenLifetime, time.Hour, time.Second, day),
		check.ID("Meter", c.Meter),
		check.ID("InboundMeter", c.InboundMeter),
	)
	return c, err
}

func checkShare(field string, share decimal.Decimal) error {
	if err := check.NotNegative(field, share); err != nil || share.LessThanOrEqual(one) {
		return err
	}
	return fault.Invalid(field, "must not be above 1")
}

func seconds(d time.Duration) int64 { return int64(d / time.Second) }
