package console

import (
	"cmp"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/web/internal/guard"
)

var errCustomersOnly = fault.New(fault.Forbidden, "customers_only", "staff are members of no account, so this page is for customers only")

// access decides whether an identified visitor may use a route. It runs before
// any of the request is read. The workflows check again what they are asked to do.
type access func(*visit) error

func signedIn(*visit) error { return nil }

func staff(v *visit) error {
	if !v.Actor.Staff {
		return guard.ErrStaffOnly
	}
	return nil
}

func customer(v *visit) error {
	if v.Actor.Staff {
		return errCustomersOnly
	}
	return nil
}

// staffInAccount admits staff to a page of an account that exists.
func staffInAccount(v *visit) error {
	if err := staff(v); err != nil {
		return err
	}
	return member(v)
}

// inAccountIf admits staff, and the active members of the account in the path, by a rule.
func inAccountIf(rule func(guard.Standing) error) access {
	return func(v *visit) (err error) {
		v.Standing, err = guard.Enter(v.ctx, v.client.Accounts, v.Actor, v.param("account"))
		return cmp.Or(err, rule(v.Standing))
	}
}

// memberWho admits a member who has any one of some permissions.
func memberWho(permissions ...accounts.Permission) access {
	return inAccountIf(func(s guard.Standing) error { return s.Permit(permissions...) })
}

var (
	member        = inAccountIf(func(guard.Standing) error { return nil })
	owner         = inAccountIf(guard.Standing.RequireOwner)
	debtor        = inAccountIf(mayPayDebts)
	usageViewer   = memberWho(accounts.PermissionViewAllUsage)
	invoiceViewer = memberWho(accounts.PermissionViewInvoices)
	paymentViewer = memberWho(guard.ViewPayments...)
	payer         = memberWho(accounts.PermissionManageBilling)
	teamViewer    = memberWho(guard.ViewMembers...)
	teamManager   = memberWho(accounts.PermissionManageMembers)
)

func mayPayDebts(s guard.Standing) error { return s.PermitIfClosed(accounts.PermissionManageBilling) }

// Can reports whether the visitor has any one of some permissions in the page's
// account, so that pages offer only what would be allowed.
func (v *visit) Can(permissions ...accounts.Permission) bool { return v.Permit(permissions...) == nil }

func (v *visit) pays() bool { return v.Can(accounts.PermissionManageBilling) }

func (v *visit) seesAllUsage() bool { return v.Can(accounts.PermissionViewAllUsage) }
