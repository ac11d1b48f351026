package simulation_test

// This file says what each period costs. It follows "Days" and "Usage" in docs/pricing.md, and docs/offers.md.

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// item is what a charge is for: a fee, a meter, or else the commitment.
type item struct {
	cycle cycle
	meter meter
	// A meter has a charge for each part of the period, and each match.
	part  cycle
	where string
	// held names the seats or add-on that a fee is for.
	held string
	// Plans share a charge if their fee and their way of paying it are the same.
	fee       string
	inAdvance bool
	// since keeps apart the fees in advance of subscriptions with a gap between them.
	since date
	// unearned is set on the charge for credits that were spent beyond what the days earned.
	unearned bool
}

func (i item) isFee() bool { return i.fee != "" }

func (i item) isCommitment() bool { return !i.isFee() && i.meter == "" && !i.unearned }

func (i item) String() string {
	switch {
	case i.isFee():
		return fmt.Sprint("the fee of ", i.fee, " in ", i.cycle)
	case i.meter != "":
		return fmt.Sprint("the meter ", i.meter, " ", i.where, " in ", i.part)
	case i.unearned:
		return fmt.Sprint("the credits of ", i.cycle)
	case i.cycle == cycle{}:
		return "a one-off"
	}
	return fmt.Sprint("the commitment in ", i.cycle)
}

// cost is a charge, with the features that shaped it.
type cost struct {
	item
	amount   num
	features []string
}

// pricing is what an invoice knows at its instant.
type pricing struct {
	timeline
	at     time.Time
	stints []stint
	// used holds the events that count, in order.
	used map[item][]*event
	// under is the plan of each.
	under map[*event]*plan
	// allowed are the days by which limits are weighed, which go to the plans as if nothing were used.
	allowed []billedDay
}

func pricingAt(at time.Time, l timeline, events []*event) pricing {
	p := pricing{l, at, l.knownAt(at).stints(), map[item][]*event{}, map[*event]*plan{}, nil}
	for _, e := range inOrder(events) {
		for _, s := range p.stints {
			atCancellation := s.cancelled && e.at.Equal(s.until) && s.cycleAt(e.at).first.start().Before(e.at)
			if !e.failed && (within(e.at, s.from, s.until) && e.at.Before(at) || atCancellation) {
				key := item{cycle: s.cycleAt(e.at), part: s.partAt(e.at), meter: e.meter}
				p.used[key], p.under[e] = append(p.used[key], e), s.plan
				break
			}
		}
	}
	return p
}

// cycles lists the periods that have been entered.
func (p pricing) cycles() (entered []cycle) {
	for _, s := range p.stints {
		for t := s.from; t.Before(s.until) && !t.After(p.at); t = s.cycleAt(t).end.start() {
			if !slices.Contains(entered, s.cycleAt(t)) {
				entered = append(entered, s.cycleAt(t))
			}
		}
	}
	return entered
}

// onlyWithin says whether a stint's terms were taken up and left on one day.
func (p pricing) onlyWithin(i int, start, end time.Time) bool {
	continues := func(i int) bool {
		return p.stints[i].equals(p.stints[i-1].terms) && p.stints[i].from.Equal(p.stints[i-1].until)
	}
	first, last := i, i
	for first > 0 && continues(first) {
		first--
	}
	for last+1 < len(p.stints) && continues(last+1) {
		last++
	}
	return !p.stints[first].from.Before(start) && !p.stints[last].until.After(end)
}

// owner is the plan to which a day belongs, if any, and says whether it is the day's last.
func (p pricing) owner(d date) (owner *plan, last bool) {
	start, end := d.start(), (d + 1).start()
	var claims []*plan // the latest first
	for i, s := range slices.Backward(p.stints) {
		if s.from.Before(end) && s.until.After(start) && (claims == nil || p.onlyWithin(i, start, end)) {
			claims = append(claims, s.plan)
		}
	}
	if len(claims) == 0 {
		return nil, false
	}
	period := dearest(claims, start, nil).cycleAt(start)
	owner = dearest(those(claims, func(claim *plan) bool { return claim.cycleAt(start) == period }), start, p.used)
	return owner, owner == claims[0]
}

// dearest compares plans by the price of a day. The first of equals wins.
func dearest(plans []*plan, at time.Time, used map[item][]*event) *plan {
	daily := func(held *plan) num { return held.standing(at, used).over(whole(held.cycleAt(at).days())) }
	return slices.MaxFunc(plans, func(a, b *plan) int { return daily(a).rat().Cmp(daily(b).rat()) })
}

// standing is what a whole period costs in the charges that go by days.
func (p *plan) standing(at time.Time, used map[item][]*event) num {
	var metered num
	for m, rate := range p.prices {
		if m.addsUp() {
			metered = metered.plus(rate.ofAll(nil))
		} else {
			metered = metered.plus(rate.ofAll(used[item{cycle: p.cycleAt(at), part: p.partAt(at), meter: m}]))
		}
	}
	return p.feeAndItems().plus(metered.times(whole(p.partsOfPeriod()))).atLeast(p.commitment)
}

// soFar says whether a day is billed in full, and not only its fee in advance. Today
// is after a cancellation, and in a period that has been left for another interval.
func (p pricing) soFar(c cycle, d date) bool {
	cancelled := slices.ContainsFunc(p.stints, func(s stint) bool { return s.cancelled && dateOf(s.until) == d && s.until.After(d.start()) })
	left := p.stints[len(p.stints)-1].cycleAt(p.at) != c
	return d < dateOf(p.at) || d == dateOf(p.at) && (cancelled || left)
}

// billedDay is a day of a period, with the plan that it belongs to.
type billedDay struct {
	date
	*plan
	last, soFar bool
}

func (p pricing) daysOf(c cycle) (days []billedDay) {
	for d := c.first; d < c.end; d++ {
		if owner, last := p.owner(d); owner != nil && owner.cycleAt(d.start()) == c {
			days = append(days, billedDay{d, owner, last, p.soFar(c, d)})
		}
	}
	return days
}

// allowedDays also has those that were paid elsewhere and belong to no plan here.
func (p pricing) allowedDays(c cycle) []billedDay {
	p.used = nil
	days, held := p.daysOf(c), those(p.stints, func(s stint) bool { return s.heldIn(c, c) })
	for d := c.first; d < min(c.end, p.paidUntil) && len(held) > 0; d++ {
		if !slices.ContainsFunc(days, func(known billedDay) bool { return known.date == d }) {
			days = append(days, billedDay{date: d, plan: held[0].plan})
		}
	}
	return days
}

// weightsOf has those of the days so far, within a period or a part of it.
func weightsOf(days []billedDay, c cycle) map[*plan]num {
	weights := map[*plan]num{}
	for _, d := range days {
		if d.soFar && c.first <= d.date && d.date < c.end {
			weights[d.plan] = weights[d.plan].plus(ratio(1, c.days()))
		}
	}
	return weights
}

type charges []cost

func (c *charges) add(to item, amount num, features ...string) {
	i := slices.IndexFunc(*c, func(known cost) bool { return known.item == to })
	if i < 0 {
		i, *c = len(*c), append(*c, cost{item: to})
	}
	charge := &(*c)[i]
	charge.amount, charge.features = charge.amount.plus(amount), slices.Compact(slices.Sorted(slices.Values(append(charge.features, features...))))
}

// costs returns the charges of one period.
func (p pricing) costs(c cycle) []cost {
	var costs charges
	days := p.daysOf(c)
	for _, d := range days {
		if d.soFar || d.inAdvance {
			costs.add(p.feeOf(d.plan, c, d.date), p.unpaid(d, func(t *terms) num { return t.fee }), p.featuresOf(d)...)
		}
	}
	for _, name := range itemNames {
		p.addItem(&costs, c, name, days)
	}
	committed := those(days, func(d billedDay) bool { return d.date >= p.paidUntil })
	missing := cost{item{cycle: c}, committedBeyondFees(weightsOf(committed, c)), []string{"commitment"}}
	if p.weighs {
		p.allowed = p.allowedDays(c)
	}
	for _, key := range p.metersOf(c) {
		metered := p.metered(key, countingOver(days, key.part))
		if p.changesOnlyUsageInterval(c) {
			metered.features = append(metered.features, "usage interval changed alone")
		}
		costs, missing.amount = append(costs, metered), missing.amount.minus(metered.amount.cents())
	}
	costs = append(costs, missing)
	for i := range costs {
		costs[i].amount = costs[i].amount.atLeast(num{}).cents()
	}
	return costs
}

// unpaid is a day's share of a fee or an item, as far as it was not paid elsewhere.
func (p pricing) unpaid(d billedDay, of func(*terms) num) num {
	daily := func(held *plan) num { return of(held.terms).over(whole(held.cycleAt(d.start()).days())) }
	if d.date >= p.paidUntil {
		return daily(d.plan)
	}
	return daily(d.plan).minus(daily(p.takenOver)).atLeast(num{})
}

var itemNames = []string{"seats", "pack"}

// addItem adds one charge for the days in arrears, and one for each rise in advance.
func (p pricing) addItem(costs *charges, c cycle, name string, days []billedDay) {
	type rise struct {
		on    date
		above num
	}
	var (
		rises     []rise
		yesterday num
	)
	charge := func(from date, inAdvance bool) item {
		return item{cycle: c, held: name, fee: fmt.Sprintf("item/%03d/%s", from-c.first, name), inAdvance: inAdvance}
	}
	for i, d := range days {
		today := p.unpaid(d, func(t *terms) num { return t.holds(name).cost() })
		if i > 0 && days[i-1].date != d.date-1 {
			rises, yesterday = nil, num{}
		}
		if !d.holds(name).inAdvance {
			if d.soFar && today.positive() {
				costs.add(charge(c.first, false), today, "item in arrears")
			}
			today = num{}
		}
		if rises = those(rises, func(r rise) bool { return r.above.below(today) }); yesterday.below(today) {
			rises = append(rises, rise{d.date, yesterday})
		}
		yesterday = today
		for j, r := range slices.Backward(rises) {
			costs.add(charge(r.on, true), today.minus(r.above), []string{"item in advance", "rise of an item in advance"}[min(j, 1)])
			today = r.above
		}
	}
}

// countingOver returns the days of the plans that count their usage over a period or a part of it.
func countingOver(days []billedDay, part cycle) []billedDay {
	return those(days, func(d billedDay) bool { return d.partAt(d.start()) == part })
}

func (p pricing) changesOnlyUsageInterval(c cycle) bool {
	held := those(p.stints, func(s stint) bool { return s.heldIn(c, c) })
	for i := 1; i < len(held); i++ {
		alike := *held[i].terms
		if alike.usageInterval = held[i-1].usageInterval; held[i].usageInterval != alike.usageInterval && alike.equals(held[i-1].terms) {
			return true
		}
	}
	return false
}

// partsOf lists the times over which a period's plans count usage, as far as they have begun. The whole comes first.
func (p pricing) partsOf(c cycle) []cycle {
	parts := []cycle{c}
	for _, s := range those(p.stints, func(s stint) bool { return s.heldIn(c, c) }) {
		for d := c.first; d < c.end && !d.start().After(p.at); d = s.partAt(d.start()).end {
			if !slices.Contains(parts, s.partAt(d.start())) {
				parts = append(parts, s.partAt(d.start()))
			}
		}
	}
	slices.SortStableFunc(parts, func(a, b cycle) int { return cmp.Compare(a.first, b.first) })
	return parts
}

// metersOf lists their charges as an invoice does, in the order in which the period's plans first price them.
func (p pricing) metersOf(c cycle) (keys []item) {
	for _, part := range p.partsOf(c) {
		for _, s := range those(p.stints, func(s stint) bool { return s.countsOver(c, part) }) {
			for _, m := range meters {
				for _, where := range wheres {
					if key := (item{cycle: c, part: part, meter: m, where: where}); s.prices[m].match(where) != nil && !slices.Contains(keys, key) {
						keys = append(keys, key)
					}
				}
			}
		}
	}
	// A meter's matches come right after it.
	first := func(key item) int {
		return slices.IndexFunc(keys, func(other item) bool { return other.part == key.part && other.meter == key.meter })
	}
	return slices.SortedStableFunc(slices.Values(keys), func(a, b item) int { return first(a) - first(b) })
}

func (s stint) heldIn(c, part cycle) bool {
	lasts := s.until.After(part.first.start()) || s.cancelled && part != c && s.until.Equal(part.first.start())
	return lasts && s.from.Before(part.end.start()) && s.cycleAt(c.first.start()) == c
}

func (s stint) countsOver(c, part cycle) bool {
	return s.heldIn(c, part) && s.partAt(part.first.start()) == part
}

func (p pricing) feeOf(owner *plan, c cycle, d date) item {
	fee := item{cycle: c, fee: owner.fee.String(), inAdvance: owner.inAdvance}
	for i, s := range p.stints {
		if began := dateOf(s.from); owner.inAdvance && i > 0 && began > max(dateOf(p.stints[i-1].until), c.first) && began <= d {
			fee.since = began
		}
	}
	return fee
}

// committedBeyondFees takes the days with the same base fee and commitment together.
func committedBeyondFees(weights map[*plan]num) num {
	var commitments, fees num
	for held, weight := range weights {
		var open num
		for other, weight := range weights {
			if other.fee.equals(held.fee) && other.commitment.equals(held.commitment) {
				open = open.plus(other.commitment.minus(other.feeAndItems()).times(weight))
			}
		}
		if held.fee.below(held.commitment) && !open.below(num{}) {
			commitments, fees = commitments.plus(held.commitment.times(weight)), fees.plus(held.feeAndItems().times(weight))
		}
	}
	return commitments.cents().minus(fees.cents())
}

func (p pricing) featuresOf(d billedDay) (features []string) {
	for feature, has := range map[string]bool{
		"fee in advance": d.inAdvance, "fee in arrears": !d.inAdvance, "private terms": d.private, "agreed terms": d.agreed != nil,
		"day taken by a dearer plan": !d.last, "period with an anchor": d.anchor != 0, "rise above what was taken over": d.date < p.paidUntil,
		"version that subscribers were moved to": d.moved,
	} {
		if has {
			features = append(features, feature)
		}
	}
	return features
}

func (p pricing) eventsOf(key item) []*event {
	return p.used[item{cycle: key.cycle, part: key.part, meter: key.meter}]
}

func (p pricing) metered(key item, days []billedDay) cost {
	if key.meter.addsUp() {
		return p.addedUp(key, days)
	}
	total := cost{item: key}
	for held, weight := range weightsOf(days, key.part) {
		if rate := held.prices[key.meter]; rate.match(key.where) != nil {
			priced := rate.ofMatch(key.where, p.eventsOf(key))
			total.amount = total.amount.plus(priced.times(weight))
			total.noteUse(rate.match(key.where), priced.minus(rate.ofMatch(key.where, nil)))
		}
	}
	return total
}

// weighed returns a plan's price, with the period's one allowance if limits go by days.
func (p pricing) weighed(key item, held *plan) *price {
	if !p.weighs {
		return held.rate(key.meter)
	}
	rate, unitDays := *held.rate(key.meter), 0
	for _, d := range countingOver(p.allowed, key.part) {
		unitDays += cmp.Or(d.rate(key.meter), &rate).included
	}
	rate.included = (unitDays + key.part.days() - 1) / key.part.days()
	return &rate
}

func (c *cost) noteUse(rate *price, added num) {
	if !added.isZero() || rate.model == "flat" {
		c.features = append(c.features, "price "+rate.model, "meter "+string(c.meter))
		if c.where != "" {
			c.features = append(c.features, "price by property")
		}
	}
}

func (p pricing) addedUp(key item, days []billedDay) cost {
	var (
		total           = cost{item: key}
		capped, minimum num
		maximum         num
	)
	add := func(rate *price, part num) {
		if rate.most.positive() {
			capped = capped.plus(part)
		} else {
			total.amount = total.amount.plus(part)
		}
	}
	events := p.eventsOf(key)
	for from, until := 0, 0; from < len(events); from = until {
		held := p.under[events[from]]
		for until < len(events) && p.under[events[until]] == held {
			until++
		}
		if own := held.prices[key.meter].match(key.where); own != nil {
			rate := p.weighed(key, held)
			added := rate.unboundedMatch(key.where, events[:until]).minus(rate.unboundedMatch(key.where, events[:from]))
			add(own, added)
			if total.noteUse(own, added); from > 0 {
				total.features = append(total.features, "one total under several plans")
			}
			if rate.included != held.rate(key.meter).included {
				total.features = append(total.features, "included units by days")
			}
		}
	}
	for held, weight := range weightsOf(days, key.part) {
		if rate := held.prices[key.meter].match(key.where); rate != nil {
			add(rate, rate.unbounded(nil).times(weight))
			minimum, maximum = minimum.plus(rate.least.times(weight)), maximum.plus(rate.most.times(weight))
		}
	}
	if maximum.isZero() {
		maximum = p.lastMaximum(key).over(whole(key.part.days()))
	}
	if total.amount = total.amount.plus(capped.atMost(maximum)); maximum.below(capped) {
		total.features = append(total.features, "cap")
	}
	if minimum.positive() && total.amount.below(minimum) {
		total.amount, total.features = minimum, append(total.features, "minimum")
	}
	total.amount = total.amount.atLeast(num{})
	return total
}

// lastMaximum is that of the last plan with one that has been held in a period.
func (p pricing) lastMaximum(key item) (most num) {
	for _, s := range p.stints {
		held := s.countsOver(key.cycle, key.part) && s.from.Before(p.at)
		if rate := s.prices[key.meter].match(key.where); held && rate != nil && rate.most.positive() {
			most = rate.most
		}
	}
	return most
}
