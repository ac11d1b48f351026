package twilio

import (
	"cmp"
	"context"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/twilio/twilio-go/client"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// hook is the last segment of a webhook's path. Twilio stores these addresses,
// so they can never change.
type hook string

const (
	messageStatusHook  hook = "message-status"
	inboundMessageHook hook = "inbound-message"
	outboundCallHook   hook = "outbound-call"
	inboundCallHook    hook = "inbound-call"
	dialResultHook     hook = "dial-result"
	callStatusHook     hook = "call-status"
	callerIDHook       hook = "caller-id"
	callerIDDigitsHook hook = "caller-id-digits"
	callerIDCallHook   hook = "caller-id-call"
)

// redeliver, at the end of an address, has Twilio try again after a time-out or
// a server error, which by default it does not. Twilio neither sends nor signs
// it. It is left off where a caller is waiting for the answer.
const redeliver = "#rc=3&rp=ct,rt,5xx"

// maxWebhook is ten times the form of the longest message.
const maxWebhook = 256 << 10

func (c *Client) webhookURL(h hook, query url.Values) string {
	return withQuery(c.config.WebhookURL+"/"+string(h), query.Encode())
}

func withQuery(address, query string) string {
	if query == "" {
		return address
	}
	return address + "?" + query
}

func tagQuery(tag providers.CarrierTag) url.Values {
	return url.Values{"account": {escape(tag.Account)}, "id": {escape(tag.ID)}}
}

func checkTag(tag providers.CarrierTag) error {
	return cmp.Or(check.ID("Tag.Account", tag.Account), check.ID("Tag.ID", tag.ID))
}

func (c *Client) needWebhooks() error {
	if c.config.WebhookURL == "" {
		return notSetUp("WebhookURL")
	}
	return nil
}

// notSetUp reports a missing setting. That is the host's fault, not the caller's.
func notSetUp(field string) error {
	return &providers.CarrierError{Kind: providers.ErrCarrierUnavailable, Cause: errors.New("twilio.Config." + field + " is not set")}
}

// route parses a verified request and calls a receiver.
type route func(context.Context, *form) (twiml, error)

type webhooks struct {
	client *Client
	to     providers.CarrierReceivers
	routes map[hook]route
}

// Webhook returns the handler for everything under Config.WebhookURL. Mount it
// under any prefix, stripped or not: it goes by the last segment of the path,
// and checks signatures against the configured address, never the request's
// host or forwarding headers. Whatever it cannot verify gets 403.
func (c *Client) Webhook(to providers.CarrierReceivers) (http.Handler, error) {
	if err := c.needWebhooks(); err != nil {
		return nil, fault.Invalid("WebhookURL", "is required for webhooks")
	}
	if c.config.AuthToken == "" {
		return nil, fault.Invalid("AuthToken", "is required for webhooks, which Twilio signs with it and never with an API key")
	}
	h := &webhooks{client: c, to: to, routes: map[hook]route{}}
	if to.Messages != nil {
		h.routes[messageStatusHook] = h.messageStatus
		h.routes[inboundMessageHook] = h.inboundMessage
	}
	if to.Calls != nil {
		h.routes[outboundCallHook] = h.outboundCall
		h.routes[inboundCallHook] = h.inboundCall
		h.routes[dialResultHook] = h.dialResult
		h.routes[callStatusHook] = h.callStatus
	}
	if to.CallerIDs != nil {
		h.routes[callerIDHook] = h.callerIDResult
		h.routes[callerIDDigitsHook] = h.callerIDDigits
		h.routes[callerIDCallHook] = h.callerIDCall
	}
	return h, nil
}

func (h *webhooks) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx, log, name := r.Context(), h.client.config.Logger, hook(path.Base(r.URL.Path))
	signer, err := h.verify(w, r, name)
	if errors.Is(err, providers.ErrCarrierUnavailable) {
		log.ErrorContext(ctx, "twilio: webhook could not be checked", "cause", err)
		fail(w, http.StatusInternalServerError)
		return
	}
	if err != nil {
		log.WarnContext(ctx, "twilio: webhook refused", "cause", err)
		fail(w, http.StatusForbidden)
		return
	}
	handle, known := h.routes[name]
	if !known {
		log.WarnContext(ctx, "twilio: webhook has no receiver", "webhook", name)
		fail(w, http.StatusNotFound)
		return
	}
	if signer.owner != "" {
		// A subaccount speaks for its own account, and for no other.
		ctx = providers.WithCarrierAccount(ctx, signer.owner)
	}
	fields := &form{signer: signer, values: r.PostForm, query: r.URL.Query()}
	script, err := handle(ctx, fields)
	switch {
	case fields.err != nil:
		log.WarnContext(ctx, "twilio: webhook is malformed", "webhook", name, "cause", fields.err)
		fail(w, http.StatusBadRequest)
	case err != nil:
		log.ErrorContext(ctx, "twilio: webhook failed", "webhook", name, "cause", err)
		fail(w, http.StatusInternalServerError)
	default:
		w.Header().Set("Content-Type", "text/xml; charset=utf-8")
		_, _ = io.WriteString(w, script.String()) // fails only if Twilio has gone
	}
}

func fail(w http.ResponseWriter, status int) { http.Error(w, http.StatusText(status), status) }

// verify reads the form, checks its signature, and returns the client of the account
// that signed it. Its errors quote nothing from the request.
func (h *webhooks) verify(w http.ResponseWriter, r *http.Request, name hook) (*Client, error) {
	signature := r.Header.Get("X-Twilio-Signature")
	contentType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	switch {
	case signature == "":
		return nil, errors.New("it has no signature")
	case r.Method != http.MethodPost || contentType != "application/x-www-form-urlencoded":
		return nil, errors.New("it is not a form sent by POST")
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxWebhook)
	if r.ParseForm() != nil {
		return nil, errors.New("its form is malformed or larger than 256 KiB")
	}
	// Twilio signs each distinct value of a field, sorted, after the field's
	// name. twilio-go takes one value a field, so it is given them all as one.
	signed := make(map[string]string, len(r.PostForm))
	for field, values := range r.PostForm {
		signed[field] = strings.Join(slices.Compact(slices.Sorted(slices.Values(values))), field)
	}
	sid := r.PostForm.Get("AccountSid")
	if sid == h.client.config.AccountSID || !alphanumeric.MatchString(sid) {
		sid = ""
	}
	signer, err := h.client.ownOrMain(r.Context(), Directory.BySID, sid)
	if err != nil {
		return nil, err
	}
	validator := client.NewRequestValidator(signer.config.AuthToken)
	if !validator.Validate(withQuery(h.client.webhookURL(name, nil), r.URL.RawQuery), signed, signature) {
		return nil, errors.New("its signature does not match AuthToken and WebhookURL")
	}
	return signer, nil
}
