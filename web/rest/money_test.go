package rest_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

const topUp = `{"amount":"25","success_url":"https://example.com/done"}`

func driveWallet(w *world) {
	const wallet, price = acme + "/wallet", `{"model":"per_unit","unit":"0.009"}`
	w.ok(sam, "POST "+wallet+"/payments", `{"cash":"20"}`).has(`{"kind":"top_up","balance_after":"20"}`)
	w.ok(sam, "POST "+wallet+"/estimate", `{"meter":"api","price":`+price+`,"quantity":"100"}`).has(`{"amount":"0.9"}`)
	w.once(sam, "POST "+wallet+"/charges", `{"price":`+price+`,"usage":{"meter":"api"}}`, "c1").has(`{"balance_after":"19.991"}`)
	w.send(sam, "POST "+wallet+"/charges", `{"amount":"3","usage":{"meter":"api"}}`, "Idempotency-Key", "c1").refused(http.StatusConflict, "key_conflict")
	w.ok(sam, "POST "+wallet+"/refunds", `{"charge":"c1","meter":"api"}`).has(`{"balance_after":"20"}`)
	w.once(sam, "POST "+wallet+"/holds", `{"amount":"8","seconds":60}`, "campaign/1").has(`{"available":"12"}`)
	w.ok(sam, "POST "+wallet+"/holds/campaign%2F1/capture", `{"amount":"5"}`).has(`{"available":"15"}`)
	w.once(sam, "POST "+wallet+"/holds", `{"amount":"8"}`, "h2")
	w.ok(sam, "POST "+wallet+"/holds/h2/release", "").has(`{"available":"15"}`)

	// A refusal is not remembered.
	w.send(sam, "POST "+wallet+"/charges", `{"amount":"16"}`, "Idempotency-Key", "c2").refused(http.StatusPaymentRequired, "insufficient_funds")
	w.ok(sam, "POST "+wallet+"/grants", `{"amount":"2","expires_at":"2026-12-31T00:00:00Z"}`)
	w.once(sam, "POST "+wallet+"/charges", `{"amount":"16"}`, "c2").has(`{"balance_after":"1"}`)
	w.ok(sam, "POST "+wallet+"/grants/welcome", "")
	w.ok(sam, "POST "+wallet+"/adjustments", `{"amount":"-0.5","reason":"Typo"}`)
	w.ok(ada, "PUT "+wallet+"/low-balance", `{"below":"0.1"}`)
	w.get(bob, wallet).has(`{"total":"0.75","promotional":"0.25","low_below":"0.1"}`)
	w.get(ada, wallet+"/movements?kind=grant,adjustment").has(`{"items":[{"amount":"-0.5","memo":"Typo"},{"amount":"0.25"},{"amount":"2"}]}`)

	w.get(ada, acme+"/balance").has(`{"funds":"0.75","owed":"0"}`)
	first := w.get(ada, acme+"/ledger/entries?kind=charge&limit=2").has(`{"items":[{"key":{"reference":"c2"}},{}]}`)
	w.get(sam, acme+"/ledger/entries?kind=charge&after="+first.text("next")).has(`{"items":[{"seq":2,"terms":{"meter":"api"}}],"next":null}`)
	w.ok(sam, "POST "+acme+"/ledger/verify", "").has(`{"seq":11}`)
}

func driveFunding(w *world) {
	const funding = acme + "/funding"
	w.stripe.AddPromotion("EBOOK", decimal.New(100, 0))
	w.send(ada, "POST "+acme+"/top-ups", `{"amount":"25","success_url":"https://example.com/done","promotion_code":"EBOOK"}`, "Idempotency-Key", "free").
		refused(http.StatusUnprocessableEntity, "promotion_unusable")
	id := w.ok(ada, "POST "+acme+"/top-ups", topUp).has(`{"status":"pending"}`).text("id")
	path := acme + "/top-ups/" + id
	w.get(ada, acme+"/wallet").has(`{"total":"0"}`)
	w.payCheckout()
	w.get(ada, path).has(`{"status":"succeeded","paid":"25"}`)
	w.get(ada, path+"/pdf").isFile("receipt-"+id+".pdf", "%PDF")
	w.get(ada, funding).has(`{"card":{"last4":"4242"}}`)

	w.ok(sam, "POST "+path+"/refunds", `{"amount":"20","reason":"Asked"}`).has(`{"status":"succeeded"}`)
	w.ok(sam, "POST "+funding+"/reconcile", "")
	w.get(ada, acme+"/wallet").has(`{"total":"5"}`)
	w.ok(ada, "PUT "+funding+"/auto-top-up", `{"enabled":true,"threshold":"10","amount":"30"}`)
	w.settle()
	w.get(ada, acme+"/wallet").has(`{"total":"35"}`)
	w.get(ada, acme+"/top-ups?source=auto").has(`{"items":[{"amount":"30"}]}`)
	w.get(sam, "/top-ups?source=checkout").has(`{"items":[{"refunded":"20"}]}`)

	w.ok(ada, "DELETE "+funding+"/card", "")
	w.ok(ada, "PUT "+funding+"/owner-card", `{"allowed":true}`)
	w.get(ada, funding).has(`{"card":null,"owner_card_allowed":true,"auto_top_up":{"enabled":false}}`)
	w.saveCard()
	w.ok(ada, "POST "+funding+"/card/portal", "").mentions("http", true)
	w.ok(ada, "POST "+funding+"/card/refresh", "")
	w.get(ada, funding).has(`{"card":{"last4":"4242"}}`)

	failure := errors.New("not yet")
	w.client.Funding.Route("shop", func(context.Context, providers.PaymentEvent) error { return failure })
	w.check(w.client.Funding.ReceivePaymentEvent(w.Context(), providers.PaymentEvent{
		ID: "evt_1", Type: "t", Subject: providers.SubjectPayment, SubjectID: "pi_1", At: w.clock.Now(),
		Tag: providers.PaymentTag{Account: "acme", Purpose: "shop", Reference: "1"},
	}))
	w.get(sam, "/failed-payment-events").has(`{"items":[{"id":"evt_1"}]}`)
	failure = nil
	w.ok(sam, "POST "+acme+"/failed-payment-events/evt_1/retry", "")
	w.get(sam, "/failed-payment-events").has(`{"items":[]}`)
}

func (w *world) saveCard() {
	w.ok(ada, "POST "+acme+"/funding/card/setup", `{"success_url":"https://example.com/done"}`)
	w.payCheckout()
}

func driveInvoices(w *world) {
	const invoices, settings = acme + "/invoices", acme + "/invoice-settings"
	w.ok(sam, "POST /plans", proPlan)
	w.ok(sam, "POST "+acme+"/subscription", `{"plan":"pro","start":"2026-05-01T00:00:00+02:00"}`)
	w.ok(sam, "POST "+acme+"/usage/events", `{"meter":"api","id":"1","at":"2026-05-10T00:00:00Z","quantity":"17"}`)
	w.ok(sam, "PUT "+settings+"/tax", `{"rates":[{"name":"VAT","percent":"10"}]}`)
	w.ok(sam, "POST "+settings+"/coupons", `{"code":"SEVEN","amount":"7","currency":"USD","duration":"forever"}`)
	w.get(ada, settings).has(`{"coupons":[{"code":"SEVEN"}]}`)

	path := invoices + "/" + w.ok(sam, "POST "+invoices+"/generate", "").has(`{"status":"draft","subtotal":"37","total":"33"}`).text("id")
	w.do(ada, "GET "+path, "").refused(http.StatusNotFound, "invoice_not_found")
	number := w.ok(sam, "POST "+path+"/finalize", "").has(`{"status":"finalized","amount_due":"33"}`).text("number")
	w.get(ada, path).has(`{"period":{"first":"2026-05-01","last":"2026-05-31"}}`)
	w.get(ada, path+"/lines").has(`{"items":[{"amount":"31"},{"amount":"6"}]}`)
	w.get(ada, path+"/pdf").isFile(number+".pdf", "%PDF")
	w.get(ada, acme+"/balance").has(`{"owed":"33"}`)
	w.ok(sam, "POST "+path+"/void", `{"reason":"Goodwill"}`).has(`{"status":"void"}`)

	w.ok(sam, "DELETE "+settings+"/tax", "")
	w.ok(sam, "DELETE "+settings+"/coupons/SEVEN", "")
	w.do(sam, "POST /billing-runs", "").has(`{"issued":1,"failed":0}`)
	w.do(sam, "POST /billing-runs", "").has(`{"issued":0}`)
	w.get(ada, invoices+"?status=finalized").has(`{"items":[{"total":"31"}]}`)
	w.get(sam, "/invoices").has(`{"items":[{},{}]}`)
	w.get(ada, invoices+"/upcoming").has(`{"total":"31","period":{"first":"2026-07-01"}}`)
}

func driveSettlement(w *world) {
	const invoices = acme + "/invoices"
	path := invoices + "/" + w.ok(sam, "POST "+invoices, `{"lines":[{"description":"Set-up","amount":"100"}]}`).text("id")
	w.do(sam, "POST "+path+"/finalize", `{"confirmed":"90"}`).refused(http.StatusConflict, "amount_changed")
	w.ok(sam, "POST "+path+"/finalize", `{"confirmed":"100"}`)
	for _, step := range []string{"/mark-paid", "/pay-from-wallet", "/pay-by-card"} {
		w.do(sam, "POST "+path+step, `{"confirmed":"90"}`).refused(http.StatusConflict, "amount_changed")
	}
	w.once(sam, "POST "+path+"/mark-paid", `{"amount":"30","confirmed":"100"}`, "TRANSFER-1").has(`{"amount_due":"70","payments":[{"reference":"TRANSFER-1"}]}`)
	w.once(sam, "POST "+path+"/mark-paid", "", "TRANSFER/2").has(`{"status":"paid"}`)
	w.do(sam, "POST "+path+"/reverse-payment", `{"reference":"TRANSFER-9","reason":"Not theirs"}`).refused(http.StatusUnprocessableEntity, "invalid")
	w.ok(sam, "POST "+path+"/reverse-payment", `{"reference":"TRANSFER/2","reason":"Not theirs"}`).has(`{"status":"finalized","amount_due":"70"}`)
	w.get(ada, invoices+"?from=2020-01-01T00:00:00Z").has(`{"items":[{}]}`)
	for _, query := range []string{"overdue=true", "below_minimum=true", "until=2020-01-01T00:00:00Z", "status=written_off"} {
		w.get(ada, invoices+"?"+query).has(`{"items":[]}`)
	}
	w.ok(sam, "POST "+path+"/write-off", `{"reason":"Insolvent"}`).has(`{"status":"written_off","amount_due":"70","write_offs":[{"amount":"70"}]}`)
	w.get(sam, "/invoices?status=written_off").has(`{"items":[{}]}`)
	w.do(ada, "POST "+path+"/pay-from-wallet", `{"amount":"20"}`).refused(http.StatusPaymentRequired, "insufficient_funds")
	w.ok(sam, "POST "+acme+"/wallet/payments", `{"cash":"50"}`)
	w.ok(ada, "POST "+path+"/pay-from-wallet", `{"amount":"20"}`).has(`{"amount_due":"50"}`)
	w.do(ada, "POST "+path+"/pay-by-card", "").refused(http.StatusConflict, "no_card")
	w.do(ada, "POST "+path+"/pay-on-page", `{"success_url":"back"}`).refused(http.StatusUnprocessableEntity, "invalid")
	w.do(ada, "POST "+path+"/pay-on-page", `{"success_url":"https://example.com/","confirmed":"70"}`).refused(http.StatusConflict, "amount_changed")
	w.ok(ada, "POST "+path+"/pay-on-page", `{"success_url":"https://example.com/","confirmed":"50"}`).mentions(w.stripe.URL+"/pay/", true)
	w.saveCard()
	w.ok(ada, "POST "+path+"/pay-by-card", "").has(`{"status":"paid","amount_due":"0"}`)
	if payments := w.stripe.Payments(); len(payments) != 1 {
		w.Errorf("the card was charged %d times", len(payments))
	}

	note := w.ok(sam, "POST "+path+"/credit-notes", `{"reason":"Late","lines":[{"index":0,"amount":"10"}]}`).has(`{"total":"10"}`).text("number")
	w.get(ada, path+"/credit-notes/"+note+"/pdf").isFile(note+".pdf", "%PDF")
	w.get(ada, path).has(`{"refundable":"10"}`)
	w.ok(sam, "POST "+path+"/refunds", "").has(`{"refundable":"0"}`)
	w.ok(sam, "POST "+invoices+"/adjustments", `{"amount":"4","reason":"Fee"}`).has(`{"adjusted_by":"sam"}`)
	w.get(ada, acme+"/balance").has(`{"owed":"4","funds":"40"}`)
}

// goOverQuota sends two messages too many in June. Only the carrier knows the
// cost of the second, and together they come to 0.45.
func (w *world) goOverQuota() {
	w.ok(sam, "POST /plans", `{"name":"texts","features":[{"name":"sms","kind":"soft","limit":"1"}]}`)
	w.ok(sam, "POST "+acme+"/plan-assignments", `{"plan":"texts"}`)
	unpriced := w.twilio.AddMessage(twiliotest.Message{From: ours, To: mobile, Status: "delivered", Price: "-0.20000"}).SID
	for day, event := range []string{`"id":"a"`, `"id":"b","cost":"0.10"`, `"id":"` + unpriced + `"`} {
		w.ok(sam, "POST "+acme+"/usage/events", fmt.Sprintf(`{"meter":"sms","at":"2026-06-0%dT10:00:00Z","subject":%q,%s}`, day+1, mobile, event))
	}
}

func driveSimulation(w *world) {
	w.goOverQuota()
	const flat = `"plan":{"name":"flat","base_fee":"2","minimum":"0"}`
	w.ok(sam, "POST /simulations", `{"from":"2026-06",`+flat+`}`).
		has(`{"to":"2026-06","currency":"USD","rows":[{"account":"acme","amount_then":"0.65","amount_now":"2","difference":"1.35"}],"skipped":[]}`)
	w.do(sam, "POST /simulations", `{"from":"2026-06","to":"2026-05",`+flat+`}`).refused(http.StatusUnprocessableEntity, "invalid").mentions("first month", true)
}

func driveOverage(w *world) {
	const june = acme + "/overage/2026-06"
	w.goOverQuota()
	w.get(sam, "/overage/worklists/2026-06").has(`{"month":"2026-06","rows":[{"account":"acme","amount":"0.65","fallback_count":1}]}`)
	w.get(sam, "/overage/worklists/2026-06?meter=fax").has(`{"rows":[]}`)
	w.do(sam, "GET "+june+"/pdf", "").refused(http.StatusNotFound, "overage_not_found")
	w.do(sam, "POST "+june+"/bill", `{"confirmed_amount":"0.65"}`).refused(http.StatusConflict, "amount_changed")
	w.ok(sam, "POST "+june+"/reconcile", "").has(`{"fallback_count":0}`)
	w.ok(sam, "POST "+june+"/preview", "").has(`{"amount":"0.45","margin":"0.15"}`)
	billed := w.once(sam, "POST "+june+"/bill", `{"confirmed_amount":"0.45"}`, "bill").has(`{"status":"unpaid","steps":[{"actor":"sam"}]}`)
	w.do(sam, "POST "+june+"/bill", "").refused(http.StatusConflict, "already_billed")
	w.get(sam, june+"/lines").has(`{"items":[{"charge":"0.15"},{"charge":"0.3"}]}`).mentions(mobile, false)
	w.get(sam, june+"/pdf").isFile("overage-2026-06.pdf", "%PDF")
	w.ok(sam, "POST "+june+"/waive", `{"reason":"Outage"}`).has(`{"status":"waived"}`)
	w.once(sam, "POST "+june+"/void", `{"reason":"Wrong account"}`, "void").has(`{"status":"voided"}`)

	// Retries that come late neither bill the voided month nor void its next bill.
	w.once(sam, "POST "+june+"/bill", `{"confirmed_amount":"0.45"}`, "bill").has(billed.Body.String())
	w.get(ada, acme+"/balance").has(`{"owed":"0"}`)
	w.ok(sam, "POST "+june+"/bill", "").has(`{"revision":2}`)
	w.once(sam, "POST "+june+"/void", `{"reason":"Wrong account"}`, "void").has(`{"revision":1}`)
	w.send(sam, "POST "+june+"/waive", `{"reason":"Wrong account"}`, "Idempotency-Key", "void").refused(http.StatusConflict, "key_conflict")
	w.get(ada, acme+"/balance").has(`{"owed":"0.45"}`)

	w.ok(sam, "POST "+june+"/mark-paid", `{"reference":"T-9"}`).has(`{"status":"paid","steps":[{},{"reference":"T-9"}]}`)
	w.get(sam, june).has(`{"live":{"revision":2},"voided":[{"revision":1}]}`)
	w.get(sam, acme+"/overage/2026-05").has(`{"live":null}`)
	w.get(sam, "/overage/records?month=2026-06&status=paid").has(`{"items":[{"revision":2}]}`)
	w.get(ada, acme+"/ledger/entries").mentions("Wrong account", false)
}

func driveInvoicedOverage(w *world) {
	const june, run = acme + "/overage/2026-06", "POST /overage/worklists/2026-06/bill"
	w.goOverQuota()
	w.ok(sam, "PUT "+acme+"/invoice-settings/tax", `{"rates":[{"name":"VAT","percent":"20"}]}`)
	w.ok(sam, "POST "+acme+"/wallet/payments", `{"cash":"20"}`)
	w.do(sam, run, `{"via":"invoice","confirmed_amount":"0.65"}`).refused(http.StatusConflict, "amount_changed")
	id := w.send(sam, run, `{"via":"invoice","confirmed_amount":"0.45"}`, "Idempotency-Key", "run").succeeds().
		has(`{"total":"0.45","billed":[{"invoice":{"number":"INV-2026-0001"}}],"held":[],"failed":[]}`).text("billed.0.invoice.id")
	w.ok(sam, run, `{"via":"invoice","confirmed_amount":"0.45"}`).has(`{"billed":[]}`)
	w.get(ada, acme+"/invoices/"+id).has(`{"amount_due":"0.54","lines":[{"kind":"overage"}]}`).mentions("margin", false)
	w.ok(ada, "POST "+acme+"/invoices/"+id+"/pay-from-wallet", "").has(`{"status":"paid"}`)
	w.get(sam, june).has(`{"live":{"status":"paid","via":"invoice"}}`)

	w.do(sam, "POST "+june+"/correct", "").refused(http.StatusConflict, "no_difference")
	late := metering.Event{Account: "acme", Meter: "sms", ID: "late", At: time.Date(2026, 6, 29, 0, 0, 0, 0, time.UTC), Cost: decimal.New(2, 0)}
	must(w.client.Usage.Record(w.Context(), late))
	w.once(sam, "POST "+june+"/correct", `{"confirmed_amount":"3"}`, "late").has(`{"corrections":[{"charged":"3"}]}`)
	w.get(ada, acme+"/balance").has(`{"owed":"3.6"}`)
}
