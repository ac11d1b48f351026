package simulation_test

// What happens to invoices besides the billing run: one-offs, payments by other
// means than the card, voids, credit notes and refunds.

import (
	"errors"
	"slices"
	"time"

	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

func (w *world) invoiceOnce(c *customer) {
	w.audit(c)
	net := w.cents(80)
	request := invoicing.OneOff{Account: c.id, Key: w.key("one-off"), Lines: []invoice.Line{{Description: "Training", Amount: net.decimal()}}}
	id := do(w, func(p *process) (invoicing.Invoice, error) { return p.Invoices.Create(w.ctx, staff, request) }).ID
	w.note("%s is invoiced %s as %s", c.id, net, id)
	issued := oneOff(net, c.tax)
	w.accept(c, issued, do(w, func(p *process) (invoicing.Invoice, error) { return p.Invoices.Finalize(w.ctx, staff, c.id, id) }))
	if w.oneIn(2) {
		w.note("%s pays %s at once", c.id, id)
		_, _ = persevere(w, func(p *process) (invoicing.Invoice, error) { return p.Invoices.Collect(w.ctx, c.owner, c.id, id) },
			providers.ErrPaymentDeclined, funding.ErrNoCard, providers.ErrPaymentRejected) // Less may be due than a card takes.
	}
	if c.kind == byCard && w.oneIn(2) {
		w.after(w.upTo(pick(w, time.Minute, 5*day)), func() {
			if !w.void(c, issued) {
				w.credit(c, issued, invoicing.Credit{Refund: true})
			}
		})
	}
}

func oneOff(net num, tax taxation) *document {
	d := &document{tax: tax}
	d.lines = []*line{{sums: sums{amount: net}, on: d}}
	tax.apply(d.lines)
	return d
}

func (w *world) giveGoodwill(c *customer) {
	w.audit(c)
	given := w.cents(20)
	request := invoicing.Adjustment{Account: c.id, Key: w.key("goodwill"), Amount: given.negated().decimal(), Reason: "Sorry"}
	w.note("%s gets %s of goodwill", c.id, given)
	w.accept(c, oneOff(given.negated(), taxation{}), do(w, func(p *process) (invoicing.Invoice, error) { return p.Invoices.Adjust(w.ctx, staff, request) }))
	c.goodwill = c.goodwill.plus(given)
}

// recentInvoice returns one of the last few that suit, or nil.
func (w *world) recentInvoice(c *customer, suits func(*document) bool) *document {
	w.audit(c)
	found := those(c.documents, func(d *document) bool { return d.id != "" && !d.void && suits(d) })
	if len(found) == 0 {
		return nil
	}
	return pick(w, found[max(len(found)-3, 0):]...)
}

func (d *document) asksMoney() bool { return d.creditable().positive() }

// payInvoice pays what is due by bank transfer, or as far as the wallet goes.
func (w *world) payInvoice(c *customer) {
	d := w.recentInvoice(c, (*document).asksMoney)
	if d == nil {
		return
	}
	key, fromWallet := w.key("payment"), w.oneIn(2)
	w.note("%s is paid; from the wallet: %t", d.number, fromWallet)
	paid, _, refusal := insist(w, func(p *process) (invoicing.Invoice, error) {
		if fromWallet {
			return p.Invoices.PayFromWallet(w.ctx, staff, invoicing.WalletPayment{Account: c.id, Invoice: d.id, Key: key})
		}
		return p.Invoices.Pay(w.ctx, staff, invoicing.Payment{Account: c.id, Invoice: d.id, Reference: key})
	}, invoice.ErrStatus, ledger.ErrInsufficientFunds)
	// What an invoice has returned to a plan's credits is due on it beyond its total.
	returned := sum(those(paid.Refunds, func(r invoice.Refund) bool { return c.kind == onCredits && r.Method == invoice.Wallet }),
		func(r invoice.Refund) num { return exact(r.Amount) })
	if refusal == nil && d.sums().total.plus(returned).below(exact(paid.AmountPaid())) {
		w.failf("%s was paid for %s, whose total is %s", paid.AmountPaid(), d.number, d.sums().total)
	}
	if refusal == nil && d.correctable() && w.oneIn(3) {
		w.credit(c, d, invoicing.Credit{Refund: w.oneIn(2)})
		w.refundInvoices(c)
	}
}

func (w *world) voidInvoice(c *customer) {
	if d := w.recentInvoice(c, (*document).correctable); d != nil {
		w.void(c, d)
	}
}

func (d *document) correctable() bool { return d.asksMoney() && len(d.rising()) == len(d.lines) }

// void may be refused for payments, and must be once anything was credited or reversed.
func (w *world) void(c *customer, d *document) (voided bool) {
	w.note("%s is voided", d.number)
	_, _, refusal := insist(w, func(p *process) (invoicing.Invoice, error) {
		return p.Invoices.Void(w.ctx, staff, c.id, d.id, "A mistake")
	}, invoice.ErrStatus, invoice.ErrPartlyPaid)
	if refusal != nil {
		return false
	}
	if slices.ContainsFunc(d.lines, func(l *line) bool { return !l.left.amount.equals(l.amount) }) {
		w.failf("%s was voided, although a part of it had been taken back", d.number)
	}
	d.cancel()
	c.unshare(d)
	w.saw("void")
	return true
}

// creditInvoice credits all that is left, an amount, or a part of one line. A cent too much must be refused.
func (w *world) creditInvoice(c *customer) {
	d := w.recentInvoice(c, (*document).correctable)
	if d == nil {
		return
	}
	request, part := invoicing.Credit{Refund: w.oneIn(2)}, ratio(1+w.random.IntN(4), 4)
	switch l := pick(w, those(d.lines, func(l *line) bool { return l.left.total.positive() })...); w.random.IntN(4) {
	case 0:
		request.Amount = some(d.creditable().times(part).rounded("up").decimal())
	case 1:
		request.Lines = []invoice.LineCredit{{Index: l.index, Amount: some(l.left.amount.times(part).rounded("up").decimal())}}
	case 2:
		request.Amount = some(d.creditable().plus(cent).decimal())
	}
	w.credit(c, d, request)
}

func (w *world) credit(c *customer, d *document, request invoicing.Credit) {
	request.Account, request.Invoice, request.Key, request.Reason = c.id, d.id, w.key("credit"), "A mistake"
	w.note("%s is credited: amount %v, lines %v, refund %t", d.number, request.Amount, request.Lines, request.Refund)
	note, _, refusal := insist(w, func(p *process) (invoice.CreditNote, error) { return p.Invoices.Credit(w.ctx, staff, request) }, invoice.ErrExceedsInvoice)
	if errors.Is(refusal, invoice.ErrExceedsInvoice) != d.creditable().below(exact(request.Amount.Decimal)) {
		w.failf("crediting %s of %s, with %s left, gave %v", request.Amount.Decimal, d.number, d.creditable(), refusal)
	}
	if w.watchStripe(); refusal == nil {
		w.acceptCredit(d, request, note)
		w.saw(c.payByCredits(w.now(), false)...)
	}
}

// refundInvoices returns all that the account is owed, now and then by another method than it came.
func (w *world) refundInvoices(c *customer) {
	for _, inv := range w.invoicesOf(c) {
		if !inv.Refundable().IsPositive() {
			continue
		}
		request := invoicing.Refund{Account: c.id, Invoice: inv.ID, Key: w.key("refund"), Amount: some(inv.Refundable()), Method: pick(w, "", byCheque)}
		w.note("%s of %s is refunded by %q", inv.Refundable(), inv.Number, request.Method)
		before, funds := do(w, func(p *process) (invoicing.Invoice, error) { return p.Invoices.Get(w.ctx, staff, c.id, inv.ID) }), w.fundsOf(c)
		after, err := persevere(w, func(p *process) (invoicing.Invoice, error) { return p.Invoices.Refund(w.ctx, staff, request) }, invoice.ErrExceedsRefundable)
		if err == nil {
			w.noteRefund(c, request, before, after, w.fundsOf(c).minus(funds))
		}
	}
}

func (w *world) fundsOf(c *customer) num {
	defer w.chaos.set(w.chaos.set(false))
	book, err := w.process().Ledger.Book(w.ctx, ledger.BookID{Account: c.id, Currency: rating.USD})
	w.must(err)
	return exact(book.Balances.Funds())
}

// noteRefund wants the document to show all of a cheque that was owed on it. What goes
// back of an overpayment has no place there.
func (w *world) noteRefund(c *customer, request invoicing.Refund, before, after invoicing.Invoice, toWallet num) {
	shown, asked := flows{}, exact(request.Amount.Decimal)
	for _, back := range after.Refunds[len(before.Refunds):] {
		shown[back.Method] = shown[back.Method].plus(exact(back.Amount))
	}
	if before.Overpaid.IsPositive() {
		c.ofOverpaid[invoice.Wallet] = c.ofOverpaid[invoice.Wallet].minus(toWallet).plus(shown[invoice.Wallet])
	}
	if request.Method != byCheque {
		return
	}
	noMoney := shown[invoice.Wallet].plus(shown[invoicing.Offset])
	if got, want := noMoney.plus(shown[byCheque]), asked.atMost(exact(before.Invoice.Refundable())); !got.equals(want) {
		w.failf("%s shows %s of a refund, not %s", after.Number, got, want)
	}
	if before.Overpaid.IsPositive() {
		c.ofOverpaid[byCheque] = c.ofOverpaid[byCheque].minus(asked).plus(toWallet).plus(shown[invoicing.Offset]).plus(shown[byCheque])
	}
}
