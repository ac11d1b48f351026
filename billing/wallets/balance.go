package wallets

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// Balance is where a wallet stands.
type Balance struct {
	Account  string          `json:"account"`
	Currency rating.Currency `json:"currency"`
	// Total is Paid plus Promotional.
	Total       decimal.Decimal `json:"total"`
	Paid        decimal.Decimal `json:"paid"`
	Promotional decimal.Decimal `json:"promotional"`
	Held        decimal.Decimal `json:"held"`
	// Available is Total less Held: what can be spent now.
	Available decimal.Decimal `json:"available"`
	// Grants are those that can be spent, in the order in which they will be.
	Grants []GrantBalance `json:"grants,omitempty"`
	// LowBelow is the threshold of the LowBalance event.
	LowBelow decimal.Decimal `json:"low_below"`
}

// GrantBalance is what is left of one grant.
type GrantBalance struct {
	GrantTerms
	Left decimal.Decimal `json:"left"`
	// PlanPeriod is set on the credits of a plan, and is the period that they are for.
	PlanPeriod period.Window `json:"plan_period,omitzero"`
}

// Balance returns where a wallet stands. Credit that has expired is left out at once.
func (s *Service) Balance(ctx context.Context, account string) (Balance, error) {
	p, view, err := s.current(ctx, payerKey{account: account}, noReads)
	if err != nil {
		return Balance{}, err
	}
	return s.balance(p, view), nil
}

func (s *Service) balance(p *payer, view *ledger.View) Balance {
	book := view.Book
	forfeit, _ := p.forfeits(view)
	b := Balance{
		Account: book.ID.Account, Currency: book.ID.Currency, Held: book.Held, LowBelow: s.lowBalance(p),
		Paid: book.Balances.Wallet.Neg(), Promotional: total(forfeit).Sub(book.Balances.Grants),
	}
	b.Total = b.Paid.Add(b.Promotional)
	b.Available = b.Total.Sub(b.Held)
	for _, grant := range p.unspentGrants(view) {
		if !grant.expired(view.Now) {
			b.Grants = append(b.Grants, GrantBalance{GrantTerms: grant, Left: view.Counter(grant.counter()), PlanPeriod: grant.planPeriod()})
		}
	}
	return b
}

// Spent returns what counts against a member's cap in a month: charges less
// refunds, and open holds. A volume rebate is left out. The zero month is the present one.
func (s *Service) Spent(ctx context.Context, account, member string, month period.Month) (decimal.Decimal, error) {
	if err := check.ID("Member", member); err != nil {
		return decimal.Zero, err
	}
	if month.IsZero() {
		month = s.rules.CapMonth(s.env.Now())
	}
	counter := spendCounter(month, member)
	_, view, err := s.view(ctx, payerKey{account: account}, func(*payer) ledger.Reads { return ledger.Reads{Counters: []ledger.Counter{counter}} })
	if err != nil {
		return decimal.Zero, err
	}
	return view.Counter(counter), nil
}

// Filter selects from a wallet's history.
type Filter struct {
	Account string
	// Kinds defaults to all that move funds, which leaves out holds.
	Kinds []ledger.Kind
}

// History lists a wallet's movements, newest first.
func (s *Service) History(ctx context.Context, filter Filter, request page.Request) (page.Of[Movement], error) {
	key := func(m *Movement) paging.Key { return paging.Key{paging.Serial(&m.Seq)} }
	return paging.Read(request, key, func(after Movement, limit int) ([]Movement, error) {
		return s.movements(ctx, filter, ledger.EntryQuery{NewestFirst: true, After: after.Seq, Limit: limit})
	})
}

// movements returns up to query.Limit of those that a filter selects.
func (s *Service) movements(ctx context.Context, filter Filter, query ledger.EntryQuery) (found []Movement, _ error) {
	p, err := s.knownPayer(ctx, payerKey{account: filter.Account})
	if err != nil {
		return nil, err
	}
	if query.Book, query.Kinds = p.account.Book(), filter.Kinds; len(query.Kinds) == 0 {
		query.Kinds = kindsThatMoveFunds
	}
	for entry, err := range s.ledger.Entries(ctx, query) {
		if err != nil {
			return nil, err
		}
		if found = append(found, movementOf(ledger.Result{Entry: entry})); len(found) == query.Limit {
			break
		}
	}
	return found, nil
}

// ErrMovementNotFound reports a Seq that is not in a wallet's history.
var ErrMovementNotFound = fault.New(fault.NotFound, "movement_not_found", "there is no such movement")

// Movement returns the line with a Seq, of those that History lists by default.
func (s *Service) Movement(ctx context.Context, account string, seq int64) (Movement, error) {
	found, err := s.movements(ctx, Filter{Account: account}, ledger.EntryQuery{After: max(seq, 1) - 1, Limit: 1})
	if len(found) == 0 || found[0].Seq != seq {
		return Movement{}, cmp.Or(err, ErrMovementNotFound)
	}
	return found[0], nil
}

var kindsThatMoveFunds = []ledger.Kind{KindCharge, KindRefund, KindAdjustment, KindGrant, KindGrantExpiry, KindTopUp, KindPaymentRefund, KindDispute, KindTaxReturn}
