package invoicing

import (
	"context"
	"fmt"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
)

// CheckSettled is for billing.New alone. It keeps an account from being erased
// while its subscription has an invoice to issue or to collect: the one would name
// no customer, and nobody could pay the other.
func (s *Service) CheckSettled(ctx context.Context, _ seal.Own, account accounts.Account) error {
	t := s.reader(account)
	if err := t.checkAllIssued(ctx); err != nil {
		return err
	}
	open, err := t.unsettled(ctx)
	for _, r := range open {
		if r.Bill > 0 && r.Status == invoice.Finalized {
			return fmt.Errorf("%w: %s %s is due on invoice %s; collect, credit or void it, or write it off", accounts.ErrUnsettled, r.Currency.Format(r.AmountDue()), r.Currency, r.Number)
		}
	}
	return err
}

func (t *txn) checkAllIssued(ctx context.Context) error {
	c, err := t.cursor(ctx)
	if err != nil || len(c.schedule.Phases) == 0 {
		return err
	}
	if _, more := c.schedule.NextBill(); more {
		return fmt.Errorf("%w: the billing run has yet to issue the subscription's last invoice", accounts.ErrUnsettled)
	}
	late, err := t.compose(ctx, c, c.schedule.LateBill(t.now))
	if err == nil && len(late.Lines) > 0 {
		return fmt.Errorf("%w: late usage has yet to be invoiced, which a job does within a week", accounts.ErrUnsettled)
	}
	return err
}

// eraseDrafts removes the customer from what was never issued. The law has
// issued invoices kept as they are.
func (s *Service) eraseDrafts(ctx context.Context, event accounts.AccountErased) error {
	return s.transact(ctx, system, event.Account, func(t *txn) error {
		records, err := t.store.Select(ctx, invoicedata.Selection{Account: event.Account, Statuses: []invoice.Status{invoice.Draft, invoice.Void}})
		for _, r := range records {
			if r.Customer = t.account.Party(); r.Number == "" && err == nil {
				err = t.save(ctx, &r)
			}
		}
		return err
	})
}
