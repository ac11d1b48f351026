// Package accounts keeps accounts, their members and what each may do.
//
// An account pays for usage. It is one user's own, or an organization's with
// members who each have a role. Account and user IDs are the host's strings.
//
// A method that takes an Actor decides whether that actor may call it. One that
// takes none trusts its caller.
package accounts

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// Config holds the settings of this workflow. The zero value works.
type Config struct {
	// InvitationLifetime is how long an invitation can be accepted. The default
	// is 7 days.
	InvitationLifetime time.Duration
	// MaxInvitations is how many invitations an account may have open. The
	// default is 200.
	MaxInvitations int
}

// Deps is what billing.New passes to New.
type Deps struct {
	Env    env.Env
	Ledger *ledger.Ledger
	// OnClose and BeforeErase are the part of later workflows in those transactions.
	OnClose     func(ctx context.Context, tx Store, closed Account, by Actor) error
	BeforeErase func(ctx context.Context, tx Store, closed Account, by Actor) error
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store  Store
	config Config
	deps   Deps
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	err := cmp.Or(
		check.Default("InvitationLifetime", &config.InvitationLifetime, 7*24*time.Hour),
		check.Default("MaxInvitations", &config.MaxInvitations, 200),
	)
	if err != nil {
		return nil, err
	}
	return &Service{store: store, config: config, deps: deps}, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	return &bound
}

// act runs an operation that an actor performs. Their standing is
// read under the lock, so a right that was just withdrawn is never used.
func act[T any](ctx context.Context, s *Service, actor Actor, account string, fn func(s *Service, by authority) (T, error)) (T, error) {
	return seal.Locked(ctx, s.store, s.With, account, func(s *Service) (none T, err error) {
		by, err := s.authority(ctx, actor, account)
		if err != nil {
			return none, err
		}
		return fn(s, by)
	})
}

func (s *Service) raise(ctx context.Context, account string, event queue.Task) error {
	return s.store.Jobs().Enqueue(ctx, queue.Job{Account: account, Task: event})
}

// The refusals that concern an account.
var (
	ErrNotFound       = fault.New(fault.NotFound, "account_not_found", "there is no such account")
	ErrExists         = fault.New(fault.Conflict, "account_exists", "the ID belongs to a different account")
	ErrPersonalExists = fault.New(fault.Conflict, "personal_account_exists", "the user already has a personal account")
	ErrPersonal       = fault.New(fault.Conflict, "personal_account", "a personal account has no other members")
	ErrClosed         = fault.New(fault.Conflict, "account_closed", "the account is closed")
	ErrNotClosed      = fault.New(fault.Conflict, "account_not_closed", "the account must be closed first")
	ErrErased         = fault.New(fault.Conflict, "account_erased", "the account was erased")
	ErrUnsettled      = fault.New(fault.Conflict, "account_unsettled", "the account is not settled")
)

// The refusals that concern a member. To a user who is not a member, an account
// that exists and one that does not are both ErrNotMember.
var (
	ErrNotMember     = fault.New(fault.NotFound, "not_a_member", "the user is not a member of the account")
	ErrSuspended     = fault.New(fault.Forbidden, "member_suspended", "the member is suspended")
	ErrForbidden     = fault.New(fault.Forbidden, "permission_denied", "permission denied")
	ErrAlreadyMember = fault.New(fault.Conflict, "already_a_member", "the user is already a member of the account")
	ErrOwner         = fault.New(fault.Conflict, "owner_required", "the owner keeps every right until ownership is transferred")
)

// The refusals that concern an invitation.
var (
	ErrInvitationNotFound = fault.New(fault.NotFound, "invitation_not_found", "the invitation does not exist, was used or was withdrawn")
	ErrInvitationExpired  = fault.New(fault.Conflict, "invitation_expired", "the invitation has expired")
	ErrTooManyInvitations = fault.New(fault.Conflict, "too_many_invitations", "the account has too many open invitations")
)

func forbidden(reason string) error { return fmt.Errorf("%w: %s", ErrForbidden, reason) }
