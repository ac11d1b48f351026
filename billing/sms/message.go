package sms

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// Status is how far a message has come.
type Status string

// The statuses of a message that the carrier is not known to have. It costs nothing.
const (
	StatusSending   Status = "sending"   // the carrier's answer is awaited, or was lost
	StatusNotSent   Status = "not_sent"  // the carrier was not reached; the same key tries again
	StatusRejected  Status = "rejected"  // the carrier refused it
	StatusAbandoned Status = "abandoned" // the answer was lost, and the carrier has no such message
)

// The statuses of a message that the carrier has.
const (
	StatusQueued      Status = "queued"
	StatusSent        Status = "sent"
	StatusDelivered   Status = "delivered"
	StatusUndelivered Status = "undelivered"
	StatusFailed      Status = "failed"
	StatusCanceled    Status = "canceled"
	StatusReceived    Status = "received"
)

var statuses = []Status{
	StatusSending, StatusNotSent, StatusRejected, StatusAbandoned,
	StatusQueued, StatusSent, StatusDelivered, StatusUndelivered, StatusFailed, StatusCanceled, StatusReceived,
}

func (s Status) failed() bool {
	return s == StatusUndelivered || s == StatusFailed || s == StatusCanceled
}

// rank orders the carrier's reports, which bear no time. A failure outranks a
// delivery, so that both orders of the two cost the same.
func (s Status) rank() int {
	switch {
	case s.failed():
		return 3
	case s == StatusDelivered:
		return 2
	case s == StatusSent:
		return 1
	}
	return 0
}

// Billing says what became of a message's price.
type Billing string

// The states of a message's price.
const (
	BillingHeld     Billing = "held"     // reserved in the wallet
	BillingReleased Billing = "released" // never charged, since the message did not leave
	BillingCharged  Billing = "charged"
	BillingRefunded Billing = "refunded"
	BillingSkipped  Billing = "skipped" // an inbound message that could not be charged
	BillingPlan     Billing = "plan"    // usage for the overage desk or an invoice to bill
	BillingQuota    Billing = "quota"   // included in a plan's hard limit
)

// Price is what a message costs its account.
type Price struct {
	// Country is the other party's, or empty if they have none.
	Country  string `json:"country,omitempty"`
	Segments int    `json:"segments"`
	// Amount is zero for usage under a plan.
	Amount      decimal.Decimal `json:"amount"`
	Currency    rating.Currency `json:"currency"`
	Explanation string          `json:"explanation"`
}

// Message is one line of an account's message log.
type Message struct {
	Account string `json:"account"`
	ID      string `json:"id"`
	// SID is the carrier's ID, once known. It is also the key of the charge and
	// the ID of the usage event.
	SID       string         `json:"sid,omitempty"`
	Direction deck.Direction `json:"direction"`
	// Member is empty for an inbound message, and for one sent by staff.
	Member    string    `json:"member,omitempty"`
	AutoReply bool      `json:"auto_reply,omitzero"`
	From      string    `json:"from"`
	To        string    `json:"to"`
	Body      string    `json:"body"`
	At        time.Time `json:"at"`
	// Media counts the pictures and other files of an inbound MMS. They stay at the carrier.
	Media int `json:"media,omitzero"`

	Status Status `json:"status"`
	// ErrorCode is the carrier's code for a rejection or a failure.
	ErrorCode string `json:"error_code,omitempty"`
	// Reason is the providers.CarrierReason of a rejection or a failure, or the code
	// of the refusal for which a charge was skipped, such as "insufficient_funds".
	Reason string `json:"reason,omitempty"`

	Meter   string  `json:"meter"`
	Billing Billing `json:"billing"`
	Price
}

// Charged returns what the wallet has paid for the message, less any refund.
func (m Message) Charged() decimal.Decimal {
	if m.Billing != BillingCharged {
		return decimal.Zero
	}
	return m.Amount
}

func (m Message) order() providers.MessageOrder {
	return providers.MessageOrder{Tag: providers.CarrierTag{Account: m.Account, ID: m.ID}, From: m.From, To: m.To, Body: m.Body}
}
