package rest

import (
	"cmp"
	"context"
	"reflect"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

// The desk is for staff throughout: every view of it shows costs and margins.
func (s *server) overageRoutes() []route {
	const month = "/accounts/{account}/overage/{month}"
	return []route{
		api.Op("GET /overage/worklists/{month}", staff, "getOverageWorklist", "List what is to be billed for a month", s.getOverageWorklist),
		api.Op("POST /overage/worklists/{month}/bill", staff, "billOverageWorklist", "Bill every account on a worklist",
			atDesk[worklistBilling](s, (*desk).BillAll)).Keyed(),
		api.List("GET /overage/records", staff, "listOverageRecords", "List what was billed, latest month first", s.listOverageRecords),
		api.Op("GET "+month, staff, "getOverage", "Get an account's month and its records", onMonth(s, (*desk).Detail)),
		api.List("GET "+month+"/lines", staff, "listOverageLines", "List the events above the quota", s.listOverageLines),
		api.Op("GET "+month+"/pdf", staff, "getOveragePDF", "Download the statement of the live record", s.getOveragePDF),
		api.Op("POST "+month+"/reconcile", staff, "reconcileOverage", "Ask the carrier for missing costs", onMonth(s, (*desk).Reconcile)),
		api.Op("POST "+month+"/preview", staff, "previewOverage", "Reconcile, and show what would be billed", onMonth(s, (*desk).Preview)),
		api.Op("POST "+month+"/bill", staff, "billOverage", "Bill a closed month", shown(viewer.record, atDesk[overageBilling](s, (*desk).Bill))).Keyed(),
		api.Op("POST "+month+"/mark-paid", staff, "markOveragePaid", "Record the payment", atDesk[overagePayment](s, (*desk).MarkPaid)).Keyed(),
		api.Op("POST "+month+"/waive", staff, "waiveOverage", "Forgive a month", atDesk[overageWithdrawal](s, (*desk).Waive)).Keyed(),
		api.Op("POST "+month+"/void", staff, "voidOverage", "Void a record, so that the month can be billed again",
			atDesk[overageWithdrawal](s, (*desk).Void)).Keyed(),
		api.Op("POST "+month+"/correct", staff, "correctOverage", "Invoice or credit the difference of a paid month",
			atDesk[overageCorrecting](s, (*desk).Correct)).Keyed(),
	}
}

type desk = overagedesk.Service

func (s *server) desk(meter string) *desk {
	if meter == "" {
		return s.Overage
	}
	return s.Overage.ForMeter(meter)
}

// atDesk is trusted for a step at the desk of the input's Meter.
func atDesk[I, R, O any](s *server, step func(*desk, context.Context, R) (O, error)) handler[I, O] {
	request := api.Into[R, I]()
	return func(c call, in I) (O, error) {
		return step(s.desk(reflect.ValueOf(in).FieldByName("Meter").String()), c, request(c, in))
	}
}

// onMonth is for a method of the desk that takes only the account and the month.
func onMonth[O any](s *server, method func(*desk, context.Context, string, period.Month) (O, error)) handler[meterChoice, O] {
	return func(c call, in meterChoice) (O, error) { return method(s.desk(in.Meter), c, c.Account, c.Month) }
}

type meterChoice struct {
	Meter string `query:"meter" json:"meter,omitempty" doc:"The desk's own by default."`
}

func (s *server) getOverageWorklist(c call, q meterChoice) (overagedesk.Worklist, error) {
	return s.desk(q.Meter).Worklist(c, c.Month)
}

type recordQuery struct {
	Meter   string         `query:"meter"`
	Account string         `query:"account"`
	Month   period.Month   `query:"month"`
	Status  overage.Status `query:"status" enum:"unpaid,paid,waived,voided"`
	api.Paging
}

func (s *server) listOverageRecords(c call, q recordQuery) (page.Of[overage.Record], error) {
	return s.desk(q.Meter).Records(c, overagedesk.RecordFilter{Account: q.Account, Month: q.Month, Status: q.Status}, q.Page())
}

type lineQuery struct {
	Meter    string `query:"meter"`
	Revision int    `query:"revision" minimum:"1" doc:"The live record by default or, without one, the month as it stands."`
	api.Paging
}

func (s *server) listOverageLines(c call, q lineQuery) (page.Of[overagedesk.Line], error) {
	return s.desk(q.Meter).Lines(c, overagedesk.LineFilter{Account: c.Account, Month: c.Month, Revision: q.Revision}, q.Page())
}

func (s *server) getOveragePDF(c call, q meterChoice) (api.PDF, error) {
	detail, err := s.desk(q.Meter).Detail(c, c.Account, c.Month)
	if err != nil || detail.Live == nil {
		return api.PDF{}, cmp.Or(err, overagedesk.ErrNotFound)
	}
	content, err := s.Invoices.StatementPDF(c, c.Actor, *detail.Live, nil)
	return api.PDF{Name: "overage-" + c.Month.String(), Content: content}, err
}

type overageBilling struct {
	Meter     string              `json:"meter,omitempty" bind:"-"`
	Confirmed decimal.NullDecimal `json:"confirmed_amount,omitzero" doc:"The amount of the preview. Any other is refused."`
	Via       overage.Via         `json:"via,omitempty" enum:"desk,invoice,next_invoice" doc:"How the bill reaches the customer. The default is the host's setting."`
}

type worklistBilling struct {
	Meter              string              `json:"meter,omitempty" bind:"-"`
	Confirmed          decimal.NullDecimal `json:"confirmed_amount,omitzero" doc:"The worklist's total, with the rows to hold back. With any other, nothing is billed."`
	HoldFallback       bool                `json:"hold_fallback,omitempty" doc:"Leave the accounts that have fallback charges for review."`
	HoldNegativeMargin bool                `json:"hold_negative_margin,omitempty" doc:"Leave the accounts that would be billed below cost for review."`
	Via                overage.Via         `json:"via,omitempty" enum:"desk,invoice,next_invoice" doc:"As for one account."`
}

type overageCorrecting struct {
	Meter     string              `json:"meter,omitempty" bind:"-"`
	Confirmed decimal.NullDecimal `json:"confirmed_amount,omitzero" doc:"The amount of the difference, negative for a credit. Any other is refused."`
	Refund    bool                `json:"refund,omitempty" doc:"Also return a credit the way that its payment came."`
}

type overagePayment struct {
	Meter     string `json:"meter,omitempty" bind:"-"`
	Reference string `json:"reference,omitempty"`
	Revision  int    `json:"revision,omitempty" minimum:"1" doc:"That of the record that was seen."`
}

type overageWithdrawal struct {
	Meter    string `json:"meter,omitempty" bind:"-"`
	Reason   string `json:"reason"`
	Revision int    `json:"revision,omitempty" minimum:"1" doc:"That of the record that was seen."`
}
