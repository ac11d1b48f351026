package square

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/internal/adapter"
	"github.com/tariffa-go/tariffa/providers/square/internal/wire"
)

// A refund has no field of ours but its reason, so that starts with the tag's
// purpose and reference. The account is the payment's.
const (
	reasonPrefix    = "tariffa %q %q "
	maxReasonLength = 192
)

// RefundPayment implements providers.PaymentRefunder, for a tag with the payment's
// own account. It looks before it acts. The reason is cut to what Square has room for.
func (c *Client) RefundPayment(ctx context.Context, order providers.RefundOrder) (providers.PaymentRefund, error) {
	amount, err := toMoney(order.Amount, order.Currency)
	if err = cmp.Or(err, adapter.CheckTag(order.Tag), check.Text("Reason", order.Reason)); err != nil {
		return providers.PaymentRefund{}, adapter.Invalid(err)
	}
	prefix := fmt.Sprintf(reasonPrefix, order.Tag.Purpose, order.Tag.Reference)
	payment, paidFor, err := c.readPayment(ctx, order.PaymentID)
	switch {
	case errors.Is(err, providers.ErrPaymentNotFound):
		return providers.PaymentRefund{}, adapter.Invalid(fault.Invalid("PaymentID", "names no payment at Square"))
	case err != nil:
		return providers.PaymentRefund{}, err
	case c.installation.TagOf(paidFor.Metadata).Account != order.Tag.Account:
		return providers.PaymentRefund{}, adapter.Invalid(fault.Invalid("Tag.Account", "is not the account that paid"))
	case utf8.RuneCountInString(prefix) > maxReasonLength:
		return providers.PaymentRefund{}, adapter.Invalid(fault.Invalid("Tag.Reference", "is too long for a refund at Square"))
	}
	earlier, err := c.refunds(ctx, payment, order.Tag.Account)
	if err != nil {
		return providers.PaymentRefund{}, err
	}
	if i := slices.IndexFunc(earlier, func(each providers.PaymentRefund) bool { return each.Tag == order.Tag }); i >= 0 {
		return earlier[i], nil
	}
	created, err := c.post(ctx, "refunds", wire.Request{
		Key: c.key("refund", order.Tag), PaymentID: payment.ID, Amount: amount, Reason: fmt.Sprintf("%.*s", maxReasonLength, prefix+order.Reason),
	})
	if err != nil {
		return providers.PaymentRefund{}, err
	}
	return refund(created.Refund, order.Tag.Account), nil
}

func (c *Client) refunds(ctx context.Context, payment wire.Payment, account string) (all []providers.PaymentRefund, err error) {
	for _, id := range payment.RefundIDs {
		found, err := c.get(ctx, "refunds", id)
		if err != nil {
			return nil, indefinite(err)
		}
		all = append(all, refund(found.Refund, account))
	}
	slices.SortStableFunc(all, func(a, b providers.PaymentRefund) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return all, nil
}

func refund(found wire.Refund, account string) providers.PaymentRefund {
	result := providers.PaymentRefund{ID: found.ID, Status: providers.RefundPending, Amount: found.Amount.Decimal(), CreatedAt: found.CreatedAt}
	switch found.Status {
	case wire.Completed:
		result.Status = providers.RefundSucceeded
	case wire.Failed, "REJECTED":
		result.Status, result.FailureCode = providers.RefundFailed, strings.ToLower(found.Status)
	}
	tag := providers.PaymentTag{Account: account}
	if _, err := fmt.Sscanf(found.Reason, strings.TrimSpace(reasonPrefix), &tag.Purpose, &tag.Reference); err == nil && adapter.CheckTag(tag) == nil {
		result.Tag = tag
	}
	return result
}

// allDisputes lists the location's, since Square cannot filter them by payment.
func (c *Client) allDisputes(ctx context.Context) ([]wire.Dispute, error) {
	all, err := c.list(ctx, "disputes", url.Values{"location_id": {c.config.LocationID}})
	return all.Disputes, err
}

// disputes infers the movement of money from the state, since no field reports it.
func (c *Client) disputes(ctx context.Context, paymentID string) (ours []providers.PaymentDispute, err error) {
	all, err := c.allDisputes(ctx)
	for _, found := range all {
		if found.Payment.ID != paymentID {
			continue
		}
		ours = append(ours, providers.PaymentDispute{
			ID: found.ID, Amount: found.Amount.Decimal(), Currency: found.Amount.Currency, Reason: strings.ToLower(found.Reason),
			Withdrawn: !strings.HasPrefix(found.State, "INQUIRY_"), Reinstated: found.State == "WON",
			Closed: slices.Contains([]string{"WON", "LOST", "ACCEPTED", "INQUIRY_CLOSED"}, found.State), CreatedAt: found.CreatedAt,
		})
	}
	slices.SortStableFunc(ours, func(a, b providers.PaymentDispute) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return ours, err
}
