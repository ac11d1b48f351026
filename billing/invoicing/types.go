package invoicing

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
)

// Offset is the method by which an invoice below zero pays another.
const Offset invoice.Method = "offset"

// Invoice is a stored document, with the state of its collection.
type Invoice struct {
	// ID is set from the start, unlike Number. It is empty only in a preview.
	ID      string `json:"id,omitempty"`
	Account string `json:"account"`
	invoice.Invoice
	// Covers is the time of the subscription that the invoice closes, if any.
	Covers    period.Window `json:"covers,omitzero"`
	CreatedAt time.Time     `json:"created_at"`
	// TopUp is the ID of the top-up whose credit it sells, if any. Such an invoice is no revenue.
	TopUp string `json:"top_up,omitempty"`
	// AdjustedBy and Reason are set on a manual adjustment.
	AdjustedBy string `json:"adjusted_by,omitempty"`
	Reason     string `json:"reason,omitempty"`

	// Overpaid is card money for which the document has no place, such as a
	// payment that arrived after another. It is on its way back to the card.
	Overpaid decimal.Decimal `json:"overpaid"`
	// WriteOffs add up to the loss, if it was ever written off: to all that is due.
	WriteOffs []WriteOff `json:"write_offs,omitempty"`
	// Charges are the attempts to collect from a card.
	Charges []Charge `json:"charges,omitempty"`
	// Refunding is what is on its way back to the cards that paid other invoices.
	Refunding []Share `json:"refunding,omitempty"`
	// NextAttemptAt is when the card is tried next, if it will be.
	NextAttemptAt time.Time `json:"next_attempt_at,omitzero"`
	// BelowMinimum says that less is due than a card is charged. It goes with the account's
	// next invoice, and where none will come it must be paid another way or credited.
	BelowMinimum bool `json:"below_minimum,omitempty"`
}

// Balance returns the invoice's part of the receivable. Positive means that the
// customer owes.
func (inv Invoice) Balance() decimal.Decimal { return inv.Invoice.Balance().Sub(inv.Overpaid) }

// Refundable returns what the customer is owed and no refund under way covers.
func (inv Invoice) Refundable() decimal.Decimal {
	ordered := sumOf(inv.Refunding).Add(decimals.Sum(inv.Charges, Charge.ordered))
	return decimal.Max(inv.Balance().Neg().Sub(ordered), decimal.Zero)
}

// shownTo keeps from a customer what only staff may know of a failed charge.
func (inv Invoice) shownTo(actor accounts.Actor) Invoice {
	if actor.Staff {
		return inv
	}
	inv.Charges = slices.Clone(inv.Charges)
	for i, c := range inv.Charges {
		inv.Charges[i].FailureCode, _ = payments.ForCustomer(c.FailureCode, "")
		inv.Charges[i].FailureMessage = ""
	}
	return inv
}

// Share is an amount that concerns another invoice of the account.
type Share struct {
	Invoice string          `json:"invoice"` // its ID
	Amount  decimal.Decimal `json:"amount"`
}

func sumOf(shares []Share) decimal.Decimal {
	return decimals.Sum(shares, func(share Share) decimal.Decimal { return share.Amount })
}

// Charge is one attempt to collect an invoice from a card.
type Charge struct {
	// Reference is that of its tag at the provider.
	Reference  string          `json:"reference"`
	Amount     decimal.Decimal `json:"amount"`
	CustomerID string          `json:"customer_id"`
	CardID     string          `json:"card_id"`
	OrderedAt  time.Time       `json:"ordered_at"`
	// Processor is where it was made, and where it is refunded.
	Processor providers.ProcessorName `json:"processor,omitempty"`
	// Scheduled is false for one that somebody asked for.
	Scheduled bool `json:"scheduled"`
	// Hosted marks one that is paid on the provider's page, which is CheckoutID. Closing
	// says that the page is out of date, and is being closed.
	Hosted     bool   `json:"hosted,omitempty"`
	CheckoutID string `json:"checkout_id,omitempty"`
	Closing    bool   `json:"closing,omitempty"`
	// Carries are the parts of Amount that pay invoices too small to charge alone.
	Carries []Share `json:"carries,omitempty"`

	// Status is processing for as long as the outcome is unknown.
	Status      providers.PaymentStatus `json:"status"`
	PaymentID   string                  `json:"payment_id,omitempty"`
	FailureCode string                  `json:"failure_code,omitempty"`
	// FailureMessage is the provider's reason, and is shown to staff alone.
	FailureMessage string       `json:"failure_message,omitempty"`
	Refunds        []CardRefund `json:"refunds,omitempty"`
	Disputes       []Dispute    `json:"disputes,omitempty"`
}

// CardRefund is money sent back to the card of a Charge.
type CardRefund struct {
	// Reference is empty for a refund made at the provider, and ID until the
	// provider has confirmed one that was ordered here.
	Reference string                 `json:"reference,omitempty"`
	ID        string                 `json:"id,omitempty"`
	Amount    decimal.Decimal        `json:"amount"`
	Status    providers.RefundStatus `json:"status"`
	// For is the ID of the invoice on which it was owed, if that is another one.
	For string `json:"for,omitempty"`
}

func (r CardRefund) unconfirmed() bool { return r.ID == "" && r.Status != providers.RefundFailed }

// Dispute is a chargeback that took money from a Charge.
type Dispute struct {
	ID         string          `json:"id"`
	Amount     decimal.Decimal `json:"amount"`
	Reinstated bool            `json:"reinstated"`
	// Forfeited is the part of Amount that stayed with the customer when the rest was reinstated.
	Forfeited decimal.Decimal `json:"forfeited,omitzero"`
}

// ordered sums the refunds for its own invoice that are not in the books yet.
func (c Charge) ordered() decimal.Decimal {
	return decimals.SumIf(c.Refunds, func(r CardRefund) (decimal.Decimal, bool) { return r.Amount, r.unconfirmed() && r.For == "" })
}

// room is what can still be sent back to the card.
func (c Charge) room() decimal.Decimal {
	if c.Status != providers.PaymentSucceeded {
		return decimal.Zero
	}
	return decimal.Max(c.unrefunded().Sub(c.disputed()), decimal.Zero)
}

// unrefunded is negative if a refund was ordered that no longer fits.
func (c Charge) unrefunded() decimal.Decimal {
	return c.Amount.Sub(decimals.SumIf(c.Refunds, func(r CardRefund) (decimal.Decimal, bool) { return r.Amount, r.Status != providers.RefundFailed }))
}

// disputed sums what chargebacks have taken of the payment, and not given back.
func (c Charge) disputed() decimal.Decimal {
	return decimals.Sum(c.Disputes, func(dispute Dispute) decimal.Decimal {
		if dispute.Reinstated {
			return decimal.Min(dispute.Forfeited, c.Amount)
		}
		return decimal.Min(dispute.Amount, c.Amount)
	})
}
