package stripetest

import (
	"encoding/json"
	"maps"
	"net/http"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Statuses that several kinds of object share.
const (
	succeeded  = "succeeded"
	processing = "processing"
	pending    = "pending"
	failed     = "failed"
)

type intent struct {
	header
	Status           string    `json:"status"`
	Amount           int64     `json:"amount"`
	Currency         string    `json:"currency"`
	Customer         string    `json:"customer"`
	PaymentMethod    string    `json:"payment_method,omitempty"`
	Description      string    `json:"description,omitempty"`
	ReceiptEmail     string    `json:"receipt_email,omitempty"`
	Invoice          string    `json:"invoice,omitempty"`
	LastPaymentError *apiError `json:"last_payment_error"`

	charge       *charge
	refunds      []*refund
	disputes     []*dispute
	awaitedBy    *session
	subscription *subscription
	invoice      *invoice
}

// charge embeds no refunds, as in every version since 2022-11-15.
type charge struct {
	header
	PaymentIntent  string `json:"payment_intent"`
	Amount         int64  `json:"amount"`
	AmountRefunded int64  `json:"amount_refunded"`
	Refunded       bool   `json:"refunded"`
	Currency       string `json:"currency"`
}

// Payment is a payment as the dashboard would show it.
type Payment struct {
	ID string
	// Tag is zero for a subscription's payments, which have SubscriptionID.
	Tag            providers.PaymentTag
	SubscriptionID string
	CustomerID     string
	Status         providers.PaymentStatus
	Currency       rating.Currency
	Amount         decimal.Decimal
	// Refunded sums the refunds that stand as succeeded, and Disputed what
	// disputes have withdrawn and not reinstated.
	Refunded     decimal.Decimal
	Disputed     decimal.Decimal
	Description  string
	ReceiptEmail string
	Metadata     map[string]string
}

// Payments lists every attempt to pay, oldest first.
func (s *Server) Payments() []Payment {
	defer s.lock()()
	all := make([]Payment, len(s.intents))
	for i, p := range s.intents {
		all[i] = Payment{
			ID: p.ID, Tag: tagIn(p.Metadata), CustomerID: p.Customer, Status: providers.PaymentStatus(p.Status),
			Currency: iso(p.Currency), Amount: toDecimal(p.Amount, p.Currency),
			Refunded: toDecimal(p.refundsAt(succeeded), p.Currency), Disputed: toDecimal(p.disputed(), p.Currency),
			Description: p.Description, ReceiptEmail: p.ReceiptEmail, Metadata: maps.Clone(p.Metadata),
		}
		if p.LastPaymentError != nil {
			all[i].Status = providers.PaymentFailed
		}
		if p.subscription != nil {
			all[i].SubscriptionID = p.subscription.ID
		}
	}
	return all
}

// DelayCharges leaves off-session charges processing until Clear or Bounce.
func (s *Server) DelayCharges(delay bool) {
	defer s.lock()()
	s.delayCharges = delay
}

// Restrict has Stripe refuse every charge, as it does once it has restricted the seller's account.
func (s *Server) Restrict(restricted bool) {
	defer s.lock()()
	s.restricted = restricted
}

// Clear lets a processing payment or a pending refund succeed.
func (s *Server) Clear(id string) error { return s.settle(id, true) }

// Bounce fails a processing payment, or a refund, even one that had succeeded.
func (s *Server) Bounce(id string) error { return s.settle(id, false) }

func (s *Server) settle(id string, cleared bool) error {
	defer s.lock()()
	switch found := s.objects[id].(type) {
	case *refund:
		return s.settleRefund(found, cleared)
	case *intent:
		return s.settlePayment(found, cleared)
	}
	return noSuch(id)
}

func (s *Server) settlePayment(payment *intent, cleared bool) error {
	if payment.Status != processing {
		return refuse("", "The payment's status is %s.", payment.Status)
	}
	outcome := failed
	if cleared {
		outcome = succeeded
		s.succeed(payment)
	} else {
		s.decline(payment, "insufficient_funds")
	}
	if checkout := payment.awaitedBy; checkout != nil {
		if cleared {
			checkout.PaymentStatus = "paid"
		}
		s.emit("checkout.session.async_payment_"+outcome, checkout)
	}
	return nil
}

func (s *Server) newIntent(owner *customer, metadata map[string]string, payment *intent) *intent {
	payment.Status, payment.Customer = processing, owner.ID
	add(s, "pi", "payment_intent", metadata, payment)
	s.intents, owner.intents = append(s.intents, payment), append(owner.intents, payment)
	return payment
}

func (s *Server) succeed(payment *intent) {
	payment.Status = succeeded
	payment.charge = add(s, "ch", "charge", payment.Metadata, &charge{PaymentIntent: payment.ID, Amount: payment.Amount, Currency: payment.Currency})
	s.emit("charge.succeeded", payment.charge)
	s.emit("payment_intent.succeeded", payment)
	if payment.subscription != nil {
		s.invoicePaid(payment)
	}
}

// decline leaves the intent waiting for another card, even if the bank only
// asked for authentication.
func (s *Server) decline(payment *intent, code string) {
	reason := &apiError{status: http.StatusPaymentRequired, Type: "card_error", Code: "card_declined", DeclineCode: code, Message: "The bank declined the card."}
	switch code {
	case "authentication_required", "expired_card", "processing_error":
		reason.Code, reason.DeclineCode = code, ""
	case "stolen_card":
		reason.Message = "The card was reported stolen."
	}
	payment.Status, payment.PaymentMethod, payment.LastPaymentError = "requires_payment_method", "", reason
	s.emit("payment_intent.payment_failed", payment)
	if payment.subscription != nil {
		s.invoiceFailed(payment)
	}
}

func (s *Server) createIntent(c call, owner *customer) (json.RawMessage, error) {
	card, err := find[*method](s, c.Get("payment_method"))
	switch {
	case err != nil:
		return nil, err
	case s.restricted:
		return nil, refuse("", "The account acct_seller cannot currently make live charges.")
	case card.Customer != owner.ID:
		return nil, refuse("resource_missing", "The card is not saved for this customer.")
	case c.Get("off_session") != "true" || c.Get("confirm") != "true":
		return nil, refuse("", "A saved card is charged with off_session and confirm.")
	}
	if err := checkCharge(c.number("amount"), c.Get("currency")); err != nil {
		return nil, err
	}
	payment := s.newIntent(owner, c.group("metadata"), &intent{
		Amount: c.number("amount"), Currency: c.Get("currency"), PaymentMethod: card.ID,
		Description: c.Get("description"), ReceiptEmail: c.Get("receipt_email"),
	})
	switch {
	case owner.decline != "":
		s.decline(payment, owner.decline)
		refusal := *payment.LastPaymentError
		refusal.PaymentIntent = payment
		return nil, &refusal
	case s.delayCharges:
		s.emit("payment_intent.processing", payment)
	default:
		s.succeed(payment)
	}
	return respond(s, c, payment)
}
