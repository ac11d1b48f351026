package numbers

import (
	"cmp"
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
)

var statuses = []Status{StatusUnpaid, StatusProvisioning, StatusFailed, StatusActive, StatusReleasing, StatusReleased, StatusExpired}

// Filter narrows a list of numbers.
type Filter struct {
	// Account may be empty only for staff, who then see every account's numbers.
	Account string
	// Statuses are all by default.
	Statuses []Status
	// Stopped selects those that have a StoppedFor.
	Stopped bool
}

// Get returns one of an account's numbers, or ErrNotFound. Any member may call
// it, but only those who manage billing are shown the CheckoutURL.
func (s *Service) Get(ctx context.Context, actor accounts.Actor, account, id string) (Number, error) {
	show, err := s.viewer(ctx, actor, account)
	if err != nil {
		return Number{}, err
	}
	record, err := s.record(ctx, Ref{Account: account, ID: id})
	return show(record), err
}

// List is Get for many numbers, oldest first.
func (s *Service) List(ctx context.Context, actor accounts.Actor, filter Filter, request page.Request) (page.Of[Number], error) {
	show, err := s.viewer(ctx, actor, filter.Account)
	if err = cmp.Or(err, check.Among("Statuses", statuses, filter.Statuses...)); err != nil {
		return page.Of[Number]{}, err
	}
	wanted := slices.Compact(slices.Sorted(slices.Values(filter.Statuses)))
	records, err := s.records(ctx, Selection{Account: filter.Account, Statuses: wanted, Stopped: filter.Stopped}, request)
	return paging.Map(records, show), err
}

func (s *Service) records(ctx context.Context, query Selection, request page.Request) (page.Of[Stored], error) {
	key := func(r *Stored) paging.Key {
		return paging.Key{paging.Time(&r.CreatedAt), paging.Text(&r.Account), paging.Text(&r.ID)}
	}
	return paging.Read(request, key, func(after Stored, limit int) ([]Stored, error) {
		query.After, query.Limit = Position{CreatedAt: after.CreatedAt, Account: after.Account, ID: after.ID}, limit
		return s.store.Records(ctx, query)
	})
}

// viewer admits staff and active members, and returns what they see of a record.
func (s *Service) viewer(ctx context.Context, actor accounts.Actor, account string) (func(Stored) Number, error) {
	if account == "" {
		return func(r Stored) Number { return r.Number }, actor.RequireStaff("see the numbers of all accounts")
	}
	if _, err := s.accounts.VisibleUsage(ctx, actor, account, ""); err != nil {
		return nil, err
	}
	_, refusal := s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling)
	return func(r Stored) Number {
		if refusal != nil {
			r.CheckoutURL = ""
		}
		return r.Number
	}, nil
}

// SetLabel names a number. It takes PermissionManageBilling.
func (s *Service) SetLabel(ctx context.Context, actor accounts.Actor, account, id, label string) (Number, error) {
	return s.manage(ctx, actor, Ref{Account: account, ID: id}, func(t *txn) error {
		t.Label = label
		return check.OptionalID("Label", label)
	})
}

// Cancel gives a number or an order up for good. The number stops working at
// once, with no refund; a job then closes its payment page, ends its
// subscription and releases it. An attached number stays at the carrier. Cancel
// is safe to repeat, and takes PermissionManageBilling.
func (s *Service) Cancel(ctx context.Context, actor accounts.Actor, account, id string) (Number, error) {
	return s.manage(ctx, actor, Ref{Account: account, ID: id}, func(t *txn) error {
		t.end(EndCancelled)
		return nil
	})
}

// Retry has a job buy another number, or the same one, for a paid order whose
// purchase failed. It is safe to repeat, and takes PermissionManageBilling.
func (s *Service) Retry(ctx context.Context, actor accounts.Actor, account, id, phone string) (Number, error) {
	phone, err := s.forSale(phone)
	if err != nil {
		return Number{}, err
	}
	return s.manage(ctx, actor, Ref{Account: account, ID: id}, func(t *txn) error {
		if t.Phone == phone && (t.Status == StatusProvisioning || t.Status == StatusActive) {
			return nil
		}
		if t.Status != StatusFailed {
			return ErrNotFailed
		}
		if err := t.unused(ctx, phone); err != nil {
			return err
		}
		t.queue(due{t.ref()})
		return t.startAttempt(ctx, phone)
	})
}

func (s *Service) manage(ctx context.Context, actor accounts.Actor, ref Ref, fn func(t *txn) error) (Number, error) {
	if _, err := s.accounts.Permit(ctx, actor, ref.Account, accounts.PermissionManageBilling); err != nil {
		return Number{}, err
	}
	record, err := s.change(ctx, ref, fn)
	return record.Number, err
}
