package pricing

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/quota"
)

// maxCharge leaves the lines of a full invoice, with tax, room to add up within
// the amounts that can be stored.
var maxCharge = decimal.New(1, 14)

// TooLarge reports whether a line's amount is more than one charge may be.
func TooLarge(line invoice.Line) bool { return !line.Amount.LessThan(maxCharge) }

// Charge is one part of a period's cost.
type Charge struct {
	Key Key
	// Line bills all of it. That of a fee has only its price and amount, and
	// Period.FeeLine describes any of its days.
	Line invoice.Line
	// Days are those that a fee or an item is for.
	Days Days
	// Until is the end of the time over which a meter adds up.
	Until time.Time
	// Quiet says that a meter's line is not worth showing at no cost.
	Quiet bool
	// TooLarge says that the charge cannot be booked, and Line holds no valid amount.
	TooLarge bool
}

// Key names a charge within its period. It is stored, so its spelling never changes.
type Key string

// CommitmentKey names what is missing to the commitment.
const CommitmentKey Key = "commitment"

// CreditsKey names the credits of a plan that were spent, and that its days did not earn.
const CreditsKey Key = "credits"

const (
	meterPrefix   = "meter/"
	advancePrefix = "advance/"
	arrearsPrefix = "arrears/"
	itemInfix     = "item/"
)

// MeterKey names the charge for a meter's usage.
func MeterKey(meter string) Key { return Key(meterPrefix + meter) }

// FeeKey names the charge for a plan's fee. Plans with the same fee share it, so
// that a change between them takes nothing back. Since is that of the Stint.
func FeeKey(plan quota.Plan, since time.Time) Key {
	if plan.InAdvance {
		return Key(fmt.Sprintf("%s%s/%d", advancePrefix, plan.BaseFee, since.UnixMicro()))
	}
	return Key(arrearsPrefix + plan.BaseFee.String())
}

// itemKey names the charge for the layer of an item that begins on a day. In arrears there is only one.
func itemKey(item quota.Item, first int) Key {
	prefix := advancePrefix
	if !item.InAdvance {
		prefix, first = arrearsPrefix, 0
	}
	return Key(fmt.Sprintf("%s%s%03d/%s", prefix, itemInfix, first, item.Name))
}

// Item returns the name of the item that k is for, if it is for one.
func (k Key) Item() (name string, isItem bool) {
	parts := strings.SplitN(string(k), "/", 4)
	return parts[len(parts)-1], k.IsFee() && len(parts) == 4
}

// InAdvance reports whether k names a fee that is paid in advance.
func (k Key) InAdvance() bool { return strings.HasPrefix(string(k), advancePrefix) }

// IsFee reports whether k names a base fee or an item.
func (k Key) IsFee() bool { return k.InAdvance() || strings.HasPrefix(string(k), arrearsPrefix) }

// Days is a set of a period's days: a 1 or a 0 for each, from the first on.
type Days string

// Has reports whether the set holds a day, counted from 0.
func (d Days) Has(day int) bool { return day < len(d) && d[day] == '1' }

// Count returns how many days the set holds.
func (d Days) Count() int { return strings.Count(string(d), "1") }

// Without returns the days of d that other lacks.
func (d Days) Without(other Days) Days {
	return DaysWhere(len(d), func(day int) bool { return d.Has(day) && !other.Has(day) })
}

// DaysWhere returns the set of those among a number of days that pass a test.
func DaysWhere(length int, holds func(day int) bool) Days {
	days := make([]byte, length)
	for day := range days {
		if days[day] = '0'; holds(day) {
			days[day] = '1'
		}
	}
	return Days(days)
}
