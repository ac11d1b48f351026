package funding

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Source says how a top-up came about.
type Source string

// The sources of a top-up.
const (
	SourceCheckout Source = "checkout" // the customer paid on the provider's page
	SourceAuto     Source = "auto"     // the saved card was charged
)

// Status says how far a top-up has come.
type Status string

// The statuses of a top-up.
const (
	StatusPending    Status = "pending"    // the customer or the provider has yet to answer
	StatusProcessing Status = "processing" // the money is on its way
	StatusSucceeded  Status = "succeeded"  // the wallet was credited; refunds do not change this
	StatusFailed     Status = "failed"
	StatusExpired    Status = "expired" // nobody tried to pay
)

// TopUp is one purchase of credit, with what became of its payment.
type TopUp struct {
	Account  string          `json:"account"`
	ID       string          `json:"id"`
	Source   Source          `json:"source"`
	Status   Status          `json:"status"`
	Currency rating.Currency `json:"currency"`
	// Amount is the credit. Once it has succeeded, it is Paid less Tax, plus Discount.
	Amount   decimal.Decimal `json:"amount"`
	Paid     decimal.Decimal `json:"paid"`
	Discount decimal.Decimal `json:"discount"`
	// Tax is what is charged on top of the credit. It leaves out a tax that prices include.
	Tax decimal.Decimal `json:"tax,omitzero"`
	// Invoices has the ID of a taxed top-up's invoice, and one more for each refund or chargeback that came back.
	Invoices []string `json:"invoices,omitempty"`
	// Refunded and Disputed are the parts of Paid that have gone back.
	Refunded decimal.Decimal `json:"refunded"`
	Disputed decimal.Decimal `json:"disputed"`

	// Processor is where it is paid and refunded, even if the account has moved since.
	Processor providers.ProcessorName `json:"processor,omitempty"`
	// URL is where to send the customer while a checkout is pending.
	URL string `json:"url,omitempty"`
	// PaymentID is the provider's. A top-up that a promotion made free has none.
	PaymentID      string                     `json:"payment_id,omitempty"`
	ReceiptNumber  string                     `json:"receipt_number,omitempty"`
	Card           providers.SavedCard        `json:"card,omitzero"`
	FailureCode    string                     `json:"failure_code,omitempty"`
	FailureMessage string                     `json:"failure_message,omitempty"`
	Refunds        []Refund                   `json:"refunds,omitempty"`
	Disputes       []providers.PaymentDispute `json:"disputes,omitempty"`
	CreatedAt      time.Time                  `json:"created_at"`
	PaidAt         time.Time                  `json:"paid_at,omitzero"`
}

// Refund is money returned from a top-up's payment.
type Refund struct {
	// ID is the provider's, and empty until the provider has the refund.
	ID     string                 `json:"id,omitempty"`
	Status providers.RefundStatus `json:"status"`
	Amount decimal.Decimal        `json:"amount"`
	// Key, Actor and Reason are shown to staff alone. A refund made in the
	// provider's dashboard has none.
	Key         string    `json:"key,omitempty"`
	Actor       string    `json:"actor,omitempty"`
	Reason      string    `json:"reason,omitempty"`
	FailureCode string    `json:"failure_code,omitempty"`
	CreatedAt   time.Time `json:"created_at"`
}

// AutoTopUp is an account's setting for auto top-up, and where it stands.
type AutoTopUp struct {
	Enabled   bool            `json:"enabled"`
	Threshold decimal.Decimal `json:"threshold"`
	Amount    decimal.Decimal `json:"amount"`
	// InFlight is the ID of the top-up whose outcome is awaited, if any.
	InFlight string `json:"in_flight,omitempty"`
	// Failures counts those in a row. No attempt is made before RetryAt.
	Failures int       `json:"failures"`
	RetryAt  time.Time `json:"retry_at,omitzero"`
	// OffReason is set if it was not the customer who switched it off.
	OffReason OffReason `json:"off_reason,omitempty"`
}

// OffReason says why auto top-up switched itself off.
type OffReason string

// The reasons for switching auto top-up off.
const (
	OffFailures OffReason = "failures"       // too many attempts in a row failed
	OffDispute  OffReason = "dispute"        // a payment was charged back
	OffNoCard   OffReason = "no_card"        // the card was removed
	OffClosed   OffReason = "account_closed" // the account was closed
)

// Reward is the single-use promotion code that a first top-up earned.
type Reward struct {
	// Promotion is zero until the provider has made the code.
	providers.Promotion
	PercentOff decimal.Decimal `json:"percent_off"`
	AmountOff  decimal.Decimal `json:"amount_off"`
	EarnedAt   time.Time       `json:"earned_at"`
	ExpiresAt  time.Time       `json:"expires_at,omitzero"`
	UsedAt     time.Time       `json:"used_at,omitzero"`
}
