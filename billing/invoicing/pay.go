package invoicing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
)

// own begins the references that this package writes on a document, so that
// they cannot clash with those of staff.
const own = seal.KeyPrefix

// Payment is money that arrived outside Tariffa, such as a bank transfer.
type Payment struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"` // its ID
	// Reference is unique within the invoice, and makes the request safe to retry.
	Reference string `json:"reference"`
	// Amount is all that is due if unset.
	Amount decimal.NullDecimal `json:"amount"`
	// Method is a bank transfer, and At the present, by default.
	Method invoice.Method `json:"method,omitempty"`
	At     time.Time      `json:"at,omitzero"`
	// Confirmed, if set, is the amount due that the caller has seen. Any other is
	// an *overage.AmountChangedError.
	Confirmed decimal.NullDecimal `json:"confirmed,omitzero"`
}

// Pay records a payment of all or part of what is due.
func (s *Service) Pay(ctx context.Context, actor accounts.Actor, p Payment) (Invoice, error) {
	err := cmp.Or(actor.RequireStaff(staffAction), check.ID("Reference", p.Reference), check.OptionalPositive("Amount", p.Amount), check.Amount("Confirmed", p.Confirmed.Decimal))
	if err != nil {
		return Invoice{}, err
	}
	switch p.Method = cmp.Or(p.Method, invoice.BankTransfer); {
	case p.Method == invoice.Wallet || p.Method == Offset:
		return Invoice{}, fault.Invalid("Method", "%s is not money from outside; for a wallet use PayFromWallet", p.Method)
	case strings.HasPrefix(p.Reference, own):
		return Invoice{}, fault.Invalid("Reference", "must not begin with %q", own)
	}
	return s.update(ctx, actor, p.Account, p.Invoice, func(t *txn, r *Stored) error {
		payment := invoice.Payment{Reference: p.Reference, Amount: decimals.Or(p.Amount, r.AmountDue()), Method: p.Method, At: t.now}
		if !p.At.IsZero() {
			payment.At = p.At.In(t.env.Zone)
		}
		if r.undone(p.Reference) {
			return fmt.Errorf("%w: payment %q was reversed, so give this one another", invoice.ErrDuplicate, p.Reference)
		}
		request := p
		request.At = time.Time{} // It may honestly differ in a retry.
		if again, err := repeats(r, "payment/"+p.Reference, request); err != nil || again {
			return err
		}
		if err := r.requireDue(p.Confirmed); err != nil {
			return err
		}
		if err := t.pay(r, payment); err != nil {
			return err
		}
		return t.post(ctx, r, KindPayment, p.Reference, "", ledger.Transfer(ledger.Cash, ledger.Receivable, payment.Amount))
	})
}

// requireDue refuses to pay an invoice on which nothing is due, or another amount
// than was confirmed.
func (r *Stored) requireDue(confirmed decimal.NullDecimal) error {
	if r.AmountDue().IsZero() {
		return fmt.Errorf("%w: cannot pay a %s invoice", invoice.ErrStatus, r.Status)
	}
	return r.confirm(confirmed, r.AmountDue())
}

func (t *txn) pay(r *Stored, payment invoice.Payment) error {
	if err := r.Pay(payment); err != nil {
		return err
	}
	if r.Status == invoice.Paid {
		t.raise(InvoicePaid{r.notice()})
	}
	return nil
}

// WalletPayment asks for wallet credit to pay an invoice.
type WalletPayment struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"`
	// Key makes the request safe to retry.
	Key string `json:"key"`
	// Amount is as much as is both due and available if unset.
	Amount decimal.NullDecimal `json:"amount"`
	// Confirmed is as in Payment.
	Confirmed decimal.NullDecimal `json:"confirmed,omitzero"`
}

// PayFromWallet pays from the account's wallet, never beyond what is due. Too
// little credit is a *ledger.FundsError. A grant that lasted to the end of the
// invoice's period pays for that period even if it has expired since.
func (s *Service) PayFromWallet(ctx context.Context, actor accounts.Actor, p WalletPayment) (Invoice, error) {
	if err := s.permitPaying(ctx, actor, p.Account); err != nil {
		return Invoice{}, err
	}
	if err := cmp.Or(check.ID("Key", p.Key), check.OptionalPositive("Amount", p.Amount), check.Amount("Confirmed", p.Confirmed.Decimal)); err != nil {
		return Invoice{}, err
	}
	return s.update(ctx, actor, p.Account, p.Invoice, func(t *txn, r *Stored) error {
		if again, err := repeats(r, "wallet/"+p.Key, p); err != nil || again {
			return err
		}
		due := r.AmountDue()
		if err := r.requireDue(p.Confirmed); err != nil {
			return err
		}
		if err := t.drawWallet(ctx, r, p.Amount); err != nil || r.AmountDue().LessThan(due) {
			return err
		}
		return &ledger.FundsError{Book: t.account.Book(), Needed: due}
	})
}

// permitPaying ignores the subscription's status and whether the account is
// closed, since a debt may always be paid.
func (s *Service) permitPaying(ctx context.Context, actor accounts.Actor, account string) error {
	if actor.Staff {
		return actor.RequireStaff(staffAction)
	}
	if _, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionManageBilling); !errors.Is(err, accounts.ErrClosed) {
		return err
	}
	return nil
}

func (t *txn) drawWallet(ctx context.Context, r *Stored, asked decimal.NullDecimal) error {
	share, err := t.periodShare(ctx, r)
	if err != nil {
		return err
	}
	funds, granted, err := t.wallets.FundsForInvoice(ctx, seal.Own{}, r.Account, share)
	if err != nil {
		return err
	}
	var returned decimal.Decimal
	profile, err := t.store.Profile(ctx, r.Account)
	if profile.BoughtTaxed {
		returned, _, err = t.returnTax(ctx, "The credit pays invoice "+r.Number, decimals.Or(asked, r.AmountDue()).Sub(granted), funds.Sub(granted), decimal.Zero)
	}
	if err != nil {
		return err
	}
	payable, err := r.Payable(funds.Add(returned))
	amount, key := decimals.Or(asked, payable), fmt.Sprintf("%s%s/%d", own, r.ID, len(r.Payments)+1)
	if err != nil || amount.IsZero() {
		return err
	}
	if err := t.pay(r, invoice.Payment{Reference: key, Amount: amount, Method: invoice.Wallet, At: t.now}); err != nil {
		return err
	}
	r.Drawn = added(r.Drawn, key, amount)
	_, err = t.wallets.PayInvoice(ctx, seal.Own{}, wallets.Charge{Account: r.Account, Key: key, Amount: amount, Memo: "Invoice " + r.Number}, share)
	return err
}

// periodShare leaves out the lines for time ahead, such as the next period's fee,
// and what the wallet has paid before and not got back.
func (t *txn) periodShare(ctx context.Context, r *Stored) (invoicedata.PeriodShare, error) {
	end, lastDay, err := t.closes(ctx, r)
	if err != nil || end.IsZero() {
		return invoicedata.PeriodShare{}, err
	}
	closed := decimals.SumIf(r.Uncredited(), func(l invoice.Line) (decimal.Decimal, bool) { return l.Total(), l.Period.Last.Compare(lastDay) <= 0 })
	paid := decimals.SumIf(r.Payments, func(p invoice.Payment) (decimal.Decimal, bool) { return p.Amount, p.Method == invoice.Wallet })
	returned := decimals.SumIf(r.Refunds, func(r invoice.Refund) (decimal.Decimal, bool) { return r.Amount, r.Method == invoice.Wallet })
	return invoicedata.PeriodShare{End: end, Amount: closed.Sub(paid).Add(returned)}, nil
}

// closes returns the end of the time that an invoice closes, if any. For overage alone that is its month.
func (t *txn) closes(ctx context.Context, r *Stored) (end time.Time, lastDay period.Day, _ error) {
	switch {
	case r.Bill == 0 && len(r.Overage) > 0:
		record, err := t.store.OverageRecords().Record(ctx, r.Account, r.Overage[0])
		return record.Window.End, r.Period.Last, err
	case r.Covers.IsEmpty():
		return end, lastDay, nil
	}
	schedule, err := t.schedule(ctx)
	return r.Covers.End, invoice.DatesOf(r.Covers, schedule.At(r.Covers.Start).Location()).Last, err
}
