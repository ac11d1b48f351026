package invoicing_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/billing/subscriptions"
	"github.com/tariffa-go/tariffa/internal/testenv"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

// dice make the terms and events of one case from its seed.
type dice struct{ *rand.Rand }

func oneOf[T any](d dice, values ...T) T { return values[d.IntN(len(values))] }

// cents returns an amount from 0.01 up to some whole units.
func (d dice) cents(most int) decimal.Decimal { return decimal.New(int64(1+d.IntN(100*most)), -2) }

func (d dice) sometimes(most int) decimal.Decimal { return oneOf(d, decimal.Zero, d.cents(most)) }

// instant returns a time in April, often at midnight.
func (d dice) instant() time.Time {
	return at("2026-04-01 00:00").Add(time.Duration(d.IntN(30))*day + time.Duration(oneOf(d, 0, d.IntN(1440)))*time.Minute)
}

func (d dice) price() rating.Price {
	tiers := []rating.Tier{
		{UpTo: some("30"), Unit: d.cents(5), Flat: d.sometimes(20)}, {UpTo: some("90"), Unit: d.cents(2), Flat: d.sometimes(20)}, {Unit: d.cents(1)},
	}
	price := oneOf(d,
		rating.Price{Model: rating.ModelFlat, Fee: d.cents(90)},
		rating.Price{Model: rating.ModelPerUnit, Unit: d.cents(30).Shift(-1)},
		rating.Price{Model: rating.ModelGraduated, Tiers: tiers},
		rating.Price{Model: rating.ModelVolume, Tiers: tiers},
		rating.Price{Model: rating.ModelPackage, Size: dec("25"), Fee: d.cents(30)},
		rating.Price{Model: rating.ModelPercentage, Percent: d.cents(40), FixedPerEvent: d.sometimes(1), PerEventMin: some("0.5"), PerEventMax: some("9")},
		rating.Price{Model: rating.ModelCostPlus, Markup: dec("1.5"), Fallback: dec("0.5")},
	)
	if d.IntN(4) == 0 {
		price.Rounding, price.RoundTotal = rating.Up, price.Model == rating.ModelCostPlus && d.IntN(2) == 0
	}
	return bounded(price, oneOf(d, "", "", d.cents(40).String()), oneOf(d, "", "", d.cents(60).Add(dec("40")).String()))
}

var (
	lawMeters     = []string{"calls", "seats"}
	lawProperties = []rating.Properties{"", rating.PropertiesOf(map[string]string{"country": "IT"})}
)

func (d dice) plan(name string) quota.Plan {
	plan := quota.Plan{Name: name, BaseFee: d.sometimes(200), InAdvance: d.IntN(2) == 0, Minimum: d.sometimes(300)}
	for _, meter := range lawMeters {
		feature := quota.Priced(meter, oneOf[int64](d, 0, 2, 40), d.price())
		if feature.Aggregation = oneOf(d, quota.Sum, quota.Count); !feature.Price.PerEvent() {
			feature.Aggregation = oneOf(d, quota.Sum, quota.Sum, quota.Count, quota.Max, quota.Latest, quota.UniqueCount)
		}
		if feature.Aggregation.Additive() && d.IntN(3) == 0 {
			feature.Price.Matches = []rating.Match{{Where: lawProperties[1], Price: d.price()}}
		}
		plan.Features = append(plan.Features, feature)
	}
	if price := d.price(); price.Model != rating.ModelCostPlus && d.IntN(2) == 0 {
		plan.Items = []quota.Item{{
			Name: "desks", Price: price, InAdvance: d.IntN(2) == 0, Quantity: d.cents(50).Floor(), Raises: quota.Quantities{"calls": dec("1")},
		}}
		if !plan.Features[0].Aggregation.Additive() {
			plan.Items[0].Raises = nil
		}
	}
	return plan
}

// desks returns a step that changes the quantity of the plan's item, if it has one.
func (d dice) desks() step {
	change := subscriptions.QuantityChange{Quantities: quota.Quantities{"desks": d.cents(100).Floor()}, InvoiceNow: d.IntN(2) == 0}
	return step{d.instant(), func(f *fixture) {
		if change.Account = f.account; len(f.currentPlan().Items) > 0 {
			ok(f.Subscriptions.SetQuantities(f.ctx, owner, change))
		}
	}}
}

func (d dice) coupons() (coupons []invoice.Coupon) {
	for i := range d.IntN(3) {
		coupon := oneOf(d, invoice.Coupon{Percent: d.cents(100)}, invoice.Coupon{Amount: d.cents(150)})
		if coupon.Code, coupon.Duration = fmt.Sprint(i), oneOf(d, invoice.Once, invoice.Repeating, invoice.Forever); coupon.Duration == invoice.Repeating {
			coupon.Invoices = 2
		}
		coupons = append(coupons, coupon)
	}
	return coupons
}

func (d dice) tax() invoice.Tax {
	rate := func(name string) invoice.TaxRate {
		return invoice.TaxRate{Name: name, Percent: d.cents(25), Inclusive: d.IntN(2) == 0}
	}
	return oneOf(d, invoice.Tax{}, invoice.Tax{Exemption: invoice.ReverseCharge},
		invoice.Tax{Rates: []invoice.TaxRate{rate("VAT")}}, invoice.Tax{Rates: []invoice.TaxRate{rate("State"), rate("City")}})
}

// step is something that happens at a time.
type step struct {
	at time.Time
	do func(*fixture)
}

// month is an April with its terms, usage and changes of plan.
type month struct {
	plan    quota.Plan
	coupons []invoice.Coupon
	tax     invoice.Tax
	events  []metering.Event
	steps   []step
}

func (d dice) month() month {
	m := month{plan: d.plan("first"), coupons: d.coupons(), tax: d.tax()}
	for i := range 2 + d.IntN(10) {
		m.events = append(m.events, metering.Event{
			Meter: oneOf(d, lawMeters...), ID: fmt.Sprint(i), At: d.instant(), Quantity: d.cents(45), Cost: d.sometimes(9), Subject: fmt.Sprint(d.IntN(6)),
			Properties: oneOf(d, lawProperties...),
		})
	}
	for i := range d.IntN(3) {
		plan, now := d.plan(fmt.Sprint("other ", i)), d.IntN(2) == 0
		m.steps = append(m.steps, step{d.instant(), func(f *fixture) { f.change(plan, subscriptions.Change{InvoiceNow: now}) }})
	}
	for range d.IntN(3) {
		m.steps = append(m.steps, d.desks())
	}
	return m
}

func (f *fixture) record(events []metering.Event) {
	for _, event := range events {
		event.Account = f.account
		ok(f.Usage.Record(f.ctx, event))
	}
}

// live takes a new account through a month and some more steps, and ends its
// subscription with the month. Every invoice must equal its preview.
func (f *fixture) live(m month, more ...step) {
	f.start("2026-04-01 00:00")
	f.want(f.Invoices.SetTax(f.ctx, staff, f.account, &m.tax), nil)
	for _, coupon := range m.coupons {
		f.want(f.Invoices.ApplyCoupon(f.ctx, staff, f.account, coupon), nil)
	}
	f.subscribe(m.plan)
	f.record(m.events)
	steps := slices.Concat(m.steps, more)
	slices.SortStableFunc(steps, func(a, b step) int { return a.at.Compare(b.at) })
	f.issueDue()
	for _, s := range steps {
		f.clock.Set(s.at)
		s.do(f)
		f.issueDue()
	}
	f.cancel(subscriptions.AtPeriodEnd)
	f.clock.Set(at("2026-05-01 00:05"))
	f.issueDue()
}

func (f *fixture) issueDue() {
	f.t.Helper()
	before := len(f.invoices())
	preview, _ := f.Invoices.Preview(f.ctx, staff, f.account)
	equal(f.t, ok(f.Invoices.CloseDue(f.ctx)).Failures, nil)
	if all := f.invoices(); len(all) > before {
		equal(f.t, all[before].Lines, preview.Lines)
		equal(f.t, all[before].Totals, preview.Totals)
		f.want(all[before].Validate(), nil)
	}
}

// billLate has a cancelled subscription's late usage invoiced.
func (f *fixture) billLate() {
	f.clock.Set(at("2026-05-09 00:00"))
	f.runJobs()
}

// figures are an account's charges before discounts, and what it is asked to pay.
type figures struct {
	subtotal, total decimal.Decimal
	lines           int64
}

func (f *fixture) figures() (sum figures) {
	for _, inv := range f.invoices() {
		listed := decimal.Zero
		for _, discount := range inv.Discounts {
			listed = listed.Add(discount.Amount)
		}
		equal(f.t, listed, inv.Discount)
		sum.subtotal, sum.total, sum.lines = sum.subtotal.Add(inv.Subtotal), sum.total.Add(inv.Total), sum.lines+int64(len(inv.Lines))
	}
	return sum
}

// differ says how two accounts differ. Their charges must be the same to the cent,
// and discounts and tax are rounded anew on each line.
func (a figures) differ(b figures) string {
	if a.subtotal.Equal(b.subtotal) && a.total.Sub(b.total).Abs().LessThanOrEqual(decimal.New(max(a.lines, b.lines), -2)) {
		return ""
	}
	return fmt.Sprintf("%s and %s before discounts, %s and %s in all", a.subtotal, b.subtotal, a.total, b.total)
}

// holds tries a law on many seeds, and on those that once broke it. The law returns what went wrong, if anything did.
func holds(t *testing.T, runs int, law func(*fixture, dice) string, known ...uint64) {
	t.Parallel()
	try := func(seed uint64) string {
		return law(protected(t, subscriptions.Config{WeighLimits: seed%3 == 0}), dice{rand.New(rand.NewPCG(seed, 0))})
	}
	for _, seed := range known {
		if wrong := try(seed); wrong != "" {
			t.Errorf("seed %d: %s", seed, wrong)
		}
	}
	properties := testenv.Properties(sized(runs**lawFactor, 5))
	properties.Property(t.Name(), prop.ForAllNoShrink(try, gen.UInt64()))
	properties.TestingRun(t)
}

var lawFactor = flag.Int("laws.times", 1, "try each law of pricing on this many times as many cases")

func (f *fixture) currentPlan() quota.Plan {
	return ok(f.Subscriptions.Get(f.ctx, staff, f.account)).Plan
}

func TestIdenticalTermsMoveNothing(t *testing.T) {
	holds(t, 60, func(f *fixture, d dice) string {
		m := d.month()
		f.live(m)
		plain := f.figures()
		var more []step
		for i := range 1 + d.IntN(3) {
			now := d.IntN(2) == 0
			more = append(more, step{d.instant().Add(time.Second), func(f *fixture) {
				f.change(named(fmt.Sprint("twin ", i), f.currentPlan()), subscriptions.Change{InvoiceNow: now})
			}})
		}
		f.live(m, more...)
		return plain.differ(f.figures())
	})
}

func TestCancellingAndSubscribingAgainMovesNothing(t *testing.T) {
	holds(t, 60, func(f *fixture, d dice) string {
		m := d.month()
		f.live(m)
		plain, billedBetween, pauses := f.figures(), d.IntN(2) == 0, d.IntN(3) == 0
		f.live(m, step{d.instant().Add(time.Second), func(f *fixture) {
			plan := f.currentPlan()
			if pauses {
				ok(f.Subscriptions.Pause(f.ctx, owner, subscriptions.Pause{Account: f.account}))
			} else {
				f.cancel(subscriptions.Now)
			}
			if billedBetween {
				f.issueDue()
			}
			if pauses {
				ok(f.Subscriptions.Resume(f.ctx, owner, f.account))
			} else {
				f.subscribe(plan)
			}
		}})
		return plain.differ(f.figures())
	}, 17419423132491477855)
}

func TestLateUsageCostsWhatTimelyUsageDoes(t *testing.T) {
	holds(t, 60, func(f *fixture, d dice) string {
		m := d.month()
		failed := m.events[0]
		failed.Status = "failed"
		timely, late := m.events[:1+d.IntN(len(m.events))], []metering.Event{failed}
		late = append(late[:d.IntN(2)], m.events[len(timely):]...)
		m.events = slices.Concat(timely, late)
		f.live(m)
		inTime := f.figures()
		m.events = timely
		f.live(m)
		f.record(late)
		f.billLate()
		return inTime.differ(f.figures())
	}, 10864376787667872431)
}

// With a price of 1.00 a unit, the charges count the units that were billed.
func TestEachEventIsBilledOnceOrListed(t *testing.T) {
	holds(t, 30, func(f *fixture, d dice) string {
		plan := calling(quota.Sum, 0, unitPrice("1"))
		m, used := month{plan: plan}, decimal.Zero
		for i := range 6 {
			when, now := d.instant(), d.IntN(2) == 0
			m.events = append(m.events, metering.Event{Meter: "calls", ID: fmt.Sprint(i), At: oneOf(d, when, d.instant()), Quantity: decimal.NewFromInt(1 << i)})
			used = used.Add(m.events[i].Quantity)
			m.steps = append(m.steps, step{when, oneOf(d,
				func(f *fixture) { f.cancel(subscriptions.Now) },
				func(f *fixture) { f.subscribeOrChange(named(fmt.Sprint(i), plan), now) },
			)})
		}
		var listed decimal.Decimal
		for _, event := range m.events {
			// Each event alone says whether it is billed or listed.
			alone := m
			alone.events = []metering.Event{event}
			f.live(alone)
			list := ok(f.Overage.Worklist(f.ctx, period.NewMonth(2026, time.April)))
			if slices.ContainsFunc(list.Misconfigured, func(row overagedesk.Misconfigured) bool { return row.Account == f.account }) {
				listed = listed.Add(event.Quantity)
			}
		}
		f.live(m)
		if got := f.figures().subtotal; !got.Add(listed).Equal(used) {
			return fmt.Sprintf("of %s units, %s are billed and %s listed", used, got, listed)
		}
		return ""
	})
}

func (f *fixture) subscribeOrChange(plan quota.Plan, now bool) {
	if ok(f.Subscriptions.Get(f.ctx, staff, f.account)).Status == quota.Cancelled {
		f.subscribe(plan)
	} else {
		f.change(plan, subscriptions.Change{InvoiceNow: now})
	}
}
