package overagedesk

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// DefaultMeter is the desk's meter, unless Config gives another.
const DefaultMeter = "sms"

// maxMeter leaves room in a posting's key for the month, revision and status.
const maxMeter = 200

// Config holds the settings of the desk. The zero value works. The zone is the
// client's, and the go-live month is in plans.Config.
type Config struct {
	// Meter is the one that the desk bills, and that Carrier knows the costs of.
	// See also Service.ForMeter.
	Meter string
	// Policy prices overage. Its currency is the client's by default.
	Policy overage.Policy
	// Policies replaces Policy for the meters that it names.
	Policies map[string]overage.Policy

	// Via is how a bill reaches the customer, unless it says so itself. The default
	// is overage.ViaDesk.
	Via  overage.Via
	Auto AutoConfig
	// BillBeforeClosing keeps an owner from closing an account whose overage is not billed
	// or waived. Erasing it is refused in any case.
	BillBeforeClosing bool

	// Carrier is asked for missing costs. Without one, the stored costs are used.
	Carrier providers.CostSource
	// MaxLookups is the most costs that one bill or reconciliation asks for: 200
	// by default, and at most 10,000.
	MaxLookups int
	// ParallelLookups is how many of them are under way at once: 5 by default.
	ParallelLookups int

	// Plans and Events replace the client's own plan histories and usage.
	Plans  PlanSource
	Events EventSource
}

func (c Config) resolve(currency rating.Currency) (Config, error) {
	c.Meter = cmp.Or(c.Meter, DefaultMeter)
	c.Via = cmp.Or(c.Via, overage.ViaDesk)
	c.MaxLookups, c.ParallelLookups = cmp.Or(c.MaxLookups, 200), cmp.Or(c.ParallelLookups, 5)
	c.Policy.Currency = cmp.Or(c.Policy.Currency, currency)
	c.Policies = maps.Clone(c.Policies)
	for _, meter := range slices.Sorted(maps.Keys(c.Policies)) {
		policy, field := c.Policies[meter], fmt.Sprintf("Policies[%.32q]", meter)
		policy.Currency = cmp.Or(policy.Currency, currency)
		if err := cmp.Or(checkMeter(field, meter), fault.InField(field, policy.Validate())); err != nil {
			return c, err
		}
		c.Policies[meter] = policy
	}
	return c, cmp.Or(
		check.Between("Auto.AfterDays", 0, maxAutoDays, c.Auto.AfterDays),
		c.Via.Validate(),
		checkMeter("Meter", c.Meter),
		fault.InField("Policy", c.Policy.Validate()),
		// The costs of one round stay within one batch of usage.
		check.Between("MaxLookups", 1, metering.MaxBatch, c.MaxLookups),
		check.Between("ParallelLookups", 1, metering.MaxBatch, c.ParallelLookups),
	)
}

func checkMeter(field, meter string) error {
	if len(meter) > maxMeter {
		return fault.Invalid(field, "is longer than %d bytes", maxMeter)
	}
	return check.ID(field, meter)
}
