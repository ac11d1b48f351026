package wallets

import (
	"cmp"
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
const (
	creditsKey    = seal.KeyPrefix + "credits/"
	creditsPrefix = "wallet.credits/"
	grantedPrefix = creditsPrefix + "granted/"
)

// credits are those of one period.
type credits struct {
	timeline.CreditPeriod
	GrantTerms
	live, lapsed decimal.Decimal // left in the balance, and expired
	granted      decimal.Decimal // by the plan, without rollover
	owed         decimal.Decimal // spent beyond that, and so to be invoiced
	rolled       decimal.Decimal // passed to the next period
	invoiced     decimal.Decimal // paid for the period's usage on invoices
}

// figures says which of the ledger's counters holds each.
func (c *credits) figures() map[ledger.Counter]*decimal.Decimal {
	named := func(name string) ledger.Counter { return ledger.Counter(creditsPrefix + name + "/" + c.Key) }
	return map[ledger.Counter]*decimal.Decimal{
		c.counter(): &c.live, c.lapsedCounter(): &c.lapsed,
		named("granted"): &c.granted, named("owed"): &c.owed, named("rolled"): &c.rolled, named("invoiced"): &c.invoiced,
	}
}

// since returns the counts that lead to c from what it was.
func (c credits) since(was credits) (counts []ledger.Count) {
	from, to := was.figures(), c.figures()
	for _, counter := range slices.Sorted(maps.Keys(to)) {
		counts = append(counts, ledger.Count{Counter: counter, Delta: to[counter].Sub(*from[counter])})
	}
	return counts
}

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

// creditBook has every period of an account's credits as of a time, the present one last.
type creditBook struct {
	*payer
	all  []credits
	book ledger.Book
	// next is when they next change by themselves.
	now, next time.Time
}

// readCredits needs the account's lock only if the caller goes on to post.
func (s *Service) readCredits(ctx context.Context, account string, at time.Time) (*creditBook, error) {
	p, err := s.loadPayer(ctx, payerKey{account: account})
	if err != nil {
		return nil, err
	}
	counters, err := s.store.Counters(ctx, p.account.Book(), creditsPrefix, creditsPrefix+"~")
	b := newCreditBook(p, counters, at)
	if err != nil || len(b.all) == 0 {
		return b, err
	}
	var reads ledger.Reads
	for _, c := range b.all {
		reads.Counters = append(reads.Counters, c.counter(), c.lapsedCounter())
	}
	view, err := s.ledger.View(ctx, p.account.Book(), reads)
	if err != nil {
		return nil, err
	}
	for i := range b.all {
		for counter, figure := range b.all[i].figures() {
			*figure = cmp.Or(counters[counter], view.Counter(counter))
		}
	}
	b.book = view.Book
	return b, nil
}

func newCreditBook(p *payer, counters map[ledger.Counter]decimal.Decimal, at time.Time) *creditBook {
	b := &creditBook{payer: p, now: p.schedule.Present(at)}
	add := func(held timeline.CreditPeriod) {
		key := creditsKey + held.Window.Start.Format(time.RFC3339) + "/" + held.Window.End.Format(time.RFC3339)
		b.all = slices.DeleteFunc(b.all, func(c credits) bool { return c.Key == key })
		b.all = append(b.all, credits{CreditPeriod: held, GrantTerms: GrantTerms{Key: key, ExpiresAt: held.Window.End}})
	}
	// A period that the schedule no longer has comes to nothing.
	for _, counter := range slices.Sorted(maps.Keys(counters)) {
		if key, found := strings.CutPrefix(string(counter), grantedPrefix); found {
			window := GrantTerms{Key: key}.planPeriod()
			if add(timeline.CreditPeriod{Window: window}); window.Start.After(b.now) {
				b.now = window.Start // It was granted by a process whose clock is ahead.
			}
		}
	}
	periods, next := p.schedule.Credits(b.now, p.account.Currency)
	for _, held := range periods {
		add(held)
	}
	b.next = next
	return b
}

// GrantCredits is for billing.New alone, under the account's lock. It posts the
// difference between the credits that the subscription has earned and those that it got.
func (s *Service) GrantCredits(ctx context.Context, _ seal.Own, account string) error {
	b, err := s.readCredits(ctx, account, s.env.Now())
	if err != nil || len(b.all) == 0 && b.next.Equal(b.CreditsDue) {
		return err
	}
	var listed []GrantTerms
	// The latest goes first, so that the balance does not dip below a threshold on the way.
	for i, change := range slices.Backward(b.changes()) {
		if err := s.postChange(ctx, b, b.all[i], change); err != nil {
			return err
		}
		if c := b.all[i]; !c.expired(b.now) || c.live.IsPositive() {
			listed = append(listed, c.GrantTerms)
		}
	}
	if err := s.store.SaveCreditsDue(ctx, account, b.next); err != nil {
		return err
	}
	return s.relistGrants(ctx, account, listed...)
}

// Overspent is for package invoicing alone. It returns the periods whose credits have paid more
// than their days have earned, now or by a later time. It posts nothing.
func (s *Service) Overspent(ctx context.Context, _ seal.Own, book ledger.BookID, by time.Time) (over []invoicedata.Overspent, _ error) {
	// This spares most invoices the rest.
	if counters, err := s.store.Counters(ctx, book, grantedPrefix, grantedPrefix+"~"); err != nil || len(counters) == 0 {
		return nil, err
	}
	b, err := s.readCredits(ctx, book.Account, slices.MaxFunc([]time.Time{by, s.env.Now()}, time.Time.Compare))
	if err != nil {
		return nil, err
	}
	for i, change := range b.changes() {
		if c := b.all[i].after(change, b.now); c.owed.IsPositive() {
			invoices := decimal.Min(c.owed, c.invoiced)
			over = append(over, invoicedata.Overspent{Period: b.schedule.PeriodOf(c.CreditPeriod), Charges: c.owed.Sub(invoices), Invoices: invoices})
		}
	}
	return over, nil
}

// creditChange is what a period's credits have earned from the plan, received from
// other periods, passed to others and repaid of what they owed. Each can be negative.
type creditChange struct{ earned, received, passed, repaid decimal.Decimal }

// changes settles each period in turn, since what one leaves or lacks goes to a later one.
func (b *creditBook) changes() []creditChange {
	changes, last := make([]creditChange, len(b.all)), len(b.all)-1
	for i, c := range b.all {
		change := &changes[i]
		change.earned = c.Amount.Sub(c.granted)
		left := decimal.Sum(c.live, c.lapsed, change.earned, change.received)
		// The present credits bear what is lacking if they took over these, or got some of them.
		followed := c.ExpiresAt.After(b.all[last].From) || c.rolled.IsPositive()
		if left.IsNegative() && i < last && followed && !b.all[last].expired(b.now) {
			change.passed, changes[last].received, left = left, changes[last].received.Add(left), decimal.Zero
		}
		change.repaid = decimal.Min(left, c.owed)
		if roll := decimal.Min(left.Sub(change.repaid), c.Rollover.Sub(c.rolled)); roll.IsPositive() {
			change.passed, changes[i+1].received = roll, changes[i+1].received.Add(roll)
		}
	}
	return changes
}

func (c credits) after(change creditChange, now time.Time) credits {
	net := change.earned.Add(change.received).Sub(change.passed).Sub(change.repaid)
	live := decimal.Max(net, c.live.Neg())
	if c.expired(now) {
		live = decimal.Min(live, decimal.Zero) // What comes too late never enters the balance.
	}
	c.live, c.lapsed = c.live.Add(live), c.lapsed.Add(net).Sub(live)
	c.granted, c.owed, c.rolled = c.Amount, c.owed.Sub(change.repaid), c.rolled.Add(decimal.Max(change.passed, decimal.Zero))
	return c
}

// postChange also has the next invoice look at a period whose excess has changed, however old it is.
func (s *Service) postChange(ctx context.Context, b *creditBook, was credits, change creditChange) error {
	if change.String() == "" {
		return nil
	}
	c := was.after(change, b.now)
	posting := ledger.Posting{
		Key: grantKey(fmt.Sprint(c.Key, "/", b.book.Seq+1)), Kind: KindGrant, Memo: "Credits of a plan", Floor: ledger.NoFloor(),
		Notes: details(noteExplanation, change.String()), Counts: c.since(was),
		// What is owed was no gift after all, and becomes revenue only when an invoice bills it.
		Legs: append(ledger.Transfer(ledger.Promotions, ledger.Grants, c.live.Sub(was.live)), ledger.Transfer(ledger.Promotions, ledger.Revenue, change.repaid)...),
	}
	if c.Plan != "" {
		posting.Memo = fmt.Sprintf("Credits of %s, %s to %s", c.Plan, c.Dates.First, c.Dates.Last)
	}
	if !change.repaid.IsZero() {
		posting.Kind = KindAdjustment
	} else if c.live.Add(c.lapsed).LessThan(was.live.Add(was.lapsed)) {
		posting.Kind = KindGrantExpiry
	}
	if _, err := s.try(ctx, b.payer, operation{own: true, upkeep: true, posting: posting}); err != nil || change.repaid.IsZero() {
		return err
	}
	return s.store.Usage().AddBackfills(ctx, []invoicedata.Backfill{{Account: b.account.ID, ID: rand.Text(), First: c.Window.Start, Last: c.Window.End}})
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
