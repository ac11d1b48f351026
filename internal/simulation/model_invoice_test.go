package simulation_test

// This file turns costs into invoices: what has risen is billed, and what has
// fallen is taken back. It follows "Taking back" in docs/pricing.md.

import (
	"fmt"
	"slices"
)

// sums are those of a line or a document.
type sums struct{ amount, discount, tax, total num }

func (s sums) plus(o sums) sums {
	return sums{s.amount.plus(o.amount), s.discount.plus(o.discount), s.tax.plus(o.tax), s.total.plus(o.total)}
}

func (s sums) times(by num) sums {
	return sums{s.amount.times(by), s.discount.times(by), s.tax.times(by), s.total.times(by)}
}

func (s sums) minus(o sums) sums { return s.plus(o.times(whole(-1))) }

func (s sums) String() string {
	return fmt.Sprintf("%s less %s, tax %s, total %s", s.amount, s.discount, s.tax, s.total)
}

type line struct {
	item
	sums
	on       *document
	features []string
	cover    cover
	reverses *line
	// index is its place on Tariffa's invoice.
	index int
	// left is what voids, credit notes and reversals have left of it.
	left sums
	// reversed and setOff are the parts of its amount that falls have taken, with and without giving them back.
	reversed, setOff num
}

func (l *line) String() string {
	if l.reverses != nil {
		return fmt.Sprintf("%s: %s, reversing line %d of %s", l.item, l.sums, l.reverses.index, l.reverses.on.number)
	}
	return fmt.Sprint(l.item, ": ", l.sums)
}

// document is an invoice, of the subscription if it has an occasion.
type document struct {
	id, number string
	occasion
	// opens is the period that it enters, if any.
	opens   cycle
	costs   []cost
	lines   []*line
	setOffs []setOff
	// standing is what voids and credit notes have left of it.
	standing sums
	tax      taxation
	coupons  dealings
	// takes is what it adds to each use's discount, and lent what its opening fees share of the closing period's uses.
	takes map[use]num
	lent  []passing
	void  bool
	// waived says that it came to nothing, and was not issued.
	waived bool
}

func (d *document) sums() (total sums) {
	for _, l := range d.lines {
		total = total.plus(l.sums)
	}
	return total
}

// taxation has no rates under an exemption.
type taxation struct {
	name      string
	percents  []num
	inclusive bool
}

var vat = taxation{name: "the default tax", percents: []num{whole(22)}}

// on is the tax on a base, with each rate rounded once.
func (t taxation) on(base num) num {
	of := whole(100)
	if t.inclusive {
		of = of.plus(sum(t.percents, func(percent num) num { return percent }))
	}
	return sum(t.percents, func(percent num) num { return base.times(percent).over(of).cents() })
}

// apply taxes lines that have their discounts.
func (t taxation) apply(lines []*line) {
	base := sum(lines, (*line).discounted)
	for _, l := range lines {
		if !base.isZero() {
			l.tax = t.on(base).times(l.discounted()).over(base)
		}
		if l.total = l.discounted(); !t.inclusive {
			l.total = l.total.plus(l.tax)
		}
	}
}

func (l *line) discounted() num { return l.amount.minus(l.discount) }

// receivables are an account's invoices, and all that they are made from.
type receivables struct {
	timeline
	events    []*event
	tax       taxation
	coupons   []*coupon
	documents []*document
	// priced has what each charge cost at the last invoice.
	priced map[item]num
	// passed counts the occasions that have had their invoice, or needed none.
	passed int
	credits
	// skipsZero says that invoices of zero are not issued.
	skipsZero bool
}

// billed returns the lines that have raised a charge, oldest first.
func (r *receivables) billed(charge item) (lines []*line) {
	for _, d := range r.documents {
		lines = append(lines, those(d.lines, func(l *line) bool { return l.item == charge && l.reverses == nil })...)
	}
	return lines
}

func (r *receivables) alreadyBilled(charge item) num {
	if charge.isFee() {
		return sum(r.billed(charge), func(l *line) num { return l.amount.minus(l.reversed) })
	}
	return r.priced[charge]
}

// draft returns the invoice of an occasion as it would be issued now. It changes nothing.
func (r *receivables) draft(o occasion) *document {
	d := &document{occasion: o, tax: r.tax}
	p := pricingAt(o.at, r.timeline, r.events)
	for _, c := range p.cycles() {
		unearned := r.unearned(c)
		costs := r.withLapsedFees(c, append(p.costs(c), unearned))
		if held := r.planAt(o.at); held != nil && held.cycleAt(o.at) == c && c != o.closes {
			// Entering a period settles only its fees in advance, and the credits that it earns after all.
			unearned.amount = unearned.amount.atMost(r.priced[unearned.item])
			d.opens, costs = c, append(those(costs, func(due cost) bool { return due.inAdvance }), unearned)
		}
		if o.interim && c == o.closes {
			costs = those(costs, func(due cost) bool { return due.inAdvance || due.meter != "" || due.unearned })
		}
		d.costs = append(d.costs, costs...)
		r.addDifferences(d, costs)
	}
	for _, l := range d.lines {
		l.on = d
	}
	r.discount(d)
	d.tax.apply(d.rising())
	return d
}

func (d *document) rising() []*line {
	return those(d.lines, func(l *line) bool { return l.reverses == nil })
}

// withLapsedFees adds the fees that were billed for a plan which now has no day.
func (r *receivables) withLapsedFees(c cycle, costs []cost) []cost {
	for _, d := range r.documents {
		for _, l := range d.lines {
			if l.cycle == c && !slices.ContainsFunc(costs, func(known cost) bool { return known.item == l.item }) {
				costs = append(costs, cost{item: l.item})
			}
		}
	}
	return costs
}

// addDifferences adds the lines that bring what was billed for a period to its cost.
func (r *receivables) addDifferences(d *document, costs []cost) {
	// What usage cannot give back is not billed by the commitment, nor the other way round.
	var keptOfUsage, keptOfCommitment num
	rises := make([]num, len(costs))
	for i, c := range costs {
		if rises[i] = c.amount.minus(r.alreadyBilled(c.item)); rises[i].positive() {
			continue
		}
		if kept := r.takeBack(d, c.item, rises[i].negated()); c.meter != "" {
			keptOfUsage = keptOfUsage.plus(kept)
		} else if c.isCommitment() {
			keptOfCommitment = kept
		}
	}
	for i, c := range costs {
		rise := rises[i].atLeast(num{})
		if c.meter != "" {
			rise, keptOfCommitment = rise.minus(keptOfCommitment), keptOfCommitment.minus(rise).atLeast(num{})
		} else if c.isCommitment() {
			rise = rise.minus(keptOfUsage)
		}
		if rise.positive() {
			d.lines = append(d.lines, &line{item: c.item, sums: sums{amount: rise}, features: c.features})
		}
	}
}

// takeBack reverses a fall, latest line first, and says how much of it nothing was left for.
func (r *receivables) takeBack(d *document, charge item, fall num) (kept num) {
	lines := r.billed(charge)
	if !charge.isFee() {
		lines = slices.Concat(those(lines, (*line).stands), those(lines, func(l *line) bool { return !l.stands() }))
	}
	kept = fall
	for _, l := range slices.Backward(lines) {
		taken := fall.atMost(l.left.amount)
		if !charge.isFee() {
			taken = fall.atMost(l.amount.minus(l.reversed).minus(l.setOff))
		}
		back := taken.atMost(l.left.amount)
		if back.positive() {
			part := back.negated().over(l.left.amount)
			d.lines = append(d.lines, &line{item: charge, sums: l.left.times(part), reverses: l})
		}
		if back.below(taken) {
			d.setOffs = append(d.setOffs, setOff{l, taken.minus(back)})
		}
		fall, kept = fall.minus(taken), kept.minus(back)
	}
	return kept
}

func (l *line) stands() bool { return l.left.amount.positive() }

// setOff is the part of a fall that a line took without giving anything back.
type setOff struct {
	against *line
	amount  num
}

func (r *receivables) issue(d *document) {
	for _, l := range d.lines {
		if l.left = l.sums; l.reverses != nil {
			l.reverses.left, l.reverses.reversed = l.reverses.left.plus(l.sums), l.reverses.reversed.minus(l.amount)
		}
	}
	for _, s := range d.setOffs {
		s.against.setOff = s.against.setOff.plus(s.amount)
	}
	for _, c := range d.costs {
		r.priced[c.item] = c.amount
	}
	d.standing = d.sums()
	r.documents = append(r.documents, d)
}

// hidden says that a line takes back from one that was never issued, so that no invoice shows it.
func (l *line) hidden() bool { return l.reverses != nil && l.reverses.on.waived }

// skips says that a draft is not issued: it bills nothing, and takes back nothing of an invoice.
func (r *receivables) skips(d *document) bool {
	return r.skipsZero && sum(r.pots, (*pot).dueAgain).isZero() && !slices.ContainsFunc(d.lines, func(l *line) bool {
		return !l.hidden() && (l.reverses != nil || !l.discounted().cents().isZero())
	})
}

func (r *receivables) waive(d *document) {
	for _, l := range d.lines {
		l.sums = sums{amount: l.amount, discount: l.amount}
	}
	d.waived = true
	r.issue(d)
}

func (d *document) cancel() {
	d.void, d.standing = true, sums{}
	for _, l := range d.lines {
		l.left = sums{}
	}
}

func (l *line) credit(part sums) {
	l.left, l.on.standing = l.left.minus(part), l.on.standing.minus(part)
}

// creditable is what is left of the invoice's total.
func (d *document) creditable() num {
	return sum(d.lines, func(l *line) num { return l.left.total })
}

// invoiced adds up what stands of all invoices.
func (r *receivables) invoiced() (total sums) {
	for _, d := range r.documents {
		total = total.plus(d.standing)
	}
	return total
}
