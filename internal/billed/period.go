// Package billed remembers what was billed for each period of a subscription, and
// turns the difference from the period's cost into the lines of an invoice. It does
// no I/O. docs/pricing.md states the rules.
package billed

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Period is what was billed for one billing period of an account.
type Period struct {
	Window  period.Window           `json:"window"`
	Charges map[pricing.Key]*Charge `json:"charges,omitempty"`
	// Offers and Groups are the facts from which its discount follows, and Discount is
	// what its invoices have given.
	Offers   []*Offer `json:"offers,omitempty"`
	Groups   []*Group `json:"groups,omitempty"`
	Discount tally    `json:"discount,omitempty"`
	// Linked are the other periods with which it has one discount, and pool is all of them.
	Linked []period.Window `json:"linked,omitempty"`
	pool   Periods
	// Watched says that the next bill prices it again.
	Watched bool `json:"watched,omitempty"`
	// Frozen says that only the first release has invoiced it, so that it is not
	// priced again. It thaws if a subscription turns out to go on in it.
	Frozen bool `json:"frozen,omitempty"`
}

// Charge is what was billed for one of a period's charges.
type Charge struct {
	// Amount is before discounts. Voids and credit notes do not lower it, or what
	// they forgave would be billed again.
	Amount decimal.Decimal `json:"amount"`
	// Days are those of a fee, and Used is the usage of a meter.
	Days pricing.Days    `json:"days,omitempty"`
	Used decimal.Decimal `json:"used,omitzero"`
	// Lines are those that raised it, oldest first.
	Lines []*Line `json:"lines,omitempty"`
	// Reversed says that something was taken back from one of them.
	Reversed bool `json:"reversed,omitempty"`
}

// Line names a line of an invoice.
type Line struct {
	Invoice string `json:"invoice"` // its ID
	Bill    int    `json:"bill"`
	Index   int    `json:"index"`
	// Group counts the period's from 1, and is zero for a line without coupons.
	Group int `json:"group,omitempty"`
	// SetOff is how much of the charge's falls gave nothing back because the line was forgiven.
	SetOff decimal.Decimal `json:"set_off,omitzero"`
	// Waived is what is left of the amount of a line that was discounted to nothing, if
	// its invoice was therefore not issued.
	Waived decimal.NullDecimal `json:"waived,omitzero"`
}

// tally is a sum that keeps each invoice's part, so that voiding can take it out.
type tally map[string]decimal.Decimal

func (t *tally) add(id string, amount decimal.Decimal) {
	if *t == nil {
		*t = tally{}
	}
	if (*t)[id] = (*t)[id].Add(amount); (*t)[id].IsZero() {
		delete(*t, id)
	}
}

func (t tally) sum() decimal.Decimal {
	return decimal.Sum(decimal.Zero, slices.Collect(maps.Values(t))...)
}

// Charge returns the one with a key, which is empty if nothing was billed for it.
func (p *Period) Charge(key pricing.Key) *Charge {
	if p.Charges == nil {
		p.Charges = map[pricing.Key]*Charge{}
	}
	if p.Charges[key] == nil {
		p.Charges[key] = &Charge{}
	}
	return p.Charges[key]
}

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
