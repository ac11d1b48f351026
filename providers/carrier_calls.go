package providers

import (
	"context"
	"time"
)

// CallCarrier is a Carrier that connects calls.
//
// A call that Tariffa admits is a parent leg, from the dialer or the outside
// caller to the carrier. Connecting it adds a child leg for each party rung.
// The telephone network's price lies on the child leg of an outbound call and
// on the parent leg of an inbound one.
type CallCarrier interface {
	// Call returns the leg with the carrier's ID, or ErrCarrierNotFound.
	Call(ctx context.Context, id string) (Call, error)
	// ChildCalls returns the legs that a call started, if any.
	ChildCalls(ctx context.Context, parentID string) ([]Call, error)
	// DialerToken returns the token with which a browser or mobile dialer places
	// and takes calls. It expires after lifetime, which may be from a second to 24
	// hours. It makes no request of the carrier.
	DialerToken(user DialerUser, lifetime time.Duration) (string, error)
}

// CallReceiver takes a carrier's verified webhooks about calls. Any of them
// may come twice, so admitting the same ID again must reserve nothing more.
// An error from an admission ends the call unconnected.
type CallReceiver interface {
	AdmitOutboundCall(ctx context.Context, call OutboundCall) (CallAnswer, error)
	AdmitInboundCall(ctx context.Context, call InboundCall) (CallAnswer, error)
	// CallEnded is called several times for one call, in any order or never:
	// see CallScope. Refused calls end too. An error asks for another delivery.
	CallEnded(ctx context.Context, end CallEnd) error
}

// DialerUser is a user who calls, or is called, on behalf of an account.
type DialerUser struct {
	Account string `json:"account"`
	User    string `json:"user"`
}

// OutboundCall is a dialer's request to call a number.
type OutboundCall struct {
	// ID names the parent leg.
	ID string
	// Caller is whom the dialer's token was issued to, and can be trusted.
	Caller DialerUser
	// To and CallerID are whatever the dialer sent. Either may be empty.
	To, CallerID string
}

// InboundCall is a call to one of the host's numbers.
type InboundCall struct {
	// ID names the parent leg.
	ID string
	// From need not be a number: callers can withhold theirs.
	From string
	To   string
}

// CallAnswer says what to do with a call. The zero value declines it without
// picking up.
type CallAnswer struct {
	// AudioURL is played first. Without one, Say is spoken.
	AudioURL string
	Say      string
	// Language is that of Say, such as "it-IT". Empty is the carrier's default.
	Language string
	// Connect is whom to ring next. If it is nil the call is hung up.
	Connect *CallConnection
}

// CallConnection rings a number, users' dialers or both, ten at most. The
// first to answer gets the call.
type CallConnection struct {
	Tag CarrierTag
	// Number is in E.164 form.
	Number string
	Users  []DialerUser
	// CallerID is required for an outbound call. For an inbound one, empty
	// shows the caller's own number.
	CallerID string
	// TimeLimit is required, from a second to 24 hours. Fractions of a second
	// are dropped.
	TimeLimit time.Duration
	// RingFor is from 5 seconds to 10 minutes. Zero is the carrier's default.
	RingFor time.Duration
}

// CallScope says what a CallEnd is the end of.
type CallScope string

// The scopes of a CallEnd.
const (
	// CallScopeLeg is one child leg. Where several were rung, another may
	// have been answered.
	CallScopeLeg CallScope = "leg"
	// CallScopeConnection is the CallConnection as a whole. LegID is the leg
	// that answered, and may be empty if none did.
	CallScopeConnection CallScope = "connection"
	// CallScopeParent is the parent leg. It has no Tag and no LegID. Its
	// duration includes ringing and announcements, and it may be completed
	// although nobody answered: ask ChildCalls what happened.
	CallScopeParent CallScope = "parent"
)

// CallEnd reports a final status. It has no price: ask a CallCarrier.
type CallEnd struct {
	Scope CallScope  `json:"scope"`
	Tag   CarrierTag `json:"tag"`
	// CallID names the parent leg, as at admission.
	CallID string `json:"call_id"`
	// LegID names the child leg.
	LegID   string     `json:"leg_id"`
	Status  CallStatus `json:"status"`
	Seconds int64      `json:"seconds"`
}

// Call is one leg as the carrier has it.
type Call struct {
	ID       string     `json:"id"`
	ParentID string     `json:"parent_id"`
	From     string     `json:"from"`
	To       string     `json:"to"`
	Status   CallStatus `json:"status"`
	// StartedAt and EndedAt are zero until they happen.
	StartedAt time.Time `json:"started_at"`
	EndedAt   time.Time `json:"ended_at"`
	Seconds   int64     `json:"seconds"`
	Cost      Cost      `json:"cost"`
	// Rated tells a leg that was free from one whose price is yet to come.
	Rated bool `json:"rated"`
}

// CallStatus is how far a leg has come.
type CallStatus string

// The statuses of a leg. One that Tariffa does not know is reported as CallQueued.
const (
	CallQueued     CallStatus = "queued"
	CallRinging    CallStatus = "ringing"
	CallInProgress CallStatus = "in_progress"
	CallCompleted  CallStatus = "completed" // answered, if only by voicemail
	CallBusy       CallStatus = "busy"
	CallNoAnswer   CallStatus = "no_answer"
	CallFailed     CallStatus = "failed"
	CallCanceled   CallStatus = "canceled"
)

// Final reports whether the leg is over.
func (s CallStatus) Final() bool {
	return s == CallCompleted || s == CallBusy || s == CallNoAnswer || s == CallFailed || s == CallCanceled
}
