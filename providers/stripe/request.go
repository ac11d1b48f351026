package stripe

import (
	"context"

	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
)

// get reads the object with an ID, by one of the SDK's methods.
func get[Params, Object any](action, field, id string, method func(string, Params) (Object, error), params Params) (found Object, err error) {
	if err := check.ID(field, id); err != nil {
		return found, invalid(err)
	}
	found, err = method(id, params)
	return found, readFailure(action, err)
}

func listing(ctx context.Context) sdk.ListParams {
	return sdk.ListParams{Context: ctx, Limit: new(int64(pageSize))}
}

// all converts the objects on every page of one of the SDK's lists, which are newest first.
func all[From, To any](list *sdk.Iter, convert func(From) To) (converted []To, err error) {
	for list.Next() {
		if object, ok := list.Current().(From); ok {
			converted = append(converted, convert(object))
		}
	}
	return converted, list.Err()
}
