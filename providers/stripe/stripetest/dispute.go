package stripetest

import (
	"cmp"

	"github.com/shopspring/decimal"
)

// The statuses of a dispute that is still open.
const (
	inquiry    = "warning_needs_response"
	chargeback = "needs_response"
)

type dispute struct {
	header
	Status              string     `json:"status"`
	Reason              string     `json:"reason"`
	Amount              int64      `json:"amount"`
	Currency            string     `json:"currency"`
	Charge              string     `json:"charge"`
	PaymentIntent       string     `json:"payment_intent"`
	BalanceTransactions []movement `json:"balance_transactions"`
}

type movement struct {
	ID     string `json:"id"`
	Amount int64  `json:"amount"`
}

// Dispute charges back an amount, which need not be the payment's, and returns
// the dispute's ID. The money is withdrawn at once.
func (s *Server) Dispute(paymentID string, amount decimal.Decimal) (string, error) {
	return s.openDispute(paymentID, amount, chargeback)
}

// Inquire opens a dispute that withdraws nothing unless it is lost.
func (s *Server) Inquire(paymentID string, amount decimal.Decimal) (string, error) {
	return s.openDispute(paymentID, amount, inquiry)
}

func (s *Server) openDispute(paymentID string, amount decimal.Decimal, status string) (id string, err error) {
	err = change(s, paymentID, func(payment *intent) error {
		units, err := toUnits(amount, payment.Currency)
		if err != nil {
			return err
		}
		if payment.Status != succeeded {
			return refuse("", "The payment has not succeeded.")
		}
		opened := add(s, "dp", "dispute", nil, &dispute{
			Status: status, Reason: "fraudulent", Amount: units, Currency: payment.Currency,
			Charge: payment.charge.ID, PaymentIntent: payment.ID, BalanceTransactions: []movement{},
		})
		id, payment.disputes = opened.ID, append(payment.disputes, opened)
		s.emit("charge.dispute.created", opened)
		if status == chargeback {
			s.move(opened, -units, "charge.dispute.funds_withdrawn")
		}
		return nil
	})
	return id, err
}

// WinDispute closes a dispute in our favour and reinstates what it withdrew.
func (s *Server) WinDispute(id string) error {
	return s.closeDispute(id, func(open *dispute) {
		if open.Status == inquiry {
			open.Status = "warning_closed"
			return
		}
		open.Status = "won"
		s.move(open, open.Amount, "charge.dispute.funds_reinstated")
	})
}

// PartlyWinDispute closes a chargeback as lost, but reinstates a part of it. That
// is how the dispute of a whole payment ends when a part had been refunded.
func (s *Server) PartlyWinDispute(id string, returned decimal.Decimal) error {
	return change(s, id, func(open *dispute) error {
		units, err := toUnits(returned, open.Currency)
		if err != nil || open.Status != chargeback || units >= open.Amount {
			return cmp.Or[error](err, refuse("", "Only a part of an open chargeback can come back."))
		}
		open.Status = "lost"
		s.move(open, units, "charge.dispute.funds_reinstated")
		s.emit("charge.dispute.closed", open)
		return nil
	})
}

// LoseDispute closes a dispute against us. An inquiry becomes a chargeback first.
func (s *Server) LoseDispute(id string) error {
	return s.closeDispute(id, func(open *dispute) {
		if open.Status == inquiry {
			open.Status = chargeback
			s.emit("charge.dispute.updated", open)
			s.move(open, -open.Amount, "charge.dispute.funds_withdrawn")
		}
		open.Status = "lost"
	})
}

func (s *Server) closeDispute(id string, decide func(*dispute)) error {
	return change(s, id, func(open *dispute) error {
		if open.Status != inquiry && open.Status != chargeback {
			return refuse("", "The dispute's status is %s.", open.Status)
		}
		decide(open)
		s.emit("charge.dispute.closed", open)
		return nil
	})
}

func (s *Server) move(cause *dispute, amount int64, event string) {
	cause.BalanceTransactions = append(cause.BalanceTransactions, movement{s.newID("txn"), amount})
	s.emit(event, cause)
}

func (p *intent) disputed() (sum int64) {
	for _, each := range p.disputes {
		for _, moved := range each.BalanceTransactions {
			sum -= moved.Amount
		}
	}
	return sum
}
