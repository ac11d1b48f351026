package invoicing

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/quota"
)

// severities are the statuses that unpaid invoices bring about, mildest first.
var severities = []quota.Status{"", quota.PaymentFailed, quota.PastDue, quota.Suspended}

func worse(a, b quota.Status) quota.Status {
	return severities[max(slices.Index(severities, a), slices.Index(severities, b))]
}

// setAccess gives the subscription the worst status among the unpaid invoices.
func (t *txn) setAccess(ctx context.Context, cause Notice) error {
	schedule, err := t.store.Subscriptions().Schedule(ctx, t.account.ID)
	if err != nil || len(schedule.Phases) == 0 {
		return err
	}
	unpaid, err := t.unsettled(ctx)
	var worst quota.Status
	for _, r := range unpaid {
		worst = worse(worst, r.Arrears)
	}
	if err != nil || worst == schedule.Arrears {
		return err
	}
	switch schedule.Arrears = worst; {
	case schedule.Status(t.now) == quota.Cancelled:
	case worst == "":
		t.raise(AccessRestored{cause})
	case worst == quota.Suspended:
		t.raise(SubscriptionSuspended{cause})
	}
	return t.store.Subscriptions().SaveSchedule(ctx, schedule)
}

// failCharge counts a failure against the customer only if the bank declined a scheduled charge.
func (t *txn) failCharge(ctx context.Context, r *Stored, c *Charge, failed providers.Payment) error {
	c.Status, c.FailureCode, c.FailureMessage = providers.PaymentFailed, failed.FailureCode, failed.FailureMessage
	switch code, _ := payments.ForCustomer(c.FailureCode, ""); {
	case code == payments.CodeRejected:
		t.raise(funding.ChargeRejected{Account: r.Account, Invoice: r.ID, Processor: c.Processor, Reason: c.FailureMessage})
		// An invoice whose retries are used up would otherwise stay suspended through no fault of its new card.
		if r.Status == invoice.Finalized && r.NextAttemptAt.IsZero() && (c.Scheduled || !c.Hosted && r.Failures > 0 && !r.chargedBack()) {
			t.scheduleCharge(r, t.now.Add(time.Duration(min(len(r.Charges), maxRejectedWait))*day))
		}
	case c.Scheduled && code == codeWithdrawn:
		t.escalate(r, payments.CodeDeclined) // If anything is still due, the card was barred meanwhile.
	case c.Scheduled:
		t.escalate(r, code)
	}
	if c.Hosted || !payments.BarsCard(c.FailureCode) {
		return nil
	}
	return t.funding.BarCard(ctx, seal.Own{}, c.Processor, c.CardID)
}

// maxRejectedWait is the most days between charges that the provider keeps rejecting.
const maxRejectedWait = 7

// heldUp reports whether the card has yet to be tried, because the provider would not or did not answer.
func (r *Stored) heldUp() bool {
	i := r.underWay()
	return r.Failures == 0 && (!r.NextAttemptAt.IsZero() || i >= 0 && r.Charges[i].PaymentID == "")
}

// escalate follows a scheduled charge that failed.
func (t *txn) escalate(r *Stored, code string) {
	if r.Status != invoice.Finalized {
		return
	}
	r.Failures++
	status := quota.Suspended
	if r.NextAttemptAt = (time.Time{}); r.Failures <= len(t.config.Retries) {
		t.scheduleCharge(r, t.now.Add(t.config.Retries[r.Failures-1]))
		if status = quota.PastDue; r.Failures == 1 {
			status = quota.PaymentFailed
		}
	}
	r.Arrears = worse(r.Arrears, status)
	t.raise(PaymentFailed{Notice: r.notice(), Attempt: r.Failures, Code: code, NextAttemptAt: r.NextAttemptAt})
}

type reminderDue struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"`
}

func (reminderDue) Kind() jobs.Kind { return "invoicing.reminder_due" }

func (s *Service) remind(ctx context.Context, task reminderDue) error {
	_, err := s.update(ctx, system, task.Account, task.Invoice, func(t *txn, r *Stored) error {
		if r.Status != invoice.Finalized {
			return nil
		}
		grace := t.config.SuspendOverdueAfter
		switch {
		case grace > 0 && r.heldUp():
			return jobs.Later(time.Hour)
		case r.RemindedAt.IsZero():
			r.RemindedAt = t.now
			t.raise(InvoiceOverdue{r.notice()})
			if grace > 0 {
				r.Arrears = worse(r.Arrears, quota.PastDue)
				t.queue(t.now.Add(grace), task)
			}
		case grace > 0 && t.now.Sub(r.RemindedAt) >= grace:
			r.Arrears = quota.Suspended
		}
		return nil
	})
	return err
}

// tryNewCard charges at once the subscription's open invoices, those for overage, and
// any other on which the last card failed.
func (s *Service) tryNewCard(ctx context.Context, event funding.CardSaved) error {
	err := s.transact(ctx, system, event.Account, func(t *txn) error {
		open, err := t.unsettled(ctx)
		for _, r := range open {
			if err == nil && (r.Bill > 0 || len(r.Overage) > 0 || r.Failures > 0 || r.cardRejected()) && !r.chargedBack() && r.underWay() < 0 {
				var ordered bool
				if ordered, err = t.chargeUnasked(ctx, &r, false); ordered {
					err = t.save(ctx, &r)
				}
			}
		}
		return err
	})
	if errors.Is(err, funding.ErrNoCard) || errors.Is(err, providers.ErrPaymentDeclined) {
		return nil // It was removed again, or is barred.
	}
	return err
}

// cardRejected reports whether the provider would not try a card, as when it was removed there.
func (r *Stored) cardRejected() bool {
	return slices.ContainsFunc(r.Charges, func(c Charge) bool { return !c.Hosted && c.FailureCode == payments.CodeRejected })
}
