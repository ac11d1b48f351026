package simulation_test

// What subscribers and staff do that decides an invoice's amount. Each step first
// audits, so that every invoice is held against the facts of its own moment.

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// tell is do for a request without an answer.
func (w *world) tell(request func(*process) error, refusals ...error) error {
	w.t.Helper()
	_, _, refusal := insist(w, func(p *process) (struct{}, error) { return struct{}{}, request(p) }, refusals...)
	return refusal
}

func (e *event) forTariffa(c *customer) metering.Event {
	made := metering.Event{
		Account: c.id, Meter: string(e.meter), ID: e.id, At: e.at, Subject: e.subject, Quantity: whole(e.quantity).decimal(), Cost: e.cost.decimal(),
		Exact: e.quantity == 0, Properties: propertiesFor(e.properties),
	}
	if e.failed {
		made.Status = "failed"
	}
	return made
}

// use reports a few events, which are timely, or late, or at the very instant of a change.
func (w *world) use(c *customer) {
	if w.audit(c); c.undecided(w.now()) {
		return
	}
	var report []metering.Event
	for range 1 + w.random.IntN(8) {
		e := &event{
			id: w.key("use"), meter: pick(w, append(meters[:2:2], meters...)...), subject: fmt.Sprint("user-", w.random.IntN(12)),
			quantity: 1 + w.random.IntN(60), cost: pick(w, num{}, w.cents(3), w.cents(3)), at: w.now(),
			properties: pick(w, "", "large", "large input", "large output", "small", "small output"),
		}
		if w.oneIn(12) {
			e.quantity = 0
			w.saw("exact zero")
		}
		if w.oneIn(2) {
			e.at = w.now().Add(-w.upTo(pick(w, day, 7*day, 40*day)))
		} else if known := c.knownAt(w.now()).phases; w.oneIn(10) && len(known) > 0 {
			e.at = pick(w, known...).from
		}
		c.events, report = append(c.events, e), append(report, e.forTariffa(c))
	}
	w.record(report...)
}

func (w *world) failUsage(c *customer) {
	if len(c.events) == 0 {
		return
	}
	if w.audit(c); c.undecided(w.now()) {
		return
	}
	var report []metering.Event
	for range 1 + w.random.IntN(4) {
		e := pick(w, c.events...)
		e.failed = true
		report = append(report, e.forTariffa(c))
	}
	w.record(report...)
}

// correctUsage lowers a quantity, and perhaps a cost. The first report may come again afterwards.
func (w *world) correctUsage(c *customer) {
	if w.audit(c); len(c.events) == 0 || c.undecided(w.now()) {
		return
	}
	e := pick(w, c.events[max(len(c.events)-40, 0):]...)
	e.quantity, e.cost = pick(w, 0, w.random.IntN(e.quantity+1), w.random.IntN(e.quantity+1)), e.cost.over(whole(pick(w, 1, 2))).rounded("up")
	correction := metering.Correction{
		Account: c.id, Meter: string(e.meter), ID: e.id, Quantity: some(whole(e.quantity).decimal()), Cost: e.cost.unlessZero(), Reason: "Counted twice",
	}
	w.note("%s of %s is corrected to %d of %s, at a cost of %s", e.id, c.id, e.quantity, e.meter, e.cost)
	do(w, func(p *process) (metering.Event, error) { return p.Usage.Correct(w.ctx, staff, correction) })
	w.saw("correction")
}

// assignTerms gives private terms. Those that would leave a meter unbilled must be refused.
func (w *world) assignTerms(c *customer) {
	w.audit(c)
	current := c.planAt(w.now())
	if current == nil {
		return
	}
	private, dropsMeter := w.makePrivate(current), w.oneIn(6)
	if dropsMeter {
		delete(private.prices, pick(w, slices.Sorted(maps.Keys(current.prices))...))
	}
	w.notePlan(private)
	w.note("%s is assigned %v", c.id, private)
	assignment := plans.Assignment{Account: c.id, From: w.now(), Plan: private.forTariffa()}
	refusal := w.tell(func(p *process) error { return p.Plans.Assign(w.ctx, assignment) }, plans.ErrBilledTwice)
	if errors.Is(refusal, plans.ErrBilledTwice) != dropsMeter {
		w.failf("assigning %v in place of %v gave %v", private, current, refusal)
	}
	if refusal == nil {
		c.assign(w.now(), private)
	}
}

// changeCoupons applies one, or removes the oldest so that few are in force.
func (w *world) changeCoupons(c *customer) {
	w.audit(c)
	if held := those(c.coupons, func(c *coupon) bool { return !c.removed }); len(held) > w.random.IntN(4) {
		w.note("%s loses %s", c.id, held[0].code)
		_ = w.tell(func(p *process) error { return p.Invoices.RemoveCoupon(w.ctx, staff, c.id, held[0].code) })
		held[0].removed = true
		return
	}
	w.giveCoupon(c, pick(w, num{}, pick(w, whole(10), ratio(333, 10), whole(50), whole(100))))
}

// giveCoupon gives one of an amount if the percentage is zero.
func (w *world) giveCoupon(c *customer, percent num) {
	made := &coupon{code: w.key("coupon"), duration: pick(w, "once", "repeating", "forever")}
	made.uses = map[string]int{"once": 1, "repeating": 2 + w.random.IntN(2), "forever": math.MaxInt}[made.duration]
	given := invoice.Coupon{Code: made.code, Duration: invoice.Duration(made.duration)}
	if made.duration == "repeating" {
		given.Invoices = made.uses
	}
	if made.percent = percent; percent.positive() {
		given.Percent = made.percent.decimal()
	} else {
		made.amount = w.cents(50)
		given.Amount, given.Currency = made.amount.decimal(), rating.USD
	}
	w.note("%s gets %s: %s%% or %s off, %s %d", c.id, made.code, made.percent, made.amount, made.duration, given.Invoices)
	_ = w.tell(func(p *process) error { return p.Invoices.ApplyCoupon(w.ctx, staff, c.id, given) })
	c.coupons = append(c.coupons, made)
}

var taxations = []taxation{
	vat,
	{name: "two taxes", percents: []num{whole(5), number("9.975")}},
	{name: "inclusive tax", percents: []num{whole(20)}, inclusive: true},
	{name: "reverse charge"},
}

func (w *world) changeTax(c *customer) {
	w.audit(c)
	c.tax = pick(w, taxations...)
	own := &invoice.Tax{}
	for i, percent := range c.tax.percents {
		own.Rates = append(own.Rates, invoice.TaxRate{Name: fmt.Sprint("Tax ", i), Percent: percent.decimal(), Inclusive: c.tax.inclusive})
	}
	switch c.tax.name {
	case vat.name:
		own = nil
	case "reverse charge":
		own = &invoice.Tax{Rates: defaultTax.Rates, Exemption: invoice.ReverseCharge}
	}
	w.note("%s comes under %s", c.id, c.tax.name)
	_ = w.tell(func(p *process) error { return p.Invoices.SetTax(w.ctx, staff, c.id, own) })
}

// closeAccount ends one for good, and a newcomer takes its place.
func (w *world) closeAccount(c *customer) {
	w.audit(c)
	w.note("%s is closed", c.id)
	do(w, func(p *process) (accounts.Account, error) { return p.Accounts.Close(w.ctx, staff, c.id) })
	c.change(w.now(), phase{from: w.now()})
	c.closed = true
	was := w.chaos.set(false)
	w.open(w.process(), c.kind)
	w.chaos.set(was)
}
