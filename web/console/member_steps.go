package console

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
)

func roleInput(current accounts.Role) input {
	return input{Kind: choiceInput, Name: "role", Label: "Role", Value: string(current), Choices: []choice{
		{string(accounts.RoleMember), "Member", "Sends, and sees their own usage."},
		{string(accounts.RoleManager), "Manager", "Also sees everyone's usage, and the invoices."},
		{string(accounts.RoleAdmin), "Admin", "Also manages members. Only the owner appoints one."},
	}}
}

func (v *visit) capInput(current decimal.NullDecimal) input {
	in := v.amountInput("cap", "Monthly cap", "", "Leave it empty for no cap. Zero allows nothing.")
	if in.Optional = true; current.Valid {
		in.Value = v.Account.Currency.Format(current.Decimal)
	}
	return in
}

// aboutMember asks about a member, whose ID ends the title.
func (v *visit) aboutMember(m accounts.Member, d dialog) (answer, error) {
	d.Title, d.Back = d.Title+" "+m.User, action{Label: m.User, URL: v.Here("members", m.User)}
	return d, nil
}

func (v *visit) finishMember(m accounts.Member, err error) (answer, error) {
	return noticeSaved.at(v.Here("members", m.User)), err
}

func showRole(v *visit, m accounts.Member) (answer, error) {
	return v.aboutMember(m, dialog{Title: "Change the role of", Inputs: []input{roleInput(m.Role)}, Submit: "Save"})
}

func submitRole(v *visit) (answer, error) {
	return v.finishMember(v.client.Accounts.SetRole(v.ctx, v.Actor, v.Account.ID, v.param("user"), accounts.Role(v.field("role"))))
}

func showCap(v *visit, m accounts.Member) (answer, error) {
	return v.aboutMember(m, dialog{Title: "Set a cap for", Lead: "Once it is reached, they can spend no more until the next month.",
		Inputs: []input{v.capInput(m.Cap)}, Submit: "Save"})
}

func submitCap(v *visit, limit decimal.NullDecimal) (answer, error) {
	return v.finishMember(v.client.Accounts.SetCap(v.ctx, v.Actor, v.Account.ID, v.param("user"), limit))
}

func setSuspended(suspended bool) handler {
	return func(v *visit) (answer, error) {
		return v.finishMember(v.client.Accounts.SetSuspended(v.ctx, v.Actor, v.Account.ID, v.param("user"), suspended))
	}
}

func showRemoval(v *visit, m accounts.Member) (answer, error) {
	return v.aboutMember(m, dialog{Title: "Remove", Lead: "They lose access at once, and invitations that they sent are revoked. Their usage stays on record.",
		Submit: "Remove member", Style: danger})
}

func submitRemoval(v *visit) (answer, error) {
	removed, err := v.client.Accounts.RemoveMember(v.ctx, v.Actor, v.Account.ID, v.param("user"))
	if err == nil && removed.User == v.Member.User {
		return noticeRemoved.at(v.URL("accounts")), nil
	}
	return noticeRemoved.at(v.Here("members")), err
}

func showTransfer(v *visit, m accounts.Member) (answer, error) {
	return v.aboutMember(m, dialog{Title: "Hand the organization to", Lead: "The present owner becomes an admin, and cannot take this back.",
		Submit: "Transfer ownership", Style: danger})
}

func submitTransfer(v *visit) (answer, error) {
	_, err := v.client.Accounts.TransferOwnership(v.ctx, v.Actor, v.Account.ID, v.param("user"))
	return noticeSaved.at(v.Here("members")), err
}

func showInvite(v *visit) (answer, error) {
	return dialog{
		Title: "Invite a member", Lead: "They get a link by email, which works once.", Back: v.backTo("members"), Submit: "Send invitation",
		Inputs: []input{{Kind: emailInput, Name: "email", Label: "Email"}, roleInput(accounts.RoleMember), v.capInput(decimal.NullDecimal{})},
	}, nil
}

func submitInvite(v *visit, limit decimal.NullDecimal) (answer, error) {
	_, err := v.client.Accounts.Invite(v.ctx, v.Actor,
		accounts.Invitation{Account: v.Account.ID, Email: v.field("email"), Role: accounts.Role(v.field("role")), Cap: limit})
	return noticeInvited.at(v.Here("members")), err
}

func revokeInvitation(v *visit) (answer, error) {
	_, err := v.client.Accounts.Revoke(v.ctx, v.Actor, v.Account.ID, v.param("id"))
	return noticeRevoked.at(v.Here("members")), err
}
