package console_test

import (
	"bytes"
	"context"
	"errors"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
)

func refundOnce(s site) {
	all := must(s.Funding.TopUps(s.ctx, staff, funding.Filter{Account: "acme"}, page.Request{})).Items
	form := s.get(sam, "/staff/payments").shows("Leaky Boat Charters", "Disputed", "Partly refunded").linkTo(all[len(all)-1].ID).linkTo("/refund")
	before, typed := s.balance("acme"), fields{"amount": "3", "reason": "Asked nicely"}
	form.submit(fields{"amount": "21", "reason": "Too much"}).want(http.StatusConflict, "more than is left")

	// The answer is lost, so the form comes back under the same key.
	s.world.Stripe.Fail(stripetest.Fault{Kind: stripetest.ResponseLost, Request: stripetest.RefundRequest})
	again := form.submit(typed).want(http.StatusServiceUnavailable)
	again.submit(typed)
	s.settle()
	refunded := again.submit(typed).follow().shows("Refunded $3.00", "by sam Asked nicely")
	s.equal("what the wallet lost", before.Sub(s.balance("acme")), "3")
	s.get(ada, refunded.path).shows("Refunded $3.00").hides("Asked nicely", "by sam")
}

func handleInvoices(s site) {
	open := must(s.Invoices.List(s.ctx, staff, invoicing.Filter{Account: "snail-mail", Status: invoice.Finalized}, page.Request{})).Items
	draft := s.get(sam, "/staff/invoices?status=draft").hides("INV-").linkTo("/invoices/").shows("Integration workshop")
	s.get("snail-mail-owner", draft.path).want(http.StatusNotFound)
	issued := draft.linkTo("/finalize").submit(nil).follow().shows("Open", "Total $378.00")

	payment, credit := issued.linkTo("/mark-paid"), issued.linkTo("/credit")
	for range 2 {
		payment.submit(fields{"amount": "300", "reference": "wire-9"}).follow()
		issued = credit.submit(fields{"amount": "8", "reason": "Ran short"}).follow().shows("Paid -$300.00 Credited -$8.00 Amount due $70.00")
	}
	issued.linkTo("credit-notes/").isPDF("CN-2026-0002.pdf")
	issued = issued.linkTo("/reverse-payment").submit(fields{"reference": "wire-9", "reason": "Not theirs"}).follow().shows("Payment reversed", "Amount due $370.00")
	issued.linkTo("/write-off").submit(fields{"reason": "Insolvent"}).follow().shows("Written off", "written off on", "Mark paid", "Credited -$8.00 Amount due $370.00")
	s.get(sam, "/staff/invoices?status=written_off").shows("$370.00")
	s.get(sam, "/staff/invoices?only=overdue&from=2020-01-01").shows(open[1].Number).hides("$378.00")
	s.get(sam, "/staff/invoices?to=2020-01-01").hides("INV-")
	s.get(sam, "/staff/invoices?from=2020-01-02&to=2020-01-01").want(http.StatusUnprocessableEntity, "lies before the first").hides("INV-")

	overdue := s.get(sam, "/accounts/snail-mail/invoices/"+open[1].ID).shows("Overdue")
	overdue.linkTo("/void").submit(fields{"reason": "Written off"}).follow().shows("Void", "Amount due $0.00")
	s.get(sam, "/accounts/snail-mail/ledger").linkTo("ledger/").shows("Written off", "Explained by Invoice "+open[1].Number)
}

func remindAndRetry(s site) {
	risks := s.get(sam, "/staff/risk").shows("Leaky Boat Charters", "-$17.40", "for 5 Never")
	risks.press("remind").follow().shows("reminder is on its way").hides("Never")
	risks.press("remind").want(http.StatusConflict, "reminded a short while ago")

	adjustment := s.get(sam, "/staff/accounts?id=leaky-boat").follow().shows("below zero").linkTo("/wallet$").linkTo("/adjust")
	for range 2 {
		adjustment.submit(fields{"amount": "17.40", "reason": "Forgiven"}).follow().shows("Available $0.00", "Forgiven")
	}
	s.get(sam, "/staff/risk").shows("No wallet is below zero")
	s.get(sam, "/staff/accounts?id=leaky").shows("No account has this ID")

	s.get(sam, "/staff/failed-jobs").shows("the mailbox is full").press("retry").follow().shows("queued again", "No job has failed")

	broken := errors.New("the host's handler is down")
	s.Funding.Route("test", func(context.Context, providers.PaymentEvent) error { return broken })
	if err := s.Funding.ReceivePaymentEvent(s.ctx, providers.PaymentEvent{
		ID: "evt_1", Subject: providers.SubjectPayment, SubjectID: "pi_1", At: today, Tag: providers.PaymentTag{Account: "acme", Purpose: "test", Reference: "1"},
	}); err != nil {
		s.t.Fatal(err)
	}
	events := s.get(sam, "/staff/failed-jobs/payment-events").shows("evt_1", broken.Error())
	broken = nil
	events.press("retry").follow().shows("Every event was applied")

	sender := must(s.Numbers.Sender(s.ctx, "acme", ""))
	for range 3 {
		s.get(sam, "/staff/failed-jobs/senders").shows("No sender is stopped")
		if err := s.Numbers.NoteFailure(s.ctx, "acme", sender, numbers.SendFailure{Country: "US", Code: "30034", SentAt: today}); err != nil {
			s.t.Fatal(err)
		}
	}
	s.get(sam, "/staff/failed-jobs/senders").shows("555-0142", "US").hides("555-0177").press("resume").follow().shows("can send again", "No sender is stopped")
}

const (
	oldPrices = "ISO,Country,Description,Price / msg\nUS,United States,SMS,0.0083\nGB,United Kingdom,SMS,0.05\nFR,France,SMS,0.08\n"
	// newPrices is as a spreadsheet saves it: with a byte order mark and CRLF.
	newPrices = "\ufeffISO,Country,Description,Price / msg\r\nUS,United States,SMS,0.0083\r\nGB,United Kingdom,SMS,0.06\r\nES,España,SMS,0.09\r\n"
)

func (s site) upload(name, content string) answer {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	must(must(form.CreateFormFile("file", name)).Write([]byte(content)))
	if err := errors.Join(form.WriteField("key", "k"), form.WriteField("currency", "usd"), form.Close()); err != nil {
		s.t.Fatal(err)
	}
	r := httptest.NewRequest(http.MethodPost, prefix+"/staff/price-lists?kind=sms", &body)
	r.Header.Set("Content-Type", form.FormDataContentType())
	return s.send(sam, r)
}

func TestAPriceListShowsWhatChangesBeforeItIsImported(t *testing.T) {
	t.Parallel()
	s := emptySite(t)
	versions := func(want int) {
		t.Helper()
		if got := must(s.PriceLists.Versions(s.ctx, staff, pricelists.SMS, page.Request{})).Items; len(got) != want {
			t.Errorf("the versions are %+v, want %d", got, want)
		}
	}
	s.get(sam, "/staff/price-lists").shows("No price list yet")
	s.upload("old.csv", oldPrices).submit(nil).follow().shows("is imported", "v1 old.csv In force")

	preview := s.upload("new.csv", newPrices).shows("Prices changed 2 Added 2 Removed 2",
		"GB outbound $0.05 $0.06 $0.10 $0.12", "ES outbound $0.09 New $0.18", "FR outbound $0.08 $0.16 Removed").hides("US outbound")
	versions(1)
	preview.submit(nil)
	preview.submit(nil).follow().shows("v2 new.csv In force")
	s.upload("again.csv", newPrices).shows("Nothing would change").hides("Import this list")

	s.upload("bad.csv", oldPrices+"IT,Italy,SMS,cheap\n").want(http.StatusUnprocessableEntity, "bad.csv, line 5, column Price / msg", "Upload a new version")
	s.upload("empty.csv", "").want(http.StatusUnprocessableEntity, "the file is empty")
	s.upload("huge.csv", strings.Repeat("x", 16<<20+1)).want(http.StatusRequestEntityTooLarge, "16,384 KiB")
	versions(2)
}
