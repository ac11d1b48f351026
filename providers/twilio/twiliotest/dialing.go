package twiliotest

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// Answer is what a handler's TwiML made of a call.
type Answer struct {
	// SID names the parent leg.
	SID string
	// Webhook is the request that was answered, for delivering it again.
	Webhook Callback
	// Said is the text that was spoken, and Played the audio's address.
	Said, Played string
	// Rung are the numbers and "client:" identities of the child legs. With
	// none, the call was refused.
	Rung      []string
	CallerID  string
	TimeLimit time.Duration
}

// Ending is how a call turns out. The zero value is answered and hung up at once.
type Ending struct {
	// Status is "completed", the default, or "busy", "no-answer", "failed"
	// or "canceled".
	Status string
	// Talk is how long the parties would like to talk. The time limit cuts
	// it short, and it counts for nothing unless Status is "completed".
	Talk time.Duration
	// Leg is the index in Answer.Rung of the leg that ends so. Any other
	// leg is not answered.
	Leg int
	// Price is that leg's price, such as "-0.28350". Leave it empty and use
	// SetPrice for one that comes late.
	Price string
}

// Ended is a call that is over.
type Ended struct {
	Parent Call
	// Leg is the child leg that Ending chose. It is zero for a refused call.
	Leg Call
	// Callbacks are each child leg's status, the result of the Dial and the
	// parent's status, in that order. A refused call has only the last.
	Callbacks []Callback
}

// script is the TwiML that the stand-in understands.
type script struct {
	XMLName   xml.Name `xml:"Response"`
	Say, Play string
	Reject    *struct{}
	Gather    struct {
		Action string `xml:"action,attr"`
	}
	Dial struct {
		Action    string `xml:"action,attr"`
		CallerID  string `xml:"callerId,attr"`
		TimeLimit int    `xml:"timeLimit,attr"`
		Nouns     []struct {
			XMLName        xml.Name
			StatusCallback string `xml:"statusCallback,attr"`
			Target         string `xml:",chardata"`
		} `xml:",any"`
	}
}

const defaultTimeLimit = 4 * 60 * 60

// session is a call in progress.
type session struct {
	script         script
	parent         *Call
	legs           []*Call
	statusCallback string
}

// PlaceCall has a dialer that holds an access token call a number, and carries
// out the handler's answer. callerID may be empty. The call lasts until EndCall.
func (s *Server) PlaceCall(ctx context.Context, handler http.Handler, token, to, callerID string) (Answer, error) {
	dialer, application, err := s.dialer(token)
	if err != nil {
		return Answer{}, err
	}
	s.mu.Lock()
	parent := s.ring(dialer)
	webhook := s.callback(parent, s.webhook("outbound-call"), "ApplicationSid", application, "To", to)
	s.mu.Unlock()
	if callerID != "" {
		webhook.Form.Set("CallerId", callerID)
	}
	return s.answer(ctx, handler, webhook, &session{parent: parent, statusCallback: s.webhook("call-status")})
}

// dialer checks an access token as Twilio would: its key and its application must be its
// account's. It returns the first leg of the dialer's call, and that application.
func (s *Server) dialer(token string) (leg Call, application string, err error) {
	var claims struct {
		jwt.RegisteredClaims
		Grants struct {
			Identity string
			Voice    struct {
				Outgoing struct {
					Application string `json:"application_sid"`
				}
			}
		}
	}
	secret := func(*jwt.Token) (any, error) {
		defer s.lock()()
		account, key := s.key(claims.Issuer)
		if application = key.ApplicationSID; account == "" || account != claims.Subject {
			return nil, errors.New("its account has no such key")
		}
		return []byte(key.APIKeySecret), nil
	}
	parsed, err := jwt.ParseWithClaims(token, &claims, secret, jwt.WithValidMethods([]string{"HS256"}), jwt.WithExpirationRequired(), jwt.WithTimeFunc(s.config.Now))
	if err != nil {
		return Call{}, "", fmt.Errorf("twiliotest: access token: %w", err)
	}
	if parsed.Header["cty"] != "twilio-fpa;v=1" || claims.Grants.Voice.Outgoing.Application != application {
		return Call{}, "", fmt.Errorf("twiliotest: access token: no voice grant for %s", application)
	}
	return Call{From: "client:" + claims.Grants.Identity, Direction: "inbound", AccountSID: ownOrNone(claims.Subject)}, application, nil
}

// ReceiveCall has an outside caller call a number, and carries out the
// handler's answer. The call lasts until EndCall.
func (s *Server) ReceiveCall(ctx context.Context, handler http.Handler, from, to string) (Answer, error) {
	s.mu.Lock()
	number := s.routing(to)
	parent := s.ring(Call{From: from, To: to, Direction: "inbound", AccountSID: ownOrNone(number.AccountSID)})
	webhook := s.callback(parent, number.VoiceURL)
	s.mu.Unlock()
	return s.answer(ctx, handler, webhook, &session{parent: parent, statusCallback: number.StatusCallback})
}

// answer asks the handler about a call. If that fails, the call is refused, and
// the Answer that comes with the error still names it.
func (s *Server) answer(ctx context.Context, handler http.Handler, webhook Callback, call *session) (Answer, error) {
	document, err := webhook.deliver(ctx, handler)
	if err == nil {
		if err = xml.Unmarshal([]byte(document), &call.script); err != nil {
			call.script, err = script{}, fmt.Errorf("twiliotest: the call got no TwiML: %w", err)
		}
	}
	defer s.lock()()
	parent, dial := call.parent, &call.script.Dial
	s.sessions[parent.SID] = call
	answer := Answer{SID: parent.SID, Webhook: webhook, Said: call.script.Say, Played: call.script.Play}
	switch {
	case call.script.Reject != nil:
		parent.finish("no-answer", 0)
	case len(dial.Nouns) == 0:
		parent.finish("completed", 0)
	default:
		dial.TimeLimit = cmp.Or(dial.TimeLimit, defaultTimeLimit)
		answer.CallerID, answer.TimeLimit = cmp.Or(dial.CallerID, parent.From), time.Duration(dial.TimeLimit)*time.Second
		parent.Status = "in-progress"
	}
	for _, noun := range dial.Nouns {
		to := noun.Target
		if noun.XMLName.Local == "Client" {
			to = "client:" + to
		}
		answer.Rung = append(answer.Rung, to)
		leg := Call{ParentSID: parent.SID, From: answer.CallerID, To: to, Direction: "outbound-dial", AccountSID: parent.AccountSID}
		call.legs = append(call.legs, s.ring(leg))
	}
	return answer, err
}

// EndCall ends a call from PlaceCall or ReceiveCall. It does not move the
// clock: each leg ends its own length after it began.
func (s *Server) EndCall(sid string, ending Ending) (Ended, error) {
	defer s.lock()()
	call, ok := s.sessions[sid]
	ending.Status = cmp.Or(ending.Status, "completed")
	switch {
	case !ok:
		return Ended{}, fmt.Errorf("twiliotest: no call %s is in progress", sid)
	case !slices.Contains([]string{"completed", "busy", "no-answer", "failed", "canceled"}, ending.Status):
		return Ended{}, fmt.Errorf("twiliotest: %q is not a final status", ending.Status)
	case ending.Leg < 0 || ending.Leg >= max(1, len(call.legs)):
		return Ended{}, fmt.Errorf("twiliotest: call %s has no leg %d", sid, ending.Leg)
	}
	delete(s.sessions, sid)
	var ended Ended
	if len(call.legs) > 0 {
		ended = s.endDial(call, ending)
	}
	ended.Parent = *call.parent
	ended.Callbacks = append(ended.Callbacks, s.statusCallback(call.parent, call.statusCallback))
	return ended, nil
}

// ringSeconds is how much longer a parent leg lasts than its child.
const ringSeconds = 7

func (s *Server) endDial(c *session, ending Ending) (ended Ended) {
	dial, seconds := c.script.Dial, 0
	if ending.Status == "completed" {
		seconds = min(max(0, int(ending.Talk/time.Second)), dial.TimeLimit)
	}
	for i, leg := range c.legs {
		if i == ending.Leg {
			leg.finish(ending.Status, seconds)
			leg.Price = cmp.Or(ending.Price, leg.Price)
			ended.Leg = *leg
		} else {
			leg.finish("no-answer", 0)
		}
		ended.Callbacks = append(ended.Callbacks, s.statusCallback(leg, dial.Nouns[i].StatusCallback))
	}
	result := s.callback(c.parent, dial.Action, "DialCallSid", ended.Leg.SID, "DialCallStatus", ending.Status)
	if ending.Status == "completed" {
		result.Form.Set("DialCallDuration", strconv.Itoa(seconds))
	}
	ended.Callbacks = append(ended.Callbacks, result)
	c.parent.finish("completed", seconds+ringSeconds)
	return ended
}
