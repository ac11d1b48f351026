package simulation_test

import (
	"errors"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/square/squaretest"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
)

const returnURL = "https://example.com/billing"

var autoAmount = amount("15")

// payment is one at Stripe or Square, as the model last saw it.
type payment struct {
	stripetest.Payment
	at           dashboard
	by           *customer
	seen         time.Time
	everDisputed bool
	// Refunded must come to lie between what is known to be refunded and what
	// was asked for.
	refundsKnown, refundsAsked decimal.Decimal
}

func (p *payment) isTopUp() bool { return strings.HasPrefix(p.Tag.Purpose, "funding.") }

func (p *payment) received() decimal.Decimal {
	if p.Status != providers.PaymentSucceeded {
		return decimal.Zero
	}
	return p.Amount
}

func (p *payment) net() decimal.Decimal { return p.received().Sub(p.Refunded).Sub(p.Disputed) }

// watchStripe tells the model what has happened at Stripe, and posts the webhooks of
// it. Whatever can reach Stripe can reach Square, so it watches that too.
func (w *world) watchStripe() {
	w.watchSquare()
	events := w.stripe.TakeEvents()
	if len(events) == 0 {
		return
	}
	for _, current := range w.stripe.Payments() {
		w.see(w.stripe, current)
	}
	for _, event := range events {
		w.postEvent(event)
		w.redeliveries = append(w.redeliveries, func() {
			w.note("%s is sent again under a new ID", event.ID)
			w.postEvent(w.stripe.Duplicate(event))
		})
	}
}

// see brings the model's view of a payment up to date.
func (w *world) see(at dashboard, current stripetest.Payment) *payment {
	i := slices.IndexFunc(w.payments, func(p *payment) bool { return p.ID == current.ID })
	if i < 0 {
		i = len(w.payments)
		w.meet(at, current)
	}
	p := w.payments[i]
	before := *p
	if p.Payment = current; p.isTopUp() {
		net := before.net()
		for _, moved := range []decimal.Decimal{p.received().Sub(before.received()), before.Refunded.Sub(p.Refunded), before.Disputed.Sub(p.Disputed)} {
			p.by.moveLater(w.creditFor(net.Add(moved)).Sub(w.creditFor(net)))
			net = net.Add(moved)
		}
	}
	return p
}

func (w *world) meet(at dashboard, current stripetest.Payment) {
	w.note("  the processor has %s of %s from %s: %s", current.ID, current.Amount, current.Tag.Account, current.Status)
	by := w.customers[slices.IndexFunc(w.customers, func(c *customer) bool { return c.id == current.Tag.Account })]
	w.payments = append(w.payments, &payment{at: at, by: by, seen: w.now()})
	if current.Status == providers.PaymentProcessing {
		w.atStripe(3*day, "decides on", current.ID, pick(w, at.Clear, at.Clear, at.Bounce))
	}
}

// atStripe has somebody act at either processor within some time.
func (w *world) atStripe(longest time.Duration, verb, id string, act func(id string) error) {
	w.after(w.upTo(longest), func() {
		w.note("the processor %s %s", verb, id)
		w.must(act(id))
		w.watchStripe()
	})
}

// persevere is insist for a request that calls Stripe, which may repeat a failure
// for a day. After three tries it gives up, with providers.ErrPaymentOutcomeUnknown.
func persevere[T any](w *world, request func(*process) (T, error), refusals ...error) (result T, err error) {
	w.t.Helper()
	for range 3 {
		result, _, err = insist(w, request, append(refusals, providers.ErrPaymentOutcomeUnknown)...)
		if w.watchStripe(); !errors.Is(err, providers.ErrPaymentOutcomeUnknown) {
			break
		}
	}
	return result, err
}

func (w *world) topUp(c *customer) {
	request := funding.TopUpRequest{Account: c.id, Key: w.key("top-up"), Amount: w.someCredit(), SuccessURL: returnURL}
	w.note("%s wants to top up %s", c.id, request.Amount)
	started, err := persevere(w, func(p *process) (funding.TopUp, error) { return p.Funding.StartTopUp(w.ctx, c.owner, request) })
	if err == nil && (len(c.topUps) == 0 || !w.oneIn(8)) {
		c.topUps[started.ID] = request.Amount
		w.complete(started.URL, stripetest.Completion{Delayed: w.oneIn(6)})
	}
}

func (w *world) saveCard(c *customer) {
	if c.processor == atSquare {
		w.topUp(c) // Square saves a card only from a payment.
		return
	}
	w.note("%s saves a card", c.id)
	url, err := persevere(w, func(p *process) (string, error) {
		return p.Funding.StartCardSetup(w.ctx, c.owner, funding.CardSetup{Account: c.id, SuccessURL: returnURL})
	})
	if err == nil {
		w.complete(url, stripetest.Completion{})
	}
}

func (w *world) complete(url string, how stripetest.Completion) {
	w.atStripe(20*time.Minute, "completes", path.Base(url), func(id string) (err error) {
		if strings.HasPrefix(url, w.square.URL+"/") {
			_, err = w.square.CompleteCheckout(id, squaretest.Completion{Delayed: how.Delayed, Unsavable: w.oneIn(8)})
		} else {
			_, err = w.stripe.CompleteCheckout(id, how)
		}
		return err
	})
}

func (w *world) setAutoTopUp(c *customer) {
	change := funding.AutoTopUpChange{Account: c.id, Enabled: !w.oneIn(4), Threshold: some(w.money(amount("20"), 0)), Amount: some(autoAmount)}
	w.note("%s sets auto top-up to %t, below %s", c.id, change.Enabled, change.Threshold.Decimal)
	_, _, _ = insist(w, func(p *process) (funding.AutoTopUp, error) { return p.Funding.SetAutoTopUp(w.ctx, c.owner, change) }, funding.ErrNoCard)
}

func (w *world) moodOfBank(c *customer) {
	code, slow := pick(w, "", "", "insufficient_funds", "authentication_required"), w.oneIn(4)
	w.note("the bank of %s declines with %q; charges are slow: %t", c.id, code, slow)
	if c.processor == atSquare {
		w.square.Decline(c.id, strings.ToUpper(strings.Replace(code, "authentication", "card_declined_verification", 1)))
		w.square.DelayCharges(slow)
		return
	}
	if err := w.stripe.Decline(c.id, code); !c.moved {
		w.must(err)
	}
	w.stripe.DelayCharges(slow)
}

// recentPayment returns one with money left that Tariffa is still watching, or nil.
func (w *world) recentPayment(c *customer, onlyTopUps bool) *payment {
	recent := slices.DeleteFunc(slices.Clone(w.payments), func(p *payment) bool {
		return p.by != c || onlyTopUps && !p.isTopUp() || !p.net().IsPositive() || w.now().Sub(p.seen) > 90*day
	})
	if len(recent) == 0 {
		return nil
	}
	return pick(w, recent...)
}

func (w *world) refundTopUp(c *customer) {
	paid := w.recentPayment(c, true)
	if paid == nil {
		return
	}
	back := pick(w, paid.net(), w.partOf(paid))
	request := funding.RefundRequest{Account: c.id, TopUp: paid.Tag.Reference, Key: w.key("ticket"), Amount: some(back)}
	w.note("staff refund %s of %s as %s", back, paid.ID, request.Key)
	refund, err := persevere(w, func(p *process) (funding.Refund, error) { return p.Funding.Refund(w.ctx, staff, request) },
		funding.ErrNotPaid, funding.ErrRefundTooLarge, providers.ErrPaymentRejected)
	switch {
	case errors.Is(err, providers.ErrPaymentOutcomeUnknown):
		paid.refundsAsked = paid.refundsAsked.Add(back)
	case err == nil:
		w.refunded(paid, refund.ID, back)
	}
}

func (w *world) refundInDashboard(c *customer) {
	paid := w.recentPayment(c, true)
	if paid == nil {
		return
	}
	back, slow := w.partOf(paid), w.oneIn(3)
	paid.at.DelayRefunds(slow)
	id, err := paid.at.Refund(paid.ID, back)
	paid.at.DelayRefunds(false)
	w.note("%s of %s is refunded in the dashboard as %s: %v", back, paid.ID, id, err)
	switch w.watchStripe(); {
	case err != nil: // The payment is in dispute, or a pending refund has the money.
	case slow:
		w.atStripe(2*day, "clears", id, func(id string) error {
			w.refunded(paid, id, back)
			return paid.at.Clear(id)
		})
	default:
		w.refunded(paid, id, back)
	}
}

// refunded notes a refund that has succeeded, and has some fail after all, as only Stripe's can.
func (w *world) refunded(p *payment, id string, back decimal.Decimal) {
	count := func(by decimal.Decimal) {
		p.refundsKnown, p.refundsAsked = p.refundsKnown.Add(by), p.refundsAsked.Add(by)
	}
	if count(back); p.at == w.stripe && w.oneIn(4) {
		w.atStripe(3*day, "fails", id, func(id string) error {
			count(back.Neg())
			return w.stripe.Bounce(id)
		})
	}
}

func (w *world) dispute(c *customer) {
	paid := w.recentPayment(c, false)
	if paid == nil {
		return
	}
	id, err := pick(w, paid.at.Dispute, paid.at.Dispute, paid.at.Inquire)(paid.ID, pick(w, paid.net(), w.partOf(paid)))
	w.note("%s disputes %s as %s", c.id, paid.ID, id)
	paid.everDisputed = true
	w.must(err)
	w.watchStripe()
	w.atStripe(5*day, "closes", id, pick(w, paid.at.WinDispute, paid.at.LoseDispute))
}
