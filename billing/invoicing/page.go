package invoicing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/providers"
)

const (
	// pageLifetime is how long a payment page can be paid. A provider may allow no more than a day.
	pageLifetime = 23 * time.Hour
	// pageReuse is how long it is handed out again, so that a payer always has hours left.
	pageReuse = 12 * time.Hour
)

// PaymentPage asks for a page of the payment provider on which an invoice is paid.
type PaymentPage struct {
	Account string `json:"account"`
	Invoice string `json:"invoice"` // its ID
	// The customer is sent to SuccessURL after paying. CancelURL is optional.
	SuccessURL string `json:"success_url"`
	CancelURL  string `json:"cancel_url,omitempty"`
	// Confirmed is as in Payment.
	Confirmed decimal.NullDecimal `json:"confirmed,omitzero"`
}

// StartPayment returns the URL to send the customer to. It needs no saved card and
// saves none, and the bank can ask for 3-D Secure there. While the same amount is
// due it returns the same page. What is paid beyond the amount due goes back.
func (s *Service) StartPayment(ctx context.Context, actor accounts.Actor, p PaymentPage) (address string, err error) {
	err = cmp.Or(s.permitOnline(ctx, actor, p.Account), check.ReturnURLs(p.SuccessURL, p.CancelURL), check.Amount("Confirmed", p.Confirmed.Decimal))
	if err != nil {
		return "", err
	}
	err = s.funding.WithCustomer(ctx, p.Account, func(customer string) (err error) {
		address, err = s.startPayment(ctx, actor, p, customer)
		return err
	})
	return address, err
}

func (s *Service) startPayment(ctx context.Context, actor accounts.Actor, p PaymentPage, customer string) (address string, err error) {
	inv, err := s.update(ctx, actor, p.Account, p.Invoice, func(t *txn, r *Stored) error {
		if err := r.requireDue(p.Confirmed); err != nil {
			return err
		}
		reusable := func(c Charge) bool {
			return c.openPage() && c.CheckoutID != "" && !c.Closing && t.now.Sub(c.OrderedAt) < pageReuse &&
				c.Processor == t.account.Processor && c.Amount.Equal(t.payable(r.AmountDue()))
		}
		if slices.ContainsFunc(r.Charges, reusable) {
			address = r.PageURL
			return nil
		}
		return t.order(r, Charge{Hosted: true, CustomerID: customer, Processor: t.account.Processor}, callTime)
	})
	if err != nil || address != "" {
		return address, err
	}
	return s.openPage(ctx, inv, len(inv.Charges)-1, p)
}

// openPage needs no repair if it is cut short: nobody has the page's address then.
func (s *Service) openPage(ctx context.Context, inv Invoice, i int, p PaymentPage) (string, error) {
	c := inv.Charges[i]
	page, failure := s.processors.At(c.Processor).StartCheckout(ctx, providers.CheckoutOrder{
		Tag: inv.tag(c.Reference), Mode: providers.CheckoutPayment, CustomerID: c.CustomerID, Amount: c.Amount, Currency: inv.Currency,
		Description: "Invoice " + inv.Number, SuccessURL: p.SuccessURL, CancelURL: p.CancelURL, ExpiresAt: c.OrderedAt.Add(pageLifetime),
	})
	if failure != nil && !payments.Refused(failure) {
		return "", failure
	}
	_, err := s.update(ctx, system, inv.Account, inv.ID, func(t *txn, r *Stored) error {
		if failure != nil {
			return t.reconcile(ctx, r, &r.Charges[i], payments.Failed(failure))
		}
		t.closePages(r, func(Charge) bool { return true })
		r.Charges[i].CheckoutID, r.PageURL = page.ID, page.URL
		return nil
	})
	switch {
	case err != nil:
		return "", err
	case failure != nil:
		return "", payments.Public(failure)
	}
	return page.URL, nil
}

// openPage reports whether it is a page on which nobody is known to have paid.
func (c Charge) openPage() bool {
	return c.Hosted && c.Status == providers.PaymentProcessing && c.PaymentID == ""
}

// closePages has the provider close those open pages that are stale.
func (t *txn) closePages(r *Stored, stale func(Charge) bool) {
	for i, c := range r.Charges {
		if c.openPage() && c.CheckoutID != "" && !c.Closing && stale(c) {
			r.Charges[i].Closing = true
			t.queue(t.now, chargeDue{Account: r.Account, Invoice: r.ID, Charge: i})
		}
	}
}

// readPage returns the payment of a page. While that is open a failed try is not
// final, so the payment is processing and has no ID.
func (s *Service) readPage(ctx context.Context, c Charge) (providers.Payment, error) {
	if c.CheckoutID == "" {
		return providers.Payment{}, providers.ErrPaymentNotFound
	}
	processor := s.processors.At(c.Processor)
	read := processor.Checkout
	if c.Closing || s.env.Now().Sub(c.OrderedAt) >= pageLifetime {
		read = processor.ExpireCheckout
	}
	switch page, err := read(ctx, c.CheckoutID); {
	case err != nil:
		return providers.Payment{}, err
	case page.Status == providers.CheckoutExpired, page.Status == providers.CheckoutFailed && page.PaymentID == "":
		return providers.Payment{Status: providers.PaymentFailed, FailureCode: string(page.Status)}, nil
	case page.Status == providers.CheckoutOpen, page.PaymentID == "":
		return providers.Payment{Status: providers.PaymentProcessing}, nil
	default:
		return processor.Payment(ctx, page.PaymentID)
	}
}
