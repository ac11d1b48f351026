package simulation_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/numbers"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/providers/twilio/twiliotest"
	"github.com/tariffa-go/tariffa/quota"
)

var staff = accounts.Staff("sam")

// kind is how a customer pays.
type kind string

const (
	// byTransfer has a wallet that waits for no provider, so the model knows at
	// every moment which charges it must refuse.
	byTransfer kind = "transfer"
	byCard     kind = "card"
	atDesk     kind = "desk"
	// byInvoice has a subscription and a card. onAccount has no card, so its invoices stay open.
	byInvoice kind = "invoice"
	onAccount kind = "account"
)

// customer is an account, with the model's view of it.
type customer struct {
	id, phone string
	kind      kind
	owner     accounts.Actor
	// processor is its present one, and moved says that it may have no customer there yet.
	processor providers.ProcessorName
	moved     bool

	wallet
	desk
	receivables
	// mayHavePassed counts the occasions that may have gone by without an invoice.
	mayHavePassed int
	goodwill      num
	// writtenOff has the IDs of invoices, and mistaken sums the payments that were reversed.
	writtenOff []string
	mistaken   num
	// tried is what the trial has consumed of the sum.
	tried  int
	closed bool
	// ofOverpaid is what has gone back of overpayments by no card.
	ofOverpaid flows
	spendings  []*spending
	// transferred is cash that came past Stripe, and granted is promotional credit.
	transferred, granted decimal.Decimal
	charges              []*charge
	// topUps are the amounts of the checkouts that were asked for, by their ID.
	topUps map[string]decimal.Decimal
	// exports are the uses of a hard limit, by month.
	exports map[int64]int
}

func (w *world) customer(kinds ...kind) *customer {
	return pick(w, slices.DeleteFunc(slices.Clone(w.customers), func(c *customer) bool { return c.closed || !slices.Contains(kinds, c.kind) })...)
}

func (w *world) openForBusiness() {
	p := w.process()
	const callColumns = "ISO,Country,Description,Price / min,Origination Prefixes,Destination Prefixes\n"
	lists := map[pricelists.Kind]string{
		pricelists.SMS:           "ISO,Country,Description,Price / msg\n",
		pricelists.OutboundCalls: callColumns,
		pricelists.InboundCalls:  callColumns + "US,US,Local," + inboundMinuteCost + ",,1\n",
	}
	for _, c := range countries {
		lists[pricelists.SMS] += fmt.Sprintf("%s,%[1]s,Outbound SMS,%s\n", c.iso, c.segmentCost)
		lists[pricelists.OutboundCalls] += fmt.Sprintf("%s,%[1]s,Calls,%s,,%s\n", c.iso, c.minuteCost, c.prefix)
	}
	for list, content := range lists {
		_, err := p.PriceLists.Import(w.ctx, staff, pricelists.File{Kind: list, Content: strings.NewReader(content)})
		w.must(err)
	}
	w.defineCatalogue(p)
	for _, k := range []kind{byTransfer, byTransfer, byCard, byCard, byCard, atDesk, atDesk, byInvoice, byInvoice, onAccount, onAccount} {
		w.open(p, k)
	}
	w.settle()
}

func (w *world) open(p *process, k kind) {
	n := len(w.customers)
	c := &customer{
		id: fmt.Sprint(k, "-", n), phone: fmt.Sprintf("+1202555%04d", 100+n), kind: k, owner: accounts.User(fmt.Sprint("owner-", n)),
		ofOverpaid: flows{}, topUps: map[string]decimal.Decimal{}, exports: map[int64]int{},
		receivables: receivables{timeline: timeline{weighs: w.protects}, tax: vat, priced: map[item]num{}, skipsZero: w.protects},
	}
	w.customers = append(w.customers, c)
	_, err := p.Accounts.Create(w.ctx, accounts.Account{ID: c.id, Owner: c.owner.ID})
	w.must(err)
	w.twilio.AddNumber(twiliotest.Number{Number: c.phone})
	_, err = p.Numbers.Attach(w.ctx, staff, numbers.Attachment{Account: c.id, Phone: c.phone})
	w.must(err)
	switch k {
	case byTransfer:
		limited := quota.Plan{Name: "limited", Features: []quota.Feature{quota.Hard("exports", exportLimit)}}
		w.must(p.Plans.Assign(w.ctx, plans.Assignment{Account: c.id, Plan: limited}))
	case byCard:
		w.topUp(c)
	case atDesk:
		w.assignQuota(c)
	case byInvoice:
		w.saveCard(c)
		w.changePlan(c)
	case onAccount:
		w.transfer(c)
		w.grant(c)
		w.changePlan(c)
	}
}
