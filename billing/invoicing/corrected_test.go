package invoicing_test

import (
	"testing"

	"github.com/tariffa-go/tariffa/billing/invoicing"
	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

func (f *fixture) measure(id, when, quantity string) {
	ok(f.Usage.Record(f.ctx, metering.Event{
		Account: f.account, Meter: "storage", ID: id, At: at(when), Quantity: dec(quantity), Exact: true, Subject: id, Cost: dec("0.5"),
	}))
}

func TestAnExactZeroIsNotInvoiced(t *testing.T) {
	perUnit, costPlus := rating.Price{Model: rating.ModelPerUnit, Unit: dec("1")}, rating.Price{Model: rating.ModelCostPlus, Markup: dec("4")}
	matched := perUnit
	matched.Matches = []rating.Match{{Where: rating.PropertiesOf(map[string]string{"class": "cold"}), Price: perUnit}}
	for _, c := range []struct {
		how   quota.Aggregation
		price rating.Price
		want  string
	}{
		{quota.Latest, perUnit, "10.00"}, {quota.Count, perUnit, "11.00"}, {quota.UniqueCount, perUnit, "11.00"}, {quota.Count, costPlus, "12.00"},
		{quota.Latest, matched, "10.00"}, {quota.Count, matched, "11.00"}, {quota.UniqueCount, matched, "11.00"},
	} {
		f, feature := onSQLite(t, invoicing.Config{}), quota.Priced("storage", 0, c.price)
		feature.Aggregation = c.how
		f.subscribe(quota.Plan{Name: "disk", BaseFee: dec("10"), Features: []quota.Feature{feature}})
		f.measure("a", "2026-01-10 00:00", "5")
		f.measure("b", "2026-01-20 00:00", "0")
		f.runAt("2026-02-01 00:05")
		f.wantTotals(c.want)
	}
}

func TestTheNextInvoiceGivesBackACorrectionHoweverLate(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	storage := quota.Priced("storage", 0, rating.Price{Model: rating.ModelPerUnit, Unit: dec("1")})
	f.subscribe(quota.Plan{Name: "disk", BaseFee: dec("200"), Features: []quota.Feature{storage, quota.Prepaid("sms", *storage.Price)}})
	correct := func(quantity string) {
		ok(f.Usage.Correct(f.ctx, staff, metering.Correction{Account: f.account, Meter: "storage", ID: "a", Quantity: some(quantity), Reason: "Miscounted"}))
	}
	f.measure("a", "2026-01-10 00:00", "150")
	ok(f.Usage.Record(f.ctx, metering.Event{Account: f.account, Meter: "sms", ID: "prepaid", At: at("2026-01-10 00:00")}))
	f.closeAt("2026-02-01 00:05")
	correct("120")
	f.closeAt("2026-07-01 00:05")
	correct("0")
	f.closeAt("2026-08-01 00:05")
	f.wantTotals("350.00", "170.00", "200.00", "200.00", "200.00", "200.00", "80.00")
	equal(t, f.lastInvoice().Lines[2].Description, "Correction: storage")
}

func TestALineSaysWhetherUsageCameLateOrWasCorrected(t *testing.T) {
	f := onSQLite(t, invoicing.Config{})
	volume := rating.Price{Model: rating.ModelVolume, Tiers: []rating.Tier{{UpTo: some("100"), Unit: dec("1")}, {Unit: dec("0.5")}}}
	f.subscribe(quota.Plan{Name: "bulk", Features: []quota.Feature{quota.Priced("calls", 0, volume)}})
	f.useAs("calls", "first", "100")
	f.closeAt("2026-02-01 00:05")
	f.useAs("calls", "late", "20")
	f.closeAt("2026-03-01 00:05")
	f.correctTo("first", "70")
	f.closeAt("2026-04-01 00:05")
	f.wantTotals("100.00", "-40.00", "30.00")
	equal(t, f.invoices()[1].Lines[1].Description, "Late usage: calls")
	equal(t, f.invoices()[2].Lines[1].Description, "Correction: calls")
}
