package period

import (
	"time"

	"github.com/tariffa-go/tariffa/internal/fault"
)

// Interval is the length of a billing cycle. The zero Interval is monthly.
type Interval string

// The intervals.
const (
	Weekly    Interval = "weekly"
	Monthly   Interval = "monthly"
	Quarterly Interval = "quarterly"
	Yearly    Interval = "yearly"
)

// Validate reports whether i is one of the intervals, or zero.
func (i Interval) Validate() error {
	switch i {
	case "", Weekly, Monthly, Quarterly, Yearly:
		return nil
	}
	return fault.Invalid("Interval", "%.32q is not weekly, monthly, quarterly or yearly", string(i))
}

// Cycle divides all time into billing periods. The zero Cycle follows the
// calendar months.
type Cycle struct {
	Interval Interval `json:"interval"`
	// Anchor is the first day of any one period. In a month too short for it,
	// the period starts on the last day, and later ones return to the anchor's.
	// Without an anchor, periods start on Monday or on the first day of the
	// month, quarter or year.
	Anchor Day `json:"anchor,omitzero"`
}

// At returns the period that contains t. The next one is At of its End. An
// interval that fails Validate counts as monthly.
func (c Cycle) At(t time.Time, zone *time.Location) Window {
	if c.Anchor.IsZero() {
		c.Anchor = Day{2001, time.January, 1} // A Monday, so it suits every interval.
	}
	day := DayOf(t, zone)
	// n is the period that contains day, or the one after it.
	n := day.Sub(c.Anchor) / 7
	if c.Interval != Weekly {
		n = day.Month().sub(c.Anchor.Month()) / c.months()
	}
	if c.firstDay(n).Compare(day) > 0 {
		n--
	}
	return between(c.firstDay(n), c.firstDay(n+1), zone)
}

// firstDay counts from the anchor, never from the period before, or one short
// month would pull all later periods forward.
func (c Cycle) firstDay(n int) Day {
	if c.Interval == Weekly {
		return c.Anchor.Add(7 * n)
	}
	month := c.Anchor.Month().Add(n * c.months())
	last := month.Add(1).FirstDay().Add(-1)
	return Day{month.year, month.month, min(c.Anchor.day, last.day)}
}

func (c Cycle) months() int {
	switch c.Interval {
	case Quarterly:
		return 3
	case Yearly:
		return 12
	}
	return 1
}
