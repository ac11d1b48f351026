package console_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
)

// TestForms shares one world, so each part keeps to accounts of its own or looks at differences.
func TestForms(t *testing.T) {
	t.Parallel()
	s := demoSite(t)
	s.world.Stripe.AutoDeliver(nil)
	s.run("the message log", filterAndExportMessages)
	s.run("top-ups and cards", fundAWallet)
	s.run("numbers", buyANumber)
	s.run("paying invoices", payInvoices)
	s.run("refunds", refundOnce)
	s.run("invoices of staff", handleInvoices)
	s.run("risk and failed jobs", remindAndRetry)
	s.run("hostile text", keepTextAsText)
	s.run("paying after a chargeback", payNoMoreThanShown)
	s.run("a top-up that is not paid yet", resumeATopUp)
	s.run("caller IDs", listCallerIDs)
}

// pay completes the checkout that an answer leaves for, and lets its effects happen.
func (a answer) pay() {
	s := a.site
	s.t.Helper()
	address := a.shows("Taking you to the payment provider").Header().Get("Refresh")
	must(s.world.Stripe.CompleteCheckout(address[strings.LastIndex(address, "/")+1:], stripetest.Completion{}))
	s.settle()
}

// settle delivers the provider's events itself, so that a test need not wait for them.
func (s site) settle() {
	for range 2 {
		if err := s.world.Stripe.DeliverAll(s.world.StripeWebhook); err != nil {
			s.t.Fatal(err)
		}
		if counts := must(s.Jobs.RunDue(s.ctx)); counts.Failed > 0 {
			s.t.Fatalf("jobs failed: %+v", counts)
		}
	}
}

func (a answer) isPDF(name string) {
	a.site.t.Helper()
	if disposition := a.Header().Get("Content-Disposition"); disposition != "attachment; filename="+name || !bytes.HasPrefix(a.Body.Bytes(), []byte("%PDF")) {
		a.site.t.Errorf("%s gave %q and %.20q, want the PDF %s", a.path, disposition, a.Body, name)
	}
}

func filterAndExportMessages(s site) {
	const query = "?from=2026-07-01&to=2026-07-31&status=delivered&direction=outbound&member=dee"
	want := must(s.SMS.List(s.ctx, staff, sms.Filter{
		Account: "acme", Member: dee, Window: july.Window(nil), Statuses: []sms.Status{sms.StatusDelivered},
	}, page.Request{})).Items
	log := s.get(cy, "/accounts/acme/messages"+query).shows().hides("Aug 2026", "Jun 2026")
	if rows := strings.Count(log.Body.String(), `scope="row"`); rows != len(want) || rows == 0 {
		s.t.Errorf("the log has %d rows, want %d", rows, len(want))
	}
	export := log.linkTo("messages.csv")
	if rows := must(csv.NewReader(export.Body).ReadAll()); len(rows) != len(want)+1 || rows[1][0] != want[0].ID {
		s.t.Errorf("the export is %v, want %d messages from %s on", rows, len(want), want[0].ID)
	}
	log.linkTo(want[0].ID).shows(want[0].Explanation, want[0].Body)

	s.get(cy, "/accounts/acme/messages?from=2020-01-01&to=2020-01-02").shows("No message matches")
	s.get(cy, "/accounts/acme/messages?from=2026-07-02&to=2026-07-01").want(http.StatusUnprocessableEntity, "The last day lies before the first", "Filter")
	if refused := s.get(cy, "/accounts/acme/messages.csv?status=lost").want(http.StatusUnprocessableEntity); refused.Header().Get("Content-Disposition") != "" {
		s.t.Error("a refusal is offered as a download")
	}
}

func fundAWallet(s site) {
	const own, wallet = "personal-ada", "/accounts/personal-ada/wallet"
	on := fields{"enabled": "on", "threshold": "3", "amount": "30"}
	s.get(ada, wallet+"/auto-top-up").shows("needs a saved card").submit(on).want(http.StatusConflict, "no saved card")
	s.get(ada, wallet).press("card").pay()
	s.get(ada, wallet).shows("Visa ending in 4242")

	form := s.get(ada, wallet+"/top-up")
	for typed, problem := range map[string]string{"": "is required", "1,5": "without a comma", "ten": "not a number", "1e99": "below 10^18", "4": "below the minimum"} {
		if refused := form.submit(fields{"amount": typed}).want(http.StatusUnprocessableEntity, problem); !strings.Contains(refused.Body.String(), `value="`+typed+`"`) {
			s.t.Errorf("the form forgot %q", typed)
		}
	}
	s.world.Stripe.AddPromotion("EBOOK", decimal.New(100, 0))
	form.shows("Promotion code").submit(fields{"amount": "20", "promotion_code": "EBOOK"}).want(http.StatusUnprocessableEntity, "promotion code is unknown")
	first, second := form.submit(fields{"amount": "20"}), form.submit(fields{"amount": "20"})
	if first.Header().Get("Refresh") != second.Header().Get("Refresh") {
		s.t.Error("sending the form twice opened two checkouts")
	}
	s.get(ada, wallet+"?done=checkout").shows("Available $0.25")
	first.pay()
	paid := form.submit(fields{"amount": "20"}).follow().shows("Succeeded", "$20.00")
	s.equal("the balance", s.balance(own), "20.25")
	paid.linkTo("/receipt").isPDF(must(s.Funding.TopUps(s.ctx, staff, funding.Filter{Account: own}, page.Request{})).Items[0].ReceiptNumber + ".pdf")

	s.get(ada, wallet+"/auto-top-up").submit(on).follow().shows("Adds $30.00 below $3.00")
	must(s.Wallets.Charge(s.ctx, wallets.Charge{Account: own, Key: "big", Amount: d("18")}))
	s.settle()
	s.equal("the balance after an auto top-up", s.balance(own), "32.25")
	s.get(ada, wallet+"/auto-top-up").submit(fields{"enabled": "off"}).follow().shows("Auto top-up Off")

	if address := s.get(ada, wallet).press("portal").Header().Get("Refresh"); !strings.HasPrefix(address, "0; url="+s.world.Stripe.URL) {
		s.t.Errorf("the portal's button leads to %q", address)
	}
}

// continuesTo wants a button that leads back to the checkout that an answer left for.
func (a answer) continuesTo(left answer) {
	a.site.t.Helper()
	button := `href="` + strings.TrimPrefix(left.Header().Get("Refresh"), "0; url=") + `">Continue to payment`
	if !strings.Contains(a.Body.String(), button) {
		a.site.t.Errorf("%s lacks %s", a.path, button)
	}
}

func resumeATopUp(s site) {
	checkout := s.get(ada, "/accounts/acme/wallet/top-up").submit(fields{"amount": "21"})
	pending := s.get(ada, "/accounts/acme/payments?status=pending").linkTo("payments/tu_")
	pending.continuesTo(checkout)
	s.get(cy, pending.path).shows("Pending").hides("Continue to payment")
}

func listCallerIDs(s site) {
	s.get(dee, "/accounts/acme/numbers").hides("Caller IDs")
	must(s.Numbers.Verify(s.ctx, staff, numbers.Verification{Account: "acme", Phone: "+12025550150", Label: "Front desk"}))
	s.get(dee, "/accounts/acme/numbers").shows("Caller IDs", "+1 202-555-0150 Front desk")
}

func buyANumber(s site) {
	const list = "/accounts/personal-ada/numbers"
	s.get(ada, list).shows("No numbers yet")
	s.get(ada, list+"/new?area=4").want(http.StatusUnprocessableEntity, "Search")
	offers := s.get(ada, list+"/new?area=202&contains=0199").shows("+1 202-555-0199")

	s.world.Twilio.Fail(twiliotest.Fault{Op: twiliotest.BuyNumber, Times: 1, Status: http.StatusBadRequest, Code: 21422})
	checkout := offers.submit(fields{"phone": "+12025550199"})
	s.get(ada, list+"/"+must(s.Numbers.List(s.ctx, staff, numbers.Filter{Account: "personal-ada"}, page.Request{})).Items[0].ID).continuesTo(checkout)
	checkout.pay()
	number := offers.submit(fields{"phone": "+12025550199"}).follow().shows("Failed", "could not supply it")
	number.linkTo("/retry").submit(fields{"phone": "+12025550198"}).follow()
	s.settle()
	number.linkTo("/label").submit(fields{"label": "Home"}).follow().shows("+1 202-555-0198 Home", "Active $1.95")

	number.linkTo("/cancel").submit(nil).follow().shows("given up")
	s.settle()
	if all := must(s.Numbers.List(s.ctx, staff, numbers.Filter{Account: "personal-ada"}, page.Request{})).Items; len(all) != 1 || all[0].Status != numbers.StatusReleased {
		s.t.Errorf("the numbers are %+v, want one that is released", all)
	}
}

func payInvoices(s site) {
	issue := func(key string) string {
		issued := must(s.Invoices.Adjust(s.ctx, staff, invoicing.Adjustment{Account: "acme", Key: key, Amount: d("7"), Reason: "Set-up"}))
		return "/accounts/acme/invoices/" + issued.ID
	}
	before, payments := s.balance("acme"), len(s.world.Stripe.Payments())
	for _, method := range []string{"wallet", "card"} {
		form := s.get(ada, issue(method)).shows("Open").linkTo("/pay")
		form.submit(fields{"method": method})
		form.submit(fields{"method": method}).follow().shows("Paid -$7.00", "Amount due $0.00")
	}
	s.equal("what the wallet paid", before.Sub(s.balance("acme")), "7")
	if charges := len(s.world.Stripe.Payments()) - payments; charges != 1 {
		s.t.Errorf("the card was charged %d times", charges)
	}

	owing := s.get("teapot-owner", "/accounts/teapot/invoices").shows("June 2026 Unpaid").hides("Margin", "cost")
	owing.linkTo("statements/2026-06").isPDF("overage-2026-06.pdf")
}

func TestUsageIsChartedAndSplitByMember(t *testing.T) {
	t.Parallel()
	s := emptySite(t)
	s.team()
	for i, use := range []struct{ member, quantity, amount string }{{bo, "1500", "0.05"}, {dee, "1000", "0.0083"}, {dee, "500", "0.1"}} {
		must(s.Wallets.Charge(s.ctx, wallets.Charge{
			Account: "acme", Key: fmt.Sprint(i), Member: use.member, Amount: d(use.amount), Explanation: "Priced as number " + fmt.Sprint(i),
			Usage: wallets.Usage{Meter: "tokens", Quantity: d(use.quantity), At: today.AddDate(0, 0, -min(i, 1))},
		}))
	}
	must(s.Usage.Record(s.ctx, metering.Event{Account: "acme", Meter: "other", ID: "1", At: today}))

	usage := s.get(cy, "/accounts/acme/usage").shows("Spent $0.1583", "tokens by day 2k 1k 0 23 Aug 2026: 1,500 24 Aug 2026: 1,500", "dee 2 $0.1083 bo 1 $0.05")
	if bars := strings.Count(usage.Body.String(), `height="75.00%"`); bars != 2 {
		t.Errorf("%d bars reach 1,500 of 2,000, want 2", bars)
	}
	usage.linkTo("member=dee").shows("Usage by dee", "Spent $0.1083")
	usage.linkTo("month=2026-07").shows("No usage in this month")
	s.get(dee, "/accounts/acme").shows("You spent this month $0.1083 of your cap of $5.00")
	s.get(cy, "/accounts/acme/wallet").linkTo("wallet/4").shows("-$0.10", "Priced as number 2", "Balance after $0.0917")
}

// team opens acme with 0.25 of credit and a member of each role.
func (s site) team() {
	must(s.Accounts.Create(s.ctx, accounts.Account{ID: "acme", Owner: ada, Name: "Acme"}))
	must(s.Wallets.GrantWelcome(s.ctx, "acme"))
	for user, role := range map[string]accounts.Role{bo: accounts.RoleAdmin, cy: accounts.RoleManager, dee: accounts.RoleMember} {
		must(s.Accounts.AddMember(s.ctx, staff, accounts.Member{Account: "acme", User: user, Role: role}))
	}
	s.get(bo, "/accounts/acme/members/dee/cap").submit(fields{"cap": "5"}).follow().shows("Monthly cap $5.00")
}

func TestAnOrganizationIsCreatedAndJoined(t *testing.T) {
	t.Parallel()
	s := emptySite(t)
	form := s.get(ada, "/").follow().shows("You have no account yet").linkTo("new-organization")
	form.submit(fields{"name": ""}).want(http.StatusUnprocessableEntity, "Name is required")
	form.submit(fields{"name": "Orbit", "email": "not an address"}).want(http.StatusUnprocessableEntity, "Email")
	form.submit(fields{"name": "Orbit", "owner": bo})
	orbit := form.submit(fields{"name": "Orbit"}).follow().shows("Orbit Organization · Owner")
	own := must(s.Accounts.OfUser(s.ctx, ada, page.Request{})).Items
	if len(own) != 1 {
		t.Fatalf("ada has the accounts %+v, want one", own)
	}

	invite := orbit.linkTo("/members").shows("No open invitations").linkTo("invitations/new")
	invite.submit(fields{"email": "zed@example.com", "role": "member"}).follow().press("revoke").follow().shows("No open invitations")
	invite.submit(fields{"email": "bo@example.com", "role": "manager", "cap": "12.5"}).follow().shows("bo@example.com", "Manager $12.50")
	token, _, err := s.Accounts.IssueToken(s.ctx, own[0].ID, must(s.Accounts.Invitations(s.ctx, staff, own[0].ID, page.Request{})).Items[0].ID)
	offer := s.get(bo, "/invitations/"+must(token, err)).shows("Join Orbit", "Role Manager", "Monthly cap $12.50")
	offer.submit(nil).follow().shows("You have joined", "Organization · Manager")
	offer.submit(nil).want(http.StatusNotFound, "was used")
}

func TestMembersAreManagedWithinTheRules(t *testing.T) {
	t.Parallel()
	s := emptySite(t)
	s.team()
	const members = "/accounts/acme/members/"
	s.get(cy, members+dee).shows("Monthly cap").hides("Set cap", "Suspend")
	s.get(bo, members+"dee/role").submit(fields{"role": "admin"}).want(http.StatusForbidden, "only the owner")
	s.get(bo, members+"dee/role").submit(fields{"role": "manager"}).follow().shows("Role Manager", "View invoices")
	s.get(bo, members+"dee/cap").submit(fields{"cap": ""}).follow().shows("No cap")

	suspended := s.get(bo, members+dee).press("suspend").follow().shows("Suspended")
	s.get(dee, "/accounts/acme").want(http.StatusForbidden, "suspended")
	suspended.press("reinstate").follow().hides("Suspended")
	s.get(bo, members+"dee/remove").submit(nil).follow().hides("dee")
	s.get(dee, "/accounts/acme").want(http.StatusNotFound)

	s.get(ada, members+"cy/make-owner").submit(nil).follow().shows("ada Admin", "cy Owner")
	s.get(bo, members+"bo/remove").submit(nil).follow().shows("You have no account yet")
	must(s.Accounts.Close(s.ctx, staff, "acme"))
	s.get(cy, "/accounts/acme/wallet").shows("This account is closed").hides("Top up")
}
