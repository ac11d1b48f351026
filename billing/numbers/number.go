package numbers

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Status says how far a number has come.
type Status string

// The statuses of a number. Only an active one works, and none returns from
// the last three to any before them.
const (
	StatusUnpaid       Status = "unpaid"       // ordered; the checkout is open
	StatusProvisioning Status = "provisioning" // paid, and being bought from the carrier
	StatusFailed       Status = "failed"       // paid, but the carrier refused: see Service.Retry
	StatusActive       Status = "active"
	StatusReleasing    Status = "releasing" // ended; the providers have yet to confirm
	StatusReleased     Status = "released"
	StatusExpired      Status = "expired" // never paid
)

// EndReason says why a number was given up.
type EndReason string

// The reasons for giving a number up.
const (
	EndUnpaid            EndReason = "unpaid"
	EndCancelled         EndReason = "cancelled"
	EndAccountClosed     EndReason = "account_closed"
	EndSubscriptionEnded EndReason = "subscription_ended"
)

// Number is a phone number of an account, from its order to its release.
type Number struct {
	Account string `json:"account"`
	ID      string `json:"id"`
	// Phone is in E.164 form.
	Phone  string `json:"phone"`
	Label  string `json:"label"`
	Status Status `json:"status"`
	// SMS and Voice say what the number can do, once it is active.
	SMS   bool `json:"sms"`
	Voice bool `json:"voice"`
	// Attached marks a number of the host's own, which is neither billed nor
	// ever given back to the carrier.
	Attached bool `json:"attached"`
	// StoppedFor are the countries to which it sends no messages until Service.Resume.
	StoppedFor []string `json:"stopped_for,omitempty"`

	// Price is for a month.
	Price    decimal.Decimal `json:"price"`
	Currency rating.Currency `json:"currency"`
	// CheckoutURL is where to pay for an unpaid number.
	CheckoutURL    string    `json:"checkout_url,omitempty"`
	SubscriptionID string    `json:"subscription_id,omitempty"`
	PaidAt         time.Time `json:"paid_at,omitzero"`
	// PastDue says that a renewal is unpaid. The number works all the same.
	PastDue   bool      `json:"past_due"`
	PeriodEnd time.Time `json:"period_end,omitzero"`
	// EndsAtPeriodEnd says that the customer cancelled in the provider's portal.
	EndsAtPeriodEnd bool `json:"ends_at_period_end"`

	// Attempts are those to buy a number for this order, oldest first.
	Attempts  []Attempt `json:"attempts,omitempty"`
	CreatedAt time.Time `json:"created_at"`
	ActiveAt  time.Time `json:"active_at,omitzero"`
	EndedAt   time.Time `json:"ended_at,omitzero"`
	EndReason EndReason `json:"end_reason,omitempty"`
}

// Outcome says how an attempt ended.
type Outcome string

// The outcomes of an attempt.
const (
	OutcomePending   Outcome = "pending"
	OutcomeBought    Outcome = "bought"
	OutcomeRefused   Outcome = "refused"
	OutcomeAbandoned Outcome = "abandoned" // the order ended first
)

// Attempt is the effort to buy one number, however many requests it takes.
type Attempt struct {
	Phone   string    `json:"phone"`
	At      time.Time `json:"at"`
	Outcome Outcome   `json:"outcome"`
	// Reason and Code say why it was refused, where the carrier told.
	Reason providers.CarrierReason `json:"reason,omitempty"`
	Code   string                  `json:"code,omitempty"`
}

// CallerIDStatus says whether an account has proved that it holds a number.
type CallerIDStatus string

// The statuses of a caller ID.
const (
	CallerIDPending  CallerIDStatus = "pending"
	CallerIDVerified CallerIDStatus = "verified"
	CallerIDFailed   CallerIDStatus = "failed"

	callerIDRemoved CallerIDStatus = "removed"
)

// CallerID is an outside number that an account's calls may show once it is verified.
type CallerID struct {
	Account    string         `json:"account"`
	Phone      string         `json:"phone"`
	Label      string         `json:"label"`
	Status     CallerIDStatus `json:"status"`
	TriedAt    time.Time      `json:"tried_at"`
	VerifiedAt time.Time      `json:"verified_at,omitzero"`
}
