package billed

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
)

var hundred = decimal.NewFromInt(100)

// discount gives the section's lines the period's discount, less what earlier invoices gave.
// The first follows from the groups as they now stand, and so not from how they came about.
func (c *section) discount() error {
	loans := c.group()
	lines := slices.DeleteFunc(slices.Clone(c.lines), func(e *entry) bool { return e.group == 0 })
	if len(lines) == 0 || len(c.Offers) == 0 {
		return nil
	}
	due := c.Discount.sum().Neg()
	for _, e := range lines {
		c.Groups[e.group-1].Amount.add(c.ID, e.Amount)
		due = due.Sub(e.Discount)
	}
	shares := c.shares()
	for _, l := range loans {
		c.repay(l)
	}
	due = c.discountNew(decimal.Sum(due, shares...), shares)
	// Only a fall frees a discount. What an invoice cannot give waits for the period's next.
	if slices.ContainsFunc(lines, func(e *entry) bool { return e.origin != nil }) {
		if err := c.discountFurther(due, shares); err != nil {
			return err
		}
	}
	c.book()
	return nil
}

// shares works out the period's discount anew. It notes what each offer takes, and
// returns what each group gets, by its number.
func (c *section) shares() []decimal.Decimal {
	for _, offer := range c.Offers {
		offer.Taken.add(c.ID, offer.Taken.sum().Neg())
	}
	shares := make([]decimal.Decimal, len(c.Groups)+1)
	for _, number := range c.inTurn() {
		g := c.Groups[number-1]
		// Opening fees that fall keep their rate, so that unused time goes back at the price paid.
		amount := decimal.Max(g.Amount.sum(), decimal.Zero)
		whole := decimal.Max(amount, g.Opened)
		left := whole
		for _, i := range g.Offers {
			offer := c.Offers[i]
			if !offer.applies(c.Profile) {
				continue
			}
			off := scale(left, offer.Coupon.Percent, hundred, c.Currency)
			if offer.isAmount() {
				off = decimal.Min(left, offer.left())
			}
			left = left.Sub(off)
			share := scale(whole.Sub(left), amount, whole, c.Currency).Sub(shares[number])
			shares[number] = shares[number].Add(share)
			if offer.Taken.add(c.ID, share); share.IsPositive() {
				offer.recount(c.Profile)
			}
		}
	}
	for _, offer := range c.Offers {
		offer.recount(c.Profile)
	}
	return shares
}

// most returns how much discount some amount of a group can bear. That is the group's
// rate, unless an amount coupon is free to move among its lines.
func (c *section) most(number int, amount decimal.Decimal, shares []decimal.Decimal) decimal.Decimal {
	g := c.Groups[number-1]
	if g.Opened.IsZero() && slices.ContainsFunc(g.Offers, func(i int) bool { return c.Offers[i].isAmount() }) {
		return amount
	}
	return scale(amount, shares[number], g.Amount.sum(), c.Currency)
}

// discountNew spreads what is due over the new lines, group by group, and returns the rest.
func (c *section) discountNew(due decimal.Decimal, shares []decimal.Decimal) decimal.Decimal {
	for _, number := range c.inTurn() {
		lines := slices.DeleteFunc(slices.Clone(c.lines), func(e *entry) bool { return e.group != number || e.origin != nil })
		amounts := make([]decimal.Decimal, len(lines))
		for i, e := range lines {
			amounts[i] = e.Amount
		}
		given := decimal.Min(decimal.Max(due, decimal.Zero), c.most(number, decimal.Sum(decimal.Zero, amounts...), shares))
		for i, part := range split(given, amounts, c.Currency) {
			lines[i].Discount = part
		}
		due = due.Sub(given)
	}
	return due
}

// discountFurther gives what is due to the earlier lines: first to those that the
// invoice takes back from, and each time to the latest.
func (c *section) discountFurther(due decimal.Decimal, shares []decimal.Decimal) error {
	reversals := map[*Line]*entry{}
	var reversed, others []*Line
	for _, e := range c.lines {
		if e.origin != nil {
			reversals[e.origin.line], reversed = e, append(reversed, e.origin.line)
		}
	}
	for _, charge := range c.Charges {
		others = append(others, slices.DeleteFunc(slices.Clone(charge.Lines), func(line *Line) bool { return reversals[line] != nil })...)
	}
	for _, line := range slices.Concat(latestFirst(reversed), latestFirst(others)) {
		if line.Group == 0 || !due.IsPositive() {
			continue
		}
		e := reversals[line]
		if e == nil {
			o, err := c.origin(line)
			if err != nil {
				return err
			}
			e = c.reverse(o, invoice.Line{Kind: o.left.Kind, Description: "Further discount on " + o.left.Description, Period: o.left.Period}, decimal.Zero)
		}
		room := c.most(line.Group, e.origin.left.Amount.Add(e.Amount), shares).Sub(e.origin.left.Discount.Add(e.Discount))
		if given := decimal.Min(due, room); given.IsPositive() {
			if e.Discount, due = e.Discount.Add(given), due.Sub(given); reversals[line] == nil {
				c.lines = append(c.lines, e)
			}
		}
	}
	return nil
}

func latestFirst(lines []*Line) []*Line {
	slices.SortFunc(lines, func(a, b *Line) int { return cmp.Or(b.Bill-a.Bill, b.Index-a.Index) })
	return lines
}

// book notes the lines' discount in the period, and lists it by coupon. Where the lines show
// another sum than the offers have taken, the coupons share the difference by their size.
func (c *section) book() {
	var unlisted decimal.Decimal
	for _, e := range c.lines {
		if c.Discount.add(c.ID, e.Discount); e.isShown() {
			unlisted = unlisted.Add(e.Discount)
		}
	}
	sizes := make([]decimal.Decimal, len(c.Offers))
	for i, offer := range c.Offers {
		unlisted, sizes[i] = unlisted.Sub(offer.Taken[c.ID]), offer.Taken.sum().Add(offer.Taken[c.ID].Abs())
	}
	for i, part := range split(unlisted, sizes, c.Currency) {
		offer := c.Offers[i]
		at := slices.IndexFunc(c.discounts, func(d invoice.Discount) bool { return d.Coupon.Code == offer.Coupon.Code })
		if at < 0 {
			at, c.discounts = len(c.discounts), append(c.discounts, invoice.Discount{Coupon: offer.Coupon})
		}
		c.discounts[at].Amount = decimal.Sum(c.discounts[at].Amount, offer.Taken[c.ID], part)
	}
	c.noteDiscounted(c.Period)
}
