package rest

import (
	"context"
	"fmt"
	"io"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/web/internal/guard"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) messageRoutes() []route {
	const messages, autoReply = "/accounts/{account}/messages", "/accounts/{account}/auto-reply"
	return []route{
		api.Op("POST "+messages, send, "sendMessage", "Send a text message", onOrder(s.SMS.Send)).Keyed(),
		api.Op("POST "+messages+"/preview", send, "previewMessage", "Price a message without sending it", onOrder(s.SMS.Preview)),
		api.List("GET "+messages, anyMember, "listMessages", "List the messages that the caller may see, newest first", s.listMessages),
		api.Op("GET "+messages+"/summary", anyMember, "summarizeMessages", "Count those messages by status", s.summarizeMessages),
		api.Op("GET "+messages+"/csv", anyMember, "exportMessages", "Download those messages", s.exportMessages),
		api.Op("GET "+messages+"/{message}", anyMember, "getMessage", "Get a message", onItem("message", s.SMS.Get)),
		api.Op("GET "+autoReply, anyMember, "getAutoReply", "Get the automatic reply", shown(viewer.autoReply, onAccount(s.SMS.AutoReply))),
		api.Op("PUT "+autoReply, manageBilling, "setAutoReply", "Set the automatic reply", s.setAutoReply),
		api.Op("POST /messages/sync", staff, "syncMessages", "Compare the carrier's log with ours", onBody(s.SMS.Sync)),
	}
}

type newMessage struct {
	From string `json:"from,omitempty" doc:"A number of the account's. The default is its oldest."`
	To   string `json:"to"`
	Body string `json:"body"`
	Hold string `json:"hold,omitempty" doc:"The key of a hold to pay from. For staff alone."`
}

// onOrder keeps a customer from naming a hold: its key is the host's, and its funds
// are set aside for something else.
func onOrder[O any](method func(context.Context, accounts.Actor, sms.Order) (O, error)) func(call, newMessage) (O, error) {
	return func(c call, in newMessage) (refused O, _ error) {
		if in.Hold != "" && !c.Actor.Staff {
			return refused, fmt.Errorf("%w: pay from a hold", guard.ErrStaffOnly)
		}
		return method(c, c.Actor, sms.Order{Account: c.Account, Key: c.Key, From: in.From, To: in.To, Body: in.Body, Hold: in.Hold})
	}
}

func messageFilter(c call, q api.Traffic) sms.Filter {
	filter := sms.Filter{Account: c.Account, Member: q.Member, Window: q.Window(), Direction: q.Direction}
	if q.Status != "" {
		filter.Statuses = []sms.Status{sms.Status(q.Status)}
	}
	return filter
}

type trafficQuery struct {
	api.Traffic
	api.Paging
}

func (s *server) listMessages(c call, q trafficQuery) (page.Of[sms.Message], error) {
	return s.SMS.List(c, c.Actor, messageFilter(c, q.Traffic), q.Page())
}

func (s *server) summarizeMessages(c call, q api.Traffic) (sms.Summary, error) {
	return s.SMS.Summarize(c, c.Actor, messageFilter(c, q))
}

func (s *server) exportMessages(c call, q api.Traffic) (api.CSV, error) {
	return api.CSV{Name: "messages", Write: func(w io.Writer) error { return s.SMS.Export(c, c.Actor, messageFilter(c, q), w) }}, nil
}

type autoReply struct {
	Text string `json:"text" doc:"Empty if there is none."`
}

func (viewer) autoReply(text string) autoReply { return autoReply{text} }

func (s *server) setAutoReply(c call, in autoReply) (none, error) {
	return none{}, s.SMS.SetAutoReply(c, c.Actor, c.Account, in.Text)
}
