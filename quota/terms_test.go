package quota_test

import (
	"errors"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

func TestErrorsNameTheFieldAsTheCallerWroteIt(t *testing.T) {
	n := decimal.NewFromInt
	free := rating.Price{Model: rating.ModelPerUnit}
	plan := quota.Plan{Name: "team", Features: []quota.Feature{quota.On("sso"), quota.Hard("exports", 100)}, Items: []quota.Item{
		{Name: "seats", Price: free, Max: decimal.NewNullDecimal(n(5))},
		{Name: "pack", Price: free, Raises: quota.Quantities{"exports": n(1e9)}},
	}}
	quantities := func(q quota.Quantities) error { _, err := plan.WithQuantities(q); return err }
	terms := func(t quota.Terms) error { _, err := plan.WithTerms(t); return err }
	for field, err := range map[string]error{
		"Quantities[seats]":       quantities(quota.Quantities{"seats": n(6)}),
		"Quantities[pack]":        quantities(quota.Quantities{"pack": n(-1)}),
		"Quantities":              quantities(quota.Quantities{"pack": n(1e10)}),
		"Terms.BaseFee":           terms(quota.Terms{BaseFee: decimal.NewNullDecimal(n(-1))}),
		"Terms.Credits.Amount":    terms(quota.Terms{Credits: &quota.Credits{Amount: n(1e14)}}),
		"Terms.Features[0].Limit": terms(quota.Terms{Features: []quota.Feature{quota.Hard("exports", -1)}}),
		"Terms.Features[1].Name":  terms(quota.Terms{Features: []quota.Feature{quota.On("api"), quota.On("api")}}),
		"Terms.Items[0].Max":      terms(quota.Terms{Items: []quota.Item{{Name: "pack", Price: free, Min: n(2), Max: decimal.NewNullDecimal(n(1))}}}),
		"Terms":                   terms(quota.Terms{Features: []quota.Feature{quota.On("exports")}}),
	} {
		if got, _ := errors.AsType[*fault.FieldError](err); got == nil || got.Field != field {
			t.Errorf("got %v, want an error in %s", err, field)
		}
	}
}
