package wallets

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// overpayment is what a correction takes off a month.
type overpayment struct {
	amount decimal.Decimal
	counts []ledger.Count
	// others are the keys of the month's other charges: first those that become cheaper, from the latest.
	others []string
}

// RefundCorrected is for package billing, which holds the account's lock. It returns
// what a correction saves through the event's own charge. That may not suffice, as when
// the event used up included units: the month's other charges then return the rest.
func (s *Service) RefundCorrected(ctx context.Context, _ seal.Own, before metering.Event, made metering.Corrected) error {
	r := Refund{Account: made.Account, Meter: made.Meter, Charge: made.ID, Actor: made.Actor, Memo: "Usage corrected"}
	charge, err := s.findCharge(ctx, r)
	if err != nil {
		return err
	}
	over, err := s.overpaid(ctx, charge, before, made)
	if err != nil {
		return err
	}
	r.Key = fmt.Sprintf("%d/%d", charge.Seq, made.Number)
	if err := s.returnPart(ctx, r, charge, &over, true); err != nil {
		return err
	}
	for _, r.Charge = range over.others {
		if !over.amount.IsPositive() {
			break
		}
		if charge, err = s.findCharge(ctx, r); err == nil {
			err = s.returnPart(ctx, r, charge, &over, false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c charged) quantity() decimal.Decimal {
	quantity, _ := decimal.NewFromString(c.Terms[termQuantity]) // A charge wrote it.
	return quantity
}

const loweredPrefix = "wallet.lowered/"

// loweredCounter holds how many of the charge's units corrections have taken back.
func (c charged) loweredCounter() ledger.Counter {
	return ledger.Counter(loweredPrefix + strconv.FormatInt(c.Seq, 10))
}

// rated returns the event that c still pays for. What later reports have added to the
// stored one was never charged.
func (c charged) rated(lowered decimal.Decimal, stored metering.Event) rating.Event {
	if cost, err := decimal.NewFromString(c.Notes[noteCost]); err == nil {
		stored.Cost = decimal.Min(stored.Cost, cost)
	}
	return rating.Event{Quantity: c.quantity().Sub(lowered), Exact: true, Cost: stored.Cost, Properties: rating.Properties(c.Terms[termProperties])}
}

func (s *Service) overpaid(ctx context.Context, c charged, before metering.Event, made metering.Corrected) (over overpayment, _ error) {
	view, err := s.ledger.View(ctx, c.Book, ledger.Reads{Counters: []ledger.Counter{c.loweredCounter()}})
	if err != nil {
		return over, err
	}
	from := c.rated(view.Counter(c.loweredCounter()), before)
	to := from
	if made.Quantity.Valid {
		to.Quantity = decimal.Min(to.Quantity, made.Quantity.Decimal)
	}
	if made.Cost.Valid {
		to.Cost = decimal.Min(to.Cost, made.Cost.Decimal)
	}
	if len(c.counts(quantityPrefix)) == 0 || c.Notes[noteLinear] != "" {
		over = c.prorate(from.Quantity, to.Quantity)
	} else if over, err = s.rerate(ctx, c, before, from, to, made.Price); err != nil || over.amount.IsNegative() {
		// Less usage can cost more under a volume price. It then keeps its place, and its price.
		return overpayment{}, err
	}
	over.counts = append(over.counts, ledger.Count{Counter: c.loweredCounter(), Delta: from.Quantity.Sub(to.Quantity)})
	return over, nil
}

// prorate is for a charge of an amount, or at a price that is the same for each unit.
func (c charged) prorate(from, to decimal.Decimal) (over overpayment) {
	if from.IsZero() {
		return over
	}
	worth := func(units decimal.Decimal) decimal.Decimal {
		return c.amount().Mul(units).DivRound(c.quantity(), rating.MaxDecimals)
	}
	for _, count := range c.counts(quantityPrefix) {
		over.counts = append(over.counts, ledger.Count{Counter: count.Counter, Delta: to.Sub(from)})
	}
	over.amount = worth(from).Sub(worth(to))
	return over
}

// returnPart refunds as much of an overpayment as one charge has left. The corrected
// event's own charge also moves the counters, and what staff have already refunded of
// it counts as returned.
func (s *Service) returnPart(ctx context.Context, r Refund, c charged, over *overpayment, own bool) error {
	// This holds the part of the charge's refunds that corrections account for.
	corrected := ledger.Counter("wallet.corrected/" + strconv.FormatInt(c.Seq, 10))
	op, part := c.refund(r, true), decimal.Zero
	op.posting.Key = ledger.Key{Source: sourceCorrection, Reference: fmt.Sprintf("%s/%d", r.Key, c.Seq)}
	op.reads.Counters = slices.Concat(op.reads.Counters, readsOf(over.counts).Counters, []ledger.Counter{corrected})
	op.derive = func(_ *payer, view *ledger.View, posting *ledger.Posting) error {
		refunded, byHand := view.Counter(c.refundedCounter()), decimal.Zero
		if own {
			byHand = decimal.Min(over.amount, refunded.Sub(view.Counter(corrected)))
		}
		amount := decimal.Min(over.amount.Sub(byHand), decimal.Max(c.amount().Sub(refunded), decimal.Zero))
		part = byHand.Add(amount)
		posting.Counts = []ledger.Count{{Counter: corrected, Delta: part}}
		for _, count := range over.counts {
			posting.Counts = append(posting.Counts, ledger.Count{Counter: count.Counter, Delta: decimal.Max(count.Delta, view.Counter(count.Counter).Neg())})
		}
		return c.giveBack(view, posting, refunded, amount)
	}
	if _, err := s.postLocked(ctx, payerKey{account: r.Account}, op); err != nil {
		return err
	}
	over.amount, over.counts = over.amount.Sub(part), nil
	return s.finishRefund(ctx, r, c)
}

// noteBasis adds to a charge's notes what a correction will need to know of its price.
func (m meterMonth) noteBasis(notes ledger.Details, cost decimal.Decimal) ledger.Details {
	switch {
	case m.linear():
		return with(notes, noteLinear, "yes")
	case m.price.Model == rating.ModelCostPlus:
		return with(notes, noteCost, cost.String())
	}
	return notes
}

// rerate prices the month of a charge with its usage as it was, and as it is. The price is
// nil for that of the plan.
func (s *Service) rerate(ctx context.Context, c charged, event metering.Event, from, to rating.Event, price *rating.Price) (over overpayment, _ error) {
	p, err := s.loadPayer(ctx, payerKey{account: event.Account})
	if err == nil && price == nil && c.Terms[termAmount] != "" {
		price, err = p.planPrice(event.Meter, event.At)
	}
	if err != nil || price == nil {
		return over, cmp.Or(err, fault.Invalid("Price", "is required: give the one at which the wallet charged the event"))
	}
	uses, err := s.pricedUses(ctx, p, event)
	if err != nil {
		return over, err
	}
	month, was, is := newMeterMonth(p, event.Meter, event.At, *price), newRehearsal(&ledger.View{}), newRehearsal(&ledger.View{})
	var cheaper []string
	for _, use := range uses {
		part, earlier := month.match(use.Properties), use.Event
		if use.seq == c.Seq {
			earlier, use.Event = from, to
		}
		paid, err := was.rate(run{part, []rating.Event{earlier}})
		due, dueErr := is.rate(run{part, []rating.Event{use.Event}})
		if err := cmp.Or(err, dueErr); err != nil {
			return over, err
		}
		over.amount = over.amount.Add(paid.Amount).Sub(due.Amount)
		switch {
		case use.seq == c.Seq:
		case due.Amount.LessThan(paid.Amount):
			cheaper = append(cheaper, use.key)
		default:
			over.others = append(over.others, use.key)
		}
	}
	over.counts, over.others = is.since(was), append(over.others, cheaper...)
	slices.Reverse(over.others)
	return over, nil
}

// since returns the counts that lead from another rehearsal to r. Refunds see to the paid credit.
func (r rehearsal) since(other rehearsal) (counts []ledger.Count) {
	for _, counter := range slices.Sorted(maps.Keys(other.moved)) {
		if delta := r.moved[counter].Sub(other.moved[counter]); !delta.IsZero() && !strings.HasPrefix(string(counter), paidPrefix) {
			counts = append(counts, ledger.Count{Counter: counter, Delta: delta})
		}
	}
	return counts
}

// pricedUse is an event that a wallet paid a price for.
type pricedUse struct {
	rating.Event
	key string
	seq int64
}

// pricedUses returns those of an event's meter and month, in the order of their charges.
func (s *Service) pricedUses(ctx context.Context, p *payer, of metering.Event) (uses []pricedUse, _ error) {
	const atOnce = 500
	zone := p.account.Location()
	month := metering.Selection{Account: of.Account, Meter: of.Meter, Window: period.MonthOf(of.At, zone).Window(zone)}
	lowered, err := s.store.Counters(ctx, p.account.Book(), loweredPrefix, loweredPrefix+"~")
	if err != nil {
		return nil, err
	}
	for last := (metering.Event{}); ; {
		events, err := s.store.Usage().Events(ctx, month, last, atOnce)
		if err != nil || len(events) == 0 {
			return slices.SortedFunc(slices.Values(uses), func(a, b pricedUse) int { return cmp.Compare(a.seq, b.seq) }), err
		}
		var charges ledger.Reads
		for _, last = range events {
			charges.Entries = append(charges.Entries, chargeKey(last.Meter, last.ID))
		}
		view, err := s.ledger.View(ctx, p.account.Book(), charges)
		if err != nil {
			return nil, err
		}
		for i, event := range events {
			entry, _ := view.Entry(charges.Entries[i])
			if c := (charged{entry}); len(c.counts(quantityPrefix)) > 0 {
				uses = append(uses, pricedUse{Event: c.rated(lowered[c.loweredCounter()], event), key: event.ID, seq: c.Seq})
			}
		}
	}
}
