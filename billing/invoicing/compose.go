package invoicing

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

func billID(account string, bill int) string { return invoiceID(account, "bill", strconv.Itoa(bill)) }

// composer makes the lines of one bill: for each period, what it costs less what
// was billed for it.
type composer struct {
	*txn
	cursor *cursor
	bill   timeline.Bill
	past   timeline.Past
	sheet  *billed.Sheet
	// overspent has the periods whose credits paid more than their days earned.
	overspent []invoicedata.Overspent
}

// compose makes the draft of a bill, which has no lines if nothing is to be billed.
func (t *txn) compose(ctx context.Context, c *cursor, bill timeline.Bill) (r Stored, err error) {
	r = Stored{Bill: bill.After.Bills, Invoice: Invoice{
		ID: billID(t.account.ID, bill.After.Bills), Account: t.account.ID, Covers: bill.Covers, CreatedAt: t.now.UTC(),
	}}
	sheet := &billed.Sheet{ID: r.ID, Bill: r.Bill, Currency: t.account.Currency, Profile: &c.Profile, Issued: func(id string) (invoice.Invoice, error) {
		if adopted := c.adopted.invoices[id]; adopted != nil {
			return adopted.Invoice.Invoice, nil
		}
		earlier, _, err := t.store.Invoice(ctx, r.Account, id)
		return earlier.Invoice.Invoice, err
	}}
	sheet.Linked = func(window period.Window) (*billed.Period, error) { return t.knownPeriod(ctx, c, window) }
	k := composer{txn: t, cursor: c, bill: bill, past: c.schedule.Past(bill.After, bill.At), sheet: sheet}
	if c.schedule.HasCredits() {
		if k.overspent, err = t.wallets.Overspent(ctx, seal.Own{}, t.account.Book(), bill.At); err != nil {
			return Stored{}, err
		}
	}
	sheet.SkipZero = t.config.SkipZeroInvoices && len(c.Profile.Overage) == 0 && !k.usageIsDueAgain()
	if err := k.addLines(ctx); err != nil {
		return Stored{}, cmp.Or(sheet.Err, err)
	}
	draft, err := sheet.Draft(t.between(invoice.Contents{}))
	if err != nil {
		return Stored{}, err
	}
	draft.Period = k.dates(draft.Lines)
	// The charges that wait come after the coupons, so that overage costs the same on any invoice.
	for _, charge := range c.Profile.Overage {
		draft.Lines, r.Overage = append(draft.Lines, charge.Line), append(r.Overage, charge.OverageRef)
	}
	c.Profile.Overage = nil
	if r.Invoice.Invoice, err = t.taxed(ctx, draft, c.Profile.Tax); err != nil {
		return Stored{}, err
	}
	r.Discounted, c.schedule.Billed = sheet.Discounted, bill.After
	return r, nil
}

func (k composer) addLines(ctx context.Context) error {
	closing, err := k.own(ctx, k.bill.Closes, billed.Closing)
	if err != nil {
		return err
	}
	var opening billed.Part
	if !timeline.SameWindow(k.bill.Opens, k.bill.Closes) {
		if opening, err = k.own(ctx, k.bill.Opens, billed.Opening); err != nil {
			return err
		}
	}
	if err := k.addFrozen(ctx); err != nil {
		return err
	}
	if err := k.addLate(ctx, closing.Period, opening.Period); err != nil {
		return err
	}
	k.sheet.AddOwn(closing, opening, k.cursor.Periods.Find(k.past.Interrupted()))
	return nil
}

// own returns the differences of a period that the bill closes or opens, if there is one.
func (k composer) own(ctx context.Context, window period.Window, role billed.Role) (billed.Part, error) {
	if window.IsEmpty() {
		return billed.Part{}, nil
	}
	p, err := k.period(ctx, k.cursor, window)
	if err != nil {
		return billed.Part{}, err
	}
	part, metered, err := k.differences(ctx, p, role)
	p.Frozen, p.Watched = false, p.Watched || metered
	return part, err
}

// addLate bills what has changed in the other periods, and stops watching the old ones.
func (k composer) addLate(ctx context.Context, own ...*billed.Period) error {
	if !k.bill.Grazes.IsEmpty() {
		if _, err := k.period(ctx, k.cursor, k.bill.Grazes); err != nil {
			return err
		}
	}
	for _, p := range k.cursor.Periods {
		if p.Frozen || slices.Contains(own, p) {
			continue
		}
		part, metered, err := k.differences(ctx, p, billed.Late)
		if err != nil {
			return err
		}
		complete := k.sheet.AddLate(part)
		p.Watched = !complete || metered && k.isRecent(p.Window)
	}
	return nil
}

func (k composer) isRecent(window period.Window) bool {
	return k.bill.At.Sub(window.End) < invoicedata.WatchedFor
}

// differences prices a period, and also reports whether usage or credits have a part in its cost.
func (k composer) differences(ctx context.Context, p *billed.Period, role billed.Role) (_ billed.Part, metered bool, _ error) {
	priced := k.past.Period(p.Window, k.account.Currency)
	cost, metered, err := pricing.Cost(priced, recorded{ctx, k.txn})
	if err != nil {
		return billed.Part{}, false, err
	}
	credits := k.spentCredits(p, priced, role)
	cost = append(cost, credits...)
	for _, charge := range cost {
		if charge.TooLarge {
			k.env.Log.ErrorContext(ctx, "a charge is too large to bill", "account", k.account.ID, "charge", charge.Key, "period", p.Window.String())
		}
	}
	scope := billed.Scope{Role: role, Interim: role == billed.Closing && k.bill.Interim, From: k.bill.Covers.Start}
	return billed.Part{Period: p, Differences: p.Differences(priced, cost, scope)}, metered || len(credits) > 0, nil
}

// dates returns the time that the invoice closes or, failing that, the time that it opens.
func (k composer) dates(lines []invoice.Line) invoice.Dates {
	if k.sheet.Closes() && !k.bill.Covers.IsEmpty() {
		return invoice.DatesOf(k.bill.Covers, k.bill.Zone)
	}
	for _, line := range slices.Backward(lines) {
		if line.Kind == invoice.BaseFee || line.Kind == invoice.Item || line.Kind == invoice.PlanChange {
			return line.Period
		}
	}
	return invoice.Dates{}
}
