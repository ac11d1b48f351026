package billed

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
)

// pool is the work of a sheet on the discount of a period and of those that are linked to it.
// They have one discount between them, so that it does not matter whose usage was known first.
type pool struct {
	*Sheet
	periods Periods
	offers  []*Offer
	// inTurn are the groups as they take from an amount: opening fees first.
	inTurn []place
	shares map[place]decimal.Decimal
	// lines are those of the sheet that have a group.
	lines []*entry
}

func (s *Sheet) poolOf(of *Period) *pool {
	p := &pool{Sheet: s, periods: of.pool, shares: map[place]decimal.Decimal{}}
	for _, period := range p.periods {
		p.offers = append(p.offers, period.Offers...)
		for i := range period.Groups {
			p.inTurn = append(p.inTurn, place{period, i + 1})
		}
	}
	slices.SortStableFunc(p.inTurn, func(a, b place) int { return cmp.Compare(b.Group().Opened.Sign(), a.Group().Opened.Sign()) })
	p.lines = slices.DeleteFunc(slices.Clone(s.entries), func(e *entry) bool { return e.group == 0 || e.period.pool[0] != of.pool[0] })
	return p
}

// load finds the periods that are linked to one, and the offers on which theirs draw.
func (s *Sheet) load(p *Period) {
	pool := Periods{p}
	for _, window := range p.Linked {
		other, err := s.Linked(window)
		if s.Err = cmp.Or(s.Err, err); err == nil {
			pool.Add(other)
		}
	}
	pool.link()
}

func (ps Periods) link() {
	for _, p := range ps {
		p.pool, p.Linked = ps, nil
		for _, other := range ps {
			if other != p {
				p.Linked = append(p.Linked, other.Window)
			}
		}
		for _, offer := range p.Offers {
			offer.source = ps.Find(offer.DrawsOn).offer(offer.Coupon.Code)
		}
	}
}

// drawOn has the period draw on another's use of an amount, unless it has one already.
func (p *Period) drawOn(lender *Period, coupon invoice.Coupon) bool {
	offer, pool := p.ensure(coupon), slices.Clone(p.pool)
	if offer.inUse() || offer.source != nil || lender.offer(coupon.Code).use() == offer {
		return false
	}
	for _, other := range lender.pool {
		pool.Add(other)
	}
	offer.DrawsOn = lender.Window
	pool.link()
	return true
}
