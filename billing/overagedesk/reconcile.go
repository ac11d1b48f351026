package overagedesk

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"
	"golang.org/x/sync/errgroup"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/providers"
	"github.com/tariffa-go/tariffa/rating"
)

// Lookups says how one round of asking the carrier for costs went. Those asked
// for and neither found nor failed are ones that it has not priced yet.
type Lookups struct {
	// Skipped is true if the stored costs were used as they were: there is no
	// carrier for the meter, or the work ran in a transaction of the host.
	Skipped bool `json:"skipped"`
	Asked   int  `json:"asked"`
	Found   int  `json:"found"`
	Failed  int  `json:"failed"`
	// Failure is the cause of the first that failed.
	Failure error `json:"-"`
}

// Reconciled is a month after a round of look-ups. Its FallbackCount is the
// number of costs that are still missing.
type Reconciled struct {
	Account string `json:"account"`
	overage.Statement
	Lookups Lookups `json:"lookups"`
}

// Reconcile asks the carrier for the missing costs of the events above the quota,
// and saves each that is above zero. A look-up that fails harms no other. If more
// are missing than one round asks for, the next round goes on where this one
// stopped. It works on any month, and never changes a record.
func (s *Service) Reconcile(ctx context.Context, account string, month period.Month) (Reconciled, error) {
	return s.reconcile(ctx, account, month, s.survey)
}

func (s *Service) reconcile(ctx context.Context, account string, month period.Month, look func(context.Context, Key) (survey, error)) (Reconciled, error) {
	key, err := s.key(account, month)
	if err != nil {
		return Reconciled{}, err
	}
	found, err := look(ctx, key)
	if err != nil {
		return Reconciled{}, err
	}
	lookups, err := s.fillCosts(ctx, found)
	if err == nil && lookups.Found > 0 {
		found.statement, err = s.walk(ctx, account, termsOf(found.statement), nil)
	}
	if err != nil {
		return Reconciled{}, err
	}
	return Reconciled{Account: account, Statement: found.statement, Lookups: lookups}, nil
}

// survey is a month at its stored costs, with the events to ask about next.
type survey struct {
	key       Key
	statement overage.Statement
	unpriced  []metering.Event
}

// survey picks the unpriced events that follow the bookmark, and then those from
// the start. Events that never get a price thus cannot hold up the others.
func (s *Service) survey(ctx context.Context, key Key) (survey, error) {
	bookmark, err := s.store.Bookmark(ctx, key)
	if err != nil {
		return survey{}, err
	}
	var ahead, behind []metering.Event
	statement, err := s.walkMonth(ctx, key, func(event metering.Event, line Line) error {
		side := &behind
		if bookmark.precedes(line) {
			side = &ahead
		}
		if !line.Cost.Valid && len(*side) < s.config.MaxLookups {
			*side = append(*side, event)
		}
		return nil
	})
	unpriced := slices.Concat(ahead, behind)
	return survey{key, statement, unpriced[:min(len(unpriced), s.config.MaxLookups)]}, err
}

func (s *Service) asksCarrier() bool {
	return s.config.Carrier != nil && s.meter == s.config.Meter && !s.inTransaction
}

func (s *Service) fillCosts(ctx context.Context, found survey) (Lookups, error) {
	if !s.asksCarrier() || len(found.unpriced) == 0 {
		return Lookups{Skipped: !s.asksCarrier()}, nil
	}
	priced, lookups := s.lookUp(ctx, found)
	if len(priced) > 0 {
		// What the carrier has answered is worth keeping even if the caller left.
		if err := s.eventSource().SaveCosts(context.WithoutCancel(ctx), priced); err != nil {
			return Lookups{}, fmt.Errorf("save the carrier's costs: %w", err)
		}
	}
	if err := ctx.Err(); err != nil {
		return Lookups{}, err
	}
	if lookups.Failed > 0 {
		s.env.Log.WarnContext(ctx, "some costs could not be looked up",
			"account", found.key.Account, "month", found.key.Month, "failed", lookups.Failed, "error", lookups.Failure)
	}
	if found.statement.FallbackCount == int64(lookups.Asked) {
		return lookups, nil
	}
	last := found.unpriced[len(found.unpriced)-1]
	return lookups, s.store.SetBookmark(ctx, found.key, Position{At: last.At, ID: last.ID})
}

// lookUp returns the events that the carrier gave a cost for, with that cost.
func (s *Service) lookUp(ctx context.Context, found survey) ([]metering.Event, Lookups) {
	carrier := providers.CostSourceFor(s.config.Carrier, found.key.Account)
	events, failures := slices.Clone(found.unpriced), make([]error, len(found.unpriced))
	var requests errgroup.Group
	requests.SetLimit(s.config.ParallelLookups)
	for i := range events {
		requests.Go(func() error {
			events[i].Cost, failures[i] = askCost(ctx, carrier, events[i].ID, found.statement.Currency)
			return failures[i]
		})
	}
	lookups := Lookups{Asked: len(events), Failure: requests.Wait()}
	for _, failure := range failures {
		if failure != nil {
			lookups.Failed++
		}
	}
	priced := slices.DeleteFunc(events, func(e metering.Event) bool { return e.Cost.IsZero() })
	lookups.Found = len(priced)
	return priced, lookups
}

// askCost returns zero with any error.
func askCost(ctx context.Context, carrier providers.CostSource, id string, currency rating.Currency) (decimal.Decimal, error) {
	if err := ctx.Err(); err != nil {
		return decimal.Zero, err
	}
	cost, err := carrier.MessageCost(ctx, id)
	err = cmp.Or(err, check.NotNegative("Amount", cost.Amount))
	if err == nil && !cost.Amount.IsZero() && cost.Currency != currency {
		err = fmt.Errorf("the carrier's price is in %q, but the desk bills in %s", cost.Currency, currency)
	}
	if err != nil {
		return decimal.Zero, fmt.Errorf("the cost of %s: %w", id, err)
	}
	return cost.Amount, nil
}
