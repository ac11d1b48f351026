package billed

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/invoice"
)

var hundred = decimal.NewFromInt(100)

// discount gives the pool's lines its discount, less what earlier invoices gave.
// The first follows from the groups as they now stand, and so not from how they came about.
func (p *pool) discount() {
	if !p.share() {
		return
	}
	due := decimals.Sum(p.inTurn, func(at place) decimal.Decimal { return p.shares[at] })
	due = due.Sub(decimals.Sum(p.periods, func(of *Period) decimal.Decimal { return of.Discount.sum() }))
	due = due.Sub(decimals.Sum(p.lines, func(e *entry) decimal.Decimal { return e.Discount }))
	p.discountFurther(p.discountNew(due))
	p.book()
}

// share works out the discount anew, and notes what each offer takes and each group gets.
// It reports false if the invoice has no part in that.
func (p *pool) share() bool {
	if len(p.lines) == 0 || len(p.offers) == 0 {
		return false
	}
	for _, offer := range p.offers {
		offer.Taken.add(p.ID, offer.Taken.sum().Neg())
	}
	for _, at := range p.inTurn {
		// Opening fees that fall keep their rate, so that unused time goes back at the price paid.
		amount := decimal.Max(at.Group().Amount.sum(), decimal.Zero)
		whole := decimal.Max(amount, at.Group().Opened)
		left := whole
		for _, i := range at.Group().Offers {
			offer := at.period.Offers[i]
			if !offer.applies(p.Profile) {
				continue
			}
			off := scale(left, offer.Coupon.Percent, hundred, p.Currency)
			if offer.isAmount() {
				off = decimal.Min(left, offer.left())
			}
			left = left.Sub(off)
			share := scale(whole.Sub(left), amount, whole, p.Currency).Sub(p.shares[at])
			p.shares[at] = p.shares[at].Add(share)
			if offer.take(p.ID, share); share.IsPositive() {
				offer.use().recount(p.Profile)
			}
		}
	}
	for _, offer := range p.offers {
		offer.recount(p.Profile)
	}
	return true
}

// most returns how much discount some amount of a group can bear. That is the group's
// rate, unless an amount coupon is free to move among its lines.
func (p *pool) most(at place, amount decimal.Decimal) decimal.Decimal {
	g := at.Group()
	if g.Opened.IsZero() && slices.ContainsFunc(g.Offers, func(i int) bool { return at.period.Offers[i].isAmount() }) {
		return amount
	}
	return scale(amount, p.shares[at], g.Amount.sum(), p.Currency)
}

// discountNew spreads what is due over the new lines, group by group, and returns the rest.
func (p *pool) discountNew(due decimal.Decimal) decimal.Decimal {
	for _, at := range p.inTurn {
		lines := slices.DeleteFunc(slices.Clone(p.lines), func(e *entry) bool { return e.place != at || e.origin != nil })
		amounts := make([]decimal.Decimal, len(lines))
		for i, e := range lines {
			amounts[i] = e.Amount
		}
		given := decimal.Min(decimal.Max(due, decimal.Zero), p.most(at, decimal.Sum(decimal.Zero, amounts...)))
		for i, part := range split(given, amounts, p.Currency) {
			lines[i].Discount = part
		}
		due = due.Sub(given)
	}
	return due
}

// discountFurther gives what is due to the earlier lines: first to those that the
// invoice takes back from, and each time to the latest.
func (p *pool) discountFurther(due decimal.Decimal) {
	reversals := slices.DeleteFunc(slices.Clone(p.lines), func(e *entry) bool { return e.origin == nil })
	if len(reversals) == 0 || !due.IsPositive() {
		return // Only a fall frees a discount. What an invoice cannot give waits for the next.
	}
	for i, e := range slices.Concat(latestFirst(reversals), latestFirst(p.untouched(reversals))) {
		room := p.most(e.place, e.origin.left.Amount.Add(e.Amount)).Sub(e.origin.left.Discount.Add(e.Discount))
		if given := decimal.Min(due, room); given.IsPositive() {
			if e.Discount, due = e.Discount.Add(given), due.Sub(given); i >= len(reversals) {
				p.lines, p.entries = append(p.lines, e), append(p.entries, e)
			}
		}
	}
}

// untouched returns an empty further discount for each earlier line that has coupons and none of the reversals.
func (p *pool) untouched(reversals []*entry) (entries []*entry) {
	for _, period := range p.periods {
		for _, charge := range period.Charges {
			for _, line := range charge.Lines {
				if line.Group == 0 || slices.ContainsFunc(reversals, func(e *entry) bool { return e.origin.line == line }) {
					continue
				}
				o := p.origin(line)
				further := invoice.Line{Kind: o.left.Kind, Description: "Further discount on " + o.left.Description, Period: o.left.Period, Reverses: &o.name}
				entries = append(entries, &entry{Line: further, place: place{period, line.Group}, role: reversals[0].role, origin: o})
			}
		}
	}
	return entries
}

func latestFirst(entries []*entry) []*entry {
	return slices.SortedFunc(slices.Values(entries), func(a, b *entry) int {
		return cmp.Or(b.origin.line.Bill-a.origin.line.Bill, b.origin.line.Index-a.origin.line.Index)
	})
}

// book notes the lines' discount in their periods, and lists it by coupon. Where the lines show
// another sum than the uses have taken, the coupons share the difference by their size.
func (p *pool) book() {
	var unlisted decimal.Decimal
	for _, e := range p.lines {
		if e.period.Discount.add(p.ID, e.Discount); e.isShown() {
			unlisted = unlisted.Add(e.Discount)
		}
	}
	uses := slices.DeleteFunc(slices.Clone(p.offers), func(o *Offer) bool { return o.source != nil })
	sizes := make([]decimal.Decimal, len(uses))
	for i, use := range uses {
		unlisted, sizes[i] = unlisted.Sub(use.Taken[p.ID]), use.Taken.sum().Add(use.Taken[p.ID].Abs())
	}
	for i, part := range split(unlisted, sizes, p.Currency) {
		at := slices.IndexFunc(p.discounts, func(d invoice.Discount) bool { return d.Coupon.Code == uses[i].Coupon.Code })
		if at < 0 {
			at, p.discounts = len(p.discounts), append(p.discounts, invoice.Discount{Coupon: uses[i].Coupon})
		}
		p.discounts[at].Amount = decimal.Sum(p.discounts[at].Amount, uses[i].Taken[p.ID], part)
	}
	p.noteDiscounted(p.periods...)
}
