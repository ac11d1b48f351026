package funding_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
)

func (w *world) refillBy20() error {
	return errOf(w.Funding.SetAutoTopUp(w.ctx, ada, funding.AutoTopUpChange{Account: w.account, Enabled: true, Threshold: some("10"), Amount: some("20")}))
}

func TestAPartlyWonDisputeReturnsOnlyItsPart(t *testing.T) {
	each(t, funding.Config{}, func(w *world) {
		reinstated := heard[funding.DisputeReinstated](w)
		id, payment := w.topUp("100")
		must(w.stripe.Refund(payment, d("10")))
		dispute := must(w.stripe.Dispute(payment, d("100")))
		w.settle()
		w.wantBalance("-10")
		ok(w.stripe.PartlyWinDispute(dispute, d("10")))
		w.settle()
		w.wantBalance("0")
		equal(w, w.get(id).Disputed, d("90"))
		equal(w, (*reinstated)[0].Amount, d("10"))
	})
}

func TestTheSellersRestrictionDoesNotCountAgainstAutoTopUp(t *testing.T) {
	each(t, funding.Config{}, func(w *world) {
		failed := heard[funding.TopUpFailed](w)
		w.saveCard()
		w.stripe.Restrict(true)
		ok(w.refillBy20())
		for range 5 {
			w.after(day)
		}
		auto := w.overview().Auto
		equal(w, []int{auto.Failures, len(*failed)}, []int{0, 0})
		w.stripe.Restrict(false)
		w.after(day)
		w.wantBalance("20")
	})
}

func TestAStolenCardIsTriedOnceAndCalledDeclined(t *testing.T) {
	each(t, funding.Config{}, func(w *world) {
		failed := heard[funding.TopUpFailed](w)
		w.saveCard()
		ok(w.stripe.Decline("acme", "stolen_card"))
		ok(w.refillBy20())
		for range 3 {
			w.after(day)
		}
		equal(w, len(w.sent(stripetest.ChargeRequest)), 1)
		event := (*failed)[0]
		shown := must(w.Funding.TopUps(w.ctx, ada, funding.Filter{Account: "acme"}, page.Request{})).Items[0]
		equal(w, []string{event.Code, shown.FailureCode, w.get(shown.ID).FailureCode}, []string{"declined", "declined", "stolen_card"})
		equal(w, strings.Contains(event.Message+shown.FailureMessage, "stolen"), false)
		equal(w, event.RetryAt, time.Time{})
		w.refused(w.refillBy20(), providers.ErrPaymentDeclined)

		ok(w.stripe.Decline("acme", ""))
		w.saveCard()
		ok(w.refillBy20())
		w.settle()
		w.wantBalance("20")
	})
}

func TestAnAutoTopUpThatWasOrderedBeforeItsCardWasBarredIsNotSent(t *testing.T) {
	each(t, funding.Config{}, func(w *world) {
		w.create(accounts.Account{ID: "own", Kind: accounts.KindPersonal})
		w.saveCard()
		ok(w.Funding.AllowOwnerCard(w.ctx, ada, "acme", true))
		ok(w.stripe.Decline("own", "lost_card"))
		ok(w.refillBy20())
		w.stripe.Fail(stripetest.Fault{Kind: stripetest.Unavailable, Request: stripetest.ChargeRequest})
		equal(w, must(w.Jobs.RunDue(w.ctx)).Failed, 1)

		w.account = "acme"
		ok(w.refillBy20())
		w.after(0)
		w.after(time.Hour)
		equal(w, len(w.stripe.Payments()), 1)
		w.account = "own"
		equal(w, w.overview().Auto.OffReason, funding.OffFailures)
	})
}
