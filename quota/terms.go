package quota

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// Terms are the prices and limits that one account has agreed in place of its plan's.
type Terms struct {
	BaseFee decimal.NullDecimal `json:"base_fee,omitzero"`
	Minimum decimal.NullDecimal `json:"minimum,omitzero"`
	Credits *Credits            `json:"credits,omitempty"`
	// Features and Items each replace the plan's of the same name, or are added to them.
	Features []Feature `json:"features,omitempty"`
	Items    []Item    `json:"items,omitempty"`
}

// IsZero reports whether t changes nothing.
func (t Terms) IsZero() bool {
	return !t.BaseFee.Valid && !t.Minimum.Valid && t.Credits == nil && len(t.Features)+len(t.Items) == 0
}

// WithTerms returns p with agreed terms in place of its own.
func (p Plan) WithTerms(t Terms) (Plan, error) {
	if err := validateNamed("Terms.Features", t.Features, maxFeatures, Feature.name, Feature.validate); err != nil {
		return Plan{}, err
	}
	p.Agreed, p.Credits = t, *cmp.Or(t.Credits, &p.Credits)
	if t.BaseFee.Valid {
		p.BaseFee = t.BaseFee.Decimal
	}
	if t.Minimum.Valid {
		p.Minimum = t.Minimum.Decimal
	}
	p.Features, p.Items = slices.Clone(p.Features), slices.Clone(p.Items)
	for _, feature := range t.Features {
		p.Features = put(p.Features, p.featureIndex(feature.Name), feature)
	}
	if err := cmp.Or(fault.InField("Terms", p.validateAmounts()), validateNamed("Terms.Items", t.Items, maxItems, Item.name, p.validateItem)); err != nil {
		return Plan{}, err
	}
	for _, it := range t.Items {
		p.Items = put(p.Items, p.itemIndex(it.Name), it)
	}
	return p, p.misfit("Terms")
}

// misfit blames a field of a request for what is wrong with the plan that it has changed. The
// plan's own paths would mean nothing to the caller.
func (p Plan) misfit(field string) error {
	if err := p.Validate(); err != nil {
		return fault.Invalid(field, "do not fit the plan %s, which would be wrong in %v", p.Name, err)
	}
	return nil
}

// put replaces the element with an index, or appends if that is -1.
func put[T any](list []T, i int, element T) []T {
	if i < 0 {
		return append(list, element)
	}
	list[i] = element
	return list
}

// Carrying returns p with what an account keeps when it comes from another plan: the
// quantities of the items that both have, as far as p allows them, and between
// versions of one plan also the agreed terms.
func (p Plan) Carrying(from Plan) (_ Plan, err error) {
	if p.Name == from.Name {
		if p, err = p.WithTerms(from.Agreed); err != nil {
			return Plan{}, err
		}
	}
	return p.WithQuantitiesOf(from)
}

// WithQuantitiesOf returns p with another plan's quantities, as far as p has the items and allows them.
func (p Plan) WithQuantitiesOf(from Plan) (Plan, error) {
	kept := Quantities{}
	for _, it := range p.Items {
		if i := from.itemIndex(it.Name); i >= 0 {
			if kept[it.Name] = decimal.Max(from.Items[i].Quantity, it.Min); it.Max.Valid {
				kept[it.Name] = decimal.Min(kept[it.Name], it.Max.Decimal)
			}
		}
	}
	return p.WithQuantities(kept)
}
