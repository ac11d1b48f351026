package rest_test

import (
	"bytes"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/tariffa-go/tariffa/billing"
	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/web/rest"
)

func serve(handler http.Handler, t *testing.T, who, method, path string) answer {
	a := answer{t: t, line: path, ResponseRecorder: httptest.NewRecorder()}
	r := httptest.NewRequest(method, path, nil)
	r.Header.Set("X-Who", who)
	handler.ServeHTTP(a.ResponseRecorder, r)
	return a
}

func TestItWorksUnderAnyPrefix(t *testing.T) {
	t.Parallel()
	client := testdb.SQLite(t).Client(t, billing.Config{})
	hook := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusAccepted) })
	for _, c := range []struct{ at, prefix, stripped, server string }{
		{"", "", "", "."},
		{"/a/b", "", "/a/b", "."},
		{"/a/b", "/a/b/", "", "/a/b"},
		{"/api", "/api", "", "/api"},
		{"/api", "/api", "/api", "/api"},
	} {
		handler := http.StripPrefix(c.stripped, must(rest.New(client, rest.Config{Authenticate: authenticate, Prefix: c.prefix, StripeWebhook: hook})))
		serve(handler, t, ada, http.MethodGet, c.at+"/api/v1/me").has(`{"id":"ada"}`)
		serve(handler, t, "", http.MethodGet, c.at+"/openapi.json").has(`{"openapi":"3.1.0","servers":[{"url":"` + c.server + `"}]}`)
		serve(handler, t, "", http.MethodPost, c.at+"/webhooks/stripe").succeeds()
		serve(handler, t, "", http.MethodPost, c.at+"/webhooks/twilio/message-status").refused(http.StatusUnauthorized, "unauthenticated")
	}
}

func TestWhatIsNotARoute(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	w.do("", "GET /nothing", "").refused(http.StatusUnauthorized, "unauthenticated")
	for _, path := range []string{"/nothing", "/plans/", "//plans", "/me/../plans"} {
		w.do(sam, "GET "+path, "").refused(http.StatusNotFound, "route_not_found")
	}
	if allow := w.do(sam, "DELETE /plans", "").refused(http.StatusMethodNotAllowed, "method_not_allowed").Header().Get("Allow"); allow != "GET, POST" {
		t.Errorf("Allow is %q", allow)
	}
	for _, hook := range []string{"/webhooks/stripe", "/webhooks/twilio/message-status"} {
		if got := serve(w.handler, t, sam, http.MethodPost, mount+hook); got.Code/100 != 4 {
			t.Errorf("%s took a request without a signature: %d", hook, got.Code)
		}
	}
}

func TestAnIDMayHoldAnyText(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	const id = "org/ü ?#%1"
	w.ok(sam, "POST /accounts", `{"id":"`+id+`","owner":"ada"}`)
	w.get(ada, "/accounts/"+url.PathEscape(id)).has(`{"id":"` + id + `"}`)
	w.do(ada, "GET /accounts/a%00b/invoices", "").refused(http.StatusNotFound, "not_a_member")
	w.do(sam, "GET /accounts/a%00b/invoices", "").refused(http.StatusUnprocessableEntity, "invalid")
}

func TestBadInputIsNamedAndStoresNothing(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{MaxBodyBytes: 64 << 10, MaxUploadBytes: 100, MaxBatch: 2})
	const grant, invalid, malformed = "POST " + acme + "/wallet/grants", http.StatusUnprocessableEntity, http.StatusBadRequest
	event := `{"account":"acme","meter":"m","id":"1","at":"2026-07-01T00:00:00Z"}`
	for _, c := range []struct {
		line, body   string
		status       int
		code, detail string
	}{
		{grant, `{"amount":5}`, invalid, "invalid", "amount: expected string"},
		{grant, `{"AMOUNT":5}`, invalid, "invalid", "expected string"},
		{grant, `{"amount":"1e999999999"}`, invalid, "invalid", "amount: expected string to be a decimal"},
		{grant, `{"amount":"1,50"}`, invalid, "invalid", "a decimal"},
		{grant, `{"amount":"0.0000000001"}`, invalid, "invalid", `"field":"amount"`},
		{grant, `{"amount":"-1"}`, invalid, "invalid", "above zero"},
		{grant, `{"amount":null}`, invalid, "invalid", "amount"},
		{grant, `{"amount":"1","expires_at":"2026-07-01T00:00:00Z"}`, invalid, "invalid", `"field":"expires_at"`},
		{grant, `{}`, invalid, "invalid", "amount to be present"},
		{grant, `null`, invalid, "invalid", "expected object"},
		{grant, ``, malformed, "malformed_body", "required"},
		{grant, `{"amount":"1"`, malformed, "malformed_body", "end of JSON"},
		{grant, `{"amount":"1"} {}`, malformed, "malformed_body", "after top-level"},
		{grant, `{"amount":"1","Amount":"900"}`, malformed, "malformed_body", "twice"},
		{grant, "{\"amount\":\"1\",\"memo\":\"\xe9\"}", malformed, "malformed_body", "UTF-8"},
		{grant, `{"amount":"` + strings.Repeat("9", 20_000) + `"}`, malformed, "malformed_body", "more than 16384 bytes"},
		{grant, strings.Repeat("[", 20_000), http.StatusRequestEntityTooLarge, "body_too_large", "more than 10000 values"},
		{grant, strings.Repeat(" ", 64<<10) + `{"amount":"1"}`, http.StatusRequestEntityTooLarge, "body_too_large", "65536"},
		{"POST /price-lists/sms/versions", smsPrices + smsPrices, http.StatusRequestEntityTooLarge, "body_too_large", "100"},
		{"POST /price-lists/sms/versions", "a,b\n1,2\n", invalid, "invalid", "header of an SMS price list"},
		{"POST /usage/batches", `{"events":[` + event + "," + event + "," + event + `]}`, invalid, "batch_too_large", "2 is the most"},
		{"POST /usage/batches", `{"events":[` + event + "," + strings.Replace(event, `"1"`, `""`, 1) + `]}`, invalid, "invalid", `"field":"events[1].id"`},
		{"POST /plans", `{"name":"p","features":[{"name":"m","kind":"soft","limit":"1","price":{"model":"per_unit","unit":0.1}}]}`, invalid, "invalid", "price.unit"},
		{"POST " + acme + "/wallet/charges", `{}`, invalid, "invalid", "required without a price"},
		{"POST " + acme + "/wallet/holds/a/capture", `{"amount":"1","hold":"b"}`, invalid, "invalid", "not that of the path"},
		{"GET /overage/worklists/2026-13", ``, invalid, "invalid", `"field":"month"`},
		{"GET /overage/records?month=July", ``, invalid, "invalid", `"field":"month"`},
		{"GET /accounts?limit=1001", ``, invalid, "invalid", `"field":"limit"`},
		{"GET " + acme + "/ledger/entries?after=eA", ``, invalid, "invalid", `"field":"after"`},
		{"GET " + acme + "/balance?currency=dollars", ``, invalid, "invalid", `"field":"currency"`},
		{"GET " + acme + "/messages/csv?status=lost", ``, invalid, "invalid", "lost"},
	} {
		w.do(sam, c.line, c.body).refused(c.status, c.code).mentions(c.detail, true)
	}
	w.send(sam, grant, `{"amount":"1"}`, "Idempotency-Key", strings.Repeat("k", 256)).refused(invalid, "invalid")
	w.send(sam, grant, `amount=1`, "Idempotency-Key", "k", "Content-Type", "application/x-www-form-urlencoded").
		refused(http.StatusUnsupportedMediaType, "unsupported_media_type")
	w.get(sam, acme+"/ledger/entries").has(`{"items":[]}`)
	w.get(sam, acme+"/usage/report").has(`{"total":{"events":0}}`)

	w.send(sam, grant, "\uFEFF{\"amount\":\"1\"}\r\n", "Idempotency-Key", "k", "Content-Type", "application/json; charset=utf-8", "Accept", "text/html").
		has(`{"amount":"1"}`)
}

func TestOtherSitesCannotMakeChanges(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{TrustedOrigins: []string{"https://app.example.org"}})
	from := func(origin string) answer {
		return w.send(ada, "POST "+acme+"/close", "", "Sec-Fetch-Site", "cross-site", "Origin", origin)
	}
	from("https://other.example.org").refused(http.StatusForbidden, "cross_site_request")
	w.get(ada, acme).has(`{"closed_at":null}`)
	from("https://app.example.org").succeeds()
}

func TestAFaultIsLoggedAndNotShown(t *testing.T) {
	t.Parallel()
	var logged bytes.Buffer
	handler := must(rest.New(&billing.Client{}, rest.Config{
		Logger: slog.New(slog.NewTextHandler(&logged, nil)),
		Authenticate: func(*http.Request) (accounts.Actor, error) {
			return accounts.Staff("sam"), errors.New("session store down")
		},
	}))
	serve(handler, t, sam, http.MethodGet, "/api/v1/me").refused(http.StatusInternalServerError, "internal").mentions("session", false)
	if !strings.Contains(logged.String(), "session store down") {
		t.Errorf("the log has %q", &logged)
	}
}

func TestABadSettingIsNamed(t *testing.T) {
	for field, config := range map[string]rest.Config{
		"Authenticate":   {},
		"Prefix":         {Authenticate: authenticate, Prefix: "billing"},
		"TrustedOrigins": {Authenticate: authenticate, TrustedOrigins: []string{"example.org"}},
		"MaxBodyBytes":   {Authenticate: authenticate, MaxBodyBytes: -1},
		"MaxUploadBytes": {Authenticate: authenticate, MaxUploadBytes: -1},
		"MaxBatch":       {Authenticate: authenticate, MaxBatch: 10_001},
	} {
		_, err := rest.New(&billing.Client{}, config)
		if named, ok := errors.AsType[*billing.FieldError](err); !ok || named.Field != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
}
