package simulation_test

// A run of its own has subscribers who spend their plans' credits on wallet charges, and on invoiced usage.

import (
	"errors"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/quota"
)

const onCredits kind = "credits"

var withCredits = mix{"credits", []kind{onCredits}, 10}

// bringInCredits gives the newcomers a catalogue of their own, and returns their operations.
func (w *world) bringInCredits() (lots []operation) {
	p := w.process()
	w.catalogue = nil
	for i := range 4 {
		made := &terms{interval: "weekly", fee: w.cents(30), credits: w.cents(60), rollover: pick(w, num{}, w.cents(20), w.cents(90)), inAdvance: i%2 == 0}
		made.prices = map[meter]*price{"sum": w.makePrice("sum", i+1), "count": w.makePrice("count", 1)}
		w.catalogue = append(w.catalogue, &plan{name: fmt.Sprint("credits-", i), trialDays: pick(w, 0, 0, 2), terms: made})
		w.notePlan(w.catalogue[i])
		_, err := p.Plans.Define(w.ctx, w.catalogue[i].forTariffa())
		w.must(err)
	}
	for range 3 {
		w.open(p, onCredits)
		w.changePlan(w.customers[len(w.customers)-1])
	}
	for _, op := range []operation{
		{"charge of credits", 16, (*world).spendCredits, nil},
		{"refund to credits", 4, (*world).refundCredits, nil},
		{"read of credits", 12, (*world).readCredits, nil},
		{"usage for an invoice", 16, (*world).use, nil},
		{"correction of usage", 4, (*world).correctUsage, nil},
		{"failure of usage", 2, (*world).failUsage, nil},
		{"change of plan", 8, (*world).changePlans, nil},
		{"departure", 1, (*world).depart, nil},
		{"pause", 2, (*world).pause, nil},
		{"change of coupons", 1, (*world).changeCoupons, nil},
		{"change of tax", 1, (*world).changeTax, nil},
		{"payment of an invoice", 3, (*world).payInvoice, nil},
		{"void", 1, (*world).voidInvoice, nil},
		{"credit note", 3, (*world).creditInvoice, nil},
		{"refund of invoices", 3, (*world).refundInvoices, nil},
		{"run of the jobs", 6, (*world).tick, nil},
		{"days without jobs", 2, (*world).idle, nil},
	} {
		for op.kinds = withCredits.kinds; op.weight > 0; op.weight-- {
			lots = append(lots, op)
		}
	}
	return lots
}

// depart has credits pay for usage, and then cancels before the days have earned them.
func (w *world) depart(c *customer) {
	w.use(c)
	w.pass(time.Minute)
	w.switchNow(c, pick(w, w.catalogue...), true)
	w.pass(time.Minute)
	if w.cancelNow(c) {
		w.pass(time.Minute)
		w.runJobs()
		w.changePlan(c)
	}
}

func (w *world) idle(*customer) {
	w.note("no job runs")
	w.pass(w.upTo(3 * day))
}

// spending is a charge, with the period whose credits paid it.
type spending struct {
	key    string
	period *pot
	left   num
}

func (w *world) spendCredits(c *customer) {
	if w.audit(c); c.planAt(w.now()) == nil || c.undecided(w.now()) {
		return
	}
	period := c.creditsAt(w.now())
	funds := period.left().atLeast(num{})
	price := pick(w, w.cents(15), w.cents(15), funds.atLeast(cent), funds.plus(cent))
	request := wallets.Charge{Account: c.id, Key: w.key("charge"), Amount: price.decimal()}
	w.note("%s is charged %s as %s, and has %s", c.id, price, request.Key, funds)
	_, _, refusal := insist(w, func(p *process) (wallets.Movement, error) { return p.Wallets.Charge(w.ctx, request) }, ledger.ErrInsufficientFunds)
	if errors.Is(refusal, ledger.ErrInsufficientFunds) != funds.below(price) {
		w.failf("charging %s of %s gave %v", price, funds, refusal)
	}
	if refusal == nil {
		period.spent, c.spendings = period.spent.plus(price), append(c.spendings, &spending{request.Key, period, price})
	}
}

func (w *world) refundCredits(c *customer) {
	open := those(c.spendings[max(len(c.spendings)-5, 0):], func(s *spending) bool { return s.left.positive() })
	if w.audit(c); len(open) == 0 || c.undecided(w.now()) {
		return
	}
	original := pick(w, open...)
	back := w.cents(10).atMost(original.left)
	request := wallets.Refund{Account: c.id, Key: w.key("refund"), Charge: original.key, Amount: some(back.decimal())}
	w.note("%s gets %s of %s back", c.id, back, original.key)
	do(w, func(p *process) (wallets.Movement, error) { return p.Wallets.Refund(w.ctx, request) })
	original.left, original.period.spent = original.left.minus(back), original.period.spent.minus(back)
	w.readCredits(c)
}

// readCredits compares what is left of them, and what they have paid of the invoices.
func (w *world) readCredits(c *customer) {
	w.audit(c)
	period := c.creditsAt(w.now())
	want := period.left().atLeast(num{})
	w.note("%s should have %s", c.id, want)
	got := do(w, func(p *process) (wallets.Balance, error) { return p.Wallets.Balance(w.ctx, c.id) })
	same(w, "the funds of "+c.id, exact(got.Total).String(), want.String())
	same(w, "what credits have paid of the invoices of "+c.id, w.flowsOf(c, w.invoicesOf(c))[invoice.Wallet].String(), c.paidByCredits().String())
	if period.before != nil && period.before.rolled.positive() {
		w.saw("credits rolled over")
	}
}

func (c *customer) paidByCredits() num { return sum(c.pots, func(p *pot) num { return p.paid }) }

// settleCredits tells the model's book what has been given: all that is left or was used, but not what is owed or has expired.
func (w *world) settleCredits(c *customer) {
	funds := c.creditsAt(w.now()).left().atLeast(num{}).plus(c.paidByCredits())
	c.funds, c.granted = funds.decimal(), funds.plus(sum(c.pots, func(p *pot) num { return p.spent.minus(p.owed()) })).decimal()
}

func creditsFor(t *terms) quota.Credits {
	return quota.Credits{Amount: t.credits.decimal(), Rollover: t.rollover.decimal()}
}
