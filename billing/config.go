package billing

import (
	"cmp"
	"fmt"
	"log/slog"
	"reflect"
	"regexp"
	"time"

	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/billing/settings"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/telemetry"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Config holds every setting. The zero value works.
type Config struct {
	// Now is the clock. The default is time.Now.
	Now func() time.Time
	// Logger gets no phone number, message body or secret. The default is slog.Default.
	Logger *slog.Logger
	// TracerProvider and MeterProvider get OpenTelemetry's traces and metrics, with no
	// personal data. Without them there are none: the global providers are not used.
	TracerProvider trace.TracerProvider
	MeterProvider  metric.MeterProvider
	// Zone is that of the overage desk's months and of new accounts. The
	// default is Europe/Rome.
	Zone *time.Location
	// Currency is that of the overage desk and of new accounts. The default is USD.
	Currency rating.Currency

	// Payments takes top-ups and collects invoices; see package providers/stripe.
	// Without it, whatever needs a card is refused.
	Payments providers.PaymentProvider
	// Processors are further ones that an account can choose, by name. The empty name
	// is the default's: use it in place of Payments for one that has no portal.
	Processors map[providers.ProcessorName]providers.PaymentProcessor
	// Carrier sends messages, connects calls and sells numbers; see package
	// providers/twilio. Without it, those are refused.
	Carrier providers.Carrier

	Plans         plans.Config
	Usage         metering.Config
	Overage       overagedesk.Config
	Accounts      accounts.Config
	Wallets       wallets.Config
	Funding       funding.Config
	Subscriptions subscriptions.Config
	Invoices      invoicing.Config
	PriceLists    pricelists.Config
	Numbers       numbers.Config
	SMS           sms.Config
	Voice         voice.Config
	Jobs          jobs.Config
}

func (c Config) env() (env.Env, error) {
	clock := c.Now
	if clock == nil {
		clock = time.Now
	}
	e := env.Env{
		Now:      func() time.Time { return clock().UTC().Truncate(time.Microsecond) },
		Log:      cmp.Or(c.Logger, slog.Default()),
		Zone:     cmp.Or(c.Zone, period.DefaultZone()),
		Currency: cmp.Or(c.Currency, rating.USD),
		Jobs:     &queue.Registry{},
	}
	var err, metersErr error
	e.Processors, err = c.processors()
	e.Telemetry, metersErr = telemetry.New(c.TracerProvider, c.MeterProvider)
	return e, cmp.Or(err, fault.InField("MeterProvider", metersErr), fault.InField("Currency", e.Currency.Validate()))
}

var processorName = regexp.MustCompile(`^[a-z0-9_-]{0,32}$`)

func (c Config) processors() (payments.Processors, error) {
	all := payments.Processors{}
	if c.Payments != nil {
		all[""] = c.Payments
	}
	for name, processor := range c.Processors {
		switch {
		case !processorName.MatchString(string(name)):
			return nil, fault.Invalid("Processors", "has the name %q, but a name is up to 32 of a-z, 0-9, _ and -", name)
		case processor == nil:
			return nil, fault.Invalid("Processors", "has nil under %q", name)
		case all[name] != nil:
			return nil, fault.Invalid("Processors", "cannot have the empty name together with Payments")
		}
		all[name] = processor
	}
	return all, nil
}

// WithSettings returns c with a database's stored settings in the fields that c
// leaves at zero. A zone or currency that contradicts them is
// settings.ErrContradicted.
func (c Config) WithSettings(stored settings.Settings) (Config, error) {
	if stored.Zone != "" {
		zone, err := period.LoadZone(stored.Zone)
		if err != nil {
			return Config{}, err
		}
		if c.Zone = cmp.Or(c.Zone, zone); c.Zone.String() != zone.String() {
			return Config{}, fmt.Errorf("%w: its zone is %s, not %s", settings.ErrContradicted, zone, c.Zone)
		}
	}
	policy := &c.Overage.Policy
	if asked := cmp.Or(policy.Currency, c.Currency); asked != "" && stored.Currency != "" && asked != stored.Currency {
		return Config{}, fmt.Errorf("%w: its currency is %s, not %s", settings.ErrContradicted, stored.Currency, asked)
	}
	fill(&c.Currency, stored.Currency)
	fill(&policy.Markup, stored.Markup)
	fill(&policy.Fallback, stored.Fallback)
	fill(&policy.Rounding, stored.Rounding)
	fill(&policy.RoundTotal, stored.RoundTotal)
	fill(&c.Plans.GoLive, stored.GoLive)
	fill(&c.Funding.TaxTopUps, stored.TaxTopUps)
	fill(&c.Invoices.Issuer, stored.Issuer)
	fill(&c.Invoices.Tax, stored.Tax)
	fill(&c.Invoices.PDF.HowToPay, stored.HowToPay)
	return c, nil
}

// fill is cmp.Or for types that cannot be compared, too.
func fill[T any](field *T, stored T) {
	if reflect.ValueOf(*field).IsZero() {
		*field = stored
	}
}
