package overage

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
)

var one = decimal.New(1, 0)

// Event is one use of a meter, such as a message sent.
type Event struct {
	ID string `json:"id"`
	// At is when it happened, not when it was recorded.
	At time.Time `json:"at"`
	// Quantity is how much of the quota it uses. Zero stands for 1.
	Quantity decimal.Decimal `json:"quantity"`
	// Cost is that of the whole event. Zero counts as unknown.
	Cost decimal.NullDecimal `json:"cost"`
}

// Compare orders events as they use up the quota: by time, then by the bytes
// of the ID.
func (e Event) Compare(other Event) int {
	return cmp.Or(e.At.Compare(other.At), cmp.Compare(e.ID, other.ID))
}

// Group is a number of events that are alike in quantity and cost.
type Group struct {
	Count int64
	// Quantity and Cost are those of each event, as in Event.
	Quantity decimal.Decimal
	Cost     decimal.NullDecimal
}

// measure checks an event's figures and returns them with their defaults: a
// quantity of 1, and a cost of zero for one that is unknown.
func measure(quantity decimal.Decimal, cost decimal.NullDecimal) (units, known decimal.Decimal, err error) {
	units, known = quantity, decimals.Or(cost, decimal.Zero)
	if units.IsZero() {
		units = one
	}
	return units, known, cmp.Or(check.NotNegative("Quantity", units), check.NotNegative("Cost", known))
}

// Line is an event that lies, wholly or in part, above the quota.
type Line struct {
	ID string    `json:"id"`
	At time.Time `json:"at"`
	// Quantity and Cost are those of the part above the quota. An unset Cost
	// is unknown, and makes Charge the fallback.
	Quantity decimal.Decimal     `json:"quantity"`
	Cost     decimal.NullDecimal `json:"cost"`
	// Charge is exact under Policy.RoundTotal, and can then have more decimals
	// than rating.MaxDecimals.
	Charge decimal.Decimal `json:"charge"`
}
