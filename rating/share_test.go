package rating_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/rating"
)

// Eight ninths of 1.75 is no finite decimal, but marked up by 2.7 it is 4.20 exactly.
func TestAPartlyIncludedCostIsRoundedOnce(t *testing.T) {
	n := decimal.RequireFromString
	for _, rounding := range []rating.Rounding{rating.Up, rating.Down, rating.HalfUp, rating.HalfEven} {
		for _, total := range []bool{false, true} {
			price := rating.Price{Model: rating.ModelCostPlus, Markup: n("2.7"), Fallback: n("1"), Included: n("1"), Rounding: rounding, Places: 2, RoundTotal: total}
			if quote, err := price.RateEvents(rating.Event{Quantity: n("9"), Cost: n("1.75")}); err != nil || !quote.Amount.Equal(n("4.20")) {
				t.Errorf("%s, of the total %t: %s, %v", rounding, total, quote.Amount, err)
			}
		}
	}
}
