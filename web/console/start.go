package console

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/providers"
)

// showStart takes staff to the worklist, and a customer to their account or to
// the choice between several.
func showStart(v *visit) (answer, error) {
	if v.Actor.Staff {
		return redirect(v.URL("staff", "overage")), nil
	}
	own, err := v.client.Accounts.OfUser(v.ctx, v.Actor.ID, page.Request{Limit: 2})
	if len(own.Items) == 1 {
		return redirect(v.In(own.Items[0].ID)), err
	}
	return redirect(v.URL("accounts")), err
}

func showOwnAccounts(v *visit) (answer, error) {
	own, err := v.client.Accounts.OfUser(v.ctx, v.Actor.ID, v.pageRequest())
	return screen{
		Template: "own_accounts", Title: "Your accounts", Lead: "Each has its own balance, numbers and invoices.", Page: own,
		Actions: []action{{Label: "Create an organization", URL: v.URL("new-organization"), Style: primary}},
	}, err
}

func showNewOrganization(v *visit) (answer, error) {
	inputs := []input{
		{Kind: textInput, Name: "name", Label: "Name", Hint: "As it should stand on invoices."},
		{Kind: emailInput, Name: "email", Label: "Billing email", Optional: true, Hint: "Where receipts and notices go."},
	}
	if v.ChoosesProcessor() {
		inputs = append(inputs, v.processorInput(v.client.Funding.Processors()[0].Name))
	}
	return dialog{
		Title: "Create an organization", Lead: "Its members share one balance. You will be its owner.",
		Back: action{Label: "Your accounts", URL: v.URL("accounts")}, Inputs: inputs, Submit: "Create organization",
	}, nil
}

func submitNewOrganization(v *visit) (answer, error) {
	if err := check.ID("Name", v.field("name")); err != nil {
		return nil, err
	}
	// Sending the form twice makes one organization, and nobody can choose an ID.
	digest := sha256.Sum256([]byte(v.Actor.ID + "\n" + v.sentKey()))
	created, err := v.client.Accounts.Create(v.ctx, accounts.Account{
		ID: fmt.Sprintf("org_%.10x", digest), Owner: v.Actor.ID, Name: v.field("name"), Email: v.field("email"),
		Processor: providers.ProcessorName(v.field("processor")),
	})
	return noticeCreated.at(v.In(created.ID)), err
}

func showOffer(v *visit) (answer, error) {
	offer, err := v.client.Accounts.Preview(v.ctx, v.param("token"))
	if err != nil {
		return nil, err
	}
	account, err := v.client.Accounts.Get(v.ctx, offer.Account)
	return dialog{
		Title: "Join " + nameOf(account), Lead: "You were invited to this organization.", Back: action{Label: "Your accounts", URL: v.URL("accounts")},
		Submit: "Accept invitation", Facts: []fact{
			{Label: "Sent to", Value: offer.Email},
			{Label: "You join as", Value: v.Actor.ID},
			{Label: "Role", Value: words(offer.Role)},
			{Label: "Monthly cap", Value: capName(account.Currency, offer.Cap)},
			{Label: "Valid until", Value: v.Time(offer.ExpiresAt)},
		},
	}, err
}

func submitOffer(v *visit) (answer, error) {
	joined, err := v.client.Accounts.Accept(v.ctx, v.Actor.ID, v.param("token"))
	if errors.Is(err, accounts.ErrInvitationNotFound) {
		return nil, fmt.Errorf("%w. If you have just accepted it, the organization is among your accounts", err)
	}
	return noticeJoined.at(v.In(joined.Account)), err
}
