package invoicing

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
)

// Refund asks for money that the customer is owed on an invoice to be returned.
type Refund struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"`
	// Key makes the request safe to retry.
	Key string `json:"key"`
	// Amount is all of Invoice.Refundable if unset.
	Amount decimal.NullDecimal `json:"amount"`
	// Method is left empty to return money the way it came. invoice.Wallet turns
	// it into wallet credit, and any other records a refund that staff made.
	Method invoice.Method `json:"method,omitempty"`
}

// Refund returns what credit notes, a total below zero or an overpayment have
// left the customer owed. Whatever the method, credit that a wallet paid goes
// back to it first, and goodwill becomes a grant. What was never paid, or was charged back,
// pays open invoices instead. A refund to a card is posted once the provider confirms it.
func (s *Service) Refund(ctx context.Context, actor accounts.Actor, refund Refund) (Invoice, error) {
	err := cmp.Or(actor.RequireStaff(staffAction), check.ID("Key", refund.Key), check.OptionalPositive("Amount", refund.Amount), check.OptionalID("Method", string(refund.Method)))
	if err != nil {
		return Invoice{}, err
	}
	if refund.Method == invoice.Card || refund.Method == Offset {
		return Invoice{}, fault.Invalid("Method", "must be left empty to return money the way it came")
	}
	inv, err := s.update(ctx, actor, refund.Account, refund.Invoice, func(t *txn, r *Stored) error {
		if again, err := repeats(r, "refund/"+refund.Key, refund); err != nil || again {
			return err
		}
		owed := r.Refundable()
		amount := decimals.Or(refund.Amount, owed)
		if owed.IsZero() || amount.GreaterThan(owed) {
			return fmt.Errorf("%w: %s is left to refund; issue a credit note first", invoice.ErrExceedsRefundable, r.Currency.Format(owed))
		}
		if err := t.checkPayable(amount); err != nil {
			return err
		}
		return t.refund(ctx, r, amount, refund.Method)
	})
	if err != nil {
		return Invoice{}, err
	}
	return s.hurryRefunds(ctx, inv), nil
}

// refund sends an amount back the way that it came. What was never money goes
// first, so that it cannot leave as money.
func (t *txn) refund(ctx context.Context, r *Stored, amount decimal.Decimal, method invoice.Method) error {
	back := wayBack{txn: t, ctx: ctx, to: r, method: method, outside: map[invoice.Method]decimal.Decimal{}}
	// An overpayment is card money, whatever paid the document.
	onDocument := decimal.Min(amount, r.owedOnDocument())
	rest, err := tracer{txn: t, take: back.takeCredit, skipsCards: true}.trace(ctx, r, onDocument)
	if err != nil {
		return err
	}
	if rest, err = (tracer{txn: t, take: back.takeMoney}).trace(ctx, r, rest.Add(amount.Sub(onDocument))); err != nil {
		return err
	}
	// Credit may have paid in the place of card money that was charged back.
	if rest, err = (tracer{txn: t, take: back.takeCredit}).trace(ctx, r, rest); err != nil {
		return err
	}
	if rest, err = back.payDebts(rest); err != nil {
		return err
	}
	if err := back.grant(back.goodwill.Add(rest)); err != nil {
		return err
	}
	return back.payOutside()
}

// owedOnDocument leaves out an overpayment, and what the card refunds under way will
// pay once they have used that up.
func (r *Stored) owedOnDocument() decimal.Decimal {
	return decimal.Min(r.Refundable(), r.Invoice.Invoice.Refundable())
}

// wayBack is one refund while its money is traced.
type wayBack struct {
	*txn
	ctx    context.Context
	to     *Stored
	method invoice.Method

	goodwill decimal.Decimal
	outside  map[invoice.Method]decimal.Decimal
}

// takeCredit returns what a wallet paid for an invoice, and gathers its goodwill.
func (w *wayBack) takeCredit(from *Stored, most decimal.Decimal) (taken decimal.Decimal, _ error) {
	for _, key := range slices.Sorted(maps.Keys(from.Drawn)) {
		part := decimal.Min(most.Sub(taken), from.Drawn[key])
		if !part.IsPositive() {
			continue
		}
		_, err := w.wallets.RefundInvoice(w.ctx, seal.Own{}, wallets.Refund{
			Account: w.to.Account, Key: w.to.nextRefund(), Charge: key, Amount: decimal.NewNullDecimal(part), Actor: w.actor.ID, Memo: "Invoice " + w.to.Number,
		})
		if err != nil {
			return decimal.Zero, err
		}
		if err := w.record(part, invoice.Wallet); err != nil {
			return decimal.Zero, err
		}
		taken, from.Drawn[key] = taken.Add(part), from.Drawn[key].Sub(part)
	}
	goodwill := decimal.Min(most.Sub(taken), from.Goodwill)
	w.goodwill, from.Goodwill = w.goodwill.Add(goodwill), from.Goodwill.Sub(goodwill)
	return taken.Add(goodwill), nil
}

// takeMoney orders back what cards paid for an invoice, and gathers what staff recorded.
func (w *wayBack) takeMoney(from *Stored, most decimal.Decimal) (decimal.Decimal, error) {
	taken := decimal.Min(most, from.cardRoom())
	switch {
	case taken.IsZero():
	case w.method != "":
		w.outside[w.method] = w.outside[w.method].Add(taken)
		from.SentBack = added(from.SentBack, "", taken)
	case len(w.processors) == 0:
		return decimal.Zero, providers.ErrNoPayments
	default:
		w.orderRefunds(from, w.to, taken)
	}
	for _, payment := range slices.Backward(from.Payments) {
		part := decimal.Min(most.Sub(taken), from.recorded(payment.Method).Sub(from.SentBack[payment.Method]))
		if !part.IsPositive() {
			continue
		}
		method := cmp.Or(w.method, payment.Method)
		taken, w.outside[method] = taken.Add(part), w.outside[method].Add(part)
		from.SentBack = added(from.SentBack, payment.Method, part)
	}
	if part := decimal.Min(most.Sub(taken), from.PaidAtDesk); part.IsPositive() {
		method := cmp.Or(w.method, invoice.BankTransfer)
		taken, w.outside[method], from.PaidAtDesk = taken.Add(part), w.outside[method].Add(part), from.PaidAtDesk.Sub(part)
	}
	return taken, nil
}

func added[K comparable](sums map[K]decimal.Decimal, key K, amount decimal.Decimal) map[K]decimal.Decimal {
	if sums == nil {
		sums = map[K]decimal.Decimal{}
	}
	sums[key] = sums[key].Add(amount)
	return sums
}

// recorded sums the payments by a method that staff recorded.
func (r *Stored) recorded(method invoice.Method) decimal.Decimal {
	return decimals.SumIf(r.Reversible(), func(p invoice.Payment) (decimal.Decimal, bool) { return p.Amount, p.Method == method })
}

// payDebts sets what has no money behind it against the open invoices, oldest first,
// and returns the rest. One of them is where that money never came, or was charged back.
func (w *wayBack) payDebts(amount decimal.Decimal) (decimal.Decimal, error) {
	if amount.IsZero() {
		return amount, nil
	}
	open, err := w.unsettled(w.ctx)
	if err != nil {
		return amount, err
	}
	for _, debt := range slices.Backward(open) {
		part := decimal.Min(amount, debt.AmountDue())
		if debt.ID == w.to.ID || part.IsZero() {
			continue
		}
		if err := w.record(part, Offset); err != nil {
			return amount, err
		}
		if err := w.payByOffset(w.to, &debt, part); err != nil {
			return amount, err
		}
		if err := w.save(w.ctx, &debt); err != nil {
			return amount, err
		}
		amount = amount.Sub(part)
	}
	return amount, nil
}

// record writes what has gone back on the document, and sets the rest against an overpayment.
func (w *wayBack) record(amount decimal.Decimal, method invoice.Method) error {
	beyond := amount.Sub(decimal.Min(amount, w.to.owedOnDocument()))
	return w.payOut(w.to, amount.Sub(beyond).Add(w.to.takeOverpaid(beyond)), method)
}

// payOutside books the money that goes back by no card.
func (w *wayBack) payOutside() error {
	var total decimal.Decimal
	for _, method := range slices.Sorted(maps.Keys(w.outside)) {
		if err := w.record(w.outside[method], method); err != nil {
			return err
		}
		total = total.Add(w.outside[method])
	}
	switch {
	case total.IsZero():
		return nil
	case w.method == invoice.Wallet:
		return w.book(wallets.KindAdjustment, "", ledger.Wallet, total)
	}
	return w.book(KindRefund, "", ledger.Cash, total)
}

// grant gives goodwill back as promotional credit. The revenue has borne it
// already, so the grant's cost is set against the receivable.
func (w *wayBack) grant(amount decimal.Decimal) error {
	if amount.IsZero() {
		return nil
	}
	_, err := w.wallets.ReturnGoodwill(w.ctx, seal.Own{}, wallets.Grant{
		Account: w.to.Account, Key: w.to.nextRefund(), Amount: amount, Actor: w.actor.ID, Memo: "Invoice " + w.to.Number,
	})
	if err != nil {
		return err
	}
	if err := w.book(KindRefund, "/goodwill", ledger.Promotions, amount); err != nil {
		return err
	}
	return w.record(amount, invoice.Wallet)
}

func (w *wayBack) book(kind ledger.Kind, suffix string, from ledger.Bucket, amount decimal.Decimal) error {
	reference := fmt.Sprint("request-", len(w.to.Requests), suffix)
	return w.post(w.ctx, w.to, kind, reference, "Refund on invoice "+w.to.Number, ledger.Transfer(ledger.Receivable, from, amount))
}

func (r *Stored) nextRefund() string { return fmt.Sprintf("%s%s/%d", own, r.ID, len(r.Refunds)+1) }

// takeOverpaid sets money that leaves against any overpayment, and returns the rest.
func (r *Stored) takeOverpaid(amount decimal.Decimal) decimal.Decimal {
	part := decimal.Min(amount, decimal.Max(r.Overpaid, decimal.Zero))
	r.Overpaid = r.Overpaid.Sub(part)
	return amount.Sub(part)
}

// payOut writes a refund on the document, against its credit notes in order.
func (t *txn) payOut(r *Stored, amount decimal.Decimal, method invoice.Method) error {
	numbers := []string{""}
	for _, note := range r.CreditNotes {
		numbers = append(numbers, note.Number)
	}
	for _, number := range numbers {
		if part := decimal.Min(amount, r.RefundableOn(number)); part.IsPositive() {
			if err := r.Refund(invoice.Refund{Reference: r.nextRefund(), CreditNote: number, Amount: part, Method: method, At: t.now}); err != nil {
				return err
			}
			amount = amount.Sub(part)
		}
	}
	if amount.IsPositive() {
		return fmt.Errorf("%w: by %s", invoice.ErrExceedsRefundable, r.Currency.Format(amount))
	}
	return nil
}
