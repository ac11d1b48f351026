package stripetest

import (
	"encoding/json"

	"github.com/shopspring/decimal"
)

type refund struct {
	header
	Status        string `json:"status"`
	Amount        int64  `json:"amount"`
	Currency      string `json:"currency"`
	Charge        string `json:"charge"`
	PaymentIntent string `json:"payment_intent"`
	FailureReason string `json:"failure_reason,omitempty"`

	payment *intent
}

// Refund refunds a payment from the dashboard, and returns the refund's ID.
func (s *Server) Refund(paymentID string, amount decimal.Decimal) (id string, err error) {
	err = change(s, paymentID, func(payment *intent) error {
		units, err := toUnits(amount, payment.Currency)
		if err != nil {
			return err
		}
		created, err := s.newRefund(payment, units, nil)
		if err == nil {
			id = created.ID
		}
		return err
	})
	return id, err
}

// DelayRefunds leaves new refunds pending until Clear or Bounce.
func (s *Server) DelayRefunds(delay bool) {
	defer s.lock()()
	s.delayRefunds = delay
}

func (s *Server) createRefund(c call, payment *intent) (json.RawMessage, error) {
	created, err := s.newRefund(payment, c.number("amount"), c.group("metadata"))
	if err != nil {
		return nil, err
	}
	return respond(s, c, created)
}

func (s *Server) newRefund(payment *intent, amount int64, metadata map[string]string) (*refund, error) {
	switch {
	case payment.Status != succeeded:
		return nil, refuse("", "The payment has not succeeded.")
	case payment.disputed() > 0:
		return nil, refuse("charge_disputed", "The payment has been charged back.")
	case payment.charge.Refunded:
		return nil, refuse("charge_already_refunded", "The payment has been refunded in full.")
	case amount <= 0 || amount > payment.Amount-payment.charge.AmountRefunded:
		return nil, refuse("", "The refund must be above zero and no more than is left of the payment.")
	}
	created := add(s, "re", "refund", metadata, &refund{
		Status: succeeded, Amount: amount, Currency: payment.Currency, Charge: payment.charge.ID, PaymentIntent: payment.ID, payment: payment,
	})
	if s.delayRefunds {
		created.Status = pending
	}
	payment.refunds = append(payment.refunds, created)
	payment.sumRefunds()
	s.emitIfNew("refund.created", created)
	s.emit("charge.refunded", payment.charge)
	return created, nil
}

func (s *Server) settleRefund(found *refund, cleared bool) error {
	switch {
	case cleared && found.Status == pending:
		found.Status = succeeded
	case !cleared && found.Status != failed:
		found.Status, found.FailureReason = failed, "expired_or_canceled_card"
		found.payment.sumRefunds()
		s.emitIfNew("refund.failed", found)
	default:
		return refuse("", "The refund's status is %s.", found.Status)
	}
	s.emitIfNew("refund.updated", found)
	s.emit("charge.refund.updated", found)
	return nil
}

// emitIfNew is for events that old versions do not send about a charge's refunds.
func (s *Server) emitIfNew(kind string, subject *refund) {
	if s.version != OldAPI {
		s.emit(kind, subject)
	}
}

func (p *intent) sumRefunds() {
	p.charge.AmountRefunded = p.refundsAt(succeeded) + p.refundsAt(pending)
	p.charge.Refunded = p.charge.AmountRefunded == p.Amount
}

func (p *intent) refundsAt(status string) (sum int64) {
	for _, each := range p.refunds {
		if each.Status == status {
			sum += each.Amount
		}
	}
	return sum
}
