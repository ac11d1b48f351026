package numbers

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nyaruka/phonenumbers"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

const day = 24 * time.Hour

// Config holds the settings of this workflow. The zero value works.
type Config struct {
	// SharedNumber is a number of the host's that every account's calls may show,
	// and do by default. It sends no SMS.
	SharedNumber string
	// StopAfter is how many messages to a country may fail within a day because
	// their sender is not registered, before it is stopped. The default is 3.
	StopAfter int

	// Prices are for a month, by the currency of the account. The default is 1.95 USD.
	Prices map[rating.Currency]decimal.Decimal
	// Countries are the ISO codes of those whose numbers are sold. The default is
	// US and CA. The first is searched unless another is asked for.
	Countries []string
	// Description names a number on the payment page. The default is "Phone number".
	Description string
	// CheckoutLifetime is how long an order can be paid: from 35 minutes to 24
	// hours. The default is an hour.
	CheckoutLifetime time.Duration
	// ReconcileAfter is how long an order waits for its webhook before the payment
	// provider is asked, and the pause after a provider fails. The default is 5 minutes.
	ReconcileAfter time.Duration
	// WatchEvery is how often a subscription is read in case a webhook was lost.
	// The default is a day.
	WatchEvery time.Duration

	// VerifyPause is the least time between an account's verification calls. The
	// default is 30 seconds.
	VerifyPause time.Duration
	// VerifyDailyCap is the most of them in any 24 hours. The default is 20.
	VerifyDailyCap int
	// MaxCallerIDs is the most that an account may have. The default is 100.
	MaxCallerIDs int
}

func (c Config) withDefaults() (_ Config, err error) {
	if c.SharedNumber, err = carriers.OptionalNumber("SharedNumber", c.SharedNumber); err != nil {
		return c, err
	}
	if c.Prices = maps.Clone(c.Prices); len(c.Prices) == 0 {
		c.Prices = map[rating.Currency]decimal.Decimal{rating.USD: decimal.New(195, -2)}
	}
	if c.Countries = slices.Clone(c.Countries); len(c.Countries) == 0 {
		c.Countries = []string{"US", "CA"}
	}
	for i, country := range c.Countries {
		if c.Countries[i] = strings.ToUpper(country); phonenumbers.GetCountryCodeForRegion(c.Countries[i]) == 0 {
			return c, fault.Invalid("Countries", "has %.16q, which is not a country's ISO code", country)
		}
	}
	c.Description = cmp.Or(c.Description, "Phone number")
	err = cmp.Or(
		fault.InField("Prices", validatePrices(c.Prices)),
		check.ID("Description", c.Description),
		check.DefaultBetween("CheckoutLifetime", &c.CheckoutLifetime, time.Hour, 35*time.Minute, day),
		check.DefaultBetween("ReconcileAfter", &c.ReconcileAfter, 5*time.Minute, time.Second, day),
		check.DefaultBetween("WatchEvery", &c.WatchEvery, day, time.Minute, 30*day),
		check.DefaultBetween("VerifyPause", &c.VerifyPause, 30*time.Second, time.Second, day),
		check.DefaultBetween("VerifyDailyCap", &c.VerifyDailyCap, 20, 1, 10_000),
		check.DefaultBetween("StopAfter", &c.StopAfter, 3, 1, 1000),
		check.DefaultBetween("MaxCallerIDs", &c.MaxCallerIDs, 100, 1, 10_000),
	)
	return c, err
}

func validatePrices(prices map[rating.Currency]decimal.Decimal) error {
	for currency, price := range prices {
		if err := cmp.Or(currency.Validate(), check.Positive(string(currency), price)); err != nil {
			return err
		}
		if !price.Equal(price.Truncate(currency.MinorUnits())) {
			return fault.Invalid(string(currency), "has more decimals than can be paid")
		}
	}
	return nil
}
