package payments

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// The failure codes that do not come from a bank.
const (
	CodeRejected = "rejected" // the processor did not accept the request
	CodeDeclined = "declined" // the bank gave no reason, or one that is kept from the customer
)

const declinedMessage = "The card was declined."

// Refused reports that no money moved, and none will under the same tag. Any other
// error leaves the outcome unknown, and only the same request again can settle it.
func Refused(err error) bool {
	return errors.Is(err, providers.ErrPaymentRejected) || errors.Is(err, providers.ErrPaymentDeclined)
}

// Charge returns the payment of an order, and can be repeated. A refusal comes back
// as a failed payment.
//
// An order that is no longer wanted is only looked for. A processor's lists may lag,
// so providers.ErrPaymentNotFound proves nothing: it must not lead to another order.
func (p Processors) Charge(ctx context.Context, at providers.ProcessorName, order providers.CardCharge, wanted bool) (providers.Payment, error) {
	if !wanted {
		return p.At(at).FindPayment(ctx, providers.PaymentQuery{Tag: order.Tag, CustomerID: order.CustomerID, OrderedAt: order.OrderedAt})
	}
	payment, err := p.At(at).ChargeCard(ctx, order)
	if Refused(err) {
		return Failed(err), nil
	}
	return payment, err
}

// Failed returns the payment that a refusal stands for.
func Failed(refusal error) providers.Payment {
	failed := providers.Payment{Status: providers.PaymentFailed, FailureCode: CodeDeclined}
	if decline, ok := errors.AsType[*providers.DeclineError](refusal); ok {
		failed.ID, failed.FailureCode, failed.FailureMessage = decline.PaymentID, cmp.Or(decline.Code, CodeDeclined), decline.Message
	} else if errors.Is(refusal, providers.ErrPaymentRejected) {
		failed.FailureCode, failed.FailureMessage = CodeRejected, refusal.Error()
	}
	return failed
}

// BarsCard reports whether a failure code means that the card must not be tried again.
func BarsCard(code string) bool {
	return slices.Contains([]string{"stolen_card", "lost_card", "fraudulent"}, code)
}

// Barred is the refusal of such a card, for which the bank is not asked.
func Barred() error {
	return &providers.DeclineError{Code: CodeDeclined, Message: declinedMessage}
}

// ForCustomer returns a failure's code and message as a customer may read them. A
// thief must not learn what the bank knows, and a rejection can name the seller's account.
func ForCustomer(code, message string) (string, string) {
	switch {
	case BarsCard(code):
		return CodeDeclined, declinedMessage
	case code == CodeRejected:
		return code, "The payment provider could not take the payment."
	}
	return code, message
}

// Public returns a refusal without the provider's own words, for a caller who may be
// a customer. What the adapter found wrong with the caller's input stays.
func Public(refusal error) error {
	if errors.Is(refusal, fault.ErrInvalid) {
		return refusal
	}
	return providers.ErrPaymentRejected
}

// Limits returns a processor's, with a step of at least the currency's minor unit
// and a minimum of at least one step.
func (p Processors) Limits(at providers.ProcessorName, currency rating.Currency) (limits providers.PaymentLimits) {
	if limiter, ok := p[at].(providers.PaymentLimiter); ok {
		limits = limiter.PaymentLimits(currency)
	}
	limits.Step = decimal.Max(limits.Step, decimal.New(1, -currency.MinorUnits()))
	limits.Minimum = decimal.Max(limits.Minimum, limits.Step)
	return limits
}

// Payable returns the most of an amount that one payment can take, which may be zero.
func (p Processors) Payable(at providers.ProcessorName, currency rating.Currency, amount decimal.Decimal) decimal.Decimal {
	limits := p.Limits(at, currency)
	if amount = RoundDown(Capped(amount, limits.Maximum), limits.Step); amount.LessThan(limits.Minimum) {
		return decimal.Zero
	}
	return amount
}

// RoundDown returns the largest multiple of a step within an amount.
func RoundDown(amount, step decimal.Decimal) decimal.Decimal { return amount.Sub(amount.Mod(step)) }

// Capped lowers an amount to a maximum, unless that is zero.
func Capped(amount, maximum decimal.Decimal) decimal.Decimal {
	if maximum.IsPositive() {
		return decimal.Min(amount, maximum)
	}
	return amount
}
