package console

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

type worklistView struct {
	overagedesk.Worklist
	Shown page.Of[overagedesk.Row]
	// Records are the first of those that the month already has.
	Records page.Of[overage.Record]
	// Loss warns of a negative margin.
	Loss string
}

func worklistMonth(v *visit) (period.Month, error) { return v.monthOr(-1) }

func showWorklist(v *visit, month period.Month) (answer, error) {
	list, err := v.client.Overage.Worklist(v.ctx, month)
	if err != nil {
		return nil, err
	}
	shown, pageErr := paging.Sorted(v.pageRequest(), list.Rows, func(r *overagedesk.Row) *string { return &r.Account })
	records, err := v.client.Overage.Records(v.ctx, overagedesk.RecordFilter{Month: month}, page.Request{Limit: 10})
	s := screen{Template: "worklist", Title: "Overage", Lead: "Usage above quota that has yet to be billed."}
	s.Page = worklistView{Worklist: list, Shown: shown, Records: records, Loss: v.lossWarning(list.Rows...)}
	s.offer(list.Closed && len(list.Rows) > 0, "Bill all", v.URL("staff", "overage", "bill", month.String()), primary)
	return s, cmp.Or(pageErr, err)
}

func showOverageHistory(v *visit) (answer, error) {
	query := overagedesk.RecordFilter{Account: v.Query("account"), Status: overage.Status(v.Query("status"))}
	if err := query.Month.UnmarshalText([]byte(v.Query("month"))); err != nil {
		return nil, err
	}
	records, err := v.client.Overage.Records(v.ctx, query, v.pageRequest())
	return screen{
		Template: "history", Title: "Overage history", Lead: "Every month that was billed or waived, the latest first.",
		Back: action{Label: "Overage", URL: v.URL("staff", "overage")}, Tabs: statusTabs(v, overage.Unpaid, overage.Paid, overage.Waived, overage.Voided),
		Page: struct{ Records page.Of[overage.Record] }{records},
	}, err
}

// deskMonth is one account's month at the desk, as the path names it.
type deskMonth struct {
	overagedesk.Detail
	Month period.Month
	Name  string
}

func pathDeskMonth(v *visit) (m deskMonth, err error) {
	if m.Month, err = pathMonth(v); err != nil {
		return m, err
	}
	if m.Detail, err = v.client.Overage.Detail(v.ctx, v.param("account"), m.Month); err != nil {
		return m, err
	}
	m.Name, err = v.Name(m.Account)
	return m, err
}

// records lists the month's records by revision, from 1.
func (m deskMonth) records() []overage.Record {
	if m.Live == nil {
		return m.Voided
	}
	return append(slices.Clone(m.Voided), *m.Live)
}

// standing returns the live record, or one without a status for what would be billed.
func (m deskMonth) standing() overage.Record {
	return *cmp.Or(m.Live, &overage.Record{Statement: m.Current})
}

func (m deskMonth) title() string { return m.Name + ", " + monthName(m.Month) }

type drillDownView struct {
	deskMonth
	// Shown is the record that the address names, or else the month as it stands.
	Shown   overage.Record
	Rule    string
	Lines   page.Of[overagedesk.Line]
	Records []overage.Record
}

func showDrillDown(v *visit, m deskMonth) (answer, error) {
	shown, err := m.revision(v.Query("revision"))
	if err != nil {
		return nil, err
	}
	lines, err := v.client.Overage.Lines(v.ctx, overagedesk.LineFilter{Account: m.Account, Month: m.Month, Revision: shown.Revision}, v.pageRequest())
	s := screen{Template: "drilldown", Title: m.title(), Status: badgeOf(cmp.Or(shown.Status, "not_billed")), Back: v.backToWorklist(m.Month)}
	s.Page = drillDownView{deskMonth: m, Shown: shown, Rule: pricingRule(shown.Statement), Lines: lines, Records: m.records()}

	at, raisable := v.Desk(m.Account, m.Month), shown.Status == "" && shown.Overage.IsPositive() && shown.Window.Closed(v.config.Now())
	s.offer(shown.Status.CanBecome(overage.Voided), "Void", at+"/void", "")
	s.offer(raisable || shown.Status.CanBecome(overage.Waived), "Waive", at+"/waive", "")
	s.offer(shown.Status.CanBecome(overage.Paid) && !shown.Via.Invoiced(), "Mark paid", at+"/mark-paid", primary)
	s.offer(shown.Invoice.ID != "", "Invoice "+shown.Invoice.Number, v.In(m.Account, "invoices", shown.Invoice.ID), "")
	s.offer(shown.Status.Live() && m.correctable(), "Settle the difference", at+"/correct", primary)
	s.offer(raisable, "Bill", at+"/bill", primary)
	return s, err
}

func (m deskMonth) revision(text string) (overage.Record, error) {
	if text == "" {
		return m.standing(), nil
	}
	records := m.records()
	at := slices.IndexFunc(records, func(r overage.Record) bool { return strconv.Itoa(r.Revision) == text })
	if at < 0 {
		return overage.Record{}, overagedesk.ErrNotFound
	}
	return records[at], nil
}

func pricingRule(s overage.Statement) string {
	p := s.Pricing
	rounded := fmt.Sprintf("rounded %s to %d decimals", strings.ReplaceAll(string(p.Rounding), "_", " "), p.Places)
	if p.RoundTotal {
		rounded = "with the total " + rounded
	}
	return fmt.Sprintf("Each event above the quota is charged its carrier cost × %s, %s. One whose cost is unknown is charged the fallback of %s.",
		p.Markup, rounded, money(s.Currency, p.Fallback))
}
