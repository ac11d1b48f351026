package numbers

import (
	"cmp"
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
)

// Owner returns the active number that a message or call was addressed to, with
// its account, or ErrNotFound. What came before its ActiveAt was someone else's.
func (s *Service) Owner(ctx context.Context, number string) (Number, error) {
	phone, err := carriers.Number("Number", number)
	if err != nil {
		return Number{}, ErrNotFound
	}
	account, found, err := s.store.Claimant(ctx, phone)
	if err != nil || !found {
		return Number{}, cmp.Or(err, ErrNotFound)
	}
	record, err := s.first(ctx, Selection{Account: account, Phone: phone, Statuses: []Status{StatusActive}})
	return record.Number, err
}

// Sender returns, in E.164 form, the number that an account's SMS is sent from,
// or ErrSender. It must be an active number of the account's: neither the shared
// number nor a verified caller ID will do. An empty from picks the oldest.
func (s *Service) Sender(ctx context.Context, account, from string) (phone string, err error) {
	r, err := s.sender(ctx, account, from)
	return r.Phone, err
}

func (s *Service) sender(ctx context.Context, account, from string) (r Stored, err error) {
	if from, err = carriers.OptionalNumber("From", from); err != nil {
		return r, err
	}
	r, err = s.owned(ctx, account, from, func(r Stored) bool { return r.SMS })
	if err == nil && r.Phone == "" {
		err = ErrSender
	}
	return r, err
}

// CallerID returns, in E.164 form, the number that an account's call shows, or
// ErrCallerID. It must be the shared number, an active number of the account's
// or one that the account has verified. An empty wanted picks the shared number,
// or without one the account's oldest.
func (s *Service) CallerID(ctx context.Context, account, wanted string) (phone string, err error) {
	if wanted, err = carriers.OptionalNumber("CallerID", wanted); err != nil {
		return "", err
	}
	if shared := s.config.SharedNumber; shared != "" && (wanted == "" || wanted == shared) {
		return shared, nil
	}
	if r, err := s.owned(ctx, account, wanted, func(r Stored) bool { return r.Voice }); err != nil || r.Phone != "" {
		return r.Phone, err
	}
	ids, err := s.store.CallerIDs(ctx, account, wanted)
	if err != nil || wanted == "" || len(ids) == 0 || ids[0].Status != CallerIDVerified {
		return "", cmp.Or(err, ErrCallerID)
	}
	return wanted, nil
}

// owned returns the account's oldest active number that is able and, unless that
// is empty, is the wanted one. It returns nothing if there is none.
func (s *Service) owned(ctx context.Context, account, wanted string, able func(Stored) bool) (Stored, error) {
	if err := check.ID("Account", account); err != nil {
		return Stored{}, err
	}
	records, err := s.store.Records(ctx, Selection{Account: account, Phone: wanted, Statuses: []Status{StatusActive}, Limit: page.DefaultLimit})
	if i := slices.IndexFunc(records, able); i >= 0 {
		return records[i], err
	}
	return Stored{}, err
}

func (s *Service) first(ctx context.Context, query Selection) (Stored, error) {
	query.Limit = 1
	records, err := s.store.Records(ctx, query)
	if err != nil || len(records) == 0 {
		return Stored{}, cmp.Or(err, ErrNotFound)
	}
	return records[0], nil
}
