package twiliotest

import (
	"cmp"
	"net/http"

	"github.com/tariffa-go/tariffa/internal/phone"
)

// Service is a Messaging Service.
type Service struct {
	SID        string // a new one by default
	AccountSID string // the main account by default
	// Registered says that it has an approved A2P 10DLC campaign.
	Registered bool
	// TakesInbound keeps its numbers' inbound messages from their own webhooks.
	TakesInbound bool
}

// AddService stores a Messaging Service, replacing one with the same SID, and
// returns it with its defaults filled in.
func (s *Server) AddService(service Service) Service {
	defer s.lock()()
	if service.SID == "" {
		service.SID = s.newSID("MG")
	}
	service.AccountSID = cmp.Or(service.AccountSID, AccountSID)
	return *s.services.Put(service.SID, service)
}

func (s Service) heldBy(r *http.Request) bool { return s.AccountSID == r.PathValue("account") }

type serviceResource struct {
	SID        string `json:"sid"`
	Registered bool   `json:"us_app_to_person_registered"`
	Defers     bool   `json:"use_inbound_webhook_on_number"`
}

func (s Service) resource() serviceResource {
	return serviceResource{s.SID, s.Registered, !s.TakesInbound}
}

func (s *Server) enrollNumber(r *http.Request, service *Service) reply {
	n := s.numbers.ByID[r.Form.Get("PhoneNumberSid")]
	switch {
	case n == nil || !n.heldBy(r):
		return notFound()
	case n.ServiceSID == service.SID:
		return refuse(http.StatusConflict, 21710, "The number is in this Messaging Service already")
	case n.ServiceSID != "":
		return refuse(http.StatusConflict, 21712, "The number is in another Messaging Service")
	}
	n.ServiceSID = service.SID
	return reply{http.StatusCreated, n.resource()}
}

// serviceOf returns the zero Service for a number that is in none.
func (s *Server) serviceOf(number string) Service {
	if n := s.latest(number); n != nil && s.services.ByID[n.ServiceSID] != nil {
		return *s.services.ByID[n.ServiceSID]
	}
	return Service{}
}

// registrationError returns the code with which US networks refuse a message, or zero.
func (s *Server) registrationError(m *Message) int {
	from, _ := phone.Sender(m.From)
	to, _ := phone.Recipient(m.To)
	switch tollFree := phone.KindOf(from) == phone.TollFree; {
	case !s.config.RequireRegistration || phone.Country(from) != "US" || phone.Country(to) != "US":
	case tollFree && !s.routing(m.From).Verified:
		return 30032
	case !tollFree && !s.serviceOf(m.From).Registered:
		return 30034
	}
	return 0
}
