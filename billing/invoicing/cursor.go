package invoicing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/period"
)

// cursor is where the billing of an account stands. Composing an invoice moves
// it on, and only finalizing or voiding that invoice stores the move. So a
// preview, a draft and the final invoice come from the same code.
type cursor struct {
	billed.State
	schedule timeline.Schedule
	// pending are the account's drafts and unsettled invoices, newest first.
	pending []Stored
	// since is the instant after which every period that ends is among Periods.
	since time.Time
	// known are Periods and the older ones that are linked to them, which are stored but not priced again.
	known billed.Periods
	// stored is the digest of the profile as it was read.
	stored string
	// adopted stands in for what is stored, in a preview that comes before any change.
	adopted adoption
}

// sharedDay is how far back a change can move a day from one period to another,
// also between zones.
const sharedDay = 2 * day

// cursor reads the backfills before any usage, so one that is committed meanwhile stays for the next bill.
func (t *txn) cursor(ctx context.Context) (_ *cursor, err error) {
	c := &cursor{}
	if c.schedule, err = t.store.Subscriptions().Schedule(ctx, t.account.ID); err != nil {
		return nil, err
	}
	t.read, c.since = &c.schedule, cmp.Or(c.schedule.Billed.From, time.Unix(0, 0)).Add(-sharedDay)
	if c.State, c.pending, err = t.store.State(ctx, t.account.ID, c.since); err != nil {
		return nil, err
	}
	c.known = slices.Clone(c.Periods)
	c.schedule.Follow(c.History, t.account.Currency)
	if c.stored, err = digestOf(c.Profile); err == nil && !c.Profile.Adopted {
		c.adopted, err = t.adopt(ctx, c.schedule, c.Profile)
	}
	return c, err
}

// atCursor is transact for the work on a subscription's bills.
func (s *Service) atCursor(ctx context.Context, actor accounts.Actor, account string, fn func(*txn, *cursor) error) error {
	return s.locked(ctx, actor, account, func(t *txn) error {
		c, err := t.cursor(ctx)
		if err == nil && len(c.adopted.invoices)+len(c.adopted.periods) > 0 {
			if err = t.saveAdoption(ctx, c); err == nil {
				c, err = t.cursor(ctx)
			}
		}
		if err != nil {
			return err
		}
		c.Profile.Adopted = true // Where there was nothing to adopt, advancing stores that.
		return fn(t, c)
	})
}

// schedule is for reading alone, and spares a transaction with a cursor the query.
func (t *txn) schedule(ctx context.Context) (timeline.Schedule, error) {
	if t.read != nil {
		return *t.read, nil
	}
	return t.store.Subscriptions().Schedule(ctx, t.account.ID)
}

// period returns what was billed for the period with a window, and has the cursor's bills price it.
func (t *txn) period(ctx context.Context, c *cursor, window period.Window) (*billed.Period, error) {
	p, err := t.knownPeriod(ctx, c, window)
	if err != nil {
		return nil, err
	}
	return c.Periods.Add(p), nil
}

func (t *txn) knownPeriod(ctx context.Context, c *cursor, window period.Window) (_ *billed.Period, err error) {
	p := cmp.Or(c.known.Find(window), c.adopted.periods.Find(window))
	if p == nil && !window.End.After(c.since) {
		if p, err = t.store.Period(ctx, t.account.ID, window); err != nil {
			return nil, err
		}
	}
	return c.known.Add(cmp.Or(p, &billed.Period{Window: window})), nil
}

// advance stores a cursor that has composed a bill.
func (t *txn) advance(ctx context.Context, c *cursor) error {
	watching := slices.ContainsFunc(c.Periods, func(p *billed.Period) bool { return p.Watched }) ||
		slices.ContainsFunc(c.Frozen, func(term invoicedata.ClosedTerm) bool { return term.Watched })
	if !c.schedule.Billed.Opened && watching && !c.Profile.Sweeping {
		c.Profile.Sweeping = true
		t.queue(t.now.Add(sweepEvery), lateUsageDue{t.account.ID})
	}
	if err := t.store.Subscriptions().SaveSchedule(ctx, c.schedule); err != nil {
		return err
	}
	if err := t.store.SavePeriods(ctx, t.account.ID, c.known); err != nil {
		return err
	}
	if err := t.store.SaveTerms(ctx, t.account.ID, c.Frozen); err != nil {
		return err
	}
	if err := t.store.DeleteBackfills(ctx, t.account.ID, c.Backfills); err != nil {
		return err
	}
	return t.saveProfile(ctx, c)
}

// saveProfile writes the cursor's, if it has changed.
func (t *txn) saveProfile(ctx context.Context, c *cursor) error {
	digest, err := digestOf(c.Profile)
	if err != nil || digest == c.stored {
		return err
	}
	c.stored = digest
	return t.store.SaveProfile(ctx, t.account.ID, c.Profile)
}
