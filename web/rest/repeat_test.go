package rest_test

import (
	"database/sql"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/web/rest"
)

func (w *world) keyed(key, who, line, body string) answer {
	w.Helper()
	return w.send(who, line, body, "Idempotency-Key", key)
}

func TestALateRetryDoesNotUndoALaterChange(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		w := newWorld(t, db, rest.Config{})
		for name, fee := range map[string]string{"small": "31", "medium": "62", "large": "93"} {
			w.ok(sam, "POST /plans", `{"name":"`+name+`","base_fee":"`+fee+`","in_advance":true}`)
		}
		w.ok(ada, "POST "+acme+"/subscription", `{"plan":"small"}`)
		const change, medium = "PUT " + acme + "/subscription/plan", `{"plan":"medium","invoice_now":true}`
		w.clock.Advance(24 * time.Hour)
		first := w.keyed("A", ada, change, medium).succeeds()
		w.clock.Advance(24 * time.Hour)
		w.keyed("B", ada, change, `{"plan":"large","invoice_now":true}`).succeeds()
		w.clock.Advance(24 * time.Hour)
		before := w.get(sam, acme+"/invoices").Body.String()

		w.keyed("A", ada, change, medium).succeeds().has(first.Body.String())
		w.keyed("A", ada, change, `{"plan":"small"}`).refused(http.StatusConflict, "key_conflict")
		w.get(ada, acme+"/subscription").has(`{"plan":{"name":"large"}}`)
		w.get(sam, acme+"/invoices").has(before)

		w.keyed("A", sam, change, `{"plan":"small"}`).succeeds().has(`{"plan":{"name":"small"}}`) // Another's key is another key.
		w.clock.Advance(7 * 24 * time.Hour)
		w.settle()
		w.keyed("A", ada, change, medium).succeeds()
		w.get(ada, acme+"/subscription").has(`{"plan":{"name":"medium"}}`)
	})
}

func TestEveryChangingRouteTakesAKey(t *testing.T) {
	t.Parallel()
	for pattern, op := range spec().operations {
		takes := slices.ContainsFunc(op.Parameters, func(p parameter) bool { return p.Name == "Idempotency-Key" })
		if takes == strings.HasPrefix(pattern, "GET ") {
			t.Errorf("%s takes a key: %t", pattern, takes)
		}
	}
}

func TestARefusalIsNotRememberedAndAnEmptyAnswerIs(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	w.keyed("k", ada, "POST "+acme+"/subscription", `{"plan":"pro"}`).refused(http.StatusNotFound, "plan_not_found")
	w.ok(sam, "POST /plans", `{"name":"pro"}`)
	w.keyed("k", ada, "POST "+acme+"/subscription", `{"plan":"pro"}`).succeeds()

	const coupons = acme + "/invoice-settings/coupons"
	apply := func() answer {
		return w.keyed("k", sam, "POST "+coupons, `{"code":"ten","percent":"10","duration":"once"}`)
	}
	apply().succeeds()
	w.ok(sam, "DELETE "+coupons+"/ten", "")
	if again := apply(); again.Code != http.StatusNoContent {
		t.Errorf("the repeat got %d %s", again.Code, again.Body)
	}
	w.get(sam, acme+"/invoice-settings").mentions("ten", false)
}

func TestSimultaneousRepeatsRunOnce(t *testing.T) {
	testdb.Each(t, func(t *testing.T, db testdb.DB) {
		w := newWorld(t, db, rest.Config{})
		id := w.ok(ada, "POST "+acme+"/invitations", `{"email":"cy@example.com","role":"member"}`).text("id")
		line := "POST " + acme + "/invitations/" + id + "/tokens"
		answers := make([]answer, 8)
		var callers sync.WaitGroup
		for i := range answers {
			caller := *w
			caller.succeeded = map[string]bool{}
			callers.Go(func() { answers[i] = caller.keyed("k", sam, line, "") })
		}
		callers.Wait()
		token := w.keyed("k", sam, line, "").succeeds().text("token")
		for _, a := range answers {
			if a.Code != http.StatusOK {
				a.refused(http.StatusConflict, "request_in_progress")
			} else if a.text("token") != token {
				t.Error("a repeat made another token")
			}
		}
	})
}

func TestARequestThatDiedRunsAgainAfterAWhile(t *testing.T) {
	t.Parallel()
	db := testdb.SQLite(t)
	w := newWorld(t, db, rest.Config{})
	rename := func() answer { return w.keyed("k", ada, "PATCH "+acme, `{"name":"Apex"}`) }
	// While the trigger stands, no answer can be stored.
	exec := func(statement string) sql.Result { return must(db.Store.DB().ExecContext(w.Context(), statement)) }
	exec(`CREATE TRIGGER broken BEFORE UPDATE OF running ON tariffa_requests BEGIN SELECT RAISE(ABORT, 'gone'); END`)
	rename().refused(http.StatusInternalServerError, "internal")
	exec(`DROP TRIGGER broken`)
	rename().refused(http.StatusConflict, "request_in_progress")
	w.clock.Advance(5 * time.Minute)
	rename().succeeds().has(`{"name":"Apex"}`)
}

func TestErasingAnAccountForgetsItsAnswers(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	w.keyed("k", sam, "POST "+acme+"/close", "").succeeds().mentions("Acme", true)
	w.keyed("k", sam, "POST "+acme+"/erase", "").succeeds()
	w.keyed("k", sam, "POST "+acme+"/close", "").mentions("Acme", false)
}
