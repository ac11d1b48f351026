package stripetest

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/stripe/stripe-go/v76/webhook"
)

// APIVersion decides the shape of events. API answers keep the SDK's shape.
type APIVersion string

// The shapes of events. A server starts with OldAPI.
const (
	OldAPI APIVersion = "2023-10-16"
	NewAPI APIVersion = "2025-09-30.clover"
)

// Event is one webhook, with its object as it was at the time.
type Event struct {
	ID         string     `json:"id"`
	Type       string     `json:"type"`
	APIVersion APIVersion `json:"api_version"`
	Created    int64      `json:"created"`
	Data       struct {
		Object json.RawMessage `json:"object"`
	} `json:"data"`
}

// SetAPIVersion sets the shape of the events from now on.
func (s *Server) SetAPIVersion(version APIVersion) {
	defer s.lock()()
	s.version = version
}

func (s *Server) emit(kind string, subject object) {
	event := Event{ID: s.newID("evt"), Type: kind, APIVersion: s.version, Created: s.now()}
	event.Data.Object = encode(subject)
	s.host.Emit(event)
}

// TakeEvents empties the queue and returns its events, oldest first. One that
// is never passed to Deliver is lost, as a webhook can be.
func (s *Server) TakeEvents() []Event { return s.host.Take() }

// Duplicate returns the event under a new ID, as Stripe sometimes sends it.
func (s *Server) Duplicate(event Event) Event {
	defer s.lock()()
	event.ID = s.newID("evt")
	return event
}

// Deliver signs an event at the present time and posts it to the handler, at
// the path /webhooks/stripe. Any answer but 2xx is an error.
func (s *Server) Deliver(handler http.Handler, event Event) error {
	body, err := json.Marshal(event)
	if err != nil {
		return fmt.Errorf("stripetest: %w", err)
	}
	signed := webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Payload: body, Secret: WebhookSecret, Timestamp: s.config.Now()})
	if err := s.host.Post(handler, "/webhooks/stripe", body, "Stripe-Signature", signed.Header); err != nil {
		return fmt.Errorf("stripetest: %s %s %w", event.Type, event.ID, err)
	}
	return nil
}

// DeliverAll delivers the queue in order, and the events that doing so gives
// rise to. Those that are refused go back into the queue.
func (s *Server) DeliverAll(handler http.Handler) error { return s.host.DeliverAll(handler) }

// AutoDeliver sends events to the handler in the background as they arise, and
// refused ones again every second. Nil turns it off.
func (s *Server) AutoDeliver(handler http.Handler) { s.host.AutoDeliver(handler) }

// Endpoint is a webhook endpoint as it is entered in the dashboard.
type Endpoint struct {
	URL string
	// Events may be "*", for all of them.
	Events []string
	// Version is empty for an endpoint that follows the account's.
	Version  APIVersion
	Disabled bool
}

type webhookEndpoint struct {
	header
	URL           string     `json:"url"`
	EnabledEvents []string   `json:"enabled_events"`
	APIVersion    APIVersion `json:"api_version,omitempty"`
	Status        string     `json:"status"`
}

// AddEndpoint has the API list an endpoint. Nothing is ever sent to its address.
func (s *Server) AddEndpoint(endpoint Endpoint) {
	defer s.lock()()
	added := &webhookEndpoint{URL: endpoint.URL, EnabledEvents: endpoint.Events, APIVersion: endpoint.Version, Status: "enabled"}
	if endpoint.Disabled {
		added.Status = "disabled"
	}
	s.endpoints = append(s.endpoints, add(s, "we", "webhook_endpoint", nil, added))
}

func (s *Server) listEndpoints(c call) (json.RawMessage, error) {
	return respondPage(s, c, s.endpoints)
}
