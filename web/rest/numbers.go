package rest

import (
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) numberRoutes() []route {
	const list, callerIDs = "/accounts/{account}/numbers", "/accounts/{account}/caller-ids"
	return []route{
		api.List("GET /numbers", staff, "listAllNumbers", "List the numbers of all accounts", filtered[numberQuery](s.Numbers.List)),
		api.List("GET "+list, anyMember, "listNumbers", "List an account's numbers, oldest first", filtered[numberQuery](s.Numbers.List)),
		api.List("GET "+list+"/available", manageBilling, "searchNumbers", "Search the numbers for sale", s.searchNumbers),
		api.Op("POST "+list, manageBilling, "orderNumber", "Open a checkout for a number", acting[newNumberOrder](s.Numbers.Order)).Keyed(),
		api.Op("POST "+list+"/attach", staff, "attachNumber", "Give an account a number of the host's, free", acting[labelledPhone](s.Numbers.Attach)),
		api.Op("GET "+list+"/{number}", anyMember, "getNumber", "Get a number", onItem("number", s.Numbers.Get)),
		api.Op("PUT "+list+"/{number}/label", manageBilling, "setNumberLabel", "Name a number", setOnItem[numberLabel]("number", s.Numbers.SetLabel)),
		api.Op("POST "+list+"/{number}/retry", manageBilling, "retryNumber", "Try again to buy a number that is paid for",
			setOnItem[numberRetry]("number", s.Numbers.Retry)),
		api.Op("POST "+list+"/{number}/resume", staff, "resumeNumber", "Let a stopped number send again", onItem("number", s.Numbers.Resume)),
		api.Op("POST "+list+"/{number}/cancel", manageBilling, "cancelNumber", "Give a number up for good", onItem("number", s.Numbers.Cancel)),

		api.List("GET "+callerIDs, anyMember, "listCallerIDs", "List an account's caller IDs", shown(onePage, onAccount(s.Numbers.CallerIDs))),
		api.Op("POST "+callerIDs, manageBilling, "verifyCallerID", "Ring a number to verify it", acting[labelledPhone](s.Numbers.Verify)),
		api.Op("DELETE "+callerIDs+"/{phone}", manageBilling, "removeCallerID", "Remove a caller ID", doOnItem("phone", s.Numbers.RemoveCallerID)),
	}
}

type numberQuery struct {
	Statuses []numbers.Status `query:"status" enum:"unpaid,provisioning,failed,active,releasing,released,expired"`
	api.Paging
}

type numberSearch struct {
	Country  string `query:"country"`
	AreaCode string `query:"area_code"`
	Contains string `query:"contains"`
	Limit    int    `query:"limit" minimum:"1" maximum:"1000" default:"20"`
}

func (s *server) searchNumbers(c call, q numberSearch) (page.Of[providers.NumberOffer], error) {
	offers, err := s.Numbers.Search(c, c.Actor, c.Account, providers.NumberSearch(q))
	return page.Of[providers.NumberOffer]{Items: offers}, err
}

type newNumberOrder struct {
	Phone      string `json:"phone"`
	Label      string `json:"label,omitempty"`
	SuccessURL string `json:"success_url"`
	CancelURL  string `json:"cancel_url,omitempty"`
}

type labelledPhone struct {
	Phone string `json:"phone"`
	Label string `json:"label,omitempty"`
}

type numberLabel struct {
	Label string `json:"label"`
}

type numberRetry struct {
	Phone string `json:"phone"`
}
