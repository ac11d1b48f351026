package twiliotest

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	api "github.com/twilio/twilio-go/rest/api/v2010"
)

// Number is a phone number that the account has or had.
//
// A number that was never bought or added can send and receive all the same,
// as if it were directed to Config.WebhookURL.
type Number struct {
	SID              string // a new one by default
	Number           string
	FriendlyName     string
	SMSURL, VoiceURL string
	StatusCallback   string
	// VoiceApplicationSID, if set, takes the number's calls in place of VoiceURL.
	VoiceApplicationSID string
	Released            bool
	// AccountSID is the subaccount that has the number, or empty for the main account.
	AccountSID string
	// ServiceSID is the Messaging Service that holds the number, if any.
	ServiceSID string
	// Verified says that a toll-free number has passed its verification.
	Verified bool
}

// AddNumber gives the account a number, as if it had been bought in Twilio's
// console, and returns it with its SID.
func (s *Server) AddNumber(n Number) Number {
	defer s.lock()()
	if n.SID == "" {
		n.SID = s.newSID("PN")
	}
	return *s.numbers.Put(n.SID, n)
}

// Numbers returns every number that was bought or added, released ones
// included, oldest first.
func (s *Server) Numbers() []Number {
	defer s.lock()()
	return s.numbers.Where(nil)
}

// latest returns the last record of a phone number, or nil.
func (s *Server) latest(number string) *Number {
	for _, n := range slices.Backward(s.numbers.Rows) {
		if n.Number == number {
			return n
		}
	}
	return nil
}

func (s *Server) owns(number string) bool {
	n := s.latest(number)
	return n != nil && !n.Released
}

func (n Number) heldBy(r *http.Request) bool {
	return !n.Released && ownOrNone(n.AccountSID) == subaccount(r)
}

// routing says where a number's webhooks go.
func (s *Server) routing(number string) Number {
	switch n := s.latest(number); {
	case n == nil:
		return Number{SMSURL: s.webhook("inbound-message"), VoiceURL: s.webhook("inbound-call"), StatusCallback: s.webhook("call-status")}
	case n.Released:
		return Number{Released: true}
	case n.VoiceApplicationSID != "":
		return Number{SMSURL: n.SMSURL, AccountSID: n.AccountSID, Verified: n.Verified}
	default:
		return *n
	}
}

type area struct{ country, code, region, locality string }

// areas each sell the hundred numbers set aside for fiction, 555-0100 to 555-0199.
var areas = []area{
	{"US", "202", "DC", "Washington"}, {"US", "212", "NY", "New York"}, {"US", "312", "IL", "Chicago"},
	{"US", "415", "CA", "San Francisco"}, {"US", "512", "TX", "Austin"}, {"US", "907", "AK", "Anchorage"},
	{"CA", "416", "ON", "Toronto"}, {"CA", "604", "BC", "Vancouver"},
}

type offer struct {
	Number   string  `json:"phone_number"`
	Country  string  `json:"iso_country"`
	Region   string  `json:"region"`
	Locality string  `json:"locality"`
	Latitude *string `json:"latitude"` // null, as it often is
	// Twilio writes these in upper case here, and in lower case elsewhere.
	Capabilities struct {
		SMS   bool `json:"SMS"`
		Voice bool `json:"voice"`
	} `json:"capabilities"`
}

func (s *Server) searchNumbers(r *http.Request) reply {
	if !slices.ContainsFunc(areas, func(a area) bool { return a.country == pathID(r) }) {
		return notFound()
	}
	offers := []offer{}
	for _, a := range areas {
		if a.country != pathID(r) || !matches(r, "AreaCode", a.code) {
			continue
		}
		for line := range 100 {
			o := offer{Number: fmt.Sprintf("+1%s55501%02d", a.code, line), Country: a.country, Region: a.region, Locality: a.locality}
			o.Capabilities.SMS, o.Capabilities.Voice = true, true
			if strings.Contains(o.Number, r.Form.Get("Contains")) && !s.owns(o.Number) {
				offers = append(offers, o)
			}
		}
	}
	return reply{http.StatusOK, map[string][]offer{"available_phone_numbers": offers[:min(len(offers), s.pageSize(r))]}}
}

var magicPurchases = map[string]int{"+15005550000": 21422, "+15005550001": 21421}

// buyNumber sells any number that is not magic or taken, listed or not.
func (s *Server) buyNumber(r *http.Request) reply {
	number := r.Form.Get("PhoneNumber")
	switch {
	case magicPurchases[number] != 0 || number == "":
		return reject(cmp.Or(magicPurchases[number], 21421), "Cannot buy "+number)
	case s.owns(number):
		return reject(21422, "Cannot buy "+number)
	case len(r.Form.Get("FriendlyName")) > 64:
		return reject(20001, "FriendlyName is too long")
	}
	n := Number{SID: s.newSID("PN"), Number: number, AccountSID: subaccount(r)}
	n.configure(r)
	return reply{http.StatusCreated, s.numbers.Put(n.SID, n).resource()}
}

func (n *Number) configure(r *http.Request) {
	for name, field := range map[string]*string{
		"FriendlyName": &n.FriendlyName, "SmsUrl": &n.SMSURL, "VoiceUrl": &n.VoiceURL,
		"StatusCallback": &n.StatusCallback, "VoiceApplicationSid": &n.VoiceApplicationSID,
	} {
		if r.Form.Has(name) {
			*field = r.Form.Get(name)
		}
	}
}

func (s *Server) listNumbers(r *http.Request) reply {
	page, next := newestFirst(s, r, s.numbers.Rows, Number.resource, func(n *Number) bool {
		return n.heldBy(r) && matches(r, "FriendlyName", n.FriendlyName) && strings.Contains(n.Number, r.Form.Get("PhoneNumber"))
	})
	return reply{http.StatusOK, api.ListIncomingPhoneNumberResponse{IncomingPhoneNumbers: page, NextPageUri: next}}
}

func updateNumber(r *http.Request, n *Number) reply {
	n.configure(r)
	return reply{http.StatusOK, n.resource()}
}

func releaseNumber(_ *http.Request, n *Number) reply {
	n.Released = true
	return reply{status: http.StatusNoContent}
}

func (n Number) resource() api.ApiV2010IncomingPhoneNumber {
	return api.ApiV2010IncomingPhoneNumber{
		Sid: &n.SID, PhoneNumber: &n.Number, FriendlyName: &n.FriendlyName,
		Capabilities: &api.ApiV2010AccountIncomingPhoneNumberCapabilities{Sms: true, Voice: true},
	}
}
