package stripetest

import "net/http"

// FaultKind is a way for a request to go wrong.
type FaultKind int

// The kinds of fault. The SDK retries only the last two, twice; the others
// fail the adapter's call at once.
const (
	Unavailable  FaultKind = iota + 1 // 503; nothing happens
	RateLimited                       // 429; nothing happens
	ResponseLost                      // takes effect, but the answer is a 504; its key replays the true answer
	ErrorBefore                       // 500 and nothing happens; its key replays the 500
	ErrorAfter                        // takes effect, then 500; its key replays the 500
	Garbled                           // takes effect, but a proxy answers with something other than JSON
	KeyInUse                          // 409, as if the same request were still running; nothing happens
)

// Requests that faults are often aimed at.
const (
	ChargeRequest   = "POST /v1/payment_intents"
	RefundRequest   = "POST /v1/refunds"
	CheckoutRequest = "POST /v1/checkout/sessions"
)

// Fault makes coming requests fail.
type Fault struct {
	Kind FaultKind
	// Request is how the method and path begin, such as ChargeRequest or
	// "GET". Empty matches every request.
	Request string
	// Times is how many requests fail. It defaults to one.
	Times int
}

// Fail queues a fault. A request meets the earliest one that matches it.
func (s *Server) Fail(fault Fault) {
	defer s.lock()()
	s.faults.Add(fault.Kind, fault.Request, fault.Times)
}

// Heal drops the faults still queued.
func (s *Server) Heal() {
	defer s.lock()()
	s.faults = nil
}

// before answers for the faults that strike ahead of the idempotency layer.
func (k FaultKind) before() (reply, bool) {
	switch k {
	case Unavailable:
		return outage(http.StatusServiceUnavailable), true
	case RateLimited:
		return failure(&apiError{status: http.StatusTooManyRequests, Type: invalidRequest, Code: "rate_limit", Message: "Too many requests."}), true
	case KeyInUse:
		return failure(&apiError{status: http.StatusConflict, Type: invalidRequest, Code: "idempotency_key_in_use", Message: "A request with this key is still running."}), true
	}
	return reply{}, false
}

// after spoils an answer on its way back.
func (k FaultKind) after(answer reply) reply {
	switch k {
	case ResponseLost:
		return outage(http.StatusGatewayTimeout)
	case Garbled:
		return reply{status: http.StatusBadGateway, body: []byte("Bad Gateway")}
	}
	return answer
}

func outage(status int) reply {
	answer := failure(&apiError{status: status, Type: "api_error", Message: http.StatusText(status)})
	answer.final = true
	return answer
}
