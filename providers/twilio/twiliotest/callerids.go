package twiliotest

import (
	"encoding/xml"
	"fmt"
	"net/http"

	api "github.com/twilio/twilio-go/rest/api/v2010"
)

// verification is a call that waits for a code: Twilio's own validation call,
// or one whose TwiML gathers digits.
type verification struct {
	call           *Call
	code           string // for Twilio's own
	action         string // for a Gather
	statusCallback string
}

type callerID struct {
	sid, number string
	subaccount  string
	removed     bool
}

func (id callerID) heldBy(r *http.Request) bool { return !id.removed && id.subaccount == subaccount(r) }

// CallerIDs returns the numbers that Twilio has verified, oldest first.
func (s *Server) CallerIDs() []string {
	defer s.lock()()
	var numbers []string
	for _, id := range s.callerIDs.Where(func(id *callerID) bool { return !id.removed }) {
		numbers = append(numbers, id.number)
	}
	return numbers
}

// EnterCode answers a verification call, keys in digits and returns the
// callbacks. With no digits, nobody answers.
func (s *Server) EnterCode(callSID, digits string) ([]Callback, error) {
	defer s.lock()()
	v, ok := s.verifications[callSID]
	if !ok {
		return nil, fmt.Errorf("twiliotest: no verification call %s is in progress", callSID)
	}
	delete(s.verifications, callSID)
	if digits == "" {
		v.call.finish("no-answer", 0)
	} else {
		v.call.finish("completed", 15)
	}
	ended := s.statusCallback(v.call, v.statusCallback)
	switch {
	case v.action != "" && digits != "":
		return []Callback{s.callback(v.call, v.action, "Digits", digits), ended}, nil
	case v.action != "":
	case digits == v.code:
		ended.Form.Set("VerificationStatus", "success")
		ended.Form.Set("OutgoingCallerIdSid", s.addCallerID(v.call.AccountSID, v.call.To))
	default:
		ended.Form.Set("VerificationStatus", "failed")
	}
	return []Callback{ended}, nil
}

// verified returns an account's entry for a number, if it has one.
func (s *Server) verified(subaccount, number string) []callerID {
	return s.callerIDs.Where(func(id *callerID) bool { return id.subaccount == subaccount && id.number == number && !id.removed })
}

func (s *Server) addCallerID(subaccount, number string) (sid string) {
	if found := s.verified(subaccount, number); found != nil {
		return found[0].sid
	}
	sid = s.newSID("PN")
	return s.callerIDs.Put(sid, callerID{sid: sid, number: number, subaccount: subaccount}).sid
}

var magicCallees = map[string]int{"+15005550001": 21217, "+15005550002": 21214, "+15005550003": 21215, "+15005550004": 21216}

func (s *Server) verifyCallerID(r *http.Request) reply {
	number := r.Form.Get("PhoneNumber")
	switch {
	case magicCallees[number] != 0:
		return reject(magicCallees[number], "Cannot call "+number)
	case s.verified(subaccount(r), number) != nil:
		return reject(21450, number+" is verified already")
	}
	call := s.ring(Call{To: number, Direction: "outbound-api", AccountSID: subaccount(r)})
	code := fmt.Sprintf("%06d", s.serial*7919%1_000_000)
	s.verifications[call.SID] = verification{call: call, code: code, statusCallback: r.Form.Get("StatusCallback")}
	return reply{http.StatusOK, api.ApiV2010ValidationRequest{CallSid: new(call.SID), PhoneNumber: &number, ValidationCode: &code}}
}

// createCall makes the one kind of call that the adapter starts by itself.
func (s *Server) createCall(r *http.Request) reply {
	to := r.Form.Get("To")
	if code := magicCallees[to]; code != 0 {
		return reject(code, "Cannot call "+to)
	}
	var twiml script
	if xml.Unmarshal([]byte(r.Form.Get("Twiml")), &twiml) != nil || twiml.Gather.Action == "" {
		return reject(20001, "The stand-in starts only calls whose Twiml has a Gather")
	}
	call := s.ring(Call{From: r.Form.Get("From"), To: to, Direction: "outbound-api", AccountSID: subaccount(r)})
	s.verifications[call.SID] = verification{call: call, action: twiml.Gather.Action, statusCallback: r.Form.Get("StatusCallback")}
	return reply{http.StatusCreated, call.resource()}
}

func (s *Server) listCallerIDs(r *http.Request) reply {
	render := func(id callerID) api.ApiV2010OutgoingCallerId {
		return api.ApiV2010OutgoingCallerId{Sid: &id.sid, PhoneNumber: &id.number}
	}
	page, next := newestFirst(s, r, s.callerIDs.Rows, render, func(id *callerID) bool { return id.heldBy(r) && matches(r, "PhoneNumber", id.number) })
	return reply{http.StatusOK, api.ListOutgoingCallerIdResponse{OutgoingCallerIds: page, NextPageUri: next}}
}

func removeCallerID(_ *http.Request, id *callerID) reply {
	id.removed = true
	return reply{status: http.StatusNoContent}
}
