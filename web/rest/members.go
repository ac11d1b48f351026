package rest

import (
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) memberRoutes() []route {
	const member, invitations = "/accounts/{account}/members/{user}", "/accounts/{account}/invitations"
	return []route{
		api.List("GET /accounts/{account}/members", viewMembers, "listMembers", "List an account's members", pagedInAccount(s.Accounts.Members)),
		api.Op("POST /accounts/{account}/members", staff, "addMember", "Add a member without an invitation", acting[newMember](s.Accounts.AddMember)),
		api.Op("GET "+member, selfOr(viewMembers), "getMember", "Get a member and their permissions", s.getMember),
		api.Op("DELETE "+member, selfOr(manageMembers), "removeMember", "Remove a member, or leave", onItem("user", s.Accounts.RemoveMember)),
		api.Op("PUT "+member+"/role", manageMembers, "setMemberRole", "Set a member's role", setOnItem[memberRole]("user", s.Accounts.SetRole)),
		api.Op("PUT "+member+"/overrides", manageMembers, "setMemberOverrides", "Grant or deny single permissions",
			setOnItem[memberOverrides]("user", s.Accounts.SetOverrides)),
		api.Op("PUT "+member+"/suspension", manageMembers, "setMemberSuspension", "Suspend or reinstate a member",
			setOnItem[memberSuspension]("user", s.Accounts.SetSuspended)),
		api.Op("PUT "+member+"/cap", manageMembers, "setMemberCap", "Set or lift a member's monthly cap", setOnItem[memberCap]("user", s.Accounts.SetCap)),
		api.Op("GET "+member+"/spending", selfOr(viewAllUsage), "getMemberSpending", "Get what counts against a member's cap", s.getMemberSpending),

		api.List("GET "+invitations, manageMembers, "listInvitations", "List the open invitations", pagedInAccount(s.Accounts.Invitations)),
		api.Op("POST "+invitations, manageMembers, "createInvitation", "Invite someone by email", acting[newInvitation](s.Accounts.Invite)),
		api.Op("DELETE "+invitations+"/{invitation}", manageMembers, "revokeInvitation", "Revoke an invitation", onItem("invitation", s.Accounts.Revoke)),
		api.Op("POST "+invitations+"/{invitation}/tokens", staff, "issueInvitationToken", "Make a token to mail", s.issueInvitationToken),
		api.Op("POST /invitations/preview", anyone, "previewInvitation", "Show what a token offers", s.previewInvitation),
		api.Op("POST /invitations/accept", customer, "acceptInvitation", "Join an account", s.acceptInvitation),
	}
}

type newMember struct {
	User      string              `json:"user"`
	Email     string              `json:"email,omitempty"`
	Role      accounts.Role       `json:"role,omitempty" enum:"admin,manager,member"`
	Overrides accounts.Overrides  `json:"overrides,omitempty"`
	Cap       decimal.NullDecimal `json:"cap,omitzero"`
}

type memberDetail struct {
	accounts.Member
	Permissions []accounts.Permission `json:"permissions"`
}

func (s *server) getMember(c call, _ none) (memberDetail, error) {
	account, err := s.Accounts.Get(c, c.Account)
	if err != nil {
		return memberDetail{}, err
	}
	member, err := s.Accounts.Member(c, c.Account, c.Param("user"))
	return memberDetail{Member: member, Permissions: account.Permissions(member)}, err
}

type memberRole struct {
	Role accounts.Role `json:"role" enum:"admin,manager,member"`
}

type memberOverrides struct {
	Overrides accounts.Overrides `json:"overrides"`
}

type memberSuspension struct {
	Suspended bool `json:"suspended"`
}

type memberCap struct {
	Cap decimal.NullDecimal `json:"cap" doc:"Null lifts the cap. Zero allows nothing."`
}

type spendingQuery struct {
	Month period.Month `query:"month" doc:"The present one by default."`
}

type memberSpending struct {
	Spent decimal.Decimal `json:"spent"`
}

func (s *server) getMemberSpending(c call, q spendingQuery) (memberSpending, error) {
	spent, err := s.Wallets.Spent(c, c.Account, c.Param("user"), q.Month)
	return memberSpending{spent}, err
}

type newInvitation struct {
	Email     string              `json:"email"`
	Role      accounts.Role       `json:"role,omitempty" enum:"admin,manager,member"`
	Overrides accounts.Overrides  `json:"overrides,omitempty"`
	Cap       decimal.NullDecimal `json:"cap,omitzero"`
}

// invitationToken travels in a body, since addresses end up in logs.
type invitationToken struct {
	Token string `json:"token"`
}

func (s *server) issueInvitationToken(c call, _ none) (invitationToken, error) {
	token, _, err := s.Accounts.IssueToken(c, c.Account, c.Param("invitation"))
	return invitationToken{token}, err
}

func (s *server) previewInvitation(c call, in invitationToken) (accounts.Offer, error) {
	return s.Accounts.Preview(c, in.Token)
}

func (s *server) acceptInvitation(c call, in invitationToken) (accounts.Member, error) {
	return s.Accounts.Accept(c, c.Actor.ID, in.Token)
}
