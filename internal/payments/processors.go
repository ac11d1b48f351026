// Package payments is the one way from the workflows to the payment processors.
// It finds a processor, asks it to charge and to refund, and works out which
// money a reading of a payment has moved. The workflows store and post that, as Books.
package payments

import (
	"context"
	"fmt"

	"github.com/tariffa-go/tariffa/providers"
)

// The purposes in the tags of the workflows whose events package funding passes on.
const (
	PurposeInvoice = "invoice"
	PurposeNumber  = "numbers.order"
)

// Processors are those that the host has set up.
type Processors map[providers.ProcessorName]providers.PaymentProcessor

// At returns a processor. One that is not set up refuses every call with
// providers.ErrNoPayments, which decides nothing about a payment made there.
func (p Processors) At(name providers.ProcessorName) providers.PaymentProcessor {
	if found, ok := p[name]; ok {
		return found
	}
	return absent{lacking(name)}
}

// Online reports why no processor can be called, if none can.
func (p Processors) Online(inTransaction bool) error {
	switch {
	case len(p) == 0:
		return providers.ErrNoPayments
	case inTransaction:
		return providers.ErrInTransaction
	}
	return nil
}

// As returns a processor's optional interface, or providers.ErrNoPayments.
func As[T any](p Processors, name providers.ProcessorName) (T, error) {
	able, ok := p[name].(T)
	switch {
	case ok:
		return able, nil
	case p[name] != nil:
		return able, unable{}
	}
	return able, lacking(name)
}

// unable is the providers.ErrNoPayments of a processor that is set up as it should be.
type unable struct{}

func (unable) Error() string { return "the account's payment processor does not offer this" }
func (unable) Unwrap() error { return providers.ErrNoPayments }

// Has reports whether a processor is set up and has an optional interface.
func Has[T any](p Processors, name providers.ProcessorName) bool {
	_, ok := p[name].(T)
	return ok
}

// AnyHas reports whether some processor has an optional interface.
func AnyHas[T any](p Processors) bool {
	for name := range p {
		if Has[T](p, name) {
			return true
		}
	}
	return false
}

// Key makes a processor's ID unique among those of all processors.
func Key(name providers.ProcessorName, id string) string {
	if name == "" {
		return id
	}
	return string(name) + ":" + id
}

func lacking(name providers.ProcessorName) error {
	if name == "" {
		return providers.ErrNoPayments
	}
	return fmt.Errorf("%w: processor %q", providers.ErrNoPayments, name)
}

type absent struct{ err error }

func (a absent) StartCheckout(context.Context, providers.CheckoutOrder) (providers.Checkout, error) {
	return providers.Checkout{}, a.err
}

func (a absent) Checkout(context.Context, string) (providers.Checkout, error) {
	return providers.Checkout{}, a.err
}

func (a absent) ExpireCheckout(context.Context, string) (providers.Checkout, error) {
	return providers.Checkout{}, a.err
}

func (a absent) ChargeCard(context.Context, providers.CardCharge) (providers.Payment, error) {
	return providers.Payment{}, a.err
}

func (a absent) Payment(context.Context, string) (providers.Payment, error) {
	return providers.Payment{}, a.err
}

func (a absent) FindPayment(context.Context, providers.PaymentQuery) (providers.Payment, error) {
	return providers.Payment{}, a.err
}

func (a absent) RefundPayment(context.Context, providers.RefundOrder) (providers.PaymentRefund, error) {
	return providers.PaymentRefund{}, a.err
}

func (a absent) SaveCustomer(context.Context, providers.PaymentCustomer) (string, error) {
	return "", a.err
}

func (a absent) SavedCards(context.Context, string) ([]providers.SavedCard, error) { return nil, a.err }
func (a absent) EraseCustomer(context.Context, string) error                       { return a.err }
func (a absent) ForgetCard(context.Context, string, string) error                  { return a.err }
