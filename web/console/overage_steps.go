package console

import (
	"context"
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/overage"
)

// seen names where a month stands. A form carries it, so that one sent again
// cannot act on what came later, such as a month that was voided since.
func (m deskMonth) seen() input {
	in := input{Kind: hiddenInput, Name: "seen", Value: "none"}
	if records := m.records(); len(records) > 0 {
		in.Value = fmt.Sprintf("%d-%s", len(records), records[len(records)-1].Status)
	}
	return in
}

func (v *visit) backToMonth(m deskMonth) action {
	return action{Label: m.title(), URL: v.Desk(m.Account, m.Month)}
}

func showBill(v *visit, m deskMonth) (answer, error) {
	preview, err := v.client.Overage.Preview(v.ctx, m.Account, m.Month)
	if err != nil {
		return nil, err
	}
	in, lines := preview.Currency, v.Desk(m.Account, m.Month)+"#lines"
	return dialog{
		Title: "Bill " + m.Name + " for " + monthName(m.Month), Lead: pricingRule(preview.Statement), Back: v.backToMonth(m),
		Facts: []fact{
			{Label: "Used", Value: number(preview.Used)},
			{Label: "Quota of the plan " + preview.Plan, Value: number(preview.Quota)},
			{Label: "Above the quota", Value: number(preview.Overage)},
			{Label: "Costs just fetched from the carrier", Value: lookupSummary(preview.Lookups)},
			{Label: "Charged the fallback", Value: count(preview.FallbackCount)},
			{Label: "Carrier cost", Value: money(in, preview.RealCost), URL: lines},
			{Label: "Margin", Value: money(in, preview.Margin), URL: lines},
		},
		Total:   fact{Label: "Amount to bill", Value: money(in, preview.Amount), URL: lines},
		Warning: v.billWarning(preview),
		Inputs:  []input{m.seen(), confirmedInput(preview.Amount), v.viaInput()},
		Submit:  "Bill " + money(in, preview.Amount),
	}, nil
}

func lookupSummary(l overagedesk.Lookups) string {
	if l.Asked == 0 {
		return ""
	}
	return fmt.Sprintf("%d of %d", l.Found, l.Asked)
}

func (v *visit) billWarning(preview overagedesk.Reconciled) string {
	switch {
	case preview.Lookups.Failed > 0:
		return "The carrier did not answer for some costs, and those events are charged the fallback. Reload this page to ask again."
	case preview.FallbackCount > 0:
		return "Some costs are still unknown. Those events are charged the fallback, which makes the margin look larger than it is."
	}
	return v.lossWarning(overagedesk.Row{Account: preview.Account, Statement: preview.Statement})
}

func submitBill(v *visit, confirmed decimal.Decimal) (answer, error) {
	return v.takeStep(noticeBilled, func(ctx context.Context, a overagedesk.Action) (overage.Record, error) {
		billed, err := v.client.Overage.Bill(ctx, overagedesk.Bill{
			Account: a.Account, Month: a.Month, Actor: a.Actor, Confirmed: decimal.NewNullDecimal(confirmed), Via: overage.Via(v.field("via")),
		})
		return billed.Record, err
	})
}

func showMarkPaid(v *visit, m deskMonth) (answer, error) {
	return v.showStep(m, "Mark as paid", "This books the payment, and cannot be undone.", "It pays all of the invoice", "",
		input{Kind: textInput, Name: "reference", Label: "Payment reference", Optional: true, Hint: "Such as that of a bank transfer."})
}

const creditsInvoice = "A credit note is issued for the invoice"

func showWaive(v *visit, m deskMonth) (answer, error) {
	return v.showStep(m, "Waive the charge", "The customer owes nothing for this month, and it stays off the worklist.", creditsInvoice, "",
		reasonInput("Kept with the record and in the ledger."))
}

func showVoid(v *visit, m deskMonth) (answer, error) {
	return v.showStep(m, "Void the record", "The record is withdrawn and kept as history. The month returns to the worklist.", creditsInvoice, danger,
		reasonInput("Kept with the record and in the ledger."))
}

func submitMarkPaid(v *visit) (answer, error) {
	return v.takeStep(noticePaid, v.client.Overage.MarkPaid)
}
func submitWaive(v *visit) (answer, error) { return v.takeStep(noticeWaived, v.client.Overage.Waive) }
func submitVoid(v *visit) (answer, error)  { return v.takeStep(noticeVoided, v.client.Overage.Void) }

func (v *visit) showStep(m deskMonth, title, lead, onInvoice string, s style, asked input) (answer, error) {
	shown := m.standing()
	if shown.Status == overage.Unpaid && shown.Invoice.ID != "" {
		lead += " " + onInvoice + " " + shown.Invoice.Number + "."
	}
	return dialog{
		Title: title, Lead: lead, Back: v.backToMonth(m),
		Facts:  []fact{{Label: "Account", Value: m.Name}, {Label: "Month", Value: monthName(m.Month)}},
		Total:  fact{Label: "Amount", Value: money(shown.Currency, shown.Amount), URL: v.Desk(m.Account, m.Month) + "#lines"},
		Inputs: []input{m.seen(), asked}, Submit: title, Style: s,
	}, nil
}

// takeStep takes a step on the month in the path, if that stands as the form saw it.
func (v *visit) takeStep(done notice, step func(context.Context, overagedesk.Action) (overage.Record, error)) (answer, error) {
	m, err := pathDeskMonth(v)
	if err != nil {
		return nil, err
	}
	back := v.Desk(m.Account, m.Month)
	if v.field("seen") != m.seen().Value {
		return noticeOvertaken.at(back), nil
	}
	_, err = step(v.ctx, overagedesk.Action{
		Account: m.Account, Month: m.Month, Actor: v.Actor.ID, Revision: m.standing().Revision,
		Reason: v.field("reason"), Reference: v.field("reference"),
	})
	if errors.Is(err, overage.ErrAlreadyBilled) {
		return noticeOvertaken.at(back), nil
	}
	return done.at(back), err
}
