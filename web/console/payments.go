package console

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/paging"
)

// paymentRow is a top-up with what became of its money.
type paymentRow struct{ funding.TopUp }

// Badge tells of money that went back, which a top-up's own status does not.
func (p paymentRow) Badge() badge {
	switch {
	case p.Disputed.IsPositive():
		return badgeOf("disputed")
	case p.Refunded.IsPositive() && p.Refunded.LessThan(p.Paid):
		return badgeOf("partly_refunded")
	case p.Refunded.IsPositive():
		return badgeOf("refunded")
	}
	return badgeOf(p.Status)
}

// Origin says how the top-up came about.
func (p paymentRow) Origin() string {
	if p.Source == funding.SourceAuto {
		return "Auto top-up"
	}
	return "Top-up"
}

// showPayments lists those of the page's account or, where staff have none, of all.
func showPayments(v *visit) (answer, error) {
	topUps, err := v.client.Funding.TopUps(v.ctx, v.Actor, funding.Filter{Account: v.Account.ID, Status: funding.Status(v.Query("status"))}, v.pageRequest())
	s := screen{
		Template: "payments", Title: "Payments", Lead: "Top-ups with their receipts, refunds and disputes.",
		Tabs: statusTabs(v, funding.StatusSucceeded, funding.StatusPending, funding.StatusFailed),
		Page: paging.Map(topUps, func(topUp funding.TopUp) paymentRow { return paymentRow{topUp} }),
	}
	v.offerTopUp(&s)
	return s, err
}

func pathPayment(v *visit) (funding.TopUp, error) {
	return v.client.Funding.TopUp(v.ctx, v.Actor, v.Account.ID, v.param("id"))
}

func showPayment(v *visit, p funding.TopUp) (answer, error) {
	s := screen{Template: "payment", Title: paymentRow{p}.Origin(), Status: paymentRow{p}.Badge(), Back: v.backTo("payments"), Page: p, Facts: []fact{
		{Label: "Why it failed", Value: p.FailureMessage},
		{Label: "Paid", Value: moneyIfAny(p.Currency, p.Paid)},
		{Label: "Tax", Value: moneyIfAny(p.Currency, p.Tax)},
		{Label: "Discount", Value: moneyIfAny(p.Currency, p.Discount)},
		{Label: "Refunded", Value: moneyIfAny(p.Currency, p.Refunded), URL: "#refunds"},
		{Label: "Charged back", Value: moneyIfAny(p.Currency, p.Disputed), URL: "#disputes"},
		{Label: "Card", Value: cardName(p.Card)},
		{Label: "Started", Value: v.Time(p.CreatedAt)},
		{Label: "Credited", Value: v.Time(p.PaidAt)},
		{Label: "Receipt", Value: p.ReceiptNumber},
		{Label: "Provider's ID", Value: p.PaymentID},
	}}
	if len(p.Invoices) > 0 {
		s.offer(true, "See the invoice", v.Here("invoices", p.Invoices[len(p.Invoices)-1]), "")
	}
	s.offer(v.Actor.Staff && p.Refundable().IsPositive(), "Refund", v.Here("payments", p.ID, "refund"), "")
	s.offer(p.Status == funding.StatusSucceeded, "Download receipt", v.Here("payments", p.ID, "receipt"), primary)
	s.offer(p.Status == funding.StatusPending && p.URL != "" && v.pays(), "Continue to payment", p.URL, primary)
	return s, nil
}

func sendReceipt(v *visit, p funding.TopUp) (answer, error) {
	document, err := v.client.Invoices.ReceiptPDF(v.ctx, v.Actor, v.Account.ID, p.ID)
	return pdf(p.ReceiptNumber, document), err
}

func showRefund(v *visit, p funding.TopUp) (answer, error) {
	balance, err := balanceFact(v)
	back := action{Label: "Top-up " + p.ReceiptNumber, URL: v.Here("payments", p.ID)}
	return dialog{
		Title: "Refund the payment", Lead: "The money goes back to the card, and the wallet loses it even if that takes it below zero.", Back: back,
		Facts:  []fact{{Label: "Card", Value: cardName(p.Card)}, {Label: "Left to refund", Value: money(p.Currency, p.Refundable()), URL: back.URL}, balance},
		Inputs: []input{v.amountInput("amount", "Amount", p.Currency.Format(p.Refundable()), ""), reasonInput("Only staff see it.")},
		Submit: "Refund", Style: danger,
	}, err
}

func submitRefund(v *visit, amount decimal.Decimal) (answer, error) {
	_, err := v.client.Funding.Refund(v.ctx, v.Actor, funding.RefundRequest{
		Account: v.Account.ID, TopUp: v.param("id"), Key: v.sentKey(), Amount: decimal.NewNullDecimal(amount), Reason: v.field("reason"),
	})
	return noticeRefunded.at(v.Here("payments", v.param("id"))), err
}
