package timeline

import (
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/period"
)

// Progress says how far a Schedule has been billed. It counts phases as well as
// time, because several can begin at one instant.
type Progress struct {
	// Bills is how many there have been.
	Bills int `json:"bills"`
	// Phase and From name the first term that has not been closed.
	Phase int       `json:"phase"`
	From  time.Time `json:"from,omitzero"`
	// Opened says that the opening of that term was billed.
	Opened bool `json:"opened,omitempty"`
}

// Bill is the occasion of one invoice: it closes a period or a part of one, and
// opens what follows. The first bill of a subscription only opens.
type Bill struct {
	// At is when it falls due.
	At time.Time
	// Closes and Opens are whole periods, and zero where there is none.
	Closes, Opens period.Window
	// Covers is the part of Closes that no earlier bill closed, in the days of Zone.
	Covers period.Window
	Zone   *time.Location
	// Grazes is the period at whose first instant the subscription was cancelled.
	// It has no day, but may have usage at that instant.
	Grazes period.Window
	// Interim says that the period goes on, and that the bill is for its usage.
	Interim bool
	// After is the schedule's progress once it is billed.
	After Progress
}

// NextBill returns the first bill that is still to come, whether or not it is
// due. It reports false once a cancelled subscription is billed to its end.
func (s Schedule) NextBill() (Bill, bool) { return s.billBy(endOfTime) }

var endOfTime = time.Date(10_000, time.January, 1, 0, 0, 0, 0, time.UTC)

// EarlyBill returns an interim bill for the usage up to and at an instant, unless
// another bill comes first.
func (s Schedule) EarlyBill(now time.Time) (Bill, bool) {
	until := s.Present(now).Truncate(time.Microsecond).Add(time.Microsecond)
	if next, more := s.NextBill(); !more || !s.Billed.Opened || !next.At.After(until) {
		return Bill{}, false
	}
	return s.billBy(until)
}

// LateBill returns one that closes and opens nothing, for late usage when no subscription is running.
func (s Schedule) LateBill(now time.Time) Bill {
	s.Billed.Bills++
	return Bill{At: now, After: s.Billed}
}

func (s Schedule) billBy(latest time.Time) (Bill, bool) {
	at := s.Billed
	at.Bills++
	if !at.Opened {
		return s.firstBill(at)
	}
	closing := s.Phases[at.Phase]
	bill := Bill{Closes: closing.periodAt(at.From), Covers: period.Window{Start: at.From}, Zone: closing.Location()}
	at.From, bill.Interim = earlier(closing.usagePeriodAt(at.From).End, latest), true
	for next := at.Phase + 1; next < len(s.Phases) && !s.Phases[next].From.After(at.From); next++ {
		phase := s.Phases[next]
		if at.Phase, bill.Interim = next, phase.billable() && !phase.Cuts; !bill.Interim || phase.From.Equal(at.From) {
			at.From = phase.From
			break
		}
		at.From = earlier(at.From, phase.usagePeriodAt(phase.From).End)
	}
	bill.Interim = bill.Interim && at.From.Before(bill.Closes.End)
	following := s.Phases[at.Phase]
	if at.Opened = following.billable(); at.Opened {
		bill.Opens = following.periodAt(at.From)
	} else if following.cancelsAtOnce() && at.From.Equal(bill.Closes.End) {
		bill.Grazes = closing.periodAt(at.From)
	}
	bill.At, bill.Covers.End, bill.After = at.From, at.From, at
	return bill, true
}

func (s Schedule) firstBill(at Progress) (Bill, bool) {
	free := slices.IndexFunc(s.Phases[at.Phase:], Phase.billable)
	if free < 0 {
		return Bill{}, false
	}
	at.Phase += free
	phase := s.Phases[at.Phase]
	at.From, at.Opened = phase.From, true
	return Bill{At: at.From, Opens: phase.periodAt(at.From), Zone: phase.Location(), After: at}, true
}

func (p Phase) periodAt(t time.Time) period.Window { return p.Cycle.At(t, p.Location()) }

func (p Phase) usagePeriodAt(t time.Time) period.Window {
	if p.Plan.SplitsUsage() {
		p.Cycle.Interval = p.Plan.UsageInterval
	}
	return p.periodAt(t)
}

// Urgent reports whether the next bill was asked for at once, or stands before one
// that was. Unlike the end of a period, it waits for no last usage.
func (s Schedule) Urgent(next Bill) bool {
	cutsAtOnce := func(p Phase) bool { return p.Cuts && !p.From.After(s.ChangedAt) }
	return !next.At.After(s.ChangedAt) && (!s.Billed.Opened || slices.ContainsFunc(s.Phases[s.Billed.Phase+1:], cutsAtOnce))
}

// ChangeIsDue reports whether a change of plan waits to be invoiced at once.
func (s Schedule) ChangeIsDue() bool {
	i := s.Index(s.ChangedAt)
	return i > s.Billed.Phase && s.Phases[i].Cuts && s.Phases[i].billable()
}

// DueAt returns when the next bill falls due, or zero if none will. For an urgent
// one that is longer ago than any billing run waits.
func (s Schedule) DueAt() time.Time {
	bill, more := s.NextBill()
	if more && s.Urgent(bill) {
		return time.Unix(0, 0).UTC()
	}
	return bill.At
}

// IsDue reports whether the next bill is urgent, or falls due by some time.
func (s Schedule) IsDue(until time.Time) bool {
	bill, more := s.NextBill()
	return more && (!bill.At.After(until) || s.Urgent(bill))
}
