package funding

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
)

const day = 24 * time.Hour

// Config holds the settings of funding. The zero value works. Amounts are in
// each account's own currency.
type Config struct {
	// Minimum is the smallest top-up. The default is 5.
	Minimum decimal.Decimal
	// MinimumByKind replaces Minimum for a kind of account.
	MinimumByKind map[accounts.Kind]decimal.Decimal
	// Maximum is the largest top-up. By default there is none.
	Maximum decimal.Decimal
	// PromotionCodes are those made at the provider that a customer may use on a
	// top-up, in upper or lower case. Those that Tariffa made need no listing.
	PromotionCodes []string
	// AnyPromotionCode lets a customer use every code that the provider accepts, even
	// one that was meant for another product.
	AnyPromotionCode bool
	// Description names a top-up on the provider's page and receipt. The default
	// is "Wallet top-up".
	Description string
	// AdaptivePricing lets customers pay in their local currency.
	AdaptivePricing bool
	// CollectTaxID lets a business type its tax ID on the provider's page. The
	// account's own is sent in any case.
	CollectTaxID bool
	// TaxTopUps adds the tax of an invoice to each top-up, and issues that invoice when
	// it is paid. By default a top-up has no tax, and only a receipt.
	TaxTopUps bool
	// Reward is what a personal account's first top-up earns: by default nothing.
	Reward RewardConfig
	// Auto holds the defaults and bounds of auto top-up.
	Auto AutoConfig

	// ReconcileAfter is how long an order waits for its webhook before the
	// provider is asked. The default is 5 minutes.
	ReconcileAfter time.Duration
	// WatchFor is how long a payment is read again now and then, in case the
	// webhook of a refund or dispute is lost. The default is 120 days.
	WatchFor time.Duration
}

// RewardConfig describes a single-use promotion code.
type RewardConfig struct {
	// At most one of PercentOff and AmountOff may be set.
	PercentOff decimal.Decimal
	AmountOff  decimal.Decimal
	// ValidFor is zero for a code that never expires.
	ValidFor time.Duration
}

// AutoConfig holds the settings of auto top-up that all accounts share.
type AutoConfig struct {
	// Threshold and Amount apply to an account that names none. The defaults are
	// 10, and 50 or the account's minimum if that is more.
	Threshold decimal.NullDecimal
	Amount    decimal.Decimal
	// MaxFailures in a row switch auto top-up off. The default is 3.
	MaxFailures int
	// RetryAfter is the wait after a first failure; each further one doubles it.
	// The default is an hour.
	RetryAfter time.Duration
	// DailyCap is the most attempts for one account in any 24 hours. The default is 5.
	DailyCap int
}

func (c Config) withDefaults() (Config, error) {
	if c.Minimum.IsZero() {
		c.Minimum = decimal.New(5, 0)
	}
	c.MinimumByKind = maps.Clone(c.MinimumByKind)
	for kind, minimum := range c.MinimumByKind {
		kinds := []accounts.Kind{accounts.KindPersonal, accounts.KindOrganization}
		if err := cmp.Or(check.Among("MinimumByKind", kinds, kind), check.Positive("MinimumByKind", minimum)); err != nil {
			return c, err
		}
	}
	c.PromotionCodes = slices.Clone(c.PromotionCodes)
	for _, code := range c.PromotionCodes {
		if err := check.ID("PromotionCodes", code); err != nil {
			return c, err
		}
	}
	c.Description = cmp.Or(c.Description, "Wallet top-up")
	err := cmp.Or(
		check.Positive("Minimum", c.Minimum),
		c.validateMaximum(),
		check.ID("Description", c.Description),
		check.Default("ReconcileAfter", &c.ReconcileAfter, 5*time.Minute),
		check.Default("WatchFor", &c.WatchFor, 120*day),
		fault.InField("Reward", c.Reward.validate()),
		fault.InField("Auto", c.Auto.setDefaults()),
	)
	return c, err
}

func (c Config) validateMaximum() error {
	if err := check.NotNegative("Maximum", c.Maximum); err != nil {
		return err
	}
	if least := decimal.Max(c.minimum(accounts.KindPersonal), c.minimum(accounts.KindOrganization)); payments.Capped(least, c.Maximum).LessThan(least) {
		return fault.Invalid("Maximum", "must not be less than the minimum, %s", least)
	}
	return nil
}

func (c *AutoConfig) setDefaults() error {
	if !c.Threshold.Valid {
		c.Threshold = decimal.NewNullDecimal(decimal.New(10, 0))
	}
	if c.Amount.IsZero() {
		c.Amount = decimal.New(50, 0)
	}
	return cmp.Or(
		check.NotNegative("Threshold", c.Threshold.Decimal),
		check.Positive("Amount", c.Amount),
		check.Default("MaxFailures", &c.MaxFailures, 3),
		check.Default("RetryAfter", &c.RetryAfter, time.Hour),
		check.Default("DailyCap", &c.DailyCap, 5),
	)
}

func (c RewardConfig) validate() error {
	err := cmp.Or(check.NotNegative("PercentOff", c.PercentOff), check.NotNegative("AmountOff", c.AmountOff), check.Default("ValidFor", &c.ValidFor, 0))
	switch {
	case err != nil:
		return err
	case c.PercentOff.GreaterThan(decimal.New(100, 0)) || !c.PercentOff.Equal(c.PercentOff.Truncate(2)):
		return fault.Invalid("PercentOff", "must be at most 100, with at most two decimals")
	case c.PercentOff.IsPositive() && c.AmountOff.IsPositive():
		return fault.Invalid("AmountOff", "cannot be set together with PercentOff")
	}
	return nil
}
