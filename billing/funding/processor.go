package funding

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/internal/payments"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Processor says what a payment processor can do. What it cannot is refused with
// providers.ErrNoPayments.
type Processor struct {
	Name providers.ProcessorName `json:"name"`
	// Payments is false only if no processor is set up under the name.
	Payments bool `json:"payments"`
	// CardPages says that StartCardSetup and PortalURL work.
	CardPages  bool `json:"card_pages"`
	Promotions bool `json:"promotions"`
	// Subscriptions says that phone numbers can be paid for.
	Subscriptions bool `json:"subscriptions"`
}

// Processor describes the one with a name, such as an account's.
func (s *Service) Processor(name providers.ProcessorName) Processor {
	return Processor{
		Name: name, Payments: s.processors[name] != nil,
		CardPages:     payments.Has[providers.CardPages](s.processors, name),
		Promotions:    payments.Has[providers.PaymentPromotions](s.processors, name),
		Subscriptions: payments.Has[providers.PaymentSubscriptions](s.processors, name),
	}
}

// Processors lists those that an account in the default currency can choose.
func (s *Service) Processors() []Processor { return s.ProcessorsFor("") }

// ProcessorsFor lists those that take a currency, by name, so the default is first. An
// empty currency is the default one.
func (s *Service) ProcessorsFor(currency rating.Currency) []Processor {
	all := []Processor{}
	for _, name := range slices.Sorted(maps.Keys(s.processors)) {
		if !s.processors.Limits(name, cmp.Or(currency, s.env.Currency)).Unsupported {
			all = append(all, s.Processor(name))
		}
	}
	return all
}

// Payable returns the most of an amount that an account's processor takes at once, which may be zero.
func (s *Service) Payable(account accounts.Account, amount decimal.Decimal) decimal.Decimal {
	return s.processors.Payable(account.Processor, account.Currency, amount)
}

// Receiver returns what takes the webhook of a named processor. The service
// itself takes the default's.
func (s *Service) Receiver(name providers.ProcessorName) providers.PaymentReceiver {
	return namedReceiver{s, name}
}

type namedReceiver struct {
	service *Service
	name    providers.ProcessorName
}

func (r namedReceiver) ReceivePaymentEvent(ctx context.Context, event providers.PaymentEvent) error {
	event.Processor = r.name
	return r.service.ReceivePaymentEvent(ctx, event)
}

// at returns a profile as it is once its account uses a processor. The card stays
// behind. So does the customer, who is taken up again if the account returns.
func (p Profile) at(name providers.ProcessorName) Profile {
	if p.Processor == name {
		return p
	}
	p.FormerCustomers = p.customers()
	p.Processor, p.CustomerID = name, p.FormerCustomers[name]
	delete(p.FormerCustomers, name)
	p.CardLeft = p.CardLeft || p.Card.ID != "" || p.CardLender != ""
	p.Card, p.Auto.Failures, p.Auto.RetryAt = providers.SavedCard{}, 0, time.Time{}
	return p
}

// customers returns the account's customer at each processor that has one.
func (p Profile) customers() map[providers.ProcessorName]string {
	all := map[providers.ProcessorName]string{}
	maps.Copy(all, p.FormerCustomers)
	if p.CustomerID != "" {
		all[p.Processor] = p.CustomerID
	}
	return all
}
