package payments

import (
	"context"
	"log/slog"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
)

// Books is what a workflow keeps of the money that went back from one payment. It says
// what it knows, and stores and posts the steps that Book works out.
type Books interface {
	// Refunds returns those that are known. One that was ordered here has its Tag, and
	// no ID until the processor has it.
	Refunds() []providers.PaymentRefund
	// Dispute returns the zero value for one that is not known.
	Dispute(id string) providers.PaymentDispute
	// PostsPending says that a refund is posted as soon as the processor has it, and
	// not only once it has succeeded.
	PostsPending() bool
	BookRefund(ctx context.Context, step RefundStep) error
	BookDispute(ctx context.Context, step DisputeStep) error
}

// RefundStep is a refund that has moved on, as it now stands.
type RefundStep struct {
	providers.PaymentRefund
	// Index is its place in Books.Refunds, or the next one if it is new.
	Index int
	// Cash is negative when it leaves, positive when the refund fails after that, and otherwise zero.
	Cash decimal.Decimal
}

// Reference names the step's cash in a ledger.
func (s RefundStep) Reference() string { return reference(s.ID, "/failed", s.Cash) }

// DisputeStep is a dispute as it now stands.
type DisputeStep struct {
	providers.PaymentDispute
	// Cash is negative when the bank takes it, positive when some comes back, and otherwise zero.
	Cash decimal.Decimal
}

// Reference names the step's cash in a ledger.
func (s DisputeStep) Reference() string { return reference(s.ID, "/reinstated", s.Cash) }

func reference(id, returned string, cash decimal.Decimal) string {
	if cash.IsPositive() {
		return id + returned
	}
	return id
}

// Book gives books the steps by which a reading of a payment's refunds and disputes is
// ahead of them. Readings come twice and in any order, so nothing ever steps back.
func Book(ctx context.Context, books Books, seen providers.Payment) error {
	for _, refund := range seen.Refunds {
		if step, moves := refundStep(books, refund); moves {
			if err := books.BookRefund(ctx, step); err != nil {
				return err
			}
		}
	}
	for _, dispute := range seen.Disputes {
		for _, step := range disputeSteps(books.Dispute(dispute.ID), dispute) {
			if err := books.BookDispute(ctx, step); err != nil {
				return err
			}
		}
	}
	return nil
}

// refundOrder is the order of a refund's statuses. The first is that of one which the processor does not have.
var refundOrder = []providers.RefundStatus{"", providers.RefundPending, providers.RefundSucceeded, providers.RefundFailed}

func refundStep(books Books, seen providers.PaymentRefund) (step RefundStep, moves bool) {
	all := books.Refunds()
	step = RefundStep{PaymentRefund: seen, Index: slices.IndexFunc(all, func(known providers.PaymentRefund) bool {
		return known.ID == "" && known.Tag == seen.Tag || known.ID != "" && known.ID == seen.ID
	})}
	var was providers.RefundStatus
	switch {
	case seen.ID == "":
		// A refusal counts only if no other process has had its answer meanwhile.
		return step, step.Index >= 0 && all[step.Index].Status != providers.RefundFailed
	case step.Index < 0:
		step.Index = len(all)
	case all[step.Index].ID != "":
		was = all[step.Index].Status
	}
	posted := func(status providers.RefundStatus) decimal.Decimal {
		if status == providers.RefundSucceeded || status == providers.RefundPending && books.PostsPending() {
			return seen.Amount
		}
		return decimal.Zero
	}
	step.Cash = posted(was).Sub(posted(seen.Status))
	return step, slices.Index(refundOrder, seen.Status) > slices.Index(refundOrder, was)
}

// disputeSteps has two if the money was taken and came back since the last reading.
func disputeSteps(known, seen providers.PaymentDispute) (steps []DisputeStep) {
	known.Closed = known.Closed || seen.Closed
	if !known.Withdrawn {
		known.ID, known.Amount, known.Currency, known.Reason, known.CreatedAt = seen.ID, seen.Amount, seen.Currency, seen.Reason, seen.CreatedAt
		if known.Withdrawn = seen.Withdrawn; known.Withdrawn {
			steps = append(steps, DisputeStep{known, known.Amount.Neg()})
		}
	}
	var returned decimal.Decimal
	if known.Withdrawn && seen.Reinstated && !known.Reinstated {
		known.Reinstated, known.Forfeited = true, decimal.Min(seen.Forfeited, known.Amount)
		returned = known.Amount.Sub(known.Forfeited)
	}
	return append(steps, DisputeStep{known, returned})
}

// SendRefunds sends refunds whose intent is stored, and returns the answers for Book. It can be
// repeated, since a processor refunds once for a tag. A refusal is logged, and comes
// back as a failed refund without an ID.
func (p Processors) SendRefunds(ctx context.Context, log *slog.Logger, at providers.ProcessorName, orders []providers.RefundOrder) ([]providers.PaymentRefund, error) {
	answers := make([]providers.PaymentRefund, len(orders))
	for i, order := range orders {
		var err error
		if answers[i], err = p.At(at).RefundPayment(ctx, order); Refused(err) {
			log.ErrorContext(ctx, "the payment provider rejected a refund", "account", order.Tag.Account, "payment", order.PaymentID, "reason", err)
			answers[i] = providers.PaymentRefund{Tag: order.Tag, Status: providers.RefundFailed, Amount: order.Amount, FailureCode: CodeRejected}
		} else if err != nil {
			return nil, err
		}
	}
	return answers, nil
}
