package accounts

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
)

// Member is a user's standing in one account.
type Member struct {
	Account string `json:"account"`
	User    string `json:"user"`
	// Email is the address that the member was invited at, if any.
	Email     string    `json:"email,omitempty"`
	Role      Role      `json:"role"`
	Overrides Overrides `json:"overrides,omitempty"`
	// Suspended members can do and see nothing.
	Suspended bool `json:"suspended"`
	// Cap is the most that the member may spend in a month, in the account's
	// currency. A cap of zero is not the same as none.
	Cap      decimal.NullDecimal `json:"cap"`
	JoinedAt time.Time           `json:"joined_at"`
}

// validateTerms checks what a membership and an invitation to one share.
func (m Member) validateTerms() error {
	if m.Role.rank() < 0 {
		return fault.Invalid("Role", "must be %s, %s or %s", RoleAdmin, RoleManager, RoleMember)
	}
	for permission := range m.Overrides {
		if err := check.Among("Overrides", permissions, permission); err != nil {
			return err
		}
	}
	if m.Cap.Valid {
		if err := check.NotNegative("Cap", m.Cap.Decimal); err != nil {
			return err
		}
	}
	return checkEmail(m.Email)
}

var errSecondOwner = fault.Invalid("Role", "cannot be owner: transfer the ownership instead")

// Member returns a user's membership, suspended or not, or ErrNotMember.
func (s *Service) Member(ctx context.Context, account, user string) (Member, error) {
	if err := cmp.Or(check.ID("Account", account), check.ID("User", user)); err != nil {
		return Member{}, err
	}
	member, found, err := s.store.Member(ctx, account, user)
	if err == nil && !found {
		err = ErrNotMember
	}
	return member, err
}

// Members lists an account's members by user ID. It takes
// PermissionViewAllUsage or PermissionManageMembers.
func (s *Service) Members(ctx context.Context, actor Actor, account string, request page.Request) (page.Of[Member], error) {
	by, err := s.authority(ctx, actor, account)
	if err == nil && !by.account.grants(by.member, PermissionManageMembers) {
		err = by.require(PermissionViewAllUsage)
	}
	if err != nil {
		return page.Of[Member]{}, err
	}
	byUser := func(m *Member) paging.Key { return paging.Key{paging.Text(&m.User)} }
	return paging.Read(request, byUser, func(after Member, limit int) ([]Member, error) {
		return s.store.Members(ctx, account, after.User, limit)
	})
}

// AddMember adds a user to an organization, as RoleMember by default. It does
// not ask the user, so it is for staff alone; members use Invite.
func (s *Service) AddMember(ctx context.Context, actor Actor, member Member) (Member, error) {
	member.Role = cmp.Or(member.Role, RoleMember)
	return act(ctx, s, actor, member.Account, func(s *Service, by authority) (Member, error) {
		if err := cmp.Or(actor.RequireStaff("add a member without an invitation"), checkNewcomer(by, member)); err != nil {
			return Member{}, err
		}
		return s.join(ctx, member)
	})
}

func checkNewcomer(by authority, member Member) error {
	if err := cmp.Or(by.require(PermissionManageMembers), member.validateTerms()); err != nil {
		return err
	}
	if member.Role == RoleOwner {
		return errSecondOwner
	}
	return by.mayAdmit(member)
}

// join never touches an existing member, who could otherwise shed a suspension
// or a cap by accepting an invitation.
func (s *Service) join(ctx context.Context, member Member) (Member, error) {
	if _, err := s.Member(ctx, member.Account, member.User); !errors.Is(err, ErrNotMember) {
		return Member{}, cmp.Or(err, ErrAlreadyMember)
	}
	member.JoinedAt = s.deps.Env.Now()
	return member, s.store.SaveMember(ctx, member)
}

// SetRole gives a member another role, and keeps their overrides. Like the
// other changes to a member it takes PermissionManageMembers. Only the owner
// changes admins or appoints them; nobody else changes themselves, or gives a
// permission or cap beyond their own.
func (s *Service) SetRole(ctx context.Context, actor Actor, account, user string, role Role) (Member, error) {
	return s.changeMember(ctx, actor, account, user, func(m *Member) { m.Role = role })
}

// SetOverrides replaces all of a member's overrides. The rules are those of SetRole.
func (s *Service) SetOverrides(ctx context.Context, actor Actor, account, user string, overrides Overrides) (Member, error) {
	return s.changeMember(ctx, actor, account, user, func(m *Member) { m.Overrides = overrides })
}

// SetSuspended suspends or reinstates a member. The rules are those of SetRole.
func (s *Service) SetSuspended(ctx context.Context, actor Actor, account, user string, suspended bool) (Member, error) {
	return s.changeMember(ctx, actor, account, user, func(m *Member) { m.Suspended = suspended })
}

// SetCap sets a member's monthly spend cap, or removes it if limit is not
// Valid. The rules are those of SetRole.
func (s *Service) SetCap(ctx context.Context, actor Actor, account, user string, limit decimal.NullDecimal) (Member, error) {
	return s.changeMember(ctx, actor, account, user, func(m *Member) { m.Cap = limit })
}

func (s *Service) changeMember(ctx context.Context, actor Actor, account, user string, change func(*Member)) (Member, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Member, error) {
		before, err := s.reach(ctx, by, user)
		if err != nil {
			return Member{}, err
		}
		after := before
		change(&after)
		if err := cmp.Or(after.validateTerms(), keepsOneOwner(before, after)); err != nil {
			return Member{}, err
		}
		if err := by.mayChange(before, after); err != nil {
			return Member{}, err
		}
		return after, s.store.SaveMember(ctx, after)
	})
}

// reach returns a member whom the actor may manage. The permission comes first,
// so that an actor without it does not learn who is a member.
func (s *Service) reach(ctx context.Context, by authority, user string) (Member, error) {
	if err := by.require(PermissionManageMembers); err != nil {
		return Member{}, err
	}
	member, err := s.Member(ctx, by.account.ID, user)
	return member, cmp.Or(err, by.mayReach(member))
}

func keepsOneOwner(before, after Member) error {
	switch {
	case before.Role != RoleOwner && after.Role == RoleOwner:
		return errSecondOwner
	case before.Role == RoleOwner && (after.Role != RoleOwner || after.Suspended || len(after.Overrides) > 0):
		return ErrOwner
	}
	return nil
}

// RemoveMember ends a membership, revokes the invitations that the member sent,
// and returns the membership as it was. The rules are those of SetRole, except
// that anyone may leave who is neither the owner nor suspended.
func (s *Service) RemoveMember(ctx context.Context, actor Actor, account, user string) (Member, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (member Member, err error) {
		if actor == User(user) {
			member = by.member
		} else if member, err = s.reach(ctx, by, user); err != nil {
			return Member{}, err
		}
		if member.Role == RoleOwner {
			return Member{}, ErrOwner
		}
		if _, err := s.dropInvitations(ctx, account, func(i Invitation) bool { return i.InvitedBy == User(user) }); err != nil {
			return Member{}, err
		}
		return member, s.store.DeleteMember(ctx, account, user)
	})
}

// TransferOwnership makes an active member the owner, without their overrides,
// and the former owner an admin. It is for the owner or staff.
func (s *Service) TransferOwnership(ctx context.Context, actor Actor, account, to string) (Account, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Account, error) {
		if err := by.requireOwner("transfer the ownership"); err != nil {
			return Account{}, err
		}
		heir, err := s.reach(ctx, by, to)
		switch {
		case err != nil, heir.Role == RoleOwner:
			return by.account, err
		case heir.Suspended:
			return Account{}, ErrSuspended
		}
		former, err := s.Member(ctx, account, by.account.Owner)
		if err != nil {
			return Account{}, err
		}
		former.Role = RoleAdmin
		heir.Role, heir.Overrides = RoleOwner, nil
		// In this order, because a store may refuse even a moment with two owners.
		for _, member := range []Member{former, heir} {
			if err := s.store.SaveMember(ctx, member); err != nil {
				return Account{}, err
			}
		}
		by.account.Owner = to
		return by.account, s.saveAndRaise(ctx, by.account, AccountUpdated{Account: account})
	})
}
