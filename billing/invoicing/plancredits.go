package invoicing

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/invoice"
)

// spentCredits returns a period's charge for the credits that paid wallet charges and that
// its days did not earn, if it has or had one.
func (k composer) spentCredits(p *billed.Period, priced pricing.Period, role billed.Role) []pricing.Charge {
	amount := decimals.SumIf(k.overspent, func(over invoicedata.Overspent) (decimal.Decimal, bool) {
		return over.Charges, timeline.SameWindow(over.Period, p.Window)
	})
	before := cmp.Or(p.Charges[pricing.CreditsKey], &billed.Charge{}).Amount
	if amount = amount.Round(k.account.Currency.MinorUnits()); role == billed.Opening {
		amount = decimal.Min(amount, before) // Who subscribes again gets it back at once.
	}
	if amount.IsZero() && before.IsZero() {
		return nil
	}
	return []pricing.Charge{{Key: pricing.CreditsKey, Line: invoice.Line{
		Kind: invoice.SpentCredits, Description: "Credits spent in advance", Amount: amount, Period: invoice.DatesOf(p.Window, priced.Zone),
		Note: "Credits go by the days that are billed, and " + k.account.Currency.Format(amount) + " more was spent than those have earned",
	}}}
}

// usageIsDueAgain reports whether credits have paid more of the invoices than they now can.
func (k composer) usageIsDueAgain() bool {
	return slices.ContainsFunc(k.overspent, func(over invoicedata.Overspent) bool { return over.Invoices.IsPositive() })
}

// settleCredits has the credits of a plan pay for all usage that is invoiced, and for no more,
// once r has been issued or got a credit note. What moves is written on r.
func (t *txn) settleCredits(ctx context.Context, r *Stored, note *invoice.CreditNote) error {
	if r.Bill == 0 {
		return nil
	}
	if schedule, err := t.schedule(ctx); err != nil || !schedule.HasCredits() {
		return err
	}
	charge := wallets.Charge{Account: r.Account, Key: r.creditsKey() + strconv.Itoa(len(r.CreditNotes)), Memo: "Invoice " + r.Number}
	moved, err := t.wallets.SettleUsage(ctx, seal.Own{}, charge, t.usageChange(ctx, r), note == nil)
	if err != nil {
		return err
	}
	// The money that paid for that usage before is what r can now give back.
	for _, id := range slices.Sorted(maps.Keys(moved.Covered)) {
		if id != r.ID && moved.Covered[id].IsPositive() {
			r.addSource(id, invoicedata.Credits, moved.Covered[id])
		}
	}
	t.returnCredits(r, note, invoice.Refund{Reference: charge.Key, Amount: moved.Returned, Method: invoice.Wallet, At: t.now})
	payment := invoice.Payment{Reference: charge.Key, Amount: decimal.Min(moved.Paid, r.AmountDue()), Method: invoice.Wallet, At: t.now}
	if payment.Amount.IsPositive() {
		err = t.pay(r, payment)
	}
	// Usage is paid in full also beside lines below zero, so that those go back as money.
	if payment.Amount = moved.Paid.Sub(payment.Amount); payment.Amount.IsPositive() {
		payment.Reference += "/rest"
		r.Payments = append(r.Payments, payment)
	}
	return err
}

// usageChange reaches back to r's earliest line, and over the recent periods, whose credits a refund may have filled again.
func (t *txn) usageChange(ctx context.Context, r *Stored) invoicedata.UsageChange {
	since := t.now.Add(-invoicedata.WatchedFor)
	for _, line := range r.Lines {
		if first := line.Period.First.Start(time.UTC).Add(-sharedDay); !line.Period.First.IsZero() && first.Before(since) {
			since = first
		}
	}
	return invoicedata.UsageChange{Since: since, Read: func(from time.Time) (before, after []invoicedata.Usage, _ error) {
		stored, err := t.store.Select(ctx, invoicedata.Selection{Account: r.Account, Issued: true, CreatedFrom: from.Add(-sharedDay)})
		before = invoicedUsage(stored)
		return before, invoicedUsage(append(slices.DeleteFunc(stored, func(other Stored) bool { return other.ID == r.ID }), *r)), err
	}}
}

// returnCredits refunds even an invoice on which something is due. Otherwise what
// credits had paid would lower its fees.
func (t *txn) returnCredits(r *Stored, note *invoice.CreditNote, refund invoice.Refund) {
	if refund.Amount.IsZero() {
		return
	}
	if note != nil {
		refund.CreditNote, note.Refundable = note.Number, decimal.Max(note.Refundable, decimal.Min(refund.Amount, note.Total))
	}
	if r.Refunds = append(r.Refunds, refund); r.AmountDue().IsPositive() {
		r.Status, r.PaidAt = invoice.Finalized, time.Time{}
	}
}

// creditMoney credits an amount that has left as money. Where credits have paid it takes the
// usage last, or they would get back a share and leave that much due again.
func (t *txn) creditMoney(ctx context.Context, r *Stored, reason string, amount decimal.Decimal) error {
	takenBack := r.TakenBack
	if slices.ContainsFunc(r.Payments, func(p invoice.Payment) bool { return strings.HasPrefix(p.Reference, r.creditsKey()) }) {
		for i, line := range r.Uncredited() {
			if isUsage(line) && line.Reverses == nil {
				r.TakenBack = append(slices.Clip(r.TakenBack), invoice.TakenBack{CreditedLine: invoice.CreditedLine{Index: i, Line: line}})
			}
		}
	}
	first := decimal.Min(amount, r.Creditable())
	for _, part := range []decimal.Decimal{first, amount.Sub(first)} {
		if part.IsPositive() {
			if _, err := t.credit(ctx, r, invoice.Credit{Reason: reason, Amount: decimal.NewNullDecimal(part)}); err != nil {
				return err
			}
		}
		r.TakenBack = takenBack
	}
	return nil
}

func (r *Stored) creditsKey() string { return own + r.ID + "/credits/" }

func isUsage(line invoice.Line) bool {
	return line.Kind == invoice.Metered || line.Kind == invoice.LateUsage
}

// invoicedUsage returns the lines of usage on a subscription's invoices, oldest first,
// each less what credit notes and later lines have taken back.
func invoicedUsage(invoices []Stored) (usage []invoicedata.Usage) {
	slices.SortFunc(invoices, func(a, b Stored) int { return cmp.Compare(a.Bill, b.Bill) })
	places := map[invoice.Origin]int{}
	for _, r := range invoices {
		if r.Bill == 0 || r.Status == invoice.Void {
			continue
		}
		r.TakenBack = nil // The newest reversals are not noted there yet.
		for i, line := range r.Uncredited() {
			if line.Reverses != nil {
				if place, found := places[invoice.Origin{InvoiceID: line.Reverses.InvoiceID, Index: line.Reverses.Index}]; found {
					usage[place].Amount = usage[place].Amount.Add(line.Total())
				}
			} else if isUsage(line) {
				places[invoice.Origin{InvoiceID: r.ID, Index: i}] = len(usage)
				usage = append(usage, invoicedata.Usage{Invoice: r.ID, Dates: line.Period, Amount: line.Total()})
			}
		}
	}
	return usage
}
