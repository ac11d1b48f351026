package billed

import (
	"cmp"
	"slices"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// State is what a bill knows of an account's earlier ones.
type State struct {
	Profile invoicedata.Profile
	// History is that of the account's plans, from the one in force when the time begins that a bill may change.
	History quota.History
	// Periods are those that a bill may change.
	Periods Periods
	// Frozen are the first release's terms to check for late usage, oldest first.
	Frozen []invoicedata.ClosedTerm
	// Backfills are the IDs of those that Periods and Frozen take into account.
	Backfills []string
}

// Periods are in order of their start, and then of their end.
type Periods []*Period

func (ps Periods) search(window period.Window) (int, bool) {
	return slices.BinarySearchFunc(ps, window, func(p *Period, w period.Window) int {
		return cmp.Or(p.Window.Start.Compare(w.Start), p.Window.End.Compare(w.End))
	})
}

// Find returns the one with a window, or nil.
func (ps Periods) Find(window period.Window) *Period {
	if i, found := ps.search(window); found {
		return ps[i]
	}
	return nil
}

// Add returns the period with the window of p, which is p unless there was one.
func (ps *Periods) Add(p *Period) *Period {
	i, found := ps.search(p.Window)
	if !found {
		*ps = slices.Insert(*ps, i, p)
	}
	return (*ps)[i]
}
