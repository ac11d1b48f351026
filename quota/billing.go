package quota

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/period"
)

// Way says how a plan bills a meter.
type Way string

// The ways of billing. A wallet may only charge a meter that is NotBilled.
const (
	NotBilled Way = ""
	AtDesk    Way = "overage_desk"
	OnInvoice Way = "invoice"
)

// Reason says why the overage desk bills nothing.
type Reason string

// The reasons.
const (
	BeforeGoLive    Reason = "before_go_live"
	BeforePlanStart Reason = "before_plan_start"
	NoPlan          Reason = "no_plan"
	OnFreePlan      Reason = "free_plan"
	FeatureOff      Reason = "feature_off"
	NoQuota         Reason = "missing_quota"
	HardLimited     Reason = "hard_limit"
	Invoiced        Reason = "billed_on_invoice"
	PaidFromWallet  Reason = "paid_from_wallet"
	// NoSubscription is for priced usage that no invoice bills either.
	NoSubscription Reason = "no_subscription"
)

// Way returns how plan bills meter.
func (c Config) Way(plan Plan, meter string) Way {
	switch _, reason := c.deskFeature(plan, meter); reason {
	case "":
		return AtDesk
	case Invoiced:
		return OnInvoice
	}
	return NotBilled
}

// WayAt returns how usage of meter at t is billed under an account's history.
// It is AtDesk for exactly the instants that an Allowance covers.
func (c Config) WayAt(history History, meter string, t time.Time) Way {
	way := c.Way(history.At(t), meter)
	if way == AtDesk && period.MonthOf(t, c.Zone).Before(c.GoLive) {
		return NotBilled
	}
	return way
}

// deskFeature returns plan's feature for meter, and the reason, if there is
// one, for which the desk does not bill it.
func (c Config) deskFeature(plan Plan, meter string) (Feature, Reason) {
	feature, on := plan.Feature(meter)
	switch {
	case plan.IsZero():
		return feature, NoPlan
	case feature.Price != nil:
		return feature, Invoiced
	case feature.WalletPrice != nil:
		return feature, PaidFromWallet
	case plan.Name == cmp.Or(c.FreePlan, DefaultFreePlan):
		return feature, OnFreePlan
	case !on:
		return feature, FeatureOff
	case feature.Kind == HardLimit:
		return feature, HardLimited
	case !feature.Limit.Valid:
		return feature, NoQuota
	}
	return feature, ""
}

// Allowance is the terms on which the overage desk bills one meter of one
// account in one month.
type Allowance struct {
	Meter string       `json:"meter"`
	Month period.Month `json:"month"`
	// Window is the whole month.
	Window period.Window `json:"window"`
	// Spans are the parts of Window whose usage counts, in order: all of it,
	// unless the plan changed, and none if there is a Reason.
	Spans []period.Window `json:"spans,omitempty"`

	// Plan and Version name the plan that gave the Quota or the Reason.
	Plan        string          `json:"plan,omitzero"`
	Version     int             `json:"version,omitzero"`
	Quota       decimal.Decimal `json:"quota"`
	Aggregation Aggregation     `json:"aggregation,omitzero"`

	// Reason is empty if the month is billable.
	Reason Reason `json:"reason,omitzero"`
	// MissingQuota flags that, for some or all of the month, the feature was
	// on without a limit, so that its usage goes unbilled.
	MissingQuota bool `json:"missing_quota,omitzero"`
}

// Billable reports whether any usage of the month counts at the desk.
func (a Allowance) Billable() bool { return len(a.Spans) > 0 }

// Covers reports whether usage at t counts.
func (a Allowance) Covers(t time.Time) bool {
	return slices.ContainsFunc(a.Spans, func(span period.Window) bool { return span.Contains(t) })
}

// Allowance returns the desk's terms for a month, from the plans in force then.
//
// If the plan changed during the month, usage counts only while a plan that
// bills at the desk was in force: the rest belongs to an invoice or a wallet,
// or is free. The quota is the largest among those plans, so that no change makes
// overage of usage that was included when it happened. But if one of them has a
// base fee or a commitment, which are prorated by days, so are their quotas:
// otherwise a day on a larger plan would buy off the month's overage.
// If no plan bills at the desk, the Reason is that of the month's last one.
func (c Config) Allowance(history History, meter string, month period.Month) Allowance {
	a := Allowance{Meter: meter, Month: month, Window: month.Window(c.Zone)}
	switch {
	case month.IsZero() || month.Before(c.GoLive):
		a.Reason = BeforeGoLive
		return a
	case len(history) > 0 && !slices.ContainsFunc(history, func(held Assignment) bool { return held.From.Before(a.Window.End) }):
		a.Reason = BeforePlanStart
		return a
	}
	var quotaDays, days decimal.Decimal
	var paid bool
	for _, span := range history.stretches(a.Window) {
		plan := history.At(span.Start)
		feature, reason := c.deskFeature(plan, meter)
		a.MissingQuota = a.MissingQuota || reason == NoQuota
		if reason == "" {
			a.add(span, plan, feature)
			held := decimal.NewFromInt(int64(period.Prorate(span, a.Window, c.Zone).Days))
			quotaDays, days, paid = quotaDays.Add(feature.Limit.Decimal.Mul(held)), days.Add(held), paid || plan.IsPaid()
		} else if !a.Billable() {
			a.Plan, a.Version, a.Reason = plan.Name, plan.Version, reason
		}
	}
	if paid && days.IsPositive() {
		// The average is rounded up to a whole unit, in the customer's favour.
		average, rest := quotaDays.QuoRem(days, 0)
		a.Quota = decimal.Min(a.Quota, average.Add(decimal.NewFromInt(int64(rest.Sign()))))
	}
	return a
}

// add extends a by a later stretch that the desk bills.
func (a *Allowance) add(span period.Window, plan Plan, feature Feature) {
	if !a.Billable() || feature.Limit.Decimal.GreaterThanOrEqual(a.Quota) {
		a.Plan, a.Version, a.Reason = plan.Name, plan.Version, ""
		a.Quota, a.Aggregation = feature.Limit.Decimal, feature.Aggregation
	}
	if last := len(a.Spans) - 1; last >= 0 && a.Spans[last].End.Equal(span.Start) {
		a.Spans[last].End = span.End
	} else {
		a.Spans = append(a.Spans, span)
	}
}
