package rest

import (
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/voice"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/rating/deck"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) callRoutes() []route {
	const calls = "/accounts/{account}/calls"
	return []route{
		api.Op("POST "+calls+"/preview", send, "previewCall", "Say whether a call would connect, and at what price", acting[newCall](s.Voice.Preview)),
		api.Op("POST "+calls+"/dialer-tokens", send, "issueDialerToken", "Make a token for a member's dialer; staff have none",
			shown(viewer.dialerToken, onAccount(s.Voice.DialerToken))),
		api.List("GET "+calls, anyMember, "listCalls", "List the calls that the caller may see, newest first", s.listCalls),
		api.Op("GET "+calls+"/{call}", anyMember, "getCall", "Get a call", shown(viewer.call, onItem("call", s.Voice.Get))),
		api.List("GET /calls/margins", staff, "listCallMargins", "Report what calls earned", filtered[marginQuery](s.Voice.Margins)),
	}
}

type newCall struct {
	To       string `json:"to"`
	CallerID string `json:"caller_id,omitempty"`
}

type dialerToken struct {
	Token string `json:"token"`
}

func (viewer) dialerToken(token string) dialerToken { return dialerToken{token} }

func (s *server) listCalls(c call, q trafficQuery) (page.Of[callDetail], error) {
	filter := voice.Filter{Account: c.Account, Member: q.Member, Window: q.Window(), Status: voice.Status(q.Status), Direction: q.Direction}
	found, err := s.Voice.List(c, c.Actor, filter, q.Page())
	return paging.Map(found, viewer(c.Actor).call), err
}

type marginQuery struct {
	Account   string         `query:"account"`
	Direction deck.Direction `query:"direction" enum:"inbound,outbound"`
	By        voice.Grouping `query:"by" enum:"account,country" doc:"Both by default."`
	api.Between
	api.Paging
}
