package sqlstore

import (
	"context"
	"slices"

	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/group"
	"github.com/tariffa-go/tariffa/internal/standing"
)

type payerKey struct{ account, member string }

type payer struct {
	standing.Facts
	wallet wallets.Stored
}

func (s walletsStore) Standing(ctx context.Context, account, member string) (standing.Facts, wallets.Stored, error) {
	p, err := s.payer(ctx, payerKey{account, member})
	return p.Facts, p.wallet, err
}

func (s subscriptionsStore) Standing(ctx context.Context, account string) (standing.Facts, error) {
	p, err := s.payer(ctx, payerKey{account: account})
	return p.Facts, err
}

// payer takes one round trip on PostgreSQL, which concurrent callers share.
func (s *Store) payer(ctx context.Context, key payerKey) (payer, error) {
	switch {
	case !s.hasBatchFunctions():
		return s.payerByTable(ctx, key)
	case s.tx == nil:
		return s.payers.Submit(ctx, key.account, key, s.servePayers)
	}
	payers, err := s.payersInOneCall(ctx, []payerKey{key})
	return payers[0], err
}

func (s *Store) servePayers(ctx context.Context, b *group.Batch[payerKey, payer]) {
	calls := b.Claim()
	payers, err := s.payersInOneCall(ctx, group.Inputs(calls))
	if err != nil {
		b.Fail(ctx, err)
		return
	}
	for i, c := range calls {
		c.Settle(payers[i], nil)
	}
}

// payerByTable reads the wallet first, and with it the revision.
func (s *Store) payerByTable(ctx context.Context, key payerKey) (p payer, err error) {
	if p.wallet, err = s.Wallets().Wallet(ctx, key.account); err != nil {
		return p, err
	}
	p.Revision = p.wallet.Revision
	if p.Account, _, err = s.Accounts().Account(ctx, key.account); err != nil {
		return p, err
	}
	if key.member != "" {
		if p.Member, _, err = s.Accounts().Member(ctx, key.account, key.member); err != nil {
			return p, err
		}
	}
	histories, err := s.Plans().Histories(ctx, key.account)
	if p.Plans = histories[key.account]; len(p.Plans) == 0 {
		return p, err
	}
	if p.Billed, err = s.Plans().BilledAtDesk(ctx, key.account); err != nil {
		return p, err
	}
	p.Schedule, err = s.Subscriptions().Schedule(ctx, key.account)
	return p, err
}

// payerRow is a row of tariffa_payers.
type payerRow struct {
	payer
	place int
	plans []assignmentRow
}

var payerTable = newTable("tariffa_payers(?)", "", func(r *payerRow) []column {
	return slices.Concat(accountColumns(&r.Account), memberColumns(&r.Member)[1:], walletColumns(&r.wallet), []column{
		{"place", &r.place}, {"revision", &r.Revision}, {"grants", documentAt(&r.wallet.Grants)},
		{"plans", documentAt(&r.plans)}, {"billed", documentAt(&r.Billed)}, {"schedule", documentAt(&r.Schedule)},
	})
})

func (s *Store) payersInOneCall(ctx context.Context, keys []payerKey) ([]payer, error) {
	payers, p := make([]payer, len(keys)), &packer{}
	for i, key := range keys {
		p.row(key.account, key.member).integer(int64(i))
	}
	rows, err := payerTable.all(ctx, s, "", p)
	for _, r := range rows {
		if r.Member.User != "" {
			r.Member.Account = r.Account.ID
		}
		for i, grant := range r.wallet.Grants {
			r.wallet.Grants[i].ExpiresAt = grant.ExpiresAt.UTC()
		}
		r.Plans, r.wallet.Revision = convert(r.plans, assignmentRow.assignment), r.Revision
		payers[r.place] = r.payer
	}
	return payers, err
}
