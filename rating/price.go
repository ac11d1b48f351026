package rating

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// Model names a way of turning usage into an amount.
type Model string

// The price models.
const (
	ModelFlat       Model = "flat"       // Fee, whatever the usage
	ModelPerUnit    Model = "per_unit"   // Unit for each unit
	ModelGraduated  Model = "graduated"  // each unit at the price of its own tier
	ModelVolume     Model = "volume"     // all units at the price of the tier reached
	ModelPackage    Model = "package"    // Fee for each Size units begun
	ModelPercentage Model = "percentage" // Percent of each event's quantity
	ModelCostPlus   Model = "cost_plus"  // Markup times each event's cost
)

// MaxTiers is the most tiers that a price may have.
const MaxTiers = 1000

// Price says what one period's usage costs. Only the fields of its Model may
// be set. Errors name a field as JSON does.
type Price struct {
	Model Model `json:"model"`

	// Fee is the price of the period (flat) or of one package (package).
	Fee decimal.Decimal `json:"price"`
	// Unit is the price of one unit (per_unit).
	Unit decimal.Decimal `json:"unit"`
	// Tiers are in ascending order, the last without a bound (graduated, volume).
	Tiers []Tier `json:"tiers"`
	// Size is the number of units in a package (package).
	Size decimal.Decimal `json:"size"`

	// An event costs Percent of its quantity plus FixedPerEvent, held between
	// PerEventMin and PerEventMax (percentage).
	Percent       decimal.Decimal     `json:"percent"`
	FixedPerEvent decimal.Decimal     `json:"fixed_per_event"`
	PerEventMin   decimal.NullDecimal `json:"per_event_min"`
	PerEventMax   decimal.NullDecimal `json:"per_event_max"`

	// Markup, Fallback and RoundTotal are those of CostPlus (cost_plus).
	Markup     decimal.Decimal `json:"markup"`
	Fallback   decimal.Decimal `json:"fallback"`
	RoundTotal bool            `json:"round_total"`

	// Included units are free, and tiers and packages count from the end of
	// them. A PerEvent price charges the part of an event that lies above them.
	Included decimal.Decimal `json:"included"`
	// Minimum and Maximum bound the amount for the period.
	Minimum decimal.NullDecimal `json:"minimum"`
	Maximum decimal.NullDecimal `json:"maximum"`
	// Rounding and Places round the amount for the period or, under cost_plus
	// without RoundTotal, each event. With no Rounding the amount is exact.
	Rounding Rounding `json:"rounding"`
	Places   int32    `json:"places"`

	// Matches give events with some properties other prices, and the rest of this
	// price is then the default. Only For looks at them; Rate does not.
	Matches []Match `json:"matches"`
}

// Tier is one step of a graduated or volume price.
type Tier struct {
	// UpTo is the last unit of the tier: a bound, not a width.
	UpTo decimal.NullDecimal `json:"up_to"`
	// Unit is the price of one unit.
	Unit decimal.Decimal `json:"unit"`
	// Flat is charged on entering the tier. The first tier is entered at zero.
	Flat decimal.Decimal `json:"flat"`
}

// PerEvent reports whether the amount depends on the single events, and not
// only on their total quantity.
func (p Price) PerEvent() bool { return p.Model == ModelPercentage || p.Model == ModelCostPlus }

// Storable returns a price whose amounts have at most MaxDecimals decimals: p
// if it rounds, or else p with its total rounded half-up at that place. As it
// is the totals that are rounded, the results of RateMore never drift.
func (p Price) Storable() Price {
	if p.Rounding == "" {
		p.Rounding, p.Places, p.RoundTotal = HalfUp, MaxDecimals, p.Model == ModelCostPlus
	}
	return p
}

// Validate names the first field that is wrong.
func (p Price) Validate() error {
	if err := p.Model.validate(); err != nil {
		return err
	}
	for _, f := range p.fields() {
		if err := f.validate(p.Model); err != nil {
			return err
		}
	}
	return cmp.Or(
		p.validateModel(),
		p.validateRounding(),
		ordered("per_event_max", p.PerEventMin, p.PerEventMax),
		ordered("maximum", p.Minimum, p.Maximum),
		p.validateMatches(),
	)
}

func (m Model) validate() error {
	switch m {
	case ModelFlat, ModelPerUnit, ModelGraduated, ModelVolume, ModelPackage, ModelPercentage, ModelCostPlus:
		return nil
	}
	return fault.Invalid("model", "%.40q is not one of flat, per_unit, graduated, volume, package, percentage and cost_plus", string(m))
}

func (p Price) validateModel() error {
	switch p.Model {
	case ModelGraduated, ModelVolume:
		return validateTiers(p.Tiers)
	case ModelPackage:
		return check.Positive("size", p.Size)
	case ModelCostPlus:
		return check.Positive("markup", p.Markup)
	}
	return nil
}

func (p Price) validateRounding() error {
	if p.Rounding != "" {
		return cmp.Or(fault.InField("rounding", p.Rounding.Validate()), check.Between("places", 0, MaxDecimals, p.Places))
	}
	if p.Places != 0 || p.RoundTotal {
		return fault.Invalid("rounding", "is required with places or round_total")
	}
	return nil
}

func ordered(field string, low, high decimal.NullDecimal) error {
	if low.Valid && high.Valid && high.Decimal.LessThan(low.Decimal) {
		return fault.Invalid(field, "is below the minimum of %s", low.Decimal)
	}
	return nil
}

func validateTiers(tiers []Tier) error {
	if len(tiers) == 0 || len(tiers) > MaxTiers {
		return fault.Invalid("tiers", "must hold from 1 to %d tiers", MaxTiers)
	}
	var previous decimal.NullDecimal
	for i, tier := range tiers {
		if err := tier.validate(previous, i == len(tiers)-1); err != nil {
			return fault.InField(fmt.Sprintf("tiers[%d]", i), err)
		}
		previous = tier.UpTo
	}
	return nil
}

func (t Tier) validate(previous decimal.NullDecimal, last bool) error {
	switch err := cmp.Or(check.NotNegative("up_to", t.UpTo.Decimal), check.NotNegative("unit", t.Unit), check.NotNegative("flat", t.Flat)); {
	case err != nil:
		return err
	case t.UpTo.Valid && previous.Valid && !t.UpTo.Decimal.GreaterThan(previous.Decimal):
		return fault.Invalid("up_to", "must be above %s, the bound of the tier before", previous.Decimal)
	case last && t.UpTo.Valid:
		return fault.Invalid("up_to", "must be null in the last tier, so that every quantity has a price")
	case !last && !t.UpTo.Valid:
		return fault.Invalid("up_to", "may be null in the last tier only")
	}
	return nil
}
