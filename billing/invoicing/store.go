package invoicing

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/billed"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/queue"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

// Store is how this workflow reaches package storage. A host can neither obtain
// nor implement one, and has no use for the types that only it mentions.
type Store interface {
	seal.Store[Store]
	Jobs() queue.Queue
	Ledger() ledger.Store
	Plans() plans.Store
	Usage() metering.Store
	Accounts() accounts.Store
	Wallets() wallets.Store
	Funding() funding.Store
	Subscriptions() subscriptions.Store
	OverageRecords() invoicedata.OverageRecords

	Invoice(ctx context.Context, account, id string) (record Stored, found bool, err error)
	// Select lists by CreatedAt, account and ID, from the highest down.
	Select(ctx context.Context, selection invoicedata.Selection) ([]Stored, error)
	SaveInvoice(ctx context.Context, record Stored) error

	// Profile returns the zero Profile for an account that has none.
	Profile(ctx context.Context, account string) (invoicedata.Profile, error)
	SaveProfile(ctx context.Context, account string, profile invoicedata.Profile) error

	// State reads in one statement the periods and terms that are watched or that a backfill
	// touches, and the periods and plans that last beyond since. With them come the account's drafts
	// and unsettled invoices, as Select orders them.
	State(ctx context.Context, account string, since time.Time) (billed.State, []Stored, error)
	// Backfills and TermsToCheck return parts of the State. They stay because they were released.
	Backfills(ctx context.Context, account string) ([]string, error)
	TermsToCheck(ctx context.Context, account string, backfilled bool) ([]invoicedata.ClosedTerm, error)
	DeleteBackfills(ctx context.Context, account string, ids []string) error
	// SaveTerms replaces those whose events start at the same instant.
	SaveTerms(ctx context.Context, account string, terms []invoicedata.ClosedTerm) error
	SavePeriods(ctx context.Context, account string, periods []*billed.Period) error
	// Period returns what was billed for the period with a window, or nil.
	Period(ctx context.Context, account string, window period.Window) (*billed.Period, error)
	// BackfilledWithoutBill lists the accounts that have a backfill and no bill to come.
	BackfilledWithoutBill(ctx context.Context) ([]string, error)

	// NextNumber returns 1 at first, and then one more each time. Others wait for
	// the series until the transaction ends, and a rollback returns the number.
	NextNumber(ctx context.Context, series invoicedata.Series) (int64, error)
}

// Stored is an invoice with what only the workflow needs to know of it.
type Stored struct {
	Invoice
	// Bill counts the invoices of the account's subscriptions, and is zero for others.
	Bill int `json:"bill,omitempty"`
	// Requests are those that were carried out, by kind and key.
	Requests map[string]invoicedata.Request `json:"requests,omitempty"`
	// Drawn is what a wallet paid and has not got back, by the key of the charge.
	Drawn map[string]decimal.Decimal `json:"drawn,omitempty"`
	// SentBack is what refunds have returned of the payments that staff recorded, by
	// method. Under the empty method is card money that went back by no card.
	SentBack map[invoice.Method]decimal.Decimal `json:"sent_back,omitempty"`
	// Sources are the other invoices that hold money behind this one.
	Sources []invoicedata.Source `json:"sources,omitempty"`
	// Goodwill is what is left to refund of a total below zero for which no money came.
	Goodwill decimal.Decimal `json:"goodwill,omitzero"`
	// PaidAtDesk is what is left to refund of one that gives back money which the
	// overage desk took without an invoice.
	PaidAtDesk decimal.Decimal `json:"paid_at_desk,omitzero"`
	// Discounted are the periods whose coupons it has a part in, which voiding takes out.
	Discounted []period.Window `json:"discounted,omitempty"`
	// Overage names what each line of that kind bills, in their order.
	Overage []invoicedata.OverageRef `json:"overage,omitempty"`
	// CreditSold is what the wallet got for a top-up's invoice, which a discount makes more than its line.
	CreditSold decimal.Decimal `json:"credit_sold,omitzero"`
	// ArrearsOfLoss is what Arrears was when the invoice was written off.
	ArrearsOfLoss quota.Status `json:"arrears_of_loss,omitempty"`
	// PageURL is the address of the latest payment page.
	PageURL string `json:"page_url,omitempty"`
	// Failures counts the scheduled charges that failed.
	Failures int `json:"failures,omitempty"`
	// Arrears is the status to which the invoice brings its subscription while unpaid.
	Arrears quota.Status `json:"arrears,omitempty"`
	// RemindedAt is when InvoiceOverdue was raised.
	RemindedAt time.Time `json:"reminded_at,omitzero"`
}
