package guard

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/seal"
)

// Any one permission of a group opens its part of an account.
var (
	ViewPayments = []accounts.Permission{accounts.PermissionViewInvoices, accounts.PermissionManageBilling}
	ViewMembers  = []accounts.Permission{accounts.PermissionViewAllUsage, accounts.PermissionManageMembers}
)

// Standing is who an actor is in an account. Staff stand as its owner.
type Standing struct {
	Account accounts.Account
	Member  accounts.Member
}

// Enter admits the active members of an account, and staff. An ID that cannot
// exist is refused like any other that the actor is no member of.
func Enter(ctx context.Context, service *accounts.Service, actor accounts.Actor, account string) (s Standing, err error) {
	if check.ID("Account", account) != nil {
		return s, accounts.ErrNotMember
	}
	s.Account, s.Member, err = service.Standing(ctx, seal.Own{}, actor, account)
	return s, err
}

// Permit refuses a member who has none of some permissions.
func (s Standing) Permit(permissions ...accounts.Permission) (refusal error) {
	for _, permission := range permissions {
		err := s.Account.Allows(s.Member, permission)
		if err == nil {
			return nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return refusal
}

// PermitIfClosed is Permit where it is up to the workflow what a closed account may
// still do, such as pay a debt.
func (s Standing) PermitIfClosed(permissions ...accounts.Permission) error {
	s.Account.ClosedAt = time.Time{}
	return s.Permit(permissions...)
}

// RequireOwner refuses every other member.
func (s Standing) RequireOwner() error {
	if s.Member.Role != accounts.RoleOwner {
		return accounts.ErrForbidden
	}
	return nil
}
