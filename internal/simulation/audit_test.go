package simulation_test

// The audit holds each invoice and credit note against the model, line by line.
// The manual does not say which line gets an odd cent, so the model takes over
// Tariffa's cents once it has found them within their bounds.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/invoice"
)

// closeAfter is how long an invoice waits for its period's last usage.
const closeAfter = 5 * time.Minute

// invoicesOf lists them in the order of their issue.
func (w *world) invoicesOf(c *customer) []invoicing.Invoice {
	defer w.chaos.set(w.chaos.set(false))
	invoices := all(w, func(r page.Request) (page.Of[invoicing.Invoice], error) {
		return w.process().Invoices.List(w.ctx, staff, invoicing.Filter{Account: c.id}, r)
	})
	slices.SortFunc(invoices, func(a, b invoicing.Invoice) int { return strings.Compare(a.Number, b.Number) })
	return invoices
}

// audit compares the invoices that have come since the last one, if any can have.
func (w *world) audit(c *customer) {
	c.catchUp(w.now())
	if due := c.occasions(w.now()); len(due) > c.passed || len(due) > 0 && (w.protects || c.planAt(w.now()) == nil) {
		w.auditInvoices(c, w.invoicesOf(c))
	}
	if c.creditsAt(w.now()); c.skipsZero {
		w.passSkipped(c)
	}
}

func (w *world) auditInvoices(c *customer, invoices []invoicing.Invoice) {
	c.catchUp(w.now())
	due := c.occasions(w.now())
	for _, inv := range invoices {
		known := slices.ContainsFunc(c.documents, func(d *document) bool { return d.id == inv.ID })
		if !known && !isSale(inv) {
			c.creditsAt(inv.IssuedAt)
			due = w.withEarly(c, due, inv)
			w.accept(c, w.expected(c, due, inv), inv)
		}
	}
	c.creditsAt(w.now())
	for i := c.passed; i < len(due) && !c.skipsZero && (i < c.mayHavePassed || c.draft(due[i]).traceless()); i++ {
		c.mayHavePassed = max(c.mayHavePassed, i+1)
	}
}

// traceless says that an occasion gets no invoice, so that Tariffa may have passed
// it at any time since. One that closes a period lists the meters, even at zero.
func (d *document) traceless() bool { return len(d.lines) == 0 && d.closes == cycle{} }

// undecided says that a charge has fallen with nothing to give back, and that no invoice shows whether
// Tariffa has seen it. The price of further usage depends on that.
func (c *customer) undecided(now time.Time) bool {
	due := c.occasions(now)
	if len(due) == 0 || c.planAt(now) != nil && c.passed >= c.mayHavePassed {
		return false
	}
	d := c.draft(occasion{at: due[min(c.passed, len(due)-1)].at})
	return d.traceless() && slices.ContainsFunc(d.costs, func(now cost) bool { return !now.isFee() && !now.amount.equals(c.priced[now.item]) })
}

// expected returns the model's next invoice. After the last occasion, that is one for late usage.
func (w *world) expected(c *customer, due []occasion, inv invoicing.Invoice) *document {
	for c.passed < len(due) && (c.passed == 0 || due[c.passed].interim || !inv.IssuedAt.Before(due[c.passed].at)) {
		d := c.draft(due[c.passed])
		// Only this invoice tells whether a job has passed over late usage before it.
		if late := c.skippedLateUsage(due); late != nil && differ(c.draft(d.occasion), inv) != nil {
			w.skip(c, late)
			d = c.draft(d.occasion)
		}
		if c.passed++; c.skips(d) {
			w.skip(c, d)
			continue
		}
		// A period without a day or a line may close without an invoice.
		optional := c.passed <= c.mayHavePassed || len(d.lines) == 0 && c.passed < len(due)
		if !d.traceless() && (!optional || d.mayBeFor(inv) && differ(d, inv) == nil) {
			return d
		}
		c.issue(&document{occasion: d.occasion, opens: d.opens, coupons: d.coupons})
	}
	if c.passed == 0 || c.passed == len(due) && c.planAt(w.now()) != nil || c.planAt(due[c.passed-1].at) != nil {
		w.mismatch(c, &document{}, inv, fmt.Errorf("none was due"))
	}
	late := c.draft(occasion{at: due[c.passed-1].at, reason: forLateUsage})
	if c.skips(late) {
		w.mismatch(c, late, inv, fmt.Errorf("it comes to nothing"))
	}
	return late
}

// mayBeFor tells apart the invoices of occasions that would bill the same.
func (o occasion) mayBeFor(inv invoicing.Invoice) bool {
	if o.closes == (cycle{}) {
		return inv.Covers.End.IsZero()
	}
	return inv.Covers.End.Equal(o.at)
}

// checkAllIssued wants no invoice to be outstanding, once all has settled.
func (w *world) checkAllIssued(c *customer) {
	due := c.occasions(w.now().Add(-closeAfter))
	outstanding := due[min(max(c.passed, c.mayHavePassed), len(due)):]
	if len(due) > 0 && c.planAt(w.now().Add(-7*day)) == nil && c.planAt(w.now()) == nil {
		outstanding = due[len(due)-1:]
	}
	for _, o := range outstanding {
		if d := c.draft(o); len(d.lines) > 0 && !c.skips(d) {
			w.mismatch(c, d, invoicing.Invoice{}, fmt.Errorf("it was never issued"))
		}
	}
}

func (w *world) accept(c *customer, d *document, inv invoicing.Invoice) {
	w.t.Helper()
	if err := differ(d, inv); err != nil {
		w.mismatch(c, d, inv, err)
	}
	w.checkEarly(c, d, inv)
	d.id, d.number = inv.ID, inv.Number
	for _, l := range d.lines {
		if l.hidden() {
			l.sums = sums{amount: l.amount, discount: l.amount}
		} else {
			l.sums = sumsOf(inv.Lines[l.index])
		}
	}
	w.note("  %s of %s, %s at %v, agrees:%s", d.number, c.id, d.reason, d.at.In(rome), listed(d.lines))
	w.compared++
	w.sawInvoice(c, d)
	if c.issue(d); d.reason != "" {
		w.saw(c.payByCredits(inv.IssuedAt, true)...)
	}
}

func (w *world) mismatch(c *customer, d *document, inv invoicing.Invoice, err error) {
	w.t.Helper()
	var got []string
	for _, l := range inv.Lines {
		got = append(got, fmt.Sprintf("%s %q %s..%s: %s %v", l.Kind, l.Description, l.Period.First, l.Period.Last, sumsOf(l), reversedBy(l)))
	}
	w.failf("invoice %s of %s, %s at %v, differs from the model: %v\nmodel:%s\nTariffa:%s",
		inv.Number, c.id, d.reason, d.at.In(rome), err, listed(d.lines), listed(got))
}

func listed[T any](items []T) (text string) {
	for _, item := range items {
		text += fmt.Sprint("\n\t", item)
	}
	return text
}

func sumsOf(l invoice.Line) sums {
	return sums{exact(l.Amount), exact(l.Discount), exact(l.Total().Sub(l.Net())), exact(l.Total())}
}

type lineRef struct {
	Invoice string `json:"invoice"`
	Index   int    `json:"index"`
}

// reversedBy goes by way of JSON, so that the simulation also builds against a
// release whose lines name nothing.
func reversedBy(l invoice.Line) lineRef {
	var read struct{ Reverses lineRef }
	encoded, _ := json.Marshal(l)
	_ = json.Unmarshal(encoded, &read)
	return read.Reverses
}

// differ returns the first way in which an invoice is not the model's. It sets each line's index.
func differ(d *document, inv invoicing.Invoice) error {
	if want := sum(d.shown(), func(l *line) num { return l.amount }); !want.equals(exact(inv.Subtotal)) {
		return fmt.Errorf("its subtotal is %s, not %s", inv.Subtotal, want)
	}
	if err := pairLines(d, inv); err != nil {
		return err
	}
	var billed, all sums
	for _, l := range d.shown() {
		got := sumsOf(inv.Lines[l.index])
		// The discount and each rate are shared out among the lines by themselves.
		slack := cent
		if !got.discount.near(l.discount.cents(), slack) {
			return fmt.Errorf("line %d has a discount of %s, not %s", l.index, got.discount, l.discount)
		}
		if l.reverses != nil {
			slack = cent.times(whole(len(l.reverses.on.tax.percents)))
		} else {
			slack, billed = slack.plus(cent.times(whole(len(d.tax.percents)))), billed.plus(got)
		}
		if all = all.plus(got); !got.tax.near(l.tax.cents(), slack) {
			return fmt.Errorf("line %d has a tax of %s, not %s", l.index, got.tax, l.tax)
		}
	}
	if want := sum(d.rising(), func(l *line) num { return l.discount }); !billed.discount.equals(want) {
		return fmt.Errorf("its charges have a discount of %s, not %s", billed.discount, want)
	}
	want := &line{sums: sums{amount: billed.amount, discount: billed.discount}}
	if d.tax.apply([]*line{want}); want.String() != (&line{sums: billed}).String() {
		return fmt.Errorf("its charges come to %s, not %s", billed, want.sums)
	}
	if got := (sums{exact(inv.Subtotal), exact(inv.Discount), exact(inv.Tax), exact(inv.Total)}); got.String() != all.String() {
		return fmt.Errorf("it comes to %s, and its lines to %s", got, all)
	}
	return nil
}

func (d *document) shown() []*line {
	return those(d.lines, func(l *line) bool { return !l.hidden() })
}

// pairLines finds Tariffa's line for each of the model's, and wants no other with an amount.
func pairLines(d *document, inv invoicing.Invoice) error {
	paired := map[int]bool{}
	for _, l := range d.shown() {
		l.index = -1
		for i, got := range inv.Lines {
			if !paired[i] && l.is(got) {
				l.index, paired[i] = i, true
				break
			}
		}
		if l.index < 0 {
			return fmt.Errorf("it lacks %v", l)
		}
	}
	d.lines = those(d.lines, func(l *line) bool { return l.index >= 0 || l.hidden() })
	for i, got := range inv.Lines {
		if !paired[i] && (!got.Amount.IsZero() || !got.Total().IsZero()) {
			return fmt.Errorf("line %d is one too many", i)
		}
	}
	return nil
}

func (l *line) is(got invoice.Line) bool {
	switch {
	case !l.amount.equals(exact(got.Amount)):
		return false
	case l.reverses != nil:
		return reversedBy(got) == lineRef{l.reverses.on.number, l.reverses.index}
	case l.cycle == cycle{}:
		return true
	case (l.part == l.cycle || l.meter != "" && l.late()) && (got.Kind == invoice.LateUsage) != l.late():
		return false
	case !got.Period.First.IsZero() && !within(got.Period.First.Start(rome), cmp.Or(l.part, l.cycle).first.start(), cmp.Or(l.part, l.cycle).end.start()):
		return false
	case l.unearned || got.Kind == invoice.SpentCredits:
		return l.unearned && got.Kind == invoice.SpentCredits
	case l.held != "":
		return got.Kind == invoice.Item && got.Description == l.held
	case l.isFee():
		return got.Usage == nil && got.Kind != invoice.TrueUp && got.Kind != invoice.Item
	case l.meter == "":
		return got.Kind == invoice.TrueUp
	}
	names := func(word string) bool {
		return strings.Contains(got.Description, word) == strings.Contains(l.where, word)
	}
	return got.Usage != nil && meter(got.Usage.Feature) == l.meter && names("large") && names("small") && names("output")
}

// acceptCredit wants a note to take from each line its share of what is left, and never more.
func (w *world) acceptCredit(d *document, request invoicing.Credit, note invoice.CreditNote) {
	asked := exact(request.Amount.Decimal)
	if !request.Amount.Valid {
		asked = d.creditable()
	}
	if request.Lines == nil && !asked.equals(exact(note.Total)) {
		w.failf("%s credits %s of %s, not %s", note.Number, note.Total, d.number, asked)
	}
	share, credited := asked.over(d.creditable()), map[int]sums{}
	for _, l := range note.Lines {
		credited[l.Index] = sumsOf(l.Line)
	}
	for _, l := range d.lines {
		want, got := l.left.times(share), credited[l.index]
		if request.Lines != nil {
			if want = (sums{}); request.Lines[0].Index == l.index {
				want = l.left.times(exact(request.Lines[0].Amount.Decimal).over(l.left.amount))
			}
		}
		slack := cent.times(whole(1 + len(d.tax.percents)))
		if !got.total.near(want.total, slack) || !got.tax.near(want.tax, slack) || l.left.amount.below(got.amount) || l.left.tax.below(got.tax) {
			w.failf("%s takes %s from line %d of %s, not %s", note.Number, got, l.index, d.number, want)
		}
		l.credit(got)
	}
	w.saw("credit note")
}
