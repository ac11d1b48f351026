package quota

import (
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/period"
)

// Assignment puts an account on a plan until its next assignment.
type Assignment struct {
	// From is the instant at which the plan takes effect; zero means always.
	From time.Time `json:"from,omitzero"`
	// Plan is zero to take the account off its plan.
	Plan Plan `json:"plan,omitzero"`
}

// History holds an account's assignments, in any order. Of two from the same
// instant, the one later in the list is a correction and replaces the other.
type History []Assignment

// At returns the plan in force at t, which is zero if there is none.
func (h History) At(t time.Time) Plan {
	var current Assignment
	for _, assignment := range h {
		if !assignment.From.After(t) && !assignment.From.Before(current.From) {
			current = assignment
		}
	}
	return current.Plan
}

// stretches cuts w at every assignment, so that one plan or none is in force in each part.
func (h History) stretches(w period.Window) (parts []period.Window) {
	cuts := []time.Time{w.End}
	for _, assignment := range h {
		if assignment.From.After(w.Start) && assignment.From.Before(w.End) {
			cuts = append(cuts, assignment.From.UTC())
		}
	}
	slices.SortFunc(cuts, time.Time.Compare)
	for _, end := range slices.CompactFunc(cuts, time.Time.Equal) {
		parts, w.Start = append(parts, period.Window{Start: w.Start, End: end}), end
	}
	return parts
}
