package funding

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// The purposes in the tags of this package's requests.
const (
	purposeOrder  = "funding.order"
	purposeRefund = "funding.refund"
	purposeReward = "funding.reward"
)

// sourceCardSetup marks an order that only saves a card. It is never listed.
const sourceCardSetup Source = "card_setup"

// digest names something by its parts, in a form that is safe in a URL.
func digest(parts ...string) string {
	return fmt.Sprintf("%.12x", sha256.Sum256([]byte(strings.Join(parts, "\n"))))
}

// newOrder returns an order whose ID follows from the key, or is new without one.
func (s *Service) newOrder(account accounts.Account, source Source, key string, amount decimal.Decimal) Order {
	now := s.env.Now()
	return Order{CheckAt: now.Add(s.config.ReconcileAfter), TopUp: TopUp{
		Account: account.ID, ID: "tu_" + digest(account.ID, cmp.Or(key, rand.Text())),
		Source: source, Status: StatusPending, Currency: account.Currency, Amount: amount, CreatedAt: now, Processor: account.Processor,
	}}
}

func (t TopUp) tag() providers.PaymentTag {
	return providers.PaymentTag{Account: t.Account, Purpose: purposeOrder, Reference: t.ID}
}

func (t TopUp) undecided() bool { return t.Status == StatusPending || t.Status == StatusProcessing }

func (s *Service) order(ctx context.Context, account, id string) (Order, error) {
	if err := cmp.Or(check.ID("Account", account), check.ID("TopUp", id)); err != nil {
		return Order{}, err
	}
	order, found, err := s.store.Order(ctx, account, id)
	if err == nil && !found {
		err = ErrNotFound
	}
	return order, err
}

// update gives change the order as it stands under the account's lock, and
// stores it with the time of its next check.
func (s *Service) update(ctx context.Context, stale Order, change func(*txn, *Order) error) (order Order, err error) {
	err = s.transact(ctx, stale.Account, func(t *txn) error {
		if order, err = t.order(ctx, stale.Account, stale.ID); err != nil {
			return err
		}
		if err := change(t, &order); err != nil {
			return err
		}
		order.CheckAt = t.config.nextCheck(order, t.now)
		return t.store.SaveOrder(ctx, order)
	})
	if err != nil {
		return Order{}, err
	}
	return order, nil
}

// nextCheck spaces the checks of an order further apart as it ages.
func (c Config) nextCheck(o Order, now time.Time) time.Time {
	if since, waiting := o.waitingSince(); waiting {
		return c.checkSoon(since, now)
	}
	since, watched := o.watchedSince()
	if age := now.Sub(since); watched && (age < c.WatchFor || o.inDispute()) {
		return now.Add(min(max(age/2, day), 7*day))
	}
	return time.Time{}
}

func (c Config) checkSoon(since, now time.Time) time.Time {
	return now.Add(max(min(now.Sub(since)/2, time.Hour), c.ReconcileAfter))
}

// waitingSince returns when the latest request that has no outcome yet was made.
func (t TopUp) waitingSince() (since time.Time, waiting bool) {
	since, waiting = t.CreatedAt, t.undecided()
	for _, refund := range t.Refunds {
		if refund.Status == providers.RefundPending {
			since, waiting = refund.CreatedAt, true
		}
	}
	return since, waiting
}

// watchedSince returns the time of the last thing that can still take another
// turn at the provider: a payment, a refund, or a charge that was called off
// while another process may have been sending it.
func (t TopUp) watchedSince() (since time.Time, watched bool) {
	switch {
	case t.calledOff():
		return t.CreatedAt, true
	case len(t.Refunds) > 0:
		return t.Refunds[len(t.Refunds)-1].CreatedAt, true
	}
	return t.PaidAt, t.Status == StatusSucceeded && t.PaymentID != ""
}

func (t TopUp) calledOff() bool { return t.Source == SourceAuto && t.Status == StatusExpired }

func (c Config) minimum(kind accounts.Kind) decimal.Decimal {
	if minimum, set := c.MinimumByKind[kind]; set {
		return minimum
	}
	return c.Minimum
}

// limits bound an account's top-ups, by the stricter of the host and the processor.
func (s *Service) limits(account accounts.Account) providers.PaymentLimits {
	limits := s.processors.Limits(account.Processor, account.Currency)
	limits.Minimum = decimal.Max(limits.Minimum, s.config.minimum(account.Kind).Div(limits.Step).Ceil().Mul(limits.Step))
	if s.config.Maximum.IsPositive() {
		limits.Maximum = payments.Capped(s.config.Maximum, limits.Maximum)
	}
	return limits
}

func (s *Service) checkTopUp(account accounts.Account, amount decimal.Decimal) error {
	limits, currency := s.limits(account), account.Currency
	switch err := checkPayable(amount, currency, limits.Step); {
	case err != nil:
		return err
	case amount.LessThan(limits.Minimum):
		return fmt.Errorf("%w of %s %s", ErrBelowMinimum, currency.Format(limits.Minimum), currency)
	case payments.Capped(amount, limits.Maximum).LessThan(amount):
		return fmt.Errorf("%w of %s %s", ErrAboveMaximum, currency.Format(limits.Maximum), currency)
	}
	return nil
}

func checkPayable(amount decimal.Decimal, currency rating.Currency, step decimal.Decimal) error {
	if err := check.Positive("Amount", amount); err != nil || amount.Mod(step).IsZero() {
		return err
	}
	return fault.Invalid("Amount", "is %s, but %s is paid in steps of %s", amount, currency, step)
}
