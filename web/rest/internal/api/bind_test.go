package api_test

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

type request struct {
	Account, TopUp, Member, Key, Actor, Reason, Meter string
	Month                                             period.Month
}

func TestWhatWasAdmittedOverrulesTheInput(t *testing.T) {
	type input struct {
		Account string `json:"account"`
		Actor   string `json:"actor"`
		Key     string `json:"key"`
		Reason  string `json:"reason"`
		Meter   string `json:"meter" bind:"-"`
	}
	router := api.NewRouter(api.Config{
		Authenticate: func(*http.Request) (accounts.Actor, error) { return accounts.Staff("sam"), nil },
		CrossSite:    http.NewCrossOriginProtection(), Log: slog.New(slog.DiscardHandler),
	})
	var got request
	anyone := api.Access{Check: func(api.Call) error { return nil }}
	router.Add("Steps", []api.Route{api.Op("POST /{account}/{month}/{top_up}", anyone, "step", "Take a step", func(c api.Call, in input) (api.None, error) {
		got = api.Into[request, input]()(c, in)
		return api.None{}, nil
	}).Keyed()})

	body := `{"account":"other","actor":"other","key":"other","reason":"why","meter":"sms"}`
	r := httptest.NewRequest(http.MethodPost, api.Root+"/acme/2026-07/t1", strings.NewReader(body))
	r.Header.Set("Idempotency-Key", "k1")
	r.SetPathValue("member", "of the host's router")
	router.ServeHTTP(httptest.NewRecorder(), r)
	want := request{Account: "acme", TopUp: "t1", Key: "k1", Actor: "sam", Reason: "why", Month: period.NewMonth(2026, 7)}
	if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b period.Month) bool { return a == b })); diff != "" {
		t.Error(diff)
	}
}

func TestAnInputThatDoesNotFitFailsAtOnce(t *testing.T) {
	for name, build := range map[string]func(){
		"a field that would be dropped": func() { api.Into[request, struct{ Memo string }]() },
		"a field of another type":       func() { api.Into[request, struct{ Reason int }]() },
		"a second field":                func() { api.Only[string, struct{ A, B string }]() },
		"the one field of another type": func() { api.Only[string, struct{ A int }]() },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "api: ") {
					t.Errorf("it was not refused: %q", message)
				}
			}()
			build()
		})
	}
}
