// Package twiliotest is a stateful stand-in for Twilio that listens on
// loopback, so that the real twilio-go can talk to it. It needs no *testing.T:
// examples, demonstrations and simulations use it too.
//
// Nothing happens by itself. Messages move, calls end and prices appear when
// the caller says so, and each step returns its signed callbacks for the caller
// to deliver, repeat, reorder or drop.
package twiliotest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/tariffa-go/tariffa/providers/internal/standin"
	"github.com/tariffa-go/tariffa/providers/twilio"
)

// The credentials that the stand-in accepts.
const (
	AccountSID = "AC00000000000000000000000000000001"
	AuthToken  = "twiliotest0000000000000000000001"

	APIKeySID      = "SK00000000000000000000000000000001"
	APIKeySecret   = "twiliotest0000000000000000000002"
	ApplicationSID = "AP00000000000000000000000000000001"

	// Twilio's test credentials can send, buy and call, and read nothing.
	TestAccountSID = "AC00000000000000000000000000000002"
	TestAuthToken  = "twiliotest0000000000000000000003"
)

// Config sets up a Server. The zero value works.
type Config struct {
	// Now is the clock. The default is time.Now.
	Now func() time.Time
	// WebhookURL is the public address that ClientConfig gives the adapter.
	// It is signed but never dialled. The default is
	// "https://tariffa.test/webhooks/twilio".
	WebhookURL string
	// MaxPageSize makes pages shorter than Twilio's 1,000 records, so that a
	// few records are enough to try paging.
	MaxPageSize int
	// RequireRegistration has DeliverQueued fail messages to the US from a US
	// number that is not registered, as Twilio does.
	RequireRegistration bool
}

// Server is the stand-in. It is safe for concurrent use.
type Server struct {
	// URL is the address to use as twilio.Config.BaseURL.
	URL string

	config   Config
	listener *httptest.Server
	traffic  traffic

	mu            sync.Mutex
	serial        int
	messages      standin.Table[Message]
	calls         standin.Table[Call]
	sessions      map[string]*session // by parent leg
	numbers       standin.Table[Number]
	subaccounts   map[string]twilio.Subaccount // by SID
	services      standin.Table[Service]
	verifications map[string]verification // by call
	callerIDs     standin.Table[callerID]
	countries     map[string]Country
}

// Start starts a stand-in. Call Close when done.
func Start(config Config) *Server {
	config.WebhookURL = cmp.Or(config.WebhookURL, "https://tariffa.test/webhooks/twilio")
	if config.Now == nil {
		config.Now = time.Now
	}
	if config.MaxPageSize <= 0 {
		config.MaxPageSize = maxPageSize
	}
	s := &Server{
		config: config, sessions: map[string]*session{}, subaccounts: map[string]twilio.Subaccount{},
		verifications: map[string]verification{}, countries: map[string]Country{}, traffic: traffic{counts: map[Op]int{}},
	}
	s.listener = httptest.NewServer(s.routes())
	s.URL = s.listener.URL
	if transport, ok := s.listener.Client().Transport.(*http.Transport); ok {
		transport.MaxIdleConnsPerHost = 256 // or many callers would use up the local ports
	}
	return s
}

// Close stops the stand-in.
func (s *Server) Close() { s.listener.Close() }

// ClientConfig returns settings for twilio.New that use the stand-in, share
// its clock and hardly wait between retries.
func (s *Server) ClientConfig() twilio.Config {
	return twilio.Config{
		AccountSID: AccountSID,
		AuthToken:  AuthToken,
		WebhookURL: s.config.WebhookURL,
		Dialer:     twilio.DialerConfig{APIKeySID: APIKeySID, APIKeySecret: APIKeySecret, ApplicationSID: ApplicationSID},
		BaseURL:    s.URL,
		Transport:  s.listener.Client().Transport,
		RetryWait:  time.Microsecond,
		Now:        s.config.Now,
	}
}

const accountPath = "/2010-04-01/Accounts/{account}"

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	route := func(pattern string, op Op, act action) { mux.Handle(pattern, s.serve(op, act)) }
	route("GET "+accountPath+"/Messages/{id}", FetchMessage, on(&s.messages, show(Message.resource)))
	route("GET "+accountPath+"/Messages.json", ListMessages, s.listMessages)
	route("POST "+accountPath+"/Messages.json", SendMessage, s.sendMessage)
	route("GET "+accountPath+"/Calls/{id}", FetchCall, on(&s.calls, show(Call.resource)))
	route("GET "+accountPath+"/Calls.json", ListCalls, s.listCalls)
	route("POST "+accountPath+"/Calls.json", CreateCall, s.createCall)
	route("GET "+accountPath+"/AvailablePhoneNumbers/{id}/Local.json", SearchNumbers, s.searchNumbers)
	route("GET "+accountPath+"/IncomingPhoneNumbers.json", ListNumbers, s.listNumbers)
	route("POST "+accountPath+"/IncomingPhoneNumbers.json", BuyNumber, s.buyNumber)
	route("GET "+accountPath+"/IncomingPhoneNumbers/{id}", FetchNumber, on(&s.numbers, show(Number.resource)))
	route("POST "+accountPath+"/IncomingPhoneNumbers/{id}", UpdateNumber, on(&s.numbers, updateNumber))
	route("DELETE "+accountPath+"/IncomingPhoneNumbers/{id}", ReleaseNumber, on(&s.numbers, releaseNumber))
	route("POST "+accountPath+"/OutgoingCallerIds.json", VerifyCallerID, s.verifyCallerID)
	route("GET "+accountPath+"/OutgoingCallerIds.json", ListCallerIDs, s.listCallerIDs)
	route("DELETE "+accountPath+"/OutgoingCallerIds/{id}", RemoveCallerID, on(&s.callerIDs, removeCallerID))
	route("GET /v1/Services/{id}", FetchService, on(&s.services, show(Service.resource)))
	route("POST /v1/Services/{id}/PhoneNumbers", EnrollNumber, on(&s.services, s.enrollNumber))
	route("GET /v1/Messaging/Countries", ListCountries, s.listCountries)
	route("GET /v2/Voice/Countries", ListCountries, s.listCountries)
	route("GET /v1/Messaging/Countries/{id}", FetchPrices, s.fetchPrices(Country.addSMS))
	route("GET /v2/Voice/Countries/{id}", FetchPrices, s.fetchPrices(Country.addVoice))
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { notFound().write(w) })
	return mux
}

// now is the time as Twilio keeps it, in whole seconds.
func (s *Server) now() time.Time { return s.config.Now().UTC().Truncate(time.Second) }

// newSID counts, so that a seeded run repeats exactly.
func (s *Server) newSID(prefix string) string {
	s.serial++
	return fmt.Sprintf("%s7e57%028x", prefix, s.serial)
}

// reply is an answer of the API. A nil body sends none.
type reply struct {
	status int
	body   any
}

func (r reply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(r.status)
	if r.body != nil {
		_ = json.NewEncoder(w).Encode(r.body) // fails only if the client has gone
	}
}

func refuse(status, code int, message string) reply {
	return reply{status, struct {
		Status  int    `json:"status"`
		Code    int    `json:"code"`
		Message string `json:"message"`
	}{status, code, message}}
}

func reject(code int, message string) reply { return refuse(http.StatusBadRequest, code, message) }

func notFound() reply { return refuse(http.StatusNotFound, 20404, "No such resource") }

// nullable returns nil, which is null in JSON, for the zero value.
func nullable[T comparable](v T) *T {
	var zero T
	if v == zero {
		return nil
	}
	return &v
}

func rfc2822(t time.Time) *string {
	if t.IsZero() {
		return nil
	}
	return new(t.UTC().Format(time.RFC1123Z))
}

// AddSubaccount opens a subaccount for one of Tariffa's accounts. It has its own
// numbers, calls, caller IDs and dialer key, and its own auth token, with which its webhooks are signed.
func (s *Server) AddSubaccount(account string) twilio.Subaccount {
	defer s.lock()()
	sub := twilio.Subaccount{Account: account, SID: s.newSID("AC"), AuthToken: s.newSID("token")}
	sub.Dialer = twilio.DialerConfig{APIKeySID: s.newSID("SK"), APIKeySecret: s.newSID("secret"), ApplicationSID: s.newSID("AP")}
	s.subaccounts[sub.SID] = sub
	return sub
}

// caller returns the account whose credentials a request bears, or nothing if they
// are wrong or do not reach the account in its path. Only the main account's auth
// token reaches into another: an API key does not.
func (s *Server) caller(r *http.Request) (account string) {
	switch user, password, _ := r.BasicAuth(); {
	case user == AccountSID && password == AuthToken:
		return AccountSID
	case user == TestAccountSID && password == TestAuthToken:
		account = TestAccountSID
	case password != "" && password == s.subaccounts[user].AuthToken:
		account = user
	default:
		if holder, key := s.key(user); password == key.APIKeySecret {
			account = holder
		}
	}
	if path := r.PathValue("account"); path != "" && path != account {
		return ""
	}
	return account
}

// key returns the API key with a SID, if there is one, and the account that has it.
func (s *Server) key(sid string) (account string, key twilio.DialerConfig) {
	for _, sub := range s.subaccounts {
		if sub.Dialer.APIKeySID == sid {
			return sub.SID, sub.Dialer
		}
	}
	if sid != APIKeySID {
		return "", key
	}
	return AccountSID, s.ClientConfig().Dialer
}

// subaccount returns the one that a request is about, or nothing for the main account.
func subaccount(r *http.Request) string { return ownOrNone(r.PathValue("account")) }

func ownOrNone(sid string) string {
	if sid == AccountSID {
		return ""
	}
	return sid
}

// record is something that one account has.
type record interface {
	// heldBy reports whether the account that a request is about has it, and has not given it up.
	heldBy(r *http.Request) bool
}

// on makes an action of one on the record that the path names.
func on[T record](table *standin.Table[T], act func(*http.Request, *T) reply) action {
	return func(r *http.Request) reply {
		if found := table.ByID[pathID(r)]; found != nil && (*found).heldBy(r) {
			return act(r, found)
		}
		return notFound()
	}
}

func show[T, Resource any](render func(T) Resource) func(*http.Request, *T) reply {
	return func(_ *http.Request, found *T) reply { return reply{http.StatusOK, render(*found)} }
}

func (s *Server) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}
