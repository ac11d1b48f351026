package simulation_test

import (
	"maps"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// byCheque is a way by which staff send money back, and by which none ever comes.
const byCheque invoice.Method = "cheque"

// books is one account's, with the signs that people expect. Revenue is the rest.
type books struct{ Funds, Held, Cash, Receivable, Tax, Promotions string }

// flows adds up, by method, what came for an account's invoices less what went back.
type flows map[invoice.Method]num

func (w *world) flowsOf(c *customer, invoices []invoicing.Invoice) flows {
	net := maps.Clone(c.ofOverpaid)
	net[invoice.BankTransfer] = net[invoice.BankTransfer].minus(c.mistaken)
	for _, inv := range invoices {
		for _, paid := range inv.Payments {
			net[paid.Method] = net[paid.Method].plus(exact(paid.Amount))
		}
		for _, back := range inv.Refunds {
			net[back.Method] = net[back.Method].minus(exact(back.Amount))
			if c.kind != byCard && back.At.After(w.settled) {
				w.saw("refund by " + string(back.Method))
			}
		}
	}
	// For the card, Stripe's word counts.
	net[invoice.Card] = num{}
	for _, paid := range those(w.payments, func(p *payment) bool { return p.by == c && !p.isTopUp() }) {
		net[invoice.Card] = net[invoice.Card].plus(exact(paid.net()))
	}
	return net
}

func (f flows) cash() num { return f[invoice.Card].plus(f[invoice.BankTransfer]).plus(f[byCheque]) }

func (w *world) checkBook(p *process, c *customer, invoices []invoicing.Invoice) {
	book, err := p.Ledger.Verify(w.ctx, ledger.BookID{Account: c.id, Currency: rating.USD})
	w.must(err)
	net, invoiced, b := w.flowsOf(c, invoices), c.invoiced(), book.Balances
	cash := exact(c.transferred.Add(c.total("paid"))).plus(net.cash())
	for _, paid := range those(w.payments, func(p *payment) bool { return p.by == c && p.isTopUp() }) {
		cash = cash.plus(exact(paid.net()))
	}
	funds := exact(c.funds).minus(net[invoice.Wallet])
	owed := exact(c.total("unpaid")).plus(invoiced.total).minus(net.cash()).minus(net[invoice.Wallet]).minus(w.lost(c, invoices))
	tax := invoiced.tax.plus(w.checkSales(c, those(invoices, isSale)))
	same(w, "the book of "+c.id,
		books{b.Funds().String(), book.Held.String(), b.Cash.String(), b.Receivable.String(), b.Tax.Neg().String(), b.Promotions.String()},
		books{funds.String(), "0", cash.String(), owed.String(), tax.String(), c.granted.String()})
	if len(c.phases) > 0 {
		w.checkWaysBack(c, net, b)
	}
}

// checkWaysBack wants nothing to have gone back to a subscriber by any means beyond what came by it.
func (w *world) checkWaysBack(c *customer, net flows, b ledger.Balances) {
	// A chargeback can take money that has already gone back by cheque, or is about to. So can a reversal.
	disputed := c.mistaken
	for _, paid := range those(w.payments, func(p *payment) bool { return p.by == c }) {
		disputed = disputed.plus(exact(paid.Disputed))
	}
	for means, kept := range map[string]num{
		"bank transfer": net[invoice.BankTransfer].plus(c.mistaken),
		"cash":          net.cash().plus(disputed),
		"paid credit":   exact(c.transferred.Add(b.Wallet)),
		"grants":        exact(c.granted.Add(b.Grants)).plus(c.goodwill),
		"tax":           exact(b.Tax).negated(),
	} {
		if kept.below(num{}) {
			w.failf("%s got back %s more as %s than came that way", c.id, kept.negated(), means)
		}
	}
}
