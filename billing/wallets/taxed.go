package wallets

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// TaxedCredit is for package invoicing alone, under the account's lock. It splits the paid
// credit by how it came in, oldest first. That is the order in which it counts as spent, so a
// charge need keep no track. unreturned says what credit notes have left of a top-up's invoice,
// and debited is credit that counts as still there.
func (s *Service) TaxedCredit(ctx context.Context, _ seal.Own, book ledger.BookID, debited decimal.Decimal, unreturned func(invoice string) (decimal.Decimal, error)) ([]invoicedata.Lot, error) {
	view, err := s.ledger.View(ctx, book, ledger.Reads{})
	if err != nil {
		return nil, err
	}
	var lots []invoicedata.Lot
	left, gone := debited.Sub(view.Book.Balances.Wallet), decimal.Zero
	kinds := []ledger.Kind{KindTopUp, KindPaymentRefund, KindDispute, KindAdjustment, KindRefund}
	for entry, err := range s.ledger.Entries(ctx, ledger.EntryQuery{Book: book, Kinds: kinds, NewestFirst: true, Limit: 20}) {
		if err != nil || !left.IsPositive() {
			return lots, err
		}
		lot := invoicedata.Lot{Invoice: entry.Terms[termTaxedOn], Credit: entry.Net(ledger.Wallet).Neg()}
		switch {
		case entry.Kind == KindRefund && entry.Net(ledger.Receivable).IsZero():
			continue // The credit is back where it was.
		case lot.Invoice == "":
			// Untaxed money that went out again cancels the latest that came in.
			lot.Credit = lot.Credit.Add(gone)
			gone = decimal.Min(lot.Credit, decimal.Zero)
		case lot.Credit.IsPositive():
			if lot.Credit, err = unreturned(lot.Invoice); err != nil {
				return nil, err
			}
		}
		if lot.Credit = decimal.Min(lot.Credit, left); lot.Credit.IsPositive() {
			lots, left = append([]invoicedata.Lot{lot}, lots...), left.Sub(lot.Credit)
		}
	}
	return lots, nil
}
