package wallets

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// forfeits returns the counts that take back expired credit, and those that add it to
// the lapsed counters. As much of it as the open holds reserve stays until they close,
// so that a capture never finds its funds gone.
func (p *payer) forfeits(view *ledger.View) (taken, lapsed []ledger.Count) {
	reserved := view.Book.Held
	for _, grant := range p.Grants {
		if !grant.expired(view.Now) {
			continue
		}
		left := view.Counter(grant.counter())
		kept := decimal.Min(left, reserved)
		reserved = reserved.Sub(kept)
		if kept.LessThan(left) {
			taken = append(taken, ledger.Count{Counter: grant.counter(), Delta: kept.Sub(left)})
			lapsed = append(lapsed, ledger.Count{Counter: grant.lapsedCounter(), Delta: left.Sub(kept)})
		}
	}
	return taken, lapsed
}

func (p *payer) needsUpkeep(view *ledger.View) bool {
	taken, _ := p.forfeits(view)
	return p.creditsDue(view.Now) || len(taken) > 0
}

func total(counts []ledger.Count) decimal.Decimal {
	return decimals.Sum(counts, func(count ledger.Count) decimal.Decimal { return count.Delta })
}

func readsOf(counts []ledger.Count) (reads ledger.Reads) {
	for _, count := range counts {
		reads.Counters = append(reads.Counters, count.Counter)
	}
	return reads
}

// expireGrants posts what is forfeit, once the credits of a plan have rolled over.
// The caller holds the account's lock.
func (s *Service) expireGrants(ctx context.Context, account string) error {
	p, view, err := s.view(ctx, payerKey{account: account}, noReads)
	if err == nil && p.creditsDue(view.Now) {
		if err := s.GrantCredits(ctx, seal.Own{}, account); err != nil {
			return err
		}
		p, view, err = s.view(ctx, payerKey{account: account}, noReads)
	}
	if err != nil {
		return err
	}
	if counts, lapsed := p.forfeits(view); len(counts) > 0 {
		// A grant can be forfeit in parts, so the entry's place is its key.
		key := ledger.Key{Source: sourceGrantExpiry, Reference: strconv.FormatInt(view.Book.Seq+1, 10)}
		posting := ledger.Posting{
			Key: key, Kind: KindGrantExpiry, Floor: ledger.NoFloor(), Counts: slices.Concat(counts, lapsed),
			Legs: ledger.Transfer(ledger.Promotions, ledger.Grants, total(counts)),
		}
		if _, err := s.try(ctx, p, operation{upkeep: true, posting: posting}); err != nil {
			return err
		}
	}
	return s.relistGrants(ctx, account)
}

// expireDueGrants keeps the history of idle wallets up to date. A wallet in use
// expires its grants before each movement.
func (s *Service) expireDueGrants(ctx context.Context) (failures error) {
	const batch = 500
	for after := ""; ; {
		due, err := s.store.AccountsWithExpiredGrants(ctx, s.env.Now(), after, batch)
		for _, after = range due {
			failures = errors.Join(failures, s.store.Transact(ctx, after, func(tx Store) error { return s.With(tx).expireGrants(ctx, after) }))
		}
		if len(due) < batch {
			return errors.Join(failures, err)
		}
	}
}

// An expired grant leaves the wallet at once, so nothing can spend it by mistake.
// A counter remembers what was forfeited, for the one thing that it may still
// pay: the invoice of a period to whose end it lasted.
const (
	lapsedPrefix = "wallet.lapsed/"
	// lapsedLayout sorts as time does.
	lapsedLayout = "2006-01-02T15:04:05.000000/"
)

// lapsedFrom sorts before the counters of the grants that expire at t or later.
func lapsedFrom(t time.Time) ledger.Counter {
	return ledger.Counter(lapsedPrefix + t.UTC().Format(lapsedLayout))
}

func (g GrantTerms) lapsedCounter() ledger.Counter {
	return lapsedFrom(g.ExpiresAt) + ledger.Counter(g.Key)
}

// takeLapsed returns the counts by which expired grants pay what they can of a
// period's share, the first to expire first. The caller holds the account's lock.
func (s *Service) takeLapsed(ctx context.Context, book ledger.BookID, share invoicedata.PeriodShare) ([]ledger.Count, error) {
	if !share.Amount.IsPositive() {
		return nil, nil
	}
	left, err := s.store.Counters(ctx, book, lapsedFrom(share.End), lapsedPrefix+"~")
	if err != nil {
		return nil, err
	}
	var counts []ledger.Count
	for _, counter := range slices.Sorted(maps.Keys(left)) {
		grant := GrantTerms{Key: string(counter[len(lapsedPrefix)+len(lapsedLayout):])}
		part := decimal.Min(left[counter], share.Amount.Add(total(counts)))
		if !part.IsPositive() || len(counts) == maxGrants || grant.ofPlan() {
			continue
		}
		key := grantKey(grant.Key)
		view, err := s.ledger.View(ctx, book, ledger.Reads{Entries: []ledger.Key{key}})
		if err != nil {
			return nil, err
		}
		// One that was given later did not last to the period's end.
		if granted, _ := view.Entry(key); !granted.At.After(share.End) {
			counts = append(counts, ledger.Count{Counter: counter, Delta: part.Neg()})
		}
	}
	return counts, nil
}
