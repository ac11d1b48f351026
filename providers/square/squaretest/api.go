package squaretest

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/tariffa-go/tariffa/providers/internal/standin"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

const (
	maxKeyLength = 45
	// pageSize is short, as Square's pages may be.
	pageSize = 25
)

// call is one API request.
type call struct {
	wire.Request
	id    string
	query url.Values
	body  []byte
}

// operation serves one API call, with the server locked. A refusal is an answer with errors.
type operation func(call) wire.Answer

func (s *Server) operations() map[string]operation {
	return map[string]operation{
		"POST /v2/customers":                            s.createCustomer,
		"GET /v2/customers/{id}":                        on(&s.customers, readOrUpdateCustomer),
		"PUT /v2/customers/{id}":                        on(&s.customers, readOrUpdateCustomer),
		"DELETE /v2/customers/{id}":                     on(&s.customers, s.deleteCustomer),
		"POST /v2/cards":                                s.createCard,
		"GET /v2/cards":                                 s.listCards,
		"POST /v2/cards/{id}/disable":                   on(&s.cards, disableCard),
		"POST /v2/online-checkout/payment-links":        s.createLink,
		"DELETE /v2/online-checkout/payment-links/{id}": s.deleteLink,
		"POST /v2/orders":                               s.createOrder,
		"GET /v2/orders/{id}":                           on(&s.orders, readOrder),
		"PUT /v2/orders/{id}":                           on(&s.orders, updateOrder),
		"POST /v2/payments":                             s.createPayment,
		"GET /v2/payments":                              s.listPayments,
		"GET /v2/payments/{id}":                         on(&s.payments, readPayment),
		"POST /v2/refunds":                              s.createRefund,
		"GET /v2/refunds/{id}":                          on(&s.refunds, readRefund),
		"GET /v2/webhooks/subscriptions":                s.listSubscriptions,
		"GET /v2/webhooks/subscriptions/{id}":           on(&s.subscriptions, readSubscription),
		"GET /v2/disputes":                              s.listDisputes,
		"GET /v2/locations/{id}":                        func(call) wire.Answer { return wire.Answer{Location: wire.Location{Currency: "USD"}} },
	}
}

// on makes an operation of an action on the record that the path names.
func on[T any](table *standin.Table[T], act func(call, *T) wire.Answer) operation {
	return func(c call) wire.Answer {
		if found := table.ByID[c.id]; found != nil {
			return act(c, found)
		}
		return notFound()
	}
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, operation := range s.operations() {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if s.config.OnRequest != nil {
				s.config.OnRequest(r.Method, r.URL.Path)
			}
			body, _ := io.ReadAll(http.MaxBytesReader(w, r.Body, 1<<20)) // A part of a body is refused as bad JSON.
			defer s.lock()()
			answer := s.serve(r, body, operation)
			w.Header().Set("Content-Type", "application/json")
			if answer.Errors != nil {
				w.WriteHeader(cmp.Or(statuses[answer.Errors[0].Code], http.StatusBadRequest))
			}
			_ = json.NewEncoder(w).Encode(answer) // It fails only if the caller has gone.
		})
	}
	mux.HandleFunc("/pay/{id}", s.servePage)
	return mux
}

type storedReply struct {
	request string
	answer  wire.Answer
}

func (s *Server) serve(r *http.Request, body []byte, act operation) wire.Answer {
	c := call{id: r.PathValue("id"), query: r.URL.Query(), body: body}
	if r.Header.Get("Authorization") != "Bearer "+AccessToken {
		return failure("AUTHENTICATION_ERROR", "UNAUTHORIZED")
	}
	if len(body) > 0 && json.Unmarshal(body, &c.Request) != nil {
		return invalid("EXPECTED_JSON_BODY")
	}
	fault := s.faults.Next(r.Method, r.URL.Path)
	stored, repeated := s.replies[r.URL.Path+c.Key]
	switch {
	case fault == Unavailable:
		return failure("API_ERROR", "SERVICE_UNAVAILABLE")
	case fault == RateLimited:
		return failure("RATE_LIMIT_ERROR", "RATE_LIMITED")
	case len(c.Key) > maxKeyLength:
		return invalid("VALUE_TOO_LONG")
	case cmp.Or(c.LocationID, c.Order.LocationID, c.query.Get("location_id"), LocationID) != LocationID:
		return failure("AUTHENTICATION_ERROR", "FORBIDDEN")
	case repeated && stored.request != string(body):
		return invalid("IDEMPOTENCY_KEY_REUSED")
	case !repeated:
		stored = storedReply{string(body), act(c)}
	}
	// A decline is remembered, and a request that had no effect is not.
	if c.Key != "" && (stored.answer.Errors == nil || stored.answer.Payment.ID != "") {
		s.replies[r.URL.Path+c.Key] = stored
	}
	if fault == ResponseLost {
		return failure("API_ERROR", "GATEWAY_TIMEOUT")
	}
	return stored.answer
}

func failure(category, code string) wire.Answer {
	return wire.Answer{Errors: []wire.Error{{Category: category, Code: code, Detail: "The stand-in refused the request."}}}
}

func invalid(code string) wire.Answer { return failure("INVALID_REQUEST_ERROR", code) }

func notFound() wire.Answer { return invalid("NOT_FOUND") }

var statuses = map[string]int{
	"UNAUTHORIZED": http.StatusUnauthorized, "FORBIDDEN": http.StatusForbidden, "NOT_FOUND": http.StatusNotFound,
	"RATE_LIMITED": http.StatusTooManyRequests, "SERVICE_UNAVAILABLE": http.StatusServiceUnavailable, "GATEWAY_TIMEOUT": http.StatusGatewayTimeout,
}

// paged returns the page that a call's cursor asks for, and the next cursor.
func paged[T any](c call, all []T) ([]T, string) {
	from, _ := strconv.Atoi(c.query.Get("cursor"))
	if rest := all[min(max(from, 0), len(all)):]; len(rest) <= pageSize {
		return rest, ""
	}
	return all[max(from, 0):][:pageSize], strconv.Itoa(from + pageSize)
}

// FaultKind is a way for a request to go wrong.
type FaultKind int

// The kinds of fault.
const (
	Unavailable  FaultKind = iota + 1 // 503; nothing happens
	RateLimited                       // 429; nothing happens
	ResponseLost                      // takes effect, but the answer is a 504
)

// Requests that faults are often aimed at.
const (
	ChargeRequest = "POST /v2/payments"
	RefundRequest = "POST /v2/refunds"
)

// Fail spoils the next request whose method and path begin with request.
func (s *Server) Fail(kind FaultKind, request string) {
	defer s.lock()()
	s.faults.Add(kind, request, 1)
}

// PruneIdempotencyKeys forgets every key, as Square may at a time that it does not state.
func (s *Server) PruneIdempotencyKeys() {
	defer s.lock()()
	clear(s.replies)
}
