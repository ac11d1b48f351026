package console

import (
	"cmp"
	"net/http"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/invoice"
)

// aboutInvoice asks about an invoice, below its figures.
func (v *visit) aboutInvoice(inv invoicing.Invoice, d dialog) (answer, error) {
	d.Back = action{Label: invoiceName(inv), URL: v.Here("invoices", inv.ID)}
	d.Facts = []fact{{Label: "Customer", Value: nameOf(v.Account)}, {Label: "Total", Value: money(inv.Currency, inv.Total), URL: d.Back.URL}}
	d.Total = fact{Label: "Amount due", Value: moneyIfAny(inv.Currency, inv.AmountDue()), URL: d.Back.URL}
	return d, nil
}

// invoicePage is that of the invoice in the path.
func (v *visit) invoicePage() string { return v.Here("invoices", v.param("id")) }

func showPayInvoice(v *visit, inv invoicing.Invoice) (answer, error) {
	// Mail links here, and may be read after the invoice is settled.
	if inv.AmountDue().IsZero() && v.r.Method == http.MethodGet {
		return redirect(v.Here("invoices", inv.ID)), nil
	}
	overview, overviewErr := fundingOverview(v)
	balance, balanceErr := balanceFact(v)
	if err := cmp.Or(overviewErr, balanceErr); err != nil {
		return nil, err
	}
	method := input{Kind: choiceInput, Name: "method", Label: "Pay from", Value: "wallet", Choices: []choice{
		{"wallet", "The wallet", "It pays as much as it can, and has " + balance.Value + " available."},
	}}
	byCard := v.client.Funding.Payable(v.Account, inv.AmountDue()).IsPositive()
	if byCard && overview.Processor.Payments {
		method.Choices, method.Value = append(method.Choices, choice{"page", "Any card, on the payment page", "Also if your bank wants you to confirm the payment."}), "page"
	}
	if byCard && overview.Card.ID != "" {
		method.Choices, method.Value = append(method.Choices, choice{"card", cardName(overview.Card), "Charged at once for all that is due."}), "card"
	}
	return v.aboutInvoice(inv, dialog{Title: "Pay the invoice", Inputs: []input{confirmedInput(inv.AmountDue()), method}, Submit: "Pay"})
}

func submitPayInvoice(v *visit, confirmed decimal.Decimal) (answer, error) {
	err, back := errMalformed, v.invoicePage()
	switch v.field("method") {
	case "card":
		_, err = v.client.Invoices.CollectConfirmed(v.ctx, v.Actor, v.Account.ID, v.param("id"), confirmed)
	case "page":
		return leave(v.client.Invoices.StartPayment(v.ctx, v.Actor, invoicing.PaymentPage{
			Account: v.Account.ID, Invoice: v.param("id"), Confirmed: decimal.NewNullDecimal(confirmed),
			SuccessURL: noticeCollected.on(v.absolute(back)), CancelURL: v.absolute(back),
		}))
	case "wallet":
		_, err = v.client.Invoices.PayFromWallet(v.ctx, v.Actor, invoicing.WalletPayment{
			Account: v.Account.ID, Invoice: v.param("id"), Key: v.sentKey(), Confirmed: decimal.NewNullDecimal(confirmed),
		})
	}
	return noticeCollected.at(back), err
}

// refreshedDraft is pathInvoice with the draft of a period brought up to date, as finalizing will.
func refreshedDraft(v *visit) (invoicing.Invoice, error) {
	inv, err := pathInvoice(v)
	if err != nil || inv.Status != invoice.Draft || inv.Covers.IsEmpty() {
		return inv, err
	}
	if _, err := v.client.Invoices.Generate(v.ctx, v.Actor, v.Account.ID, inv.Covers.Start); err != nil {
		return inv, err
	}
	return pathInvoice(v)
}

func showFinalizeInvoice(v *visit, inv invoicing.Invoice) (answer, error) {
	return v.aboutInvoice(inv, dialog{Title: "Finalize the invoice", Lead: "It is numbered and issued, and can no longer change.",
		Inputs: []input{confirmedInput(inv.Total)}, Submit: "Finalize"})
}

func submitFinalizeInvoice(v *visit, confirmed decimal.Decimal) (answer, error) {
	_, err := v.client.Invoices.FinalizeConfirmed(v.ctx, v.Actor, v.Account.ID, v.param("id"), confirmed)
	return noticeFinalized.at(v.invoicePage()), err
}

func showMarkInvoicePaid(v *visit, inv invoicing.Invoice) (answer, error) {
	return v.aboutInvoice(inv, dialog{Title: "Record a payment", Lead: "For money that came by bank transfer.",
		Submit: "Record payment", Inputs: []input{
			v.amountInput("amount", "Amount", inv.Currency.Format(inv.AmountDue()), ""),
			{Kind: textInput, Name: "reference", Label: "Payment reference", Hint: "A reference is booked once, however often it is sent."},
		}})
}

func submitMarkInvoicePaid(v *visit, amount decimal.Decimal) (answer, error) {
	_, err := v.client.Invoices.Pay(v.ctx, v.Actor, invoicing.Payment{
		Account: v.Account.ID, Invoice: v.param("id"), Reference: v.field("reference"), Amount: decimal.NewNullDecimal(amount),
	})
	return noticePaid.at(v.invoicePage()), err
}

func showReversePayment(v *visit, inv invoicing.Invoice) (answer, error) {
	payment := input{Kind: choiceInput, Name: "reference", Label: "Payment"}
	for _, p := range inv.Reversible() {
		payment.Choices, payment.Value = append(payment.Choices, choice{p.Reference, money(inv.Currency, p.Amount) + " on " + v.Date(p.At), p.Reference}), p.Reference
	}
	return v.aboutInvoice(inv, dialog{Title: "Reverse a payment", Lead: "For one that was recorded by mistake. No money is sent, and the amount is collected again.",
		Submit: "Reverse payment", Style: danger, Inputs: []input{payment, reasonInput("Kept in the ledger.")}})
}

func submitReversePayment(v *visit) (answer, error) {
	_, err := v.client.Invoices.ReversePayment(v.ctx, v.Actor, invoicing.PaymentReversal{
		Account: v.Account.ID, Invoice: v.param("id"), Reference: v.field("reference"), Reason: v.field("reason"),
	})
	return noticeReversed.at(v.invoicePage()), err
}

func showWriteOff(v *visit, inv invoicing.Invoice) (answer, error) {
	return v.aboutInvoice(inv, dialog{Title: "Write off the invoice", Lead: "What is due is booked as a loss, and is no longer collected. The customer still owes it, and a suspension stays.",
		Submit: "Write off", Style: danger, Inputs: []input{reasonInput("Kept in the ledger.")}})
}

func submitWriteOff(v *visit) (answer, error) {
	_, err := v.client.Invoices.WriteOff(v.ctx, v.Actor, v.Account.ID, v.param("id"), v.field("reason"))
	return noticeWrittenOff.at(v.invoicePage()), err
}

func showCreditInvoice(v *visit, inv invoicing.Invoice) (answer, error) {
	return v.aboutInvoice(inv, dialog{Title: "Issue a credit note", Lead: "It lowers what is due. Any part that was already paid goes back the way it came.",
		Submit: "Issue credit note", Inputs: []input{
			v.amountInput("amount", "Amount", inv.Currency.Format(inv.Creditable()), "Tax included."),
			reasonInput("Printed on the credit note."),
		}})
}

func submitCreditInvoice(v *visit, amount decimal.Decimal) (answer, error) {
	_, err := v.client.Invoices.Credit(v.ctx, v.Actor, invoicing.Credit{
		Account: v.Account.ID, Invoice: v.param("id"), Key: v.sentKey(), Reason: v.field("reason"),
		Amount: decimal.NewNullDecimal(amount), Refund: true,
	})
	return noticeCredited.at(v.invoicePage()), err
}

func showVoidInvoice(v *visit, inv invoicing.Invoice) (answer, error) {
	return v.aboutInvoice(inv, dialog{Title: "Void the invoice", Lead: "Nothing is owed on it any more, and its period is not billed again.",
		Submit: "Void invoice", Style: danger, Inputs: []input{reasonInput("Kept in the ledger.")}})
}

func submitVoidInvoice(v *visit) (answer, error) {
	_, err := v.client.Invoices.Void(v.ctx, v.Actor, v.Account.ID, v.param("id"), v.field("reason"))
	return noticeInvoiceVoided.at(v.invoicePage()), err
}
