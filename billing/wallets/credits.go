package wallets

import (
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
)

// The credits of a plan are one grant for each period, whose key states the period.
// Beside the counters of any grant, each has these.
const (
	creditsKey    = seal.KeyPrefix + "credits/"
	creditsPrefix = "wallet.credits/"

	grantedPrefix  = creditsPrefix + "granted/"  // by the plan, without rollover
	owedPrefix     = creditsPrefix + "owed/"     // spent beyond that, and so to be invoiced
	rolledPrefix   = creditsPrefix + "rolled/"   // passed to the next period
	invoicedPrefix = creditsPrefix + "invoiced/" // paid for the period's usage on invoices
)

// credits are those of one period, with the counters as they were read.
type credits struct {
	timeline.CreditPeriod
	GrantTerms
	counters map[ledger.Counter]decimal.Decimal
}

func (c credits) named(prefix string) ledger.Counter  { return ledger.Counter(prefix + c.Key) }
func (c credits) value(prefix string) decimal.Decimal { return c.counters[c.named(prefix)] }

// planPeriod returns the period of a plan's credits, and zero for any other grant.
func (g GrantTerms) planPeriod() (window period.Window) {
	if text, found := strings.CutPrefix(g.Key, creditsKey); found {
		start, end, _ := strings.Cut(text, "/")
		window.Start, _ = time.Parse(time.RFC3339, start)
		window.End, _ = time.Parse(time.RFC3339, end)
	}
	return window
}

func (g GrantTerms) ofPlan() bool { return !g.planPeriod().IsEmpty() }

// readCredits returns every period with credits as of a time, the present one last, and when
// they next change by themselves. A caller that goes on to post holds the account's lock.
func (s *Service) readCredits(ctx context.Context, p *payer, at time.Time) (all []credits, now, next time.Time, err error) {
	counters, err := s.store.Counters(ctx, p.account.Book(), creditsPrefix, creditsPrefix+"~")
	if err != nil {
		return nil, now, next, err
	}
	now = p.schedule.Present(at)
	// A period that the schedule no longer has comes to nothing.
	for _, counter := range slices.Sorted(maps.Keys(counters)) {
		if key, found := strings.CutPrefix(string(counter), grantedPrefix); found {
			window := GrantTerms{Key: key}.planPeriod()
			all = append(all, credits{CreditPeriod: timeline.CreditPeriod{Window: window}, GrantTerms: GrantTerms{Key: key, ExpiresAt: window.End}})
			if window.Start.After(now) { // It was granted by a process whose clock is ahead.
				now = window.Start
			}
		}
	}
	periods, next := p.schedule.Credits(now, p.account.Currency)
	for _, held := range periods {
		terms := GrantTerms{Key: creditsKey + held.Window.Start.Format(time.RFC3339) + "/" + held.Window.End.Format(time.RFC3339), ExpiresAt: held.Window.End}
		all = append(slices.DeleteFunc(all, func(c credits) bool { return c.Key == terms.Key }), credits{CreditPeriod: held, GrantTerms: terms})
	}
	if len(all) == 0 {
		return nil, now, next, nil
	}
	var reads ledger.Reads
	for _, c := range all {
		reads.Counters = append(reads.Counters, c.counter(), c.lapsedCounter())
	}
	view, err := s.ledger.View(ctx, p.account.Book(), reads)
	if err != nil {
		return nil, now, next, err
	}
	for i, c := range all {
		all[i].counters, counters[c.counter()], counters[c.lapsedCounter()] = counters, view.Counter(c.counter()), view.Counter(c.lapsedCounter())
	}
	return all, now, next, nil
}

// GrantCredits is for billing.New alone, under the account's lock. It posts the
// difference between the credits that the subscription has earned and those that it got.
func (s *Service) GrantCredits(ctx context.Context, _ seal.Own, account string) error {
	p, err := s.loadPayer(ctx, payerKey{account: account})
	if err != nil {
		return err
	}
	all, now, next, err := s.readCredits(ctx, p, s.env.Now())
	if err != nil || len(all) == 0 && next.Equal(p.CreditsDue) {
		return err
	}
	view, err := s.ledger.View(ctx, p.account.Book(), ledger.Reads{})
	if err != nil {
		return err
	}
	var listed []GrantTerms
	// The latest goes first, so that the balance does not dip below a threshold on the way.
	for i, change := range slices.Backward(creditChanges(all, now)) {
		if err := s.postChange(ctx, p, all[i], change, now, view.Book.Seq+1); err != nil {
			return err
		}
		if c := all[i]; !c.expired(now) || c.counters[c.counter()].IsPositive() {
			listed = append(listed, c.GrantTerms)
		}
	}
	if err := s.store.SaveCreditsDue(ctx, account, next); err != nil {
		return err
	}
	return s.relistGrants(ctx, account, listed...)
}

// postChange also has the next invoice look at a period whose excess has changed, however old it is.
func (s *Service) postChange(ctx context.Context, p *payer, c credits, change creditChange, now time.Time, seq int64) error {
	posting := c.posting(change, now)
	if posting.Notes == nil {
		return nil
	}
	posting.Key.Reference += fmt.Sprint("/", seq)
	if _, err := s.try(ctx, p, operation{own: true, upkeep: true, posting: posting, reads: readsOf(posting.Counts)}); err != nil || change.repaid.IsZero() {
		return err
	}
	return s.store.Usage().AddBackfills(ctx, []invoicedata.Backfill{{Account: p.account.ID, ID: rand.Text(), First: c.Window.Start, Last: c.Window.End}})
}

// Overspent is for package invoicing alone. It returns the periods whose credits have paid more
// than their days have earned, now or by a later time. It posts nothing.
func (s *Service) Overspent(ctx context.Context, _ seal.Own, book ledger.BookID, by time.Time) (over []invoicedata.Overspent, _ error) {
	// This spares most invoices the rest.
	if counters, err := s.store.Counters(ctx, book, grantedPrefix, grantedPrefix+"~"); err != nil || len(counters) == 0 {
		return nil, err
	}
	p, err := s.loadPayer(ctx, payerKey{account: book.Account})
	if err != nil {
		return nil, err
	}
	all, now, _, err := s.readCredits(ctx, p, slices.MaxFunc([]time.Time{by, s.env.Now()}, time.Time.Compare))
	for i, change := range creditChanges(all, now) {
		if owed := all[i].value(owedPrefix).Sub(change.repaid); owed.IsPositive() {
			invoices := decimal.Min(owed, all[i].value(invoicedPrefix))
			over = append(over, invoicedata.Overspent{Period: p.schedule.PeriodOf(all[i].CreditPeriod), Charges: owed.Sub(invoices), Invoices: invoices})
		}
	}
	return over, err
}

// creditChanges settles each period in turn, since what one leaves or lacks goes to a later one.
func creditChanges(all []credits, now time.Time) []creditChange {
	changes, last := make([]creditChange, len(all)), len(all)-1
	for i, c := range all {
		change := &changes[i]
		change.earned = c.Amount.Sub(c.value(grantedPrefix))
		left := decimal.Sum(c.counters[c.counter()], c.counters[c.lapsedCounter()], change.earned, change.received)
		// The present credits bear what is lacking if they took over these, or got some of them.
		followed := c.ExpiresAt.After(all[last].From) || c.value(rolledPrefix).IsPositive()
		if left.IsNegative() && i < last && followed && !all[last].expired(now) {
			change.passed, changes[last].received, left = left, changes[last].received.Add(left), decimal.Zero
		}
		change.repaid = decimal.Min(left, c.value(owedPrefix))
		if roll := decimal.Min(left.Sub(change.repaid), c.Rollover.Sub(c.value(rolledPrefix))); roll.IsPositive() {
			change.passed, changes[i+1].received = roll, changes[i+1].received.Add(roll)
		}
	}
	return changes
}

// creditChange is what a period's credits have earned from the plan, received from
// other periods, passed to others and repaid of what they owed. Each can be negative.
type creditChange struct{ earned, received, passed, repaid decimal.Decimal }

// posting has no notes if nothing changes.
func (c credits) posting(change creditChange, now time.Time) ledger.Posting {
	net := change.earned.Add(change.received).Sub(change.passed).Sub(change.repaid)
	live := decimal.Max(net, c.counters[c.counter()].Neg())
	if c.expired(now) {
		live = decimal.Min(live, decimal.Zero) // What comes too late never enters the balance.
	}
	posting := ledger.Posting{
		Key: grantKey(c.Key), Kind: KindGrant, Memo: "Credits of a plan", Floor: ledger.NoFloor(), Notes: details(noteExplanation, change.String()),
		// What is owed was no gift after all, and becomes revenue only when an invoice bills it.
		Legs: append(ledger.Transfer(ledger.Promotions, ledger.Grants, live), ledger.Transfer(ledger.Promotions, ledger.Revenue, change.repaid)...),
		Counts: []ledger.Count{
			{Counter: c.counter(), Delta: live}, {Counter: c.lapsedCounter(), Delta: net.Sub(live)},
			{Counter: c.named(grantedPrefix), Delta: change.earned}, {Counter: c.named(owedPrefix), Delta: change.repaid.Neg()},
			{Counter: c.named(rolledPrefix), Delta: decimal.Max(change.passed, decimal.Zero)},
		},
	}
	if c.Plan != "" {
		posting.Memo = fmt.Sprintf("Credits of %s, %s to %s", c.Plan, c.Dates.First, c.Dates.Last)
	}
	if !change.repaid.IsZero() {
		posting.Kind = KindAdjustment
	} else if net.IsNegative() {
		posting.Kind = KindGrantExpiry
	}
	return posting
}

func (c creditChange) String() string {
	var parts []string
	say := func(amount decimal.Decimal, more, less string) {
		if amount.IsNegative() {
			more = less
		}
		if !amount.IsZero() {
			parts = append(parts, amount.Abs().StringFixed(max(2, -amount.Exponent()))+" "+more)
		}
	}
	say(c.earned, "granted", "taken back")
	say(c.received, "from the last period", "already spent in another period")
	say(c.passed, "rolled over", "already spent, and set against the new period")
	say(c.repaid, "no longer owed", "already spent, and left to the invoice")
	return strings.Join(parts, "; ")
}

func (p *payer) creditsDue(now time.Time) bool {
	return !p.CreditsDue.IsZero() && !now.Before(p.CreditsDue)
}

// current is view, after granting any credits that have fallen due since the job last ran.
func (s *Service) current(ctx context.Context, key payerKey, reads func(*payer) ledger.Reads) (*payer, *ledger.View, error) {
	p, view, err := s.view(ctx, key, reads)
	if err != nil || !p.creditsDue(view.Now) {
		return p, view, err
	}
	if err := s.store.Transact(ctx, key.account, func(tx Store) error { return s.With(tx).expireGrants(ctx, key.account) }); err != nil {
		return nil, nil, err
	}
	return s.view(ctx, key, reads)
}
