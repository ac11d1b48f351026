package sms

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/rating"
)

// Risk is an account whose wallet is below zero.
type Risk struct {
	Account  string          `json:"account"`
	Name     string          `json:"name"`
	Balance  decimal.Decimal `json:"balance"`
	Currency rating.Currency `json:"currency"`
	// LastDay and LastWeek reach back 24 hours and 7 days.
	LastDay    Skipped   `json:"last_day"`
	LastWeek   Skipped   `json:"last_week"`
	RemindedAt time.Time `json:"reminded_at,omitzero"`
}

// Skipped adds up the inbound messages that were kept but not charged.
type Skipped struct {
	Count  int64           `json:"count"`
	Amount decimal.Decimal `json:"amount"`
}

// Risks lists the wallets that are below zero, by account. It is for staff.
func (s *Service) Risks(ctx context.Context, actor accounts.Actor, request page.Request) (page.Of[Risk], error) {
	if err := actor.RequireStaff("see the risk report"); err != nil {
		return page.Of[Risk]{}, err
	}
	key := func(r *Risk) paging.Key { return paging.Key{paging.Text(&r.Account)} }
	return paging.Read(request, key, func(after Risk, limit int) ([]Risk, error) {
		risks, err := s.store.Overdrawn(ctx, after.Account, limit)
		if err != nil || len(risks) == 0 {
			return nil, err
		}
		lastDay, dayErr := s.skipped(ctx, risks, day)
		lastWeek, weekErr := s.skipped(ctx, risks, 7*day)
		for i, risk := range risks {
			risks[i].LastDay, risks[i].LastWeek = lastDay[risk.Account], lastWeek[risk.Account]
		}
		return risks, cmp.Or(dayErr, weekErr)
	})
}

func (s *Service) skipped(ctx context.Context, risks []Risk, within time.Duration) (map[string]Skipped, error) {
	groups, err := s.store.SkippedCharges(ctx, risks[0].Account, risks[len(risks)-1].Account, s.env.Now().Add(-within))
	sums := map[string]Skipped{}
	for _, group := range groups {
		sum := sums[group.Account]
		sums[group.Account] = Skipped{Count: sum.Count + group.Count, Amount: sum.Amount.Add(group.Amount.Mul(decimal.NewFromInt(group.Count)))}
	}
	return sums, err
}

// RemindTopUp raises TopUpReminder for an account whose wallet is below zero.
// It is for staff, and refuses with ErrReminded within Config.RemindEvery.
func (s *Service) RemindTopUp(ctx context.Context, actor accounts.Actor, account string) error {
	if err := actor.RequireStaff("send a reminder"); err != nil {
		return err
	}
	return s.manage(ctx, actor, account, func(tx *Service, settings *Settings) error {
		balance, err := tx.wallets.Balance(ctx, account)
		switch now := s.env.Now(); {
		case err != nil:
			return err
		case !balance.Total.IsNegative():
			return ErrNotOverdrawn
		case now.Before(settings.RemindedAt.Add(s.config.RemindEvery)):
			return ErrReminded
		default:
			settings.RemindedAt = now
		}
		return tx.enqueue(ctx, account, TopUpReminder{Account: account, Balance: balance.Total, Currency: balance.Currency})
	})
}

// manage is changeSettings for an actor who manages the billing of an open account.
func (s *Service) manage(ctx context.Context, actor accounts.Actor, account string, fn func(tx *Service, settings *Settings) error) error {
	if err := check.ID("Account", account); err != nil {
		return err
	}
	return s.changeSettings(ctx, account, func(tx *Service, settings *Settings) error {
		if _, err := tx.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling); err != nil {
			return err
		}
		return fn(tx, settings)
	})
}

func (s *Service) changeSettings(ctx context.Context, account string, fn func(tx *Service, settings *Settings) error) error {
	return s.locked(ctx, account, func(tx *Service) error {
		settings, err := tx.store.Settings(ctx, account)
		if err != nil {
			return err
		}
		if err := fn(tx, &settings); err != nil {
			return err
		}
		return tx.store.SaveSettings(ctx, account, settings)
	})
}
