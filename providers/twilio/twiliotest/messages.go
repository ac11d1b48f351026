package twiliotest

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"
	"time"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/rating"
)

// Message is a message as Twilio keeps it. The defaults are those of AddMessage.
type Message struct {
	SID        string // a new one by default
	AccountSID string // the main account by default; any other is a subaccount
	From, To   string
	Body       string
	Direction  string    // "outbound-api" by default
	Status     string    // "delivered" by default
	Segments   int       // counted from Body by default
	ErrorCode  int       // zero for none
	Price      string    // as Twilio writes it, such as "-0.00830"; empty until rated
	PriceUnit  string    // "USD" by default
	CreatedAt  time.Time // SentAt by default
	SentAt     time.Time // now by default; zero while a message is queued
	// StatusCallback is where the message's callbacks go.
	StatusCallback string
	// Media counts the pictures and other files of an MMS.
	Media int
}

// AddMessage stores a message without any callback, replacing one with the
// same SID, and returns it with its defaults filled in.
func (s *Server) AddMessage(m Message) Message {
	defer s.lock()()
	return *s.addMessage(m)
}

func (s *Server) addMessage(m Message) *Message {
	if m.SID == "" {
		m.SID = s.newSID("SM")
	}
	m.AccountSID = cmp.Or(m.AccountSID, AccountSID)
	m.Direction = cmp.Or(m.Direction, "outbound-api")
	m.Status = cmp.Or(m.Status, "delivered")
	m.Segments = cmp.Or(m.Segments, rating.CountSegments(m.Body).Count, 1)
	m.PriceUnit = cmp.Or(m.PriceUnit, "USD")
	m.SentAt = cmp.Or(m.SentAt, s.now()).Truncate(time.Second)
	m.CreatedAt = cmp.Or(m.CreatedAt, m.SentAt).Truncate(time.Second)
	return s.messages.Put(m.SID, m)
}

// Sent returns the outbound messages, oldest first.
func (s *Server) Sent() []Message {
	defer s.lock()()
	return s.messages.Where(func(m *Message) bool { return m.Direction != "inbound" })
}

// SetPrice rates a message or a call's leg, with a price as Twilio writes it,
// such as "-0.00830". It reports whether the SID is known.
func (s *Server) SetPrice(sid, price string) bool {
	defer s.lock()()
	if m, ok := s.messages.ByID[sid]; ok {
		m.Price = price
		return true
	}
	if c, ok := s.calls.ByID[sid]; ok {
		c.Price = price
		return true
	}
	return false
}

// SetStatus moves a message to one of Twilio's statuses, such as "sent",
// "delivered", "undelivered" or "failed", and returns the callback. errorCode
// is zero for none.
func (s *Server) SetStatus(sid, status string, errorCode int) (Callback, error) {
	defer s.lock()()
	m, ok := s.messages.ByID[sid]
	if !ok {
		return Callback{}, fmt.Errorf("twiliotest: no message %s", sid)
	}
	return s.move(m, status, errorCode), nil
}

// DeliverQueued delivers every queued message and rates it at price, which may
// be empty. It returns the "sent" and "delivered" callbacks of each. One that
// fails under Config.RequireRegistration is "undelivered", and rated all the same.
func (s *Server) DeliverQueued(price string) []Callback {
	defer s.lock()()
	var callbacks []Callback
	for _, m := range s.messages.Rows {
		if m.Status != "queued" {
			continue
		}
		m.Price = price
		if code := s.registrationError(m); code != 0 {
			callbacks = append(callbacks, s.move(m, "undelivered", code))
			continue
		}
		callbacks = append(callbacks, s.move(m, "sent", 0), s.move(m, "delivered", 0))
	}
	return callbacks
}

func (s *Server) move(m *Message, status string, errorCode int) Callback {
	m.Status, m.ErrorCode, m.SentAt = status, errorCode, cmp.Or(m.SentAt, s.now())
	callback := s.newCallback(m.AccountSID, m.StatusCallback, "MessageSid", m.SID, "MessageStatus", status, "From", m.From, "To", m.To)
	if errorCode != 0 {
		callback.Form.Set("ErrorCode", strconv.Itoa(errorCode))
	}
	return callback
}

// Receive stores an inbound message, with the defaults of AddMessage, and
// returns it with its webhook. One with the ErrorCode 30038 (a passcode) or 30039
// (a loop between machines) stays in the log as "failed", and has no webhook.
func (s *Server) Receive(m Message) (Message, Callback) {
	defer s.lock()()
	m.Direction, m.Status, m.AccountSID = "inbound", "received", cmp.Or(m.AccountSID, s.routing(m.To).AccountSID)
	if m.ErrorCode == 30038 || m.ErrorCode == 30039 {
		m.Status = "failed"
	}
	m = *s.addMessage(m)
	if m.Status == "failed" || s.serviceOf(m.To).TakesInbound {
		return m, Callback{}
	}
	callback := s.newCallback(m.AccountSID, s.routing(m.To).SMSURL, "MessageSid", m.SID, "SmsStatus", m.Status,
		"From", m.From, "To", m.To, "Body", m.Body, "NumSegments", strconv.Itoa(m.Segments), "NumMedia", strconv.Itoa(m.Media))
	for i := range m.Media {
		callback.Form.Set(fmt.Sprint("MediaUrl", i), fmt.Sprintf("%s/Media/%s/%d", s.URL, m.SID, i))
		callback.Form.Set(fmt.Sprint("MediaContentType", i), "image/jpeg")
	}
	return m, callback
}

// Twilio's magic numbers, and the errors that they give.
var (
	magicSenders    = map[string]int{"+15005550001": 21212, "+15005550007": 21606, "+15005550008": 21611}
	magicRecipients = map[string]int{
		"+15005550001": 21211, "+15005550002": 21612, "+15005550003": 21408, "+15005550004": 21610, "+15005550009": 21614,
	}
)

func (s *Server) sendMessage(r *http.Request) reply {
	from, to, body := r.Form.Get("From"), r.Form.Get("To"), r.Form.Get("Body")
	switch {
	case magicSenders[from] != 0:
		return reject(magicSenders[from], "Cannot send from "+from)
	case from == "" || s.routing(from).Released:
		return reject(21606, "Cannot send from "+from)
	case s.owns(from) && !s.latest(from).heldBy(r):
		return reject(21660, "Another account has "+from)
	case magicRecipients[to] != 0 || to == "":
		return reject(cmp.Or(magicRecipients[to], 21604), "Cannot send to "+to)
	case body == "":
		return reject(21602, "The body is missing")
	}
	m := s.addMessage(Message{
		AccountSID: r.PathValue("account"), From: from, To: to, Body: body, Status: "queued",
		StatusCallback: r.Form.Get("StatusCallback"),
	})
	m.SentAt = time.Time{}
	return reply{http.StatusCreated, m.resource()}
}

func (s *Server) listMessages(r *http.Request) reply {
	after, afterErr := timeFilter(r, "DateSent>")
	before, beforeErr := timeFilter(r, "DateSent<")
	if cmp.Or(afterErr, beforeErr) != nil {
		return reject(20001, "Malformed date")
	}
	dated := !after.IsZero() || !before.IsZero()
	page, next := newestFirst(s, r, s.messages.Rows, Message.resource, func(m *Message) bool {
		if dated && (m.SentAt.IsZero() || m.SentAt.Before(after) || m.SentAt.After(cmp.Or(before, m.SentAt))) {
			return false
		}
		return m.heldBy(r) && matches(r, "From", m.From) && matches(r, "To", m.To)
	})
	return reply{http.StatusOK, api.ListMessageResponse{Messages: page, NextPageUri: next}}
}

func timeFilter(r *http.Request, name string) (time.Time, error) {
	if !r.Form.Has(name) {
		return time.Time{}, nil
	}
	return time.Parse(time.RFC3339, r.Form.Get(name))
}

func (m Message) heldBy(r *http.Request) bool { return m.AccountSID == r.PathValue("account") }

func (m Message) resource() api.ApiV2010Message {
	return api.ApiV2010Message{
		Sid: &m.SID, AccountSid: &m.AccountSID, From: &m.From, To: &m.To, Body: &m.Body,
		Direction: &m.Direction, Status: &m.Status, ErrorCode: nullable(m.ErrorCode),
		NumSegments: new(strconv.Itoa(m.Segments)), NumMedia: new(strconv.Itoa(m.Media)),
		Price: nullable(m.Price), PriceUnit: &m.PriceUnit,
		DateCreated: rfc2822(m.CreatedAt), DateSent: rfc2822(m.SentAt),
	}
}
