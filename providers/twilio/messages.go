package twilio

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	api "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
)

// clockSkew is how far Twilio's clock may be behind the host's.
const clockSkew = time.Minute

// SendMessage implements providers.MessageSender.
func (c *Client) SendMessage(ctx context.Context, order providers.MessageOrder) (providers.Message, error) {
	if err := cmp.Or(c.needWebhooks(), checkTag(order.Tag), checkOrder(order)); err != nil {
		return providers.Message{}, err
	}
	homes, err := c.homes(ctx, order.Tag.Account)
	var sent providers.Message
	for _, home := range homes {
		// A subaccount refuses a sender that is still in the main account, and sends nothing.
		if sent, err = home.send(ctx, order); failureOf(err).Reason != providers.CarrierInvalidSender || !errors.Is(err, providers.ErrCarrierRejected) {
			break
		}
	}
	return sent, err
}

func (c *Client) send(ctx context.Context, order providers.MessageOrder) (providers.Message, error) {
	return requestAs(ctx, c, creating, toMessage, func(s *api.ApiService) (*api.ApiV2010Message, error) {
		return s.CreateMessage(&api.CreateMessageParams{
			From: &order.From, To: &order.To, Body: &order.Body,
			StatusCallback: new(c.webhookURL(messageStatusHook, tagQuery(order.Tag)) + redeliver),
		})
	})
}

func checkOrder(order providers.MessageOrder) error {
	return cmp.Or(carriers.CheckBody("Body", order.Body), check.ID("From", order.From), checkNumber("To", order.To))
}

// FindMessages implements providers.MessageSender. It reads all that the sender
// ever sent to the recipient: Twilio filters only by the time of sending, which
// a message still in its queue does not have.
func (c *Client) FindMessages(ctx context.Context, order providers.MessageOrder, attempted time.Time) ([]providers.Message, error) {
	if err := cmp.Or(checkOrder(order), check.Time("attempted", attempted)); err != nil {
		return nil, err
	}
	homes, err := c.homes(ctx, order.Tag.Account)
	var found []providers.Message
	for _, home := range homes {
		equal, err := collect(home.readLog(ctx, api.ListMessageParams{From: &order.From, To: &order.To}), func(m providers.Message) bool {
			return !m.Inbound && !m.CreatedAt.Before(attempted.Add(-clockSkew)) && mayBeBody(m.Body, order.Body)
		})
		if err != nil {
			return nil, err
		}
		found = append(found, equal...)
	}
	slices.Reverse(found)
	slices.SortStableFunc(found, func(a, b providers.Message) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return found, err
}

// mayBeBody allows for what Twilio does to a body that it logs: redacting it,
// trimming it, or putting a trial account's notice before it.
func mayBeBody(logged, sent string) bool {
	logged = strings.TrimPrefix(logged, "Sent from your Twilio trial account - ")
	return logged == "" || slices.Equal(strings.Fields(logged), strings.Fields(sent))
}

// Message implements providers.MessageReader.
func (c *Client) Message(ctx context.Context, id string) (providers.Message, error) {
	return byID(ctx, c, id, func(home *Client) (providers.Message, error) { return home.fetchMessage(ctx, repeatable, id) })
}

func (c *Client) fetchMessage(ctx context.Context, p policy, id string) (providers.Message, error) {
	return requestAs(ctx, c, p, toMessage, func(s *api.ApiService) (*api.ApiV2010Message, error) {
		return s.FetchMessage(id, nil)
	})
}

// Messages implements providers.MessageReader, a thousand to a request, for the main
// account and then each of Config.Subaccounts and of Config.Directory.
func (c *Client) Messages(ctx context.Context, since, until time.Time) iter.Seq2[providers.Message, error] {
	// Twilio's bounds are whole seconds, and include both ends.
	filter := api.ListMessageParams{DateSentAfter: new(since.UTC()), DateSentBefore: new(until.UTC())}
	return func(yield func(providers.Message, error) bool) {
		readers, unusable, err := c.logs(ctx)
		if err := cmp.Or(check.Time("since", since), check.Time("until", until), err); err != nil {
			yield(providers.Message{}, err)
			return
		}
		for _, reader := range readers {
			for m, err := range reader.readLog(ctx, filter) {
				switch {
				case err != nil && reader.owner != "":
					unusable = append(unusable, &providers.SubaccountError{Account: reader.owner, Err: err})
				case err == nil && (m.SentAt.Before(since) || !m.SentAt.Before(until)):
				case !yield(m, err) || err != nil:
					return
				}
			}
		}
		for _, err := range unusable {
			if !yield(providers.Message{}, err) {
				return
			}
		}
	}
}

// readLog yields the messages in the client's own log that a filter selects, and stops after an error.
func (c *Client) readLog(ctx context.Context, filter api.ListMessageParams) iter.Seq2[providers.Message, error] {
	filter.PageSize = new(pageSize)
	return pages(ctx, c, toMessage, func(s *api.ApiService, at cursor) ([]api.ApiV2010Message, *string, error) {
		page, err := s.PageMessage(&filter, at.token, at.number)
		return value(page).Messages, value(page).NextPageUri, err
	})
}

func toMessage(r *reader, m *api.ApiV2010Message) providers.Message {
	if value(m.PriceUnit) == "" {
		// Such a price is of no use, and refusing it would fail every list that holds the message.
		m.Price = nil
	}
	message := providers.Message{
		ID: r.sid(m.Sid), Inbound: value(m.Direction) == "inbound",
		From: carriers.Storable(value(m.From)), To: value(m.To), Body: carriers.Storable(value(m.Body)),
		Status: toMessageStatus(value(m.Status)), Cost: r.cost(m.Price, m.PriceUnit),
		Segments: r.count("num_segments", value(m.NumSegments)), Media: r.count("num_media", value(m.NumMedia)),
		CreatedAt: r.time("date_created", m.DateCreated), SentAt: r.time("date_sent", m.DateSent),
	}
	if code := value(m.ErrorCode); code != 0 {
		message.ErrorCode, message.Reason = strconv.Itoa(code), reasons[code]
	}
	return message
}

var messageStatuses = map[string]providers.MessageStatus{
	"scheduled":           providers.MessageScheduled,
	"sent":                providers.MessageSent,
	"delivered":           providers.MessageDelivered,
	"partially_delivered": providers.MessageDelivered,
	"read":                providers.MessageDelivered,
	"undelivered":         providers.MessageUndelivered,
	"failed":              providers.MessageFailed,
	"canceled":            providers.MessageCanceled,
	"receiving":           providers.MessageReceived,
	"received":            providers.MessageReceived,
}

// toMessageStatus counts accepted, queued and sending as queued.
func toMessageStatus(status string) providers.MessageStatus {
	return cmp.Or(messageStatuses[status], providers.MessageQueued)
}
