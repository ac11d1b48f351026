package payments

import (
	"context"
	"log/slog"

	"github.com/tariffa-go/tariffa/providers"
)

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
