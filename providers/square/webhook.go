package square

import (
	"cmp"
	"context"
	"crypto/hmac"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

// WebhookConfig sets up the handler for Square's events. Both fields are required.
type WebhookConfig struct {
	// URL is the subscription's notification URL, to the byte, since Square signs it too.
	URL string
	// SignatureKeys holds the subscription's key, and during a rotation the previous one too.
	SignatureKeys []string
}

// EventTypes lists the events to which the webhook should subscribe.
func EventTypes() []string {
	return []string{"dispute.created", "dispute.state.updated", "payment.created", "payment.updated", "refund.created", "refund.updated"}
}

// Webhook returns the handler to mount at the notification URL. It answers 200 once
// the receiver has the event, or if it is about another of the seller's sales, and
// 5xx if Square should send it again.
func (c *Client) Webhook(receiver providers.PaymentReceiver, config WebhookConfig) (http.Handler, error) {
	if receiver == nil {
		return nil, fault.Invalid("receiver", "is required")
	}
	if err := cmp.Or(check.WebURL("URL", config.URL), adapter.CheckSecrets("SignatureKeys", config.SignatureKeys)); err != nil {
		return nil, err
	}
	config.SignatureKeys = slices.Clone(config.SignatureKeys)
	return &adapter.Webhook{Provider: "Square", Log: c.config.Logger, Verify: config.verify, Read: c.readEvent, Receiver: receiver}, nil
}

// verify cannot refuse an old event, since Square signs no time. A replay does no
// harm: an event only asks for the present state to be read.
func (c WebhookConfig) verify(header http.Header, body []byte) error {
	for _, key := range c.SignatureKeys {
		if hmac.Equal([]byte(header.Get(wire.SignatureHeader)), []byte(wire.Sign(key, c.URL, body))) {
			return nil
		}
	}
	return errors.New("the signature is missing, or matches no signature key with this notification URL")
}

func (c *Client) readEvent(ctx context.Context, body []byte) (providers.PaymentEvent, error) {
	var sent wire.Event
	if err := json.Unmarshal(body, &sent); err != nil {
		return providers.PaymentEvent{}, fmt.Errorf("%w: %w", adapter.ErrMalformed, err)
	}
	if !slices.Contains(EventTypes(), sent.Type) {
		return providers.PaymentEvent{}, adapter.ErrNotOurs
	}
	var about wire.Answer
	if err := cmp.Or(json.Unmarshal(sent.Data.Object, &about), check.ID("event_id", sent.ID), check.Time("created_at", sent.CreatedAt)); err != nil {
		return providers.PaymentEvent{}, fmt.Errorf("%w: %w", adapter.ErrMalformed, err)
	}
	payment, order, err := c.readPayment(ctx, cmp.Or(about.Payment.ID, about.Refund.PaymentID, about.Dispute.Payment.ID))
	event := providers.PaymentEvent{
		ID: sent.ID, Type: sent.Type, Subject: providers.SubjectPayment, SubjectID: payment.ID, Tag: c.installation.TagOf(order.Metadata), At: sent.CreatedAt,
	}
	switch {
	case errors.Is(err, providers.ErrPaymentOutcomeUnknown):
		return providers.PaymentEvent{}, fmt.Errorf("event %s: %w", sent.ID, err)
	case err != nil || event.Tag == providers.PaymentTag{}:
		return providers.PaymentEvent{}, adapter.ErrNotOurs
	case about.Dispute.ID != "":
		return event, c.checkListed(ctx, about.Dispute)
	case about.Payment.ID != "" && order.Metadata[keyCheckout] != "":
		event.Subject, event.SubjectID = providers.SubjectCheckout, order.ID
	}
	return event, nil
}

// checkListed holds back an event that has overtaken the list of disputes. The
// receiver would read nothing new, and take the event for done.
func (c *Client) checkListed(ctx context.Context, news wire.Dispute) error {
	all, err := c.allDisputes(ctx)
	if err == nil && !slices.ContainsFunc(all, func(each wire.Dispute) bool { return each.ID == news.ID && each.Version >= news.Version }) {
		return fmt.Errorf("square: the list of disputes does not show this state of %s yet", news.ID)
	}
	return err
}
