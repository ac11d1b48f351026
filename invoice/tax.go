package invoice

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// TaxRate is one tax, such as VAT at 22%.
type TaxRate struct {
	Name    string          `json:"name"`
	Percent decimal.Decimal `json:"percent"`
	// Inclusive says that prices already hold the tax.
	Inclusive bool `json:"inclusive,omitempty"`
	// Jurisdiction tells apart taxes of one name, such as a state's and a city's.
	Jurisdiction string `json:"jurisdiction,omitempty"`
}

// TaxShare is a line's part of one rate's tax.
type TaxShare struct {
	Rate   TaxRate         `json:"rate"`
	Amount decimal.Decimal `json:"amount"`
}

// TaxTotal is one row of a document's tax summary.
type TaxTotal struct {
	Rate TaxRate `json:"rate"`
	// Base is the sum of the rate's lines after discounts and without any tax.
	Base   decimal.Decimal `json:"base"`
	Amount decimal.Decimal `json:"amount"`
}

// Exemption is a reason for charging a customer no tax.
type Exemption string

// The exemptions. The empty one means that the customer is taxed.
const (
	Exempt        Exemption = "exempt"
	ReverseCharge Exemption = "reverse_charge"
)

var exemptionNotes = map[Exemption]string{
	Exempt:        "The customer is exempt from tax.",
	ReverseCharge: "Reverse charge: the customer accounts for the tax.",
}

// Tax says how a draft is taxed. It is a fixed setting, or a tax service's
// answer to the draft's parties and lines. The zero Tax charges nothing.
type Tax struct {
	// Rates apply to every line that LineRates does not name. Several rates
	// on one line share a base: none is charged on another.
	Rates []TaxRate `json:"rates,omitempty"`
	// LineRates gives single lines, by index, other rates or none.
	LineRates map[int][]TaxRate `json:"line_rates,omitempty"`
	// Exemption sets all rates aside. Prices stay as they are, inclusive or not.
	Exemption Exemption `json:"exemption,omitempty"`
	// Note is printed on the invoice and its credit notes. An exemption has a
	// default; set it to cite the law.
	Note string `json:"note,omitempty"`
}

// Validate reports the first field that is wrong.
func (r TaxRate) Validate() error {
	return cmp.Or(check.ID("Name", r.Name), checkPercent("Percent", r.Percent), check.OptionalID("Jurisdiction", r.Jurisdiction))
}

// rateKey is comparable, and the same for 20 and 20.0 percent.
type rateKey struct {
	name, jurisdiction, percent string
	inclusive                   bool
}

func (r TaxRate) key() rateKey {
	return rateKey{r.Name, r.Jurisdiction, r.Percent.String(), r.Inclusive}
}

// Validate reports the first field that is wrong.
func (t Tax) Validate() error {
	if _, known := exemptionNotes[t.Exemption]; !known && t.Exemption != "" {
		return fault.Invalid("Exemption", "%.40q is not exempt or reverse_charge", t.Exemption)
	}
	err := cmp.Or(check.Text("Note", t.Note), validateRates("Rates", t.Rates))
	for _, i := range slices.Sorted(maps.Keys(t.LineRates)) {
		err = cmp.Or(err, validateRates(fmt.Sprintf("LineRates[%d]", i), t.LineRates[i]))
	}
	return err
}

func validateRates(field string, rates []TaxRate) error {
	seen := map[rateKey]bool{}
	return fault.InEach(field, rates, func(rate TaxRate) error {
		if err := rate.Validate(); err != nil {
			return err
		}
		if seen[rate.key()] {
			return fault.Invalid("Name", "%q is given twice at the same rate", rate.Name)
		}
		seen[rate.key()] = true
		return nil
	})
}

func (t Tax) ratesOf(line int) []TaxRate {
	if t.Exemption != "" {
		return nil
	}
	if rates, named := t.LineRates[line]; named {
		return rates
	}
	return t.Rates
}

// ApplyTax taxes a draft, replacing any tax applied before. Each rate's tax is
// computed on the sum of its discounted lines and rounded once. A line that
// reverses another keeps its taxes.
func (inv *Invoice) ApplyTax(tax Tax) error {
	if err := cmp.Or(inv.require("tax", Draft), tax.Validate()); err != nil {
		return err
	}
	for i := range tax.LineRates {
		if i < 0 || i >= len(inv.Lines) {
			return fault.Invalid("LineRates", "the invoice has no line %d", i)
		}
	}
	lines := slices.Clone(inv.Lines)
	byRate := map[rateKey]*shares{}
	for i, line := range lines {
		if line.Reverses != nil {
			continue
		}
		rates := tax.ratesOf(i)
		pricePercent := hundred.Add(decimals.SumIf(rates, func(r TaxRate) (decimal.Decimal, bool) { return r.Percent, r.Inclusive }))
		lines[i].Taxes = nil
		for _, rate := range rates {
			key := rate.key()
			if byRate[key] == nil {
				byRate[key] = &shares{currency: inv.Currency}
			}
			amount := byRate[key].next(line.Discounted(), rate.Percent, pricePercent)
			lines[i].Taxes = append(lines[i].Taxes, TaxShare{Rate: rate, Amount: amount})
		}
	}
	totals := totalsOf(lines)
	if err := totals.validate(); err != nil {
		return err
	}
	inv.Lines, inv.Totals = lines, totals
	inv.Exemption, inv.TaxNote = tax.Exemption, cmp.Or(tax.Note, exemptionNotes[tax.Exemption])
	return nil
}
