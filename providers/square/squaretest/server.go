// Package squaretest is a local stand-in for the part of Square that package square
// uses. Like stripetest, it keeps state, follows a clock of your choice, plays the
// customer, the bank and the seller's staff, and queues what happens as signed events.
//
// As at Square, links never expire, lists lag, and a key replays its first answer.
// The seller takes US dollars.
package squaretest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/standin"
	"github.com/tariffa-go/tariffa/providers/square"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

// The only settings that a Server accepts and signs with.
const (
	AccessToken  = "standin-token"
	LocationID   = "STANDIN"
	SignatureKey = "standin-key"
)

// WebhookURL is the default notification URL.
const WebhookURL = "https://example.com/webhooks/square"

// Config sets up a Server. The zero value works.
type Config struct {
	// Now defaults to time.Now. It must be safe for concurrent use, and must not call the Server.
	Now func() time.Time
	// ListLag is how far the lists of payments and disputes are behind. The default
	// is ten seconds, and a negative one is none.
	ListLag time.Duration
	// WebhookURL is the notification URL that events are signed for and posted under.
	// It defaults to the constant of that name.
	WebhookURL string
	// OnRequest, if set, sees each API request before it is served.
	OnRequest func(method, path string)
}

// Server is a running stand-in. It is safe for concurrent use.
type Server struct {
	// URL is where the API and the hosted pages are served, on loopback.
	URL string

	config Config
	host   *standin.Host[Event]
	client *square.Client

	mu                         sync.Mutex
	lastID                     int
	customers                  standin.Table[wire.Customer]
	orders                     standin.Table[order]
	refunds                    standin.Table[wire.Refund]
	cards                      standin.Table[wire.Card]
	payments                   standin.Table[payment]
	disputes                   standin.Table[dispute]
	subscriptions              standin.Table[wire.Subscription]
	declines                   map[string]string
	replies                    map[string]storedReply
	faults                     standin.Faults[FaultKind]
	delayCharges, delayRefunds bool
}

// Start serves a new, empty stand-in until Close.
func Start(config Config) (*Server, error) {
	if config.Now == nil {
		config.Now = time.Now
	}
	config.ListLag, config.WebhookURL = cmp.Or(config.ListLag, 10*time.Second), cmp.Or(config.WebhookURL, WebhookURL)
	s := &Server{config: config, declines: map[string]string{}, replies: map[string]storedReply{}}
	defer s.lock()() // No request is served before the server is whole.
	host, err := standin.Start("", s.routes(), s.Deliver, func() {})
	if err != nil {
		return nil, fmt.Errorf("squaretest: %w", err)
	}
	s.host, s.URL = host, host.URL
	if s.client, err = square.New(s.ClientConfig()); err != nil {
		host.Close()
		return nil, err
	}
	return s, nil
}

// Close stops the server and its deliveries.
func (s *Server) Close() { s.host.Close() }

// Client returns an adapter that talks to this server.
func (s *Server) Client() *square.Client { return s.client }

// ClientConfig returns the configuration of Client, to build a variation.
func (s *Server) ClientConfig() square.Config {
	return square.Config{AccessToken: AccessToken, LocationID: LocationID, Currency: "USD", BaseURL: s.URL, Transport: s.host.Pool, Now: s.config.Now}
}

// Webhook returns Client's real webhook handler, set to this server's key.
func (s *Server) Webhook(receiver providers.PaymentReceiver) (http.Handler, error) {
	return s.client.Webhook(receiver, square.WebhookConfig{URL: s.config.WebhookURL, SignatureKeys: []string{SignatureKey}})
}

func (s *Server) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

func (s *Server) now() time.Time { return s.config.Now().UTC().Truncate(time.Millisecond) }

func (s *Server) newID(kind string) string {
	s.lastID++
	return fmt.Sprintf("%s%08d", kind, s.lastID)
}

// Event is one webhook, with its object as it was at the time.
type Event struct {
	ID, Type string
	Body     []byte
}

func (s *Server) emit(kind string, object wire.Answer) {
	event := wire.Event{ID: s.newID("EVENT"), Type: kind, CreatedAt: s.now()}
	event.Data.Object, _ = json.Marshal(object) // Neither holds anything that cannot be encoded.
	body, _ := json.Marshal(event)
	s.host.Emit(Event{ID: event.ID, Type: kind, Body: body})
}

// TakeEvents empties the queue and returns its events, oldest first.
func (s *Server) TakeEvents() []Event { return s.host.Take() }

// Deliver signs an event and posts it to the handler. Any answer but 2xx is an error.
func (s *Server) Deliver(handler http.Handler, event Event) error {
	if err := s.host.Post(handler, s.config.WebhookURL, event.Body, wire.SignatureHeader, wire.Sign(SignatureKey, s.config.WebhookURL, event.Body)); err != nil {
		return fmt.Errorf("squaretest: %s %s %w", event.Type, event.ID, err)
	}
	return nil
}

// DeliverAll delivers the queue in order. Events that are refused go back into it.
func (s *Server) DeliverAll(handler http.Handler) error { return s.host.DeliverAll(handler) }

// AutoDeliver sends events to the handler in the background as they arise, and
// refused ones again every second. Nil turns it off.
func (s *Server) AutoDeliver(handler http.Handler) { s.host.AutoDeliver(handler) }

// AddSubscription has the API list a webhook subscription that signs with
// SignatureKey. Nothing is ever sent to its address.
func (s *Server) AddSubscription(address string, events ...string) {
	defer s.lock()()
	id := s.newID("wbhk_")
	s.subscriptions.Put(id, wire.Subscription{ID: id, Enabled: true, URL: address, EventTypes: events})
}

func (s *Server) listSubscriptions(c call) (answer wire.Answer) {
	answer.Subscriptions, answer.Cursor = paged(c, s.subscriptions.Where(nil))
	return answer
}

func readSubscription(_ call, found *wire.Subscription) wire.Answer {
	answer := wire.Answer{Subscription: *found}
	answer.Subscription.SignatureKey = SignatureKey
	return answer
}
