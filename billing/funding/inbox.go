package funding

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/providers"
)

// rememberEventsFor outlasts a provider's redeliveries. An event that comes
// later still is applied again, which changes nothing.
const rememberEventsFor = 30 * day

var _ providers.PaymentReceiver = (*Service)(nil)

// InboxEvent is a webhook event and what became of it.
type InboxEvent struct {
	providers.PaymentEvent
	ReceivedAt time.Time `json:"received_at"`
	// AppliedAt is zero while the event keeps failing.
	AppliedAt time.Time `json:"applied_at,omitzero"`
	Failures  int       `json:"failures"`
	LastError string    `json:"last_error,omitempty"`
}

func (e InboxEvent) applied() bool { return !e.AppliedAt.IsZero() }

// Route has handle called, outside any transaction, for the events of orders
// whose tag has the purpose. It must be idempotent. If it returns an error, the
// event is kept and tried again. Call Route in every process, before the webhook
// is served. Tariffa's own purposes are taken, and a route for one is logged and ignored:
// "invoice", "numbers.order" and those that start with "funding.".
func (s *Service) Route(purpose string, handle func(context.Context, providers.PaymentEvent) error) {
	if purpose == payments.PurposeInvoice || purpose == payments.PurposeNumber || strings.HasPrefix(purpose, "funding.") {
		s.env.Log.Error("a route for payment events is ignored: its purpose is Tariffa's own", "purpose", purpose)
		return
	}
	s.RouteOwn(seal.Own{}, purpose, handle)
}

// RouteOwn is Route for Tariffa's own workflows.
func (s *Service) RouteOwn(_ seal.Own, purpose string, handle func(context.Context, providers.PaymentEvent) error) {
	s.routes.Store(purpose, handle)
}

// ReceivePaymentEvent implements providers.PaymentReceiver. It applies a new
// event at once. One that fails is kept and tried again by a job, so an error
// means that the event could not even be stored.
func (s *Service) ReceivePaymentEvent(ctx context.Context, event providers.PaymentEvent) error {
	if err := cmp.Or(s.online(), check.ID("ID", event.ID), check.ID("Tag.Account", event.Tag.Account)); err != nil {
		return err
	}
	event.ID = payments.Key(event.Processor, event.ID)
	if _, seen, err := s.store.Event(ctx, event.Tag.Account, event.ID); err != nil || seen {
		return err
	}
	if failure := s.apply(ctx, event); failure != nil {
		s.env.Log.WarnContext(ctx, "a payment event failed and will be tried again", "event", event.ID, "account", event.Tag.Account)
		return s.keep(ctx, event, failure)
	}
	return nil
}

func (s *Service) apply(ctx context.Context, event providers.PaymentEvent) error {
	if event.Tag.Purpose == purposeOrder {
		return s.applyOwn(ctx, event)
	}
	route, _ := s.routes.Load(event.Tag.Purpose)
	if handle, _ := route.(func(context.Context, providers.PaymentEvent) error); handle == nil {
		s.env.Log.InfoContext(ctx, "payment event ignored: nothing takes its purpose", "event", event.ID, "purpose", event.Tag.Purpose)
	} else if err := handle(ctx, event); err != nil {
		return err
	}
	return s.store.Transact(ctx, event.Tag.Account, func(tx Store) error { return s.With(tx).markApplied(ctx, event) })
}

// entry returns the inbox's record of an event, or a new one.
func (s *Service) entry(ctx context.Context, event providers.PaymentEvent) (InboxEvent, error) {
	entry, found, err := s.store.Event(ctx, event.Tag.Account, event.ID)
	if !found {
		entry = InboxEvent{PaymentEvent: event, ReceivedAt: s.env.Now()}
	}
	return entry, err
}

func (s *Service) markApplied(ctx context.Context, event providers.PaymentEvent) error {
	entry, err := s.entry(ctx, event)
	if err != nil {
		return err
	}
	entry.AppliedAt, entry.LastError = s.env.Now(), ""
	return s.store.SaveEvent(ctx, entry)
}

// keep records a failure, and with the first one queues the job that tries again.
func (s *Service) keep(ctx context.Context, event providers.PaymentEvent, failure error) error {
	account := event.Tag.Account
	return s.store.Transact(ctx, account, func(tx Store) error {
		entry, err := s.With(tx).entry(ctx, event)
		if err != nil || entry.applied() {
			return err
		}
		entry.Failures++
		entry.LastError = strings.ToValidUTF8(fmt.Sprintf("%.1000s", failure), "")
		if err := tx.SaveEvent(ctx, entry); err != nil || entry.Failures > 1 {
			return err
		}
		return tx.Jobs().Enqueue(ctx, queue.Job{Account: account, Task: eventDue{Account: account, Event: event.ID}})
	})
}

type eventDue struct {
	Account string `json:"account"`
	Event   string `json:"event"`
}

func (eventDue) Kind() jobs.Kind { return "funding.event_due" }

func (s *Service) retryKept(ctx context.Context, task eventDue) error {
	return s.retry(ctx, task.Account, task.Event, nil)
}

// retry applies a kept event. It returns ifMissing if there is none.
func (s *Service) retry(ctx context.Context, account, id string, ifMissing error) error {
	entry, found, err := s.store.Event(ctx, account, id)
	switch {
	case err != nil || entry.applied():
		return err
	case !found:
		return ifMissing
	}
	if failure := s.apply(ctx, entry.PaymentEvent); failure != nil {
		return errors.Join(failure, s.keep(ctx, entry.PaymentEvent, failure))
	}
	return nil
}

// FailedEvents lists the events that could not be applied so far, newest first.
// They are kept until they are. It is for staff alone.
func (s *Service) FailedEvents(ctx context.Context, actor accounts.Actor, request page.Request) (page.Of[InboxEvent], error) {
	if err := actor.RequireStaff("list payment events"); err != nil {
		return page.Of[InboxEvent]{}, err
	}
	key := func(e *InboxEvent) paging.Key {
		return paging.Key{paging.Time(&e.ReceivedAt), paging.Text(&e.Tag.Account), paging.Text(&e.ID)}
	}
	return paging.Read(request, key, func(after InboxEvent, limit int) ([]InboxEvent, error) {
		return s.store.UnappliedEvents(ctx, Position{At: after.ReceivedAt, Account: after.Tag.Account, ID: after.ID}, limit)
	})
}

// RetryEvent applies a failed event now, and reports why if it fails again. It
// is for staff alone.
func (s *Service) RetryEvent(ctx context.Context, actor accounts.Actor, account, id string) error {
	if err := cmp.Or(actor.RequireStaff("retry payment events"), check.ID("Account", account), check.ID("ID", id), s.online()); err != nil {
		return err
	}
	return s.retry(ctx, account, id, ErrEventNotFound)
}

func (s *Service) forgetOldEvents(ctx context.Context) error {
	return s.store.Transact(ctx, "", func(tx Store) error {
		return tx.DeleteEventsAppliedBefore(ctx, s.env.Now().Add(-rememberEventsFor))
	})
}
