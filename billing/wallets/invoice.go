package wallets

import (
	"context"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// FundsForInvoice is for package invoicing alone, under the account's lock. It
// returns the most that PayInvoice can pay, and how much of that grants would pay.
func (s *Service) FundsForInvoice(ctx context.Context, _ seal.Own, account string, share invoicedata.PeriodShare) (funds, granted decimal.Decimal, _ error) {
	p, view, err := s.view(ctx, payerKey{account: account}, noReads)
	if err == nil && p.needsUpkeep(view) {
		if err = s.expireGrants(ctx, account); err == nil {
			p, view, err = s.view(ctx, payerKey{account: account}, noReads)
		}
	}
	if err != nil {
		return funds, granted, err
	}
	b := s.balance(p, view)
	granted = b.Promotional.Sub(p.planCredits(view))
	funds = decimal.Max(decimal.Min(b.Available, b.Paid.Add(granted)), decimal.Zero)
	lapsed, err := s.takeLapsed(ctx, view.Book.ID, share)
	return funds.Sub(total(lapsed)), decimal.Min(funds, granted).Sub(total(lapsed)), err
}

// PayInvoice is for package invoicing alone, after FundsForInvoice. A host calls
// Invoices.PayFromWallet. Unlike a charge, it also works on a closed account.
func (s *Service) PayInvoice(ctx context.Context, _ seal.Own, c Charge, share invoicedata.PeriodShare) (Movement, error) {
	p, err := s.knownPayer(ctx, payerKey{account: c.Account})
	if err != nil {
		return Movement{}, err
	}
	c.PaysDebt, share.Amount = true, decimal.Min(share.Amount, c.Amount)
	lapsed, err := s.takeLapsed(ctx, p.account.Book(), share)
	if err != nil {
		return Movement{}, err
	}
	fromLapsed := total(lapsed).Neg()
	posting := ledger.Posting{Key: chargeKey("", c.Key), Kind: KindCharge, Memo: c.Memo, Terms: c.terms(false)}
	if fromLapsed.IsPositive() {
		posting.Notes = details(noteExplanation, p.account.Currency.Format(fromLapsed)+" was paid by expired credit that lasted to the end of the period")
	}
	return s.post(ctx, payerKey{account: c.Account}, operation{own: true, posting: posting, reads: readsOf(lapsed), derive: func(p *payer, view *ledger.View, posting *ledger.Posting) error {
		p.take(view, posting, c.Amount.Sub(fromLapsed), false)
		posting.Counts = append(posting.Counts, lapsed...)
		posting.Legs = append(posting.Legs, ledger.Leg{Bucket: ledger.Promotions, Amount: fromLapsed}, ledger.Leg{Bucket: ledger.Receivable, Amount: c.Amount.Neg()})
		return p.mayPayDebt(view, c.Amount.Sub(fromLapsed), decimal.Zero)
	}})
}

// RefundInvoice is for package invoicing alone. A host calls Invoices.Credit.
func (s *Service) RefundInvoice(ctx context.Context, _ seal.Own, r Refund) (Movement, error) {
	return s.refund(ctx, r, true)
}

// ReturnGoodwill is for package invoicing alone. It grants credit that an invoice
// leaves the customer owed and for which no money came, also to a closed account.
func (s *Service) ReturnGoodwill(ctx context.Context, _ seal.Own, g Grant) (Movement, error) {
	return s.grant(ctx, g, details(termAmount, g.Amount.String()), true)
}

func (c charged) paidInvoice() bool {
	return destination(c.Terms) == ledger.Receivable && strings.HasPrefix(c.Key.Reference, seal.KeyPrefix)
}
