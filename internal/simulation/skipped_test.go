package simulation_test

// An invoice of zero that is not issued uses up coupons, and leaves no sign of when it did. So
// before any fact changes, the audit has Tariffa get past each one that the model expects.

import (
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/billing/invoicing"
)

// lateWithin is how soon a job finds late usage when no subscription is running.
const lateWithin = 7*day + time.Hour

// passSkipped runs the billing until the next invoice is one that shows.
func (w *world) passSkipped(c *customer) {
	defer w.chaos.set(w.chaos.set(false))
	for {
		due := c.occasions(w.now())
		switch {
		case c.passed < len(due) && c.skips(c.draft(due[c.passed])):
			w.pass(max(due[c.passed].at.Add(closeAfter).Sub(w.now()), 0))
			report, err := w.process().Invoices.CloseDue(w.ctx)
			w.must(err)
			same(w, "the failures of the billing run", report.Failures, nil)
			w.auditInvoices(c, w.invoicesOf(c))
			w.skipClosed(c)
		case c.passed == len(due) && c.skippedLateUsage(due) != nil:
			w.pass(lateWithin)
			w.runJobs()
			w.auditInvoices(c, w.invoicesOf(c))
			if late := c.skippedLateUsage(due); late != nil && len(c.occasions(w.now())) == len(due) {
				w.skip(c, late)
			}
		default:
			return
		}
	}
}

// skipClosed is for when a billing run has just been audited. Whatever it has not invoiced must be zero.
func (w *world) skipClosed(c *customer) {
	for due := c.occasions(w.now()); c.skipsZero && c.passed < len(due) && !due[c.passed].at.Add(closeAfter).After(w.now()); c.passed++ {
		d := c.draft(due[c.passed])
		if !c.skips(d) {
			w.mismatch(c, d, invoicing.Invoice{}, errors.New("it was never issued"))
		}
		w.skip(c, d)
	}
}

// skippedLateUsage returns the invoice of zero that a job would make since the subscription ended, or nil.
func (c *customer) skippedLateUsage(due []occasion) *document {
	if c.passed == 0 || c.passed > len(due) || c.planAt(due[c.passed-1].at) != nil {
		return nil
	}
	if late := c.draft(occasion{at: due[c.passed-1].at, reason: forLateUsage}); len(late.lines) > 0 && c.skips(late) {
		return late
	}
	return nil
}

func (w *world) skip(c *customer, d *document) {
	w.note("  %s gets no invoice %s at %v:%s", c.id, d.reason, d.at.In(rome), listed(d.lines))
	if len(d.rising()) > 0 {
		w.saw("invoice of zero not issued")
	}
	c.waive(d)
}

// tryForFree has a subscriber change plans with all of it couponed away, and leave the next plan as well.
func (w *world) tryForFree(c *customer) {
	if w.audit(c); !c.skipsZero || c.planAt(w.now()) == nil {
		return
	}
	w.giveCoupon(c, whole(100))
	for range 3 {
		w.switchNow(c, pick(w, those(w.catalogue, func(p *plan) bool { return p.inAdvance })...), true)
		w.pass(w.upTo(time.Hour))
	}
}
