package accounts

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/ledger"
)

var never time.Time

// Close ends an account's use and its subscription, withdraws its invitations and
// raises AccountClosed. Its ledger and invoices stay, and members can still read
// them. Closing moves no money: credit that is left stays in the book.
//
// The owner can close an account that owes nothing in any currency and has no open
// hold, and otherwise gets ErrUnsettled. Staff can close any. It is safe to repeat.
func (s *Service) Close(ctx context.Context, actor Actor, account string) (Account, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Account, error) {
		closed := by.account
		if err := by.requireOwner("close the account"); err != nil || closed.Closed() {
			return closed, err
		}
		if !actor.Staff {
			if err := s.checkSettled(ctx, closed); err != nil {
				return Account{}, err
			}
		}
		if _, err := s.dropInvitations(ctx, account, func(Invitation) bool { return true }); err != nil {
			return Account{}, err
		}
		closed.ClosedAt = s.deps.Env.Now()
		if err := s.saveAndRaise(ctx, closed, AccountClosed{Account: account, By: actor}); err != nil {
			return Account{}, err
		}
		return closed, s.deps.OnClose(ctx, s.store, closed, actor)
	})
}

// checkSettled reads every book, since the overage desk bills in a currency of its own.
func (s *Service) checkSettled(ctx context.Context, account Account) error {
	for after := (ledger.BookID{Account: account.ID}); ; {
		next, err := s.store.Ledger().Books(ctx, after, 1)
		if err != nil || len(next) == 0 || next[0].ID.Account != account.ID {
			return err
		}
		if err := checkBook(next[0]); err != nil {
			return fmt.Errorf("%w in %s", err, next[0].ID.Currency)
		}
		after = next[0].ID
	}
}

func checkBook(book ledger.Book) error {
	format := book.ID.Currency.Format
	switch balances := book.Balances; {
	case book.Held.IsPositive():
		return fmt.Errorf("%w: %s is on hold", ErrUnsettled, format(book.Held))
	case balances.Wallet.IsPositive(): // A debit; promotional credit does not pay it off.
		return fmt.Errorf("%w: the wallet is overdrawn by %s", ErrUnsettled, format(balances.Wallet))
	case balances.Receivable.IsPositive():
		return fmt.Errorf("%w: %s is unpaid", ErrUnsettled, format(balances.Receivable))
	}
	return nil
}

// Reopen puts a closed account back in use, unless it was erased. It is for
// staff alone, so that an owner cannot undo a closing by staff.
func (s *Service) Reopen(ctx context.Context, actor Actor, account string) (Account, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Account, error) {
		reopened := by.account
		if err := actor.RequireStaff("reopen an account"); err != nil || !reopened.Closed() {
			return reopened, err
		}
		if reopened.Erased() {
			return Account{}, ErrErased
		}
		reopened.ClosedAt = never
		return reopened, s.saveAndRaise(ctx, reopened, AccountUpdated{Account: account})
	})
}

// Erase removes the personal details and all members of a closed account for
// good, and raises AccountErased. Its ID, ledger and invoices stay.
//
// Everyone gets ErrUnsettled until the subscription's last invoice is issued and
// nothing is due on its invoices. The owner also gets it for any other debt, and for
// overage that is not billed yet.
func (s *Service) Erase(ctx context.Context, actor Actor, account string) (Account, error) {
	return act(ctx, s, actor, account, func(s *Service, by authority) (Account, error) {
		before := by.account
		if err := by.requireOwner("erase the account"); err != nil || before.Erased() {
			return before, err
		}
		if !before.Closed() {
			return Account{}, ErrNotClosed
		}
		if !actor.Staff {
			if err := s.checkSettled(ctx, before); err != nil {
				return Account{}, err
			}
		}
		if err := s.deps.BeforeErase(ctx, s.store, before, actor); err != nil {
			return Account{}, err
		}
		members, err := s.store.Members(ctx, account, "", math.MaxInt32)
		if err != nil {
			return Account{}, err
		}
		for _, member := range members {
			if err := s.store.DeleteMember(ctx, account, member.User); err != nil {
				return Account{}, err
			}
		}
		// Naming what stays means that a field added later is erased too.
		erased := Account{
			ID: before.ID, Kind: before.Kind, Currency: before.Currency, Zone: before.Zone, Processor: before.Processor,
			CreatedAt: before.CreatedAt, ClosedAt: before.ClosedAt, ErasedAt: s.deps.Env.Now(),
		}
		return erased, s.saveAndRaise(ctx, erased, AccountErased{Account: account})
	})
}

func (s *Service) saveAndRaise(ctx context.Context, account Account, event queue.Task) error {
	if err := s.store.SaveAccount(ctx, account); err != nil {
		return err
	}
	return s.raise(ctx, account.ID, event)
}
