package console

import (
	"net/url"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

func showMembers(v *visit) (answer, error) {
	members, err := v.client.Accounts.Members(v.ctx, v.Actor, v.Account.ID, v.pageRequest())
	s := screen{Template: "members", Title: "Members", Lead: "A cap limits what a member can spend from the wallet in a month.", Page: members}
	s.offer(v.Can(accounts.PermissionManageMembers), "Invite a member", v.Here("members", "invitations", "new"), primary)
	return s, err
}

// Invitations are those of the page's account.
func (v *visit) Invitations() (page.Of[accounts.Invitation], error) {
	return v.client.Accounts.Invitations(v.ctx, v.Actor, v.Account.ID, page.Request{Limit: page.MaxLimit})
}

// Spent is what counts against a member's cap this month.
func (v *visit) Spent(user string) (decimal.Decimal, error) {
	return v.client.Wallets.Spent(v.ctx, v.Account.ID, user, period.Month{})
}

// Now is the present.
func (v *visit) Now() time.Time { return v.config.Now() }

func capName(in rating.Currency, limit decimal.NullDecimal) string {
	if !limit.Valid {
		return "No cap"
	}
	return money(in, limit.Decimal)
}

func pathMember(v *visit) (accounts.Member, error) {
	return v.client.Accounts.Member(v.ctx, v.Account.ID, v.param("user"))
}

func showMember(v *visit, m accounts.Member) (_ answer, err error) {
	var permissions []string
	for _, permission := range v.Account.Permissions(m) {
		permissions = append(permissions, words(permission))
	}
	s := screen{Title: m.User, Back: v.backTo("members"), Facts: []fact{
		{Label: "Email", Value: m.Email},
		{Label: "Role", Value: words(m.Role)},
		{Label: "Permissions", Value: strings.Join(permissions, "\n")},
		{Label: "Joined", Value: v.Date(m.JoinedAt)},
		{Label: "Monthly cap", Value: capName(v.Account.Currency, m.Cap)},
	}}
	if v.seesAllUsage() {
		var spent decimal.Decimal
		spent, err = v.Spent(m.User)
		s.Facts = append(s.Facts, fact{
			Label: "Spent this month", Value: money(v.Account.Currency, spent), URL: withQuery(v.Here("usage"), url.Values{"member": {m.User}}),
		})
	}
	at, manages := v.Here("members", m.User), v.Can(accounts.PermissionManageMembers)
	suspension := v.Post("Suspend", at+"/suspend")
	if m.Suspended {
		s.Status, suspension = badgeOf("suspended"), v.Post("Reinstate", at+"/reinstate")
	}
	s.offer(manages, "Set cap", at+"/cap", "")
	if manages && m.Role != accounts.RoleOwner {
		s.Actions = append(s.Actions, action{Label: "Change role", URL: at + "/role"}, suspension, action{Label: "Remove", URL: at + "/remove"})
		s.offer(v.Member.Role == accounts.RoleOwner && !m.Suspended, "Make owner", at+"/make-owner", "")
	}
	return s, err
}
