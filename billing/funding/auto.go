package funding

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
)

// AutoTopUpChange holds new settings for an account's auto top-up. A threshold
// or amount that is unset stays as it is, or takes its default.
type AutoTopUpChange struct {
	Account   string
	Enabled   bool
	Threshold decimal.NullDecimal
	Amount    decimal.NullDecimal
}

// SetAutoTopUp changes the settings and forgets earlier failures. Switching it on
// needs a card, and tops up at once if the available funds are already below the
// threshold. It takes PermissionManageBilling.
func (s *Service) SetAutoTopUp(ctx context.Context, actor accounts.Actor, change AutoTopUpChange) (auto AutoTopUp, err error) {
	if err := check.NotNegative("Threshold", change.Threshold.Decimal); err != nil {
		return AutoTopUp{}, err
	}
	err = s.manage(ctx, actor, change.Account, func(t *txn) error {
		auto = t.autoOf(t.account, t.profile)
		auto = AutoTopUp{
			Enabled: change.Enabled, InFlight: auto.InFlight,
			Threshold: decimals.Or(change.Threshold, auto.Threshold), Amount: decimals.Or(change.Amount, auto.Amount),
		}
		if change.Enabled || change.Amount.Valid {
			if err := t.checkTopUp(t.account, auto.Amount); err != nil {
				return err
			}
		}
		if auto.Enabled {
			if t.processors[t.account.Processor] == nil {
				return providers.ErrNoPayments
			}
			if card, err := t.cardOf(ctx, t.account, t.profile); err != nil || card.Barred {
				return cmp.Or(err, payments.Barred())
			}
		}
		t.profile.Auto = auto
		t.reconsiderAuto()
		return t.watch(ctx, auto.Enabled)
	})
	if err != nil {
		return AutoTopUp{}, err
	}
	return auto, nil
}

// autoOf fills in the defaults for an account that never set auto top-up. It fits the
// amount to what can be charged, since the limits may have changed after it was set.
func (s *Service) autoOf(account accounts.Account, profile Profile) AutoTopUp {
	auto, limits := profile.Auto, s.limits(account)
	if !auto.Amount.IsPositive() {
		auto = AutoTopUp{Threshold: s.config.Auto.Threshold.Decimal, Amount: decimal.Max(s.config.Auto.Amount, limits.Minimum)}
	}
	least := s.processors.Limits(account.Processor, account.Currency).Minimum
	auto.Amount = payments.RoundDown(payments.Capped(decimal.Max(auto.Amount, least), limits.Maximum), limits.Step)
	return auto
}

// watch says whether a fall below the threshold, or a refusal, is to queue RefillDue.
func (t *txn) watch(ctx context.Context, on bool) error {
	return t.wallets.WatchRefill(ctx, t.account.ID, decimal.NullDecimal{Decimal: t.profile.Auto.Threshold, Valid: on})
}

// reconsiderAuto has the balance looked at again, which ends in another attempt
// or in watching for the next debit.
func (t *txn) reconsiderAuto() {
	if t.profile.Auto.Enabled {
		t.queue(wallets.RefillDue{Account: t.account.ID})
	}
}

func (t *txn) switchOff(ctx context.Context, reason OffReason) error {
	auto := &t.profile.Auto
	if !auto.Enabled {
		return nil
	}
	auto.Enabled, auto.OffReason, auto.RetryAt = false, reason, time.Time{}
	t.queue(AutoTopUpDisabled{Account: t.account.ID, Reason: reason})
	return t.watch(ctx, false)
}

func (s *Service) onAccountClosed(ctx context.Context, event accounts.AccountClosed) error {
	return s.transact(ctx, event.Account, func(t *txn) error { return t.switchOff(ctx, OffClosed) })
}

func (s *Service) onRefillDue(ctx context.Context, task wallets.RefillDue) error {
	var inFlight string
	var wait time.Duration
	quote, err := s.quoteRefill(ctx, task.Account)
	if err != nil {
		return err
	}
	err = s.transact(ctx, task.Account, func(t *txn) (err error) {
		wait, err = t.orderRefill(ctx, quote)
		inFlight = t.profile.Auto.InFlight
		return err
	})
	switch {
	case err != nil:
		return err
	case wait > 0:
		return jobs.Later(wait)
	case inFlight == "":
		return nil
	}
	order, err := s.order(ctx, task.Account, inFlight)
	if err != nil {
		return err
	}
	return s.advance(ctx, order)
}

// quoteRefill comes before the lock, under which no tax service is asked.
func (s *Service) quoteRefill(ctx context.Context, id string) (*invoice.Invoice, error) {
	account, profile, err := s.load(ctx, id)
	if err != nil || !profile.Auto.Enabled || profile.Auto.InFlight != "" {
		return nil, err
	}
	return s.quote(ctx, account, s.autoOf(account, profile).Amount)
}

// orderRefill puts an auto top-up in flight if one is due, or returns how long
// it must wait. The account's lock makes it the only one.
func (t *txn) orderRefill(ctx context.Context, quote *invoice.Invoice) (wait time.Duration, err error) {
	auto := &t.profile.Auto
	if !auto.Enabled || auto.InFlight != "" || t.account.Closed() {
		return 0, nil
	}
	attempts := slices.DeleteFunc(slices.Clone(t.profile.AutoAttempts), func(at time.Time) bool { return t.now.Sub(at) >= day })
	switch due, err := t.refillDue(ctx, t.config.Auto.DailyCap-len(attempts)); {
	case err != nil:
		return 0, err
	case !due:
		return 0, t.watch(ctx, true)
	}
	wait = auto.RetryAt.Sub(t.now)
	if len(attempts) >= t.config.Auto.DailyCap {
		wait = max(wait, day-t.now.Sub(attempts[0]))
	}
	if wait > 0 {
		return wait, nil
	}
	card, err := t.cardOf(ctx, t.account, t.profile)
	switch {
	case errors.Is(err, ErrNoCard):
		return 0, t.switchOff(ctx, OffNoCard)
	case err != nil:
		return 0, err
	case card.Barred:
		return 0, t.switchOff(ctx, OffFailures)
	}
	order := t.newOrder(t.account, SourceAuto, "", t.autoOf(t.account, t.profile).Amount)
	if t.config.TaxTopUps && (quote == nil || !quote.Subtotal.Equal(order.Amount)) {
		return time.Second, nil // The settings changed while the tax was worked out.
	}
	t.setQuote(&order, quote)
	order.CustomerID, order.Card = card.CustomerID, card.SavedCard
	t.profile.AutoAttempts = append(attempts, t.now)
	auto.InFlight, auto.RetryAt = order.ID, time.Time{}
	return 0, t.store.SaveOrder(ctx, order)
}

// refillDue reports whether the available funds are below the threshold, or below what
// a refused request needed. One that today's attempts cannot cover charges no card.
func (t *txn) refillDue(ctx context.Context, attemptsLeft int) (bool, error) {
	balance, err := t.wallets.Balance(ctx, t.account.ID)
	if err != nil || balance.Available.LessThan(t.profile.Auto.Threshold) {
		return err == nil, err
	}
	needed, err := t.wallets.LargestRefusal(ctx, seal.Own{}, t.account.ID)
	short, reach := needed.Sub(balance.Available), t.autoOf(t.account, t.profile).Amount.Mul(decimal.NewFromInt(int64(attemptsLeft)))
	return short.IsPositive() && !short.GreaterThan(reach), err
}

// endFlight makes room for the next auto top-up, if id names the one in flight.
func (t *txn) endFlight(id string) {
	if t.profile.Auto.InFlight == id {
		t.profile.Auto.InFlight = ""
		t.reconsiderAuto()
	}
}

// maxRetryWait keeps the doubling wait from overflowing.
const maxRetryWait = 30 * day

func (t *txn) autoFailed(ctx context.Context, failed TopUpFailed) error {
	auto := &t.profile.Auto
	auto.Failures++
	card, err := t.cardOf(ctx, t.account, t.profile)
	if err != nil && !errors.Is(err, ErrNoCard) {
		return err
	}
	again := auto.Enabled && auto.Failures < t.config.Auto.MaxFailures && !card.Barred
	if again {
		wait := t.config.Auto.RetryAfter
		for range auto.Failures - 1 {
			wait = min(2*wait, maxRetryWait)
		}
		auto.RetryAt = t.now.Add(wait)
	}
	failed.RetryAt = auto.RetryAt
	t.queue(failed)
	// The customer may have replaced the card in the provider's portal.
	t.queue(cardCheck{t.account.ID})
	t.endFlight(failed.TopUp)
	if again {
		return nil
	}
	return t.switchOff(ctx, OffFailures)
}
