package console

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/funding"
)

func fundingOverview(v *visit) (funding.Overview, error) {
	return v.client.Funding.Overview(v.ctx, v.Actor, v.Account.ID)
}

func showTopUp(v *visit, overview funding.Overview) (answer, error) {
	last, lastErr := v.client.Funding.LastTopUp(v.ctx, v.Account.ID)
	balance, err := balanceFact(v)
	suggested := decimal.Max(last, overview.Minimum)
	if overview.Maximum.IsPositive() {
		suggested = decimal.Min(suggested, overview.Maximum)
	}
	d := dialog{
		Title: "Top up", Lead: "You pay on the payment provider's page, and then come back here.", Back: v.backTo("wallet"), Submit: "Continue to payment",
		Facts: []fact{balance}, Inputs: []input{v.amountInput("amount", "Amount", overview.Currency.Format(suggested), topUpBounds(overview))},
	}
	if overview.Processor.Promotions {
		d.Inputs = append(d.Inputs, input{Kind: textInput, Name: "promotion_code", Label: "Promotion code", Optional: true})
	}
	if p := overview.Processor; p.Payments && !p.CardPages {
		// Such a processor's page does not ask for this consent.
		d.Warning = "By continuing you agree that your card is saved for later payments. You can remove it on the wallet's page."
	}
	return d, cmp.Or(lastErr, err)
}

func topUpBounds(o funding.Overview) string {
	end := "."
	if o.Taxed {
		end = ", before any tax."
	}
	if o.Maximum.IsPositive() {
		return "From " + money(o.Currency, o.Minimum) + " to " + money(o.Currency, o.Maximum) + end
	}
	return "At least " + money(o.Currency, o.Minimum) + end
}

func submitTopUp(v *visit, amount decimal.Decimal) (answer, error) {
	wallet := v.absolute(v.Here("wallet"))
	topUp, err := v.client.Funding.StartTopUp(v.ctx, v.Actor, funding.TopUpRequest{
		Account: v.Account.ID, Key: v.sentKey(), Amount: amount, PromotionCode: v.field("promotion_code"), FromCustomer: true,
		SuccessURL: noticeCheckout.on(wallet), CancelURL: wallet,
	})
	if err == nil && topUp.Status != funding.StatusPending {
		// The form was sent before, and its checkout is over.
		return redirect(v.Here("payments", topUp.ID)), nil
	}
	return leave(topUp.URL, err)
}

func showAutoTopUp(v *visit, overview funding.Overview) (answer, error) {
	in, auto := overview.Currency, overview.Auto
	enabled := input{Kind: choiceInput, Name: "enabled", Label: "Auto top-up", Value: "off", Choices: []choice{
		{"on", "On", "If the available funds are already below the threshold, the card is charged at once."},
		{"off", "Off", "Sending stops when the balance runs out."},
	}}
	if auto.Enabled {
		enabled.Value = "on"
	}
	d := dialog{Title: "Auto top-up", Lead: "Charges the saved card whenever the balance runs low.", Back: v.backTo("wallet"), Submit: "Save", Inputs: []input{
		enabled,
		v.amountInput("threshold", "When the available funds fall below", in.Format(auto.Threshold), ""),
		v.amountInput("amount", "Add", in.Format(auto.Amount), topUpBounds(overview)),
	}}
	switch {
	case overview.Card.ID != "":
		d.Facts = []fact{{Label: "Card", Value: cardName(overview.Card)}}
	case overview.Processor.CardPages:
		d.Warning = "Auto top-up needs a saved card. Add one on the wallet's page, or top up once."
	default:
		d.Warning = "Auto top-up needs a saved card. Top up once to save one."
	}
	return d, nil
}

func submitAutoTopUp(v *visit) (answer, error) {
	threshold, thresholdErr := v.optionalAmount("threshold")
	amount, amountErr := v.optionalAmount("amount")
	if err := cmp.Or(thresholdErr, amountErr); err != nil {
		return nil, err
	}
	_, err := v.client.Funding.SetAutoTopUp(v.ctx, v.Actor, funding.AutoTopUpChange{
		Account: v.Account.ID, Enabled: v.field("enabled") == "on", Threshold: threshold, Amount: amount,
	})
	return noticeSaved.at(v.Here("wallet")), err
}

func startCardSetup(v *visit) (answer, error) {
	wallet := v.absolute(v.Here("wallet"))
	return leave(v.client.Funding.StartCardSetup(v.ctx, v.Actor,
		funding.CardSetup{Account: v.Account.ID, SuccessURL: noticeCard.on(wallet), CancelURL: wallet}))
}

func startPortal(v *visit) (answer, error) {
	return leave(v.client.Funding.PortalURL(v.ctx, v.Actor, v.Account.ID, v.absolute(v.Here("wallet", "portal"))))
}

// returnFromPortal only copies what the provider has, so a link may cause it.
func returnFromPortal(v *visit) (answer, error) {
	return redirect(v.Here("wallet")), v.client.Funding.RefreshCard(v.ctx, v.Actor, v.Account.ID)
}
