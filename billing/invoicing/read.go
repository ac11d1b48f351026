package invoicing

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
)

// Get returns an invoice by its ID. Only staff see one that was never issued.
func (s *Service) Get(ctx context.Context, actor accounts.Actor, account, id string) (Invoice, error) {
	if _, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionViewInvoices); err != nil {
		return Invoice{}, err
	}
	r, err := s.find(ctx, actor, account, id)
	return r.shownTo(actor), err
}

// Filter selects invoices.
type Filter struct {
	// Account is left empty by staff, to list those of all accounts.
	Account string
	// Status matches any if empty.
	Status invoice.Status
	// BelowMinimum leaves out all but the invoices that have it set.
	BelowMinimum bool
	// Overdue leaves out all but the finalized ones whose DueAt has passed.
	Overdue bool
	// Window must contain IssuedAt. Either end may be zero, and is then open.
	Window period.Window
}

func (f Filter) selection(now time.Time) (invoicedata.Selection, error) {
	selection := invoicedata.Selection{Account: f.Account, BelowMinimum: f.BelowMinimum, IssuedIn: f.Window}
	if f.Overdue {
		selection.OverdueAt = now
	}
	if f.Status != "" {
		selection.Statuses = []invoice.Status{f.Status}
	}
	statuses := []invoice.Status{invoice.Draft, invoice.Finalized, invoice.Paid, invoice.Void, invoice.WrittenOff}
	return selection, cmp.Or(check.Among("Status", statuses, selection.Statuses...), check.Window(f.Window.Start, f.Window.End))
}

// List returns invoices, newest first.
func (s *Service) List(ctx context.Context, actor accounts.Actor, filter Filter, request page.Request) (page.Of[Invoice], error) {
	err := actor.RequireStaff(staffAction)
	if filter.Account != "" {
		_, err = s.accounts.Permit(ctx, actor, filter.Account, accounts.PermissionViewInvoices)
	}
	selection, invalid := filter.selection(s.env.Now())
	if err := cmp.Or(err, invalid); err != nil {
		return page.Of[Invoice]{}, err
	}
	key := func(inv *Invoice) paging.Key {
		return paging.Key{paging.Time(&inv.CreatedAt), paging.Text(&inv.Account), paging.Text(&inv.ID)}
	}
	return paging.Read(request, key, func(after Invoice, limit int) ([]Invoice, error) {
		selection.Issued, selection.Limit = !actor.Staff, limit
		selection.After = invoicedata.Position{CreatedAt: after.CreatedAt, Account: after.Account, ID: after.ID}
		records, err := s.store.Select(ctx, selection)
		found := make([]Invoice, len(records))
		for i, r := range records {
			found[i] = r.shownTo(actor)
		}
		return found, err
	})
}

// Balance returns the sum of the balances of an account's invoices. Positive
// means that the customer owes. The ledger's receivable is this plus what the
// overage desk has billed without an invoice.
func (s *Service) Balance(ctx context.Context, actor accounts.Actor, account string) (decimal.Decimal, error) {
	if _, err := s.accounts.Permit(ctx, actor, account, accounts.PermissionViewInvoices); err != nil {
		return decimal.Zero, err
	}
	records, err := s.store.Select(ctx, invoicedata.Selection{Account: account, Unsettled: true})
	return decimals.Sum(records, Stored.Balance), err
}
