package invoice

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// LineKind says what a line bills.
type LineKind string

// The kinds of line.
const (
	BaseFee       LineKind = "base_fee"       // a plan's fee for a period or part of one
	Item          LineKind = "item"           // seats or an add-on
	Metered       LineKind = "metered"        // a soft feature's usage
	UnusedTime    LineKind = "unused_time"    // credit for days paid in advance and not used
	PlanChange    LineKind = "plan_change"    // the new plan's fee for the rest of the period
	TrueUp        LineKind = "true_up"        // what is missing to the minimum commitment
	LateUsage     LineKind = "late_usage"     // the change in an earlier period's price
	SpentCredits  LineKind = "spent_credits"  // a plan's credits that were spent, and that its days did not earn
	Overage       LineKind = "overage"        // a month that the overage desk billed
	PrepaidCredit LineKind = "prepaid_credit" // a top-up of the wallet
	OneOffCharge  LineKind = "one_off_charge" // anything else; the default
)

// Line is one row of an invoice or credit note.
type Line struct {
	Kind        LineKind `json:"kind"`
	Description string   `json:"description"`
	// Note is a remark, such as "Prorated: 7 of 31 days".
	Note string `json:"note,omitempty"`
	// Period is the time billed, if any.
	Period Dates `json:"period,omitzero"`
	// Proration is the share of UnitPrice billed, where that is not all of it.
	Proration period.Fraction `json:"proration,omitzero"`
	// Usage is set on Metered and LateUsage lines.
	Usage *Usage `json:"usage,omitempty"`
	// Explanation holds the steps, such as tiers, that add up to the amount
	// before it was rounded.
	Explanation []rating.Line `json:"explanation,omitempty"`
	// Quantity and UnitPrice are shown where they are known. Amount is not
	// derived from them.
	Quantity  decimal.NullDecimal `json:"quantity"`
	UnitPrice decimal.NullDecimal `json:"unit_price"`
	// Amount is the price before discounts. It holds inclusive tax, and is
	// negative for a credit.
	Amount decimal.Decimal `json:"amount"`

	// Reverses is set on a line that takes back part of an earlier one. Such a line
	// has the discount and taxes of that one, whatever applies to its own invoice.
	Reverses *Origin `json:"reverses,omitempty"`

	// Discount is the line's share of the coupons, set by New.
	Discount decimal.Decimal `json:"discount"`
	// Taxes are its shares of each rate's tax, set by Invoice.ApplyTax.
	Taxes []TaxShare `json:"taxes,omitempty"`
}

// Origin names a line of an earlier invoice.
type Origin struct {
	// Invoice is that invoice's number, and InvoiceID its ID where it is stored.
	Invoice   string `json:"invoice"`
	InvoiceID string `json:"invoice_id,omitempty"`
	// Index is the line's place on it, from 0.
	Index int `json:"index"`
	// Exemption is why that invoice had no tax, if it had a reason.
	Exemption Exemption `json:"exemption,omitempty"`
}

// Usage is what a feature's meter showed for a period.
type Usage struct {
	Feature  string          `json:"feature"`
	Used     decimal.Decimal `json:"used"`
	Included decimal.Decimal `json:"included"`
	// Where is set if the line bills only the events of one match of the price.
	Where rating.Properties `json:"where,omitempty"`
}

// Discounted returns the amount less the discount: what tax is computed on.
func (l Line) Discounted() decimal.Decimal { return l.Amount.Sub(l.Discount) }

// Total returns what the customer pays for the line, with discount and tax.
func (l Line) Total() decimal.Decimal { return l.Discounted().Add(l.tax(false)) }

// Net returns what the issuer earns by the line: its total less all tax.
func (l Line) Net() decimal.Decimal { return l.Discounted().Sub(l.tax(true)) }

// tax sums either the inclusive or the exclusive taxes.
func (l Line) tax(inclusive bool) decimal.Decimal {
	return decimals.SumIf(l.Taxes, func(share TaxShare) (decimal.Decimal, bool) { return share.Amount, share.Rate.Inclusive == inclusive })
}

func (l Line) validate() error {
	switch l.Kind {
	case "", BaseFee, Item, Metered, UnusedTime, PlanChange, TrueUp, LateUsage, SpentCredits, Overage, PrepaidCredit, OneOffCharge:
	default:
		return fault.Invalid("Kind", "%.40q is not a kind of line", l.Kind)
	}
	err := cmp.Or(
		check.RequiredText("Description", l.Description),
		check.Text("Note", l.Note),
		l.Period.validate(),
		check.Amount("Quantity", l.Quantity.Decimal),
		check.Amount("UnitPrice", l.UnitPrice.Decimal),
		check.Amount("Amount", l.Amount),
		check.Amount("Discount", l.Discount),
		fault.InEach("Explanation", l.Explanation, validateStep),
		fault.InEach("Taxes", l.Taxes, func(share TaxShare) error {
			return cmp.Or(fault.InField("Rate", share.Rate.Validate()), check.Amount("Amount", share.Amount))
		}),
	)
	if err != nil || l.Usage == nil {
		return err
	}
	return cmp.Or(check.Amount("Usage.Used", l.Usage.Used), check.Amount("Usage.Included", l.Usage.Included))
}

// validateStep allows the decimals that a product of stored amounts can have.
func validateStep(step rating.Line) error {
	for _, figure := range []decimal.Decimal{step.Quantity, step.Rate, step.Amount} {
		if exponent := figure.Exponent(); exponent < -check.MaxAmountLength || exponent > check.MaxAmountLength {
			return fault.Invalid("Amount", "is out of range")
		}
	}
	return check.Text("Description", step.Description)
}

// withoutWorkings drops what explains the amount, for a line that now holds
// only a part of it.
func (l Line) withoutWorkings() Line {
	l.Quantity, l.UnitPrice = decimal.NullDecimal{}, decimal.NullDecimal{}
	l.Proration, l.Explanation = period.Fraction{}, nil
	return l
}

// Dates is a run of days as a document states it, with both ends included.
type Dates struct {
	First period.Day `json:"first"`
	Last  period.Day `json:"last"`
}

// DatesOf returns the days of zone that a window touches.
func DatesOf(window period.Window, zone *time.Location) Dates {
	if window.IsEmpty() {
		return Dates{}
	}
	return Dates{First: period.DayOf(window.Start, zone), Last: period.DayOf(window.End.Add(-time.Nanosecond), zone)}
}

func (d Dates) validate() error {
	if d.First.IsZero() != d.Last.IsZero() || d.Last.Compare(d.First) < 0 {
		return fault.Invalid("Period", "needs both its first and its last day, in that order")
	}
	return nil
}
