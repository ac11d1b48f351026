package accounts

import (
	"cmp"
	"context"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/seal"
)

// Actor is who performs an operation. The zero value is refused everywhere.
type Actor struct {
	ID    string `json:"id"`
	Staff bool   `json:"staff,omitempty"`
}

// User returns an actor who has the rights of their membership, and no others.
func User(id string) Actor { return Actor{ID: id} }

// Staff returns an actor who has an owner's rights in every account without
// being a member: one of the host's staff, or a part of the host's own program.
func Staff(name string) Actor { return Actor{ID: name, Staff: true} }

// RequireStaff refuses anyone but staff with ErrForbidden. The action completes
// the message "only staff can".
func (a Actor) RequireStaff(action string) error {
	if err := check.ID("Actor", a.ID); err != nil || a.Staff {
		return err
	}
	return forbidden("only staff can " + action)
}

// Authorize returns a user's membership if they may use a permission in an
// account. It refuses with ErrNotMember, ErrSuspended, ErrForbidden or, unless
// the permission only reads, ErrClosed.
func (s *Service) Authorize(ctx context.Context, account, user string, permission Permission) (Member, error) {
	by, err := s.permitted(ctx, User(user), account, permission)
	return by.member, err
}

// Permit is Authorize for an actor who may be staff. It returns the account.
func (s *Service) Permit(ctx context.Context, actor Actor, account string, permission Permission) (Account, error) {
	by, err := s.permitted(ctx, actor, account, permission)
	return by.account, err
}

func (s *Service) permitted(ctx context.Context, actor Actor, account string, permission Permission) (authority, error) {
	by, err := s.authority(ctx, actor, account)
	if err = cmp.Or(err, by.require(permission)); err != nil {
		return authority{}, err
	}
	return by, nil
}

// Standing is for Tariffa's own handlers. It refuses an actor who is neither staff nor an active member.
func (s *Service) Standing(ctx context.Context, _ seal.Own, actor Actor, account string) (Account, Member, error) {
	by, err := s.authority(ctx, actor, account)
	return by.account, by.member, err
}

// VisibleUsage narrows a query's filter by member to what an actor may see. An
// empty member asks for everyone's usage; an actor without
// PermissionViewAllUsage then gets their own ID back, and is refused any other.
func (s *Service) VisibleUsage(ctx context.Context, actor Actor, account, member string) (string, error) {
	by, err := s.authority(ctx, actor, account)
	if err != nil {
		return "", err
	}
	refusal := by.require(PermissionViewAllUsage)
	switch {
	case refusal == nil:
		return member, nil
	case cmp.Or(member, actor.ID) == actor.ID:
		return actor.ID, nil
	}
	return "", refusal
}

// authority refuses an actor who is neither staff nor an active member.
func (s *Service) authority(ctx context.Context, actor Actor, account string) (by authority, err error) {
	if err := check.ID("Actor", actor.ID); err != nil {
		return authority{}, err
	}
	by.actor = actor
	if actor.Staff {
		by.member = Member{Account: account, Role: RoleOwner}
	} else if by.member, err = s.Member(ctx, account, actor.ID); err != nil {
		return authority{}, err
	}
	if by.member.Suspended {
		return authority{}, ErrSuspended
	}
	by.account, err = s.Get(ctx, account)
	return by, err
}
