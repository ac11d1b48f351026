package graphql

import (
	"fmt"
	"math"
	"time"

	gql "github.com/graph-gophers/graphql-go"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/overagedesk"
	"github.com/tariffa-go/tariffa/overage"
)

// figures resolves SmsOverageExpected, and the fields that other types share with it.
type figures struct {
	account   string
	statement overage.Statement
}

func (f *figures) CompanyID() string            { return f.account }
func (f *figures) Period() string               { return f.statement.Month.String() }
func (f *figures) SmsSent() (int32, error)      { return count(f.statement.Used) }
func (f *figures) Quota() (int32, error)        { return count(f.statement.Quota) }
func (f *figures) OverageCount() (int32, error) { return count(f.statement.Overage) }
func (f *figures) AmountDue() string            { return f.money(f.statement.Amount) }
func (f *figures) Currency() string             { return string(f.statement.Currency) }

func (f *figures) money(amount decimal.Decimal) string { return f.statement.Currency.Format(amount) }

var maxCount = decimal.NewFromInt(math.MaxInt32)

// count refuses a quantity that an Int would misstate.
func count(quantity decimal.Decimal) (int32, error) {
	if !quantity.IsInteger() || quantity.Abs().GreaterThan(maxCount) {
		return 0, fmt.Errorf("%w: %s", errCount, quantity)
	}
	return int32(quantity.IntPart()), nil
}

func instant(at time.Time) string { return at.UTC().Format(time.RFC3339) }

// record resolves SmsOverageRecord.
type record struct {
	figures
	ID                         gql.ID
	Status, RaisedBy, RaisedAt string
}

func newRecord(r overage.Record) *record {
	return &record{
		figures: figures{r.Account, r.Statement},
		ID:      gql.ID(fmt.Sprintf("%s/%s/%d", r.Account, r.Month, r.Revision)),
		Status:  string(r.Status), RaisedBy: r.Raised().Actor, RaisedAt: instant(r.Raised().At),
	}
}

// detail resolves SmsOveragePeriodDetail.
type detail struct {
	figures
	Record *record
	Voided []*record
	// lines reads only if asked, and once however many aliases ask.
	lines func() ([]overagedesk.Line, error)
}

func (d *detail) RealCost() string { return d.money(d.statement.RealCost) }
func (d *detail) Margin() string   { return d.money(d.statement.Margin) }

func (d *detail) FallbackCount() (int32, error) {
	return count(decimal.NewFromInt(d.statement.FallbackCount))
}

// message resolves SmsOverageMessage.
type message struct {
	ID                        gql.ID
	SentAt, Recipient, Charge string
	Cost                      *string
}

func (d *detail) Messages() ([]*message, error) {
	lines, err := d.lines()
	return convert(lines, func(line overagedesk.Line) *message {
		m := &message{ID: gql.ID(line.ID), SentAt: instant(line.At), Recipient: line.Recipient, Charge: d.money(line.Charge)}
		if line.Cost.Valid {
			m.Cost = new(d.money(line.Cost.Decimal))
		}
		return m
	}), err
}
