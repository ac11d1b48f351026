package invoice

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// Duration says how many invoices a coupon lasts.
type Duration string

// The durations of a coupon.
const (
	Once      Duration = "once"
	Repeating Duration = "repeating"
	Forever   Duration = "forever"
)

// Coupon takes either a percentage or an amount off an invoice, before tax.
//
// A percentage scales every line, credits too, so that unused time is given back at the price paid
// for it. An amount is spread over the charges and never takes the invoice below zero; what is left
// of it lapses. On a subscription its uses belong to periods, not invoices: see docs/pricing.md.
type Coupon struct {
	Code string `json:"code"`
	// Name is shown on the invoice. It defaults to Code.
	Name    string          `json:"name,omitempty"`
	Percent decimal.Decimal `json:"percent,omitzero"`
	Amount  decimal.Decimal `json:"amount,omitzero"`
	// Currency is the currency of Amount.
	Currency rating.Currency `json:"currency,omitempty"`
	Duration Duration        `json:"duration"`
	// Invoices is how many invoices a Repeating coupon lasts.
	Invoices int `json:"invoices,omitempty"`
}

// Discount is what one coupon took off an invoice. A coupon that took nothing
// leaves no Discount, and so has not been used.
type Discount struct {
	Coupon Coupon          `json:"coupon"`
	Amount decimal.Decimal `json:"amount"`
}

// Validate reports the first field that is wrong.
func (c Coupon) Validate() error {
	err := cmp.Or(
		check.ID("Code", c.Code),
		check.OptionalID("Name", c.Name),
		checkPercent("Percent", c.Percent),
		check.NotNegative("Amount", c.Amount),
	)
	switch {
	case err != nil:
		return err
	case c.Percent.IsZero() == c.Amount.IsZero():
		return fault.Invalid("Percent", "set either it or Amount")
	case c.Duration != Once && c.Duration != Repeating && c.Duration != Forever:
		return fault.Invalid("Duration", "%.40q is not once, repeating or forever", c.Duration)
	case c.Invoices < 0 || (c.Duration == Repeating) != (c.Invoices > 0):
		return fault.Invalid("Invoices", "must be above zero for a repeating coupon, and zero for any other")
	case c.Amount.IsZero():
		return nil
	}
	return cmp.Or(fault.InField("Currency", c.Currency.Validate()), checkMinorUnits("Amount", c.Amount, c.Currency))
}

// AppliesAfter reports whether the coupon still applies once it has
// discounted the given number of invoices.
func (c Coupon) AppliesAfter(uses int) bool {
	return c.Duration == Forever || uses < max(c.Invoices, 1)
}

// validateCoupons also refuses another currency, and a coupon given twice.
func validateCoupons(coupons []Coupon, currency rating.Currency) error {
	seen := map[string]bool{}
	return fault.InEach("Coupons", coupons, func(c Coupon) error {
		switch err := c.Validate(); {
		case err != nil:
			return err
		case seen[c.Code]:
			return fault.Invalid("Code", "%q is given twice", c.Code)
		case !c.Amount.IsZero() && c.Currency != currency:
			return fault.Invalid("Currency", "is %s, but the invoice is in %s", c.Currency, currency)
		}
		seen[c.Code] = true
		return nil
	})
}

// apply adds the coupon to the lines' discounts and returns what it took off.
func (c Coupon) apply(lines []Line, currency rating.Currency) decimal.Decimal {
	left := decimals.Sum(lines, Line.Discounted)
	// A single-use coupon was not on the charge that is being given back, so
	// it waits for an invoice that it can lower.
	if !left.IsPositive() && (c.Percent.IsZero() || c.Duration == Once) {
		return decimal.Zero
	}
	weight, numerator, denominator := Line.Discounted, c.Percent, hundred
	if c.Percent.IsZero() {
		weight = func(l Line) decimal.Decimal { return decimal.Max(l.Discounted(), decimal.Zero) }
		numerator, denominator = decimal.Min(c.Amount, left), decimals.Sum(lines, weight)
	}
	off := shares{currency: currency}
	for i, line := range lines {
		lines[i].Discount = line.Discount.Add(off.next(weight(line), numerator, denominator))
	}
	return off.total
}
