package wallets

import (
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// SettleUsage is for package invoicing alone, under the account's lock. It reads the
// account's invoiced usage, before and after a change. The credits of each period then pay the
// lesser of its usage and of what they have, so they get back what they paid beyond that.
// Only a new invoice asks again for what they paid with credits that were not earned.
func (s *Service) SettleUsage(ctx context.Context, _ seal.Own, c Charge, change invoicedata.UsageChange, newInvoice bool) (moved invoicedata.CreditsMoved, _ error) {
	if err := s.expireGrants(ctx, c.Account); err != nil {
		return moved, err
	}
	b, err := s.readCredits(ctx, c.Account, s.env.Now())
	if err != nil {
		return moved, err
	}
	from := b.unsettledFrom(change.Since)
	before, after, err := change.Read(from)
	if err != nil {
		return moved, err
	}
	covered := b.covered(before)
	refund := ledger.Posting{Key: ledger.Key{Source: sourceRefund, Reference: c.Key}, Kind: KindRefund, Memo: c.Memo}
	moved.Returned, err = s.moveCredits(ctx, b, refund, "that was paid for usage returned to the credits of its period", func() { b.giveBack(after, from, newInvoice) })
	if err == nil && moved.Returned.IsPositive() {
		// What came back may roll over, and so pay for a later period.
		if err = s.GrantCredits(ctx, seal.Own{}, c.Account); err == nil {
			b, err = s.readCredits(ctx, c.Account, s.env.Now())
		}
	}
	if err != nil {
		return moved, err
	}
	charge := ledger.Posting{Key: chargeKey("", c.Key), Kind: KindCharge, Memo: c.Memo, Terms: details(termInto, string(ledger.Receivable))}
	moved.Paid, err = s.moveCredits(ctx, b, charge, "of usage was paid by the credits of its period", func() { b.pay(after, from) })
	moved.Covered = b.covered(after)
	for id, amount := range covered {
		moved.Covered[id] = moved.Covered[id].Sub(amount)
	}
	return moved, err
}

// moveCredits posts what move does to the book's credits as a movement between them and the
// invoices, and returns its amount.
func (s *Service) moveCredits(ctx context.Context, b *creditBook, posting ledger.Posting, explanation string, move func()) (decimal.Decimal, error) {
	was := slices.Clone(b.all)
	move()
	var live, lapsed decimal.Decimal
	for i, c := range b.all {
		live, lapsed = live.Add(was[i].live).Sub(c.live), lapsed.Add(was[i].lapsed).Sub(c.lapsed)
		posting.Counts = append(posting.Counts, slices.DeleteFunc(c.since(was[i]), func(count ledger.Count) bool { return count.Delta.IsZero() })...)
	}
	amount := live.Add(lapsed).Abs()
	if amount.IsZero() {
		return amount, nil
	}
	posting.Notes = details(noteExplanation, b.account.Currency.Format(amount)+" "+explanation)
	posting.Legs = append(ledger.Transfer(ledger.Grants, ledger.Receivable, live), ledger.Transfer(ledger.Promotions, ledger.Receivable, lapsed)...)
	_, err := s.try(ctx, b.payer, operation{own: true, upkeep: true, posting: posting})
	return amount, err
}

// periodOf returns the index of the credits that pay for some days, or -1. Periods overlap
// after a change of interval, and then it is the one that ran at the end of the first day.
func (b *creditBook) periodOf(days invoice.Dates) int {
	found := -1
	for i, c := range b.all {
		holds := c.Plan != "" && days.First.Compare(c.Dates.First) >= 0 && days.Last.Compare(c.Dates.Last) <= 0
		if holds && (found < 0 || c.From.Before(days.First.Window(b.account.Location()).End)) {
			found = i
		}
	}
	return found
}

// unsettledFrom returns the start of the earliest period that lasts beyond since, or has spent more than it earned.
func (b *creditBook) unsettledFrom(since time.Time) time.Time {
	from := since
	for _, c := range b.all {
		if window := c.planPeriod(); window.Start.Before(from) && (window.End.After(since) || c.owed.IsPositive()) {
			from = window.Start
		}
	}
	return from
}

// usageOf adds up each period's. Those that begin before from are taken to have what their credits paid.
func (b *creditBook) usageOf(usage []invoicedata.Usage, from time.Time) []decimal.Decimal {
	sums := make([]decimal.Decimal, len(b.all))
	for _, line := range usage {
		if i := b.periodOf(line.Dates); i >= 0 {
			sums[i] = sums[i].Add(line.Amount)
		}
	}
	for i, c := range b.all {
		if c.planPeriod().Start.Before(from) {
			sums[i] = c.invoiced
		}
	}
	return sums
}

// covered shares what the credits have paid among the invoices, oldest first.
func (b *creditBook) covered(usage []invoicedata.Usage) map[string]decimal.Decimal {
	shares, shared := map[string]decimal.Decimal{}, make([]decimal.Decimal, len(b.all))
	for _, line := range usage {
		if i := b.periodOf(line.Dates); i >= 0 {
			part := decimal.Min(line.Amount, b.all[i].invoiced.Sub(shared[i]))
			shares[line.Invoice], shared[i] = shares[line.Invoice].Add(part), shared[i].Add(part)
		}
	}
	return shares
}

func (b *creditBook) giveBack(usage []invoicedata.Usage, from time.Time, unearned bool) {
	for i, used := range b.usageOf(usage, from) {
		c := &b.all[i]
		back := decimal.Max(c.invoiced.Sub(used), decimal.Zero)
		if unearned {
			back = decimal.Max(back, c.owed.RoundUp(b.account.Currency.MinorUnits()))
		}
		left := &c.live
		if c.expired(b.now) {
			left = &c.lapsed
		}
		back = decimal.Min(back, c.invoiced)
		c.invoiced, *left = c.invoiced.Sub(back), left.Add(back)
	}
}

func (b *creditBook) pay(usage []invoicedata.Usage, from time.Time) {
	available := b.book.Available()
	for i, used := range b.usageOf(usage, from) {
		c := &b.all[i]
		c.invoiced = c.invoiced.Add(b.draw(i, used.Sub(c.invoiced), &available))
	}
}

// draw takes from the credits of a period, and then recalls what they rolled over.
// So an invoice costs the same however late it comes.
func (b *creditBook) draw(i int, wanted decimal.Decimal, available *decimal.Decimal) decimal.Decimal {
	if i == len(b.all) || !wanted.IsPositive() {
		return decimal.Zero
	}
	c := &b.all[i]
	drawn := b.takeFrom(&c.lapsed, wanted)
	if !c.expired(b.now) { // Otherwise a hold reserves what is left.
		live := b.takeFrom(&c.live, decimal.Min(wanted.Sub(drawn), *available))
		drawn, *available = drawn.Add(live), available.Sub(live)
	}
	later := b.draw(i+1, decimal.Min(wanted.Sub(drawn), c.rolled), available)
	c.rolled = c.rolled.Sub(later)
	return drawn.Add(later)
}

// takeFrom rounds down, since an invoice is paid in whole minor units.
func (b *creditBook) takeFrom(left *decimal.Decimal, most decimal.Decimal) decimal.Decimal {
	part := decimal.Max(decimal.Min(most, *left), decimal.Zero).RoundDown(b.account.Currency.MinorUnits())
	*left = left.Sub(part)
	return part
}

// planCredits returns how much of the balance is the credits of a plan.
func (p *payer) planCredits(view *ledger.View) (sum decimal.Decimal) {
	for _, grant := range p.Grants {
		if grant.ofPlan() {
			sum = sum.Add(view.Counter(grant.counter()))
		}
	}
	return sum
}

// mayPayDebt refuses what the ledger's floor would allow only for the credits of a plan.
func (p *payer) mayPayDebt(view *ledger.View, amount, overdraft decimal.Decimal) error {
	barred := p.planCredits(view)
	if funds := view.Book.Balances.Funds().Sub(barred); barred.IsPositive() && amount.IsPositive() && amount.GreaterThan(funds.Add(overdraft)) {
		return &ledger.FundsError{Book: view.Book.ID, Needed: amount, Available: funds}
	}
	return nil
}
