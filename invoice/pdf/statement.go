package pdf

import (
	"cmp"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/rating"
)

// MaxStatementLines is the most events that a statement itemizes.
const MaxStatementLines = 50_000

// Statement is a month of overage as the customer sees it. Carrier costs, the
// markup and the margin are not printed.
type Statement struct {
	Issuer, Customer invoice.Party
	Record           overage.Record
	// Lines itemize the record's events: all of them, or none.
	Lines []overage.Line
	// Zone is the one that the month was billed in; nil means period.DefaultZone.
	Zone *time.Location
}

func (st Statement) validate() error {
	record := st.Record
	switch count := len(st.Lines); {
	case count > MaxStatementLines:
		return fault.Invalid("Lines", "there are %d, and at most %d can be listed; leave them out", count, MaxStatementLines)
	case count > 0 && int64(count) != record.Events:
		return fault.Invalid("Lines", "there are %d, but the record has %d events", count, record.Events)
	}
	err := fault.InEach("Lines", st.Lines, func(line overage.Line) error {
		// A charge that was left exact may have more decimals than can be stored.
		if line.Charge.Exponent() >= -4*rating.MaxDecimals {
			line.Charge = line.Charge.Truncate(rating.MaxDecimals)
		}
		return cmp.Or(check.ID("ID", line.ID), check.Amount("Quantity", line.Quantity), check.Amount("Charge", line.Charge))
	})
	return cmp.Or(err, validateParties(st.Issuer, st.Customer), fault.InField("Record", cmp.Or(
		record.Status.Validate(),
		fault.InField("Currency", record.Currency.Validate()),
		check.Amount("Used", record.Used),
		check.Amount("Quota", record.Quota),
		check.Amount("Overage", record.Overage),
		check.Amount("Amount", record.Amount),
		check.Amount("Pricing.Fallback", record.Pricing.Fallback),
	)))
}

var overageBadges = map[overage.Status]badge{overage.Paid: paidBadge, overage.Waived: waivedBadge, overage.Voided: voidBadge}

// Statement draws an overage statement.
func (r *Renderer) Statement(st Statement) ([]byte, error) {
	if err := st.validate(); err != nil {
		return nil, err
	}
	record, zone := st.Record, cmp.Or(st.Zone, period.DefaultZone())
	h := heading{
		title: "Overage statement", number: record.Month.String(), date: record.Raised().At, badge: overageBadges[record.Status],
		issuer: st.Issuer, customer: st.Customer, currency: record.Currency,
	}
	if !h.date.IsZero() {
		h.date = h.date.In(zone)
	}
	if record.Revision > 1 {
		h.number += fmt.Sprintf(", revision %d", record.Revision)
	}
	return r.draw(h, func(s *sheet) {
		s.facts(
			entry{label: "Statement", value: h.number, strong: true},
			entry{label: "Date of issue", value: s.date(h.date)},
			entry{label: "Billing period", value: s.dates(invoice.DatesOf(record.Window, zone))},
			entry{label: "Account", value: record.Account},
			entry{label: "Plan", value: record.Plan},
		)
		s.parties(st.Issuer, "Bill to", st.Customer)
		s.overageSummary(record, r.config.HowToPay)
		s.overageEvents(st.Lines, record.Amount, zone)
	})
}

func (s *sheet) overageSummary(record overage.Record, howToPay string) {
	amount := s.money(record.Amount)
	switch {
	case record.Status != overage.Unpaid:
		s.paragraph(headlineStyle, 26, s.inCurrency(amount)+" "+string(record.Status))
	case record.Via.Invoiced():
		s.paragraph(headlineStyle, 26, s.inCurrency(amount)+", billed on "+cmp.Or(record.Invoice.Number, "the next invoice"))
	default:
		s.paragraph(headlineStyle, 26, s.inCurrency(amount)+" due")
		s.paragraph(body, 4, howToPay)
	}
	s.overageUsage(record)
}

func (s *sheet) overageUsage(record overage.Record) {
	amount := s.money(record.Amount)
	sums := []entry{{label: "Total", value: amount}}
	if !record.Via.Invoiced() {
		sums = append(sums, entry{label: "Amount due", value: s.money(record.Owed()), strong: true})
	}
	usage := item{{style: body, cells: []string{record.Meter, s.number(record.Used), s.number(record.Quota), s.number(record.Overage), amount}}}
	if record.FallbackCount > 0 {
		flat := s.number(decimal.NewFromInt(record.FallbackCount)) + " charged at the flat rate of " + s.money(record.Pricing.Fallback)
		usage = append(usage, row{style: small, cells: []string{flat}})
	}
	s.table([]string{"Usage", "Used", "Included", "Above quota", "Amount"}, 7, []item{usage}, sums...)
}

func (s *sheet) overageEvents(lines []overage.Line, amount decimal.Decimal, zone *time.Location) {
	if len(lines) == 0 {
		return
	}
	items, rounding := make([]item, len(lines)), amount
	for i, line := range lines {
		at := line.At.In(zone).Format(time.DateTime)
		items[i] = item{{style: body, cells: []string{line.ID, at, s.number(line.Quantity), s.money(line.Charge)}}}
		rounding = rounding.Sub(line.Charge)
	}
	if !rounding.IsZero() {
		items = append(items, item{{style: quiet, cells: []string{"Rounding of the total", "", "", s.money(rounding)}}})
	}
	s.table([]string{"Usage above the quota", "Time (" + zone.String() + ")", "Qty", "Charge"}, 2.5, items)
}

// enclose says nothing of what is due, which is for the invoice to say.
func (s *sheet) enclose(st Statement) {
	s.newPage()
	s.paragraph(headlineStyle, 0, "Overage statement "+st.Record.Month.String())
	s.overageUsage(st.Record)
	s.overageEvents(st.Lines, st.Record.Amount, cmp.Or(st.Zone, period.DefaultZone()))
}
