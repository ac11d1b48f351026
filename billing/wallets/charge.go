package wallets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/ledger"
	"github.com/tariffa-go/tariffa/rating"
)

// Charge asks for money from a wallet.
type Charge struct {
	Account string
	// Key makes the charge safe to retry. With Usage it is also the event's ID,
	// and need only be unique within the meter.
	Key string
	// Member is the user who spends, who must be allowed to and stay within
	// their cap. It is empty if the host charges the account as a whole.
	Member string

	// Amount is the exact sum to charge, unless Price is set.
	Amount decimal.Decimal
	// Price rates Usage on top of what the meter was charged for so far in the
	// calendar month, in the account's zone.
	//
	// With neither, Usage takes the WalletPrice of the plan at its time. If there is
	// none it is free, unless RequirePrice is set.
	Price        *rating.Price
	RequirePrice bool
	// ExactAmount takes an Amount of zero as free, whatever the plan.
	ExactAmount bool
	// Usage, if it names a meter, is recorded as an event with the charge.
	Usage Usage

	// Hold names a hold to pay from.
	Hold string
	// Overdraft lets this charge take the available funds that far below zero.
	Overdraft decimal.Decimal
	// Incurred is for what was already delivered, such as a finished call. It is
	// booked whatever the funds, the cap, the membership or the state of Hold.
	Incurred bool
	// PaysDebt makes the money pay what the account owes, and not count as
	// revenue. It pays no invoice: Invoices.PayFromWallet does that.
	PaysDebt bool

	Memo string
	// Explanation says how Amount came about. A Price writes its own.
	Explanation string
}

// Usage is the event that a charge pays for. Its fields are those of
// metering.Event, and At is the present if left at zero.
type Usage struct {
	Meter      string
	At         time.Time
	Quantity   decimal.Decimal
	Cost       decimal.Decimal
	Status     metering.Status
	Subject    string
	Exact      bool
	Properties rating.Properties
}

// Charge spends grants first and paid credit after them. With Hold set it draws
// on that hold, whose rest stays reserved; what the hold lacks must be available.
// Too little credit is a *ledger.FundsError, which charges nothing and sets off auto top-up.
func (s *Service) Charge(ctx context.Context, c Charge) (Movement, error) {
	m, err := s.charge(ctx, c, false)
	// A debt is paid from what the wallet has, and is no reason to fill it.
	if err != nil && !c.PaysDebt {
		s.noteRefusal(ctx, err, c.Overdraft)
	}
	return m, err
}

// Capture charges up to the amount of c.Hold and frees the rest of it. Key and
// Member default to the hold's. The funds were granted with the hold, so the
// membership and the cap are not checked again.
func (s *Service) Capture(ctx context.Context, c Charge) (Movement, error) {
	if err := check.ID("Hold", c.Hold); err != nil {
		return Movement{}, err
	}
	c.Key = cmp.Or(c.Key, c.Hold)
	return s.charge(ctx, c, true)
}

func (s *Service) charge(ctx context.Context, c Charge, captures bool) (Movement, error) {
	if c.Usage.Meter != "" && c.Usage.At.IsZero() {
		c.Usage.At = s.env.Now()
	}
	if c.Usage.Meter != "" && c.Usage.Quantity.IsZero() && !c.Usage.Exact {
		c.Usage.Quantity = one
	}
	if err := c.validate(); err != nil {
		return Movement{}, err
	}
	m, err := s.post(ctx, payerKey{c.Account, c.Member}, s.newCharging(c, c.Member, captures))
	if holder, ok := errors.AsType[holderError](err); ok {
		return s.post(ctx, payerKey{account: c.Account}, s.newCharging(c, holder.member, captures))
	}
	return m, err
}

// charging is a valid charge on its way to the ledger.
type charging struct {
	Charge
	sp spending
	// These depend on the payer: the month that its price counts in, or why it has no price.
	month    meterMonth
	unpriced error
}

func (s *Service) newCharging(c Charge, member string, captures bool) charging {
	sp := s.newSpending(member, c.Hold)
	sp.captures, sp.incurred = captures, c.Incurred
	return charging{Charge: c, sp: sp}
}

// on writes the terms before it looks up a price, since they say only what was asked.
func (c charging) on(p *payer) operation {
	op := operation{reads: c.sp.reads(), posting: ledger.Posting{
		Key: chargeKey(c.Usage.Meter, c.Key), Kind: KindCharge, Memo: c.Memo, Terms: c.terms(c.sp.captures), Floor: c.floor(),
	}}
	if c.sp.member != c.Member {
		op.posting.Notes = details(termMember, c.sp.member)
	}
	if c.Price, c.unpriced = c.price(p); c.Price != nil {
		c.month = newMeterMonth(p, c.Usage.Meter, c.Usage.At, *c.Price).match(c.Usage.Properties)
		op.reads.Counters = append(op.reads.Counters, c.month.counters()...)
	}
	op.derive = c.derive
	if c.unpriced == nil && c.Usage.Meter != "" && c.sp.everBilled(p, c.Usage.Meter) {
		op.vet = c.vetRecorded
	}
	return op
}

// price is that of the payer's plan, if c leaves its own open.
func (c *Charge) price(p *payer) (*rating.Price, error) {
	if c.Price != nil || c.ExactAmount || !c.Amount.IsZero() {
		return c.Price, nil
	}
	price, err := p.planPrice(c.Usage.Meter, c.Usage.At)
	if err == nil && price == nil && c.RequirePrice {
		err = fault.Invalid("Amount", "is required without a price, here or in the account's plan")
	}
	return price, err
}

var one = decimal.New(1, 0)

func chargeKey(meter, key string) ledger.Key {
	if meter == "" {
		return ledger.Key{Source: sourceCharge, Reference: key}
	}
	return ledger.Key{Source: sourceCharge + "/" + meter, Reference: key}
}

func (c *Charge) validate() error {
	err := cmp.Or(
		check.ID("Account", c.Account), check.ID("Key", c.Key), check.OptionalID("Member", c.Member),
		check.NotNegative("Amount", c.Amount), check.OptionalID("Hold", c.Hold), check.NotNegative("Overdraft", c.Overdraft),
		check.Text("Memo", c.Memo), check.Text("Explanation", c.Explanation),
	)
	switch {
	case err != nil:
		return err
	case c.Usage.Meter == "" && (c.Price != nil || c.Usage != Usage{}):
		return fault.Invalid("Usage.Meter", "is required with a Price or any other field of Usage")
	case c.Usage.Meter == "":
		return nil
	case c.PaysDebt:
		return fault.Invalid("PaysDebt", "cannot be set with Usage")
	case c.Price != nil && !c.Amount.IsZero():
		return fault.Invalid("Amount", "cannot be set together with Price")
	case c.Price != nil:
		err = fault.InField("Price", c.Price.Validate())
	}
	return cmp.Or(err, fault.InField("Usage", c.event("").Validate()))
}

// terms leaves out the price and the time, which may honestly differ in a retry.
func (c *Charge) terms(captures bool) ledger.Details {
	terms := details(termMember, c.Member, termMeter, c.Usage.Meter)
	if captures {
		terms = with(terms, termCaptures, c.Hold)
	} else {
		terms = with(terms, termHold, c.Hold)
	}
	if c.Price == nil {
		terms = with(terms, termAmount, c.Amount.String())
	}
	if c.Usage.Meter != "" {
		terms = with(with(terms, termQuantity, c.Usage.Quantity.String()), termProperties, string(c.Usage.Properties))
	}
	if c.PaysDebt {
		terms = with(terms, termInto, string(ledger.Receivable))
	}
	return terms
}

func (c *Charge) floor() ledger.Floor {
	if c.Incurred {
		return ledger.NoFloor()
	}
	return ledger.Overdraft(c.Overdraft)
}

func (c *Charge) event(member string) metering.Event {
	u := c.Usage
	return metering.Event{
		Account: c.Account, Meter: u.Meter, ID: c.Key, At: u.At, Quantity: u.Quantity, Cost: u.Cost,
		Status: u.Status, Member: member, Subject: u.Subject, Exact: u.Exact, Properties: u.Properties,
	}
}

func (c *charging) derive(p *payer, view *ledger.View, posting *ledger.Posting) error {
	// Only here is it refused, so that a replay is answered whatever the plan has become.
	if c.unpriced != nil {
		return c.unpriced
	}
	// A hold was checked against the plan when it was placed, and what is incurred
	// must be booked. Either way the event is marked, so no plan bills it again.
	if c.Usage.Meter != "" && !c.sp.captures && !c.sp.incurred {
		if err := c.sp.mayCharge(p, c.Usage.Meter, c.Usage.At); err != nil {
			return err
		}
	}
	amount, explanation := c.Amount, c.Explanation
	if c.Price != nil {
		quote, counts, err := c.month.rate(view, rating.Event{Quantity: c.Usage.Quantity, Exact: true, Cost: c.Usage.Cost})
		if err != nil {
			return err
		}
		amount, explanation, posting.Counts = quote.Amount, explain(quote), counts
		posting.Notes = c.month.noteBasis(posting.Notes, c.Usage.Cost)
	}
	spent, err := c.sp.claim(p, view, posting, amount)
	if err != nil {
		return err
	}
	if c.sp.captures && !c.sp.incurred && amount.GreaterThan(spent.covered) {
		return fmt.Errorf("%w: %s of %s", ErrExceedsHold, amount, spent.covered)
	}
	if c.PaysDebt && !c.Incurred {
		if err := p.mayPayDebt(view, amount, c.Overdraft); err != nil {
			return err
		}
	}
	paid := p.take(view, posting, amount, c.sp.hold != "")
	posting.Legs = append(posting.Legs, ledger.Leg{Bucket: destination(posting.Terms), Amount: amount.Neg()})
	posting.Counts = append(append(posting.Counts, spent.counts...), c.month.countPaid(paid)...)
	posting.Notes = with(posting.Notes, noteExplanation, explanation)
	if c.Usage.Meter != "" {
		event := c.event(spent.member)
		event.Charged = decimal.NewNullDecimal(amount)
		posting.Attachments = append(posting.Attachments, event)
	}
	return nil
}

// destination is the bucket that a charge with these terms pays into.
func destination(terms ledger.Details) ledger.Bucket {
	return cmp.Or(ledger.Bucket(terms[termInto]), ledger.Revenue)
}
