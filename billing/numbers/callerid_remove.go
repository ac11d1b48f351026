package numbers

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/providers"
)

// callerIDsRetired has an account's removed caller IDs forgotten.
type callerIDsRetired struct {
	Account string `json:"account"`
}

func (callerIDsRetired) Kind() jobs.Kind { return "numbers.caller_ids_retired" }

// RemoveCallerID stops an account from calling with a number that it verified.
// It is safe to repeat, and takes PermissionManageBilling.
func (s *Service) RemoveCallerID(ctx context.Context, actor accounts.Actor, account, number string) error {
	phone, err := carriers.Number("Phone", number)
	if err := cmp.Or(err, check.ID("Account", account)); err != nil {
		return err
	}
	return s.store.Transact(ctx, account, func(tx Store) error {
		bound := s.With(tx)
		if _, err := bound.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling); err != nil {
			return err
		}
		found, err := tx.CallerIDs(ctx, account, phone)
		if len(found) == 0 || found[0].Status == callerIDRemoved {
			return err
		}
		return bound.retire(ctx, found[0])
	})
}

// retire keeps the record for as long as its tries count towards the limits.
func (s *Service) retire(ctx context.Context, record StoredCallerID) error {
	record.Status, record.Nonce, record.Label = callerIDRemoved, "", ""
	if err := s.store.SaveCallerID(ctx, record); err != nil {
		return err
	}
	job := queue.Job{Account: record.Account, Task: callerIDsRetired{record.Account}}
	if len(record.Tries) > 0 {
		job.RunAt = record.TriedAt.Add(day)
	}
	return s.store.Jobs().Enqueue(ctx, job)
}

func (s *Service) forgetCallerIDs(ctx context.Context, task callerIDsRetired) error {
	records, err := s.store.CallerIDs(ctx, task.Account, "")
	for _, record := range records {
		if !s.forgettable(record) {
			continue
		}
		if err := s.unlist(ctx, record); err != nil {
			return err
		}
		err := s.store.Transact(ctx, task.Account, func(tx Store) error {
			present, err := tx.CallerIDs(ctx, task.Account, record.Phone)
			if !slices.ContainsFunc(present, s.forgettable) {
				return err
			}
			return tx.DeleteCallerID(ctx, task.Account, record.Phone)
		})
		if err != nil {
			return err
		}
	}
	return err
}

func (s *Service) forgettable(r StoredCallerID) bool {
	return r.Status == callerIDRemoved && len(lastDay(r.Tries, s.env.Now())) == 0
}

// unlist takes a number off the carrier's list, which all accounts share, unless
// another has it too. One that the account never verified is not its to remove.
func (s *Service) unlist(ctx context.Context, record StoredCallerID) error {
	if s.verifier == nil || record.VerifiedAt.IsZero() || record.Phone == s.config.SharedNumber {
		return nil
	}
	holders, err := s.holders(ctx, record.Phone)
	if err != nil || len(holders) > 0 {
		return err
	}
	if err := s.verifier.RemoveCallerID(providers.WithCarrierAccount(ctx, record.Account), record.Phone); err != nil {
		return err
	}
	// A try that began meanwhile may have relied on the entry that is now gone.
	late, err := s.holders(ctx, record.Phone)
	for _, holder := range late {
		if err := s.voidTry(ctx, holder); err != nil {
			return err
		}
	}
	return err
}

// holders returns the records of those who have verified a number, or are doing so.
func (s *Service) holders(ctx context.Context, phone string) ([]StoredCallerID, error) {
	records, err := s.store.CallerIDs(ctx, "", phone)
	return slices.DeleteFunc(records, func(r StoredCallerID) bool {
		status := r.status(s.env.Now())
		return status != CallerIDVerified && status != CallerIDPending
	}), err
}

func (s *Service) voidTry(ctx context.Context, try StoredCallerID) error {
	return s.store.Transact(ctx, try.Account, func(tx Store) error {
		present, err := tx.CallerIDs(ctx, try.Account, try.Phone)
		if len(present) == 0 || present[0].Nonce != try.Nonce {
			return err
		}
		try = present[0]
		try.Status, try.Nonce, try.VerifiedAt = CallerIDFailed, "", time.Time{}
		return tx.SaveCallerID(ctx, try)
	})
}
