package pricelists

import (
	"cmp"
	"maps"
	"strings"
	"time"

	"github.com/nyaruka/phonenumbers"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// Config holds the settings of this workflow. The zero value works. A change to
// the retail settings shows in the next version that is imported or refreshed.
type Config struct {
	// SMS holds the markups, floors and overrides of messages. Leave its Version zero.
	SMS deck.SMSConfig
	// OutboundCalls and InboundCalls hold the markups and increments of calls.
	OutboundCalls, InboundCalls rating.CallTerms

	// AutoRefresh has the lists refreshed from the carrier when jobs first run,
	// and then once in RefreshEvery, whose default is a week.
	AutoRefresh  bool
	RefreshEvery time.Duration
	// RetryAfter is the pause after such a refresh has failed. The default is 6 hours.
	RetryAfter time.Duration
	// Countries are the ISO codes that a refresh asks for. The default is all.
	Countries []string
	// MinCoverage is the percentage of the old list's countries, among those asked
	// for, that a refresh must find a price for. The default is 50.
	MinCoverage int
}

func (c Config) withDefaults() (Config, error) {
	c.SMS.Overrides = maps.Clone(c.SMS.Overrides)
	given := c.Countries
	c.Countries = nil
	for _, country := range given {
		code := strings.ToUpper(country)
		if phonenumbers.GetCountryCodeForRegion(code) == 0 {
			return c, fault.Invalid("Countries", "has %.16q, which is not a country's ISO code", country)
		}
		c.Countries = append(c.Countries, code)
	}
	err := cmp.Or(
		check.Default("RefreshEvery", &c.RefreshEvery, 7*24*time.Hour),
		check.Default("RetryAfter", &c.RetryAfter, 6*time.Hour),
		check.DefaultBetween("MinCoverage", &c.MinCoverage, 50, 1, 100),
		fault.InField("SMS", validateSMS(c.SMS)),
		fault.InField("OutboundCalls", c.OutboundCalls.Validate()),
		fault.InField("InboundCalls", c.InboundCalls.Validate()),
	)
	return c, err
}

// validateSMS builds a trial list that has every country which an override names.
func validateSMS(config deck.SMSConfig) error {
	if config.Version != (deck.Version{}) {
		return fault.Invalid("Version", "is set by each import")
	}
	rows := []deck.SMSRow{{}}
	for iso := range config.Overrides {
		rows = append(rows, deck.SMSRow{ISO: iso})
	}
	_, err := deck.NewSMS(rows, config)
	return err
}

func (c Config) sms(version deck.Version) deck.SMSConfig {
	c.SMS.Version = version
	return c.SMS
}

func (c Config) calls(kind Kind, version deck.Version) deck.CallConfig {
	if kind == InboundCalls {
		return deck.CallConfig{Version: version, Terms: c.InboundCalls}
	}
	return deck.CallConfig{Version: version, Terms: c.OutboundCalls}
}
