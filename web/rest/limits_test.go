package rest_test

import (
	"bytes"
	"errors"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/providers/stripe/stripetest"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
	"github.com/tariffa-go/tariffa/web/rest"
)

// worstBodies returns bodies of some number of values, each as short and as wrong as it can be:
// unknown members, deep nesting, and empty items in each list that the schema has.
func worstBodies(s *schema, values int) []string {
	members := make([]string, values)
	for i := range members {
		members[i] = `"` + strconv.FormatInt(int64(i), 36) + `":0`
	}
	bodies := []string{"{" + strings.Join(members, ",") + "}", strings.Repeat("[", values) + strings.Repeat("]", values)}
	for _, list := range spec().lists(s, 4) {
		bodies = append(bodies, strings.Replace(list, "*", strings.Repeat("{},", values/2-10)+"{}", 1))
	}
	return bodies
}

// lists returns a body for each list down to some depth, with * in place of its items.
func (d *document) lists(s *schema, depth int) (bodies []string) {
	if s.Ref != "" {
		s = d.Components.Schemas[strings.TrimPrefix(s.Ref, "#/components/schemas/")]
	}
	if s.Items != nil {
		return []string{"[*]"}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		if depth > 0 {
			for _, inner := range d.lists(s.Properties[name], depth-1) {
				bodies = append(bodies, `{"`+name+`":`+inner+`}`)
			}
		}
	}
	return bodies
}

// cost returns the answer to a request, and how many MiB it allocated.
func (w *world) cost(who, line, body string) (*httptest.ResponseRecorder, uint64) {
	var before, after runtime.MemStats
	r, answer := request(who, line, body, "Idempotency-Key", "worst"), httptest.NewRecorder()
	runtime.ReadMemStats(&before)
	w.handler.ServeHTTP(answer, r)
	runtime.ReadMemStats(&after)
	return answer, (after.TotalAlloc - before.TotalAlloc) >> 20
}

// It counts the whole process's allocations, and so must not run beside another test.
func TestNoBodyTakesMuchMemory(t *testing.T) {
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	bulk := map[string]int{"createInvoice": 70_000, "createCreditNote": 40_000, "recordUsageBatch": 70_000}
	for pattern, op := range spec().operations {
		if op.RequestBody == nil || op.RequestBody.Content["application/json"].Schema == nil {
			continue
		}
		line := placeholder.ReplaceAllString(strings.NewReplacer("{account}", "acme", "{month}", "2026-06").Replace(pattern), "other")
		who, limit := sam, 10_000+bulk[op.OperationID]
		mostMiB := uint64(6 + limit/1000)
		if slices.Contains([]string{"createMyAccount", "acceptInvitation"}, op.OperationID) {
			who = ada
		}
		s := op.RequestBody.Content["application/json"].Schema
		if !testing.Short() || who == ada {
			for _, body := range worstBodies(s, limit) {
				if answer, mib := w.cost(who, line, body); answer.Code < 400 || answer.Code >= 500 || mib > mostMiB {
					t.Errorf("%s with %.40s: %d after %d MiB", line, body, answer.Code, mib)
				}
			}
		}
		if answer, mib := w.cost(who, line, `{"tax_ids":[`+strings.Repeat("{},", 349_000)+"{}]}"); answer.Code != http.StatusRequestEntityTooLarge || mib > 6 {
			t.Errorf("%s past the limit: %d after %d MiB", line, answer.Code, mib)
		}
	}
}

func TestOnlyValuesCountAsValues(t *testing.T) {
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	w.send(ada, "PATCH "+acme, `{"tax_ids":[`+strings.Repeat("{},", 10_000)+"{}]}").
		refused(http.StatusRequestEntityTooLarge, "body_too_large").mentions("more than 10000 values", true)
	w.send(ada, "PATCH "+acme, `{"name":"\\\"`+strings.Repeat(",[{", 4000)+`"}`).refused(http.StatusUnprocessableEntity, "invalid")
	w.ok(sam, "POST "+acme+"/invoices", `{"lines":[`+strings.Repeat(`{"description":"a","amount":"1"},`, 3999)+`{"description":"a","amount":"1"}]}`).
		has(`{"total":"4000"}`)
}

func TestABodyThatIsCutOffIsRefused(t *testing.T) {
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	r := request(ada, "PATCH "+acme, "")
	r.Body = io.NopCloser(io.MultiReader(strings.NewReader(`{"name":"Cut"}`), iotest.ErrReader(errors.New("reset"))))
	a := answer{t: t, ResponseRecorder: httptest.NewRecorder()}
	w.handler.ServeHTTP(a.ResponseRecorder, r)
	a.refused(http.StatusBadRequest, "malformed_body")
	w.get(ada, acme).has(`{"name":"Acme"}`)
}

func TestAProvidersWordsGoToTheLogAlone(t *testing.T) {
	var log bytes.Buffer
	w := newWorld(t, testdb.SQLite(t), rest.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))})
	w.stripe.Fail(stripetest.Fault{Kind: stripetest.RateLimited, Times: 10})
	w.do(ada, "POST "+acme+"/top-ups", `{"amount":"20","success_url":"https://example.com/"}`).
		refused(http.StatusServiceUnavailable, "payment_outcome_unknown").has(`{"detail":"the payment provider gave no definite answer"}`)
	w.twilio.Fail(twiliotest.Fault{Status: http.StatusBadRequest, Body: `{"code":21421,"status":400,"message":"account AC123 is at fault"}`})
	w.send(ada, "GET "+acme+"/numbers/available?country=US", "").refused(http.StatusConflict, "carrier_rejected").mentions("AC123", false)
	for _, words := range []string{"HTTP 429", "account AC123 is at fault"} {
		if !strings.Contains(log.String(), words) {
			t.Errorf("the log lacks %q:\n%s", words, &log)
		}
	}
}
