package accounts

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
)

// Invitation offers a membership to whoever reads the mail at an address. It is
// deleted once it is accepted or revoked.
type Invitation struct {
	Account   string              `json:"account"`
	Email     string              `json:"email"` // kept in lower case
	Role      Role                `json:"role"`  // RoleMember by default
	Overrides Overrides           `json:"overrides,omitempty"`
	Cap       decimal.NullDecimal `json:"cap"`

	// The service sets these; Invite ignores them.
	ID        string    `json:"id"`
	InvitedBy Actor     `json:"invited_by"`
	CreatedAt time.Time `json:"created_at"`
	ExpiresAt time.Time `json:"expires_at"`
}

// Expired reports whether it is too late to accept the invitation.
func (i Invitation) Expired(now time.Time) bool { return !now.Before(i.ExpiresAt) }

func (i Invitation) member(user string) Member {
	return Member{Account: i.Account, User: user, Email: i.Email, Role: i.Role, Overrides: i.Overrides, Cap: i.Cap}
}

// Invite stores an invitation and raises MemberInvited. The rules are those of
// SetRole. Inviting an address again replaces its invitation, whose tokens
// stop working.
func (s *Service) Invite(ctx context.Context, actor Actor, invitation Invitation) (Invitation, error) {
	now := s.deps.Env.Now()
	invitation.Email = strings.TrimSpace(invitation.Email)
	invitation.Role = cmp.Or(invitation.Role, RoleMember)
	invitation.ID, invitation.InvitedBy = rand.Text(), actor
	invitation.CreatedAt, invitation.ExpiresAt = now, now.Add(s.config.InvitationLifetime).Truncate(time.Microsecond)
	return act(ctx, s, actor, invitation.Account, func(s *Service, by authority) (Invitation, error) {
		if err := cmp.Or(checkNewcomer(by, invitation.member("")), check.ID("Email", invitation.Email)); err != nil {
			return Invitation{}, err
		}
		invitation.Email = strings.ToLower(invitation.Email)
		if err := s.makeRoom(ctx, by, invitation); err != nil {
			return Invitation{}, err
		}
		if err := s.store.SaveInvitation(ctx, StoredInvitation{Invitation: invitation}); err != nil {
			return Invitation{}, err
		}
		return invitation, s.raise(ctx, invitation.Account, MemberInvited{Account: invitation.Account, Invitation: invitation.ID})
	})
}

// makeRoom deletes the expired invitations and the one that next replaces, if
// the actor could revoke it.
func (s *Service) makeRoom(ctx context.Context, by authority, next Invitation) error {
	kept, err := s.dropInvitations(ctx, next.Account, func(old Invitation) bool {
		return old.Expired(next.CreatedAt) || old.Email == next.Email && by.mayReach(old.member("")) == nil
	})
	switch {
	case err != nil:
		return err
	case slices.ContainsFunc(kept, func(old Invitation) bool { return old.Email == next.Email }):
		return forbidden("the address is invited to a role that the actor cannot manage")
	case len(kept) >= s.config.MaxInvitations:
		return ErrTooManyInvitations
	}
	return nil
}

func (s *Service) dropInvitations(ctx context.Context, account string, drop func(Invitation) bool) (kept []Invitation, err error) {
	all, err := s.store.Invitations(ctx, account)
	if err != nil {
		return nil, err
	}
	for _, stored := range all {
		if !drop(stored.Invitation) {
			kept = append(kept, stored.Invitation)
		} else if err := s.store.DeleteInvitation(ctx, account, stored.ID); err != nil {
			return nil, err
		}
	}
	return kept, nil
}

// Invitations lists an account's invitations by address. Expired ones stay
// until the next Invite. It takes PermissionManageMembers.
func (s *Service) Invitations(ctx context.Context, actor Actor, account string, request page.Request) (page.Of[Invitation], error) {
	if _, err := s.Permit(ctx, actor, account, PermissionManageMembers); err != nil {
		return page.Of[Invitation]{}, err
	}
	all, err := s.store.Invitations(ctx, account)
	part, pageErr := paging.Sorted(request, all, func(i *StoredInvitation) *string { return &i.Email })
	return paging.Map(part, func(i StoredInvitation) Invitation { return i.Invitation }), cmp.Or(pageErr, err)
}

// Revoke deletes an invitation and returns it. The rules are those of SetRole.
func (s *Service) Revoke(ctx context.Context, actor Actor, account, id string) (Invitation, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Invitation, error) {
		if err := by.require(PermissionManageMembers); err != nil {
			return Invitation{}, err
		}
		stored, err := s.findInvitation(ctx, account, func(i StoredInvitation) bool { return i.ID == id })
		if err := cmp.Or(err, by.mayReach(stored.member(""))); err != nil {
			return Invitation{}, err
		}
		return stored.Invitation, s.store.DeleteInvitation(ctx, account, id)
	})
}

func (s *Service) findInvitation(ctx context.Context, account string, match func(StoredInvitation) bool) (StoredInvitation, error) {
	all, err := s.store.Invitations(ctx, account)
	if i := slices.IndexFunc(all, match); i >= 0 {
		return all[i], nil
	}
	return StoredInvitation{}, cmp.Or(err, ErrInvitationNotFound)
}
