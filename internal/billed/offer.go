package billed

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// Offer is one use of a coupon, which a period may spread over several invoices.
type Offer struct {
	Coupon invoice.Coupon `json:"coupon"`
	// ForFees says that it is a percentage for one group of opening fees. Any other is
	// the period's own, of which it has one for each coupon.
	ForFees bool `json:"for_fees,omitempty"`
	// Taken is its part of the discount, with that of the offers which draw on it.
	Taken tally `json:"taken,omitempty"`
	// Moved is by how much an amount is worth more than its coupon, or what a percentage has lent to opening fees.
	Moved tally `json:"moved,omitempty"`
	// DrawsOn is the linked period whose amount it takes in place of its own, and source is that period's offer.
	DrawsOn period.Window `json:"draws_on,omitzero"`
	source  *Offer
	// SharedBy is the invoice that made it part of another offer's use, if one did.
	SharedBy string `json:"shared_by,omitempty"`
	// Counted says that it is among the coupon's uses.
	Counted bool `json:"counted,omitempty"`
	// Ahead says that no invoice which closed the period has had it, so that late usage gets none of it.
	Ahead bool `json:"ahead,omitempty"`
}

func (o *Offer) isAmount() bool { return !o.Coupon.Amount.IsZero() }

// use returns the offer that stands for the use on which this one draws, which may be itself.
func (o *Offer) use() *Offer {
	for o != nil && o.source != nil {
		o = o.source
	}
	return o
}

func (o *Offer) inUse() bool { return o != nil && (o.use().Counted || o.use().SharedBy != "") }

// left is what an amount has not taken off yet.
func (o *Offer) left() decimal.Decimal {
	left := decimal.Max(o.Coupon.Amount.Add(o.Moved.sum()).Sub(o.Taken.sum()), decimal.Zero)
	if o.source != nil {
		return decimal.Min(left, o.source.left())
	}
	return left
}

func (o *Offer) take(id string, amount decimal.Decimal) {
	for ; o != nil; o = o.source {
		o.Taken.add(id, amount)
	}
}

// applies reports whether the offer is in use, or its coupon has a use for it.
func (o *Offer) applies(profile *invoicedata.Profile) bool {
	return o != nil && (o.inUse() || o.Coupon.Duration == invoice.Forever || profile.Lasts(o.Coupon.Code))
}

// recount has the offer use up its coupon for just as long as it takes something off.
func (o *Offer) recount(profile *invoicedata.Profile) {
	own := o.SharedBy == "" && o.DrawsOn.IsEmpty()
	if counts := own && (o.Taken.sum().IsPositive() || o.Moved.sum().IsNegative()); counts != o.Counted {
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

// handOver has a period draw on the amounts of any that it interrupts, in place of its own.
// Otherwise each change of interval would bring another.
func (s *Sheet) handOver(from, to *Period) {
	if from == nil {
		return
	}
	s.load(from)
	s.load(to)
	for _, offer := range from.Offers {
		if offer.isAmount() && !offer.Ahead && offer.applies(s.Profile) {
			to.drawOn(from, offer.Coupon)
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
			if delete(offer.Moved, id); offer.SharedBy == id {
				offer.SharedBy = ""
			}
		}
		offer.recount(profile)
	}
}
