package invoice

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// MaxLines is the most lines that an invoice can have.
const MaxLines = 10_000

// Invoice is a bill, with everything that has happened to it since. Read its
// fields freely; change it only through its methods.
type Invoice struct {
	// Number is empty until the invoice is finalized.
	Number   string          `json:"number,omitempty"`
	Status   Status          `json:"status"`
	Currency rating.Currency `json:"currency"`
	Issuer   Party           `json:"issuer"`
	Customer Party           `json:"customer"`
	// Period is the time billed, if any.
	Period Dates  `json:"period,omitzero"`
	Memo   string `json:"memo,omitempty"`

	Lines     []Line     `json:"lines"`
	Discounts []Discount `json:"discounts,omitempty"`
	Exemption Exemption  `json:"exemption,omitempty"`
	TaxNote   string     `json:"tax_note,omitempty"`
	Totals

	IssuedAt time.Time `json:"issued_at,omitzero"`
	DueAt    time.Time `json:"due_at,omitzero"`
	PaidAt   time.Time `json:"paid_at,omitzero"`
	VoidedAt time.Time `json:"voided_at,omitzero"`

	Payments    []Payment    `json:"payments,omitempty"`
	Reversals   []Payment    `json:"reversals,omitempty"`
	CreditNotes []CreditNote `json:"credit_notes,omitempty"`
	Refunds     []Refund     `json:"refunds,omitempty"`
	// TakenBack is what the lines of later invoices have reversed. It is on their
	// balance and not on this one's, but cannot be credited again.
	TakenBack []TakenBack `json:"taken_back,omitempty"`
}

// TakenBack is the part of a line that a later invoice reversed. Its amounts have
// the sign of that line.
type TakenBack struct {
	// By is the number of the later invoice.
	By string `json:"by"`
	CreditedLine
}

// Contents is what a draft is made from.
type Contents struct {
	Currency rating.Currency
	// Issuer and Customer may stay empty until the invoice is finalized.
	Issuer, Customer Party
	Period           Dates
	Memo             string
	Lines            []Line
	// Coupons apply in order, each to what the ones before it left.
	Coupons []Coupon
}

// New returns an untaxed draft. It rounds each line half-up to the currency's
// minor units, which leaves a rounded line as it is, and applies the coupons.
func New(c Contents) (Invoice, error) {
	if len(c.Lines) > MaxLines {
		return Invoice{}, fault.Invalid("Lines", "there are %d, and at most %d fit an invoice", len(c.Lines), MaxLines)
	}
	err := cmp.Or(
		fault.InField("Currency", c.Currency.Validate()),
		c.Period.validate(),
		check.Text("Memo", c.Memo),
		fault.InEach("Lines", c.Lines, Line.validate),
		validateCoupons(c.Coupons, c.Currency),
	)
	if err != nil {
		return Invoice{}, err
	}
	inv := Invoice{
		Status: Draft, Currency: c.Currency, Issuer: c.Issuer, Customer: c.Customer,
		Period: c.Period, Memo: c.Memo, Lines: make([]Line, len(c.Lines)),
	}
	for i, line := range c.Lines {
		line.Kind = cmp.Or(line.Kind, OneOffCharge)
		line.Amount = rating.HalfUp.Round(line.Amount, c.Currency.MinorUnits())
		line.Discount, line.Taxes, line.Reverses = decimal.Zero, nil, nil
		inv.Lines[i] = line
	}
	for _, coupon := range c.Coupons {
		if off := coupon.apply(inv.Lines, c.Currency); !off.IsZero() {
			inv.Discounts = append(inv.Discounts, Discount{Coupon: coupon, Amount: off})
		}
	}
	inv.Totals = totalsOf(inv.Lines)
	if err := inv.validate(); err != nil {
		return Invoice{}, err
	}
	return inv, nil
}

// Validate checks an invoice that came from elsewhere, such as a file: its
// amounts must be storable and its totals those of its lines.
func (inv Invoice) Validate() error {
	if !slices.Contains([]Status{Draft, Finalized, Paid, Void, WrittenOff}, inv.Status) {
		return fault.Invalid("Status", "%.40q is not a status of an invoice", inv.Status)
	}
	return cmp.Or(
		fault.InField("Currency", inv.Currency.Validate()),
		inv.validateAgainst(inv.Lines),
		fault.InEach("Discounts", inv.Discounts, func(d Discount) error {
			return cmp.Or(fault.InField("Coupon", d.Coupon.Validate()), check.Amount("Amount", d.Amount))
		}),
		fault.InEach("Payments", inv.Payments, func(p Payment) error { return p.validate(inv.Currency) }),
		fault.InEach("Reversals", inv.Reversals, func(p Payment) error { return p.validate(inv.Currency) }),
		fault.InEach("CreditNotes", inv.CreditNotes, CreditNote.Validate),
		fault.InEach("TakenBack", inv.TakenBack, TakenBack.validate),
		fault.InEach("Refunds", inv.Refunds, func(r Refund) error { return r.validate(inv.Currency) }),
	)
}

// AmountPaid returns the sum of the payments, less what was reversed.
func (inv Invoice) AmountPaid() decimal.Decimal {
	amount := func(p Payment) decimal.Decimal { return p.Amount }
	return decimals.Sum(inv.Payments, amount).Sub(decimals.Sum(inv.Reversals, amount))
}

// AmountCredited returns the sum of the credit notes.
func (inv Invoice) AmountCredited() decimal.Decimal {
	return decimals.Sum(inv.CreditNotes, func(n CreditNote) decimal.Decimal { return n.Total })
}

// Creditable returns what credit notes and later invoices have left of the total,
// and never less than zero. If lines that reverse others have used that up, it is what
// is left of the invoice's own charges.
func (inv Invoice) Creditable() decimal.Decimal {
	if left := inv.totalLeft(); left.IsPositive() {
		return left
	}
	return inv.chargesLeft()
}

func (inv Invoice) totalLeft() decimal.Decimal {
	return inv.Total.Sub(inv.AmountCredited()).Sub(decimals.Sum(inv.TakenBack, TakenBack.Total))
}

// chargesLeft leaves out the lines that reverse others. What those give back was
// paid for another invoice, and so paid for these charges.
func (inv Invoice) chargesLeft() decimal.Decimal {
	reversing := decimals.SumIf(inv.Uncredited(), func(l Line) (decimal.Decimal, bool) { return l.Total(), l.Reverses != nil })
	return decimal.Max(inv.totalLeft().Sub(reversing), decimal.Zero)
}

// AmountRefunded returns the sum of the refunds.
func (inv Invoice) AmountRefunded() decimal.Decimal {
	return decimals.Sum(inv.Refunds, func(r Refund) decimal.Decimal { return r.Amount })
}

// Balance returns the invoice's part of the receivable: the total and refunds,
// less payments and credit notes. Positive means that the customer owes. It is
// zero for a draft, and for an invoice that is void or written off.
func (inv Invoice) Balance() decimal.Decimal {
	if inv.Status == WrittenOff {
		return decimal.Zero
	}
	return inv.owed()
}

func (inv Invoice) owed() decimal.Decimal {
	if inv.Status == Draft || inv.Status == Void {
		return decimal.Zero
	}
	return inv.Total.Add(inv.AmountRefunded()).Sub(inv.AmountPaid()).Sub(inv.AmountCredited())
}

// AmountDue returns what is left to pay, also of an invoice that is written off, and never less than zero.
func (inv Invoice) AmountDue() decimal.Decimal { return decimal.Max(inv.owed(), decimal.Zero) }

// Refundable returns what the customer is owed, and never less than zero.
func (inv Invoice) Refundable() decimal.Decimal {
	return decimal.Max(inv.Balance().Neg(), decimal.Zero)
}
