package billed

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// Adopt notes a line that the first release billed for one of the period's charges.
// priced is the period as it stood then.
func (p *Period) Adopt(key pricing.Key, priced pricing.Period, inv invoice.Invoice, name Line) {
	line, charge := inv.Lines[name.Index], p.Charge(key)
	amount, first := line.Amount, period.DayOf(p.Window.Start, priced.Zone)
	if key.IsFee() {
		from, until := line.Period.First.Sub(first), line.Period.Last.Sub(first)
		charge.Days = pricing.DaysWhere(len(priced.Claims), func(day int) bool {
			if from <= day && day <= until {
				return line.Kind != invoice.UnusedTime
			}
			return charge.Days.Has(day)
		})
	}
	if line.Kind == invoice.UnusedTime && !line.UnitPrice.Valid {
		// The credit was lowered to what had been charged, but its days count in full.
		amount = priced.Fee(key, line.Period.Last.Sub(line.Period.First)+1).Neg()
	}
	charge.Amount = charge.Amount.Add(amount)
	if line.Usage != nil {
		charge.Used = decimal.Max(charge.Used, line.Usage.Used)
	}
	if line.Amount.IsPositive() {
		name.Group = p.adoptDiscount(name.Invoice, inv, line, key.InAdvance())
		charge.Lines = append(charge.Lines, &name)
	}
}

// adoptDiscount gives a line a group of its own, whose offers have what it took and no more.
func (p *Period) adoptDiscount(id string, inv invoice.Invoice, line invoice.Line, opens bool) (group int) {
	g, sizes := &Group{}, make([]decimal.Decimal, len(inv.Discounts))
	if opens {
		g.Opened = line.Amount
	}
	if p.Groups = append(p.Groups, g); inv.Status == invoice.Void {
		return len(p.Groups)
	}
	g.Amount.add(id, line.Amount)
	p.Discount.add(id, line.Discount)
	for i, discount := range inv.Discounts {
		sizes[i] = discount.Amount.Abs()
	}
	for i, share := range split(line.Discount, sizes, inv.Currency) {
		offer := &Offer{Coupon: inv.Discounts[i].Coupon, ForFees: true}
		if offer.isAmount() || !opens {
			offer = p.ensure(offer.Coupon)
		} else {
			p.Offers = append(p.Offers, offer)
		}
		if !offer.inUse() {
			offer.SharedBy, offer.Ahead = id, false
			offer.Moved.add(id, offer.left().Neg())
		}
		if offer.Taken.add(id, share); offer.isAmount() {
			offer.Moved.add(id, share)
		}
		g.Offers = append(g.Offers, slices.Index(p.Offers, offer))
	}
	return len(p.Groups)
}

// AdoptUse makes the period the home of the use that an invoice of the first release
// counted. It gets what the invoice left of an amount.
func (p *Period) AdoptUse(id string, discount invoice.Discount, closed bool) {
	offer := p.offer(discount.Coupon.Code)
	switch {
	case !discount.Coupon.Amount.IsZero() && offer != nil:
		if !offer.Counted {
			offer.Moved.add(id, discount.Coupon.Amount.Sub(discount.Amount))
		}
	case closed:
		offer = p.ensure(discount.Coupon)
		offer.Moved.add(id, discount.Amount.Abs().Neg()) // It covers no further fee in advance.
	default:
		i := slices.IndexFunc(p.Offers, func(o *Offer) bool { return o.SharedBy == id && o.Coupon.Code == discount.Coupon.Code })
		if i < 0 {
			return
		}
		offer = p.Offers[i]
	}
	offer.SharedBy, offer.Counted, offer.Ahead = "", true, false
}

// AdoptLasting lets late usage keep a standing percentage that had nothing to discount
// when its period was closed.
func (p *Period) AdoptLasting(coupon invoice.Coupon) {
	if coupon.Duration == invoice.Forever && coupon.Amount.IsZero() {
		p.ensure(coupon).Ahead = false
	}
}

// Share returns the part of a line that has some of its total.
func Share(line invoice.Line, total decimal.Decimal, currency rating.Currency) invoice.Line {
	of := func(amount decimal.Decimal) decimal.Decimal { return scale(amount, total, line.Total(), currency) }
	part := invoice.Line{Kind: line.Kind, Description: line.Description, Amount: of(line.Amount)}
	for _, share := range line.Taxes {
		part.Taxes = append(part.Taxes, invoice.TaxShare{Rate: share.Rate, Amount: of(share.Amount)})
	}
	if line.Discount.IsZero() {
		part.Amount = part.Amount.Add(total.Sub(part.Total()))
	} else {
		part.Discount = part.Total().Sub(total)
	}
	return part
}
