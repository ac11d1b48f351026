package console_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/web/console"
)

// eli is a suspended member of acme, and the stranger owns another account.
const nobody, eli, stranger = "", "eli", "teapot-owner"

var (
	visitors  = []string{nobody, stranger, eli, dee, cy, bo, ada, sam}
	signedIn  = visitors[1:]
	customers = visitors[1:7]
	members   = visitors[3:]
	managers  = visitors[4:]
	admins    = visitors[5:]
	owners    = visitors[6:]
	staffOnly = visitors[7:]
)

// admitted says who gets past the door of each route. Both methods of a form
// share an entry.
var admitted = map[string][]string{
	"GET /assets/console.css":   visitors,
	"GET /assets/icon.svg":      visitors,
	"GET /{$}":                  signedIn,
	"GET /accounts":             customers,
	"FORM /new-organization":    customers,
	"FORM /invitations/{token}": customers,

	"GET /accounts/{account}":                                     members,
	"GET /accounts/{account}/usage":                               members,
	"GET /accounts/{account}/messages":                            members,
	"GET /accounts/{account}/messages.csv":                        members,
	"GET /accounts/{account}/messages/{id}":                       members,
	"GET /accounts/{account}/numbers":                             members,
	"GET /accounts/{account}/numbers/{id}":                        members,
	"FORM /accounts/{account}/numbers/new":                        owners,
	"FORM /accounts/{account}/numbers/{id}/retry":                 owners,
	"FORM /accounts/{account}/numbers/{id}/label":                 owners,
	"FORM /accounts/{account}/numbers/{id}/cancel":                owners,
	"GET /accounts/{account}/wallet":                              members,
	"GET /accounts/{account}/wallet/{seq}":                        managers,
	"FORM /accounts/{account}/wallet/top-up":                      owners,
	"FORM /accounts/{account}/wallet/auto-top-up":                 owners,
	"POST /accounts/{account}/wallet/card":                        owners,
	"FORM /accounts/{account}/wallet/portal":                      owners,
	"FORM /accounts/{account}/wallet/remove-card":                 owners,
	"FORM /accounts/{account}/wallet/processor":                   staffOnly,
	"FORM /accounts/{account}/wallet/adjust":                      staffOnly,
	"GET /accounts/{account}/payments":                            managers,
	"GET /accounts/{account}/payments/{id}":                       managers,
	"GET /accounts/{account}/payments/{id}/receipt":               managers,
	"FORM /accounts/{account}/payments/{id}/refund":               staffOnly,
	"GET /accounts/{account}/invoices":                            managers,
	"GET /accounts/{account}/invoices/{id}":                       managers,
	"GET /accounts/{account}/invoices/{id}/pdf":                   managers,
	"GET /accounts/{account}/invoices/{id}/credit-notes/{number}": managers,
	"FORM /accounts/{account}/invoices/{id}/pay":                  owners,
	"FORM /accounts/{account}/invoices/{id}/finalize":             staffOnly,
	"FORM /accounts/{account}/invoices/{id}/write-off":            staffOnly,
	"FORM /accounts/{account}/invoices/{id}/reverse-payment":      staffOnly,
	"FORM /accounts/{account}/invoices/{id}/mark-paid":            staffOnly,
	"FORM /accounts/{account}/invoices/{id}/credit":               staffOnly,
	"FORM /accounts/{account}/invoices/{id}/void":                 staffOnly,
	"GET /accounts/{account}/statements/{month}":                  managers,
	"GET /accounts/{account}/ledger":                              staffOnly,
	"GET /accounts/{account}/ledger/{seq}":                        staffOnly,
	"GET /accounts/{account}/members":                             managers,
	"GET /accounts/{account}/members/{user}":                      managers,
	"FORM /accounts/{account}/members/{user}/role":                admins,
	"FORM /accounts/{account}/members/{user}/cap":                 admins,
	"POST /accounts/{account}/members/{user}/suspend":             admins,
	"POST /accounts/{account}/members/{user}/reinstate":           admins,
	"FORM /accounts/{account}/members/{user}/remove":              admins,
	"FORM /accounts/{account}/members/{user}/make-owner":          owners,
	"FORM /accounts/{account}/members/invitations/new":            admins,
	"POST /accounts/{account}/members/invitations/{id}/revoke":    admins,

	"GET /staff/overage":                                          staffOnly,
	"GET /staff/overage/history":                                  staffOnly,
	"GET /staff/overage/{month}/{account}":                        staffOnly,
	"FORM /staff/overage/{month}/{account}/bill":                  staffOnly,
	"FORM /staff/overage/{month}/{account}/mark-paid":             staffOnly,
	"FORM /staff/overage/{month}/{account}/waive":                 staffOnly,
	"FORM /staff/overage/{month}/{account}/void":                  staffOnly,
	"FORM /staff/overage/{month}/{account}/correct":               staffOnly,
	"FORM /staff/overage/bill/{month}":                            staffOnly,
	"GET /staff/accounts":                                         staffOnly,
	"GET /staff/invoices":                                         staffOnly,
	"GET /staff/payments":                                         staffOnly,
	"GET /staff/risk":                                             staffOnly,
	"POST /staff/risk/{account}/remind":                           staffOnly,
	"FORM /staff/price-lists":                                     staffOnly,
	"GET /staff/failed-jobs":                                      staffOnly,
	"POST /staff/failed-jobs/{id}/retry":                          staffOnly,
	"GET /staff/failed-jobs/senders":                              staffOnly,
	"POST /staff/failed-jobs/senders/{account}/{id}/resume":       staffOnly,
	"GET /staff/failed-jobs/payment-events":                       staffOnly,
	"POST /staff/failed-jobs/payment-events/{account}/{id}/retry": staffOnly,
}

// examples fills the wildcards of a route with things of acme that exist.
func (s site) examples() *strings.Replacer {
	const acme = "acme"
	credited := must(s.Invoices.List(s.ctx, staff, invoicing.Filter{Account: acme}, page.Request{})).Items[1]
	invitation := must(s.Accounts.Invitations(s.ctx, staff, acme, page.Request{})).Items[0]
	token, _, err := s.Accounts.IssueToken(s.ctx, acme, invitation.ID)
	return strings.NewReplacer(
		"messages/{id}", "messages/"+must(s.SMS.List(s.ctx, staff, sms.Filter{Account: acme, Member: dee}, page.Request{})).Items[0].ID,
		"numbers/{id}", "numbers/"+must(s.Numbers.List(s.ctx, staff, numbers.Filter{Account: acme}, page.Request{})).Items[0].ID,
		"payments/{id}", "payments/"+must(s.Funding.TopUps(s.ctx, staff, funding.Filter{Account: acme}, page.Request{})).Items[1].ID,
		"invoices/{id}", "invoices/"+credited.ID, "{number}", credited.CreditNotes[0].Number,
		"{seq}", fmt.Sprint(must(s.Wallets.History(s.ctx, wallets.Filter{Account: acme}, page.Request{})).Items[0].Seq),
		"{month}/{account}", "2026-07/teapot", "{month}", "2026-07", "{account}", acme, "{user}", dee,
		"{token}", must(token, err), "{id}", "1", "{$}", "",
	)
}

func TestAccess(t *testing.T) {
	t.Parallel()
	s := demoSite(t)
	s.run("every route, as every kind of visitor", walkRoutes)
	s.run("forms from another site are refused", refuseOtherSites)
	s.run("no link leads to an error", func(s site) {
		for _, user := range []string{sam, ada, dee, stranger} {
			s.crawl(user, func(answer) {})
		}
	})
	s.run("another account's object is not found", hideForeignObjects)
	s.run("no address causes a fault", mangleAddresses)
	s.run("a plain member sees only their own usage", narrowToOwnUsage)
}

func walkRoutes(s site) {
	examples, routes := s.examples(), console.Routes()
	for _, route := range routes {
		method, pattern, _ := strings.Cut(route, " ")
		allowed, known := admitted[route]
		if !known {
			allowed, known = admitted["FORM "+pattern]
		}
		if !known {
			s.t.Errorf("%s is not in this test's table", route)
			continue
		}
		for _, user := range visitors {
			// A form that is sent empty gets no further than validation, and changes nothing.
			a := s.send(user, httptest.NewRequest(method, prefix+examples.Replace(pattern), nil))
			if want := expectedStatuses(method, pattern, user, allowed); !slices.Contains(want, a.Code) {
				s.t.Errorf("%s as %q: status %d, want %v", route, user, a.Code, want)
			}
			if policy := a.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
				s.t.Errorf("%s has the policy %q", route, policy)
			}
		}
	}
	for entry := range admitted {
		if !slices.Contains(routes, strings.Replace(entry, "FORM", "POST", 1)) {
			s.t.Errorf("%s is in the table, but is no route", entry)
		}
	}
}

func expectedStatuses(method, pattern, user string, allowed []string) []int {
	switch in := slices.Contains(allowed, user); {
	case in && method == http.MethodPost:
		return []int{http.StatusUnprocessableEntity}
	case in && strings.Contains(pattern, "/statements/"):
		return []int{http.StatusNotFound} // acme has no overage
	case in:
		return []int{http.StatusOK, http.StatusSeeOther}
	case user == nobody:
		return []int{http.StatusUnauthorized}
	case user == stranger && len(allowed) > len(staffOnly):
		return []int{http.StatusNotFound}
	}
	return []int{http.StatusForbidden}
}

func refuseOtherSites(s site) {
	examples := s.examples()
	for _, route := range console.Routes() {
		pattern, posts := strings.CutPrefix(route, "POST ")
		for header, value := range map[string]string{"Sec-Fetch-Site": "cross-site", "Origin": "https://elsewhere.example"} {
			if posts {
				r := formRequest(examples.Replace(pattern), url.Values{"key": {"k"}})
				r.Header.Set(header, value)
				s.send(sam, r).want(http.StatusForbidden, "cross_site_request")
			}
		}
	}
}

func hideForeignObjects(s site) {
	examples := s.examples()
	for _, route := range console.Routes() {
		// The owner of both accounts asks for a thing of one under the other.
		rest, inAccount := strings.CutPrefix(route, "GET /accounts/{account}")
		if inAccount && strings.Contains(rest, "{id}") && !slices.Equal(admitted["FORM /accounts/{account}"+rest], staffOnly) {
			s.get(ada, "/accounts/personal-ada"+examples.Replace(rest)).want(http.StatusNotFound)
		}
	}
	existing, missing := s.get(stranger, "/accounts/acme"), s.get(stranger, "/accounts/no-such-account")
	if existing.text() != missing.text() {
		s.t.Errorf("a stranger can tell that an account exists:\n%s\n%s", existing.text(), missing.text())
	}
	s.get(stranger, "/accounts/acme/usage?month=nonsense").want(http.StatusNotFound)
	s.get(stranger, "/accounts/a%00b").want(http.StatusNotFound)
	s.get(nobody, "/no/such/page").want(http.StatusUnauthorized)
	s.get(ada, "/no/such/page").want(http.StatusNotFound)
}

func narrowToOwnUsage(s site) {
	others := must(s.SMS.List(s.ctx, accounts.User(ada), sms.Filter{Account: "acme", Member: cy}, page.Request{})).Items[0]
	sentAt := others.At.In(period.DefaultZone()).Format("2 Jan 2006, 15:04")
	s.get(cy, "/accounts/acme/messages").shows(sentAt)
	s.get(dee, "/accounts/acme/messages").shows("Your messages").hides(sentAt, "Invoices", "Payments", "Members")
	s.get(dee, "/accounts/acme/messages.csv").shows(",dee,").hides(",cy,")
	s.get(dee, "/accounts/acme/messages/"+others.ID).want(http.StatusNotFound)
	s.get(dee, "/accounts/acme/usage").shows("Your usage").hides("Cost by member", "api_requests")
	s.get(dee, "/accounts/acme/wallet").shows("Available").hides("Visa", "Top up", "Charge")
	for _, path := range []string{"usage", "messages", "messages.csv"} {
		s.get(dee, "/accounts/acme/"+path+"?member=cy").want(http.StatusForbidden)
	}
}

// particular is what tells one row's page, month or filter from the next.
var particular = regexp.MustCompile(`[^/=&]*\d[^/&]*|after=[^&]*`)

// crawl follows one link of each shape from the start, and wants none to fail.
func (s site) crawl(user string, check func(answer)) {
	s.t.Helper()
	seen := map[string]bool{}
	for queue := []string{"/"}; len(queue) > 0; queue = queue[1:] {
		a := s.get(user, queue[0])
		if a.Code == http.StatusSeeOther {
			a = a.follow()
		}
		check(a.want(http.StatusOK))
		for _, path := range a.links() {
			if shape := shapeOf(path); !seen[shape] {
				seen[shape], queue = true, append(queue, path)
			}
		}
	}
}

var demoAccount = regexp.MustCompile(`/(gingerbread|kraken|moonbeam|paper-dragon|wobbly-goat|yeti)\b`)

func shapeOf(path string) string {
	return particular.ReplaceAllString(demoAccount.ReplaceAllString(path, "/teapot"), "*")
}
