package simulation_test

import (
	"slices"
)

// features lists what a run must have seen at work. Most count only where they
// have shaped a line of an invoice that was then compared.
func features() []string {
	wanted := []string{
		"fee in advance", "fee in arrears", "private terms", "day taken by a dearer plan",
		"one total under several plans", "minimum", "cap", "commitment", "late usage",
		"invoice on subscribing", "invoice on subscribing again", "invoice at a trial's end", "invoice at a period's end",
		"invoice on a change invoiced at once", "invoice on a change of interval", "invoice on cancelling",
		"invoice for late usage after a cancellation", "last invoice of a closed account",
		"fee taken back", "failed usage taken back", "taken back with a discount", "taken back under another tax",
		"overage invoiced", "amount coupon kept in use",
		"fall set against a voided or credited line", "void", "credit note",
		"refund by card", "refund by wallet", "refund by bank_transfer", "refund by cheque",
		"item in advance", "item in arrears", "rise of an item in advance", "item taken back", "agreed terms", "price by property",
		"invoice at the end of a month or quarter of usage", "invoice on pausing", "invoice on resuming", "start in the future",
		"period with an anchor", "rise above what was taken over", "end of a trial moved", "exact zero", "correction",
		"credits rolled over", "credits billed that were not earned", "billed credits taken back", "usage due again, since its credits were not earned",
		"usage paid by credits", "usage paid by credits that had rolled over", "usage returned to the credits",
		"version that subscribers were moved to", "subscriber left alone by a move", "usage interval changed alone",
		"invoice of zero not issued", "line taken back that was never issued",
		"change held back", "included units by days", "trial stopped at its included units", "invoice " + forEarlyUsage,
	}
	for _, model := range priceModels {
		wanted = append(wanted, "price "+model)
	}
	for _, m := range meters {
		wanted = append(wanted, "meter "+string(m))
	}
	for _, duration := range []string{"once", "repeating", "forever"} {
		wanted = append(wanted, "coupon of a percentage, "+duration, "coupon of an amount, "+duration)
	}
	for _, t := range taxations {
		wanted = append(wanted, "invoice under "+t.name)
	}
	return slices.Concat(wanted, squareFeatures, debtFeatures)
}

// uncovered lists the faults that never struck, and perhaps the features that were never seen.
func uncovered(struck, seen map[string]int, withFeatures bool) (missing []string) {
	for _, f := range those(allFaults, func(f fault) bool { return struck[f.name] == 0 }) {
		missing = append(missing, f.name)
	}
	return append(missing, those(features(), func(feature string) bool { return withFeatures && seen[feature] == 0 })...)
}

// saw counts each of some features once.
func (w *world) saw(features ...string) {
	for _, feature := range slices.Compact(slices.Sorted(slices.Values(features))) {
		w.seen[feature]++
	}
}

func (w *world) sawInvoice(c *customer, d *document) {
	if d.reason == "" {
		return
	}
	seen := []string{"invoice " + d.reason, "invoice under " + d.tax.name}
	sawIf := func(happened bool, feature string) {
		if happened {
			seen = append(seen, feature)
		}
	}
	sawIf(c.closed && d.reason == "on cancelling", "last invoice of a closed account")
	sawIf(len(d.setOffs) > 0, "fall set against a voided or credited line")
	for _, l := range d.rising() {
		seen = append(seen, l.features...)
		sawIf(l.meter != "" && l.late(), "late usage")
		for _, t := range those(l.cover.uses, func(u use) bool { return d.takes[u].positive() }) {
			sawIf(t.percent.positive(), "coupon of a percentage, "+t.duration)
			sawIf(t.amount.positive(), "coupon of an amount, "+t.duration)
		}
	}
	for _, l := range those(d.lines, func(l *line) bool { return l.reverses != nil }) {
		seen = append(seen, l.features...)
		sawIf(l.isFee() && l.held == "", "fee taken back")
		sawIf(l.unearned, "billed credits taken back")
		sawIf(l.hidden(), "line taken back that was never issued")
		sawIf(l.held != "", "item taken back")
		sawIf(slices.ContainsFunc(c.events, func(e *event) bool {
			return e.failed && e.meter == l.meter && within(e.at, l.cycle.first.start(), l.cycle.end.start())
		}), "failed usage taken back")
		sawIf(!l.discount.isZero(), "taken back with a discount")
		sawIf(l.reverses.on.tax.name != d.tax.name, "taken back under another tax")
	}
	w.saw(seen...)
}
