package console

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/sms"
	"github.com/tariffa-go/tariffa/period"
)

// monthUsage is a month of an account, or of one of its members.
type monthUsage struct {
	Month  period.Month
	Member string
	Meters metering.Report
	// Meter is the one in Days and Chart, since the units of several do not add up.
	Meter    string
	Days     metering.Report
	Chart    chart
	Delivery sms.Summary
}

func (v *visit) report(by metering.Grouping, month period.Month, member, meter string) (metering.Report, error) {
	return v.client.Usage.Report(v.ctx, metering.ReportQuery{
		Account: v.Account.ID, By: by, Window: month.Window(v.Zone()), Zone: v.Zone(), Member: member, Meter: meter,
	})
}

// usageOf charts the meter with the most events, unless one is named.
func (v *visit) usageOf(month period.Month, member, meter string) (u monthUsage, err error) {
	u = monthUsage{Month: month, Member: member, Meter: meter}
	if u.Meters, err = v.report(metering.ByMeter, month, member, ""); err != nil {
		return u, err
	}
	if meter == "" && len(u.Meters.Rows) > 0 {
		u.Meter = slices.MaxFunc(u.Meters.Rows, func(a, b metering.ReportRow) int { return cmp.Compare(a.Events, b.Events) }).Key
	}
	if u.Days, err = v.report(metering.ByDay, month, member, u.Meter); err != nil {
		return u, err
	}
	u.Chart = chartOf(u.Meter, month, u.Days.Rows)
	u.Delivery, err = v.client.SMS.Summarize(v.ctx, v.Actor, sms.Filter{Account: v.Account.ID, Member: member, Window: month.Window(v.Zone())})
	return u, err
}

// DeliveryRate is a percentage, or a dash while no message has an outcome.
func (u monthUsage) DeliveryRate() string {
	if !u.Delivery.DeliveryRate.Valid {
		return "–"
	}
	// Rounded down, so that 100% means that none was lost.
	return u.Delivery.DeliveryRate.Decimal.Shift(2).Truncate(1).String() + "%"
}

// Deliveries says what the DeliveryRate is made of.
func (u monthUsage) Deliveries() string {
	if !u.Delivery.DeliveryRate.Valid {
		return "no outcome is known yet"
	}
	by := u.Delivery.ByStatus
	return count(by[sms.StatusDelivered]) + " delivered, " + count(by[sms.StatusUndelivered]+by[sms.StatusFailed]) + " lost"
}

type usageView struct {
	Usage monthUsage
	// Members are by falling cost.
	Members []metering.ReportRow
	// Messages is the address of the month's message log.
	Messages string
}

func showUsage(v *visit) (answer, error) {
	member, memberErr := v.client.Accounts.VisibleUsage(v.ctx, v.Actor, v.Account.ID, v.Query("member"))
	month, monthErr := v.monthOr(0)
	if err := cmp.Or(memberErr, monthErr); err != nil {
		return nil, err
	}
	usage, usageErr := v.usageOf(month, member, v.Query("meter"))
	view := usageView{Usage: usage, Messages: withQuery(v.Here("messages"), url.Values{
		"from": {month.FirstDay().String()}, "to": {month.Add(1).FirstDay().Add(-1).String()}, "member": {member},
	})}
	byMember, err := v.report(metering.ByMember, month, member, "")
	view.Members = slices.SortedStableFunc(slices.Values(byMember.Rows), func(a, b metering.ReportRow) int { return b.Charged.Cmp(a.Charged) })
	s := screen{Template: "usage", Title: "Usage", Page: view}
	if !v.seesAllUsage() {
		s.Title = "Your usage"
	} else if member != "" {
		s.Title, s.Back = "Usage by "+member, action{Label: "Everyone's usage", URL: v.With("member", "")}
	}
	return s, cmp.Or(usageErr, err)
}
