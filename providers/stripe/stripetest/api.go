package stripetest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

const (
	maxBodyBytes = 1 << 20
	maxKeyLength = 255
	keyLifetime  = 24 * time.Hour
)

// operation serves one API call, with the server locked.
type operation func(s *Server, call call) (json.RawMessage, error)

var operations = map[string]operation{
	"POST /v1/customers":                     (*Server).createCustomer,
	"GET /v1/customers":                      (*Server).listCustomers,
	"GET /v1/webhook_endpoints":              (*Server).listEndpoints,
	"GET /v1/customers/{id}":                 on(inPath, respond[*customer]),
	"POST /v1/customers/{id}":                onCustomer(inPath, (*Server).updateCustomer),
	"DELETE /v1/customers/{id}":              onCustomer(inPath, (*Server).deleteCustomer),
	"GET /v1/customers/{id}/tax_ids":         onCustomer(inPath, listOf(func(of *customer) []*taxID { return of.taxIDs })),
	"POST /v1/customers/{id}/tax_ids":        onCustomer(inPath, (*Server).createTaxID),
	"DELETE /v1/customers/{_}/tax_ids/{id}":  on(inPath, (*Server).deleteTaxID),
	"POST /v1/billing_portal/sessions":       onCustomer("customer", (*Server).createPortal),
	"GET /v1/payment_methods":                onCustomer("customer", listOf(func(of *customer) []*method { return of.cards })),
	"GET /v1/payment_methods/{id}":           on(inPath, respond[*method]),
	"POST /v1/payment_methods/{id}/detach":   on(inPath, (*Server).detachCard),
	"POST /v1/checkout/sessions":             onCustomer("customer", (*Server).createSession),
	"GET /v1/checkout/sessions/{id}":         on(inPath, (*Server).retrieveSession),
	"POST /v1/checkout/sessions/{id}/expire": on(inPath, (*Server).expireSession),
	"POST /v1/coupons":                       (*Server).createCoupon,
	"POST /v1/promotion_codes":               on("coupon", (*Server).createPromotion),
	"GET /v1/promotion_codes":                (*Server).listPromotions,
	"POST /v1/payment_intents":               onCustomer("customer", (*Server).createIntent),
	"GET /v1/payment_intents":                on("customer", listOf(func(of *customer) []*intent { return of.intents })),
	"GET /v1/payment_intents/{id}":           on(inPath, respond[*intent]),
	"POST /v1/refunds":                       on("payment_intent", (*Server).createRefund),
	"GET /v1/refunds":                        on("payment_intent", listOf(func(of *intent) []*refund { return of.refunds })),
	"GET /v1/disputes":                       on("payment_intent", listOf(func(of *intent) []*dispute { return of.disputes })),
	"GET /v1/invoices":                       on("subscription", (*Server).listInvoices),
	"GET /v1/subscriptions":                  on("customer", (*Server).listSubscriptions),
	"GET /v1/subscriptions/{id}":             on(inPath, respond[*subscription]),
	"POST /v1/subscriptions/{id}":            on(inPath, (*Server).updateSubscription),
	"DELETE /v1/subscriptions/{id}":          on(inPath, (*Server).cancelSubscription),
}

// inPath stands for the ID in the path, where a parameter's name is expected.
const inPath = ""

// on makes an operation of an action on the stored object that a parameter names.
func on[T object](param string, act func(*Server, call, T) (json.RawMessage, error)) operation {
	return func(s *Server, c call) (json.RawMessage, error) {
		id := c.id
		if param != inPath {
			id = c.Get(param)
		}
		found, err := find[T](s, id)
		if err != nil {
			return nil, err
		}
		return act(s, c, found)
	}
}

// onCustomer is on for a customer, who counts as missing once deleted.
func onCustomer(param string, act func(*Server, call, *customer) (json.RawMessage, error)) operation {
	return on(param, func(s *Server, c call, found *customer) (json.RawMessage, error) {
		if found.Deleted {
			return nil, noSuch(found.ID)
		}
		return act(s, c, found)
	})
}

// listOf makes an action that lists what belongs to an object.
func listOf[Owner, Item object](items func(Owner) []Item) func(*Server, call, Owner) (json.RawMessage, error) {
	return func(s *Server, c call, owner Owner) (json.RawMessage, error) { return respondPage(s, c, items(owner)) }
}

// byHand does in the dashboard what the API does to the object with an ID.
func (s *Server) byHand(id string, serve operation) error {
	defer s.lock()()
	_, err := serve(s, call{id: id})
	return err
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, serve := range operations {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { s.serve(r, serve).write(w) })
	}
	mux.HandleFunc("GET /pay/{id}", s.showCheckout)
	mux.HandleFunc("POST /pay/{id}", s.submitCheckout)
	mux.HandleFunc("GET /portal/{id}", s.showPortal)
	return mux
}

func (s *Server) serve(r *http.Request, serve operation) reply {
	sent, readErr := io.ReadAll(http.MaxBytesReader(nil, r.Body, maxBodyBytes))
	form, err := url.ParseQuery(r.URL.RawQuery + "&" + string(sent))
	if err := cmp.Or(readErr, err); err != nil {
		return failure(err)
	}
	request := Request{Method: r.Method, Path: r.URL.Path, Form: form, IdempotencyKey: r.Header.Get("Idempotency-Key")}
	if s.config.OnRequest != nil {
		s.config.OnRequest(request)
	}
	if given := r.Header.Get("Authorization"); given != "Bearer "+SecretKey {
		// Stripe quotes the end of the key.
		return failure(&apiError{status: http.StatusUnauthorized, Type: invalidRequest, Message: "The API key is not known: ***" + given[max(len(given)-4, 0):]})
	}
	defer s.lock()()
	kind := s.faults.Next(request.Method, request.Path)
	if turnedAway, ok := kind.before(); ok {
		return turnedAway
	}
	return kind.after(s.idempotently(request, func() reply {
		if kind == ErrorBefore {
			return outage(http.StatusInternalServerError)
		}
		body, err := serve(s, call{form, r.PathValue("id")})
		switch {
		case kind == ErrorAfter:
			return outage(http.StatusInternalServerError)
		case err != nil:
			return failure(err)
		}
		return reply{status: http.StatusOK, body: body}
	}))
}

type storedReply struct {
	reply
	request string
	at      time.Time
}

// idempotently replays the first answer to a key, be it a decline or a 500. A
// request that failed validation is not remembered.
func (s *Server) idempotently(request Request, act func() reply) reply {
	key, now := request.IdempotencyKey, s.config.Now()
	if key == "" || request.Method != http.MethodPost {
		return act()
	}
	if len(key) > maxKeyLength {
		return failure(refuse("", "An idempotency key can have %d characters at most.", maxKeyLength))
	}
	content := request.Path + "?" + request.Form.Encode()
	if stored, ok := s.replies[key]; ok && now.Sub(stored.at) <= keyLifetime {
		if stored.request != content {
			return failure(&apiError{status: http.StatusBadRequest, Type: "idempotency_error", Message: "This key was first used with other parameters."})
		}
		return stored.reply
	}
	answer := act()
	if answer.status != http.StatusBadRequest && answer.status != http.StatusNotFound {
		s.replies[key] = storedReply{answer, content, now}
	}
	return answer
}

// PruneIdempotencyKeys forgets every key now. Otherwise each is forgotten
// after 24 hours by the server's clock.
func (s *Server) PruneIdempotencyKeys() {
	defer s.lock()()
	clear(s.replies)
}

type reply struct {
	status int
	body   []byte
	// final asks the SDK not to retry.
	final bool
}

func (r reply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	if r.final {
		w.Header().Set("Stripe-Should-Retry", "false")
	}
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body) // The caller has gone; Stripe would not care either.
}

const invalidRequest = "invalid_request_error"

// apiError is Stripe's error object.
type apiError struct {
	status        int
	Type          string  `json:"type"`
	Code          string  `json:"code,omitempty"`
	DeclineCode   string  `json:"decline_code,omitempty"`
	Message       string  `json:"message"`
	PaymentIntent *intent `json:"payment_intent,omitempty"`
}

func (e *apiError) Error() string { return e.Message }

func refuse(code, format string, args ...any) error {
	return &apiError{status: http.StatusBadRequest, Type: invalidRequest, Code: code, Message: fmt.Sprintf(format, args...)}
}

func noSuch(id string) error {
	return &apiError{status: http.StatusNotFound, Type: invalidRequest, Code: "resource_missing", Message: fmt.Sprintf("There is no %q of this kind.", id)}
}

func failure(err error) reply {
	refusal, ok := errors.AsType[*apiError](err)
	if !ok {
		refusal = &apiError{status: http.StatusBadRequest, Type: invalidRequest, Message: err.Error()}
	}
	return reply{status: refusal.status, body: encode(map[string]*apiError{"error": refusal})}
}
