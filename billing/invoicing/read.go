package invoicing

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/invoice"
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
}

// List returns invoices, newest first.
func (s *Service) List(ctx context.Context, actor accounts.Actor, filter Filter, request page.Request) (page.Of[Invoice], error) {
	err := actor.RequireStaff(staffAction)
	if filter.Account != "" {
		_, err = s.accounts.Permit(ctx, actor, filter.Account, accounts.PermissionViewInvoices)
	}
	if err != nil {
		return page.Of[Invoice]{}, err
	}
	key := func(inv *Invoice) paging.Key {
		return paging.Key{paging.Time(&inv.CreatedAt), paging.Text(&inv.Account), paging.Text(&inv.ID)}
	}
	return paging.Read(request, key, func(after Invoice, limit int) ([]Invoice, error) {
		selection := invoicedata.Selection{Account: filter.Account, Issued: !actor.Staff, BelowMinimum: filter.BelowMinimum, Limit: limit}
		selection.After = invoicedata.Position{CreatedAt: after.CreatedAt, Account: after.Account, ID: after.ID}
		if filter.Status != "" {
			if !slices.Contains([]invoice.Status{invoice.Draft, invoice.Finalized, invoice.Paid, invoice.Void}, filter.Status) {
				return nil, fault.Invalid("Status", "%.32q is not draft, finalized, paid or void", string(filter.Status))
			}
			selection.Statuses = []invoice.Status{filter.Status}
		}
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
