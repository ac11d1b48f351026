package accounts

import "github.com/shopspring/decimal"

// authority is an actor's standing in an account. Its methods are the rules of
// who may change what.
type authority struct {
	actor   Actor
	account Account
	member  Member // for staff, an owner with no user ID
}

func (by authority) require(p Permission) error { return by.account.Allows(by.member, p) }

func (by authority) requireOwner(action string) error {
	if by.member.Role != RoleOwner {
		return forbidden("only the owner can " + action)
	}
	return nil
}

func (by authority) mayUpdate(after Account) error {
	switch err := by.require(PermissionManageBilling); {
	case err != nil:
		return err
	case after.Processor != by.account.Processor:
		return by.actor.RequireStaff("change the payment processor")
	case after.Zone != by.account.Zone:
		return by.actor.RequireStaff("change the zone")
	case after.AdminsManageBilling != by.account.AdminsManageBilling:
		return by.requireOwner("decide whether admins manage billing")
	}
	return nil
}

// mayReach decides whether the actor may touch a member at all, or make one so.
func (by authority) mayReach(m Member) error {
	if err := by.require(PermissionManageMembers); err != nil || by.member.Role == RoleOwner {
		return err
	}
	switch {
	case m.User == by.member.User:
		return forbidden("members cannot change their own standing")
	case m.Role.rank() >= RoleAdmin.rank():
		return forbidden("only the owner appoints and manages admins")
	case m.Role.rank() > by.member.Role.rank():
		return forbidden("the role is above the actor's own")
	}
	return nil
}

// mayChange keeps anyone but the owner from giving more than they have, which
// they could otherwise give to a second login of their own.
func (by authority) mayChange(before, after Member) error {
	if err := by.mayReach(after); err != nil || by.member.Role == RoleOwner {
		return err
	}
	// To lift a suspension is to give everything anew.
	anew := before.Suspended && !after.Suspended
	for _, p := range permissions {
		gained := by.account.grants(after, p) && (anew || !by.account.grants(before, p))
		if gained && !by.account.grants(by.member, p) {
			return forbidden("the actor cannot give the permission " + string(p) + " without having it")
		}
	}
	if above(after.Cap, by.member.Cap) && (anew || by.spendsMore(before, after)) {
		return forbidden("the actor cannot give a higher cap than their own")
	}
	return nil
}

// spendsMore counts a first cap and a promotion too, since either opens what a
// plain member may do only under a cap.
func (by authority) spendsMore(before, after Member) bool {
	return above(after.Cap, before.Cap) || after.Cap.Valid && !before.Cap.Valid ||
		after.Role.rank() > before.Role.rank() ||
		by.account.grants(after, PermissionSend) && !by.account.grants(before, PermissionSend)
}

// mayAdmit treats a newcomer as someone who had no rights at all.
func (by authority) mayAdmit(m Member) error {
	if err := by.mayChange(Member{Suspended: true}, m); err != nil {
		return err
	}
	if by.account.Kind == KindPersonal {
		return ErrPersonal
	}
	return nil
}

// above compares caps, of which none at all is the highest.
func above(a, b decimal.NullDecimal) bool {
	return b.Valid && (!a.Valid || a.Decimal.GreaterThan(b.Decimal))
}
