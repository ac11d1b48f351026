package stripetest

import (
	"encoding/json"
	"slices"
	"time"
)

// The statuses of a subscription.
const (
	active   = "active"
	pastDue  = "past_due"
	canceled = "canceled"
)

type subscription struct {
	header
	Status               string `json:"status"`
	Customer             string `json:"customer"`
	DefaultPaymentMethod string `json:"default_payment_method,omitempty"`
	// New versions keep the period on the items.
	billingPeriod
	Items *list[billingPeriod] `json:"items,omitempty"`

	owner    *customer
	amount   int64
	currency string
	months   int
	invoices []*invoice
}

type billingPeriod struct {
	CurrentPeriodEnd int64 `json:"current_period_end,omitempty"`
}

// invoice has the fields of both shapes; each event fills one set.
type invoice struct {
	header
	Customer      string `json:"customer"`
	Status        string `json:"status"`
	BillingReason string `json:"billing_reason"`
	AmountPaid    int64  `json:"amount_paid"`
	Currency      string `json:"currency"`

	Subscription        string         `json:"subscription,omitempty"`
	SubscriptionDetails *invoiceOrigin `json:"subscription_details,omitempty"`
	PaymentIntent       string         `json:"payment_intent,omitempty"`

	Parent *invoiceParent `json:"parent,omitempty"`
}

type invoiceParent struct {
	SubscriptionDetails invoiceOrigin `json:"subscription_details"`
}

type invoiceOrigin struct {
	Subscription string            `json:"subscription,omitempty"`
	Metadata     map[string]string `json:"metadata"`
}

// RenewSubscription collects the next month, or the month that is past due.
// That fails if its card was removed. Nothing renews by the clock.
func (s *Server) RenewSubscription(id string) error {
	return s.renew(id, func(payment *intent) {
		if payment.PaymentMethod == "" {
			s.decline(payment, "missing")
			return
		}
		s.succeed(payment)
	})
}

// FailRenewal has the bank decline that payment, so the subscription is past due.
func (s *Server) FailRenewal(id string) error {
	return s.renew(id, func(payment *intent) { s.decline(payment, "insufficient_funds") })
}

// DeleteSubscription ends a subscription, as the portal or the last failed
// retry would.
func (s *Server) DeleteSubscription(id string) error {
	return s.byHand(id, on(inPath, (*Server).cancelSubscription))
}

func (s *Server) renew(id string, collect func(*intent)) error {
	return change(s, id, func(running *subscription) error {
		switch running.Status {
		case active:
			running.addMonth()
			s.openInvoice(running)
		case pastDue:
		default:
			return refuse("", "The subscription's status is %s.", running.Status)
		}
		collect(s.bill(running, running.amount))
		return nil
	})
}

// subscribe starts a session's subscription. It returns the first payment, or
// nil if that is free. Even one paid by bank debit is active at once.
func (s *Server) subscribe(checkout *session, owner *customer, byDebit bool) *intent {
	var means *method
	if byDebit {
		means = add(s, "pm", "payment_method", nil, &method{Type: "sepa_debit", Customer: owner.ID})
	} else {
		means = s.newCard(owner, true)
	}
	started := add(s, "sub", "subscription", checkout.order.group("subscription_data[metadata]"), &subscription{
		Status: active, Customer: owner.ID, DefaultPaymentMethod: means.ID,
		owner: owner, amount: checkout.AmountSubtotal, currency: checkout.Currency,
	})
	started.addMonth()
	checkout.Subscription, owner.subscriptions = started.ID, append(owner.subscriptions, started)
	s.emitSubscription("created", started)
	first := s.openInvoice(started)
	checkout.Invoice = first.ID
	if checkout.AmountTotal == 0 {
		s.invoicePaid(&intent{subscription: started, invoice: first})
		return nil
	}
	return s.bill(started, checkout.AmountTotal)
}

func (s *Server) openInvoice(running *subscription) *invoice {
	bill := &invoice{Status: "open", Customer: running.Customer, Currency: running.currency, BillingReason: "subscription_cycle", Subscription: running.ID}
	if running.months == 1 {
		bill.BillingReason = "subscription_create"
	}
	running.invoices = append(running.invoices, add(s, "in", "invoice", nil, bill))
	return bill
}

// bill makes a payment for the latest invoice. It inherits no metadata.
func (s *Server) bill(running *subscription, amount int64) *intent {
	bill := running.invoices[len(running.invoices)-1]
	payment := s.newIntent(running.owner, nil, &intent{
		Amount: amount, Currency: running.currency, PaymentMethod: running.DefaultPaymentMethod, subscription: running,
		invoice: bill, Invoice: bill.ID,
	})
	bill.PaymentIntent = payment.ID
	return payment
}

func (r *subscription) addMonth() {
	r.months++
	start := time.Unix(r.Created, 0).UTC()
	end := start.AddDate(0, r.months, 0)
	if end.Day() != start.Day() {
		// A short month ends on its last day.
		end = end.AddDate(0, 0, -end.Day())
	}
	r.CurrentPeriodEnd = end.Unix()
}

func (r *subscription) ended() bool { return r.Status == canceled }

func (s *Server) invoicePaid(payment *intent) {
	payment.invoice.Status, payment.invoice.AmountPaid = "paid", payment.Amount
	s.emitInvoice("invoice.paid", payment)
	s.moveSubscription(payment.subscription, active, "updated")
}

// invoiceFailed voids a first invoice, whose debit has bounced, and leaves its
// subscription active.
func (s *Server) invoiceFailed(payment *intent) {
	s.emitInvoice("invoice.payment_failed", payment)
	if payment.invoice == payment.subscription.invoices[0] {
		payment.invoice.Status = "void"
		s.emitInvoice("invoice.voided", payment)
		return
	}
	s.moveSubscription(payment.subscription, pastDue, "updated")
}

// moveSubscription leaves one that has ended alone.
func (s *Server) moveSubscription(running *subscription, status, event string) {
	if !running.ended() {
		running.Status = status
		s.emitSubscription(event, running)
	}
}

// listSubscriptions leaves out only the cancelled ones, as Stripe does by default.
func (s *Server) listSubscriptions(c call, owner *customer) (json.RawMessage, error) {
	return respondPage(s, c, slices.DeleteFunc(slices.Clone(owner.subscriptions), (*subscription).ended))
}

func (s *Server) listInvoices(c call, running *subscription) (json.RawMessage, error) {
	otherStatus := func(bill *invoice) bool { return c.Has("status") && bill.Status != c.Get("status") }
	return respondPage(s, c, slices.DeleteFunc(slices.Clone(running.invoices), otherStatus))
}

func (s *Server) updateSubscription(c call, running *subscription) (json.RawMessage, error) {
	switch card, err := find[*method](s, c.Get("default_payment_method")); {
	case err != nil:
		return nil, err
	case running.ended():
		return nil, refuse("", "A canceled subscription cannot be changed.")
	case card.Customer != running.Customer:
		return nil, refuse("", "The card is not saved for this customer.")
	}
	running.DefaultPaymentMethod = c.Get("default_payment_method")
	s.emitSubscription("updated", running)
	return respond(s, c, running)
}

func (s *Server) cancelSubscription(c call, running *subscription) (json.RawMessage, error) {
	if running.ended() {
		return nil, noSuch(c.id)
	}
	s.moveSubscription(running, canceled, "deleted")
	return respond(s, c, running)
}

func (s *Server) emitSubscription(what string, running *subscription) {
	shown := *running
	if s.version != OldAPI {
		shown.Items = &list[billingPeriod]{Object: "list", Data: []billingPeriod{running.billingPeriod}}
		shown.billingPeriod = billingPeriod{}
	}
	s.emit("customer.subscription."+what, &shown)
}

func (s *Server) emitInvoice(kind string, payment *intent) {
	bill, running := *payment.invoice, payment.subscription
	if s.version == OldAPI {
		bill.SubscriptionDetails = &invoiceOrigin{Metadata: running.Metadata}
	} else {
		bill.Subscription, bill.PaymentIntent = "", ""
		bill.Parent = &invoiceParent{invoiceOrigin{Subscription: running.ID, Metadata: running.Metadata}}
	}
	s.emit(kind, &bill)
}
