package billed

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
)

// Offer is one use of a coupon, which a period may spread over several invoices.
type Offer struct {
	Coupon invoice.Coupon `json:"coupon"`
	// ForFees says that it is a percentage for one group of opening fees. Any other is
	// the period's own, of which it has one for each coupon.
	ForFees bool `json:"for_fees,omitempty"`
	// Taken is its part of the period's discount.
	Taken tally `json:"taken,omitempty"`
	// Moved is what it has got from the offers with which it shares a use, or given to them.
	Moved tally `json:"moved,omitempty"`
	// SharedBy is the invoice that made it part of another offer's use, if one did.
	SharedBy string `json:"shared_by,omitempty"`
	// Counted says that it is among the coupon's uses.
	Counted bool `json:"counted,omitempty"`
	// Ahead says that no invoice which closed the period has had it, so that late usage gets none of it.
	Ahead bool `json:"ahead,omitempty"`
}

func (o *Offer) isAmount() bool { return !o.Coupon.Amount.IsZero() }

func (o *Offer) inUse() bool { return o != nil && (o.Counted || o.SharedBy != "") }

// left is what an amount has not taken off yet.
func (o *Offer) left() decimal.Decimal {
	return decimal.Max(o.Coupon.Amount.Add(o.Moved.sum()).Sub(o.Taken.sum()), decimal.Zero)
}

// applies reports whether the offer is in use, or its coupon has a use for it.
func (o *Offer) applies(profile *invoicedata.Profile) bool {
	return o != nil && (o.inUse() || o.Coupon.Duration == invoice.Forever || profile.Lasts(o.Coupon.Code))
}

// recount has the offer use up its coupon for just as long as it takes something off.
func (o *Offer) recount(profile *invoicedata.Profile) {
	if counts := o.SharedBy == "" && (o.Taken.sum().IsPositive() || o.Moved.sum().IsNegative()); counts != o.Counted {
		o.Counted = counts
		profile.CountUse(o.Coupon.Code, counts)
	}
}

// offer returns the period's own for the coupon with a code, or nil. There may be no period.
func (p *Period) offer(code string) *Offer {
	if p == nil {
		return nil
	}
	if i := slices.IndexFunc(p.Offers, func(o *Offer) bool { return o.Coupon.Code == code && !o.ForFees }); i >= 0 {
		return p.Offers[i]
	}
	return nil
}

// ensure returns the period's own offer for a coupon, and adds it if it is missing.
func (p *Period) ensure(coupon invoice.Coupon) *Offer {
	if p.offer(coupon.Code) == nil {
		p.Offers = append(p.Offers, &Offer{Coupon: coupon, Ahead: true})
	}
	return p.offer(coupon.Code)
}

// share makes an offer part of another's use, and gives it all that is left of that.
func (s *Sheet) share(from, to *Offer) {
	if !to.inUse() {
		to.SharedBy = s.ID
		to.Moved.add(s.ID, to.left().Neg())
	}
	s.move(from, to, from.left())
}

func (s *Sheet) move(from, to *Offer, amount decimal.Decimal) {
	from.Moved.add(s.ID, amount.Neg())
	to.Moved.add(s.ID, amount)
}

// handOver gives a period the amounts of one that it interrupts, in place of its own.
// Otherwise each change of interval would bring another.
func (s *Sheet) handOver(from, to *Period) {
	for _, offer := range from.Offers {
		if offer.isAmount() && offer.inUse() {
			s.share(offer, to.ensure(offer.Coupon))
			to.offer(offer.Coupon.Code).recount(s.Profile)
			s.noteDiscounted(from, to)
		}
	}
}

func (s *Sheet) noteDiscounted(periods ...*Period) {
	for _, p := range periods {
		if !slices.Contains(s.Discounted, p.Window) {
			s.Discounted = append(s.Discounted, p.Window)
		}
	}
}

// Void takes an invoice out of the discounts of its periods, and gives back the uses
// on which no other invoice has drawn.
func Void(id string, periods []*Period, profile *invoicedata.Profile) {
	var offers []*Offer
	stillShared := map[string]bool{}
	for _, p := range periods {
		delete(p.Discount, id)
		for _, g := range p.Groups {
			delete(g.Amount, id)
		}
		for _, offer := range p.Offers {
			if delete(offer.Taken, id); offer.SharedBy == id && (offer.Taken.sum().IsPositive() || len(offer.Moved) > 1) {
				stillShared[offer.Coupon.Code] = true
			}
		}
		offers = append(offers, p.Offers...)
	}
	for _, offer := range offers {
		if !stillShared[offer.Coupon.Code] {
			offer.unshare(id)
		}
		offer.recount(profile)
	}
}

// unshare undoes what an invoice shared.
func (o *Offer) unshare(id string) {
	if delete(o.Moved, id); o.SharedBy == id {
		o.SharedBy = ""
	}
}
