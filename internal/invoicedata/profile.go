package invoicedata

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
)

// Profile is what passes from one of an account's invoices to the next.
type Profile struct {
	Tax     *invoice.Tax `json:"tax,omitempty"`
	Coupons []Coupon     `json:"coupons,omitempty"`
	// Order lists the codes that were applied when a coupon was last removed, and the
	// earlier removed ones. Late usage still needs their order.
	Order []string `json:"order,omitempty"`
	// Overage is what the desk has put on the subscription's next invoice.
	Overage []OverageCharge `json:"overage,omitempty"`
	// Sweeping says that a job looks for late usage, since no further invoice is to come.
	Sweeping bool `json:"sweeping,omitempty"`
	// BoughtTaxed says that a top-up was invoiced, so that the wallet may hold taxed credit.
	BoughtTaxed bool `json:"bought_taxed,omitempty"`
	// Unreplaced is taxed credit that paid invoices and whose money then went back, less the credit that has covered it since.
	Unreplaced decimal.Decimal `json:"unreplaced,omitzero"`
	// Adopted says that what the first release invoiced has been sorted into periods.
	Adopted bool `json:"adopted,omitempty"`
}

// Coupon is one that was applied, and how often it was used.
type Coupon struct {
	invoice.Coupon
	Uses int `json:"uses"`
}

// CouponIndex returns that of the coupon with a code, or -1.
func (p Profile) CouponIndex(code string) int {
	return slices.IndexFunc(p.Coupons, func(c Coupon) bool { return c.Code == code })
}

// Add applies a coupon after all others.
func (p *Profile) Add(coupon invoice.Coupon) {
	p.Order = slices.DeleteFunc(p.Order, func(code string) bool { return code == coupon.Code })
	p.Coupons = append(p.Coupons, Coupon{Coupon: coupon})
}

// Remove takes a coupon off, if it is applied.
func (p *Profile) Remove(code string) {
	for _, coupon := range p.Coupons {
		if !slices.Contains(p.Order, coupon.Code) {
			p.Order = append(p.Order, coupon.Code)
		}
	}
	p.Coupons = slices.DeleteFunc(p.Coupons, func(c Coupon) bool { return c.Code == code })
}

// Rank is lower for a coupon that applies earlier, also if it was removed since.
func (p Profile) Rank(code string) int {
	if i := slices.Index(p.Order, code); i >= 0 {
		return i
	}
	return len(p.Order) + p.CouponIndex(code)
}

// Lasts reports whether a coupon is applied, and has a use left.
func (p Profile) Lasts(code string) bool {
	i := p.CouponIndex(code)
	return i >= 0 && p.Coupons[i].AppliesAfter(p.Coupons[i].Uses)
}

// CountUse notes that a use of a coupon has begun or was given back, if the coupon is still applied.
func (p *Profile) CountUse(code string, begun bool) {
	switch i := p.CouponIndex(code); {
	case i >= 0 && begun:
		p.Coupons[i].Uses++
	case i >= 0:
		p.Coupons[i].Uses = max(p.Coupons[i].Uses-1, 0)
	}
}
