package rest_test

import (
	"net/http"
	"testing"

	"github.com/tariffa-go/tariffa/internal/testenv/testdb"
	"github.com/tariffa-go/tariffa/web/rest"
)

func TestRefusalsNameTheFieldsOfEventsAndPrices(t *testing.T) {
	t.Parallel()
	w := newWorld(t, testdb.SQLite(t), rest.Config{})
	const event = `"meter":"calls","id":"e1","at":"2026-07-01T10:00:00Z","exact":true`
	const plan = `{"name":"ai","features":[{"name":"sso","kind":"on_off"},{"name":"calls","kind":"on_off","wallet_price":
		{"model":"per_unit","unit":"1","matches":[{"where":{"model":"large"},"price":{"model":"per_unit","unit":"-2"}}]}}]}`
	w.ok(sam, "POST /plans", `{"name":"team","items":[{"name":"extraSeats","max":"5","price":{"model":"per_unit","unit":"5"}}]}`)
	for _, c := range []struct{ route, body, field string }{
		{acme + "/usage/events", "{" + event + "}", "quantity"},
		{acme + "/usage/reservations/r1/commit", "{" + event + "}", "quantity"},
		{"/usage/batches", `{"events":[{"account":"acme",` + event + "}]}", "events[0].quantity"},
		{acme + "/wallet/charges", `{"amount":"1","usage":{"meter":"calls","exact":true}}`, "usage.quantity"},
		{"/usage/batches", `{"events":[{"account":"acme",` + event + `,"quantity":"-1"}]}`, "events[0].quantity"},
		{acme + "/subscription", `{"plan":"team","quantities":{"extraSeats":"6"}}`, "quantities.extraSeats"},
		{acme + "/subscription", `{"plan":"team","quantities":{"extraSeats":6}}`, "quantities.extraSeats"},
		{acme + "/plan-assignments", `{"plan":"team","month":"2026-07","from":"2026-07-01T10:00:00Z"}`, "from"},
		{acme + "/plan-assignments", `{"plan":"team","terms":{"base_fee":"-1"}}`, "terms.base_fee"},
		{acme + "/plan-assignments", `{"plan":null,"terms":{"base_fee":"1"}}`, "terms"},
		{"/plans", plan, "features[1].wallet_price.matches[0].price.unit"},
	} {
		answer := w.do(sam, "POST "+c.route, c.body)
		answer.refused(http.StatusUnprocessableEntity, "invalid")
		answer.has(`{"errors":[{"field":"` + c.field + `"}]}`)
	}
	w.ok(sam, "POST "+acme+"/usage/events", "{"+event+`,"quantity":"0"}`)
}
