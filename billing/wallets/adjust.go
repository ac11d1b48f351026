package wallets

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
)

// Adjustment asks for a correction by staff, booked against revenue. For a
// gift, use a Grant.
type Adjustment struct {
	Account string
	Key     string
	// Amount is added to the balance; a negative one is taken from it.
	Amount decimal.Decimal
	Actor  string
	Reason string
	// AllowNegative lets the adjustment take more than is available.
	AllowNegative bool
}

// Adjust corrects a balance. It takes paid credit before grants, so that it
// undoes an earlier adjustment exactly.
func (s *Service) Adjust(ctx context.Context, a Adjustment) (Movement, error) {
	err := cmp.Or(check.ID("Key", a.Key), check.Amount("Amount", a.Amount), check.ID("Actor", a.Actor), check.RequiredText("Reason", a.Reason))
	if err != nil {
		return Movement{}, err
	}
	if a.Amount.IsZero() {
		return Movement{}, fault.Invalid("Amount", "must not be zero")
	}
	posting := ledger.Posting{
		Key: ledger.Key{Source: sourceAdjustment, Reference: a.Key}, Kind: KindAdjustment,
		Actor: a.Actor, Memo: a.Reason, Terms: details(termAmount, a.Amount.String()),
	}
	if a.AllowNegative {
		posting.Floor = ledger.NoFloor()
	}
	return s.post(ctx, payerKey{account: a.Account}, operation{posting: posting, derive: a.derive})
}

func (a Adjustment) derive(p *payer, view *ledger.View, posting *ledger.Posting) error {
	paid := decimal.Max(view.Book.Balances.Wallet.Neg(), decimal.Zero)
	beyondPaid := a.Amount.Neg().Sub(paid)
	revoked := beyondPaid.Sub(p.takeGrants(view, posting, beyondPaid, false))
	posting.Legs = append(
		ledger.Transfer(ledger.Revenue, ledger.Wallet, a.Amount.Add(revoked)),
		ledger.Transfer(ledger.Grants, ledger.Promotions, revoked)...)
	return nil
}

// Payment is money that entered or left a wallet through a payment provider.
type Payment struct {
	Account string
	// Key is the provider's ID for what happened, unique within the Kind.
	Key string
	// Kind is KindTopUp, KindPaymentRefund or KindDispute.
	Kind ledger.Kind
	// Cash is what the host received, or if negative gave back.
	Cash decimal.Decimal
	// Discount is credit that the customer got beyond Cash, or if negative lost
	// again. It is booked as a promotion.
	Discount decimal.Decimal
	Actor    string
	Memo     string
}

// RecordPayment moves the balance by Cash plus Discount. The money has already
// moved, so it is booked even below zero or on a closed account. Package
// funding calls it on the provider's word; a host can for a bank transfer.
func (s *Service) RecordPayment(ctx context.Context, pay Payment) (Movement, error) {
	if err := cmp.Or(check.ID("Key", pay.Key), check.Amount("Cash", pay.Cash), check.Amount("Discount", pay.Discount)); err != nil {
		return Movement{}, err
	}
	if pay.Kind != KindTopUp && pay.Kind != KindPaymentRefund && pay.Kind != KindDispute {
		return Movement{}, fault.Invalid("Kind", "must be %s, %s or %s", KindTopUp, KindPaymentRefund, KindDispute)
	}
	return s.RecordTaxed(ctx, seal.Own{}, pay, invoicedata.TopUpTax{})
}

// RecordTaxed is for packages funding and invoicing alone. The wallet does not get the tax that
// was added to Cash. It does get what was included, which therefore comes out of the revenue.
func (s *Service) RecordTaxed(ctx context.Context, _ seal.Own, pay Payment, tax invoicedata.TopUpTax) (Movement, error) {
	posting := ledger.Posting{
		Key: ledger.Key{Source: "wallet." + string(pay.Kind), Reference: pay.Key}, Kind: pay.Kind, Actor: pay.Actor, Memo: pay.Memo,
		Terms: details("cash", pay.Cash.String(), "discount", pay.Discount.String(), termTaxedOn, tax.Invoice), Floor: ledger.NoFloor(),
		Legs: []ledger.Leg{
			{Bucket: ledger.Cash, Amount: pay.Cash},
			{Bucket: ledger.Promotions, Amount: pay.Discount},
			{Bucket: ledger.Wallet, Amount: tax.Added.Sub(pay.Cash).Sub(pay.Discount)},
			{Bucket: ledger.Tax, Amount: tax.Added.Add(tax.Included).Neg()},
			{Bucket: ledger.Revenue, Amount: tax.Included},
		},
	}
	return s.post(ctx, payerKey{account: pay.Account}, operation{posting: posting})
}
