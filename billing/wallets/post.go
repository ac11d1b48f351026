package wallets

import (
	"context"
	"errors"
	"strings"

	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// operation is a posting whose effect depends on the payer and on the book.
type operation struct {
	posting ledger.Posting // the request; post fills in Book
	reads   ledger.Reads
	derive  func(*payer, *ledger.View, *ledger.Posting) error // nil if the request is complete
	// vet, if set, may refuse the operation for what it reads outside the ledger.
	// It needs the account's lock, so such an operation is not batched.
	vet func(ctx context.Context, tx Store, p *payer) error
	own bool // Tariffa itself is asking, and not the host
	// upkeep brings the grants up to date, which all else waits for.
	upkeep bool
}

// request is an operation, or a charge, whose operation differs by payer.
type request interface{ on(*payer) operation }

func (op operation) on(*payer) operation { return op }

// Both send post round again.
var (
	errStalePayer    = fault.Again("the account changed while it was being charged")
	errExpiredCredit = fault.Again("the wallet has credit to expire or to grant")
)

// maxRounds is more than post can need under the account's lock: a round for
// a change made in bulk, which takes no lock, and one for expiring grants.
const maxRounds = 5

// post decides an operation on the cached payer, in the ledger's group commit.
// If that payer proves to be out of date, it starts again under the lock.
func (s *Service) post(ctx context.Context, key payerKey, r request) (Movement, error) {
	p, err := s.knownPayer(ctx, key)
	if err != nil {
		return Movement{}, err
	}
	if op := r.on(p); op.vet == nil {
		if m, err := s.try(ctx, p, op); !needsAnotherRound(err) {
			return m, err
		}
	}
	return seal.Locked(ctx, s.store, s.With, key.account, func(tx *Service) (Movement, error) { return tx.postLocked(ctx, key, r) })
}

func (s *Service) postLocked(ctx context.Context, key payerKey, r request) (Movement, error) {
	for round := 1; ; round++ {
		p, err := s.loadPayer(ctx, key)
		if err != nil {
			return Movement{}, err
		}
		op := r.on(p)
		if op.vet != nil {
			if err := op.vet(ctx, s.store, p); err != nil {
				return Movement{}, err
			}
		}
		m, err := s.try(ctx, p, op)
		if !needsAnotherRound(err) || round == maxRounds {
			return m, err
		}
		if errors.Is(err, errExpiredCredit) {
			if err := s.expireGrants(ctx, key.account); err != nil && !needsAnotherRound(err) {
				return Movement{}, err
			}
		}
	}
}

func needsAnotherRound(err error) bool {
	return errors.Is(err, errStalePayer) || errors.Is(err, errExpiredCredit)
}

// try adds to an operation what every movement shares: it must rest on the
// present payer, come after any expiry that is due, and raise its notices.
func (s *Service) try(ctx context.Context, p *payer, op operation) (Movement, error) {
	op.posting.Book = p.account.Book()
	op.reads.Counters = append(op.reads.Counters, p.counters()...)
	result, err := s.ledger.Derive(ctx, op.posting, op.reads, func(view *ledger.View, posting *ledger.Posting) error {
		if view.Book.Revision != p.Revision {
			return errStalePayer
		}
		if !op.upkeep && p.needsUpkeep(view) {
			return errExpiredCredit
		}
		// A replay does not come this far, so a key that is already stored stays valid.
		if !op.own && strings.HasPrefix(posting.Key.Reference, seal.KeyPrefix) {
			return fault.Invalid("Key", "must not begin with %q", seal.KeyPrefix)
		}
		if op.derive != nil {
			if err := op.derive(p, view, posting); err != nil {
				return err
			}
		}
		s.watchThresholds(p, view, posting)
		return nil
	})
	if err != nil {
		return Movement{}, err
	}
	return movementOf(result), nil
}

// counters lists what any movement may read.
func (p *payer) counters() []ledger.Counter {
	var counters []ledger.Counter
	for _, grant := range p.Grants {
		counters = append(counters, grant.counter())
	}
	if p.Refill.Valid {
		counters = append(counters, refillCounter)
	}
	return counters
}

// view reads a wallet for showing or estimating, without a lock.
func (s *Service) view(ctx context.Context, key payerKey, reads func(*payer) ledger.Reads) (*payer, *ledger.View, error) {
	for round, load := 1, s.knownPayer; ; round, load = round+1, s.loadPayer {
		p, err := load(ctx, key)
		if err != nil {
			return nil, nil, err
		}
		wanted := reads(p)
		wanted.Counters = append(wanted.Counters, p.counters()...)
		view, err := s.ledger.View(ctx, p.account.Book(), wanted)
		if err != nil || view.Book.Revision == p.Revision || round == maxRounds {
			return p, view, err
		}
	}
}
