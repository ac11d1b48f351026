package numbers

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/carriers"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// Attachment gives an account a number that the host has at the carrier.
type Attachment struct {
	Account string
	Phone   string
	Label   string
}

// Attach directs a number's calls and messages to Tariffa and makes it the
// account's, free of charge. It is safe to repeat, and for staff alone. Another
// account's number, and the shared one, are ErrTaken.
func (s *Service) Attach(ctx context.Context, actor accounts.Actor, attachment Attachment) (_ Number, err error) {
	attachment.Phone, err = carriers.Number("Phone", attachment.Phone)
	if err := cmp.Or(actor.RequireStaff("attach a number"), err, check.OptionalID("Label", attachment.Label), s.online()); err != nil {
		return Number{}, err
	}
	if _, err := s.accounts.Permit(ctx, actor, attachment.Account, accounts.PermissionManageBilling); err != nil {
		return Number{}, err
	}
	if attachment.Phone == s.config.SharedNumber {
		return Number{}, ErrTaken
	}
	held, err := s.carrier.AttachNumber(providers.WithCarrierAccount(ctx, attachment.Account), attachment.Phone)
	if err != nil {
		return Number{}, err
	}
	return seal.Transact(ctx, s.store, attachment.Account, func(tx Store) (Number, error) {
		return s.With(tx).attach(ctx, actor, attachment, held)
	})
}

func (s *Service) attach(ctx context.Context, actor accounts.Actor, a Attachment, held providers.CarrierNumber) (Number, error) {
	account, err := s.accounts.Permit(ctx, actor, a.Account, accounts.PermissionManageBilling)
	if err != nil {
		return Number{}, err
	}
	record, err := s.first(ctx, Selection{Account: account.ID, Phone: a.Phone, Statuses: []Status{StatusActive}})
	if errors.Is(err, ErrNotFound) {
		now := s.env.Now()
		record = Stored{CheckoutOver: true, Number: Number{
			Account: account.ID, ID: rand.Text(), Phone: a.Phone, Label: a.Label, Status: StatusActive,
			Attached: true, Currency: account.Currency, CreatedAt: now, ActiveAt: now,
		}}
		if claimed, err := s.store.Claim(ctx, a.Phone, record.Account, record.ID); err != nil || !claimed {
			return Number{}, cmp.Or(err, ErrTaken)
		}
	} else if err != nil {
		return Number{}, err
	}
	// Also for a number that the account has already, whose subaccount may have got dialers since.
	record.CarrierID, record.SMS, record.Voice = held.ID, held.SMS, held.Voice
	if err := s.store.SaveRecord(ctx, record); err != nil {
		return Number{}, err
	}
	return record.Number, s.queueRegistration(ctx, record)
}
