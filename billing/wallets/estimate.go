package wallets

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// Estimate prices events that have yet to happen, such as a campaign, on top of
// the meter's month so far, with the code that will charge them. Unless the
// price is per event, one event for each match with its whole quantity will do.
func (s *Service) Estimate(ctx context.Context, account, meter string, price rating.Price, events ...rating.Event) (rating.Quote, error) {
	if err := cmp.Or(check.ID("Meter", meter), fault.InField("Price", price.Validate()), validateProperties(events)); err != nil {
		return rating.Quote{}, err
	}
	var runs []run
	_, view, err := s.view(ctx, payerKey{account: account}, func(p *payer) (reads ledger.Reads) {
		runs = newMeterMonth(p, meter, s.env.Now(), price).runs(events)
		for _, r := range runs {
			reads.Counters = append(reads.Counters, r.counters()...)
		}
		slices.Sort(reads.Counters)
		return ledger.Reads{Counters: slices.Compact(reads.Counters)}
	})
	if err != nil {
		return rating.Quote{}, err
	}
	return newRehearsal(view).rate(runs...)
}

// EstimateByPlan is Estimate at the WalletPrice of the account's plan, which must have one.
func (s *Service) EstimateByPlan(ctx context.Context, account, meter string, events ...rating.Event) (rating.Quote, error) {
	p, err := s.loadPayer(ctx, payerKey{account: account})
	if err != nil {
		return rating.Quote{}, err
	}
	price, err := p.planPrice(meter, s.env.Now())
	if price == nil {
		return rating.Quote{}, cmp.Or(err, fault.Invalid("Price", "is required, as the account's plan has no wallet price for the meter"))
	}
	return s.Estimate(ctx, account, meter, *price, events...)
}

func validateProperties(events []rating.Event) (err error) {
	for _, event := range events {
		err = cmp.Or(err, event.Properties.Validate())
	}
	return fault.InField("Properties", err)
}

// run is some events in a row that have the same match.
type run struct {
	meterMonth
	events []rating.Event
}

func (m meterMonth) runs(events []rating.Event) (runs []run) {
	if len(events) == 0 {
		return []run{{meterMonth: m.match("")}}
	}
	for _, event := range events {
		if event.Quantity.IsZero() && !event.Exact {
			event.Quantity = one
		}
		if part := m.match(event.Properties); len(runs) == 0 || runs[len(runs)-1].name != part.name {
			runs = append(runs, run{meterMonth: part})
		}
		runs[len(runs)-1].events = append(runs[len(runs)-1].events, event)
	}
	return runs
}

// counterView is a ledger.View, or a rehearsal.
type counterView interface {
	Counter(ledger.Counter) decimal.Decimal
}

// rehearsal rates events as charges on paid credit would, and only notes how the counters would move.
type rehearsal struct {
	start *ledger.View
	moved map[ledger.Counter]decimal.Decimal
}

func newRehearsal(start *ledger.View) rehearsal {
	return rehearsal{start: start, moved: map[ledger.Counter]decimal.Decimal{}}
}

func (r rehearsal) Counter(c ledger.Counter) decimal.Decimal {
	return r.start.Counter(c).Add(r.moved[c])
}

func (r rehearsal) rate(runs ...run) (total rating.Quote, _ error) {
	for _, next := range runs {
		quote, counts, err := next.rate(r, next.events...)
		if err != nil {
			return rating.Quote{}, err
		}
		for _, count := range append(counts, next.countPaid(quote.Amount)...) {
			r.moved[count.Counter] = r.moved[count.Counter].Add(count.Delta)
		}
		total.Amount, total.Lines = total.Amount.Add(quote.Amount), append(total.Lines, quote.Lines...)
	}
	return total, nil
}

// Rehearse is for package replay alone. It returns a function that says what each of an
// account's events in turn is charged at a price or, without one, what it was charged.
func Rehearse(_ seal.Own, account accounts.Account) func(metering.Event, *rating.Price) (decimal.Decimal, error) {
	p, r := &payer{account: account}, newRehearsal(&ledger.View{})
	return func(e metering.Event, price *rating.Price) (decimal.Decimal, error) {
		if price == nil {
			return e.Charged.Decimal, nil
		}
		month := newMeterMonth(p, e.Meter, e.At, *price).match(e.Properties)
		quote, err := r.rate(run{month, []rating.Event{{Quantity: e.Quantity, Exact: true, Cost: e.Cost}}})
		return quote.Amount, err
	}
}
