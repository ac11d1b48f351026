package quota

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/rating"
)

// Kind says what a feature's limit means.
type Kind string

// The kinds of feature.
const (
	OnOff     Kind = "on_off" // has no limit
	HardLimit Kind = "hard"   // usage above the limit is refused, and none is billed
	SoftLimit Kind = "soft"   // usage above the limit is billed
)

// Feature is something that a plan allows. [On], [Hard], [Soft], [Priced] and
// [Prepaid] build the usual ones.
type Feature struct {
	// Name is also the name of the meter, if the feature has a limit.
	Name string `json:"name"`
	// Title is what invoices call it. The default is Name.
	Title string `json:"title,omitempty"`
	Kind  Kind   `json:"kind"`
	// Off makes the plan behave as if it lacked the feature.
	Off bool `json:"off,omitzero"`
	// Limit is the usage included in a period, or at the overage desk in a
	// calendar month. Zero includes nothing. A soft limit that is left unset
	// is a missing quota: nothing is billed, and staff are told.
	Limit       decimal.NullDecimal `json:"limit,omitzero"`
	Aggregation Aggregation         `json:"aggregation,omitzero"`
	// Price bills the usage above a soft limit on the invoice. Without one,
	// that usage is billed at the overage desk, by its cost. Its own Included
	// must be zero, as Limit says what is included; see Pricing.
	Price *rating.Price `json:"price,omitzero"`
	// WalletPrice is what the account's wallet pays for the meter, which is then never
	// invoiced. It is for an OnOff feature, and counts over the calendar month.
	WalletPrice *rating.Price `json:"wallet_price,omitzero"`
}

// On returns a feature that is simply switched on.
func On(name string) Feature { return Feature{Name: name, Kind: OnOff} }

// Hard returns a feature that refuses usage above limit.
func Hard(meter string, limit int64) Feature {
	return Feature{Name: meter, Kind: HardLimit, Limit: units(limit)}
}

// Soft returns a feature whose usage above quota is billed at the overage desk.
func Soft(meter string, quota int64) Feature {
	return Feature{Name: meter, Kind: SoftLimit, Limit: units(quota)}
}

// Priced returns a feature whose usage above included is billed on the invoice.
func Priced(meter string, included int64, price rating.Price) Feature {
	return Feature{Name: meter, Kind: SoftLimit, Limit: units(included), Price: &price}
}

// Prepaid returns a feature whose usage is paid from the wallet.
func Prepaid(meter string, price rating.Price) Feature {
	return Feature{Name: meter, Kind: OnOff, WalletPrice: &price}
}

func units(n int64) decimal.NullDecimal { return decimal.NewNullDecimal(decimal.NewFromInt(n)) }

func (f Feature) validate() error {
	err := cmp.Or(check.ID("Name", f.Name), check.OptionalID("Title", f.Title), f.validateKind(), f.Aggregation.Validate(), check.NotNegative("Limit", f.Limit.Decimal))
	switch {
	case err != nil:
		return err
	case f.WalletPrice != nil:
		return fault.InField("WalletPrice", f.WalletPrice.Validate())
	case f.Price == nil:
		return nil
	case !f.Price.Included.IsZero():
		return fault.Invalid("Price.included", "must be zero; the feature's Limit says what is included")
	case f.Aggregation.Additive():
	case f.Price.PerEvent() || slices.ContainsFunc(f.Price.Matches, func(m rating.Match) bool { return m.Price.PerEvent() }):
		return fault.Invalid("Aggregation", "must be sum or count for a price per event")
	case f.PricesByProperty() && !f.Limit.Decimal.IsZero():
		return fault.Invalid("Limit", "must be zero for a price with matches, unless the meter is a sum or a count")
	}
	price, _ := f.Pricing()
	return fault.InField("Price", price.Validate())
}

// PricesByProperty reports whether f's Price has matches.
func (f Feature) PricesByProperty() bool { return f.Price != nil && len(f.Price.Matches) > 0 }

// Pricing returns f's Price, if it has one, with the Limit as its included
// units. It rates all of a period's usage, not only the Excess.
func (f Feature) Pricing() (rating.Price, bool) {
	if f.Price == nil {
		return rating.Price{}, false
	}
	price := *f.Price
	price.Included = f.Limit.Decimal
	return price, true
}

func (f Feature) validateKind() error {
	priced := f.Price != nil
	switch {
	case f.Kind != OnOff && f.Kind != HardLimit && f.Kind != SoftLimit:
		return fault.Invalid("Kind", "%.32q is not on_off, hard or soft", string(f.Kind))
	case priced && f.Kind != SoftLimit:
		return fault.Invalid("Price", "is only for a soft limit")
	case f.WalletPrice != nil && (f.Kind != OnOff || cmp.Or(f.Aggregation, Sum) != Sum):
		return fault.Invalid("WalletPrice", "is only for an on_off feature whose quantities are summed")
	case f.Kind == OnOff && f.Limit.Valid:
		return fault.Invalid("Limit", "is only for a hard or soft limit")
	case (priced || f.Kind == HardLimit) && !f.Limit.Valid:
		return fault.Invalid("Limit", "is required; 0 includes nothing")
	case f.Kind == SoftLimit && !priced && !f.Aggregation.Additive():
		return fault.Invalid("Aggregation", "must be sum or count for the overage desk, which bills single events; or set a Price")
	}
	return nil
}

// Excess returns the part of used that lies above f's limit. Without a limit
// there is none.
func (f Feature) Excess(used decimal.Decimal) decimal.Decimal {
	if !f.Limit.Valid || used.LessThanOrEqual(f.Limit.Decimal) {
		return decimal.Zero
	}
	return used.Sub(f.Limit.Decimal)
}

// ErrLimitReached is wrapped by every LimitError.
var ErrLimitReached = fault.New(fault.Unaffordable, "limit_reached", "hard limit reached")

// LimitError refuses usage above a hard limit.
type LimitError struct {
	Feature string
	// Limit includes any packs of extra units.
	Limit, Left, Requested decimal.Decimal
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("%v: %s has %s of %s left, %s requested", ErrLimitReached, e.Feature, e.Left, e.Limit, e.Requested)
}

func (e *LimitError) Unwrap() error { return ErrLimitReached }

// Admit returns a *LimitError if requested units on top of used would pass a
// hard limit that packs have raised by extra. Other kinds admit any usage.
func (f Feature) Admit(used, requested, extra decimal.Decimal) error {
	err := cmp.Or(check.NotNegative("Used", used), check.NotNegative("Requested", requested), check.NotNegative("Extra", extra))
	if err != nil || f.Kind != HardLimit {
		return err
	}
	limit := f.Limit.Decimal.Add(extra)
	if left := decimal.Max(limit.Sub(used), decimal.Zero); requested.GreaterThan(left) {
		return &LimitError{Feature: f.Name, Limit: limit, Left: left, Requested: requested}
	}
	return nil
}
