package numbers

import (
	"context"
	"errors"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/sweep"
)

// due has a record reconciled at once. If the job gives up, reconcileAll goes on.
type due struct{ Ref }

func (due) Kind() jobs.Kind { return "numbers.due" }

func (s *Service) register(r *queue.Registry) {
	queue.Handle(r, s.onAccountClosed)
	queue.Handle(r, s.onAccountErased)
	queue.Handle(r, s.forgetCallerIDs)
	if s.carrier != nil {
		queue.Handle(r, s.registerSender)
	}
	if s.selling() != nil {
		return
	}
	queue.Handle(r, s.onDue)
	queue.Handle(r, s.onCardSaved)
	queue.Handle(r, s.onCardGone)
	r.Every(time.Minute, "numbers.reconcile", s.reconcileAll)
	s.funding.RouteOwn(seal.Own{}, payments.PurposeNumber, s.onPaymentEvent)
}

func (s *Service) onDue(ctx context.Context, task due) error { return s.reconcile(ctx, task.Ref) }

// reconcile takes a record as far as the providers allow. Any number of callers
// may do so at once. Each provider is told of an end even if the other is down.
func (s *Service) reconcile(ctx context.Context, ref Ref) error {
	run := func(steps ...func(context.Context, Stored) error) error {
		for _, step := range steps {
			record, err := s.record(ctx, ref)
			if err != nil {
				return err
			}
			if err := step(ctx, record); err != nil {
				return err
			}
		}
		return nil
	}
	return errors.Join(run(s.readCheckout, s.readSubscription, s.provision), run(s.cancelSubscription), run(s.release), run(s.readPayments))
}

// reconcileAll finds what a lost webhook, a crash or a provider's outage left undone.
func (s *Service) reconcileAll(ctx context.Context) error {
	due := func(ctx context.Context, now time.Time, limit int) ([]Stored, error) {
		return s.store.Records(ctx, Selection{DueBy: now, Limit: limit})
	}
	return sweep.Run(ctx, s.env.Now(), due, s.claim, func(ctx context.Context, r Stored) error {
		return sweep.Named(s.reconcile(ctx, r.ref()), "number", r.Account, r.ID)
	})
}

// claim leaves it to the saving of a record to set its next check.
func (s *Service) claim(ctx context.Context, stale Stored) (r Stored, claimed bool, err error) {
	r, err = s.change(ctx, stale.ref(), func(t *txn) error {
		claimed = sweep.Due(t.CheckAt, t.now)
		return nil
	})
	return r, claimed, err
}

// each calls fn for all of an account's records. One that fails holds up no other.
func (s *Service) each(ctx context.Context, account string, fn func(Stored) error) error {
	records, err := paging.All(func(r page.Request) (page.Of[Stored], error) { return s.records(ctx, Selection{Account: account}, r) })
	for _, record := range records {
		err = errors.Join(err, fn(record))
	}
	return err
}

// onAccountClosed ends nothing if the account was reopened before it ran.
func (s *Service) onAccountClosed(ctx context.Context, event accounts.AccountClosed) error {
	return s.each(ctx, event.Account, func(r Stored) error {
		return s.update(ctx, r, func(*txn) error { return nil }) // Any change begins by ending it.
	})
}

func (s *Service) onAccountErased(ctx context.Context, event accounts.AccountErased) error {
	if err := s.onAccountClosed(ctx, accounts.AccountClosed{Account: event.Account}); err != nil {
		return err
	}
	return s.store.Transact(ctx, event.Account, func(tx Store) error {
		ids, err := tx.CallerIDs(ctx, event.Account, "")
		for _, id := range ids {
			id.Tries = nil
			if err := s.With(tx).retire(ctx, id); err != nil {
				return err
			}
		}
		return err
	})
}
