package numbers

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
)

// ended reports whether the number was given up, or its order lapsed.
func (r Stored) ended() bool {
	return r.Status == StatusReleasing || r.Status == StatusReleased || r.Status == StatusExpired
}

// buying reports whether the last attempt is still open.
func (r Stored) buying() bool {
	return len(r.Attempts) > 0 && r.Attempts[len(r.Attempts)-1].Outcome == OutcomePending
}

func (r Stored) subscribed() bool { return r.SubscriptionID != "" && !r.SubscriptionOver }

// atCarrier reports whether the host has, or may have, a number for this record.
func (r Stored) atCarrier() bool { return r.CarrierID != "" || r.buying() }

// over reports whether it has ended, and nothing is left at either provider.
func (r Stored) over() bool { return r.ended() && r.CheckoutOver && !r.subscribed() && !r.atCarrier() }

func (r Stored) ref() Ref { return Ref{Account: r.Account, ID: r.ID} }

func (s *Service) record(ctx context.Context, ref Ref) (Stored, error) {
	if err := cmp.Or(check.ID("Account", ref.Account), check.ID("ID", ref.ID)); err != nil {
		return Stored{}, err
	}
	return s.first(ctx, Selection{Account: ref.Account, ID: ref.ID})
}

// txn is the work on one record under its account's lock.
type txn struct {
	*Service
	Stored
	now    time.Time
	queued []queue.Job
}

// change lets fn alter a record, and stores it with whatever follows from its new
// state. The record of a closed account has ended before fn sees it.
func (s *Service) change(ctx context.Context, ref Ref, fn func(t *txn) error) (Stored, error) {
	return seal.Transact(ctx, s.store, ref.Account, func(tx Store) (_ Stored, err error) {
		t := txn{Service: s.With(tx), now: s.env.Now()}
		if t.Stored, err = t.record(ctx, ref); err != nil {
			return Stored{}, err
		}
		account, err := t.accounts.Get(ctx, ref.Account)
		if err != nil {
			return Stored{}, err
		}
		if account.Closed() {
			t.end(EndAccountClosed)
		}
		if err := fn(&t); err != nil {
			return Stored{}, err
		}
		if account.Erased() {
			t.Phone, t.Label, t.Request = "", "", ""
			for i := range t.Attempts {
				t.Attempts[i].Phone = ""
			}
		}
		err = t.save(ctx)
		return t.Stored, err
	})
}

// update is change for a caller who has no use for the record.
func (s *Service) update(ctx context.Context, r Stored, fn func(t *txn) error) error {
	_, err := s.change(ctx, r.ref(), fn)
	return err
}

func (t *txn) queue(task queue.Task) {
	t.queued = append(t.queued, queue.Job{Account: t.Account, Task: task})
}

// end stops a number from working, for good.
func (t *txn) end(reason EndReason) {
	if t.ended() {
		return
	}
	t.Status, t.EndReason, t.EndedAt, t.PastDue = StatusReleasing, reason, t.now, false
	if t.Attached {
		t.CarrierID = ""
		return
	}
	t.queue(due{t.ref()})
}

func (t *txn) save(ctx context.Context) error {
	if t.Status != StatusUnpaid {
		t.CheckoutURL = ""
	}
	if t.ended() && !t.atCarrier() {
		if err := t.store.Unclaim(ctx, t.Account, t.ID); err != nil {
			return err
		}
	}
	switch {
	case !t.over():
	case !t.Attached && t.PaidAt.IsZero():
		t.Status = StatusExpired
	case t.Status != StatusReleased:
		t.Status = StatusReleased
		t.queue(NumberReleased{Ref: t.ref(), Reason: t.EndReason, Undelivered: t.ActiveAt.IsZero()})
	}
	t.CheckAt = t.nextCheck()
	if err := t.store.SaveRecord(ctx, t.Stored); err != nil || len(t.queued) == 0 {
		return err
	}
	return t.store.Jobs().Enqueue(ctx, t.queued...)
}

// nextCheck never puts off a check that is still to come.
func (t *txn) nextCheck() time.Time {
	pause := t.config.ReconcileAfter
	switch over := t.over(); {
	case t.Attached, over && (t.SubscriptionID == "" || t.PaymentsOver):
		return time.Time{}
	case over, t.Status == StatusActive, t.Status == StatusFailed:
		pause = t.config.WatchEvery
	case t.Status == StatusUnpaid:
		// A bank debit takes days, so an older order is asked about less often.
		pause = max(pause, min(t.now.Sub(t.CreatedAt)/10, t.config.WatchEvery))
	}
	next := t.now.Add(pause).Truncate(time.Microsecond)
	if t.CheckAt.After(t.now) && t.CheckAt.Before(next) {
		return t.CheckAt
	}
	return next
}
