package simulation_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/providers"
)

// check holds Tariffa against the model and the stand-ins, once all has settled.
func (w *world) check() {
	p := w.process()
	invoices := all(w, func(r page.Request) (page.Of[invoicing.Invoice], error) {
		return p.Invoices.List(w.ctx, staff, invoicing.Filter{}, r)
	})
	slices.SortFunc(invoices, func(a, b invoicing.Invoice) int { return strings.Compare(a.Number, b.Number) })
	w.checkNothingStuck(p)
	w.checkNumbers(invoices)
	w.checkPayments(p, invoices)
	same(w, "the number of messages that left", len(w.twilio.Sent()), w.sent)
	for _, c := range w.customers {
		w.checkDesk(p, c)
		own := those(invoices, func(inv invoicing.Invoice) bool { return inv.Account == c.id })
		w.auditInvoices(c, own)
		w.skipClosed(c)
		w.checkAllIssued(c)
		w.checkNothingEarlyIsDue(c)
		w.checkCardsKept(c, own)
		if c.kind == onCredits {
			w.settleCredits(c)
		}
		w.checkBook(p, c, own)
	}
}

func same[T any](w *world, what string, got, want T) {
	w.t.Helper()
	if !cmp.Equal(got, want, cmpopts.EquateEmpty()) {
		w.failf("%s (-model +Tariffa):\n%s", what, cmp.Diff(want, got, cmpopts.EquateEmpty()))
	}
}

func all[T any](w *world, list func(page.Request) (page.Of[T], error)) (items []T) {
	for request := (page.Request{Limit: page.MaxLimit}); ; {
		found, err := list(request)
		w.must(err)
		if items, request.After = append(items, found.Items...), found.Next; found.Next == "" {
			return items
		}
	}
}

func (w *world) checkNothingStuck(p *process) {
	jobs, err := p.Jobs.Failed(w.ctx, page.Request{})
	w.must(err)
	same(w, "the jobs that gave up", jobs.Items, nil)
	events, err := p.Funding.FailedEvents(w.ctx, staff, page.Request{})
	w.must(err)
	same(w, "the payment events that still fail", events.Items, nil)
}

// checkNumbers wants each series of invoices and credit notes to count from 1.
func (w *world) checkNumbers(invoices []invoicing.Invoice) {
	var got, want []string
	counts := map[string]int{}
	count := func(number, prefix string, issued time.Time) {
		series := fmt.Sprint(prefix, "-", issued.In(rome).Year())
		counts[series]++
		got, want = append(got, number), append(want, fmt.Sprintf("%s-%04d", series, counts[series]))
	}
	for _, inv := range invoices {
		count(inv.Number, "INV", inv.IssuedAt)
		for _, note := range inv.CreditNotes {
			count(note.Number, "CN", note.IssuedAt)
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	same(w, "the numbers of invoices and credit notes", got, want)
}

func describePayment(account string, paid, refunded, disputed decimal.Decimal) string {
	return fmt.Sprintf("%s paid %s, refunded %s, disputed %s", account, paid, refunded, disputed)
}

// checkPayments compares the payments that succeeded, one by one.
func (w *world) checkPayments(p *process, invoices []invoicing.Invoice) {
	got, want := map[string]string{}, map[string]string{}
	for _, t := range all(w, func(r page.Request) (page.Of[funding.TopUp], error) {
		return p.Funding.TopUps(w.ctx, staff, funding.Filter{}, r)
	}) {
		switch t.Status {
		case funding.StatusSucceeded:
			got[t.PaymentID] = describePayment(t.Account, t.Paid, t.Refunded, t.Disputed)
		case funding.StatusPending, funding.StatusProcessing:
			w.failf("top-up %s of %s is still %s", t.ID, t.Account, t.Status)
		}
	}
	for _, inv := range invoices {
		maps.Insert(got, maps.All(cardPayments(inv)))
	}
	for _, paid := range w.payments {
		if paid.Status == providers.PaymentSucceeded {
			want[paid.ID] = describePayment(paid.by.id, paid.Amount, paid.Refunded, paid.Disputed)
		}
		if paid.isTopUp() {
			w.checkAsked(paid)
		}
	}
	same(w, "the payments", got, want)
}

func cardPayments(inv invoicing.Invoice) map[string]string {
	payments := map[string]string{}
	for _, c := range inv.Charges {
		var refunded, disputed decimal.Decimal
		for _, refund := range c.Refunds {
			if refund.Status != providers.RefundFailed {
				refunded = refunded.Add(refund.Amount)
			}
		}
		for _, dispute := range c.Disputes {
			if !dispute.Reinstated {
				disputed = disputed.Add(dispute.Amount)
			}
		}
		if c.Status != providers.PaymentFailed {
			payments[c.PaymentID] = describePayment(inv.Account, c.Amount, refunded, disputed)
		}
	}
	return payments
}

// checkAsked wants Stripe to have moved what people asked for, and no more.
func (w *world) checkAsked(paid *payment) {
	asked, byCheckout := paid.by.topUps[paid.Tag.Reference]
	if !byCheckout {
		asked = autoAmount
	}
	same(w, "the amount of "+paid.ID, paid.Amount.String(), w.priceOf(asked).String())
	if paid.Refunded.LessThan(paid.refundsKnown) || paid.Refunded.GreaterThan(paid.refundsAsked) {
		w.failf("the processor refunded %s of %s, and the model from %s to %s", paid.Refunded, paid.ID, paid.refundsKnown, paid.refundsAsked)
	}
}

func (w *world) checkDesk(p *process, c *customer) {
	var got, want []string
	for _, r := range all(w, func(r page.Request) (page.Of[overage.Record], error) {
		return p.Overage.Records(w.ctx, overagedesk.RecordFilter{Account: c.id}, r)
	}) {
		got = append(got, fmt.Sprintf("%s #%d: %s %s", r.Month, r.Revision, r.Amount, r.Status))
	}
	for _, r := range c.records {
		want = append(want, fmt.Sprintf("%s #%d: %s %s", r.month.Format("2006-01"), r.revision, r.amount, r.status))
	}
	slices.Sort(got)
	slices.Sort(want)
	same(w, "the overage records of "+c.id, got, want)
}

// checkCardsKept wants no card to have paid more for an invoice than it came to,
// and the amounts that were too small to be charged by themselves.
func (w *world) checkCardsKept(c *customer, invoices []invoicing.Invoice) {
	var small num
	for _, inv := range invoices {
		for _, paid := range those(inv.Payments, func(p invoice.Payment) bool { return p.Amount.LessThan(amount("0.50")) }) {
			small = small.plus(exact(paid.Amount))
		}
	}
	for _, d := range c.documents {
		owed := d.sums().total.atLeast(num{})
		if d.void || c.kind == byCard { // Such a customer's credit notes are all refunded.
			owed = d.standing.total
		}
		if kept, disputed := w.keptFor(d.id); owed.plus(small).below(exact(kept)) && !disputed {
			w.failf("a card paid %s for %s, of which %s is owed", kept, d.number, owed)
		}
	}
}

// keptFor sums what Stripe has for an invoice. A dispute makes it refuse refunds,
// which are then left to staff.
func (w *world) keptFor(id string) (kept decimal.Decimal, disputed bool) {
	for _, paid := range w.payments {
		if strings.HasPrefix(paid.Tag.Reference, id+"/") {
			kept, disputed = kept.Add(paid.net()), disputed || paid.everDisputed
		}
	}
	return kept, disputed
}
