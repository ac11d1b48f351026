package simulation_test

// Staff publish new versions of plans, and move the subscribers to them.

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/quota"
)

// publish defines the next version of a plan that some subscriber has, and mostly moves everybody to it.
func (w *world) publish(c *customer) {
	w.audit(c)
	held := c.subscribedTo(w.now())
	if held == nil || held.private {
		return
	}
	i := slices.IndexFunc(w.catalogue, func(p *plan) bool { return p.name == held.name })
	if w.catalogue[i].version == held.version || w.oneIn(2) {
		w.catalogue[i] = w.makeVersion(w.catalogue[i])
		w.define(w.catalogue[i])
	}
	if w.oneIn(5) {
		return
	}
	w.moveSubscribers(w.catalogue[i])
	// Plans change so often here that few moves would last until their day.
	if w.oneIn(2) {
		w.pass(time.Minute)
		pick(w, w.setQuantities, w.agreeTerms, w.pause, w.assignTerms, w.use)(c)
		w.pass(w.upTo(9 * day))
		w.runJobs()
	}
}

func (w *world) define(offer *plan) {
	w.notePlan(offer)
	do(w, func(p *process) (quota.Plan, error) { return p.Plans.Define(w.ctx, offer.forTariffa()) })
}

// makeVersion changes the fee, and perhaps a price, an item, or when either is billed.
func (w *world) makeVersion(from *plan) *plan {
	made := *from.terms
	made.fee, made.prices, made.items = made.fee.plus(w.cents(5)), maps.Clone(made.prices), slices.Clone(made.items)
	if m := pick(w, meters...); w.oneIn(2) {
		made.prices[m] = w.makePrice(m, w.random.IntN(100))
	}
	if name := pick(w, itemNames...); w.oneIn(2) {
		made.items = append(those(made.items, func(h holding) bool { return h.name != name }), w.makeItem(name))
	}
	if w.oneIn(4) {
		made.inAdvance, made.usageInterval = !made.inAdvance, w.otherUsageInterval(&made)
	}
	return &plan{name: from.name, version: from.version + 1, trialDays: from.trialDays, terms: &made}
}

// moveSubscribers wants the preview to have the model's rows, and the move itself the same.
func (w *world) moveSubscribers(to *plan) {
	// An audit can take time, in which another account's invoice may fall due.
	for began := (time.Time{}); !began.Equal(w.now()); {
		began = w.now()
		for _, c := range those(w.customers, func(c *customer) bool { return len(c.phases) > 0 }) {
			w.audit(c)
		}
	}
	w.note("the subscribers move to version %d of %s", to.version+1, to.name)
	want := map[string]string{}
	for _, c := range w.customers {
		if held := c.subscribedTo(w.now()); held != nil && held.name == to.name && held.version != to.version {
			at, skipped := c.orderMove(w.now(), to)
			coming := held
			if skipped == "" {
				coming = to.carrying(c.comingAt(at))
			} else {
				w.saw("subscriber left alone by a move")
			}
			want[c.id] = describeMove(at, skipped, held.feeAndItems(), coming.feeAndItems())
		}
	}
	for _, preview := range []bool{true, false} {
		rows, unsure, _ := insist(w, func(p *process) ([]subscriptions.Moved, error) {
			return p.Subscriptions.MoveSubscribers(w.ctx, staff, subscriptions.Move{Plan: to.name, Preview: preview})
		})
		got := map[string]string{}
		for _, row := range rows {
			got[row.Account] = describeMove(row.At, string(row.Skipped), exact(row.Fee), exact(row.NewFee))
		}
		// A subscription that has yet to start moves at once, and has no row in a repeat.
		if preview || !unsure {
			same(w, "the rows of the move", got, want)
		}
	}
}

func describeMove(at time.Time, skipped string, fee, newFee num) string {
	return fmt.Sprintf("at %v, skipped %q, from %s to %s", at.UTC(), skipped, fee, newFee)
}
