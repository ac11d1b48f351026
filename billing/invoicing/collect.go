package invoicing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/providers"
)

const (
	// callTime is more than a call to the provider can take.
	callTime = 10 * time.Minute
	// watchFor outlasts the time that banks allow for disputing a payment.
	watchFor = 180 * day
)

// Collect charges the saved card now for what is due, or learns the outcome of
// a charge that is under way. A refusal by the bank is a *providers.DeclineError,
// and does not count against the schedule of retries. It takes as much as one
// payment can, and leaves the rest due. A paid invoice is returned
// as it stands.
func (s *Service) Collect(ctx context.Context, actor accounts.Actor, account, id string) (Invoice, error) {
	return s.collect(ctx, actor, account, id, decimal.NullDecimal{})
}

// CollectConfirmed is Collect for an amount due that the payer has seen. Any
// other is an *overage.AmountChangedError, and the card is not charged.
func (s *Service) CollectConfirmed(ctx context.Context, actor accounts.Actor, account, id string, confirmed decimal.Decimal) (Invoice, error) {
	return s.collect(ctx, actor, account, id, decimal.NewNullDecimal(confirmed))
}

func (s *Service) collect(ctx context.Context, actor accounts.Actor, account, id string, confirmed decimal.NullDecimal) (Invoice, error) {
	if err := s.permitOnline(ctx, actor, account); err != nil {
		return Invoice{}, err
	}
	inv, err := s.update(ctx, actor, account, id, func(t *txn, r *Stored) error {
		if r.Status == invoice.Paid {
			return nil
		}
		if i := r.underWay(); i >= 0 {
			return r.confirm(confirmed, decimal.Max(r.Charges[i].Amount, r.AmountDue()))
		}
		if err := r.requireDue(confirmed); err != nil {
			return err
		}
		return t.orderCharge(ctx, r, Charge{}, callTime)
	})
	if err != nil || inv.underWay() < 0 {
		return inv, err
	}
	i := inv.underWay()
	if inv, err = s.sync(ctx, inv, i); err != nil {
		return Invoice{}, err
	}
	inv = inv.shownTo(actor)
	switch charge := inv.Charges[i]; {
	case charge.Status != providers.PaymentFailed || inv.AmountDue().IsZero():
		return inv, nil
	case charge.FailureCode == payments.CodeRejected:
		return Invoice{}, providers.ErrPaymentRejected
	default:
		code, message := payments.ForCustomer(charge.FailureCode, "")
		return Invoice{}, &providers.DeclineError{PaymentID: charge.PaymentID, Code: code, Message: message}
	}
}

// permitOnline admits an actor to a way of paying that calls the provider.
func (s *Service) permitOnline(ctx context.Context, actor accounts.Actor, account string) error {
	return cmp.Or(s.permitPaying(ctx, actor, account), s.processors.Online(s.inTransaction))
}

// underWay returns the index of the charge whose outcome is unknown, or -1. The card
// is not charged while there is one, and so never twice. A page that is merely open
// does not count, or a debtor could put off collection by opening one.
func (inv Invoice) underWay() int {
	return slices.IndexFunc(inv.Charges, func(c Charge) bool { return c.Status == providers.PaymentProcessing && !c.openPage() })
}

func (inv Invoice) tag(reference string) providers.PaymentTag {
	return providers.PaymentTag{Account: inv.Account, Purpose: payments.PurposeInvoice, Reference: reference}
}

// key makes an ID of the charge's processor fit for the books.
func (c Charge) key(id string) string { return payments.Key(c.Processor, id) }

// orderCharge is order for the saved card.
func (t *txn) orderCharge(ctx context.Context, r *Stored, c Charge, wait time.Duration) error {
	card, err := t.funding.Card(ctx, r.Account)
	if err != nil || card.Barred {
		return cmp.Or(err, payments.Barred())
	}
	c.CustomerID, c.CardID, c.Processor = card.CustomerID, card.ID, card.Processor
	return t.order(r, c, wait)
}

// order completes a charge and stores the intent, with the job that sees it
// through. A caller that makes the first try itself has that job wait.
func (t *txn) order(r *Stored, c Charge, wait time.Duration) error {
	if c.Amount = t.payable(r.AmountDue().Add(sumOf(c.Carries))); c.Amount.IsZero() {
		return fmt.Errorf("%w: %s %s is less than it takes", providers.ErrPaymentRejected, r.Currency.Format(r.AmountDue()), r.Currency)
	}
	t.queue(t.now.Add(wait), chargeDue{Account: r.Account, Invoice: r.ID, Charge: len(r.Charges), Follows: true})
	c.Reference, c.OrderedAt, c.Status = fmt.Sprintf("%s/%d", r.ID, len(r.Charges)+1), t.now.UTC(), providers.PaymentProcessing
	r.Charges = append(r.Charges, c)
	return nil
}

type collectionDue struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"`
}

func (collectionDue) Kind() jobs.Kind { return "invoicing.collection_due" }

func (t *txn) scheduleCharge(r *Stored, at time.Time) {
	r.NextAttemptAt = at.UTC()
	t.queue(at, collectionDue{r.Account, r.ID})
}

func (s *Service) collectScheduled(ctx context.Context, task collectionDue) error {
	_, err := s.update(ctx, system, task.Account, task.Invoice, func(t *txn, r *Stored) error {
		switch {
		case r.NextAttemptAt.IsZero():
			return nil
		case r.NextAttemptAt.After(t.now):
			return jobs.Later(r.NextAttemptAt.Sub(t.now))
		case r.underWay() >= 0:
			return jobs.Later(time.Hour)
		}
		r.NextAttemptAt = time.Time{}
		switch _, err := t.chargeUnasked(ctx, r, true); {
		case errors.Is(err, funding.ErrCardLeft): // It waits like an invoice that was issued without a card.
		case errors.Is(err, funding.ErrNoCard):
			t.escalate(r, "no_card")
		case errors.Is(err, providers.ErrPaymentDeclined):
			t.escalate(r, payments.CodeDeclined)
		default:
			return err
		}
		return nil
	})
	return err
}

// chargeDue asks for a charge and its refunds to be seen through.
type chargeDue struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"`
	Charge  int    `json:"charge"`
	// Follows keeps reading a payment, ever less often, in case the webhook of a
	// refund or dispute is lost.
	Follows bool `json:"follows,omitempty"`
}

func (chargeDue) Kind() jobs.Kind { return "invoicing.charge_due" }

func (s *Service) watchCharge(ctx context.Context, task chargeDue) error {
	r, err := s.find(ctx, system, task.Account, task.Invoice)
	if err != nil {
		return err
	}
	inv, err := s.sync(ctx, r.Invoice, task.Charge)
	if err != nil {
		return err
	}
	charge := inv.Charges[task.Charge]
	age := s.env.Now().Sub(charge.OrderedAt)
	pending := slices.ContainsFunc(charge.Refunds, func(r CardRefund) bool { return r.Status == providers.RefundPending })
	switch {
	case charge.Status == providers.PaymentProcessing || pending && !task.Follows:
		return jobs.Later(min(max(age, callTime), 6*time.Hour))
	case (charge.Status == providers.PaymentSucceeded || charge.FailureCode == codeWithdrawn && !charge.Hosted) && task.Follows && age < watchFor:
		return jobs.Later(min(max(age, day), 30*day))
	}
	return nil
}

// sync does at the provider what a charge still needs, and books its state.
func (s *Service) sync(ctx context.Context, inv Invoice, i int) (Invoice, error) {
	c := inv.Charges[i]
	var orders []providers.RefundOrder
	for _, refund := range c.Refunds {
		if refund.unconfirmed() {
			orders = append(orders, providers.RefundOrder{
				Tag: inv.tag(refund.Reference), PaymentID: c.PaymentID, Amount: refund.Amount, Currency: inv.Currency, Reason: "Invoice " + inv.Number,
			})
		}
	}
	answers, err := s.processors.SendRefunds(ctx, s.env.Log, c.Processor, orders)
	if err != nil {
		return Invoice{}, err
	}
	return s.bookCharge(ctx, inv, i, answers)
}

// bookCharge books the present state of a charge, and then the answers to its refunds.
func (s *Service) bookCharge(ctx context.Context, inv Invoice, i int, answers []providers.PaymentRefund) (Invoice, error) {
	payment, err := s.fetch(ctx, inv, inv.Charges[i])
	if err != nil {
		return Invoice{}, err
	}
	payment.Refunds = append(payment.Refunds, answers...)
	return s.update(ctx, system, inv.Account, inv.ID, func(t *txn, r *Stored) error { return t.reconcile(ctx, r, &r.Charges[i], payment) })
}

// fetch returns the payment of a charge. One without an answer is repeated for as long
// as anything is due, even less than it asks: it may have been made, so no other can
// take its place. What it then pays too much goes back. On a barred card it is only looked for,
// and so is a scheduled one once the invoice is written off.
func (s *Service) fetch(ctx context.Context, inv Invoice, c Charge) (payment providers.Payment, err error) {
	wanted := !c.Hosted && c.Status == providers.PaymentProcessing && inv.AmountDue().IsPositive() && (!c.Scheduled || inv.Status != invoice.WrittenOff)
	switch {
	case c.PaymentID != "":
		return s.processors.At(c.Processor).Payment(ctx, c.PaymentID)
	case c.Hosted:
		payment, err = s.readPage(ctx, c)
	default:
		var barred bool
		if barred, err = s.funding.CardBarred(ctx, seal.Own{}, c.Processor, c.CardID); err != nil {
			return payment, err
		}
		wanted = wanted && !barred
		payment, err = s.processors.Charge(ctx, c.Processor, providers.CardCharge{
			Tag: inv.tag(c.Reference), CustomerID: c.CustomerID, CardID: c.CardID, Amount: c.Amount, Currency: inv.Currency,
			Description: "Invoice " + inv.Number, OrderedAt: c.OrderedAt,
		}, wanted)
	}
	switch {
	case wanted || !errors.Is(err, providers.ErrPaymentNotFound):
		return payment, err
	case s.env.Now().Sub(c.OrderedAt) < callTime:
		// Another process may be making it at this moment.
		return providers.Payment{Status: providers.PaymentProcessing}, nil
	}
	return providers.Payment{Status: providers.PaymentFailed, FailureCode: codeWithdrawn}, nil
}

// receive takes the provider's word that a payment or a page has changed.
func (s *Service) receive(ctx context.Context, event providers.PaymentEvent) error {
	id, _, _ := strings.Cut(event.Tag.Reference, "/")
	r, err := s.find(ctx, system, event.Tag.Account, id)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(r.Charges, func(c Charge) bool { return c.Reference == event.Tag.Reference && c.Processor == event.Processor })
	if i < 0 {
		return fmt.Errorf("%w: invoice %s has no charge for %s", funding.ErrMismatch, r.Number, event.SubjectID)
	}
	if !r.Charges[i].Hosted {
		r.Charges[i].PaymentID = event.SubjectID
	}
	_, err = s.bookCharge(ctx, r.Invoice, i, nil)
	return err
}
