package overagedesk

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/overage"
	"github.com/tariffa-go/tariffa/period"
)

// linesAtOnce is how many lines a bill holds in memory.
const linesAtOnce = 900

// Bill asks to bill an account's month.
type Bill struct {
	Account string
	Month   period.Month
	// Key, if set, makes the request safe to retry, and is unique within the account.
	// Repeating it returns the record as this step left it, and changes nothing even
	// if the month has since been voided or billed afresh. The same key with another
	// request is a *ledger.ConflictError. A refusal is not remembered.
	Key   string
	Actor string
	// Confirmed, if set, is the amount that staff saw. Any other is refused with
	// an *overage.AmountChangedError.
	Confirmed decimal.NullDecimal
	// Via replaces Config.Via. An invoice needs an account that was created, in the
	// desk's currency.
	Via overage.Via

	runTotal decimal.Decimal
}

// Billed is a new record, and how the look-ups before it went.
type Billed struct {
	overage.Record
	Lookups Lookups `json:"lookups"`
}

// Preview is Reconcile for a month that is about to be billed: it refuses what
// Bill would, and returns the breakdown for staff to confirm.
func (s *Service) Preview(ctx context.Context, account string, month period.Month) (Reconciled, error) {
	return s.reconcile(ctx, account, month, s.surveyToBill)
}

// Bill runs a round of look-ups as Reconcile does. Then, in one transaction, it
// freezes a closed month with its lines and posts or invoices the charge. Of
// simultaneous bills one wins, and the others get an *overage.AlreadyBilledError.
func (s *Service) Bill(ctx context.Context, bill Bill) (Billed, error) {
	key, err := s.key(bill.Account, bill.Month)
	err = cmp.Or(err, check.OptionalID("Key", bill.Key), check.ID("Actor", bill.Actor), check.Amount("Confirmed", bill.Confirmed.Decimal), bill.Via.Validate())
	if err != nil {
		return Billed{}, err
	}
	lookups, err := s.lookUpToBill(ctx, key)
	// Only the transaction can tell the repeat of a key from a second bill.
	if err != nil && (bill.Key == "" || !refusesBill(err)) {
		return Billed{}, err
	}
	record, err := s.bill(ctx, key, bill)
	if err != nil {
		return Billed{}, err
	}
	return Billed{Record: record, Lookups: lookups}, nil
}

// bill is the transaction of Bill.
func (s *Service) bill(ctx context.Context, key Key, bill Bill) (overage.Record, error) {
	action := Action{Account: bill.Account, Month: bill.Month, Key: bill.Key, Actor: bill.Actor}
	asked := request{Action: action, to: overage.Unpaid, confirmed: bill.Confirmed, way: string(bill.Via)}
	bill.Via = cmp.Or(bill.Via, s.config.Via)
	record, err := s.once(ctx, key, asked, func(s *Service, records []overage.Record) (overage.Record, error) {
		return s.raise(ctx, key, records, overage.Step{Status: overage.Unpaid, Actor: bill.Actor, At: s.env.Now()}, bill)
	})
	if cause := record.LossCause(); cause != "" {
		s.env.Log.WarnContext(ctx, "overage was billed below its cost: see Policy.RoundTotal and Policy.Markup",
			"account", record.Account, "month", record.Month, "margin", record.Margin, "cause", cause)
	}
	return record, err
}

func (s *Service) lookUpToBill(ctx context.Context, key Key) (Lookups, error) {
	if !s.asksCarrier() {
		return Lookups{Skipped: true}, nil
	}
	found, err := s.surveyToBill(ctx, key)
	if err != nil {
		return Lookups{}, err
	}
	return s.fillCosts(ctx, found)
}

// surveyToBill spares the carrier the requests for a bill that would be refused.
func (s *Service) surveyToBill(ctx context.Context, key Key) (survey, error) {
	records, err := s.records(ctx, key)
	if err := cmp.Or(err, refuseIfLive(records)); err != nil {
		return survey{}, err
	}
	found, err := s.survey(ctx, key)
	if err != nil {
		return survey{}, err
	}
	trial := overage.Step{Status: overage.Unpaid, Actor: "preview", At: s.env.Now()}
	_, err = overage.Raise(key.Account, found.statement, trial, records)
	return found, err
}

// refuseIfLive gives the refusal of overage.Raise before any event is read.
func refuseIfLive(records []overage.Record) error {
	if record, ok := liveRecord(records); ok {
		return &overage.AlreadyBilledError{Raised: record.Raised()}
	}
	return nil
}

// raise makes a month's next record. The totals and the lines come from one pass
// over the events, on terms read once, so they agree whatever arrives or changes
// meanwhile. A refusal rolls the lines back.
func (s *Service) raise(ctx context.Context, key Key, earlier []overage.Record, first overage.Step, bill Bill) (overage.Record, error) {
	if err := refuseIfLive(earlier); err != nil {
		return overage.Record{}, err
	}
	var lines []Line
	flush := func() error {
		err := s.store.AddLines(ctx, key, len(earlier)+1, lines)
		lines = lines[:0]
		return err
	}
	statement, err := s.walkMonth(ctx, key, func(_ metering.Event, line Line) error {
		if lines = append(lines, line); len(lines) < linesAtOnce {
			return nil
		}
		return flush()
	})
	if err != nil {
		return overage.Record{}, err
	}
	record, err := overage.Raise(key.Account, statement, first, earlier)
	if err := cmp.Or(err, statement.Confirm(bill.Confirmed)); err != nil {
		return overage.Record{}, err
	}
	if err := flush(); err != nil {
		return overage.Record{}, err
	}
	if record.RunTotal = bill.runTotal; bill.Via.Invoiced() {
		record.Via = bill.Via
	}
	return s.commit(ctx, overage.Record{}, record)
}
