package quota

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

const maxItems = 100

// Item is something that a subscription holds a quantity of until that is changed,
// such as seats or an add-on. It is billed by days, and needs no events.
type Item struct {
	Name string `json:"name"`
	// Title is what invoices call it. The default is Name.
	Title string `json:"title,omitempty"`
	// Price says what a quantity costs for the plan's Interval. A quantity of zero costs nothing.
	Price rating.Price `json:"price"`
	// InAdvance bills it at the start of a period, and not at its end.
	InAdvance bool `json:"in_advance,omitzero"`
	// Quantity is what the account holds or, in the catalogue, what it starts with.
	// It is a whole number from Min to Max.
	Quantity decimal.Decimal     `json:"quantity,omitzero"`
	Min      decimal.Decimal     `json:"min,omitzero"`
	Max      decimal.NullDecimal `json:"max,omitzero"`
	// Raises says how much each unit adds to the limits of some of the plan's features.
	Raises Quantities `json:"raises,omitempty"`
	// Enables names features that the plan lists as Off, and that any quantity switches on.
	Enables []string `json:"enables,omitempty"`
}

// Quantities are numbers by the names of items or features.
type Quantities map[string]decimal.Decimal

// Quote returns what the item's quantity costs for a whole interval.
func (it Item) Quote() (rating.Quote, error) {
	if it.Quantity.IsZero() {
		return rating.Quote{}, nil
	}
	return it.Price.RateEvents(rating.Event{Quantity: it.Quantity})
}

func (p Plan) validateItem(it Item) error {
	err := cmp.Or(check.ID("Name", it.Name), check.OptionalID("Title", it.Title), fault.InField("Price", it.Price.Validate()),
		check.NotNegative("Min", it.Min), check.NotNegative("Max", it.Max.Decimal))
	switch {
	case err != nil:
		return err
	case it.Price.Model == rating.ModelCostPlus || len(it.Price.Matches) > 0:
		return fault.Invalid("Price", "must not go by costs or properties, which only events have")
	case !it.Min.IsInteger():
		return fault.Invalid("Min", "must be a whole number")
	case it.Max.Valid && (!it.Max.Decimal.IsInteger() || it.Max.Decimal.LessThan(it.Min)):
		return fault.Invalid("Max", "must be a whole number, and at least %s", it.Min)
	}
	for _, name := range slices.Sorted(maps.Keys(it.Raises)) {
		if i := p.featureIndex(name); i < 0 || !p.Features[i].Limit.Valid {
			return fault.Invalid("Raises", "%.40q is not a feature of the plan that has a limit", name)
		}
		if err := check.Positive("Raises["+name+"]", it.Raises[name]); err != nil {
			return err
		}
	}
	if i := slices.IndexFunc(it.Enables, func(name string) bool { return p.featureIndex(name) < 0 }); i >= 0 {
		return fault.Invalid("Enables", "%.40q is not a feature of the plan; list it there as Off", it.Enables[i])
	}
	return it.validateQuantity("Quantity")
}

// validateQuantity blames the field by which the caller has set it.
func (it Item) validateQuantity(field string) error {
	switch err := check.NotNegative(field, it.Quantity); {
	case err != nil:
		return err
	case !it.Quantity.IsInteger():
		return fault.Invalid(field, "must be a whole number")
	case it.Quantity.LessThan(it.Min):
		return fault.Invalid(field, "must be at least %s", it.Min)
	case it.Max.Valid && it.Quantity.GreaterThan(it.Max.Decimal):
		return fault.Invalid(field, "must be at most %s", it.Max.Decimal)
	}
	if quote, err := it.Quote(); err != nil || quote.Amount.GreaterThanOrEqual(maxAmount) {
		return fault.Invalid(field, "is too large to price")
	}
	return nil
}

// withItems returns a feature as the plan's items raise it or switch it on.
func (p Plan) withItems(f Feature) Feature {
	for _, it := range p.Items {
		if more, raises := it.Raises[f.Name]; raises {
			f.Limit.Decimal = f.Limit.Decimal.Add(more.Mul(it.Quantity))
		}
		f.Off = f.Off && (it.Quantity.IsZero() || !slices.Contains(it.Enables, f.Name))
	}
	return f
}

// Quantities returns those of p's items.
func (p Plan) Quantities() Quantities {
	quantities := Quantities{}
	for _, it := range p.Items {
		quantities[it.Name] = it.Quantity
	}
	return quantities
}

// WithQuantities returns p with other quantities of some of its items.
func (p Plan) WithQuantities(quantities Quantities) (Plan, error) {
	p.Items = slices.Clone(p.Items)
	for _, name := range slices.Sorted(maps.Keys(quantities)) {
		i := p.itemIndex(name)
		if i < 0 {
			return Plan{}, fault.Invalid("Quantities", "%.40q is not an item of the plan %s", name, p.Name)
		}
		p.Items[i].Quantity = quantities[name]
		if err := p.Items[i].validateQuantity("Quantities[" + name + "]"); err != nil {
			return Plan{}, err
		}
	}
	return p, p.misfit("Quantities")
}

func (p Plan) itemIndex(name string) int {
	return slices.IndexFunc(p.Items, func(it Item) bool { return it.Name == name })
}
