package console

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

func (v *visit) viaInput() input {
	return input{Kind: choiceInput, Name: "via", Label: "How to bill", Value: string(v.client.Overage.Via()), Choices: []choice{
		{string(overage.ViaInvoice), "Issue an invoice", "Numbered and taxed, with the statement. It is collected like any other."},
		{string(overage.ViaNextInvoice), "Add to the next invoice", "That of the subscription. Without one, an invoice is issued now."},
		{string(overage.ViaDesk), "Only record what is owed", "With no invoice and no tax."},
	}}
}

var lossWarnings = map[overage.LossCause]string{
	overage.LowMarkup:    "The markup is below 1: raise it in the settings.",
	overage.EachRounded:  "Each event is rounded by itself: have the settings round the total instead.",
	overage.TotalRounded: "The total is rounded down: have the settings round it up.",
}

// lossWarning names the cure of the first negative margin, if there is one.
func (v *visit) lossWarning(rows ...overagedesk.Row) string {
	for _, row := range rows {
		if cause := row.LossCause(); cause != "" {
			name, _ := v.Name(row.Account) // The warning is of use even without it.
			return fmt.Sprintf("The overage of %s cost %s, but comes to only %s. %s",
				cmp.Or(name, row.Account), money(row.Currency, row.RealCost), money(row.Currency, row.Amount), lossWarnings[cause])
		}
	}
	return ""
}

func (v *visit) backToWorklist(month period.Month) action {
	return action{Label: "Overage", URL: v.URL("staff", "overage") + "?month=" + month.String()}
}

func showBillAll(v *visit, month period.Month) (answer, error) {
	list, err := v.client.Overage.Worklist(v.ctx, month)
	if err != nil {
		return nil, err
	}
	in, total, back := list.Currency, list.Total, v.backToWorklist(month)
	return dialog{
		Title: "Bill all for " + monthName(month), Lead: "One account that fails stops no other, and none is billed twice.", Back: back,
		Facts: []fact{
			{Label: "Accounts", Value: count(int64(len(list.Rows)))},
			{Label: "Charged the fallback", Value: count(total.FallbackCount)},
			{Label: "Carrier cost", Value: rounded(in, total.RealCost), URL: back.URL},
			{Label: "Margin", Value: rounded(in, total.Margin), URL: back.URL},
		},
		Total:   fact{Label: "Total before tax", Value: money(in, total.Amount), URL: back.URL},
		Warning: v.lossWarning(list.Rows...),
		Inputs: []input{confirmedInput(total.Amount), v.viaInput(), {Kind: choiceInput, Name: "hold", Label: "Hold back for review", Value: "none", Choices: []choice{
			{"none", "No account", ""},
			{"fallback", "Those with fallback charges", ""},
			{"margin", "Those with a negative margin", ""},
			{"both", "Those with either", ""},
		}}},
		Submit: "Bill all",
	}, nil
}

// confirmedMonth reads the month in the path, and the amount that its form showed.
func (v *visit) confirmedMonth() (period.Month, decimal.NullDecimal, error) {
	month, monthErr := pathMonth(v)
	confirmed, amountErr := sentConfirmed(v)
	return month, decimal.NewNullDecimal(confirmed), cmp.Or(monthErr, amountErr)
}

type runView struct {
	overagedesk.RunReport
	Month period.Month
}

// submitBillAll answers with the report itself, which is kept nowhere. Sending the
// form again bills only what is left.
func submitBillAll(v *visit) (answer, error) {
	month, confirmed, err := v.confirmedMonth()
	if err != nil {
		return nil, err
	}
	hold := v.field("hold")
	report, err := v.client.Overage.BillAll(v.ctx, overagedesk.Run{
		Month: month, Key: v.sentKey(), Actor: v.Actor.ID, Via: overage.Via(v.field("via")), Confirmed: confirmed,
		HoldFallback: hold == "fallback" || hold == "both", HoldNegativeMargin: hold == "margin" || hold == "both",
	})
	return screen{
		Template: "run", Title: "Billed for " + monthName(month), Back: v.backToWorklist(month), Page: runView{report, month},
		Actions: []action{{Label: "View invoices", URL: v.URL("staff", "invoices")}},
	}, err
}

func (m deskMonth) correctable() bool {
	return m.Difference != nil && m.Difference.Status == overage.Paid
}

func showCorrect(v *visit, m deskMonth) (answer, error) {
	if !m.correctable() {
		return noticeOvertaken.at(v.Desk(m.Account, m.Month)), nil
	}
	change, in := m.Difference, m.Difference.Currency
	lead, submit := "The difference gets an invoice of its own.", "Invoice the difference"
	switch change.Amount.Sign() {
	case -1:
		lead, submit = "The difference is credited, and goes back the way that it was paid.", "Credit the difference"
	case 0:
		lead, submit = "The amount is the same, so nothing is invoiced or credited.", "Accept the change"
	}
	return dialog{
		Title: "Settle the difference", Lead: lead, Back: v.backToMonth(m),
		Facts:  []fact{{Label: "The month now comes to", Value: money(in, m.Current.Amount)}, {Label: "Change in overage", Value: number(change.Overage)}},
		Total:  fact{Label: "Difference before tax", Value: money(in, change.Amount), URL: v.Desk(m.Account, m.Month)},
		Inputs: []input{confirmedInput(change.Amount)}, Submit: submit,
	}, nil
}

func submitCorrect(v *visit) (answer, error) {
	month, confirmed, err := v.confirmedMonth()
	if err != nil {
		return nil, err
	}
	record, err := v.client.Overage.Correct(v.ctx, overagedesk.Correction{
		Account: v.param("account"), Month: month, Key: v.sentKey(), Actor: v.Actor.ID, Confirmed: confirmed, Refund: true,
	})
	return noticeCorrected.at(v.Desk(record.Account, month)), err
}
