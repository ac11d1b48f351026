// Package invoicing turns subscriptions into numbered invoices, and collects them.
//
// Package invoice says what a document holds. This one stores it, numbers it,
// posts it to the ledger and charges it to a card, so that an account's
// receivable from invoices always equals the sum of their balances.
//
// Reading takes accounts.PermissionViewInvoices and paying takes
// PermissionManageBilling. Every other method with an Actor is for staff.
package invoicing

import (
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice/pdf"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/providers"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Payments providers.PaymentProvider // not read, since Env has all processors
	Ledger   *ledger.Ledger
	Plans    *plans.Service // not read
	Usage    *metering.Service
	Accounts *accounts.Service
	Wallets  *wallets.Service
	Funding  *funding.Service
	// OverageChanged makes the event of the overage desk, which builds on this package.
	OverageChanged func(overage.Record) queue.Task
}

// Service is safe for concurrent use. A host gets it from billing.New.
type Service struct {
	store      Store
	config     Config
	env        env.Env
	ledger     *ledger.Ledger
	usage      *metering.Service
	accounts   *accounts.Service
	wallets    *wallets.Service
	funding    *funding.Service
	renderer   *pdf.Renderer
	processors payments.Processors

	overageChanged func(overage.Record) queue.Task
	// inTransaction forbids calls to the payment provider and the tax service.
	inTransaction bool
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	renderer, err := pdf.New(config.PDF)
	if err != nil {
		return nil, fault.InField("PDF", err)
	}
	s := &Service{
		store: store, config: config, env: deps.Env, ledger: deps.Ledger, usage: deps.Usage,
		accounts: deps.Accounts, wallets: deps.Wallets, funding: deps.Funding, renderer: renderer, processors: deps.Env.Processors,
		overageChanged: deps.OverageChanged,
	}
	s.env.Jobs.Every(time.Minute, "invoicing.close_due", s.closeRecurring)
	s.env.Jobs.Every(day, "invoicing.bill_backfills", s.billBackfills)
	if len(config.InvoiceUsageAt) > 0 {
		s.env.Jobs.Every(earlyEvery, "invoicing.invoice_early", s.invoiceEarly)
	}
	queue.Handle(s.env.Jobs, s.issueChanged)
	queue.Handle(s.env.Jobs, s.sweep)
	queue.Handle(s.env.Jobs, s.remind)
	queue.Handle(s.env.Jobs, s.eraseDrafts)
	if len(s.processors) > 0 {
		queue.Handle(s.env.Jobs, s.collectScheduled)
		queue.Handle(s.env.Jobs, s.watchCharge)
		queue.Handle(s.env.Jobs, s.tryNewCard)
		s.funding.RouteOwn(seal.Own{}, payments.PurposeInvoice, s.receive)
	}
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.ledger = s.ledger.With(tx.Ledger())
	bound.usage = s.usage.With(tx.Usage())
	bound.accounts = s.accounts.With(tx.Accounts())
	bound.wallets = s.wallets.With(tx.Wallets())
	bound.funding = s.funding.With(tx.Funding())
	bound.inTransaction = true
	return &bound
}

// The refusals of this package. Those of a single document are package invoice's.
var (
	ErrNotFound      = fault.New(fault.NotFound, "invoice_not_found", "there is no such invoice or credit note")
	ErrNothingToBill = fault.New(fault.Conflict, "nothing_to_bill", "no period that has ended has anything to bill")
	ErrEarlierPeriod = fault.New(fault.Conflict, "earlier_period_open", "the invoice of an earlier period must be finalized or voided first")
	ErrCurrency      = fault.New(fault.Conflict, "overage_currency", "the costs are in another currency than the account")
	ErrSharedInvoice = fault.New(fault.Conflict, "overage_on_shared_invoice", "the overage is paid with the subscription's invoice")
	ErrTax           = fault.New(fault.Unavailable, "tax_unavailable", "the tax service gave no usable answer")
)

// staffAction completes the refusal "only staff can".
const staffAction = "do this with invoices"
