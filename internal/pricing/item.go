package pricing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// holding is an item on one day.
type holding struct {
	quota.Item
	quote rating.Quote
	// due is what a whole period of it would cost, less what was paid elsewhere.
	due decimal.Decimal
}

// layer is the part of an item's cost that lies above a floor, from the day on which
// it rose there. In advance each rise is a layer with a charge of its own, so that
// a fall takes back what was paid for the latest seats, and ending takes back each at its own price.
type layer struct {
	floor holding
	// runs hold what its days reach to, cut to any layer above.
	runs []itemRun
}

// itemRun is some days in a row on which a layer is equally high.
type itemRun struct {
	holding
	first, days int
}

func (l *layer) reach(day int, top holding) {
	switch last := len(l.runs) - 1; {
	case top.due.IsZero():
	case last >= 0 && l.runs[last].first+l.runs[last].days == day && l.runs[last].due.Equal(top.due) && l.runs[last].Quantity.Equal(top.Quantity):
		l.runs[last].days++
	default:
		l.runs = append(l.runs, itemRun{holding: top, first: day, days: 1})
	}
}

// items returns the charges of the seats and add-ons.
func (c *costing) items() (charges []Charge) {
	var seen []quota.Item
	for _, stint := range c.Stints {
		for _, item := range stint.Plan.Items {
			same := func(other quota.Item) bool { return other.Name == item.Name && other.InAdvance == item.InAdvance }
			if slices.ContainsFunc(seen, same) {
				continue
			}
			seen = append(seen, item)
			for _, l := range stack(c.holdings(item.Name, same), item.InAdvance) {
				charges = append(charges, c.layerCharge(item, l))
			}
		}
	}
	return charges
}

// ItemTitle returns what invoices call an item of any of the period's plans.
func (p Period) ItemTitle(name string) string {
	for _, stint := range slices.Backward(p.Stints) {
		if i := slices.IndexFunc(stint.Plan.Items, func(it quota.Item) bool { return it.Name == name }); i >= 0 {
			return cmp.Or(stint.Plan.Items[i].Title, name)
		}
	}
	return name
}

// holdings returns an item for each day, and a zero one where nothing is due yet.
func (c *costing) holdings(name string, same func(quota.Item) bool) []holding {
	holdingOf := func(plan quota.Plan, same func(quota.Item) bool) (h holding) {
		if i := slices.IndexFunc(plan.Items, same); i >= 0 {
			h.Item = plan.Items[i]
			h.quote, _ = h.Quote() // The plan was validated.
		}
		return h
	}
	paid := holdingOf(c.Prepaid.Plan, func(item quota.Item) bool { return item.Name == name }).quote.Amount
	days := make([]holding, c.length())
	for day, owner := range c.owners {
		if owner == nobody {
			continue
		}
		var h holding
		if day > 0 && c.owners[day-1] == owner {
			h = days[day-1]
		} else {
			h = holdingOf(c.Stints[owner].Plan, same)
		}
		if h.due = c.unpaid(h.quote.Amount, paid, day); h.InAdvance || day < c.Elapsed {
			days[day] = h
		}
	}
	return days
}

// stack cuts the holdings of a period's days into layers. In arrears one has them all.
func stack(days []holding, inAdvance bool) (layers []*layer) {
	var standing []*layer
	var reached holding
	for day, h := range days {
		if inAdvance {
			standing = slices.DeleteFunc(standing, func(l *layer) bool { return !h.due.GreaterThan(l.floor.due) })
		}
		if h.due.GreaterThan(reached.due) && (inAdvance || layers == nil) {
			standing = append(standing, &layer{floor: reached})
			layers = append(layers, standing[len(standing)-1])
		}
		for i, l := range standing {
			top := h
			if i+1 < len(standing) {
				top = standing[i+1].floor
			}
			l.reach(day, top)
		}
		reached = h
	}
	return layers
}

func (c *costing) layerCharge(item quota.Item, l *layer) Charge {
	line := invoice.Line{Kind: invoice.Item}
	var cost decimal.Decimal
	var explanation steps
	for _, r := range l.runs {
		part := times(r.due.Sub(l.floor.due), r.days)
		cost, line.Description = cost.Add(part), cmp.Or(r.Title, r.Name)
		explanation.adjust(fmt.Sprintf("%s for %s", l.quantity(r.holding), period.Fraction{Days: r.days, Total: c.length()}), c.exact(part))
	}
	days := DaysWhere(c.length(), func(day int) bool {
		return slices.ContainsFunc(l.runs, func(r itemRun) bool { return r.first <= day && day < r.first+r.days })
	})
	line.Amount, line.Explanation, line.Period = c.rounded(cost), explanation, c.DatesOf(days)
	if len(l.runs) == 1 {
		c.showWorkings(&line, l.floor, l.runs[0])
	}
	return Charge{Key: itemKey(item, l.runs[0].first), Line: line, Days: days}
}

func (l *layer) quantity(top holding) string {
	if l.floor.due.IsZero() {
		return top.Quantity.String()
	}
	return fmt.Sprintf("from %s to %s", l.floor.Quantity, top.Quantity)
}

// showWorkings explains a line of one quantity by the steps of its price.
func (c *costing) showWorkings(line *invoice.Line, floor holding, r itemRun) {
	var explanation steps
	explanation.add(r.quote.Lines, 1)
	height, listed, more := r.due.Sub(floor.due), r.quote.Amount, r.Quantity
	if floor.due.IsPositive() {
		explanation.adjust("already held: "+floor.Quantity.String(), floor.quote.Amount.Neg())
		listed, more = listed.Sub(floor.quote.Amount), more.Sub(floor.Quantity)
	}
	if !listed.Equal(height) {
		explanation.adjust(paidElsewhere, height.Sub(listed))
	}
	c.prorate(&explanation, height, r.days)
	if line.Explanation = explanation; more.IsPositive() {
		line.Quantity = decimal.NewNullDecimal(more)
	}
	if r.Price.Model == rating.ModelPerUnit && more.Mul(r.Price.Unit).Equal(height) {
		line.UnitPrice = decimal.NewNullDecimal(r.Price.Unit)
	}
	if share := (period.Fraction{Days: r.days, Total: c.length()}); !share.IsWhole() {
		line.Proration, line.Note = share, "Prorated: "+share.String()
	}
}
