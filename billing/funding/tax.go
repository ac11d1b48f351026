package funding

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/invoice"
)

// quote taxes an amount of credit, or returns nil if top-ups are not taxed. It may ask the tax service.
func (s *Service) quote(ctx context.Context, account accounts.Account, amount decimal.Decimal) (*invoice.Invoice, error) {
	if !s.config.TaxTopUps {
		return nil, nil
	}
	return s.deps.Quote(ctx, account, amount)
}

// setQuote fixes what a new order costs. What is less than a step of the processor becomes a discount.
func (s *Service) setQuote(o *Order, quote *invoice.Invoice) {
	if quote != nil {
		o.Quote = new(quote.Scaled(seal.Own{}, payments.RoundDown(quote.Total, s.processors.Limits(o.Processor, o.Currency).Step)))
		o.Tax = o.Quote.Total.Sub(o.Quote.Subtotal)
	}
}

// price is what the provider is asked to charge.
func (o Order) price() decimal.Decimal {
	if o.Quote == nil {
		return o.Amount
	}
	return o.Quote.Total
}

// invoice issues the document for cash that came to a taxed top-up or left it, and gives its tax to post.
func (t *txn) invoice(ctx context.Context, o *Order, cash decimal.Decimal, post func(invoicedata.TopUpTax) error) error {
	if o.Quote == nil {
		return post(invoicedata.TopUpTax{})
	}
	return t.deps.Invoice(ctx, t.store, o, cash, post)
}
