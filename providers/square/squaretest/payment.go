package squaretest

import (
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

const (
	approved = "APPROVED"
	pending  = "PENDING"
)

type payment struct {
	wire.Payment
	savable bool
}

// Payment is a payment as the dashboard would show it.
type Payment struct {
	ID     string
	Tag    providers.PaymentTag
	Status providers.PaymentStatus
	// Refunded sums the completed refunds, and Disputed the chargebacks that are not won.
	Amount, Refunded, Disputed decimal.Decimal
}

var paymentStatuses = map[string]providers.PaymentStatus{
	approved: providers.PaymentProcessing, wire.Completed: providers.PaymentSucceeded, wire.Failed: providers.PaymentFailed,
}

// Payments lists every attempt to pay, oldest first and with no lag.
func (s *Server) Payments() (all []Payment) {
	defer s.lock()()
	for _, p := range s.payments.Rows {
		all = append(all, Payment{
			ID: p.ID, Tag: adapter.TagIn(s.orders.ByID[p.OrderID].Metadata), Status: paymentStatuses[p.Status],
			Amount: p.Amount.Decimal(), Refunded: s.refunded(p, wire.Completed), Disputed: s.disputed(p),
		})
	}
	return all
}

// Decline fails every charge to an account's saved cards with one of Square's codes,
// such as "INSUFFICIENT_FUNDS" or "PAYMENT_LIMIT_EXCEEDED". An empty code ends that.
func (s *Server) Decline(account, code string) {
	defer s.lock()()
	s.declines[account] = code
}

// DelayCharges leaves charges to saved cards approved until Clear or Bounce.
func (s *Server) DelayCharges(delay bool) {
	defer s.lock()()
	s.delayCharges = delay
}

// Clear completes an approved payment or a pending refund.
func (s *Server) Clear(id string) error { return s.settle(id, "", wire.Completed) }

// Bounce fails an approved payment or a pending refund.
func (s *Server) Bounce(id string) error { return s.settle(id, "GENERIC_DECLINE", wire.Failed) }

func (s *Server) settle(id, declineCode, refundStatus string) error {
	defer s.lock()()
	switch payment, refund := s.payments.ByID[id], s.refunds.ByID[id]; {
	case payment != nil && payment.Status == approved:
		s.decide(payment, declineCode)
	case refund != nil && refund.Status == pending:
		s.endRefund(refund, refundStatus)
	default:
		return fmt.Errorf("squaretest: %s awaits no decision", id)
	}
	return nil
}

// newPayment leaves its order open, as Square does with one that has a fulfilment.
func (s *Server) newPayment(of *order, reference string) *payment {
	id := s.newID("PAYMENT")
	made := s.payments.Put(id, payment{Payment: wire.Payment{
		ID: id, Status: approved, OrderID: of.ID, ReferenceID: reference, Amount: of.Total, CreatedAt: s.now(),
	}})
	of.State, of.paid, of.Tenders = "OPEN", true, append(of.Tenders, wire.Tender{Type: "CARD", PaymentID: made.ID})
	s.emit("payment.created", wire.Answer{Payment: made.Payment})
	return made
}

func (s *Server) decide(p *payment, declineCode string) {
	if p.Status = wire.Completed; declineCode != "" {
		p.Status, p.CardDetails.Errors = wire.Failed, failure("PAYMENT_METHOD_ERROR", declineCode).Errors
		p.savable, s.orders.ByID[p.OrderID].paid = false, false
	}
	s.emit("payment.updated", wire.Answer{Payment: p.Payment})
}

func (s *Server) createPayment(c call) wire.Answer {
	card, of := s.cards.ByID[c.SourceID], s.orders.ByID[c.OrderID]
	switch {
	case s.customers.ByID[c.CustomerID] == nil:
		return invalid("CUSTOMER_NOT_FOUND")
	case card == nil || !card.Enabled || card.CustomerID != c.CustomerID:
		return notFound()
	case of == nil || of.paid || of.Total != c.Amount:
		return invalid("BAD_REQUEST")
	}
	made := s.newPayment(of, c.ReferenceID)
	if code := s.declines[adapter.TagIn(of.Metadata).Account]; code != "" || !s.delayCharges {
		s.decide(made, code)
	}
	return wire.Answer{Payment: made.Payment, Errors: made.CardDetails.Errors}
}

func readPayment(_ call, found *payment) wire.Answer { return wire.Answer{Payment: found.Payment} }

// listed reports whether lists show yet what happened at a time.
func (s *Server) listed(at time.Time) bool { return !at.After(s.now().Add(-s.config.ListLag)) }

func (s *Server) listPayments(c call) (answer wire.Answer) {
	since, err := time.Parse(time.RFC3339, c.query.Get("begin_time"))
	if err != nil {
		since = s.now().AddDate(-1, 0, 0)
	}
	for _, p := range slices.Backward(s.payments.Rows) {
		if s.listed(p.CreatedAt) && !p.CreatedAt.Before(since) {
			answer.Payments = append(answer.Payments, p.Payment)
		}
	}
	answer.Payments, answer.Cursor = paged(c, answer.Payments)
	return answer
}
