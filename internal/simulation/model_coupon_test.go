package simulation_test

// This file follows "Coupons" in docs/pricing.md. It keeps no running totals: what a use
// has taken, has left and counts for is read off the documents each time.

import (
	"cmp"
	"slices"
)

// coupon has a percent or an amount.
type coupon struct {
	code, duration  string
	percent, amount num
	// uses is how many it gives.
	uses    int
	removed bool
}

// use is one of a coupon's. It is a period's own, or a percentage for the fees that an invoice opens.
type use struct {
	*coupon
	cycle  cycle
	forFee *document
}

// cover is the uses that discount a line, and the invoice that opened its fee, if any did.
type cover struct {
	uses   []use
	opened *document
}

func (c cover) is(other cover) bool {
	return c.opened == other.opened && slices.Equal(c.uses, other.uses)
}

func (c cover) has(wanted *coupon) bool {
	return slices.ContainsFunc(c.uses, func(u use) bool { return u.coupon == wanted })
}

// passing says that a period's use of a percentage also covers some opening fees, and what it takes off them.
type passing struct {
	from, to use
	amount   num
}

// drawing says that a period takes from another's use of an amount. It links the two for good, even if it is undone.
type drawing struct {
	from, to use
	undone   bool
	// most is what the opening fees took, if it is for them and their invoice is not void.
	most num
}

// dealings is what an occasion does with coupons even if it has no line.
type dealings struct {
	// closedWith are those that the account had for the period that it closes.
	closedWith []*coupon
	drawings   []*drawing
}

// discounting is the work on one period of a draft.
type discounting struct {
	*receivables
	draft *document
	cycle cycle
	// later are the draft's periods whose turn has not come, and whose lines do not count yet.
	later []cycle
	// spent has the uses that count: those that have taken something off, here or elsewhere.
	spent map[use]bool
}

// discount gives a coupon's last uses to the earlier periods, then to the one that is closed, and then to the next.
func (r *receivables) discount(d *document) {
	var earlier []cycle
	for _, l := range those(d.lines, (*line).late) {
		earlier = append(earlier, l.cycle)
	}
	d.takes = map[use]num{}
	var firsts []cycle
	inTurn := those(append(earliestFirst(earlier), d.closes, d.opens), func(c cycle) bool { return c != cycle{} })
	for i, c := range inTurn {
		p := &discounting{receivables: r, draft: d, cycle: c, later: those(inTurn[i:], func(other cycle) bool { return other != c })}
		p.countUses()
		if c == d.opens {
			p.handOver()
		}
		if c == d.closes {
			d.coupons.closedWith = p.held()
		}
		if lent := p.coverLines(); slices.ContainsFunc(d.lines, func(l *line) bool { return l.cycle == c && l.covered().counts() }) {
			p.owed(p.covers())
			p.giveBack(lent)
		}
	}
	for _, l := range those(d.lines, func(l *line) bool { return l.covered().counts() }) {
		firsts = append(firsts, (&discounting{receivables: r, draft: d, cycle: l.cycle}).linked()[0])
	}
	for _, c := range earliestFirst(firsts) {
		p := &discounting{receivables: r, draft: d, cycle: c}
		p.countUses()
		p.settle()
	}
}

func earliestFirst(cycles []cycle) []cycle {
	slices.SortFunc(cycles, func(a, b cycle) int { return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.end, b.end)) })
	return slices.Compact(cycles)
}

// late says that a line is for a period which an earlier occasion has closed.
func (l *line) late() bool { return l.cycle != l.on.closes && l.cycle != l.on.opens }

func (l *line) covered() cover { return cmp.Or(l.reverses, l).cover }

func (c cover) counts() bool { return len(c.uses) > 0 || c.opened != nil }

func (p *discounting) all() []*document { return append(slices.Clone(p.documents), p.draft) }

// linked returns the periods that have one discount with this one, the earliest first.
func (p *discounting) linked() []cycle {
	linked, drawings := []cycle{p.cycle}, p.drawings()
	for range drawings {
		for _, l := range drawings {
			if slices.Contains(linked, l.from.cycle) != slices.Contains(linked, l.to.cycle) {
				linked = append(linked, l.from.cycle, l.to.cycle)
			}
		}
	}
	return earliestFirst(linked)
}

// standing are the lines of the linked periods on the draft and on the invoices that are not void.
func (p *discounting) standing() (lines []*line) {
	linked := p.linked()
	for _, d := range those(p.all(), func(d *document) bool { return !d.void }) {
		lines = append(lines, those(d.lines, func(l *line) bool {
			return slices.Contains(linked, l.cycle) && (d != p.draft || !slices.Contains(p.later, l.cycle))
		})...)
	}
	return lines
}

func (p *discounting) passings() (passings []passing) {
	for _, d := range p.all() {
		passings = append(passings, d.lent...)
	}
	return passings
}

func (p *discounting) drawings() (drawings []*drawing) {
	for _, d := range p.all() {
		drawings = append(drawings, d.coupons.drawings...)
	}
	return drawings
}

// drawing returns how a use draws on another, or nil.
func (p *discounting) drawing(u use) *drawing {
	for _, l := range p.drawings() {
		if l.to == u && !l.undone {
			return l
		}
	}
	return nil
}

// origin is the use on which another draws in the end.
func (p *discounting) origin(u use) use {
	if l := p.drawing(u); l != nil {
		return p.origin(l.from)
	}
	return u
}

func (p *discounting) taken(u use) num {
	return sum(those(p.all(), func(d *document) bool { return !d.void }), func(d *document) num { return d.takes[u] })
}

// drawn is what a use has taken, with those that draw on it.
func (p *discounting) drawn(u use) num {
	others := those(p.drawings(), func(l *drawing) bool { return l.from == u && !l.undone })
	return p.taken(u).plus(sum(others, func(l *drawing) num { return p.drawn(l.to) }))
}

func (p *discounting) joined(u use) bool {
	return slices.ContainsFunc(p.passings(), func(l passing) bool { return l.to == u })
}

// left is what an amount can still take off its period.
func (p *discounting) left(u use) num {
	l := p.drawing(u)
	switch {
	case l == nil:
		return u.amount.minus(p.drawn(u))
	case l.most.positive():
		return p.left(l.from).atMost(l.most.minus(p.drawn(u)))
	}
	return p.left(l.from).atMost(u.amount.minus(p.drawn(u)))
}

func (p *discounting) countUses() {
	p.spent = map[use]bool{}
	for _, d := range p.all() {
		for u := range d.takes {
			u = p.origin(u)
			p.spent[u] = p.drawn(u).positive() && !p.joined(u)
		}
	}
	for _, l := range p.passings() {
		p.spent[l.from] = p.spent[l.from] || l.amount.positive()
	}
}

func (p *discounting) lasts(c *coupon) bool {
	left := c.uses
	for u, counts := range p.spent {
		if counts && u.coupon == c {
			left--
		}
	}
	return left > 0 && !c.removed
}

func (p *discounting) begun(u use) bool { return p.spent[p.origin(u)] || p.joined(u) }

func (p *discounting) applies(u use) bool {
	return p.begun(u) || u.duration == "forever" || p.lasts(u.coupon)
}

// held returns the coupons that the period's new lines get.
func (p *discounting) held() []*coupon {
	return those(p.coupons, func(c *coupon) bool {
		had := !c.removed
		if p.cycle != p.draft.closes && p.cycle != p.draft.opens {
			had = p.closedWith(use{coupon: c, cycle: p.cycle})
		}
		return had && p.applies(use{coupon: c, cycle: p.cycle})
	})
}

func (p *discounting) closedWith(u use) bool {
	return slices.ContainsFunc(p.all(), func(d *document) bool { return d.closes == u.cycle && slices.Contains(d.coupons.closedWith, u.coupon) })
}

// draw has a period take from another's amount, unless it has one already.
func (p *discounting) draw(from, to use) *drawing {
	if p.begun(to) || p.drawing(to) != nil || p.origin(from) == to {
		return nil
	}
	l := &drawing{from: from, to: to}
	p.draft.coupons.drawings = append(p.draft.coupons.drawings, l)
	return l
}

// handOver is for a period that begins while the last one would still be running.
func (p *discounting) handOver() {
	stints := p.knownAt(p.draft.at).stints()
	if len(stints) < 2 || !stints[len(stints)-1].from.Equal(p.draft.at) {
		return
	}
	last := stints[len(stints)-2]
	left := last.cycleAt(last.until.Add(-1))
	for _, c := range those(p.coupons, func(c *coupon) bool { return c.amount.positive() }) {
		if from := (use{coupon: c, cycle: left}); left != p.cycle && p.draft.at.Before(left.end.start()) && p.closedWith(from) && p.applies(from) {
			p.draw(from, use{coupon: c, cycle: p.cycle})
		}
	}
}

// opens says that a line is an opening fee.
func (p *discounting) opens(l *line) bool {
	stints := p.knownAt(p.draft.at).stints()
	if !l.inAdvance || len(p.billed(l.item)) > 0 || p.planAt(p.draft.at) == nil {
		return false
	}
	last := stints[len(stints)-1]
	if last.cycleAt(p.draft.at) != p.cycle || !last.from.Equal(p.draft.at) && !p.cycle.first.start().Equal(p.draft.at) {
		return false
	}
	var before []stint
	for i := len(stints) - 1; i > 0 && dateOf(stints[i-1].until) == dateOf(stints[i].from); i-- {
		before = append(before, those(stints[i-1:i], func(s stint) bool { return s.heldIn(p.cycle, p.cycle) })...)
	}
	asks := func(s stint) bool { return s.inAdvance && s.fee.String() == l.fee }
	return len(before) == 0 || asks(last) && !slices.ContainsFunc(before, asks)
}

// coverLines gives the new lines their uses. It returns the drawings that are for the opening fees.
func (p *discounting) coverLines() (lent []*drawing) {
	rising := those(p.draft.rising(), func(l *line) bool { return l.cycle == p.cycle })
	var opening, own cover
	if slices.ContainsFunc(rising, p.opens) {
		opening, lent = p.coverOpening()
	}
	for _, c := range p.held() {
		own.uses = append(own.uses, use{coupon: c, cycle: p.cycle})
	}
	for _, l := range rising {
		earlier := those(p.billed(l.item), func(*line) bool { return l.inAdvance })
		takenBack := slices.ContainsFunc(earlier, func(first *line) bool { return first.reversed.positive() })
		switch l.cover = own; {
		case p.opens(l):
			l.cover = opening
		case takenBack || len(earlier) > 0 && !slices.ContainsFunc(own.uses, func(u use) bool { return !earlier[0].cover.has(u.coupon) }):
			l.cover = earlier[0].cover
		}
	}
	return lent
}

func (p *discounting) coverOpening() (_ cover, lent []*drawing) {
	opening := cover{opened: p.draft}
	for _, c := range those(p.coupons, func(c *coupon) bool { return !c.removed }) {
		u, closing := use{coupon: c, cycle: p.cycle}, use{coupon: c, cycle: p.draft.closes}
		if c.percent.positive() {
			u.forFee = p.draft
		}
		switch {
		case !p.mayShare(closing):
		case c.percent.positive():
			p.draft.lent = append(p.draft.lent, passing{from: closing, to: u})
		default:
			if l := p.draw(closing, u); l != nil {
				lent = append(lent, l)
			}
		}
		if p.applies(u) {
			opening.uses = append(opening.uses, u)
		}
	}
	return opening, lent
}

// mayShare says that the closing period's use also covers the invoice's opening fees.
func (p *discounting) mayShare(closing use) bool {
	sharedBefore := slices.ContainsFunc(p.passings(), func(l passing) bool { return l.from == closing })
	if !p.closedWith(closing) || !p.applies(closing) || sharedBefore {
		return false
	}
	if closing.percent.positive() {
		return true
	}
	var openings []cover
	for _, d := range p.all() {
		for _, l := range those(d.lines, func(l *line) bool { return l.cycle == closing.cycle && l.cover.opened != nil }) {
			openings = append(openings, l.cover)
		}
	}
	return (len(openings) > 0 || !p.lasts(closing.coupon)) &&
		!slices.ContainsFunc(openings, func(c cover) bool { return c.has(closing.coupon) })
}

// covers lists those of the linked periods as they take from an amount: opening fees first, and else the earliest.
func (p *discounting) covers() []cover {
	var openings, others []cover
	for _, c := range p.linked() {
		for _, d := range p.all() {
			for _, l := range those(d.rising(), func(l *line) bool { return l.cycle == c && l.cover.counts() }) {
				if l.cover.opened != nil && !slices.ContainsFunc(openings, l.cover.is) {
					openings = append(openings, l.cover)
				} else if l.cover.opened == nil && !slices.ContainsFunc(others, l.cover.is) {
					others = append(others, l.cover)
				}
			}
		}
	}
	return append(openings, others...)
}

func (c cover) amountIn(lines []*line) num {
	return sum(those(lines, func(l *line) bool { return l.covered().is(c) }), func(l *line) num { return l.amount })
}

// owed returns the discount of each cover, as if its lines were invoiced now at what stands of them.
func (p *discounting) owed(covers []cover) (owed []num) {
	for _, c := range covers {
		for _, u := range c.uses {
			p.draft.takes[u] = p.draft.takes[u].minus(p.taken(u))
		}
	}
	for _, c := range covers {
		stands, all := c.amountIn(p.standing()), num{}
		base := stands
		if c.opened != nil {
			base = base.atLeast(c.amountIn(c.opened.rising()))
		}
		left := base
		for _, u := range c.uses {
			if !p.applies(u) || base.isZero() {
				continue
			}
			left = left.minus(left.times(u.percent).over(whole(100)).cents())
			if u.amount.positive() {
				left = left.minus(p.left(u).atLeast(num{})).atLeast(num{})
			}
			share := base.minus(left).times(stands).over(base).cents().minus(all)
			all, p.draft.takes[u] = all.plus(share), p.draft.takes[u].plus(share)
			p.spent[p.origin(u)] = p.spent[p.origin(u)] || share.positive() && !p.joined(u)
		}
		owed = append(owed, all)
	}
	return owed
}

// giveBack holds what the opening fees share to what they took, and undoes it if that is nothing.
func (p *discounting) giveBack(lent []*drawing) {
	for _, l := range lent {
		l.most = p.taken(l.to)
		l.undone = l.most.isZero()
	}
	for i, l := range p.draft.lent {
		p.draft.lent[i].amount = p.taken(l.to)
	}
	p.draft.lent = those(p.draft.lent, func(l passing) bool { return l.amount.positive() })
}

// settle gives the draft what the linked periods are owed, less what they have got.
func (p *discounting) settle() {
	covers, linked := p.covers(), p.linked()
	owed := p.owed(covers)
	bears := func(c cover, amount num) num {
		if stands := c.amountIn(p.standing()); stands.isZero() {
			return num{}
		} else if c.opened != nil || !slices.ContainsFunc(c.uses, func(u use) bool { return u.amount.positive() }) {
			return amount.times(owed[slices.IndexFunc(covers, c.is)]).over(stands).cents()
		}
		return amount
	}
	reversals := those(p.draft.lines, func(l *line) bool {
		return slices.Contains(linked, l.cycle) && l.reverses != nil && l.covered().counts()
	})
	for _, l := range reversals {
		l.giveBack(l.amount.minus(l.discounted().cents()))
	}
	due := sum(owed, func(n num) num { return n }).minus(sum(p.standing(), func(l *line) num { return l.discount }))
	for _, c := range covers {
		rising := those(p.draft.rising(), func(l *line) bool { return l.cover.is(c) })
		given := due.atLeast(num{}).atMost(bears(c, c.amountIn(rising)))
		for _, l := range rising {
			l.discount = given.times(l.amount).over(c.amountIn(rising))
		}
		due = due.minus(given)
	}
	if len(reversals) > 0 {
		p.discountFurther(due, reversals, bears)
	}
}

// discountFurther serves the lines that the draft takes back from, and then the others, each time the latest first.
func (p *discounting) discountFurther(due num, reversals []*line, bears func(cover, num) num) {
	var first, then []*line
	linked := p.linked()
	for _, d := range slices.Backward(p.documents) {
		for _, l := range slices.SortedFunc(slices.Values(d.rising()), func(a, b *line) int { return b.index - a.index }) {
			if i := slices.IndexFunc(reversals, func(back *line) bool { return back.reverses == l }); i >= 0 {
				first = append(first, reversals[i])
			} else if slices.Contains(linked, l.cycle) && l.cover.counts() {
				then = append(then, &line{item: l.item, on: p.draft, reverses: l})
			}
		}
	}
	for _, l := range append(first, then...) {
		left := l.reverses.left.plus(l.sums)
		more := due.atMost(bears(l.covered(), left.amount).minus(left.discount))
		if !more.positive() {
			continue
		}
		l.giveBack(l.discount.plus(more))
		if due, l.features = due.minus(more), []string{"amount coupon kept in use"}; l.amount.isZero() {
			p.draft.lines = append(p.draft.lines, l)
		}
	}
}

// giveBack sets the discount of a line that takes back, and with it its share of the tax.
func (l *line) giveBack(discount num) {
	l.sums = sums{amount: l.amount, discount: discount}
	if had := l.reverses.left; !had.amount.equals(had.discount) {
		share := had.times(l.discounted().over(had.amount.minus(had.discount)))
		l.tax, l.total = share.tax, share.total
	}
}

// unshare undoes what a void invoice shared of each percentage, unless another has drawn on that.
// What it shared of an amount stays shared, but is no longer held to its fees.
func (r *receivables) unshare(d *document) {
	p := discounting{receivables: r, draft: &document{}}
	d.lent = those(d.lent, func(l passing) bool { return p.taken(l.to).positive() })
	for _, l := range d.coupons.drawings {
		l.most = num{}
	}
}
