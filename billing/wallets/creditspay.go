package wallets

import (
	"context"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
)

// SettleUsage is for package invoicing alone, under the account's lock. It is given all of the
// account's invoiced usage, before and after a change. The credits of each period then pay the
// lesser of its usage and of what they have, so they get back what they paid beyond that.
// Only a new invoice asks again for what they paid with credits that were not earned.
func (s *Service) SettleUsage(ctx context.Context, _ seal.Own, c Charge, before, after []invoicedata.Usage, newInvoice bool) (moved invoicedata.CreditsMoved, _ error) {
	if err := s.expireGrants(ctx, c.Account); err != nil {
		return moved, err
	}
	d, err := s.newCreditDraw(ctx, c.Account)
	if err != nil {
		return moved, err
	}
	covered := d.covered(before)
	if moved.Returned = d.giveBack(after, newInvoice); moved.Returned.IsPositive() {
		posting := ledger.Posting{Key: ledger.Key{Source: sourceRefund, Reference: c.Key}, Kind: KindRefund, Memo: c.Memo}
		if err := s.postDraw(ctx, d, posting, "that was paid for usage returned to the credits of its period"); err != nil {
			return moved, err
		}
		// What came back may roll over, and so pay for a later period.
		if err := s.GrantCredits(ctx, seal.Own{}, c.Account); err != nil {
			return moved, err
		}
		if d, err = s.newCreditDraw(ctx, c.Account); err != nil {
			return moved, err
		}
	}
	if moved.Paid = d.pay(after); moved.Paid.IsPositive() {
		c.Amount, c.PaysDebt = moved.Paid, true
		posting := ledger.Posting{Key: chargeKey("", c.Key), Kind: KindCharge, Memo: c.Memo, Terms: c.terms(false)}
		err = s.postDraw(ctx, d, posting, "of usage was paid by the credits of its period")
	}
	moved.Covered = d.covered(after)
	for id, amount := range covered {
		moved.Covered[id] = moved.Covered[id].Sub(amount)
	}
	return moved, err
}

// creditDraw is one movement between the credits of a plan and invoices, while it is worked out.
type creditDraw struct {
	payer  *payer
	all    []credits
	view   *ledger.View
	counts map[ledger.Counter]decimal.Decimal
	// live comes out of the balance, and lapsed had expired. Both are negative for what goes back.
	live, lapsed decimal.Decimal
}

func (s *Service) newCreditDraw(ctx context.Context, account string) (d *creditDraw, err error) {
	d = &creditDraw{counts: map[ledger.Counter]decimal.Decimal{}}
	if d.payer, d.view, err = s.view(ctx, payerKey{account: account}, noReads); err == nil {
		d.all, _, _, err = s.readCredits(ctx, d.payer, s.env.Now())
	}
	return d, err
}

func (s *Service) postDraw(ctx context.Context, d *creditDraw, posting ledger.Posting, explanation string) error {
	posting.Notes = details(noteExplanation, d.payer.account.Currency.Format(d.live.Add(d.lapsed).Abs())+" "+explanation)
	posting.Legs = append(ledger.Transfer(ledger.Grants, ledger.Receivable, d.live), ledger.Transfer(ledger.Promotions, ledger.Receivable, d.lapsed)...)
	for _, counter := range slices.Sorted(maps.Keys(d.counts)) {
		if delta := d.counts[counter]; !delta.IsZero() {
			posting.Counts = append(posting.Counts, ledger.Count{Counter: counter, Delta: delta})
		}
	}
	_, err := s.try(ctx, d.payer, operation{own: true, upkeep: true, posting: posting, reads: readsOf(posting.Counts)})
	return err
}

func (d *creditDraw) count(counter ledger.Counter, delta decimal.Decimal) {
	d.counts[counter] = d.counts[counter].Add(delta)
}

func (d *creditDraw) value(c credits, prefix string) decimal.Decimal {
	return c.value(prefix).Add(d.counts[c.named(prefix)])
}

// periodOf returns the index of the credits that pay for some days, or -1. Periods overlap
// after a change of interval, and then it is the one that ran at the end of the first day.
func (d *creditDraw) periodOf(days invoice.Dates) int {
	found := -1
	for i, c := range d.all {
		if c.Plan == "" || days.First.Compare(c.Dates.First) < 0 || days.Last.Compare(c.Dates.Last) > 0 {
			continue
		}
		if found < 0 || c.From.Before(days.First.Window(d.payer.account.Location()).End) {
			found = i
		}
	}
	return found
}

// unpaid returns by how much each period's usage exceeds what its credits have paid.
func (d *creditDraw) unpaid(usage []invoicedata.Usage) []decimal.Decimal {
	sums := make([]decimal.Decimal, len(d.all))
	for _, line := range usage {
		if i := d.periodOf(line.Dates); i >= 0 {
			sums[i] = sums[i].Add(line.Amount)
		}
	}
	for i, c := range d.all {
		sums[i] = decimal.Max(sums[i], decimal.Zero).Sub(d.value(c, invoicedPrefix))
	}
	return sums
}

// covered shares what the credits have paid among the invoices, oldest first.
func (d *creditDraw) covered(usage []invoicedata.Usage) map[string]decimal.Decimal {
	shares, shared := map[string]decimal.Decimal{}, make([]decimal.Decimal, len(d.all))
	for _, line := range usage {
		if i := d.periodOf(line.Dates); i >= 0 {
			part := decimal.Min(line.Amount, d.value(d.all[i], invoicedPrefix).Sub(shared[i]))
			shares[line.Invoice], shared[i] = shares[line.Invoice].Add(part), shared[i].Add(part)
		}
	}
	return shares
}

func (d *creditDraw) giveBack(usage []invoicedata.Usage, unearned bool) decimal.Decimal {
	for i, unpaid := range d.unpaid(usage) {
		c := d.all[i]
		if owed := c.value(owedPrefix).RoundUp(d.payer.account.Currency.MinorUnits()); unearned && owed.IsPositive() {
			unpaid = decimal.Min(unpaid, decimal.Min(owed, c.value(invoicedPrefix)).Neg())
		}
		if !unpaid.IsNegative() {
			continue
		}
		d.count(c.named(invoicedPrefix), unpaid)
		if c.expired(d.view.Now) {
			d.lapsed, d.counts[c.lapsedCounter()] = d.lapsed.Add(unpaid), unpaid.Neg()
		} else {
			d.live, d.counts[c.counter()] = d.live.Add(unpaid), unpaid.Neg()
		}
	}
	return d.live.Add(d.lapsed).Neg()
}

func (d *creditDraw) pay(usage []invoicedata.Usage) decimal.Decimal {
	for i, unpaid := range d.unpaid(usage) {
		if drawn := d.draw(i, unpaid); drawn.IsPositive() {
			d.count(d.all[i].named(invoicedPrefix), drawn)
		}
	}
	return d.live.Add(d.lapsed)
}

// draw takes from the credits of a period, and then recalls what they rolled over.
// So an invoice costs the same however late it comes.
func (d *creditDraw) draw(i int, wanted decimal.Decimal) decimal.Decimal {
	if i == len(d.all) || !wanted.IsPositive() {
		return decimal.Zero
	}
	c := d.all[i]
	lapsed, live := d.take(c, c.lapsedCounter(), wanted), decimal.Zero
	if !c.expired(d.view.Now) { // Otherwise a hold reserves what is left.
		live = d.take(c, c.counter(), decimal.Min(wanted.Sub(lapsed), d.view.Book.Available().Sub(d.live)))
	}
	d.lapsed, d.live = d.lapsed.Add(lapsed), d.live.Add(live)
	later := d.draw(i+1, decimal.Min(wanted.Sub(lapsed).Sub(live), d.value(c, rolledPrefix)))
	d.count(c.named(rolledPrefix), later.Neg())
	return decimal.Sum(lapsed, live, later)
}

// take rounds down, since an invoice is paid in whole minor units.
func (d *creditDraw) take(c credits, counter ledger.Counter, most decimal.Decimal) decimal.Decimal {
	part := decimal.Min(most, c.counters[counter].Add(d.counts[counter]))
	part = decimal.Max(part, decimal.Zero).RoundDown(d.view.Book.ID.Currency.MinorUnits())
	d.count(counter, part.Neg())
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
