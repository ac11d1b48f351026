package billed

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// maxLines is how many lines late usage may bring an invoice to, and how many the
// period that it closes may add. Together they stay well below invoice.MaxLines.
const maxLines = 4000

// Sheet is an invoice while its lines are worked out. It changes the periods that
// it is given, and the profile, to what they are once the invoice is issued.
type Sheet struct {
	// ID is that of the invoice, and Bill its place among the subscription's.
	ID       string
	Bill     int
	Currency rating.Currency
	Profile  *invoicedata.Profile
	// Issued returns an earlier invoice by its ID.
	Issued func(id string) (invoice.Invoice, error)
	// Linked returns a period that is linked to one of the sheet's, which may change it too.
	Linked func(period.Window) (*Period, error)
	// Err is the first failure of those two. The sheet is then of no use, and Draft returns it.
	Err error

	// SkipZero leaves the invoice without lines if each of them comes to nothing.
	SkipZero bool

	// Discounted are the periods in which the invoice has a part in the coupons.
	Discounted []period.Window

	entries   []*entry
	discounts []invoice.Discount
	invoices  map[string]issued
}

// entry is one line of the sheet.
type entry struct {
	invoice.Line
	charge *Charge
	role   Role
	// inAdvance and opens are those of its Difference.
	inAdvance, opens bool
	place
	// origin is set if the line takes something back.
	origin *origin
}

// Part is one period's differences.
type Part struct {
	Period      *Period
	Differences []Difference
}

// AddLate bills the differences of an earlier period, with the coupons that it
// had. It reports false if the invoice is full, and some are left for the next.
func (s *Sheet) AddLate(part Part) (complete bool) {
	part, complete = part.upTo(maxLines - len(s.entries))
	s.add(part, Late, nil)
	return complete
}

// AddOwn bills the period that the invoice closes and the one that it opens. Either
// may be missing, and opening is if the closing period goes on. interrupted is the period
// that would still be running but for the opening one, if there is one. Call it
// after AddLate, so that earlier periods get a coupon's last uses first.
func (s *Sheet) AddOwn(closing, opening Part, interrupted *Period) {
	closing, _ = closing.upTo(maxLines) // The next bill finds the rest, as it finds late usage.
	if closing.Period != nil {
		s.add(closing, Closing, closing.Period)
	}
	if opening.Period != nil {
		s.handOver(interrupted, opening.Period)
		s.add(opening, Opening, closing.Period)
	}
}

// HasRoom reports whether AddLate would bill all of a period's differences.
func (s *Sheet) HasRoom(part Part) bool { return len(s.entries)+len(part.Differences) <= maxLines }

// upTo keeps some number of differences. Those of zero are the first to go.
func (p Part) upTo(room int) (_ Part, complete bool) {
	if room = max(room, 0); len(p.Differences) > room {
		p.Differences = slices.DeleteFunc(p.Differences, func(d Difference) bool { return d.Line.Amount.IsZero() })
	}
	complete = len(p.Differences) <= room
	p.Differences = p.Differences[:min(len(p.Differences), room)]
	return p, complete
}

// Closes reports whether the sheet has a line of the period that it closes.
func (s *Sheet) Closes() bool {
	return slices.ContainsFunc(s.entries, func(e *entry) bool { return e.role == Closing })
}

// Draft returns the untaxed invoice, and notes its lines in their periods.
func (s *Sheet) Draft(contents invoice.Contents) (invoice.Invoice, error) {
	if s.finish(); s.Err != nil {
		return invoice.Invoice{}, s.Err
	}
	slices.SortStableFunc(s.entries, func(a, b *entry) int { return cmp.Compare(a.role, b.role) })
	skipped := s.SkipZero && !slices.ContainsFunc(s.entries, func(e *entry) bool { return e.origin != nil || !e.Discounted().IsZero() })
	for i, e := range s.entries {
		if e.origin == nil && e.Amount.IsPositive() {
			line := &Line{Invoice: s.ID, Bill: s.Bill, Index: i, Group: e.group}
			if e.charge.Lines = append(e.charge.Lines, line); skipped {
				line.Waived = decimal.NewNullDecimal(e.Amount)
			}
		}
		contents.Lines = append(contents.Lines, e.Line)
	}
	if skipped {
		s.entries, s.discounts, contents.Lines = nil, nil, nil
	}
	draft, err := invoice.New(contents)
	if err != nil {
		return invoice.Invoice{}, err
	}
	// New has checked the lines, but knows no discount or tax that goes by period.
	draft.Lines = contents.Lines
	draft.Discounts = slices.DeleteFunc(s.discounts, func(d invoice.Discount) bool { return d.Amount.IsZero() })
	slices.SortStableFunc(draft.Discounts, func(a, b invoice.Discount) int { return s.compare(a.Coupon, b.Coupon) })
	err = draft.ApplyTax(invoice.Tax{}) // for the totals
	return draft, err
}

// compare orders coupons as they apply.
func (s *Sheet) compare(a, b invoice.Coupon) int {
	return s.Profile.Rank(a.Code) - s.Profile.Rank(b.Code)
}
