package rest_test

import (
	"net/http"
	"testing"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/web/rest"
)

func TestAWalletShowsThePlansCredits(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	w.do(sam, "POST /plans", `{"name":"ai","credits":{"amount":"-1"}}`).refused(http.StatusUnprocessableEntity, "invalid")
	w.do(sam, "POST /plans", `{"name":"ai","credits":{"amount":"100000000000000"}}`).refused(http.StatusUnprocessableEntity, "invalid")
	w.ok(sam, "POST /plans", `{"name":"ai","base_fee":"31","credits":{"amount":"62","rollover":"20"}}`)
	w.get(bob, "/plans/ai").has(`{"credits":{"amount":"62","rollover":"20"}}`)
	w.ok(ada, "POST "+acme+"/subscription", `{"plan":"ai"}`)
	// 15 to 31 July are 17 days at 2.
	w.get(bob, acme+"/wallet").has(`{"promotional":"34","grants":[{"left":"34","expires_at":"2026-07-31T22:00:00Z",
		"plan_period":{"start":"2026-06-30T22:00:00Z","end":"2026-07-31T22:00:00Z"}}]}`)
}

func TestAnAccountWithoutASubscriptionGetsItsOwnPrice(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	w.ok(sam, "POST /plans", `{"name":"prepaid"}`)
	w.ok(sam, "POST "+acme+"/plan-assignments",
		`{"plan":"prepaid","terms":{"features":[{"name":"calls","kind":"on_off","wallet_price":{"model":"per_unit","unit":"0.60"}}]}}`)
	w.ok(sam, "POST "+acme+"/wallet/estimate", `{"meter":"calls","quantity":"100"}`).has(`{"amount":"60"}`)
}
