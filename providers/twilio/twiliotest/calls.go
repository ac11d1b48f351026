package twiliotest

import (
	"net/http"
	"strconv"
	"time"

	api "github.com/twilio/twilio-go/rest/api/v2010"
)

// Call is one leg of a call as Twilio keeps it.
type Call struct {
	SID, ParentSID string
	From, To       string
	Direction      string
	Status         string
	Seconds        int
	Price          string // as Twilio writes it, such as "-0.28350"; empty until rated
	StartedAt      time.Time
	EndedAt        time.Time // zero until the leg is over
	// AccountSID is the subaccount that has the leg, or empty for the main account.
	AccountSID string
}

// Calls returns every leg, oldest first.
func (s *Server) Calls() []Call {
	defer s.lock()()
	return s.calls.Where(nil)
}

// ring starts a leg.
func (s *Server) ring(leg Call) *Call {
	leg.SID, leg.Status, leg.StartedAt = s.newSID("CA"), "ringing", s.now()
	return s.calls.Put(leg.SID, leg)
}

func (c *Call) finish(status string, seconds int) {
	c.Status, c.Seconds, c.EndedAt = status, seconds, c.StartedAt.Add(time.Duration(seconds)*time.Second)
}

// callback has the fields of every webhook about a leg, and then the given ones.
func (s *Server) callback(c *Call, address string, fields ...string) Callback {
	callback := s.newCallback(c.AccountSID, address, append([]string{
		"CallSid", c.SID, "CallStatus", c.Status, "Direction", c.Direction,
		"From", c.From, "Caller", c.From, "To", c.To, "Called", c.To,
	}, fields...)...)
	if c.ParentSID != "" {
		callback.Form.Set("ParentCallSid", c.ParentSID)
	}
	return callback
}

func (s *Server) statusCallback(c *Call, address string) Callback {
	return s.callback(c, address, "CallDuration", strconv.Itoa(c.Seconds), "Duration", strconv.Itoa((c.Seconds+59)/60),
		"SequenceNumber", "0", "Timestamp", *rfc2822(c.EndedAt))
}

func (c Call) heldBy(r *http.Request) bool { return c.AccountSID == subaccount(r) }

func (s *Server) listCalls(r *http.Request) reply {
	page, next := newestFirst(s, r, s.calls.Rows, Call.resource, func(c *Call) bool { return c.heldBy(r) && matches(r, "ParentCallSid", c.ParentSID) })
	return reply{http.StatusOK, api.ListCallResponse{Calls: page, NextPageUri: next}}
}

func (c Call) resource() api.ApiV2010Call {
	resource := api.ApiV2010Call{
		Sid: &c.SID, ParentCallSid: nullable(c.ParentSID), From: &c.From, To: &c.To,
		Direction: &c.Direction, Status: &c.Status, Price: nullable(c.Price), PriceUnit: new("USD"),
		StartTime: rfc2822(c.StartedAt), EndTime: rfc2822(c.EndedAt),
	}
	if !c.EndedAt.IsZero() {
		resource.Duration = new(strconv.Itoa(c.Seconds))
	}
	return resource
}
