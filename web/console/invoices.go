package console

import (
	"cmp"
	"slices"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

const (
	// statementsListed covers ten years of months.
	statementsListed = 120
	// statementLines is the most events that a downloaded statement itemizes.
	statementLines = 5000
)

// InvoiceBadge calls an issued invoice open, or overdue once its time is up.
func (v *visit) InvoiceBadge(inv invoicing.Invoice) badge {
	switch {
	case inv.Status != invoice.Finalized:
		return badgeOf(inv.Status)
	case v.config.Now().After(inv.DueAt):
		return badgeOf("overdue")
	}
	return badgeOf("open")
}

// showInvoices lists those of the page's account or, where staff have none, of all.
func showInvoices(v *visit) (answer, error) {
	statuses := []invoice.Status{invoice.Finalized, invoice.Paid, invoice.Void, invoice.WrittenOff}
	if v.Actor.Staff {
		statuses = append(statuses, invoice.Draft)
	}
	tabs := statusTabs(v, statuses...)
	tabs[1].Label = "Open"
	window, mistyped := v.days()
	invoices, err := v.client.Invoices.List(v.ctx, v.Actor, invoicing.Filter{
		Account: v.Account.ID, Status: invoice.Status(v.Query("status")), Window: window,
		Overdue: v.Query("only") == "overdue", BelowMinimum: v.Query("only") == "below_minimum",
	}, v.pageRequest())
	return screen{Template: "invoices", Title: "Invoices", Tabs: tabs, Page: invoices}, cmp.Or(err, v.unlessMistyped(mistyped))
}

// Overage returns the account's live records of the desk.
func (v *visit) Overage() ([]overage.Record, error) { return v.liveRecords(period.Month{}) }

func (v *visit) liveRecords(month period.Month) ([]overage.Record, error) {
	records, err := v.client.Overage.Records(v.ctx, overagedesk.RecordFilter{Account: v.Account.ID, Month: month}, page.Request{Limit: statementsListed})
	return slices.DeleteFunc(records.Items, func(r overage.Record) bool { return !r.Status.Live() }), err
}

func pathInvoice(v *visit) (invoicing.Invoice, error) {
	return v.client.Invoices.Get(v.ctx, v.Actor, v.Account.ID, v.param("id"))
}

func invoiceName(inv invoicing.Invoice) string { return cmp.Or(inv.Number, "Draft invoice") }

func showInvoice(v *visit, inv invoicing.Invoice) (answer, error) {
	s := screen{Template: "invoice", Title: invoiceName(inv), Lead: inv.Memo, Status: v.InvoiceBadge(inv), Back: v.backTo("invoices"), Page: inv}
	at, staff, draft, open := v.invoicePage(), v.Actor.Staff, inv.Status == invoice.Draft, inv.Status == invoice.Finalized
	s.offer(staff && (draft || open && len(inv.Payments)+len(inv.CreditNotes)+len(inv.TakenBack) == 0), "Void", at+"/void", "")
	s.offer(staff && open, "Write off", at+"/write-off", "")
	s.offer(staff && len(inv.Reversible()) > 0, "Reverse a payment", at+"/reverse-payment", "")
	s.offer(staff && !draft && inv.Status != invoice.Void && inv.TopUp == "" && inv.Creditable().IsPositive(), "Credit", at+"/credit", "")
	s.offer(staff && inv.AmountDue().IsPositive(), "Mark paid", at+"/mark-paid", "")
	s.offer(true, "Download PDF", at+"/pdf", "")
	s.offer(staff && draft, "Finalize", at+"/finalize", primary)
	s.offer(inv.AmountDue().IsPositive() && mayPayDebts(v.Standing) == nil, "Pay", at+"/pay", primary)
	return s, nil
}

func sendInvoice(v *visit, inv invoicing.Invoice) (answer, error) {
	document, err := v.client.Invoices.PDF(v.ctx, v.Actor, v.Account.ID, inv.ID)
	return pdf(invoiceName(inv), document), err
}

func sendCreditNote(v *visit) (answer, error) {
	document, err := v.client.Invoices.CreditNotePDF(v.ctx, v.Actor, v.Account.ID, v.param("id"), v.param("number"))
	return pdf(v.param("number"), document), err
}

// sendStatement explains an overage charge to its customer, without the
// carrier's costs that staff see.
func sendStatement(v *visit, month period.Month) (answer, error) {
	records, err := v.liveRecords(month)
	if err != nil || len(records) == 0 {
		return nil, cmp.Or(err, overagedesk.ErrNotFound)
	}
	record := records[0]
	var lines []overage.Line
	if record.Events <= statementLines {
		lines, err = paging.All(func(request page.Request) (page.Of[overage.Line], error) {
			part, err := v.client.Overage.Lines(v.ctx, overagedesk.LineFilter{Account: record.Account, Month: month, Revision: record.Revision}, request)
			return paging.Map(part, func(line overagedesk.Line) overage.Line { return line.Line }), err
		})
	}
	if err != nil {
		return nil, err
	}
	document, err := v.client.Invoices.StatementPDF(v.ctx, v.Actor, record, lines)
	return pdf("overage "+month.String(), document), err
}
