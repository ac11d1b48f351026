package stripe

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"
	sdk "github.com/stripe/stripe-go/v76"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// CreatePromotion implements providers.PaymentPromotions. Each code gets a
// coupon of its own, so nothing has to be prepared in the dashboard.
func (c *Client) CreatePromotion(ctx context.Context, order providers.PromotionOrder) (providers.Promotion, error) {
	params, err := c.couponParams(ctx, order)
	if err != nil {
		return providers.Promotion{}, invalid(err)
	}
	coupon, err := c.api.Coupons.New(params)
	if err != nil {
		return providers.Promotion{}, writeFailure("create coupon", err)
	}
	code, err := c.api.PromotionCodes.New(&sdk.PromotionCodeParams{
		Params:         c.once(ctx, "promotion", order.Tag),
		Coupon:         &coupon.ID,
		Code:           optional(order.Code),
		Customer:       optional(order.CustomerID),
		ExpiresAt:      optionalTime(order.ExpiresAt),
		MaxRedemptions: new(int64(1)),
		Metadata:       c.installation.Mark(order.Tag, nil),
	})
	if err != nil {
		return providers.Promotion{}, writeFailure("create promotion code", err)
	}
	return c.promotion(code), nil
}

func (c *Client) couponParams(ctx context.Context, order providers.PromotionOrder) (*sdk.CouponParams, error) {
	if err := cmp.Or(checkTag(order.Tag), check.NotNegative("PercentOff", order.PercentOff)); err != nil {
		return nil, err
	}
	params := &sdk.CouponParams{Params: c.once(ctx, "coupon", order.Tag), Duration: new("once"), Metadata: c.installation.Mark(order.Tag, nil)}
	switch percent := order.PercentOff; {
	case percent.IsZero() == order.AmountOff.IsZero():
		return nil, fault.Invalid("PercentOff", "or else AmountOff must be set, but not both")
	case percent.GreaterThan(decimal.NewFromInt(100)) || !percent.Equal(percent.Truncate(2)):
		return nil, fault.Invalid("PercentOff", "must be at most 100, with at most two decimals")
	case percent.IsPositive():
		// The SDK's own field is a float.
		params.AddExtra("percent_off", percent.String())
		return params, nil
	}
	units, err := toUnits("AmountOff", order.AmountOff, order.Currency)
	params.AmountOff, params.Currency = &units, toCurrency(order.Currency)
	return params, err
}

// FindPromotion implements providers.PaymentPromotions.
func (c *Client) FindPromotion(ctx context.Context, customerID, code string) (providers.Promotion, error) {
	if err := cmp.Or(check.ID("CustomerID", customerID), check.ID("Code", code)); err != nil {
		return providers.Promotion{}, invalid(err)
	}
	// Several customers can each have a code with the same text.
	codes := c.api.PromotionCodes.List(&sdk.PromotionCodeListParams{ListParams: listing(ctx), Code: &code, Active: new(true)})
	for codes.Next() {
		if found := codes.PromotionCode(); found.Customer == nil || found.Customer.ID == customerID {
			return c.promotion(found), nil
		}
	}
	return providers.Promotion{}, notListed("find promotion code", codes.Err())
}

func (c *Client) promotion(code *sdk.PromotionCode) providers.Promotion {
	return providers.Promotion{ID: code.ID, Code: code.Code, Own: c.installation.TagOf(code.Metadata) != providers.PaymentTag{}}
}
