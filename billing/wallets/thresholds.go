package wallets

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// LowBalance is the event of a balance falling below its threshold. It is
// raised again only after the balance has been back at the threshold or above.
type LowBalance struct {
	Account   string          `json:"account"`
	Balance   decimal.Decimal `json:"balance"`
	Threshold decimal.Decimal `json:"threshold"`
	Currency  rating.Currency `json:"currency"`
}

// Kind names the event in the job queue.
func (LowBalance) Kind() jobs.Kind { return "event.low_balance" }

// SetLowBalance gives an account its own threshold for LowBalance, or with an
// unset one returns it to the default. A closed account is refused.
func (s *Service) SetLowBalance(ctx context.Context, account string, below decimal.NullDecimal) error {
	return s.setThreshold(ctx, account, below, func(p *payer) (Thresholds, error) {
		return Thresholds{LowBalance: below, Refill: p.Refill, Refused: p.Refused}, p.maySpend()
	})
}

func (s *Service) setThreshold(ctx context.Context, account string, below decimal.NullDecimal, change func(*payer) (Thresholds, error)) error {
	if err := cmp.Or(check.Amount("Threshold", below.Decimal), check.ID("Account", account)); err != nil {
		return err
	}
	return s.store.Transact(ctx, account, func(tx Store) error {
		p, err := s.With(tx).loadPayer(ctx, payerKey{account: account})
		if err != nil {
			return err
		}
		thresholds, err := change(p)
		if err != nil {
			return err
		}
		return tx.SaveThresholds(ctx, account, thresholds)
	})
}

func (s *Service) lowBalance(p *payer) decimal.Decimal {
	if p.LowBalance.Valid {
		return p.LowBalance.Decimal
	}
	return s.config.LowBalance.Decimal
}

// watchThresholds attaches the jobs that a debit or a hold raises.
func (s *Service) watchThresholds(p *payer, view *ledger.View, posting *ledger.Posting) {
	before := view.Book.Balances.Funds()
	after := before
	for _, leg := range posting.Legs {
		if (leg.Bucket == ledger.Wallet || leg.Bucket == ledger.Grants) && !leg.Amount.IsZero() {
			after = after.Sub(leg.Amount)
		}
	}
	if !after.LessThan(before) && posting.Opens == nil || p.account.Closed() {
		return
	}
	if low := s.lowBalance(p); after.LessThan(low) && !before.LessThan(low) {
		fallen := LowBalance{Account: p.account.ID, Balance: after, Threshold: low, Currency: p.account.Currency}
		posting.Attachments = append(posting.Attachments, queue.Job{Account: p.account.ID, Task: fallen})
	}
	p.watchRefill(view, posting, after)
}
