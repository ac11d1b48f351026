package accounts

import (
	"fmt"
	"slices"

	"github.com/tariffa-go/tariffa/internal/check"
)

// Role gives a member their permissions, unless these are overridden.
type Role string

// The roles. All may send, and see their own usage.
const (
	RoleOwner   Role = "owner"   // may do everything; an account has exactly one
	RoleAdmin   Role = "admin"   // a manager who also manages members
	RoleManager Role = "manager" // sees all usage and the invoices
	RoleMember  Role = "member"
)

var rolesByRank = []Role{RoleMember, RoleManager, RoleAdmin, RoleOwner}

// rank is negative for an unknown role.
func (r Role) rank() int { return slices.Index(rolesByRank, r) }

// Permission is something that a member may do.
type Permission string

// The permissions.
const (
	PermissionSend          Permission = "send"           // spend the account's funds
	PermissionViewAllUsage  Permission = "view_all_usage" // see the usage of other members
	PermissionViewInvoices  Permission = "view_invoices"  // see invoices and receipts
	PermissionManageMembers Permission = "manage_members" // invite, change and remove members
	PermissionManageBilling Permission = "manage_billing" // pay, and change cards, plans and details
)

var permissions = []Permission{
	PermissionSend, PermissionViewAllUsage, PermissionViewInvoices, PermissionManageMembers, PermissionManageBilling,
}

// readOnly permissions outlive the closing of an account.
func (p Permission) readOnly() bool {
	return p == PermissionViewAllUsage || p == PermissionViewInvoices
}

// Overrides grant (true) or deny (false) permissions whatever a member's role.
type Overrides map[Permission]bool

// grants looks at role and overrides alone, and not at suspension or closing.
func (a Account) grants(m Member, p Permission) bool {
	if granted, overridden := m.Overrides[p]; overridden {
		return granted
	}
	least := RoleOwner
	switch {
	case p == PermissionSend:
		least = RoleMember
	case p.readOnly():
		least = RoleManager
	case p == PermissionManageMembers, p == PermissionManageBilling && a.AdminsManageBilling:
		least = RoleAdmin
	}
	return m.Role.rank() >= least.rank()
}

// Allows is Service.Authorize for an account and member that were already read.
func (a Account) Allows(m Member, p Permission) error {
	if err := check.Among("Permission", permissions, p); err != nil {
		return err
	}
	switch {
	case m.Account != a.ID:
		return ErrNotMember
	case m.Suspended:
		return ErrSuspended
	case !a.grants(m, p):
		return fmt.Errorf("%w: this takes the permission %s", ErrForbidden, p)
	case a.Closed() && !p.readOnly():
		return ErrClosed
	}
	return nil
}

// Permissions lists what a member may do in the account as it stands.
func (a Account) Permissions(m Member) []Permission {
	return slices.DeleteFunc(slices.Clone(permissions), func(p Permission) bool { return a.Allows(m, p) != nil })
}
