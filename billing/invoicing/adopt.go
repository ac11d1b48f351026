package invoicing

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// The first release kept no record of what it billed for a period, nor of which line
// a credit was for. An account's first transaction works both out from its invoices.

// adoption is what that adds to the stored data. It changes no document's lines or totals.
type adoption struct {
	periods  billed.Periods
	invoices map[string]*Stored
}

// adopting has fn work on an account that is adopted.
func adopting(ctx context.Context, fn func(*txn) error) func(*txn) error {
	return func(t *txn) error {
		profile, err := t.store.Profile(ctx, t.account.ID)
		if err == nil && !profile.Adopted {
			var c *cursor
			if c, err = t.cursor(ctx); err == nil {
				err = t.saveAdoption(ctx, c)
			}
		}
		if err != nil {
			return err
		}
		return fn(t)
	}
}

func (t *txn) saveAdoption(ctx context.Context, c *cursor) error {
	for _, id := range slices.Sorted(maps.Keys(c.adopted.invoices)) {
		if err := t.store.SaveInvoice(ctx, *c.adopted.invoices[id]); err != nil {
			return err
		}
	}
	if err := t.store.SavePeriods(ctx, t.account.ID, c.adopted.periods); err != nil {
		return err
	}
	c.Profile.Adopted = true
	return t.saveProfile(ctx, c)
}

func (t *txn) adopt(ctx context.Context, schedule timeline.Schedule, profile invoicedata.Profile) (adoption, error) {
	all, err := t.store.Select(ctx, invoicedata.Selection{Account: t.account.ID, Statuses: []invoice.Status{invoice.Finalized, invoice.Paid, invoice.Void}})
	if err != nil {
		return adoption{}, err
	}
	slices.SortStableFunc(all, func(a, b Stored) int { return cmp.Compare(a.Bill, b.Bill) })
	a, past := adoption{invoices: map[string]*Stored{}}, schedule.Past(schedule.Billed, schedule.Billed.From)
	for i := range all {
		r := &all[i]
		if a.invoices[r.ID] = r; r.Bill > 0 {
			a.adoptLines(past, r)
		}
		r.noteGoodwill()
		adoptOffsets(r, all)
	}
	if schedule.Billed.Bills > 0 {
		terms, err := t.store.Plans().BilledOnInvoices(ctx, t.account.ID, time.Time{})
		if err != nil {
			return adoption{}, err
		}
		for _, term := range terms {
			a.period(term.Period)
		}
	}
	for _, p := range a.periods {
		for _, applied := range profile.Coupons {
			p.AdoptLasting(applied.Coupon)
		}
	}
	return a, nil
}

func (a *adoption) period(window period.Window) *billed.Period {
	return a.periods.Add(&billed.Period{Window: window, Frozen: true})
}

func (a *adoption) adoptLines(past timeline.Past, r *Stored) {
	var closed, opened *billed.Period
	for i, line := range r.Lines {
		span, window, found := past.Billing(line)
		if !found {
			continue
		}
		p, key := a.period(window), usageKey(line)
		if line.Kind == invoice.BaseFee || line.Kind == invoice.PlanChange || line.Kind == invoice.UnusedTime {
			key = pricing.FeeKey(span.Plan, span.Since)
		}
		if line.Amount.IsNegative() && r.Status != invoice.Void {
			a.adoptReversal(r, line, p.Charge(key))
		}
		p.Adopt(key, past.Period(window, r.Currency), r.Invoice.Invoice, billed.Line{Invoice: r.ID, Bill: r.Bill, Index: i})
		if !slices.Contains(r.Discounted, p.Window) {
			r.Discounted = append(r.Discounted, p.Window)
		}
		if key.InAdvance() && line.Amount.IsPositive() {
			opened = p
		} else if closed == nil {
			closed = p
		}
	}
	for _, discount := range r.Discounts {
		// A percentage belongs to the period that was closed, and an amount to the latest.
		home := cmp.Or(closed, opened)
		if !discount.Coupon.Amount.IsZero() {
			home = cmp.Or(opened, closed)
		}
		if home != nil && r.Status != invoice.Void {
			home.AdoptUse(r.ID, discount, closed != nil)
		}
	}
}

// adoptReversal sets a line below zero against the lines of its charge, the latest first.
func (a *adoption) adoptReversal(r *Stored, line invoice.Line, charge *billed.Charge) {
	rest := line.Total().Neg()
	for _, earlier := range slices.Backward(charge.Lines) {
		origin := a.invoices[earlier.Invoice]
		left := origin.Uncredited()[earlier.Index]
		total := decimal.Min(rest, left.Total())
		if origin.Status == invoice.Void || origin == r || !total.IsPositive() {
			continue
		}
		part := billed.Share(left, total, r.Currency)
		origin.TakenBack = append(origin.TakenBack, invoice.TakenBack{By: r.Number, CreditedLine: invoice.CreditedLine{Index: earlier.Index, Line: part}})
		r.addSource(origin.ID, invoicedata.Reversal, total)
		rest = rest.Sub(total)
	}
}

func adoptOffsets(r *Stored, all []Stored) {
	for _, payment := range r.Payments {
		number := strings.TrimPrefix(payment.Reference, own)
		if i := slices.IndexFunc(all, func(credit Stored) bool { return credit.Number == number }); i >= 0 && payment.Method == Offset {
			r.addSource(all[i].ID, invoicedata.Offset, payment.Amount)
		}
	}
}
