package rest

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

const (
	invoicesPath = "/accounts/{account}/invoices"
	invoicePath  = invoicesPath + "/{invoice}"
)

func (s *server) invoiceRoutes() []route {
	const settings = "/accounts/{account}/invoice-settings"
	return []route{
		api.List("GET /invoices", staff, "listAllInvoices", "List the invoices of all accounts", eachShown(viewer.invoice, filtered[invoiceQuery](s.Invoices.List))),
		api.List("GET "+invoicesPath, viewInvoices, "listInvoices", "List an account's invoices, newest first",
			eachShown(viewer.invoice, filtered[invoiceQuery](s.Invoices.List))),
		api.Op("GET "+invoicesPath+"/upcoming", viewInvoices, "getUpcomingInvoice", "Preview the next invoice", detailed(onAccount(s.Invoices.Preview))),
		api.Op("GET "+invoicePath, viewInvoices, "getInvoice", "Get an invoice", detailed(onItem("invoice", s.Invoices.Get))),
		api.List("GET "+invoicePath+"/lines", viewInvoices, "listInvoiceLines", "List an invoice's line items", s.listInvoiceLines),
		api.Op("GET "+invoicePath+"/pdf", viewInvoices, "getInvoicePDF", "Download an invoice", s.getInvoicePDF),

		api.Op("POST "+invoicesPath, staff, "createInvoice", "Draft a one-off invoice", detailed(s.createInvoice)).Keyed().Values(7 * invoice.MaxLines),
		api.Op("POST "+invoicesPath+"/generate", staff, "generateInvoice", "Draft the invoice of a period that has ended",
			detailed(setOnAccount[invoicePeriod](s.Invoices.Generate))),
		api.Op("POST "+invoicePath+"/finalize", staff, "finalizeInvoice", "Number a draft and post it",
			confirmable(s.Invoices.Finalize, s.Invoices.FinalizeConfirmed)).Keyed(),
		api.Op("POST "+invoicePath+"/void", staff, "voidInvoice", "Void an invoice", detailed(setOnItem[invoiceVoiding]("invoice", s.Invoices.Void))).Keyed(),
		api.Op("POST "+invoicePath+"/write-off", staff, "writeOffInvoice", "Book what is due as a loss",
			detailed(setOnItem[invoiceVoiding]("invoice", s.Invoices.WriteOff))).Keyed(),
		api.Op("POST /billing-runs", staff, "runBilling", "Invoice every period that is due", s.runBilling).Keyed(),

		api.Op("GET "+settings, viewInvoices, "getInvoiceSettings", "Get an account's tax and coupons", onAccount(s.Invoices.Settings)),
		api.Op("PUT "+settings+"/tax", staff, "setTax", "Give an account a tax of its own", s.setTax),
		api.Op("DELETE "+settings+"/tax", staff, "removeTax", "Return an account to the default tax", s.removeTax),
		api.Op("POST "+settings+"/coupons", staff, "applyCoupon", "Discount the coming invoices", s.applyCoupon),
		api.Op("DELETE "+settings+"/coupons/{coupon}", staff, "removeCoupon", "Take a coupon off", doOnItem("coupon", s.Invoices.RemoveCoupon)),
	}
}

type invoiceQuery struct {
	Status       invoice.Status `query:"status" enum:"draft,finalized,paid,void,written_off"`
	Overdue      bool           `query:"overdue" doc:"Only the finalized ones that are past their due date."`
	BelowMinimum bool           `query:"below_minimum" doc:"Only those on which less is due than a card is charged."`
	api.Between                 // of the time of issue
	api.Paging
}

func (s *server) listInvoiceLines(c call, _ none) (page.Of[invoice.Line], error) {
	inv, err := s.Invoices.Get(c, c.Actor, c.Account, c.Param("invoice"))
	return page.Of[invoice.Line]{Items: inv.Lines}, err
}

func (s *server) getInvoicePDF(c call, _ none) (api.PDF, error) {
	inv, err := s.Invoices.Get(c, c.Actor, c.Account, c.Param("invoice"))
	if err != nil {
		return api.PDF{}, err
	}
	content, err := s.Invoices.PDF(c, c.Actor, c.Account, inv.ID)
	return api.PDF{Name: cmp.Or(inv.Number, inv.ID), Content: content}, err
}

type newInvoice struct {
	Lines []newInvoiceLine `json:"lines" minItems:"1" nullable:"false"`
	Memo  string           `json:"memo,omitempty"`
}

type newInvoiceLine struct {
	Description string              `json:"description"`
	Amount      decimal.Decimal     `json:"amount"`
	Note        string              `json:"note,omitempty"`
	Quantity    decimal.NullDecimal `json:"quantity,omitzero" doc:"Only shown, as is unit_price: amount is not derived from them."`
	UnitPrice   decimal.NullDecimal `json:"unit_price,omitzero"`
}

func (s *server) createInvoice(c call, in newInvoice) (invoicing.Invoice, error) {
	request := invoicing.OneOff{Account: c.Account, Key: c.Key, Memo: in.Memo}
	for _, l := range in.Lines {
		request.Lines = append(request.Lines,
			invoice.Line{Description: l.Description, Amount: l.Amount, Note: l.Note, Quantity: l.Quantity, UnitPrice: l.UnitPrice})
	}
	return s.Invoices.Create(c, c.Actor, request)
}

type invoicePeriod struct {
	At time.Time `json:"at,omitzero" doc:"Any instant in the period. The default is the first period that is due."`
}

type invoiceConfirmation struct {
	Confirmed decimal.NullDecimal `json:"confirmed,omitzero" doc:"The amount that was shown. Any other is refused."`
}

// confirmable takes a step on an invoice, with a confirmed amount if the body has one.
func confirmable(
	plain func(context.Context, accounts.Actor, string, string) (invoicing.Invoice, error),
	confirmed func(context.Context, accounts.Actor, string, string, decimal.Decimal) (invoicing.Invoice, error),
) handler[invoiceConfirmation, invoiceDetail] {
	return detailed(func(c call, in invoiceConfirmation) (invoicing.Invoice, error) {
		if in.Confirmed.Valid {
			return confirmed(c, c.Actor, c.Account, c.Param("invoice"), in.Confirmed.Decimal)
		}
		return plain(c, c.Actor, c.Account, c.Param("invoice"))
	})
}

type invoiceVoiding struct {
	Reason string `json:"reason"`
}

func (s *server) runBilling(c call, _ none) (invoicing.RunReport, error) {
	return s.Invoices.CloseDue(c)
}

func (s *server) setTax(c call, tax invoice.Tax) (none, error) {
	return none{}, s.Invoices.SetTax(c, c.Actor, c.Account, &tax)
}

func (s *server) removeTax(c call, _ none) (none, error) {
	return none{}, s.Invoices.SetTax(c, c.Actor, c.Account, nil)
}

func (s *server) applyCoupon(c call, coupon invoice.Coupon) (none, error) {
	return none{}, s.Invoices.ApplyCoupon(c, c.Actor, c.Account, coupon)
}
