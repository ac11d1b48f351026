package wallets

import (
	"cmp"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// payer is all that a charge depends on outside the ledger. It is immutable,
// and holds for as long as the account's book has its Revision.
type payer struct {
	Stored
	account  accounts.Account
	plans    quota.History
	billed   []quota.Allowance // at the desk; a new record is missing until the plans change
	schedule timeline.Schedule
	member   accounts.Member // zero if the host itself is charging
	refusal  error           // why the member may not spend
}

type payerKey struct{ account, member string }

// knownPayer returns a payer that may be out of date.
func (s *Service) knownPayer(ctx context.Context, key payerKey) (*payer, error) {
	if p := s.payers.Get(key); p != nil {
		return p, nil
	}
	return s.loadPayer(ctx, key)
}

func (s *Service) loadPayer(ctx context.Context, key payerKey) (*payer, error) {
	if err := cmp.Or(check.ID("Account", key.account), check.OptionalID("Member", key.member)); err != nil {
		return nil, err
	}
	facts, stored, err := s.store.Standing(ctx, key.account, key.member)
	if err != nil || facts.Account.ID == "" {
		return nil, cmp.Or(err, accounts.ErrNotFound)
	}
	sortGrants(stored.Grants)
	p := payer{Stored: stored, account: facts.Account, plans: facts.Plans, billed: facts.Billed, schedule: facts.Schedule}
	if key.member != "" {
		if p.refusal = p.account.Allows(facts.Member, accounts.PermissionSend); p.refusal == nil {
			p.member = facts.Member
		}
	}
	// Zero is also the revision of a book that does not exist.
	if p.Revision != 0 {
		s.payers.Put(key, &p)
	}
	return &p, nil
}

func (p *payer) planPrice(meter string, at time.Time) (*rating.Price, error) {
	return p.plans.At(at).WalletPrice(meter, p.account.Currency)
}

// maySpend says why the payer cannot start anything that costs money.
func (p *payer) maySpend() error {
	if p.account.Closed() {
		return accounts.ErrClosed
	}
	return p.refusal
}
