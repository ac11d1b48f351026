package rating

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
)

// MaxCallSeconds is the longest call that is rated, 365 days. It is also what
// any balance affords of a free call.
const MaxCallSeconds = 365 * 24 * 60 * 60

var secondsPerMinute = decimal.NewFromInt(60)

// CallTerms turns a carrier's price per minute into a charge. The zero value
// doubles the price and bills whole minutes, rounded up.
type CallTerms struct {
	// Markup multiplies the carrier's price. The default is 2.
	Markup decimal.Decimal `json:"markup"`
	// A call is billed for at least First seconds, and from there in steps of
	// Increment: 30 and 6 make "30/6". Increment defaults to 60, First to Increment.
	First     int64 `json:"first"`
	Increment int64 `json:"increment"`
	// ConnectFee is added, without markup, to a call of one second or more.
	ConnectFee decimal.Decimal `json:"connect_fee"`
	// Rounding and Places round each call once. The defaults are Up and MaxDecimals.
	Rounding Rounding `json:"rounding"`
	Places   *int32   `json:"places"`
}

func (t CallTerms) withDefaults() CallTerms {
	if t.Markup.IsZero() {
		t.Markup = decimal.NewFromInt(2)
	}
	t.Increment = cmp.Or(t.Increment, 60)
	t.First = cmp.Or(t.First, t.Increment)
	t.Rounding, t.Places = cmp.Or(t.Rounding, Up), new(t.places())
	return t
}

func (t CallTerms) places() int32 { return *cmp.Or(t.Places, new(int32(MaxDecimals))) }

// Validate names the first field that is wrong.
func (t CallTerms) Validate() error {
	t = t.withDefaults()
	return cmp.Or(
		check.Positive("Markup", t.Markup),
		validSeconds("Increment", t.Increment),
		validSeconds("First", t.First),
		check.NotNegative("ConnectFee", t.ConnectFee),
		fault.InField("Rounding", t.Rounding.Validate()),
		check.Between("Places", 0, MaxDecimals, t.places()),
	)
}

func validSeconds(field string, seconds int64) error {
	if seconds < 0 || seconds > MaxCallSeconds {
		return fault.Invalid(field, "must lie between 0 and %d seconds", MaxCallSeconds)
	}
	return nil
}

// CallRate is the retail price of calls to one destination, with its inputs.
// It round-trips as JSON, so a call can be settled at the rate that admitted it.
type CallRate struct {
	// Carrier and Retail are prices per minute.
	Carrier decimal.Decimal `json:"carrier"`
	Retail  decimal.Decimal `json:"retail"`
	Terms   CallTerms       `json:"terms"`
}

// Rate marks up a carrier's price per minute, rounding up at MaxDecimals. The
// result holds the terms with their defaults filled in.
func (t CallTerms) Rate(carrier decimal.Decimal) (CallRate, error) {
	if err := cmp.Or(t.Validate(), check.NotNegative("Carrier", carrier)); err != nil {
		return CallRate{}, err
	}
	t = t.withDefaults()
	rate := CallRate{Carrier: carrier, Retail: Up.Round(carrier.Mul(t.Markup), MaxDecimals), Terms: t}
	if err := rate.validate(); err != nil {
		return CallRate{}, err
	}
	return rate, nil
}

func (r CallRate) validate() error {
	return cmp.Or(check.NotNegative("Carrier", r.Carrier), check.NotNegative("Retail", r.Retail), fault.InField("Terms", r.Terms.Validate()))
}

// CallCharge is what a call costs, with all that is needed to redo the sum:
// Amount is Rate.Retail x BilledSeconds / 60 plus the connect fee, rounded once.
type CallCharge struct {
	Amount        decimal.Decimal `json:"amount"`
	Seconds       int64           `json:"seconds"`
	BilledSeconds int64           `json:"billed_seconds"`
	// CarrierCost is the billed seconds at the carrier's price, rounded alike.
	CarrierCost decimal.Decimal `json:"carrier_cost"`
	Rate        CallRate        `json:"rate"`
}

// String writes the sum out.
func (c CallCharge) String() string {
	terms, fee := c.Rate.Terms, ""
	if c.Seconds > 0 && !terms.ConnectFee.IsZero() {
		fee = " + connect fee " + terms.ConnectFee.String()
	}
	return fmt.Sprintf("%d s on %d/%d is %d s x %s a minute (carrier %s x %s)%s, %s = %s",
		c.Seconds, terms.First, terms.Increment, c.BilledSeconds, c.Rate.Retail, c.Rate.Carrier, terms.Markup,
		fee, terms.Rounding.describe(terms.places()), c.Amount)
}

// Charge prices a call. One of zero seconds costs nothing.
func (r CallRate) Charge(seconds int64) (CallCharge, error) {
	if err := cmp.Or(r.validate(), validSeconds("Seconds", seconds)); err != nil {
		return CallCharge{}, err
	}
	r.Terms = r.Terms.withDefaults()
	charge := CallCharge{Seconds: seconds, Rate: r}
	if seconds > 0 {
		increments := (max(seconds-r.Terms.First, 0) + r.Terms.Increment - 1) / r.Terms.Increment
		charge.BilledSeconds = r.Terms.First + increments*r.Terms.Increment
		charge.Amount = r.Terms.amount(r.Retail, r.Terms.ConnectFee, charge.BilledSeconds)
		charge.CarrierCost = r.Terms.amount(r.Carrier, decimal.Zero, charge.BilledSeconds)
	}
	return charge, nil
}

// amount divides by 60 last, as a second's price is seldom a finite decimal.
func (t CallTerms) amount(perMinute, fee decimal.Decimal, billedSeconds int64) decimal.Decimal {
	sixtieths := perMinute.Mul(decimal.NewFromInt(billedSeconds)).Add(fee.Mul(secondsPerMinute))
	return t.Rounding.quotient(sixtieths, secondsPerMinute, t.places())
}
