// Package overagedesk shows what accounts owe above their quota, and bills it once.
//
// [Service.Worklist] computes a month live. [Service.Bill] freezes one account's
// month into a record and posts the charge; [Service.MarkPaid], [Service.Waive]
// and [Service.Void] take it from there. A bill may be an invoice instead, which
// its record then follows, and [Service.BillAll] bills a whole worklist. The refusals
// are those of package overage. The desk is for staff, and checks no permission itself.
package overagedesk

import (
	"cmp"
	"context"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/env"
	"github.com/tariffa-go/tariffa/internal/invoicedata"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// Deps is what billing.New passes to New.
type Deps struct {
	Env      env.Env
	Ledger   *ledger.Ledger
	Plans    *plans.Service
	Usage    *metering.Service
	Invoices *invoicing.Service
}

// Service is the desk for one meter. It is safe for concurrent use. A host gets
// it from billing.New.
type Service struct {
	store    Store
	config   Config
	env      env.Env
	ledger   *ledger.Ledger
	plans    *plans.Service
	usage    *metering.Service
	invoices *invoicing.Service
	// invoicer is set within transact.
	invoicer invoicedata.Invoicer

	meter         string
	inTransaction bool
	// turn admits one transaction at a time if the host supplies a source. That
	// source may need a connection from the same pool, and would wait for ever
	// if callers queueing for the account's lock held them all.
	turn chan struct{}
}

// New is for billing.New alone.
func New(store Store, config Config, deps Deps) (*Service, error) {
	config, err := config.resolve(deps.Env.Currency)
	if err != nil {
		return nil, err
	}
	s := &Service{
		store: store, config: config, env: deps.Env, meter: config.Meter,
		ledger: deps.Ledger, plans: deps.Plans, usage: deps.Usage, invoices: deps.Invoices,
	}
	if config.Auto.AfterDays > 0 {
		s.env.Jobs.Every(autoEvery, "overage.bill_due", s.billDue)
	}
	if config.Plans != nil || config.Events != nil {
		s.turn = make(chan struct{}, 1)
	}
	return s, nil
}

// With is for billing.Client.With: it returns a service that works in a transaction. It
// never calls the carrier.
func (s *Service) With(tx Store) *Service {
	bound := *s
	bound.store = tx
	bound.ledger = s.ledger.With(tx.Ledger())
	bound.plans = s.plans.With(tx.Plans())
	bound.usage = s.usage.With(tx.Usage())
	bound.invoices = s.invoices.With(tx.Invoices())
	bound.inTransaction, bound.turn = true, nil
	return &bound
}

// ForMeter returns the desk for another meter than Config.Meter.
func (s *Service) ForMeter(meter string) *Service {
	other := *s
	other.meter = meter
	return &other
}

// Via returns the way of a bill that names none.
func (s *Service) Via() overage.Via { return s.config.Via }

func (s *Service) policy() overage.Policy {
	if policy, ok := s.config.Policies[s.meter]; ok {
		return policy
	}
	return s.config.Policy
}

// key checks the parts of a request that name an account's month.
func (s *Service) key(account string, month period.Month) (Key, error) {
	return Key{Account: account, Meter: s.meter, Month: month}, cmp.Or(check.ID("Account", account), s.checkMonth(month))
}

func (s *Service) checkMonth(month period.Month) error {
	window := month.Window(s.env.Zone)
	return cmp.Or(checkMeter("Meter", s.meter), check.Time("Month", window.Start), check.Time("Month", window.End))
}

func (s *Service) transact(ctx context.Context, key Key, carryOut change) (overage.Record, error) {
	if s.turn != nil {
		select {
		case s.turn <- struct{}{}:
			defer func() { <-s.turn }()
		case <-ctx.Done():
			return overage.Record{}, ctx.Err()
		}
	}
	var record overage.Record
	err := s.invoices.AtDesk(ctx, seal.Own{}, key.Account, func(invoicerIn func(invoicing.Store) invoicedata.Invoicer) error {
		return s.store.Transact(ctx, key.Account, func(tx Store) error {
			bound := s.With(tx)
			bound.invoicer = invoicerIn(tx.Invoices())
			records, err := bound.records(ctx, key)
			if err == nil {
				record, err = carryOut(bound, records)
			}
			return err
		})
	})
	if err != nil {
		return overage.Record{}, err
	}
	return record, nil
}
