package rest

import (
	"cmp"
	"strings"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/web/internal/guard"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

var errCustomersOnly = fault.New(fault.Forbidden, "customers_only", "staff are members of no account, so this is for customers only")

// These are the groups to which a route can be open. What a member may do is
// for package accounts to say; asking it here first only puts the refusal before
// any validation. Staff are in every group but customer.
var (
	anyone   = api.Access{Who: "anyone who is signed in", Check: func(call) error { return nil }}
	customer = api.Access{Who: "customers", Check: customersOnly}
	staff    = api.Access{Who: "staff", Check: staffOnly}

	// These are of the account in the path.
	anyMember     = inAccount("any member", func(guard.Standing) error { return nil })
	owner         = inAccount("the owner", guard.Standing.RequireOwner)
	send          = anyOf(accounts.PermissionSend)
	viewAllUsage  = anyOf(accounts.PermissionViewAllUsage)
	viewInvoices  = anyOf(accounts.PermissionViewInvoices)
	manageMembers = anyOf(accounts.PermissionManageMembers)
	manageBilling = anyOf(accounts.PermissionManageBilling)
	viewMembers   = anyOf(guard.ViewMembers...)
	viewPayments  = anyOf(guard.ViewPayments...)
)

func customersOnly(c call) error {
	if c.Actor.Staff {
		return errCustomersOnly
	}
	return nil
}

func staffOnly(c call) error {
	switch {
	case c.Actor.Staff:
		return nil
	case c.Account == "":
		return guard.ErrStaffOnly
	}
	return cmp.Or(anyMember.Check(c), guard.ErrStaffOnly)
}

// inAccount lets staff through without a look-up, since usage, plans and the overage
// desk also work on accounts that were never created.
func inAccount(who string, rule func(guard.Standing) error) api.Access {
	return api.Access{Who: who, Check: func(c call) error {
		if c.Actor.Staff {
			return nil
		}
		standing, err := guard.Enter(c, c.Accounts, c.Actor, c.Account)
		return cmp.Or(err, rule(standing))
	}}
}

func anyOf(permissions ...accounts.Permission) api.Access {
	names := make([]string, len(permissions))
	for i, permission := range permissions {
		names[i] = string(permission)
	}
	return inAccount(strings.Join(names, " or "), func(s guard.Standing) error { return s.PermitIfClosed(permissions...) })
}

// selfOr also admits the member whom the path names.
func selfOr(others api.Access) api.Access {
	return api.Access{Who: "that member, or " + others.Who, Check: func(c call) error {
		if c.Param("user") == c.Actor.ID {
			return anyMember.Check(c)
		}
		return others.Check(c)
	}}
}
