package square_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/providertest"
	"github.com/tariffa-go/tariffa/providers/square"
	"github.com/tariffa-go/tariffa/providers/square/squaretest"
)

func TestContract(t *testing.T) {
	providertest.RunPayments(t, func(t *testing.T) providertest.PaymentRig {
		w := newWorld(t)
		return providertest.PaymentRig{
			Processor: w.client, Now: w.clock.Now, Dispute: w.Dispute, WinDispute: w.WinDispute, Webhook: w.webhook, DeliverAll: w.deliverAll,
			Wait: func(span time.Duration) { w.wait(span); w.PruneIdempotencyKeys() },
			Pay:  func(id string) error { return errorOf(w.CompleteCheckout(id, squaretest.Completion{})) },
			Decline: func(account string, decline bool) error {
				w.Decline(account, map[bool]string{true: "INSUFFICIENT_FUNDS"}[decline])
				return nil
			},
			LoseAnswers: func() {
				w.Fail(squaretest.ResponseLost, squaretest.ChargeRequest)
				w.Fail(squaretest.ResponseLost, squaretest.RefundRequest)
			},
		}
	})
}

func TestACardIsChargedOnceWhicheverRequestFails(t *testing.T) {
	for _, request := range []string{"GET /v2/payments", "PUT /v2/customers", "POST /v2/orders", squaretest.ChargeRequest} {
		for _, kind := range []squaretest.FaultKind{squaretest.Unavailable, squaretest.RateLimited, squaretest.ResponseLost} {
			w := newWorld(t)
			charge := w.charge()
			charge.Tag.Reference = strings.Repeat("r", 255)
			w.Fail(kind, request)
			wantOutcome(t, errorOf(w.client.ChargeCard(w.ctx, charge)), providers.ErrPaymentOutcomeUnknown)
			equal(t, must(w.client.ChargeCard(w.ctx, charge)).Tag, charge.Tag)
			equal(t, len(w.Payments()), 2)
		}
	}
}

func TestAbsenceFromTheListIsProofOnlyAfterTheLag(t *testing.T) {
	w := newWorld(t)
	charge := w.charge()
	w.wait(48 * time.Hour)
	w.Fail(squaretest.Unavailable, squaretest.ChargeRequest)
	wantOutcome(t, errorOf(w.client.ChargeCard(w.ctx, charge)), providers.ErrPaymentOutcomeUnknown)
	// A change of details must not wipe out the trace of the attempt.
	must(w.client.SaveCustomer(w.ctx, providers.PaymentCustomer{ID: w.customer, Account: "acme", Name: "Acme"}))

	another := w.adapter(func(*square.Config) {})
	query := providers.PaymentQuery{Tag: charge.Tag, CustomerID: w.customer, OrderedAt: charge.OrderedAt}
	w.wait(10*time.Minute - time.Second)
	wantOutcome(t, errorOf(another.FindPayment(w.ctx, query)), providers.ErrPaymentOutcomeUnknown)
	w.wait(time.Second)
	wantOutcome(t, errorOf(another.FindPayment(w.ctx, query)), providers.ErrPaymentNotFound)
}

func TestARepeatFindsItsPaymentAfterTheCustomerIsErased(t *testing.T) {
	w := newWorld(t)
	charge := w.charge()
	first := must(w.client.ChargeCard(w.ctx, charge))
	ok(w.client.EraseCustomer(w.ctx, w.customer))
	equal(t, must(w.client.ChargeCard(w.ctx, charge)), first)
	// The cards are gone too, which shows only if the customer seems to be there.
	w.answer("GET /v2/customers", http.StatusOK, `{"customer":{"id":"1"}}`)
	equal(t, len(must(w.client.SavedCards(w.ctx, w.customer))), 0)
}

func TestFindPaymentTurnsPagesAndLooksBeyondAYear(t *testing.T) {
	w := newWorld(t)
	charge := w.charge()
	first := must(w.client.ChargeCard(w.ctx, charge))
	for i := range 30 {
		w.pay(fmt.Sprint(i), squaretest.Completion{})
	}
	w.wait(400 * 24 * time.Hour)
	for _, orderedAt := range []time.Time{{}, start.Add(time.Hour)} {
		equal(t, must(w.client.FindPayment(w.ctx, providers.PaymentQuery{Tag: charge.Tag, CustomerID: w.customer, OrderedAt: orderedAt})), first)
	}
}

func TestOnlyTheCardsOwnFailureIsADecline(t *testing.T) {
	for code, want := range map[string]string{
		"CARD_DECLINED_VERIFICATION_REQUIRED": "authentication_required", "CARD_EXPIRED": "expired_card", "GENERIC_DECLINE": "generic_decline",
		"PAYMENT_LIMIT_EXCEEDED": "", "INSUFFICIENT_PERMISSIONS": "", "INVALID_LOCATION": "", "ACCOUNT_UNUSABLE": "",
	} {
		w := newWorld(t)
		charge := w.charge()
		w.Decline("acme", code)
		for range 2 { // First from the answer, and then from the list.
			_, err := w.client.ChargeCard(w.ctx, charge)
			if want == "" {
				wantOutcome(t, err, providers.ErrPaymentRejected)
			} else {
				decline, _ := errors.AsType[*providers.DeclineError](err)
				equal(t, decline, &providers.DeclineError{PaymentID: w.Payments()[1].ID, Code: want, Message: "The bank declined the card."})
			}
			w.wait(time.Minute)
		}
	}
}

func TestUnclearAnswersDecideNothing(t *testing.T) {
	w := newWorld(t)
	charge := w.charge()
	refusal := func(category, code string) string {
		return fmt.Sprintf(`{"errors":[{"category":%q,"code":%q}]}`, category, code)
	}
	for body, status := range map[string]int{
		refusal("AUTHENTICATION_ERROR", "ACCESS_TOKEN_REVOKED"):        401,
		refusal("AUTHENTICATION_ERROR", "CARD_PROCESSING_NOT_ENABLED"): 400,
		refusal("INVALID_REQUEST_ERROR", "IDEMPOTENCY_KEY_REUSED"):     400,
		refusal("PAYMENT_METHOD_ERROR", "TEMPORARY_ERROR"):             402,
		refusal("INVALID_REQUEST_ERROR", "CONFLICT"):                   409,
		refusal("PAYMENT_METHOD_ERROR", "GENERIC_DECLINE"):             500,
		"<html>Not found</html>":                                       404,
		"{}":                                                           200,
		`{"payment":{"id":"p","amount_money":{"amount":1.5}}}`:         200,
	} {
		w.answer(squaretest.ChargeRequest, status, body)
		wantOutcome(t, errorOf(w.client.ChargeCard(w.ctx, charge)), providers.ErrPaymentOutcomeUnknown)
	}

	w.intercept = nil
	paid := must(w.client.ChargeCard(w.ctx, charge))
	must(w.Refund(paid.ID, amount("1")))
	w.wait(time.Hour)
	w.PruneIdempotencyKeys()
	for _, part := range []string{"GET /v2/payments", "GET /v2/payments/", "GET /v2/orders", "GET /v2/refunds", "GET /v2/disputes"} {
		w.answer(part, http.StatusNotFound, refusal("INVALID_REQUEST_ERROR", "NOT_FOUND"))
		wantOutcome(t, errorOf(w.client.ChargeCard(w.ctx, charge)), providers.ErrPaymentOutcomeUnknown)
	}
	equal(t, len(w.Payments()), 2)
}

func TestAmountsAreMinorUnits(t *testing.T) {
	w := newWorld(t)
	w.answer("GET /v2/payments/", http.StatusOK, `{"payment":{"id":"p","status":"NEW","amount_money":{"amount":500,"currency":"JPY"}}}`)
	payment := must(w.client.Payment(w.ctx, "p"))
	equal(t, fmt.Sprint(payment.Amount, " ", payment.Status), "500 processing")
	equal(t, w.client.PaymentLimits("JPY").Unsupported, true)
	anywhere := w.adapter(func(c *square.Config) { c.Currency = "" })
	equal(t, anywhere.PaymentLimits("KWD").Unsupported, true)
	equal(t, anywhere.PaymentLimits("JPY"), providers.PaymentLimits{Minimum: amount("1"), Step: amount("1")})
	equal(t, anywhere.PaymentLimits("EUR"), providers.PaymentLimits{Minimum: amount("0.01"), Step: amount("0.01")})
}

func TestRefunds(t *testing.T) {
	w := newWorld(t)
	_, id := w.pay("1", squaretest.Completion{})
	w.DelayRefunds(true)
	order := providers.RefundOrder{Tag: tag("é \\"), PaymentID: id, Amount: amount("5"), Currency: "USD", Reason: strings.Repeat("é", 600)}
	ours := must(w.client.RefundPayment(w.ctx, order))
	equal(t, ours.Status, providers.RefundPending)
	dashboard := must(w.Refund(id, amount("2.50")))
	ok(w.Clear(dashboard))

	order.Tag = tag(strings.Repeat("r", 180))
	wantField(t, errorOf(w.client.RefundPayment(w.ctx, order)), "Tag.Reference")
	order.Tag = providers.PaymentTag{Account: "globex", Purpose: "test", Reference: "1"}
	wantField(t, errorOf(w.client.RefundPayment(w.ctx, order)), "Tag.Account")

	ok(w.Bounce(ours.ID))
	equal(t, must(w.client.Payment(w.ctx, id)).Refunds, []providers.PaymentRefund{
		{ID: ours.ID, Tag: tag("é \\"), Status: providers.RefundFailed, Amount: amount("5"), FailureCode: "failed", CreatedAt: start},
		{ID: dashboard, Status: providers.RefundSucceeded, Amount: amount("2.50"), CreatedAt: start},
	})
}

func TestAnInquiryWithdrawsNothingUnlessItIsLost(t *testing.T) {
	w := newWorld(t)
	_, id := w.pay("1", squaretest.Completion{})
	_, other := w.pay("2", squaretest.Completion{})
	for range 25 {
		must(w.Dispute(other, amount("0.10")))
	}
	must(w.Inquire(id, amount("1")))
	ok(w.WinDispute(must(w.Inquire(id, amount("2")))))
	ok(w.LoseDispute(must(w.Inquire(id, amount("3")))))
	w.wait(time.Minute)
	var got []string
	for _, d := range must(w.client.Payment(w.ctx, id)).Disputes {
		got = append(got, fmt.Sprint(d.Amount, d.Withdrawn, d.Reinstated, d.Closed))
	}
	equal(t, got, []string{"1 false false false", "2 false false true", "3 true false true"})
}

func TestADeletedCustomerIsMadeAnew(t *testing.T) {
	w := newWorld(t)
	customer := providers.PaymentCustomer{
		Account: "acme", Name: "Acme", Email: "pay@example.com", TaxID: "GB123456789",
		Address: providers.CustomerAddress{Line1: "1 High Street", City: "Leeds", Country: "GB"},
	}
	equal(t, must(w.client.SaveCustomer(w.ctx, customer)), w.customer)
	ok(w.client.EraseCustomer(w.ctx, w.customer))
	equal(t, errors.Is(errorOf(w.client.SavedCards(w.ctx, w.customer)), providers.ErrCustomerDeleted), true)
	elsewhere := w.adapter(func(c *square.Config) { c.LocationID = "OTHER" })
	equal(t, errors.Is(errorOf(elsewhere.SavedCards(w.ctx, w.customer)), providers.ErrCustomerDeleted), false)
	page := providers.CheckoutOrder{
		Tag: providers.PaymentTag{Account: "acme", Purpose: "test", Reference: "1"}, Mode: providers.CheckoutPayment, CustomerID: w.customer,
		Amount: amount("20"), Currency: "USD", Description: "Credit", SuccessURL: "https://example.com", SaveCard: true,
	}
	equal(t, errors.Is(errorOf(w.client.StartCheckout(w.ctx, page)), providers.ErrPaymentRejected), true)
	second := must(w.client.SaveCustomer(w.ctx, customer))
	page.CustomerID = second
	must(w.client.StartCheckout(w.ctx, page))
	equal(t, second != w.customer, true)
	equal(t, must(w.client.SaveCustomer(w.ctx, customer)), second)
}

func TestConfigIsChecked(t *testing.T) {
	for field, config := range map[string]square.Config{
		"AccessToken": {AccessToken: "token\n", LocationID: "L"},
		"LocationID":  {AccessToken: "token"},
		"BaseURL":     {AccessToken: "token", LocationID: "L", BaseURL: "localhost:1"},
	} {
		wantField(t, errorOf(square.New(config)), field)
	}
}

// Another process may have had the dispute's event, and left it to this one to read the payment.
func TestAReadingShowsADisputeOnceItIsListed(t *testing.T) {
	w := newWorld(t)
	_, payment := w.pay("page", squaretest.Completion{})
	must(w.Dispute(payment, decimal.New(1, 0)))
	w.wait(9 * time.Second) // the lists lag by ten
	equal(t, len(must(w.client.Payment(w.ctx, payment)).Disputes), 0)
	w.wait(time.Second)
	equal(t, len(must(w.client.Payment(w.ctx, payment)).Disputes), 1)
}
