package rest

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) fundingRoutes() []route {
	const topUps, payment = "/accounts/{account}/top-ups", "/accounts/{account}/funding"
	return []route{
		api.Op("POST "+topUps, manageBilling, "startTopUp", "Open a checkout for a top-up", s.startTopUp).Keyed(),
		api.List("GET "+topUps, viewPayments, "listTopUps", "List an account's top-ups, newest first", filtered[topUpQuery](s.Funding.TopUps)),
		api.Op("GET "+topUps+"/{top_up}", viewPayments, "getTopUp", "Get a top-up", onItem("top_up", s.Funding.TopUp)),
		api.Op("GET "+topUps+"/{top_up}/pdf", viewPayments, "getReceiptPDF", "Download a top-up's receipt", s.getReceiptPDF),

		api.Op("GET /processors", anyone, "listProcessors", "List the payment processors and what each can do", s.listProcessors),
		api.Op("GET "+payment, viewPayments, "getFunding", "Get the saved card and auto top-up", onAccount(s.Funding.Overview)),
		api.Op("PUT "+payment+"/auto-top-up", manageBilling, "setAutoTopUp", "Set auto top-up", acting[autoTopUpChange](s.Funding.SetAutoTopUp)),
		api.Op("POST "+payment+"/card/setup", manageBilling, "startCardSetup", "Open a page for saving a card",
			shown(viewer.link, acting[newCardSetup](s.Funding.StartCardSetup))),
		api.Op("POST "+payment+"/card/portal", manageBilling, "openCardPortal", "Open the provider's page for managing cards",
			shown(viewer.link, setOnAccount[newPortalVisit](s.Funding.PortalURL))),
		api.Op("POST "+payment+"/card/refresh", manageBilling, "refreshCard", "Read the card from the provider", doOnAccount(s.Funding.RefreshCard)),
		api.Op("DELETE "+payment+"/card", manageBilling, "removeCards", "Remove the saved cards", doOnAccount(s.Funding.RemoveCards)),
		api.Op("PUT "+payment+"/owner-card", manageBilling, "setOwnerCard", "Let the owner's personal card stand in", s.setOwnerCard),

		api.List("GET /top-ups", staff, "listAllTopUps", "List the top-ups of all accounts", filtered[topUpQuery](s.Funding.TopUps)),
		api.Op("POST "+topUps+"/{top_up}/refunds", staff, "refundTopUp", "Return a payment to its card", acting[newTopUpRefund](s.Funding.Refund)).Keyed(),
		api.Op("POST "+payment+"/reconcile", staff, "reconcileFunding", "Book what the provider knows", doOnAccount(s.Funding.Reconcile)),
		api.List("GET /failed-payment-events", staff, "listFailedPaymentEvents", "List the webhooks that keep failing", paged(s.Funding.FailedEvents)),
		api.Op("POST /accounts/{account}/failed-payment-events/{event}/retry", staff, "retryPaymentEvent", "Apply a failed webhook now",
			doOnItem("event", s.Funding.RetryEvent)),
	}
}

type processorList struct {
	Items []funding.Processor `json:"items"`
}

func (s *server) listProcessors(call, none) (processorList, error) {
	return processorList{s.Funding.Processors()}, nil
}

// newTopUp has no metadata, which a host may trust when it comes back from the provider.
type newTopUp struct {
	Amount             decimal.Decimal `json:"amount"`
	SuccessURL         string          `json:"success_url"`
	CancelURL          string          `json:"cancel_url,omitempty"`
	PromotionCode      string          `json:"promotion_code,omitempty" doc:"One that Tariffa made or the host allows."`
	AllowPromotionCode bool            `json:"allow_promotion_code,omitempty" doc:"Has no effect unless the host allows any code."`
}

func (s *server) startTopUp(c call, in newTopUp) (funding.TopUp, error) {
	return s.Funding.StartTopUp(c, c.Actor, funding.TopUpRequest{
		Account: c.Account, Key: c.Key, Amount: in.Amount, SuccessURL: in.SuccessURL, CancelURL: in.CancelURL,
		PromotionCode: in.PromotionCode, AllowPromotionCode: in.AllowPromotionCode, FromCustomer: true,
	})
}

type topUpQuery struct {
	Status funding.Status `query:"status" enum:"pending,processing,succeeded,failed,expired"`
	Source funding.Source `query:"source" enum:"checkout,auto"`
	api.Paging
}

func (s *server) getReceiptPDF(c call, _ none) (api.PDF, error) {
	content, err := s.Invoices.ReceiptPDF(c, c.Actor, c.Account, c.Param("top_up"))
	return api.PDF{Name: "receipt-" + c.Param("top_up"), Content: content}, err
}

type autoTopUpChange struct {
	Enabled   bool                `json:"enabled"`
	Threshold decimal.NullDecimal `json:"threshold,omitzero" doc:"Stays as it is if left out, as does amount."`
	Amount    decimal.NullDecimal `json:"amount,omitzero"`
}

type newCardSetup struct {
	SuccessURL string `json:"success_url"`
	CancelURL  string `json:"cancel_url,omitempty"`
}

type link struct {
	URL string `json:"url" doc:"Where to send the customer."`
}

type newPortalVisit struct {
	ReturnURL string `json:"return_url,omitempty"`
}

type ownerCard struct {
	Allowed bool `json:"allowed" doc:"Only the owner can allow it."`
}

func (s *server) setOwnerCard(c call, in ownerCard) (none, error) {
	return none{}, s.Funding.AllowOwnerCard(c, c.Actor, c.Account, in.Allowed)
}

type newTopUpRefund struct {
	Amount decimal.NullDecimal `json:"amount,omitzero" doc:"Cash, not credit. All that is left by default."`
	Reason string              `json:"reason,omitempty"`
}
