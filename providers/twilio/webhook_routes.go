package twilio

import (
	"context"
	"crypto/hmac"
	"net/url"
	"slices"
	"strconv"

	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// form is the reader of a webhook.
type form struct {
	reader
	signer        *Client // of the Twilio account that sent it
	values, query url.Values
}

// text refuses a field with two values. A dialer can add fields of its own,
// and there is no telling which value is Twilio's.
func (f *form) text(field string) string {
	first := f.values.Get(field)
	if slices.ContainsFunc(f.values[field], func(v string) bool { return v != first }) {
		f.note(fault.Invalid(field, "has more than one value"))
	}
	return carriers.Storable(first)
}

func (f *form) required(field string) string {
	text := f.text(field)
	if text == "" {
		f.note(fault.Invalid(field, "is required"))
	}
	return text
}

func (f *form) id(field string) string {
	sid := f.text(field)
	f.note(checkToken(field, sid))
	return sid
}

func (f *form) number(field string) int { return f.count(field, f.text(field)) }

// optionalTag is zero where the address has none.
func (f *form) optionalTag() providers.CarrierTag {
	if !f.query.Has("account") && !f.query.Has("id") {
		return providers.CarrierTag{}
	}
	return f.tag()
}

func (f *form) tag() providers.CarrierTag {
	tag := providers.CarrierTag{Account: unescape(f.query.Get("account")), ID: unescape(f.query.Get("id"))}
	f.note(checkTag(tag))
	return tag
}

// pass gives a receiver an event, unless the form that it came from is malformed.
func pass[T any](ctx context.Context, f *form, receive func(context.Context, T) error, event T) error {
	if f.err != nil {
		return f.err
	}
	return receive(ctx, event)
}

var hangUp = twiml{Hangup: &struct{}{}}

func (h *webhooks) messageStatus(ctx context.Context, f *form) (twiml, error) {
	code, _ := strconv.Atoi(f.text("ErrorCode")) // one that is no number has no reason
	return twiml{}, pass(ctx, f, h.to.Messages.MessageUpdated, providers.MessageUpdate{
		Tag: f.optionalTag(), ID: f.id("MessageSid"),
		Status: toMessageStatus(f.required("MessageStatus")), ErrorCode: f.text("ErrorCode"), Reason: reasons[code],
	})
}

func (h *webhooks) inboundMessage(ctx context.Context, f *form) (twiml, error) {
	now := h.client.config.Now().UTC()
	return twiml{}, pass(ctx, f, h.to.Messages.MessageReceived, providers.Message{
		ID: f.id("MessageSid"), Inbound: true, From: f.text("From"), To: f.required("To"), Body: f.text("Body"),
		Status: providers.MessageReceived, Segments: f.number("NumSegments"), Media: f.number("NumMedia"), CreatedAt: now, SentAt: now,
	})
}

func (h *webhooks) outboundCall(ctx context.Context, f *form) (twiml, error) {
	caller, sealed := f.signer.dialerUser(f.text("Caller"))
	if !sealed {
		f.note(fault.Invalid("Caller", "does not hold a token made with the current Config.Dialer"))
	}
	call := providers.OutboundCall{ID: f.id("CallSid"), Caller: caller, To: f.text("To"), CallerID: f.text("CallerId")}
	return admit(ctx, f, h.to.Calls.AdmitOutboundCall, call)
}

func (h *webhooks) inboundCall(ctx context.Context, f *form) (twiml, error) {
	call := providers.InboundCall{ID: f.id("CallSid"), From: f.text("From"), To: f.required("To")}
	return admit(ctx, f, h.to.Calls.AdmitInboundCall, call)
}

func admit[T any](ctx context.Context, f *form, decide func(context.Context, T) (providers.CallAnswer, error), call T) (twiml, error) {
	if f.err != nil || !f.signer.takesCalls() {
		return twiml{Reject: &struct{}{}}, f.err
	}
	answer, err := decide(ctx, call)
	if err != nil {
		return twiml{}, err
	}
	return f.signer.render(answer)
}

func (h *webhooks) dialResult(ctx context.Context, f *form) (twiml, error) {
	status := f.required("DialCallStatus")
	if status == "answered" { // only here does it mean that the connection is over
		status = "completed"
	}
	return hangUp, h.reportEnd(ctx, f, providers.CallEnd{
		Scope: providers.CallScopeConnection, Tag: f.tag(), CallID: f.id("CallSid"), LegID: f.text("DialCallSid"),
		Status: toCallStatus(status), Seconds: int64(f.number("DialCallDuration")),
	})
}

func (h *webhooks) callStatus(ctx context.Context, f *form) (twiml, error) {
	end := providers.CallEnd{
		Scope: providers.CallScopeParent, CallID: f.id("CallSid"), Status: toCallStatus(f.required("CallStatus")),
		Seconds: int64(f.number("CallDuration")), // Duration is in minutes
	}
	if tag := f.optionalTag(); tag != (providers.CarrierTag{}) {
		end.Scope, end.Tag, end.LegID, end.CallID = providers.CallScopeLeg, tag, end.CallID, f.id("ParentCallSid")
	}
	return twiml{}, h.reportEnd(ctx, f, end)
}

func (h *webhooks) reportEnd(ctx context.Context, f *form, end providers.CallEnd) error {
	if !end.Status.Final() {
		return nil
	}
	return pass(ctx, f, h.to.Calls.CallEnded, end)
}

func (h *webhooks) reportCallerID(ctx context.Context, f *form, verified bool) error {
	return pass(ctx, f, h.to.CallerIDs.CallerIDChecked, providers.CallerIDResult{Tag: f.tag(), Number: f.required("To"), Verified: verified})
}

func (h *webhooks) callerIDResult(ctx context.Context, f *form) (twiml, error) {
	return twiml{}, h.reportCallerID(ctx, f, f.required("VerificationStatus") == "success")
}

func (h *webhooks) callerIDDigits(ctx context.Context, f *form) (twiml, error) {
	code := f.query.Get("code")
	return hangUp, h.reportCallerID(ctx, f, code != "" && hmac.Equal([]byte(f.text("Digits")), []byte(code)))
}

// callerIDCall reports a verification call of our own that nobody answered. For
// one that was answered, the digits decide.
func (h *webhooks) callerIDCall(ctx context.Context, f *form) (twiml, error) {
	if status := toCallStatus(f.required("CallStatus")); !status.Final() || status == providers.CallCompleted {
		return twiml{}, nil
	}
	return twiml{}, h.reportCallerID(ctx, f, false)
}
