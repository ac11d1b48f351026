package funding

import (
	"cmp"
	"context"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/sweep"
)

// advance does the next thing that an order needs from the provider, and books
// the answer. It is safe to repeat, also in several processes at once.
func (s *Service) advance(ctx context.Context, order Order) error {
	var r reading
	var err error
	switch {
	case order.undecided() && order.CheckoutID != "":
		r, err = s.readCheckout(ctx, order, order.CheckoutID)
	case order.Status == StatusPending && order.Source == SourceAuto:
		return s.charge(ctx, order)
	case order.calledOff():
		return s.sendCharge(ctx, order, "", false)
	case order.Status == StatusPending:
		return s.expire(ctx, order)
	case order.Status == StatusProcessing, order.Status == StatusSucceeded && order.PaymentID != "":
		r, err = s.readPayment(ctx, order, order.PaymentID)
	default:
		return nil
	}
	if err != nil {
		return err
	}
	if order, err = s.record(ctx, order, r); err == nil {
		_, err = s.sendRefunds(ctx, order, order.Refunds...)
	}
	return err
}

// reconcileDue asks the provider about the orders whose time has come.
func (s *Service) reconcileDue(ctx context.Context) error {
	return sweep.Run(ctx, s.env.Now(), s.store.DueOrders, s.claim, func(ctx context.Context, order Order) error {
		return sweep.Named(s.advance(ctx, order), "top-up", order.Account, order.ID)
	})
}

func (s *Service) claim(ctx context.Context, stale Order) (order Order, claimed bool, err error) {
	err = s.transact(ctx, stale.Account, func(t *txn) error {
		if order, err = t.order(ctx, stale.Account, stale.ID); err != nil || !sweep.Due(order.CheckAt, t.now) {
			return err
		}
		since, _ := order.waitingSince()
		order.CheckAt, claimed = t.config.checkSoon(since, t.now), true
		return t.store.SaveOrder(ctx, order)
	})
	return order, claimed, err
}

// Reconcile asks the provider now about all of an account's top-ups that can
// still change, however old, and books what it finds. It is for staff alone. A
// job does the same for recent ones, on a schedule.
func (s *Service) Reconcile(ctx context.Context, actor accounts.Actor, account string) error {
	if err := cmp.Or(actor.RequireStaff("reconcile payments"), check.ID("Account", account), s.online()); err != nil {
		return err
	}
	if _, err := s.accounts.Get(ctx, account); err != nil {
		return err
	}
	orders, err := s.allOrders(ctx, account)
	for _, order := range orders {
		err = cmp.Or(err, s.advance(ctx, order))
	}
	return cmp.Or(ctx.Err(), err)
}
