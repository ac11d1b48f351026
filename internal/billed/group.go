package billed

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// Group is those lines of a period that have the same offers.
type Group struct {
	// Offers are indexes of the period's, in the order in which they apply.
	Offers []int `json:"offers,omitempty"`
	// Amount is what the lines charge, less what was taken back. Credit notes do not
	// lower it, or the discount that they took back would be given again.
	Amount tally `json:"amount,omitempty"`
	// Opened is the first amount of a group of opening fees, and zero for any other.
	Opened decimal.Decimal `json:"opened,omitzero"`
}

// place is a group of a period, which counts from 1 as in Line.
type place struct {
	period *Period
	group  int
}

func (at place) Group() *Group { return at.period.Groups[at.group-1] }

// groupOf returns the number of the group with some offers that opens nothing, and
// adds it if it is missing.
func (p *Period) groupOf(offers []int) int {
	if len(offers) == 0 {
		return 0
	}
	if i := slices.IndexFunc(p.Groups, func(g *Group) bool { return g.Opened.IsZero() && slices.Equal(g.Offers, offers) }); i >= 0 {
		return i + 1
	}
	p.Groups = append(p.Groups, &Group{Offers: offers})
	return len(p.Groups)
}

// loan is an offer that gets no more of the closing period's use than the invoice's fees take.
type loan struct{ from, to *Offer }

// group gives each new line its group, and counts the uses that the lines take.
func (c *section) group() {
	var loans []loan
	var fees, others []*entry
	for _, e := range c.lines {
		switch {
		case e.origin != nil || e.Amount.IsZero():
		case e.opens && len(e.charge.Lines) == 0:
			fees = append(fees, e)
		default:
			others = append(others, e)
		}
	}
	offers := c.offers()
	if len(fees) > 0 {
		loans = c.open(fees)
	}
	for _, e := range others {
		if first := e.charge.Lines; e.inAdvance && len(first) > 0 && (e.charge.Reversed || c.hasAll(first[0].Group, offers)) {
			e.group = first[0].Group
		} else {
			e.group = c.groupOf(offers)
		}
	}
	for _, e := range c.lines {
		if e.group > 0 && len(c.Offers) > 0 {
			e.Group().Amount.add(c.ID, e.Amount)
		}
	}
	if slices.ContainsFunc(c.lines, func(e *entry) bool { return e.group > 0 }) {
		c.poolOf(c.Period).share()
	}
	for _, l := range loans {
		c.repay(l)
	}
}

// offers returns those of the period's own that its new lines get: the account's coupons or,
// for late usage, those with which the period was closed.
func (c *section) offers() (offers []int) {
	for _, applied := range c.Profile.Coupons {
		if c.role != Late && c.mayUse(applied.Code) {
			offer := c.ensure(applied.Coupon)
			offer.Ahead = offer.Ahead && c.role == Opening
		}
	}
	for i, offer := range c.Offers {
		had := c.role == Late && !offer.Ahead || c.role != Late && c.Profile.CouponIndex(offer.Coupon.Code) >= 0
		if had && !offer.ForFees && offer.applies(c.Profile) {
			offers = append(offers, i)
		}
	}
	slices.SortStableFunc(offers, func(a, b int) int { return c.compare(c.Offers[a].Coupon, c.Offers[b].Coupon) })
	return offers
}

func (c *section) mayUse(code string) bool { return c.Profile.Lasts(code) || c.offer(code).inUse() }

// hasAll reports whether a group has the coupon of each of some offers.
func (p *Period) hasAll(group int, offers []int) bool {
	return group > 0 && !slices.ContainsFunc(offers, func(offer int) bool { return !p.has(p.Groups[group-1], p.Offers[offer].Coupon.Code) })
}

func (p *Period) has(g *Group, code string) bool {
	return slices.ContainsFunc(g.Offers, func(i int) bool { return p.Offers[i].Coupon.Code == code })
}

// open makes the group of some opening fees.
func (c *section) open(fees []*entry) (loans []loan) {
	g := &Group{}
	for _, applied := range c.Profile.Coupons {
		lender, offer := c.lender(applied.Coupon), &Offer{Coupon: applied.Coupon, ForFees: true}
		lent := lender != nil && (!offer.isAmount() || c.drawOn(c.closing, applied.Coupon))
		switch {
		case offer.isAmount() && c.mayUse(applied.Code):
			offer = c.ensure(applied.Coupon)
		case lent:
			c.Offers, offer.SharedBy = append(c.Offers, offer), c.ID
		case c.Profile.Lasts(applied.Code):
			c.Offers = append(c.Offers, offer)
		default:
			continue
		}
		if g.Offers = append(g.Offers, slices.Index(c.Offers, offer)); lent {
			loans = append(loans, loan{lender, offer})
		}
	}
	c.Groups = append(c.Groups, g)
	for _, e := range fees {
		e.group, g.Opened = len(c.Groups), g.Opened.Add(e.Amount)
	}
	return loans
}

// lender returns the closing period's offer, if its use also covers the invoice's opening fees.
func (c *section) lender(coupon invoice.Coupon) *Offer {
	offer := c.closing.offer(coupon.Code)
	switch {
	case !offer.applies(c.Profile) || offer.Ahead || len(offer.Moved) > 0:
		return nil
	case !offer.isAmount():
		return offer
	}
	openings := slices.DeleteFunc(slices.Clone(c.closing.Groups), func(g *Group) bool { return g.Opened.IsZero() })
	hadFee := slices.ContainsFunc(openings, func(g *Group) bool { return c.closing.has(g, coupon.Code) })
	if cameMidway, isLast := len(openings) > 0, !c.Profile.Lasts(coupon.Code); hadFee || !cameMidway && !isLast {
		return nil
	}
	return offer
}

// repay holds a loan to what the fees took. One that has taken nothing is undone.
func (c *section) repay(l loan) {
	switch taken := l.to.Taken.sum(); {
	case taken.IsZero():
		l.to.SharedBy, l.to.DrawsOn, l.to.source = "", period.Window{}, nil
	case l.to.isAmount():
		l.to.Moved.add(c.ID, taken.Sub(l.to.Coupon.Amount))
	default:
		l.from.Moved.add(c.ID, taken.Neg())
		l.from.recount(c.Profile)
		c.noteDiscounted(c.closing)
	}
}
