package stripetest

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
)

type coupon struct {
	header
	percentOff decimal.Decimal
	amountOff  int64
	currency   string
}

type promotion struct {
	header
	Code     string `json:"code"`
	Customer string `json:"customer,omitempty"`

	coupon         *coupon
	expiresAt      int64
	maxRedemptions int64
	redemptions    int64
}

func (p *promotion) active(now int64) bool {
	return (p.expiresAt == 0 || now < p.expiresAt) && (p.maxRedemptions == 0 || p.redemptions < p.maxRedemptions)
}

func (p *promotion) openTo(customerID string) bool {
	return p.Customer == "" || p.Customer == customerID
}

// AddPromotion makes a code in the dashboard, as staff might for another product.
// Its coupon applies to every product, and anybody can redeem it any number of times.
func (s *Server) AddPromotion(code string, percentOff decimal.Decimal) {
	defer s.lock()()
	terms := add(s, "coupon", "coupon", nil, &coupon{percentOff: percentOff})
	s.promotions = append(s.promotions, add(s, "promo", "promotion_code", nil, &promotion{Code: code, coupon: terms}))
}

func (s *Server) createCoupon(c call) (json.RawMessage, error) {
	percent, err := rating.ParseAmount(cmp.Or(c.Get("percent_off"), "0"))
	if err != nil || c.Has("percent_off") == c.Has("amount_off") {
		return nil, refuse("", "A coupon needs either percent_off or amount_off.")
	}
	created := &coupon{percentOff: percent, amountOff: c.number("amount_off"), currency: c.Get("currency")}
	return respond(s, c, add(s, "coupon", "coupon", c.group("metadata"), created))
}

func (s *Server) createPromotion(c call, terms *coupon) (json.RawMessage, error) {
	for _, other := range s.activePromotions(c.Get("code")) {
		if !c.Has("customer") || other.openTo(c.Get("customer")) {
			return nil, refuse("", "An active promotion has the code %q already.", other.Code)
		}
	}
	created := add(s, "promo", "promotion_code", c.group("metadata"), &promotion{
		Customer: c.Get("customer"), coupon: terms, expiresAt: c.number("expires_at"), maxRedemptions: c.number("max_redemptions"),
	})
	created.Code = cmp.Or(c.Get("code"), strings.ToUpper(strings.ReplaceAll(created.ID, "_", "")))
	s.promotions = append(s.promotions, created)
	return respond(s, c, created)
}

func (s *Server) listPromotions(c call) (json.RawMessage, error) {
	return respondPage(s, c, s.activePromotions(c.Get("code")))
}

func (s *Server) activePromotions(code string) []*promotion {
	return slices.DeleteFunc(slices.Clone(s.promotions), func(p *promotion) bool { return !strings.EqualFold(p.Code, code) || !p.active(s.now()) })
}

// applyPromotion lowers a session's total. The code is redeemed only when the
// session completes.
func (s *Server) applyPromotion(checkout *session, offer *promotion) error {
	terms := offer.coupon
	if !offer.active(s.now()) || !offer.openTo(checkout.Customer) || (terms.amountOff > 0 && terms.currency != checkout.Currency) {
		return refuse("", "The promotion code %q cannot be redeemed.", offer.Code)
	}
	share := decimal.NewFromInt(checkout.AmountSubtotal).Mul(terms.percentOff).Shift(-2).Round(0).IntPart()
	checkout.promotion = offer
	checkout.TotalDetails.AmountDiscount = min(checkout.AmountSubtotal, terms.amountOff+share)
	checkout.AmountTotal = checkout.AmountSubtotal - checkout.TotalDetails.AmountDiscount
	return nil
}

func (s *Server) typePromotion(checkout *session, code string) error {
	if !checkout.AllowPromotionCodes {
		return refuse("", "This checkout has no field for a promotion code.")
	}
	for _, offer := range s.activePromotions(code) {
		if offer.openTo(checkout.Customer) {
			return s.applyPromotion(checkout, offer)
		}
	}
	return refuse("", "The promotion code %q cannot be redeemed.", code)
}
