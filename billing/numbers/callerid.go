package numbers

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// answerWithin outlasts a verification call. A try with no result by then has failed.
const answerWithin = 10 * time.Minute

var _ providers.CallerIDReceiver = (*Service)(nil)

// Verification asks for a number to be rung, so that an account can call with it.
type Verification struct {
	Account string
	Phone   string
	Label   string
}

// Challenge is a verification call under way.
type Challenge struct {
	CallerID
	// Code is what the user keys in when the phone rings. It is not stored, and
	// is empty if the account had verified the number already.
	Code string `json:"code,omitempty"`
}

// tag names the latest try.
func (r StoredCallerID) tag() providers.CarrierTag {
	return providers.CarrierTag{Account: r.Account, ID: r.Nonce + "-" + strconv.FormatInt(r.TriedAt.UnixMicro(), 10)}
}

func (r StoredCallerID) status(now time.Time) CallerIDStatus {
	if r.Status == CallerIDPending && now.Sub(r.TriedAt) >= answerWithin {
		return CallerIDFailed
	}
	return r.Status
}

// Verify has the carrier ring a number and ask for a code. The account pays
// nothing, and the result counts for this account alone. A try within
// Config.VerifyPause of the account's last is a *TooSoonError. It takes
// PermissionManageBilling.
func (s *Service) Verify(ctx context.Context, actor accounts.Actor, v Verification) (_ Challenge, err error) {
	v.Phone, err = carriers.Number("Phone", v.Phone)
	if err = cmp.Or(err, check.ID("Account", v.Account), check.OptionalID("Label", v.Label), s.online()); err != nil {
		return Challenge{}, err
	}
	if s.verifier == nil {
		return Challenge{}, providers.ErrNoCarrier
	}
	record, err := seal.Transact(ctx, s.store, v.Account, func(tx Store) (StoredCallerID, error) { return s.With(tx).startTry(ctx, actor, v) })
	if err != nil || record.Status == CallerIDVerified {
		return Challenge{CallerID: record.CallerID}, err
	}
	call, err := s.verifier.VerifyCallerID(ctx, providers.CallerIDOrder{Tag: record.tag(), Number: v.Phone, CallFrom: s.config.SharedNumber})
	if err != nil {
		return Challenge{}, errors.Join(err, s.CallerIDChecked(ctx, providers.CallerIDResult{Tag: record.tag(), Number: v.Phone}))
	}
	return Challenge{CallerID: record.CallerID, Code: call.Code}, nil
}

func (s *Service) startTry(ctx context.Context, actor accounts.Actor, v Verification) (StoredCallerID, error) {
	if _, err := s.accounts.Permit(ctx, actor, v.Account, accounts.PermissionManageBilling); err != nil {
		return StoredCallerID{}, err
	}
	all, err := s.store.CallerIDs(ctx, v.Account, "")
	if err != nil {
		return StoredCallerID{}, err
	}
	record := StoredCallerID{CallerID: CallerID{Account: v.Account, Phone: v.Phone}}
	if i := slices.IndexFunc(all, func(r StoredCallerID) bool { return r.Phone == v.Phone }); i >= 0 {
		record = all[i]
	}
	record.Label = cmp.Or(v.Label, record.Label)
	if record.Status != CallerIDVerified {
		now := s.env.Now()
		if err := cmp.Or(s.unused(ctx, v.Phone), s.config.admitTry(all, v.Phone, now)); err != nil {
			return StoredCallerID{}, err
		}
		record.Status, record.TriedAt, record.VerifiedAt = CallerIDPending, now, time.Time{}
		record.Nonce, record.Tries = cmp.Or(record.Nonce, rand.Text()), append(lastDay(record.Tries, now), now)
	}
	return record, s.store.SaveCallerID(ctx, record)
}

func lastDay(tries []time.Time, now time.Time) []time.Time {
	return slices.DeleteFunc(slices.Clone(tries), func(at time.Time) bool { return now.Sub(at) >= day })
}

// admitTry counts the tries of removed IDs too, or removing one would lift the limits.
func (c Config) admitTry(all []StoredCallerID, phone string, now time.Time) error {
	var tries []time.Time
	others := 0
	for _, record := range all {
		tries = append(tries, lastDay(record.Tries, now)...)
		if record.Phone != phone && record.Status != callerIDRemoved {
			others++
		}
	}
	if others >= c.MaxCallerIDs {
		return ErrTooManyCallerIDs
	}
	slices.SortFunc(tries, func(a, b time.Time) int { return b.Compare(a) })
	var wait time.Duration
	if len(tries) > 0 {
		wait = tries[0].Add(c.VerifyPause).Sub(now)
	}
	if len(tries) >= c.VerifyDailyCap {
		wait = max(wait, tries[c.VerifyDailyCap-1].Add(day).Sub(now))
	}
	if wait > 0 {
		return &TooSoonError{Wait: wait}
	}
	return nil
}

// CallerIDChecked implements providers.CallerIDReceiver. The success of any try
// verifies the number for the account that made it, and no failure undoes that.
func (s *Service) CallerIDChecked(ctx context.Context, result providers.CallerIDResult) error {
	if err := check.ID("Tag.Account", result.Tag.Account); err != nil || !carriers.VouchedFor(ctx, result.Tag.Account) {
		return err
	}
	nonce, _, _ := strings.Cut(result.Tag.ID, "-")
	return s.store.Transact(ctx, result.Tag.Account, func(tx Store) error {
		all, err := tx.CallerIDs(ctx, result.Tag.Account, "")
		i := slices.IndexFunc(all, func(r StoredCallerID) bool { return r.Nonce == nonce && r.Phone == result.Number })
		if i < 0 || nonce == "" || all[i].Status == CallerIDVerified {
			return err
		}
		record := all[i]
		switch {
		case result.Verified:
			record.Status, record.VerifiedAt = CallerIDVerified, s.env.Now()
		case result.Tag == record.tag():
			record.Status = CallerIDFailed
		}
		return tx.SaveCallerID(ctx, record)
	})
}

// CallerIDs lists, by number, those that an account has verified or tried to.
// Any member may call it.
func (s *Service) CallerIDs(ctx context.Context, actor accounts.Actor, account string) ([]CallerID, error) {
	if _, err := s.accounts.VisibleUsage(ctx, actor, account, ""); err != nil {
		return nil, err
	}
	records, err := s.store.CallerIDs(ctx, account, "")
	var ids []CallerID
	for _, record := range records {
		if record.Status = record.status(s.env.Now()); record.Status != callerIDRemoved {
			ids = append(ids, record.CallerID)
		}
	}
	return ids, err
}

// SharedNumber returns the caller ID that every account has, if there is one.
func (s *Service) SharedNumber() string { return s.config.SharedNumber }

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
