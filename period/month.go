package period

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// ErrInvalidMonth reports text that is not a month written YYYY-MM.
var ErrInvalidMonth = fault.New(fault.BadInput, "invalid_month", "invalid month")

// Month is a calendar month, in no particular zone. Months compare with ==.
// The zero Month means none, is written as "" and sorts before all others.
type Month struct {
	year  int
	month time.Month
}

// NewMonth returns a month of a year. As in time.Date, a month outside January
// to December carries into the year.
func NewMonth(year int, month time.Month) Month {
	return dateOf(time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)).Month()
}

// ParseMonth reads exactly YYYY-MM.
func ParseMonth(text string) (Month, error) {
	t, err := time.Parse("2006-01", text)
	if err != nil || t.Year() < 1 {
		return Month{}, fmt.Errorf("%w %.32q: want YYYY-MM, such as 2026-07", ErrInvalidMonth, text)
	}
	return dateOf(t).Month(), nil
}

// MonthOf returns the month whose window in zone contains t.
func MonthOf(t time.Time, zone *time.Location) Month { return DayOf(t, zone).Month() }

// IsZero reports whether m is no month.
func (m Month) IsZero() bool { return m == Month{} }

// Add returns the month n months after m. The zero Month stays zero.
func (m Month) Add(n int) Month {
	if m.IsZero() {
		return m
	}
	return NewMonth(m.year, m.month+time.Month(n))
}

// Compare returns -1, 0 or +1 as m is before, equal to or after other.
func (m Month) Compare(other Month) int { return cmp.Compare(m.sub(other), 0) }

// Before reports whether m is earlier than other.
func (m Month) Before(other Month) bool { return m.sub(other) < 0 }

func (m Month) sub(earlier Month) int { return 12*(m.year-earlier.year) + int(m.month-earlier.month) }

// FirstDay returns the first day of m.
func (m Month) FirstDay() Day {
	if m.IsZero() {
		return Day{}
	}
	return Day{m.year, m.month, 1}
}

// Window returns the span of m in zone. That of the zero Month is empty.
func (m Month) Window(zone *time.Location) Window {
	return between(m.FirstDay(), m.Add(1).FirstDay(), zone)
}

// Closed reports whether m is over in zone at now, which it is from the end of
// its window on. The zero Month never closes.
func (m Month) Closed(now time.Time, zone *time.Location) bool {
	return !m.IsZero() && m.Window(zone).Closed(now)
}

// String writes m as YYYY-MM.
func (m Month) String() string {
	if m.IsZero() {
		return ""
	}
	return fmt.Sprintf("%04d-%02d", m.year, m.month)
}

// MarshalText writes m as String does.
func (m Month) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (m *Month) UnmarshalText(text []byte) error { return unmarshal(m, text, ParseMonth) }
