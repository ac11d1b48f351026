package rest

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

// A customer settles an invoice only with real money: from the card or the wallet.
func (s *server) settlementRoutes() []route {
	const notes = invoicePath + "/credit-notes"
	return []route{
		api.Op("POST "+invoicePath+"/pay-by-card", manageBilling, "payInvoiceByCard", "Charge the saved card",
			confirmable(s.Invoices.Collect, s.Invoices.CollectConfirmed)).Keyed(),
		api.Op("POST "+invoicePath+"/pay-on-page", manageBilling, "payInvoiceOnPage", "Open a page on which to pay",
			shown(viewer.link, acting[newPaymentPage](s.Invoices.StartPayment))),
		api.Op("POST "+invoicePath+"/pay-from-wallet", manageBilling, "payInvoiceFromWallet", "Pay with wallet credit",
			detailed(acting[newPaymentFromWallet](s.Invoices.PayFromWallet))).Keyed(),
		api.Op("POST "+invoicePath+"/mark-paid", staff, "markInvoicePaid", "Record a payment, whose reference is the key", detailed(s.markInvoicePaid)).Keyed(),
		api.Op("POST "+invoicePath+"/reverse-payment", staff, "reverseInvoicePayment", "Undo a payment that was recorded by mistake",
			detailed(acting[newPaymentReversal](s.Invoices.ReversePayment))).Keyed(),
		api.Op("POST "+notes, staff, "createCreditNote", "Issue a credit note", acting[newCreditNote](s.Invoices.Credit)).Keyed().Values(4 * invoice.MaxLines),
		api.Op("GET "+notes+"/{credit_note}/pdf", viewInvoices, "getCreditNotePDF", "Download a credit note", s.getCreditNotePDF),
		api.Op("POST "+invoicePath+"/refunds", staff, "refundInvoice", "Return what the customer is owed",
			detailed(acting[newInvoiceRefund](s.Invoices.Refund))).Keyed(),
		api.Op("POST "+invoicesPath+"/adjustments", staff, "adjustAmountOwed", "Correct what an account owes",
			detailed(acting[newInvoiceAdjustment](s.Invoices.Adjust))).Keyed(),
	}
}

type newPaymentFromWallet struct {
	Amount    decimal.NullDecimal `json:"amount,omitzero" doc:"As much as is both due and available by default."`
	Confirmed decimal.NullDecimal `json:"confirmed,omitzero" doc:"The amount due that was shown. Any other is refused."`
}

type newInvoicePayment struct {
	Amount    decimal.NullDecimal `json:"amount,omitzero" doc:"All that is due by default."`
	Method    invoice.Method      `json:"method,omitempty" doc:"A bank transfer by default."`
	At        time.Time           `json:"at,omitzero"`
	Confirmed decimal.NullDecimal `json:"confirmed,omitzero" doc:"The amount due that was shown. Any other is refused."`
}

func (s *server) markInvoicePaid(c call, in newInvoicePayment) (invoicing.Invoice, error) {
	return s.Invoices.Pay(c, c.Actor, invoicing.Payment{
		Account: c.Account, Invoice: c.Param("invoice"), Reference: c.Key, Amount: in.Amount, Method: in.Method, At: in.At, Confirmed: in.Confirmed,
	})
}

type newPaymentReversal struct {
	Reference string `json:"reference" doc:"That of the payment."`
	Reason    string `json:"reason"`
}

type newCreditNote struct {
	Reason string               `json:"reason"`
	Amount decimal.NullDecimal  `json:"amount,omitzero" doc:"The total, with tax. With neither this nor lines, all that is left."`
	Lines  []invoice.LineCredit `json:"lines,omitempty" minItems:"1"`
	Refund bool                 `json:"refund,omitempty" doc:"Also returns the part that had been paid."`
}

func (s *server) getCreditNotePDF(c call, _ none) (api.PDF, error) {
	content, err := s.Invoices.CreditNotePDF(c, c.Actor, c.Account, c.Param("invoice"), c.Param("credit_note"))
	return api.PDF{Name: c.Param("credit_note"), Content: content}, err
}

type newInvoiceRefund struct {
	Amount decimal.NullDecimal `json:"amount,omitzero" doc:"All that is refundable by default."`
	Method invoice.Method      `json:"method,omitempty" doc:"The way it came by default."`
}

type newInvoiceAdjustment struct {
	Amount decimal.Decimal `json:"amount" doc:"Added to what is owed. A negative one is taken off it."`
	Reason string          `json:"reason" doc:"The customer sees it."`
}

type newPaymentPage struct {
	SuccessURL string              `json:"success_url"`
	CancelURL  string              `json:"cancel_url,omitempty"`
	Confirmed  decimal.NullDecimal `json:"confirmed,omitzero" doc:"The amount due that was shown. Any other is refused."`
}
