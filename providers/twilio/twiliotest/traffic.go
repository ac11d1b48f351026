package twiliotest

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// Op names an operation of Twilio's API.
type Op string

// The operations that the stand-in serves.
const (
	SendMessage    Op = "send_message"
	FetchMessage   Op = "fetch_message"
	ListMessages   Op = "list_messages"
	CreateCall     Op = "create_call"
	FetchCall      Op = "fetch_call"
	ListCalls      Op = "list_calls"
	SearchNumbers  Op = "search_numbers"
	BuyNumber      Op = "buy_number"
	ListNumbers    Op = "list_numbers"
	FetchNumber    Op = "fetch_number"
	UpdateNumber   Op = "update_number"
	ReleaseNumber  Op = "release_number"
	VerifyCallerID Op = "verify_caller_id"
	ListCallerIDs  Op = "list_caller_ids"
	RemoveCallerID Op = "remove_caller_id"
	FetchService   Op = "fetch_service"
	EnrollNumber   Op = "enroll_number"
	ListCountries  Op = "list_countries"
	FetchPrices    Op = "fetch_prices"
)

// Fault makes chosen requests fail.
type Fault struct {
	// Op chooses the operation. Empty matches all.
	Op Op
	// ID chooses the SID or country in the path. Empty matches all.
	ID string
	// Skip is how many matching requests succeed first.
	Skip int
	// Times is how many requests fail. Zero means all, until Heal.
	Times int

	// After lets the request take effect, and spoils only the answer.
	After bool
	// Status is the HTTP status. The default is 500.
	Status int
	// Code is Twilio's error code. The default is 20000 plus Status.
	Code int
	// Body, if set, is sent in place of Twilio's JSON, as a proxy might.
	Body string
	// Disconnect closes the connection without an answer.
	Disconnect bool
}

// traffic counts requests and decides which of them fail.
type traffic struct {
	mu           sync.Mutex
	faults       []*Fault
	intercept    func(op Op, id string) *Fault
	latency      time.Duration
	counts       map[Op]int
	active, peak int
}

// Fail adds a fault. The earliest one that matches a request applies.
func (s *Server) Fail(fault Fault) {
	s.traffic.locked(func(t *traffic) { t.faults = append(t.faults, &fault) })
}

// Intercept has decide called before each request that no Fault matches, and
// applies the fault that it returns, if any. It may block or call the Server,
// and is called concurrently if requests are.
func (s *Server) Intercept(decide func(op Op, id string) *Fault) {
	s.traffic.locked(func(t *traffic) { t.intercept = decide })
}

// Heal removes what Fail and Intercept set up.
func (s *Server) Heal() {
	s.traffic.locked(func(t *traffic) { t.faults, t.intercept = nil, nil })
}

// SetLatency delays every answer, so that concurrent requests overlap.
func (s *Server) SetLatency(latency time.Duration) {
	s.traffic.locked(func(t *traffic) { t.latency = latency })
}

// Requests counts the requests so far, failed ones included: those for the
// given operations, or all if none is given.
func (s *Server) Requests(ops ...Op) (n int) {
	s.traffic.locked(func(t *traffic) {
		for op, count := range t.counts {
			if len(ops) == 0 || slices.Contains(ops, op) {
				n += count
			}
		}
	})
	return n
}

// PeakConcurrency returns the most requests that were ever in progress at once.
func (s *Server) PeakConcurrency() (n int) {
	s.traffic.locked(func(t *traffic) { n = t.peak })
	return n
}

func (t *traffic) locked(do func(*traffic)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	do(t)
}

// begin counts a request and returns its fate.
func (t *traffic) begin(op Op, id string) (*Fault, time.Duration) {
	t.mu.Lock()
	t.counts[op]++
	t.active++
	t.peak = max(t.peak, t.active)
	fault, intercept, latency := t.takeFailure(op, id), t.intercept, t.latency
	t.mu.Unlock()
	if fault == nil && intercept != nil {
		fault = intercept(op, id)
	}
	return fault, latency
}

func (t *traffic) takeFailure(op Op, id string) *Fault {
	for i, f := range t.faults {
		switch {
		case cmp.Or(f.Op, op) != op || cmp.Or(f.ID, id) != id:
			continue
		case f.Skip > 0:
			f.Skip--
			continue
		case f.Times == 1:
			t.faults = slices.Delete(t.faults, i, i+1)
		case f.Times > 1:
			f.Times--
		}
		return f
	}
	return nil
}

// action is an operation's effect. It runs under the Server's lock.
type action func(r *http.Request) reply

func pathID(r *http.Request) string { return strings.TrimSuffix(r.PathValue("id"), ".json") }

func (s *Server) serve(op Op, act action) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		fault, latency := s.traffic.begin(op, pathID(r))
		var answer reply
		if fault == nil || fault.After {
			answer = s.perform(op, act, r)
		}
		select {
		case <-time.After(latency):
		case <-r.Context().Done():
		}
		// Before the answer, or the client's next request could overlap this one.
		s.traffic.locked(func(t *traffic) { t.active-- })
		if fault != nil {
			fault.write(w)
			return
		}
		answer.write(w)
	}
}

func (s *Server) perform(op Op, act action, r *http.Request) reply {
	if err := r.ParseForm(); err != nil {
		return reject(20001, "Malformed parameters")
	}
	defer s.lock()()
	switch caller := s.caller(r); {
	case caller == "":
		return refuse(http.StatusUnauthorized, 20003, "Wrong credentials")
	case caller == TestAccountSID && op != SendMessage && op != BuyNumber && op != CreateCall:
		return refuse(http.StatusForbidden, 20008, "Not available with test credentials")
	case r.PathValue("account") == "":
		r.SetPathValue("account", caller)
	}
	return act(r)
}

func (f *Fault) write(w http.ResponseWriter) {
	status := cmp.Or(f.Status, http.StatusInternalServerError)
	switch {
	case f.Disconnect:
		panic(http.ErrAbortHandler) // net/http's way to drop a connection quietly
	case f.Body != "":
		w.WriteHeader(status)
		_, _ = w.Write([]byte(f.Body)) // fails only if the client has gone
	default:
		refuse(status, cmp.Or(f.Code, 20000+status), "Failed as arranged").write(w)
	}
}
