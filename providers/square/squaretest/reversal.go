package squaretest

import (
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
	"github.com/tariffa-go/tariffa/rating"
)

const maxRefunds = 20

// The states of a dispute that is still open.
const (
	inquiry    = "INQUIRY_EVIDENCE_REQUIRED"
	chargeback = "EVIDENCE_REQUIRED"
)

func dollars(amount decimal.Decimal) wire.Money {
	return wire.Money{Amount: amount.Shift(2).IntPart(), Currency: rating.USD}
}

// Refund refunds a payment from the dashboard, and returns the refund's ID.
func (s *Server) Refund(paymentID string, amount decimal.Decimal) (string, error) {
	defer s.lock()()
	answer := s.createRefund(call{Request: wire.Request{PaymentID: paymentID, Amount: dollars(amount), Reason: "Returned goods"}})
	if answer.Errors != nil {
		return "", fmt.Errorf("squaretest: %s", answer.Errors[0].Code)
	}
	return answer.Refund.ID, nil
}

// DelayRefunds leaves new refunds pending until Clear or Bounce. Otherwise each is
// answered as pending, and completes straight after.
func (s *Server) DelayRefunds(delay bool) {
	defer s.lock()()
	s.delayRefunds = delay
}

func (s *Server) createRefund(c call) wire.Answer {
	p := s.payments.ByID[c.PaymentID]
	switch {
	case p == nil:
		return notFound()
	case p.Status != wire.Completed, len(p.RefundIDs) >= maxRefunds, p.CreatedAt.AddDate(1, 0, 0).Before(s.now()), s.refunded(p, wire.Failed).IsPositive():
		return failure("REFUND_ERROR", "PAYMENT_NOT_REFUNDABLE")
	case s.disputed(p).IsPositive():
		return failure("REFUND_ERROR", "PAYMENT_NOT_REFUNDABLE_DUE_TO_DISPUTE")
	case c.Amount.Currency != p.Amount.Currency, c.Amount.Amount <= 0,
		decimal.Sum(c.Amount.Decimal(), s.refunded(p, pending), s.refunded(p, wire.Completed)).GreaterThan(p.Amount.Decimal()):
		return failure("REFUND_ERROR", "REFUND_AMOUNT_INVALID")
	}
	made := wire.Refund{ID: s.newID("REFUND"), Status: pending, PaymentID: p.ID, Amount: c.Amount, Reason: c.Reason, CreatedAt: s.now()}
	stored := s.refunds.Put(made.ID, made)
	p.RefundIDs = append(p.RefundIDs, made.ID)
	s.emit("refund.created", wire.Answer{Refund: made})
	if !s.delayRefunds {
		s.endRefund(stored, wire.Completed)
	}
	return wire.Answer{Refund: made}
}

func (s *Server) endRefund(refund *wire.Refund, status string) {
	refund.Status = status
	s.emit("refund.updated", wire.Answer{Refund: *refund})
}

func readRefund(_ call, found *wire.Refund) wire.Answer { return wire.Answer{Refund: *found} }

func (s *Server) refunded(p *payment, status string) (sum decimal.Decimal) {
	for _, id := range p.RefundIDs {
		if refund := s.refunds.ByID[id]; refund.Status == status {
			sum = sum.Add(refund.Amount.Decimal())
		}
	}
	return sum
}

// dispute keeps each of its versions, since the list shows an earlier one.
type dispute struct {
	wire.Dispute
	versions []wire.Dispute
	changed  []time.Time
}

// Dispute charges back an amount, and returns the dispute's ID.
func (s *Server) Dispute(paymentID string, amount decimal.Decimal) (string, error) {
	return s.openDispute(paymentID, amount, chargeback)
}

// Inquire opens a dispute that withdraws nothing unless it is lost.
func (s *Server) Inquire(paymentID string, amount decimal.Decimal) (string, error) {
	return s.openDispute(paymentID, amount, inquiry)
}

func (s *Server) openDispute(paymentID string, amount decimal.Decimal, state string) (string, error) {
	defer s.lock()()
	if p := s.payments.ByID[paymentID]; p == nil || p.Status != wire.Completed {
		return "", fmt.Errorf("squaretest: %s is no completed payment", paymentID)
	}
	opened := dispute{Dispute: wire.Dispute{ID: s.newID("DISPUTE"), Reason: "NO_KNOWLEDGE", Amount: dollars(amount), CreatedAt: s.now()}}
	opened.Payment.ID = paymentID
	s.moveDispute(s.disputes.Put(opened.ID, opened), state, "dispute.created")
	return opened.ID, nil
}

// WinDispute closes a dispute in the seller's favour.
func (s *Server) WinDispute(id string) error {
	return s.closeDispute(id, map[string]string{inquiry: "INQUIRY_CLOSED", chargeback: "WON"})
}

// LoseDispute closes a dispute against the seller.
func (s *Server) LoseDispute(id string) error {
	return s.closeDispute(id, map[string]string{inquiry: "LOST", chargeback: "LOST"})
}

func (s *Server) closeDispute(id string, next map[string]string) error {
	defer s.lock()()
	open := s.disputes.ByID[id]
	if open == nil || next[open.State] == "" {
		return fmt.Errorf("squaretest: %s is no open dispute", id)
	}
	s.moveDispute(open, next[open.State], "dispute.state.updated")
	return nil
}

func (s *Server) moveDispute(d *dispute, state, event string) {
	d.State, d.Version = state, d.Version+1
	d.versions, d.changed = append(d.versions, d.Dispute), append(d.changed, s.now())
	s.emit(event, wire.Answer{Dispute: d.Dispute})
}

func (s *Server) disputed(p *payment) (sum decimal.Decimal) {
	for _, d := range s.disputes.Rows {
		if d.Payment.ID == p.ID && (d.State == chargeback || d.State == "LOST") {
			sum = sum.Add(d.Amount.Decimal())
		}
	}
	return sum
}

func (s *Server) listDisputes(c call) (answer wire.Answer) {
	for _, d := range s.disputes.Rows {
		for i, at := range slices.Backward(d.changed) {
			if s.listed(at) {
				answer.Disputes = append(answer.Disputes, d.versions[i])
				break
			}
		}
	}
	answer.Disputes, answer.Cursor = paged(c, answer.Disputes)
	return answer
}
