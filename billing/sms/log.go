package sms

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/csvsafe"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// Filter selects from an account's messages. An empty field matches all. A
// viewer without accounts.PermissionViewAllUsage sees only what they sent.
type Filter struct {
	Account string
	Member  string
	// Window may be open at either end.
	Window    period.Window
	Statuses  []Status
	Direction deck.Direction
}

// visible validates a filter and narrows it to what the actor may see.
func (s *Service) visible(ctx context.Context, actor accounts.Actor, f Filter) (_ Filter, err error) {
	if f.Member, err = s.accounts.VisibleUsage(ctx, actor, f.Account, f.Member); err != nil {
		return f, err
	}
	f.Statuses = slices.Compact(slices.Sorted(slices.Values(f.Statuses)))
	return f, cmp.Or(check.Among("Statuses", statuses, f.Statuses...), check.OptionalAmong("Direction", carriers.Directions, f.Direction),
		check.OptionalID("Member", f.Member), check.Window(f.Window.Start, f.Window.End))
}

// Get returns a message. One that the actor may not see is ErrNotFound.
func (s *Service) Get(ctx context.Context, actor accounts.Actor, account, id string) (Message, error) {
	member, err := s.accounts.VisibleUsage(ctx, actor, account, "")
	if err := cmp.Or(err, check.ID("ID", id)); err != nil {
		return Message{}, err
	}
	m, found, err := s.store.Message(ctx, account, id)
	if err != nil || !found || member != "" && m.Member != member {
		return Message{}, cmp.Or(err, ErrNotFound)
	}
	return m.Message, nil
}

// List lists messages, newest first.
func (s *Service) List(ctx context.Context, actor accounts.Actor, filter Filter, request page.Request) (page.Of[Message], error) {
	filter, err := s.visible(ctx, actor, filter)
	if err != nil {
		return page.Of[Message]{}, err
	}
	key := func(m *Message) paging.Key { return paging.Key{paging.Time(&m.At), paging.Text(&m.ID)} }
	return paging.Read(request, key, func(after Message, limit int) ([]Message, error) {
		return s.store.Messages(ctx, filter, after, limit)
	})
}

// Summary counts the messages that a Filter selects.
type Summary struct {
	ByStatus map[Status]int64 `json:"by_status"`
	// DeliveryRate is the delivered share, from 0 to 1, of the messages that were
	// delivered, undelivered or failed. It is unset while there are none.
	DeliveryRate decimal.NullDecimal `json:"delivery_rate"`
}

// Summarize counts messages by status, in one query.
func (s *Service) Summarize(ctx context.Context, actor accounts.Actor, filter Filter) (Summary, error) {
	filter, err := s.visible(ctx, actor, filter)
	if err != nil {
		return Summary{}, err
	}
	counts, err := s.store.CountMessages(ctx, filter)
	if err != nil {
		return Summary{}, err
	}
	summary := Summary{ByStatus: counts}
	if ended := counts[StatusDelivered] + counts[StatusUndelivered] + counts[StatusFailed]; ended > 0 {
		summary.DeliveryRate = decimal.NewNullDecimal(decimal.NewFromInt(counts[StatusDelivered]).DivRound(decimal.NewFromInt(ended), 4))
	}
	return summary, nil
}

// Export writes all that List would list as CSV, with times in UTC. It reads a
// page at a time, and writes nothing if it refuses.
func (s *Service) Export(ctx context.Context, actor accounts.Actor, filter Filter, w io.Writer) error {
	filter, err := s.visible(ctx, actor, filter)
	if err != nil {
		return err
	}
	out := csvsafe.NewWriter(w)
	err = out.Write("id", "sid", "time", "direction", "member", "from", "to", "country", "status", "error_code",
		"segments", "billing", "charged", "currency", "reason", "body")
	for last := (Message{}); err == nil; {
		var messages []Message
		messages, err = s.store.Messages(ctx, filter, last, page.MaxLimit)
		for _, m := range messages {
			err = cmp.Or(err, out.Write(m.ID, m.SID, m.At.Format(time.RFC3339), string(m.Direction), m.Member, m.From, m.To,
				m.Country, string(m.Status), m.ErrorCode, strconv.Itoa(m.Segments), string(m.Billing), m.Charged().String(),
				string(m.Currency), m.Reason, m.Body))
			last = m
		}
		if len(messages) < page.MaxLimit {
			break
		}
	}
	if err != nil {
		return err
	}
	return out.Flush()
}
