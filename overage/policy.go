package overage

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/decimals"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// Policy says what overage costs. The zero Policy charges each event 1.5 times
// its cost, rounded down to the cent, or 0.50 if the cost is unknown.
type Policy struct {
	// Currency is that of costs and charges alike. The default is USD.
	Currency rating.Currency `json:"currency,omitzero"`
	// Markup multiplies the cost. The default is 1.5.
	Markup decimal.NullDecimal `json:"markup,omitzero"`
	// Fallback is charged, unrounded, for an event whose cost is missing or
	// zero. The default is 0.50 in any currency.
	Fallback decimal.NullDecimal `json:"fallback,omitzero"`
	// Rounding is rating.Down by default.
	Rounding rating.Rounding `json:"rounding,omitzero"`
	// Places is the number of decimals kept. The default is the currency's.
	Places *int32 `json:"places,omitzero"`
	// RoundTotal rounds once, on the total. Rounding each event down sells
	// cheap ones below cost: 0.004 gives 0.00.
	RoundTotal bool `json:"round_total,omitzero"`
}

// Validate names the first field that is wrong.
func (p Policy) Validate() error {
	_, _, err := p.resolve()
	return err
}

// resolve fills in the defaults.
func (p Policy) resolve() (rating.Currency, rating.CostPlus, error) {
	currency := cmp.Or(p.Currency, rating.USD)
	rule := rating.CostPlus{
		Markup:     decimals.Or(p.Markup, decimal.New(15, -1)),
		Fallback:   decimals.Or(p.Fallback, decimal.New(50, -2)),
		Rounding:   cmp.Or(p.Rounding, rating.Down),
		Places:     *cmp.Or(p.Places, new(currency.MinorUnits())),
		RoundTotal: p.RoundTotal,
	}
	return currency, rule, cmp.Or(fault.InField("Currency", currency.Validate()), rule.Validate())
}
