package billed

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/pricing"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/rating"
)

// Role is what an invoice does with a period.
type Role int

// The roles, in the order in which an invoice lists their lines.
const (
	// Closing bills a period, or its part so far, and lists even the meters that cost nothing.
	Closing Role = iota
	// Late bills what has changed in a period that was closed before.
	Late
	// Opening bills only the fees in advance.
	Opening
)

// Difference is by how much a charge is not what was billed for it.
type Difference struct {
	Key pricing.Key
	// Line describes it, and its Amount is the difference.
	Line invoice.Line
	// Days are those that a fee is now for.
	Days pricing.Days
	// Opens says that it is a fee in advance which begins with this invoice.
	Opens bool
}

// Scope says which of a period's charges an invoice bills.
type Scope struct {
	Role Role
	// Interim leaves the fees in arrears and the commitment to the period's end.
	Interim bool
	// From is the end of the time that earlier invoices closed.
	From time.Time
}

func (s Scope) leavesOut(key pricing.Key) bool {
	return !key.InAdvance() && key != pricing.CreditsKey && (s.Role == Opening || s.Interim && (key.IsFee() || key == pricing.CommitmentKey))
}

// Differences compares what a period costs with what was billed for it.
func (p *Period) Differences(priced pricing.Period, cost []pricing.Charge, scope Scope) []Difference {
	var differences []Difference
	for _, charge := range slices.Concat(cost, p.vanished(priced, cost)) {
		if scope.leavesOut(charge.Key) {
			continue
		}
		role := scope.Role
		if charge.Line.Kind == invoice.Metered && !charge.Until.After(scope.From) {
			role = Late
		}
		billed := cmp.Or(p.Charges[charge.Key], &Charge{})
		line := billed.describe(priced, charge, role)
		if !line.Amount.IsZero() || line.Kind == invoice.Metered && role == Closing && !charge.Quiet {
			differences = append(differences, Difference{Key: charge.Key, Line: line, Days: charge.Days, Opens: priced.Opens(charge.Key)})
		}
	}
	return differences
}

// vanished returns, at no cost, the charges that were billed and that
// the period no longer has, as when their plan's only day went to another.
func (p *Period) vanished(priced pricing.Period, cost []pricing.Charge) []pricing.Charge {
	present := map[pricing.Key]bool{}
	for _, charge := range cost {
		present[charge.Key] = true
	}
	var gone []pricing.Charge
	for _, key := range slices.Sorted(maps.Keys(p.Charges)) {
		line := invoice.Line{Kind: invoice.UnusedTime, Description: "Unused time"}
		if name, isItem := key.Item(); isItem {
			line.Description = priced.ItemTitle(name)
		}
		if !present[key] && !p.Charges[key].Amount.IsZero() {
			gone = append(gone, pricing.Charge{Key: key, Line: line})
		}
	}
	return gone
}

func (c *Charge) describe(priced pricing.Period, cost pricing.Charge, role Role) invoice.Line {
	line, difference := cost.Line, cost.Line.Amount.Sub(c.Amount)
	switch _, isItem := cost.Key.Item(); {
	case cost.TooLarge:
		return invoice.Line{
			Kind: invoice.Metered, Description: "Not billed: " + string(cost.Key), Period: line.Period,
			Note: "The charge is too large to book. It is billed once it has been corrected.",
		}
	case isItem:
		line = c.describeItem(priced, cost)
	case cost.Key.IsFee():
		line = priced.FeeLine(cost, c.Days, !difference.IsNegative())
	case line.Kind == invoice.TrueUp && role == Late:
		line.Description += ", adjusted for late or corrected usage"
	case line.Kind == invoice.Metered && (role == Late || !c.Amount.IsZero()):
		line.Quantity, line.UnitPrice = decimal.NewNullDecimal(line.Usage.Used.Sub(c.Used)), decimal.NullDecimal{}
		line.Explanation = append(line.Explanation, c.alreadyBilled())
		if role == Late {
			line.Kind = invoice.LateUsage
		}
		// More usage can cost less under a volume price, so the amount decides only if the usage is the same.
		if cmp.Or(line.Quantity.Decimal.Sign(), difference.Sign()) < 0 {
			line.Description = "Correction: " + line.Description
		} else if role == Late {
			line.Description = "Late usage: " + line.Description
		}
	}
	line.Amount = difference
	return line
}

func (c *Charge) alreadyBilled() rating.Line {
	return rating.Line{Description: "already billed", Quantity: decimal.NewFromInt(1), Rate: c.Amount.Neg(), Amount: c.Amount.Neg()}
}

func (c *Charge) describeItem(priced pricing.Period, cost pricing.Charge) invoice.Line {
	if c.Amount.IsZero() {
		return cost.Line
	}
	line := invoice.Line{Kind: invoice.Item, Description: cost.Line.Description, Explanation: append(cost.Line.Explanation, c.alreadyBilled())}
	changed := cost.Days.Without(c.Days)
	if cost.Line.Amount.LessThan(c.Amount) {
		line.Kind, line.Description, changed = invoice.UnusedTime, "Unused time on "+line.Description, c.Days.Without(cost.Days)
	}
	line.Period = cmp.Or(priced.DatesOf(changed), cost.Line.Period)
	return line
}
