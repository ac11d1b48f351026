package quota

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// The limits of a plan.
const (
	maxFeatures  = 1000
	maxTrialDays = 3660
)

// maxAmount leaves a book room for the credits and items of every period.
var maxAmount = decimal.New(1, 14)

// Plan is one version of what a customer signs up for. Only Name is required.
// The zero Plan means no plan.
type Plan struct {
	Name    string `json:"name"`
	Version int    `json:"version,omitzero"`
	// Title is what invoices call it. The default is Name.
	Title string `json:"title,omitempty"`
	// Visibility says who can take it up. That of the latest version holds for all.
	Visibility Visibility `json:"visibility,omitzero"`
	// Optional says that an account which cancels it goes back to paying as it goes,
	// like one that never subscribed. Otherwise a cancelled account may only pay.
	Optional bool `json:"optional,omitzero"`
	// Currency is that of BaseFee, Minimum and the features' prices; empty
	// means the account's. The overage desk bills in the currency of the costs.
	Currency rating.Currency `json:"currency,omitzero"`
	// BaseFee is due for each Interval: in arrears, unless InAdvance.
	BaseFee   decimal.Decimal `json:"base_fee"`
	Interval  period.Interval `json:"interval,omitzero"`
	InAdvance bool            `json:"in_advance,omitzero"`
	TrialDays int             `json:"trial_days,omitzero"`
	// Minimum is the least that the customer commits to pay for an Interval.
	Minimum decimal.Decimal `json:"minimum"`
	// Features are in the order in which an invoice lists them.
	Features []Feature `json:"features,omitempty"`
	// UsageInterval, if it is shorter than Interval, is how often usage is billed and
	// limits and credits start anew.
	UsageInterval period.Interval `json:"usage_interval,omitzero"`
	// Items are its seats and add-ons.
	Items   []Item  `json:"items,omitempty"`
	Credits Credits `json:"credits,omitzero"`
	// Agreed is set by WithTerms. The fields above already hold what it changed.
	Agreed Terms `json:"agreed,omitzero"`
}

// Visibility says who can take up a plan. The zero Visibility is everyone.
type Visibility string

// The restricted visibilities. Neither affects the accounts that have the plan.
const (
	Unlisted Visibility = "unlisted" // only staff see it and subscribe to it
	Retired  Visibility = "retired"  // only staff see it, and nobody subscribes to it
)

// Credits are promotional wallet credit that a subscription grants each period.
type Credits struct {
	Amount decimal.Decimal `json:"amount"`
	// Rollover is the most unspent credit that passes to the next period. The rest expires.
	Rollover decimal.Decimal `json:"rollover,omitzero"`
}

// IsZero reports whether there are none.
func (c Credits) IsZero() bool { return c.Amount.IsZero() && c.Rollover.IsZero() }

// Validate names the first field that is wrong.
func (p Plan) Validate() error {
	return cmp.Or(check.ID("Name", p.Name), check.OptionalID("Title", p.Title), p.validateAmounts(), p.Interval.Validate(), p.validateTerms(), p.validateLists())
}

func (p Plan) validateAmounts() error {
	err := cmp.Or(check.NotNegative("Credits.Amount", p.Credits.Amount), check.NotNegative("Credits.Rollover", p.Credits.Rollover),
		check.NotNegative("BaseFee", p.BaseFee), check.NotNegative("Minimum", p.Minimum))
	if err == nil && p.Credits.Amount.GreaterThanOrEqual(maxAmount) {
		return fault.Invalid("Credits.Amount", "must be below 10^14")
	}
	return err
}

func (p Plan) validateTerms() error {
	switch {
	case p.Version < 0:
		return fault.Invalid("Version", "must not be negative")
	case p.TrialDays < 0 || p.TrialDays > maxTrialDays:
		return fault.Invalid("TrialDays", "must be from 0 to %d", maxTrialDays)
	case p.Visibility != "" && p.Visibility != Unlisted && p.Visibility != Retired:
		return fault.Invalid("Visibility", "%.32q is not unlisted, retired or empty", string(p.Visibility))
	case p.UsageInterval != "" && p.UsageInterval != cmp.Or(p.Interval, period.Monthly) && !p.SplitsUsage():
		return fault.Invalid("UsageInterval", "must be monthly or quarterly, and divide the Interval")
	case p.Currency != "":
		return fault.InField("Currency", p.Currency.Validate())
	}
	return nil
}

// validateLists checks the features as they are listed, and then as the items raise them.
func (p Plan) validateLists() error {
	if err := validateNamed("Features", p.Features, maxFeatures, Feature.name, Feature.validate); err != nil || len(p.Items) == 0 {
		return err
	}
	if err := validateNamed("Items", p.Items, maxItems, Item.name, p.validateItem); err != nil {
		return err
	}
	return validateNamed("Features", p.AllFeatures(), maxFeatures, Feature.name, Feature.validate)
}

func (f Feature) name() string { return f.Name }
func (it Item) name() string   { return it.Name }

func validateNamed[T Feature | Item](field string, list []T, most int, name func(T) string, validate func(T) error) error {
	if len(list) > most {
		return fault.Invalid(field, "must not be more than %d", most)
	}
	seen := make(map[string]bool, len(list))
	return fault.InEach(field, list, func(element T) error {
		err := validate(element)
		if err == nil && seen[name(element)] {
			return fault.Invalid("Name", "%q is listed twice", name(element))
		}
		seen[name(element)] = true
		return err
	})
}

// IsZero reports whether p is no plan.
func (p Plan) IsZero() bool { return p.Name == "" }

// IsPaid reports whether p costs something even without usage.
func (p Plan) IsPaid() bool { return p.Fee().IsPositive() || p.Minimum.IsPositive() }

// Fee returns what the base fee and the items of a valid plan cost for an Interval.
func (p Plan) Fee() decimal.Decimal {
	fee := p.BaseFee
	for _, it := range p.Items {
		quote, _ := it.Quote()
		fee = fee.Add(quote.Amount)
	}
	return fee
}

// SplitsUsage reports whether p bills usage more often than its fee.
func (p Plan) SplitsUsage() bool {
	return p.Interval == period.Yearly && p.UsageInterval == period.Quarterly ||
		(p.Interval == period.Yearly || p.Interval == period.Quarterly) && p.UsageInterval == period.Monthly
}

// Feature returns the feature with a name, as p's items raise it, if p has it and it
// is switched on.
func (p Plan) Feature(name string) (Feature, bool) {
	if i := p.featureIndex(name); i >= 0 {
		if feature := p.withItems(p.Features[i]); !feature.Off {
			return feature, true
		}
	}
	return Feature{}, false
}

// AllFeatures returns p's Features as its items raise them or switch them on.
func (p Plan) AllFeatures() []Feature {
	features := slices.Clone(p.Features)
	for i := range features {
		features[i] = p.withItems(features[i])
	}
	return features
}

func (p Plan) featureIndex(name string) int {
	return slices.IndexFunc(p.Features, func(f Feature) bool { return f.Name == name })
}
